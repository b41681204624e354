//! Squares that are known per step of a tensor mesh, dealt out to its cells by one profile per axis.

use super::ByAxis;
use super::indicators::LocalIndicators;
use crate::context::Context;
use crate::equation::TimeRows;
use crate::mesh::{AXES, TIME};

/// Squares of a factor along its axis, with a row over the steps for each cell.
pub(super) struct Profile {
    /// Those of the error that the axis causes.
    pub errors: TimeRows,
    /// Those of the factor itself.
    pub masses: TimeRows,
}

/// Per step, the sum over the cells.
pub(super) fn sums_by_step(rows: &TimeRows, steps: usize) -> Vec<f64> {
    (0..steps).map(|step| (0..rows.count()).map(|cell| rows.at(cell, step)).sum()).collect()
}

/// Each cell's share of a step. Where all are zero, they get equal ones.
fn shares(rows: &TimeRows, steps: usize) -> TimeRows {
    let sums = sums_by_step(rows, steps);
    let share = |cell: usize, step: usize| match sums[step].is_normal() {
        true => rows.at(cell, step) / sums[step],
        false => (rows.count() as f64).recip(),
    };
    let entries = (0..rows.count() * steps).map(|at| share(at / steps, at % steps)).collect();
    TimeRows { width: steps, entries }
}

impl LocalIndicators {
    /// Adds squares that sum to the `totals` of each step, in proportion to the product of the `profiles`.
    pub(super) fn add_by_profiles(
        &mut self,
        context: &Context,
        totals: &[ByAxis],
        profiles: &[Profile],
    ) {
        let steps = totals.len();
        let of_axis =
            |profile: &Profile| [&profile.masses, &profile.errors].map(|rows| shares(rows, steps));
        let shares: Vec<[TimeRows; 2]> = profiles.iter().map(of_axis).collect();
        let ones = vec![1.0; steps];
        context.for_each_run(&mut self.0, |cells, squares| {
            let times = cells.strip.times.start as usize..cells.strip.times.end as usize;
            for cause in (0..AXES).filter(|&cause| cause < profiles.len() || cause == TIME) {
                let [a, b, c] = [0, 1, 2].map(|axis| {
                    let cell = cells.strip.line.at[axis] as usize;
                    shares
                        .get(axis)
                        .map_or(&ones[..], |rows| rows[usize::from(axis == cause)].row(cell))
                });
                for (squares, step) in squares.iter_mut().zip(times.clone()) {
                    squares[cause] += totals[step][cause] * a[step] * b[step] * c[step];
                }
            }
        });
    }
}
