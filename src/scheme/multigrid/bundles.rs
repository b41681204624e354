//! The blocks of the smoothers: bundles of neighbouring lines with all their times. Solving for
//! these at once makes a smoother indifferent to the ratio `h_t / h_x²`.

use std::array::from_fn;

use rayon::prelude::*;

use crate::mesh::{IndexSet, Line, TIME};
use crate::space::TensorBasis;

/// The name of the bundle of `p` lines per axis that holds `line`.
pub(super) fn bundle_of(basis: &TensorBasis, line: Line) -> Line {
    let bases = basis.axes(line.patch);
    // In 1+1 a wider bundle costs little.
    let least = if bases[1].degree() == 0 { 4 } else { 1 };
    Line { at: from_fn(|a| line.at[a] / bases[a].degree().max(least) as u64), ..line }
}

/// The unknowns of each bundle, ordered by time so that it is banded.
/// `levels` gives the number of each level's first unknown; those with one grid in space share
/// their lines.
pub(super) fn bundles<'a>(
    levels: impl Iterator<Item = (usize, &'a IndexSet, &'a TensorBasis)>,
    keep: impl Fn(usize) -> bool + Sync,
) -> Vec<Vec<u32>> {
    let mut runs = Vec::new();
    for (first, splines, basis) in levels {
        runs.extend(splines.runs().iter().map(|run| {
            let (line, bases) = (run.strip.line, basis.axes(run.strip.line.patch));
            (
                (from_fn::<u64, 3, _>(|a| bases[a].count()), bundle_of(basis, line)),
                first,
                run,
                &bases[TIME],
            )
        }));
    }
    runs.sort_by_key(|run| run.0);
    let groups = runs.par_chunk_by(|a, b| a.0 == b.0).map(|runs| {
        let mut unknowns = Vec::new();
        for &(_, first, run, basis) in runs {
            let middle =
                |time: u64| basis.knot(time) + basis.knot(time + basis.degree() as u64 + 1);
            let all = run.strip.times.clone().zip(first + run.first..);
            unknowns
                .extend(all.filter(|&(_, i)| keep(i)).map(|(time, i)| (middle(time), i as u32)));
        }
        unknowns.sort_by(|a, b| a.0.total_cmp(&b.0));
        unknowns.into_iter().map(|(_, unknown)| unknown).collect::<Vec<u32>>()
    });
    groups.filter(|unknowns| !unknowns.is_empty()).collect()
}
