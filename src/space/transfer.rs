//! Exact transfer between nested spaces.

use std::ops::Range;

use super::Space;
use crate::linear::{Csr, RowWriter};
use crate::mesh::AXES;

impl Space {
    /// The matrix that takes the coefficients of a spline in `coarse` to its coefficients in this
    /// space. The families must be the same, and this mesh must refine the other.
    ///
    /// A THB function has the coefficient that its mother has on any active cell of her own
    /// level. That comes by subdivision from the finest coarse level that holds all her parents.
    pub fn prolongation(&self, coarse: &Space) -> Csr {
        self.prolongation_to(0..self.count(), coarse)
    }

    /// Its rows for some of this space's `functions`.
    pub(super) fn prolongation_to(&self, functions: Range<usize>, coarse: &Space) -> Csr {
        let write = |parents: &mut Vec<_>, rows: Range<usize>, writer: &mut RowWriter| {
            let rows = functions.start + rows.start..functions.start + rows.end;
            for (level, cells) in self.levels().iter().zip(self.mesh().levels()) {
                let first = level.first_function;
                let own = rows.start.saturating_sub(first)..rows.end.saturating_sub(first);
                let mut sources: Vec<_> =
                    (coarse.levels().iter().zip(coarse.mesh().levels()).rev())
                        .filter(|(_, source)| (0..AXES).all(|a| source.depth[a] <= cells.depth[a]))
                        .map(|(source, _)| (source, level.basis.subdivision(&source.basis)))
                        .collect();
                for run in level.active.numbered(own) {
                    for time in run.strip.times {
                        let source = sources.iter_mut().find_map(|(source, subdivision)| {
                            let mother = (run.strip.line, time);
                            subdivision.parents(mother, &source.local, parents).then_some(*source)
                        });
                        let source = source.expect("the fine mesh refines the coarse one");
                        parents.iter().for_each(|&(i, share)| source.add_row(i, share, writer));
                        writer.end_row();
                    }
                }
            }
        };
        Csr::from_ranges([functions.len(), coarse.count()], write).0
    }
}
