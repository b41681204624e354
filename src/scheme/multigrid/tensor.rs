//! A V-cycle on the B-splines inside one level's region, which coarsens in space only.

use std::collections::BTreeMap;

use super::bundles::bundle_of;
use super::coarsening::{Domain, TensorLevel};
use crate::Result;
use crate::integrate::{LevelForm, RowBuilder, Rows, padded_zeros};
use crate::linear::{BlockRows, BlockSmoother, Csr, Lu, Place};
use crate::mesh::{IndexSet, Line, Run};
use crate::parallel::map_indices;
use crate::space::Rung;
use crate::threads::check_interrupt;

/// The most lines that are solved for at once. Still coarser grids would gain little, and would not
/// resolve a flow.
const FEW_LINES: usize = 32;

/// Vectors hold all B-splines that live on the region. Those that reach outside, or that a value
/// fixes, enter the equations and are not changed.
pub(super) struct TensorCycle {
    smoother: BlockSmoother<Rows>,
    coarse: Option<Coarse>,
}

enum Coarse {
    Grid {
        rung: Rung,
        size: usize,
        cycle: Box<TensorCycle>,
    },
    /// No knot can go, as on a domain of many small patches.
    Direct(Box<Lu>),
}

impl TensorCycle {
    /// `splines` numbers the vectors.
    pub fn new(
        level: &TensorLevel,
        form: &LevelForm,
        splines: &IndexSet,
        domain: &Domain,
    ) -> Result<Self> {
        check_interrupt()?;
        let (bundles, places) = bundles(level, splines);
        let builder = RowBuilder::new(form, &level.basis, &level.cells, splines);
        let smoother = || {
            let blocks = map_indices(bundles.len(), |index| builder.rows(&bundles[index]));
            BlockSmoother::new(&(), blocks, &places)
        };
        let (smoother, coarse) = match level.coarser(domain) {
            _ if bundles.len() <= 1 => (smoother(), None),
            Some(coarse) if coarse.splines.is_empty() => (smoother(), None),
            Some(coarse) => {
                let own = coarse.basis.first_twins(&coarse.basis.touching(&coarse.cells));
                let rung = || Rung::new((&level.basis, splines), (&coarse.basis, &own));
                let cycle = || {
                    let form = form.coarsened(&level.basis, &coarse.basis, &coarse.cells);
                    Self::new(&coarse, &form, &own, domain).map(Box::new)
                };
                let ((smoother, rung), cycle) = rayon::join(|| rayon::join(smoother, rung), cycle);
                (smoother, Some(Coarse::Grid { rung, size: own.len(), cycle: cycle? }))
            }
            None => {
                let smoother = smoother();
                let factors = Lu::new(&written_out(&smoother, &places))?;
                (smoother, Some(Coarse::Direct(Box::new(factors))))
            }
        };
        Ok(Self { smoother, coarse })
    }

    /// Improves `x`, of which the caller may know that it is zero.
    pub fn improve(&self, b: &[f64], x: &mut [f64], is_zero: bool) {
        self.smoother.forward(&(), b, x, is_zero);
        let Some(coarse) = &self.coarse else { return };
        let residual = self.smoother.residual(&(), b, x);
        match coarse {
            Coarse::Grid { rung, size, cycle } => {
                let mut correction = padded_zeros(*size);
                cycle.improve(&rung.restrict(&residual), &mut correction, true);
                rung.prolong(&correction, x);
                self.smoother.backward(&(), b, x);
            }
            Coarse::Direct(factors) => {
                x.iter_mut().zip(factors.solve(&residual)).for_each(|(x, change)| *x += change);
            }
        }
    }

    /// The diagonal of the matrix, as a vector of `size`.
    pub fn diagonal(&self, size: usize) -> Vec<f64> {
        let mut diagonal = vec![0.0; size];
        self.smoother.blocks().for_each(|rows| rows.for_each_diagonal(|i, a| diagonal[i] += a));
        diagonal
    }
}

/// The runs of each bundle, numbered as in `splines`, and the place of every B-spline.
fn bundles(level: &TensorLevel, splines: &IndexSet) -> (Vec<Vec<Run>>, Vec<Place>) {
    let mut bundles = BTreeMap::<Line, Vec<Run>>::new();
    let is_small =
        level.splines.runs().chunk_by(|a, b| a.strip.line == b.strip.line).count() <= FEW_LINES;
    for strip in level.splines.strips() {
        let bundle = if is_small { Line::default() } else { bundle_of(&level.basis, strip.line) };
        bundles.entry(bundle).or_default().extend(splines.within(&strip));
    }
    let (mut places, mut ordered) = (vec![Place::NOWHERE; splines.len()], Vec::new());
    for (block, runs) in (0..).zip(bundles.values()) {
        for on_line in runs.chunk_by(|a, b| a.strip.line == b.strip.line) {
            for run in splines.runs_on(on_line[0].strip.line) {
                places[run.first..][..run.strip.count()].fill(Place { block, ..Place::NOWHERE });
            }
        }
        ordered.clear();
        ordered.extend(runs.iter().flat_map(|run| run.strip.times.clone().zip(run.first..)));
        ordered.sort_by_key(|&(time, _)| time);
        (0..).zip(&ordered).for_each(|(position, &(_, i))| places[i].position = position);
    }
    (bundles.into_values().collect(), places)
}

/// The matrix, with rows of the identity for the B-splines that are not changed.
fn written_out(smoother: &BlockSmoother<Rows>, places: &[Place]) -> Csr {
    let is_free = |i: usize| places[i].position != Place::NONE;
    let mut entries: Vec<Vec<(usize, f64)>> =
        (0..places.len()).map(|i| Vec::from_iter((!is_free(i)).then_some((i, 1.0)))).collect();
    for rows in smoother.blocks() {
        rows.for_each_entry(
            &(),
            |_| true,
            |row, column, value| {
                entries[rows.unknowns()[row] as usize]
                    .extend(is_free(column).then_some((column, value)));
            },
        );
    }
    Csr::from_rows([places.len(); 2], |i, writer| {
        entries[i].iter().for_each(|&(column, value)| writer.add(column, value));
    })
}
