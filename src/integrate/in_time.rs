//! A spline on a strip, with the axis of time contracted.

use super::{CellValues, Rules, Tables};
use crate::linear::{Dense, Strided, product};
use crate::mesh::TIME;
use crate::space::Spline;

/// The number of times that one product is to give, so that it fills some vectors.
const BLOCK: usize = 24;

/// The value and the time derivative of the factor of each B-spline of space.
#[derive(Default)]
pub(crate) struct InTime {
    /// As `[B-spline of space][cell][time]`.
    pub orders: [Vec<f64>; 2],
    coefficients: Vec<f64>,
    /// The B-splines of time on a block of cells, as `[B-spline][cell][time]`.
    tables: [Vec<f64>; 2],
    buffer: Vec<f64>,
}

impl InTime {
    /// Takes `factor × spline` at the times of `nodes`, or else what `transform` makes of each cell's values.
    /// Only so many `orders` are found.
    pub fn load(
        &mut self,
        (factor, spline): (f64, &Spline),
        (nodes, rules): (&CellValues, &Rules),
        orders: usize,
        transform: Option<&Dense>,
    ) {
        let cells = &nodes.cells;
        let level = &spline.space().levels()[cells.level];
        let basis = &level.basis.axes(cells.strip.line.patch)[TIME];
        let functions = basis.on(cells.strip.times.clone());
        let count = (functions.end - functions.start) as usize;
        self.coefficients.clear();
        for start in level.starts(cells.strip.line, functions.clone()) {
            self.coefficients.extend_from_slice(&spline.local(cells.level)[start..][..count]);
        }
        let lines = self.coefficients.len() / count;
        let times = nodes.times.len();
        self.orders[..orders].iter_mut().for_each(|out| out.resize(lines * times, 0.0));
        self.orders[orders..].iter_mut().for_each(Vec::clear);
        let points = nodes.counts[TIME];
        let scales = [factor, factor * nodes.direction / nodes.duration];
        let length = BLOCK.div_ceil(points);
        for first in cells.strip.times.clone().step_by(length) {
            let block = first..(first + length as u64).min(cells.strip.times.end);
            let on_block = basis.on(block.clone());
            let rows = (on_block.end - on_block.start) as usize;
            let width = (block.end - block.start) as usize * points;
            for table in &mut self.tables[..orders] {
                table.clear();
                table.resize(rows * width, 0.0);
            }
            for (index, cell) in block.enumerate() {
                let on_cell = Tables::of(basis, cell, rules.axis(TIME));
                let corner =
                    (basis.first_on(cell) - on_block.start) as usize * width + index * points;
                for (order, table) in self.tables[..orders].iter_mut().enumerate() {
                    let splines = on_cell.order(order).by_columns().chunks_exact(points);
                    for (row, values) in table[corner..].chunks_mut(width).zip(splines) {
                        row.iter_mut()
                            .zip(values)
                            .for_each(|(entry, value)| *entry = scales[order] * value);
                    }
                }
            }
            let coefficients = &self.coefficients[(on_block.start - functions.start) as usize..];
            for (table, out) in self.tables[..orders].iter_mut().zip(&mut self.orders) {
                if let Some(transform) = transform {
                    transform.apply(table, 1, &mut self.buffer);
                    std::mem::swap(table, &mut self.buffer);
                }
                let out =
                    Strided(&mut out[(first - cells.strip.times.start) as usize * points..], times);
                product(
                    [lines, rows, width],
                    Strided(coefficients, count),
                    Strided(table, width),
                    out,
                    false,
                );
            }
        }
    }
}
