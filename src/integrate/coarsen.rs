//! The Galerkin product of a Kronecker form with a grid that is coarser in space alone.

use std::array::from_fn;

use super::{LevelForm, TERMS};
use crate::linear::Dense;
use crate::linear::vector::short_axpy;
use crate::mesh::{IndexSet, Line, TIME, lines_in};
use crate::parallel::map_indices;
use crate::space::TensorBasis;
use crate::spline::Basis;

impl LevelForm {
    /// The same form on `cells` of a coarser basis. It must have the factors of all their parts.
    #[must_use]
    pub fn coarsened(&self, fine: &TensorBasis, coarse: &TensorBasis, cells: &IndexSet) -> Self {
        let mut lines: Vec<Line> = cells.strips().map(|strip| strip.line).collect();
        lines.dedup();
        let factors = map_indices(lines.len(), |index| {
            let Line { patch, at } = lines[index];
            let (fine, coarse) = (fine.axes(patch), coarse.axes(patch));
            let parts: [_; TIME] =
                from_fn(|a| fine[a].grid().cover(coarse[a].grid(), at[a]..at[a] + 1));
            let tables: [Vec<Dense>; TIME] = from_fn(|a| {
                parts[a]
                    .clone()
                    .map(|part| subdivision([&fine[a], &coarse[a]], [part, at[a]]))
                    .collect()
            });
            let (mut sum, mut current, mut next) = (Vec::new(), Vec::new(), Vec::new());
            for part in lines_in(patch, parts.clone()) {
                current.clear();
                current.extend(self.in_space[&part].as_flattened());
                let mut inner = current.len();
                // The axes of the test function, then those of the trial function.
                for axis in (0..TIME).chain(0..TIME) {
                    inner /= fine[axis].degree() + 1;
                    if tables[axis].len() > 1 {
                        let table = &tables[axis][(part.at[axis] - parts[axis].start) as usize];
                        table.apply_transposed(&current, inner, &mut next);
                        std::mem::swap(&mut current, &mut next);
                    }
                }
                sum.resize(current.len(), 0.0);
                short_axpy(&mut sum, 1.0, &current);
            }
            sum.as_chunks::<TERMS>().0.to_vec()
        });
        let in_space = lines.into_iter().zip(factors).collect();
        Self { cells: cells.clone(), in_space, in_time: self.in_time.clone(), stencils: Vec::new() }
    }
}

/// The coefficients of a coarse cell's B-splines in those of one of its parts.
fn subdivision([fine, coarse]: [&Basis; 2], [part, cell]: [u64; 2]) -> Dense {
    Dense::from_rows(fine.on(part..part + 1).map(|child| {
        let shares = fine.parents(child, coarse);
        coarse.on(cell..cell + 1).map(move |parent| shares.of(parent))
    }))
}
