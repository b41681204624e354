//! A spline on a strip, with the axis of time contracted.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{CellValues, Rules, Tables};
use crate::linear::{Dense, Strided, product};
use crate::mesh::TIME;
use crate::space::Spline;
use crate::spline::{Basis, Rule};

/// The number of times that one product is to give, so that it fills some vectors.
const BLOCK: usize = 24;
/// The most blocks whose tables are kept.
const MOST_KEPT: usize = 1024;

/// The value and the time derivative of the factor of each B-spline of space.
#[derive(Default)]
pub(crate) struct InTime {
    /// As `[B-spline of space][cell][time]`.
    pub orders: [Vec<f64>; 2],
    coefficients: Vec<f64>,
    /// By the basis and the cells of a block, its tables. They are for these points and this rate of the parameter.
    blocks: FxHashMap<(u64, Range<u64>), [Vec<f64>; 2]>,
    points: Vec<f64>,
    per_time: f64,
}

impl InTime {
    /// Takes `factor × spline` at the times of `nodes`, or else what `transform` makes of each cell's values. That
    /// must be the same in all calls. Only so many `orders` are found.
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
            self.coefficients
                .extend(spline.local(cells.level)[start..][..count].iter().map(|c| factor * c));
        }
        let lines = self.coefficients.len() / count;
        let times = nodes.times.len();
        self.orders[..orders].iter_mut().for_each(|out| out.resize(lines * times, 0.0));
        self.orders[orders..].iter_mut().for_each(Vec::clear);

        let rule = rules.axis(TIME);
        let per_time = nodes.direction / nodes.duration;
        if self.points != rule.points || self.per_time != per_time || self.blocks.len() > MOST_KEPT
        {
            self.blocks.clear();
            self.points.clone_from(&rule.points);
            self.per_time = per_time;
        }
        let length = BLOCK.div_ceil(rule.count());
        for first in cells.strip.times.clone().step_by(length) {
            let block = first..(first + length as u64).min(cells.strip.times.end);
            let width = (block.end - block.start) as usize * rule.count();
            let tables = (self.blocks.entry((basis.serial(), block.clone())))
                .or_insert_with(|| block_tables((basis, block), rule, per_time, transform));
            let coefficients = Strided(
                &self.coefficients[(basis.first_on(first) - functions.start) as usize..],
                count,
            );
            for (table, out) in tables.iter().zip(&mut self.orders[..orders]) {
                let out = Strided(
                    &mut out[(first - cells.strip.times.start) as usize * rule.count()..],
                    times,
                );
                product(
                    [lines, table.len() / width, width],
                    coefficients,
                    Strided(table, width),
                    out,
                    false,
                );
            }
        }
    }
}

/// The B-splines of time on a block of cells, and their rates, as `[B-spline][cell][time]`.
fn block_tables(
    (basis, block): (&Basis, Range<u64>),
    rule: &Rule,
    per_time: f64,
    transform: Option<&Dense>,
) -> [Vec<f64>; 2] {
    let functions = basis.on(block.clone());
    let points = rule.count();
    let width = (block.end - block.start) as usize * points;
    [(0, 1.0), (1, per_time)].map(|(order, scale)| {
        let mut table = vec![0.0; (functions.end - functions.start) as usize * width];
        for (index, cell) in block.clone().enumerate() {
            let on_cell = Tables::of(basis, cell, rule);
            let corner = (basis.first_on(cell) - functions.start) as usize * width + index * points;
            let splines = on_cell.order(order).by_columns().chunks_exact(points);
            for (row, values) in table[corner..].chunks_mut(width).zip(splines) {
                row.iter_mut().zip(values).for_each(|(entry, value)| *entry = scale * value);
            }
        }
        if let Some(transform) = transform {
            transform.apply(&std::mem::take(&mut table), 1, &mut table);
        }
        table
    })
}
