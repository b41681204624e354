//! A V-cycle on the B-splines inside one level's region, which coarsens in space only.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::bundles::{colour_of, colours};
use super::coarsening::{Domain, TensorLevel};
use crate::Result;
use crate::integrate::{LevelForm, RowBuilder, Rows, padded_zeros};
use crate::linear::{BlockRows, BlockSmoother, Csr, Lu, Place};
use crate::mesh::{IndexSet, Line, Run};
use crate::parallel::map_indices;
use crate::space::{Portion, Rung, Territories};
use crate::team::join_in_step;
use crate::threads::check_interrupt;

/// The most lines that are solved for at once. Still coarser grids would gain little, and would not
/// resolve a flow.
const FEW_LINES: usize = 32;

/// Vectors hold this rank's portion of all B-splines that live on the region. Those that reach outside, or that a value
/// fixes, enter the equations and are not changed.
pub(super) struct TensorCycle {
    smoother: BlockSmoother<Rows>,
    coarse: Option<Coarse>,
    portion: Arc<Portion>,
    /// Whether one rank has all rows, and so need not tell the others of each colour.
    is_gathered: bool,
}

enum Coarse {
    Grid {
        rung: Rung,
        cycle: Box<TensorCycle>,
    },
    /// No knot can go, as on a domain of many small patches.
    Direct(Box<Lu>),
}

impl TensorCycle {
    pub fn new(
        (level, owners): (&TensorLevel, &Territories),
        form: &LevelForm,
        portion: Arc<Portion>,
        domain: &Domain,
    ) -> Result<Self> {
        check_interrupt()?;
        let (splines, is_gathered) = (&portion.splines, !owners.are_several());
        let is_small = |level: &TensorLevel| level.splines.lines().count() <= FEW_LINES;
        let is_one_bundle = |level: &TensorLevel| {
            let mut names = level.splines.lines().map(|line| level.basis.bundle_of(line));
            is_small(level) || names.next().is_none_or(|first| names.all(|name| name == first))
        };
        let (bundles, places) = bundles((level, owners), splines, is_gathered && is_small(level));
        let builder = RowBuilder::new(form, &level.basis, &level.cells, splines);
        let smoother = || {
            let blocks = map_indices(bundles.len(), |index| builder.rows(&bundles[index]));
            let smoother = BlockSmoother::new(&(), blocks, &places);
            let line = |i: usize| splines.numbered(i..i + 1).next().map(|run| run.strip.line);
            let colour = |i: usize| line(i).map_or(0, |line| colour_of(&level.basis, line));
            match is_gathered {
                true => smoother,
                false => smoother.shared(portion.halo.clone(), colours(&level.basis), colour),
            }
        };
        let with_grid = |coarse: TensorLevel, heirs: Territories| {
            let (children, basis) = ((&level.basis, &portion.own[..]), &coarse.basis);
            let all = basis.first_twins(&basis.touching(&coarse.cells));
            let own = Arc::new(heirs.portion(basis, all, Rung::parent_lines(children, basis))?);
            let rung = || Rung::new(children, (basis, &own.splines));
            let cycle = || {
                let form =
                    form.coarsened((&level.basis, owners), (basis, &heirs), &coarse.cells)?;
                Self::new((&coarse, &heirs), &form, own.clone(), domain).map(Box::new)
            };
            let ((smoother, rung), cycle) =
                join_in_step(|| Ok(rayon::join(smoother, rung)), cycle)?;
            Ok::<_, crate::Error>((smoother, Some(Coarse::Grid { rung, cycle })))
        };
        let (smoother, coarse) = match level.coarser(domain) {
            _ if level.splines.is_empty() || (is_gathered && is_one_bundle(level)) => {
                (smoother(), None)
            }
            Some(coarse) if coarse.splines.is_empty() && !is_one_bundle(level) => {
                (smoother(), None)
            }
            Some(coarse) if !is_one_bundle(level) => {
                let heirs = if is_one_bundle(&coarse) { owners.gathered() } else { owners.clone() };
                with_grid(coarse, heirs)?
            }
            // What is solved exactly moves to one rank, as its own coarse grid.
            _ if !is_gathered => with_grid(level.clone(), owners.gathered())?,
            _ => {
                let smoother = smoother();
                let factors = Lu::new(&written_out(&smoother, &places))?;
                (smoother, Some(Coarse::Direct(Box::new(factors))))
            }
        };
        Ok(Self { smoother, coarse, portion: portion.clone(), is_gathered })
    }

    /// Improves `x`, of which the caller may know that it is zero. Its ghosts must be up to date, and
    /// are so afterwards.
    pub fn improve(&self, b: &[f64], x: &mut [f64], is_zero: bool) {
        self.smoother.forward(&(), b, x, is_zero);
        match &self.coarse {
            None => {}
            Some(Coarse::Grid { rung, cycle }) => {
                let mut residual = rung.restrict(&self.smoother.residual(&(), b, x));
                cycle.portion.halo.collect(&mut residual);
                let mut correction = padded_zeros(residual.len());
                cycle.improve(&residual, &mut correction, true);
                rung.prolong(&correction, x);
                if !self.is_gathered {
                    self.portion.halo.update(x);
                }
                self.smoother.backward(&(), b, x);
            }
            Some(Coarse::Direct(factors)) => {
                let change = factors.solve(&self.smoother.residual(&(), b, x));
                x.iter_mut().zip(change).for_each(|(x, change)| *x += change);
            }
        }
        if self.is_gathered {
            self.portion.halo.update(x);
        }
    }

    /// The diagonal of the matrix, as a vector of `size`.
    pub fn diagonal(&self, size: usize) -> Vec<f64> {
        let mut diagonal = vec![0.0; size];
        self.smoother.blocks().for_each(|rows| rows.for_each_diagonal(|i, a| diagonal[i] += a));
        diagonal
    }
}

/// The runs of each of this rank's bundles, numbered as in `splines`, and the place of every B-spline.
fn bundles(
    (level, owners): (&TensorLevel, &Territories),
    splines: &IndexSet,
    as_one: bool,
) -> (Vec<Vec<Run>>, Vec<Place>) {
    let mut bundles = BTreeMap::<Line, Vec<Run>>::new();
    for strip in level.splines.strips().filter(|strip| owners.owns(&level.basis, strip.line)) {
        let bundle = if as_one { Line::default() } else { level.basis.bundle_of(strip.line) };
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
