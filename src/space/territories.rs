//! Which rank owns a line of B-splines, with all its times.
//!
//! Space is cut along a Morton curve, the same for every level and grid. So a line's neighbours and
//! parents are mostly on its own rank, and the smoother's bundles stay whole.

use std::array::from_fn;

use rustc_hash::FxHashSet;

use super::{Selection, Space, TensorBasis};
use crate::Result;
use crate::mesh::{IndexSet, Line, Run, Strip, TIME};
use crate::team::{Halo, Span, Team};

/// What a run costs besides its B-splines, in B-splines: its stencils, and the rims at its ends.
const RUN_COST: usize = 30;

/// A patch, and a place on the curve through it.
type Key = (usize, u128);

/// A part of space for each rank of a team.
#[derive(Clone, Debug)]
pub struct Territories {
    team: Team,
    /// Where those of all ranks but the first begin. With none, the first has everything.
    borders: Vec<Key>,
}

/// The place of the middle of a line's bundle.
fn key(basis: &TensorBasis, line: Line) -> Key {
    let (bases, bundle) = (basis.axes(line.patch), basis.bundle_of(line));
    let bits: [u64; TIME] = from_fn(|axis| {
        let (basis, width) = (&bases[axis], basis.bundle_width(axis));
        let first = bundle.at[axis] * width;
        let end = (first + width).min(basis.count()) + basis.degree() as u64;
        ((basis.knot(first) + basis.knot(end)) * 2f64.powi(35)) as u64
    });
    let interleaved = (0..36).rev().flat_map(|bit| bits.map(|own| own >> bit & 1));
    (line.patch, interleaved.fold(0, |key, bit| key << 1 | u128::from(bit)))
}

impl Territories {
    /// Those in which the ranks of the current team have about as much work on `space`.
    pub fn new(space: &Space) -> Self {
        let (team, mut borders, mut sizes) = (Team::current(), Vec::new(), Vec::new());
        for level in space.levels().iter().filter(|_| team.size() > 1) {
            let cost = |strip: Strip| (key(&level.basis, strip.line), strip.count() + RUN_COST);
            sizes.extend(level.touching.strips().map(cost));
        }
        sizes.sort_unstable();
        let (total, mut before) = (sizes.iter().map(|own| own.1).sum::<usize>(), 0);
        for equal in sizes.chunk_by(|a, b| a.0 == b.0) {
            let size: usize = equal.iter().map(|own| own.1).sum();
            borders.resize((2 * before + size) * team.size() / (2 * total), equal[0].0);
            before += size;
        }
        Self { team, borders }
    }

    /// Those in which the first rank has everything.
    #[must_use]
    pub fn gathered(&self) -> Self {
        Self { team: self.team.clone(), borders: Vec::new() }
    }

    /// Whether more than one rank may own lines.
    pub fn are_several(&self) -> bool {
        !self.borders.is_empty()
    }

    /// The team.
    pub fn team(&self) -> &Team {
        &self.team
    }

    /// The rank that owns a line, and its twins.
    pub fn owner(&self, basis: &TensorBasis, line: Line) -> usize {
        if self.borders.is_empty() {
            return 0;
        }
        let key = key(basis, basis.first_twin(line));
        self.borders.partition_point(|border| *border <= key)
    }

    /// Whether that is this rank.
    pub fn owns(&self, basis: &TensorBasis, line: Line) -> bool {
        self.owner(basis, line) == self.team.rank()
    }

    /// This rank's among the functions that `keep` leaves, as for [`Selection::new`].
    pub fn select(&self, space: &Space, keep: impl Fn(&TensorBasis, Strip) -> Strip) -> Selection {
        Selection::new(space, |basis, strip| match self.owns(basis, strip.line) {
            true => keep(basis, strip),
            false => Strip { times: 0..0, ..strip },
        })
    }

    /// This rank's lines among `splines`.
    pub fn own_lines(&self, basis: &TensorBasis, splines: &IndexSet) -> Vec<Line> {
        splines.lines().filter(|&line| self.owns(basis, line)).collect()
    }

    /// What this rank holds of the first twins `all`: its own lines, their neighbours, and the lines
    /// that are `needed` besides.
    pub fn portion(
        &self,
        basis: &TensorBasis,
        all: IndexSet,
        needed: impl Iterator<Item = Line>,
    ) -> Result<Portion> {
        if self.team.size() == 1 {
            return Ok(Portion { own: all.runs().to_vec(), splines: all, halo: Halo::default() });
        }
        let reached = basis.touching(&basis.cells_under(&self.own_lines(basis, &all)));
        let lines: FxHashSet<Line> =
            reached.lines().map(|line| basis.first_twin(line)).chain(needed).collect();
        let held: Vec<&Run> = all.runs().iter().filter(|r| lines.contains(&r.strip.line)).collect();
        let splines: IndexSet = held.iter().map(|run| run.strip.clone()).collect();
        let (mut own, mut spans) = (Vec::new(), Vec::new());
        for (whole, local) in held.iter().zip(splines.runs()) {
            let owner = self.owner(basis, local.strip.line);
            own.extend((owner == self.team.rank()).then(|| local.clone()));
            spans.push(Span { owner, name: whole.first, entries: local.numbers() });
        }
        Ok(Portion { halo: Halo::new(&self.team, &spans)?, splines, own })
    }
}

/// What a rank holds of some B-splines.
#[derive(Debug)]
pub struct Portion {
    /// Its own ones and their ghosts. They number the rank's vectors.
    pub splines: IndexSet,
    /// The runs of its own ones.
    pub own: Vec<Run>,
    /// The traffic of such vectors.
    pub halo: Halo,
}
