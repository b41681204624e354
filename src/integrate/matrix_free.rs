//! A steady form applied to THB coefficients, level by level and without its matrix.

use super::{KroneckerForm, RowBuilder, Rows, padded_zeros};
use crate::Result;
use crate::linear::BlockRows;
use crate::linear::vector::short_axpy;
use crate::mesh::Run;
use crate::parallel::{for_each_part, map_indices};
use crate::space::{Mothers, Space, Storey, Territories};

/// About how many rows one task takes.
const TASK_ROWS: usize = 1024;

/// The matrix of a form, as subdivisions between the levels and rows of B-splines on each.
#[derive(Debug)]
pub struct MatrixFree {
    ladder: Vec<Storey>,
    /// Per level the rows of this rank's B-splines, over its active cells.
    rows: Vec<Vec<Rows>>,
}

impl MatrixFree {
    /// The operator of a form whose space factors do not change with time.
    pub fn new(space: &Space, form: &KroneckerForm, territories: &Territories) -> Result<Self> {
        let ladder = space.ladder(territories)?;
        let rows = map_indices(ladder.len(), |index| {
            let (form, portion) = (&form.levels[index], &ladder[index].portion);
            let basis = &space.levels()[index].basis;
            let builder = RowBuilder::new(form, basis, &form.cells, &portion.splines);
            let goes_on = |a: &Run, b: &Run| {
                a.numbers().end == b.first && a.first / TASK_ROWS == b.first / TASK_ROWS
            };
            let tasks: Vec<&[Run]> = portion.own.chunk_by(goes_on).collect();
            map_indices(tasks.len(), |task| builder.rows(tasks[task]))
        });
        Ok(Self { ladder, rows })
    }

    /// The B-splines of each level.
    pub fn ladder(&self) -> &[Storey] {
        &self.ladder
    }

    /// Writes to `out` the form of a spline against the functions with the mothers `tests`. The
    /// spline has the coefficients `x` at the mothers `trials`. Either selection may only leave
    /// out the functions that do not vanish on some faces.
    pub fn apply(&self, (trials, x): (&[Mothers], &[f64]), (tests, out): (&[Mothers], &mut [f64])) {
        let (mut coarser, mut integrals) = (Vec::new(), Vec::new());
        for ((storey, rows), mothers) in self.ladder.iter().zip(&self.rows).zip(trials) {
            let mut local = padded_zeros(storey.portion.splines.len());
            storey.rung.iter().for_each(|rung| rung.prolong(&coarser, &mut local));
            mothers.ranges().for_each(|[own, given]| local[own].copy_from_slice(&x[given]));
            storey.portion.halo.update(&mut local);
            let mut products = vec![0.0; storey.portion.splines.len()];
            let starts = rows.iter().map(|rows| rows.unknowns()[0] as usize);
            for_each_part(&mut products, starts, |task, out| {
                let own = rows[task].apply(&(), &local);
                out[..own.len()].copy_from_slice(&own);
            });
            integrals.push(products);
            coarser = local;
        }
        let mut finer = Vec::new();
        for ((storey, mut local), mothers) in self.ladder.iter().zip(integrals).zip(tests).rev() {
            short_axpy(&mut local, 1.0, &finer);
            storey.portion.halo.collect(&mut local);
            for [own, wanted] in mothers.ranges() {
                out[wanted].copy_from_slice(&local[own.clone()]);
                // Truncation: coarser functions have no share of these B-splines.
                local[own].fill(0.0);
            }
            finer = storey.rung.as_ref().map_or_else(Vec::new, |rung| rung.restrict(&local));
        }
    }

    /// The multiplications of one application in its stencils and bands, and the bytes that it
    /// must move at least.
    pub fn cost(&self) -> [usize; 2] {
        let vectors =
            self.ladder.iter().map(|storey| 2 * size_of::<f64>() * storey.portion.splines.len());
        let costs = self.rows.iter().flatten().map(Rows::cost);
        costs.fold([0, vectors.sum()], |sum, cost| [sum[0] + cost[0], sum[1] + cost[1]])
    }
}
