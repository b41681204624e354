//! Cuts a batch of points into blocks, and feeds them through the stages of a program.

use std::cell::RefCell;

use super::kernels::{BLOCK, Register, run};
use super::program::Program;
use crate::problem::Points;

thread_local! {
    /// Grows to the largest program that the thread has run.
    static REGISTERS: RefCell<Vec<Register>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn evaluate(program: &Program, points: Points, out: &mut [f64]) {
    let counts = [&program.space, &program.time, &program.mixed].map(|stage| stage.register_count);
    REGISTERS.with_borrow_mut(|registers| {
        registers.resize(registers.len().max(counts.iter().sum()), Register([0.0; BLOCK]));
        let (space, rest) = registers.split_at_mut(counts[0]);
        let (time, mixed) = rest.split_at_mut(counts[1]);
        let mut machine = Machine { program, space, time, mixed };
        match points {
            Points::Scattered { space, times } => machine.scattered(space, times, out),
            Points::Grid { space, times } => machine.grid(space, times, out),
        }
    });
}

/// A program with the registers of each stage.
struct Machine<'a> {
    program: &'a Program,
    space: &'a mut [Register],
    time: &'a mut [Register],
    mixed: &'a mut [Register],
}

impl Machine<'_> {
    fn scattered(&mut self, space: &[[f64; 3]], times: &[f64], out: &mut [f64]) {
        let blocks = space.chunks(BLOCK).zip(times.chunks(BLOCK));
        for ((space, times), out) in blocks.zip(out.chunks_mut(BLOCK)) {
            self.run_space(space);
            self.run_time(times, 1);
            for (input, &output) in self.mixed.iter_mut().zip(&self.program.space.outputs) {
                input.0[..out.len()].copy_from_slice(&self.space[output].0[..out.len()]);
            }
            out.copy_from_slice(self.run_mixed(out.len()));
        }
    }

    /// A block of the mixed stage is a few rows, each one space point at up to `BLOCK` times.
    fn grid(&mut self, space: &[[f64; 3]], times: &[f64], out: &mut [f64]) {
        for (time_block, row_times) in times.chunks(BLOCK).enumerate() {
            let width = row_times.len();
            let rows_per_block = (BLOCK / width).min(space.len());
            self.run_time(row_times, rows_per_block);
            let mut out_rows = out.chunks_mut(times.len());
            for points in space.chunks(BLOCK) {
                self.run_space(points);
                for first in (0..points.len()).step_by(rows_per_block) {
                    let rows = rows_per_block.min(points.len() - first);
                    self.spread_space(first, rows, width);
                    for (values, row) in
                        self.run_mixed(rows * width).chunks(width).zip(&mut out_rows)
                    {
                        row[time_block * BLOCK..][..width].copy_from_slice(values);
                    }
                }
            }
        }
    }

    fn run_space(&mut self, points: &[[f64; 3]]) {
        for (input, &axis) in self.space.iter_mut().zip(&self.program.axes) {
            input.0.iter_mut().zip(points).for_each(|(entry, point)| *entry = point[axis]);
        }
        run(&self.program.space, self.space, points.len());
    }

    /// Runs the time stage, and hands its outputs to `rows` rows of the mixed stage.
    fn run_time(&mut self, times: &[f64], rows: usize) {
        let Some(input) = self.time.first_mut() else { return };
        input.0[..times.len()].copy_from_slice(times);
        run(&self.program.time, self.time, times.len());
        let inputs = &mut self.mixed[self.program.space.outputs.len()..];
        for (input, &output) in inputs.iter_mut().zip(&self.program.time.outputs) {
            for row in input.0.chunks_exact_mut(times.len()).take(rows) {
                row.copy_from_slice(&self.time[output].0[..times.len()]);
            }
        }
    }

    /// Fills each row of the mixed stage's inputs with the value at one space point.
    fn spread_space(&mut self, first: usize, rows: usize, width: usize) {
        for (input, &output) in self.mixed.iter_mut().zip(&self.program.space.outputs) {
            let values = &self.space[output].0[first..first + rows];
            input.0.chunks_mut(width).zip(values).for_each(|(row, &value)| row.fill(value));
        }
    }

    fn run_mixed(&mut self, length: usize) -> &[f64] {
        run(&self.program.mixed, self.mixed, length);
        &self.mixed[self.program.mixed.outputs[0]].0[..length]
    }
}
