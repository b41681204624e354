//! THB coefficients carried from level to level by subdivision, with no extraction matrix.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Portion, Selection, Space, TensorBasis, Territories};
use crate::Result;
use crate::linear::{Csr, RowWriter, Shift, Shifts};
use crate::mesh::{IndexSet, Line, Run, Strip, TIME};
use crate::parallel::map_indices;
use crate::spline::Weights;

/// The subdivision matrix between two sets of first twins, as a factor in time and one in space.
#[derive(Debug)]
pub struct Rung {
    /// Each with its transpose. Between them lie the coarse lines at the fine times.
    in_time: [Csr; 2],
    in_space: [Shifts; 2],
}

impl Rung {
    /// To some runs of a set. Parents that the coarse set lacks count as zero.
    pub fn new(
        (fine, children): (&TensorBasis, &[Run]),
        (coarse, parents): (&TensorBasis, &IndexSet),
    ) -> Self {
        let (mut subdivision, mut pieces) = (fine.subdivision(coarse), Vec::new());
        for Run { strip, first } in children {
            let piece = |(line, share)| (Strip { line, ..strip.clone() }, *first as u32, share);
            pieces.extend(subdivision.parent_lines(strip.line).map(piece));
        }
        let between: IndexSet = pieces.iter().map(|piece| piece.0.clone()).collect();
        let shift = |(strip, to, weight): (Strip, u32, f64)| {
            let count = strip.count() as u32;
            let from = between.find_strip(strip.line, strip.times).expect("in the union") as u32;
            Shift { to, from, count, weight }
        };
        let in_space = Shifts::new(pieces.into_iter().map(shift).collect());

        let write = |known: &mut FxHashMap<u64, Weights>, rows, writer: &mut RowWriter| {
            for Strip { line, times } in between.numbered(rows).map(|run| run.strip) {
                let runs = parents.runs_on(line);
                for time in times {
                    let shares = known
                        .entry(time)
                        .or_insert_with(|| fine.axes(0)[TIME].parents(time, &coarse.axes(0)[TIME]));
                    for (parent, share) in shares.iter() {
                        let run = runs.get(runs.partition_point(|r| r.strip.times.end <= parent));
                        if let Some(run) = run.filter(|run| run.strip.times.start <= parent) {
                            writer.add(run.number(parent), share);
                        }
                    }
                    writer.end_row();
                }
            }
        };
        let in_time = Csr::from_ranges([between.len(), parents.len()], write).0;
        let transposed = (in_time.transposed(), in_space.transposed());
        Self { in_time: [in_time, transposed.0], in_space: [in_space, transposed.1] }
    }

    /// The lines that a rung to `children` starts from.
    pub fn parent_lines<'a>(
        (fine, children): (&'a TensorBasis, &'a [Run]),
        coarse: &'a TensorBasis,
    ) -> impl Iterator<Item = Line> {
        let mut subdivision = fine.subdivision(coarse);
        children.iter().flat_map(move |run| {
            Vec::from_iter(subdivision.parent_lines(run.strip.line).map(|(line, _)| line))
        })
    }

    /// Adds to `fine` the coefficients of the spline that `coarse` holds.
    pub fn prolong(&self, coarse: &[f64], fine: &mut [f64]) {
        self.in_space[0].add_product(&self.in_time[0].apply(coarse), fine);
    }

    /// The integrals against the coarse B-splines, from those against the fine ones.
    pub fn restrict(&self, fine: &[f64]) -> Vec<f64> {
        let mut between = vec![0.0; self.in_time[0].rows()];
        self.in_space[1].add_product(fine, &mut between);
        self.in_time[1].apply(&between)
    }
}

/// The B-splines that live on a level's region, refined parts included.
#[derive(Debug)]
pub struct Storey {
    /// This rank's portion of their first twins.
    pub portion: Arc<Portion>,
    /// The way to its own ones from the level before.
    pub rung: Option<Rung>,
}

impl Space {
    /// One storey per level.
    pub fn ladder(&self, territories: &Territories) -> Result<Vec<Storey>> {
        let (levels, mut portions) = (self.levels(), Vec::<Portion>::new());
        let sets = map_indices(levels.len(), |l| levels[l].basis.first_twins(&levels[l].touching));
        for (index, all) in sets.into_iter().enumerate().rev() {
            let basis = &levels[index].basis;
            let parents = portions.last().into_iter().flat_map(|finer| {
                Rung::parent_lines((&levels[index + 1].basis, &finer.own), basis)
            });
            portions.push(territories.portion(basis, all, parents)?);
        }
        portions.reverse();
        let rungs = map_indices(levels.len(), |index| {
            let children = (&levels[index].basis, &portions[index].own[..]);
            let rung = |l: usize| Rung::new(children, (&levels[l].basis, &portions[l].splines));
            index.checked_sub(1).map(rung)
        });
        let storey = |(portion, rung)| Storey { portion: Arc::new(portion), rung };
        Ok(portions.into_iter().zip(rungs).map(storey).collect())
    }
}

/// Where the mothers of selected functions stand on a storey.
#[derive(Debug)]
pub struct Mothers(Vec<[Range<usize>; 2]>);

impl Mothers {
    /// Those of each storey.
    pub fn of(selection: &Selection, ladder: &[Storey]) -> Vec<Self> {
        let on_storey = |((first, mothers), storey): ((usize, &IndexSet), &Storey)| {
            let ranges = |run: &Run| {
                let own = storey.portion.splines.find(run.strip.line, run.strip.times.start);
                [own.expect("a mother is on her level"), first + run.first]
                    .map(|start| start..start + run.strip.count())
            };
            Self(mothers.runs().iter().map(ranges).collect())
        };
        selection.levels().zip(ladder).map(on_storey).collect()
    }

    /// The runs of mothers, as ranges on the storey and in the selection.
    pub fn ranges(&self) -> impl Iterator<Item = [Range<usize>; 2]> + '_ {
        self.0.iter().cloned()
    }
}
