//! The Dirichlet boundary, and which functions that leaves free.

use std::array::from_fn;
use std::collections::BTreeMap;

use crate::Result;
use crate::integrate::Face;
use crate::mesh::{Line, Strip, TIME, lines_in, orbit};
use crate::problem::Problem;
use crate::space::{Selection, Space, TensorBasis};

/// The faces, edges and corners of patches that lie on a Dirichlet side, be it a side of
/// another patch.
///
/// Such a *part* is written as a line whose index on an axis is 0 at the lower end, 2 at the upper
/// end, and 1 if the part extends along it; 0 on unused axes.
#[derive(Debug)]
pub struct DirichletBoundary {
    parts: BTreeMap<Line, Vec<usize>>,
    starts_last: bool,
}

impl DirichletBoundary {
    /// The Dirichlet parts of a problem.
    pub fn new(problem: &Problem) -> Result<Self> {
        let d = problem.dimension();
        let topology = problem.geometry().topology();
        let count = |_, axis: usize| if axis < d { 3 } else { 1 };
        let mut parts = BTreeMap::<Line, Vec<usize>>::new();
        for (index, boundary) in problem
            .boundary()?
            .iter()
            .enumerate()
            .filter(|(_, boundary)| boundary.dirichlet().is_some())
        {
            let end = 2 * u64::from(boundary.side.is_upper());
            let closure = from_fn(|axis| {
                if axis == boundary.side.axis() { end..end + 1 } else { 0..count(0, axis) }
            });
            for part in
                lines_in(boundary.patch, closure).flat_map(|part| orbit(topology, part, count))
            {
                let sides = parts.entry(part).or_default();
                sides.extend(Some(index).filter(|index| sides.last() != Some(index)));
            }
        }
        Ok(Self { parts, starts_last: Face::initial(problem).upper })
    }

    /// Each Dirichlet part, with the places in [`Problem::boundary`] of the sides that hold it.
    pub fn parts(&self) -> &BTreeMap<Line, Vec<usize>> {
        &self.parts
    }

    /// Whether the B-splines of a line live on a Dirichlet part.
    fn holds(&self, basis: &TensorBasis, line: Line) -> bool {
        let bases = basis.axes(line.patch);
        let code = |axis: usize| match line.at[axis] {
            0 => 0,
            index => 1 + u64::from(index + 1 == bases[axis].count()),
        };
        self.parts.contains_key(&Line { at: from_fn(code), ..line })
    }

    /// The part of a strip of B-splines that no value fixes.
    pub(super) fn free_part(&self, basis: &TensorBasis, Strip { line, times }: Strip) -> Strip {
        let times = match self.starts_last {
            _ if self.holds(basis, line) => 0..0,
            true => times.start..times.end.min(basis.axes(0)[TIME].count() - 1),
            false => times.start.max(1)..times.end,
        };
        Strip { line, times }
    }

    /// The functions that no value fixes.
    pub fn free(&self, space: &Space) -> Selection {
        Selection::new(space, |basis, strip| self.free_part(basis, strip))
    }

    /// The functions that boundary values fix.
    pub fn on_sides(&self, space: &Space) -> Selection {
        Selection::new(space, |basis, Strip { line, times }| Strip {
            line,
            times: if self.holds(basis, line) { times } else { 0..0 },
        })
    }

    /// The other functions that initial values fix.
    pub(super) fn at_start(&self, space: &Space) -> Selection {
        Selection::new(space, |basis, Strip { line, times }| {
            let first = if self.starts_last { basis.axes(0)[TIME].count() - 1 } else { 0 };
            let fixed = times.contains(&first) && !self.holds(basis, line);
            Strip { line, times: if fixed { first..first + 1 } else { 0..0 } }
        })
    }
}

/// On a domain of one patch with so many B-splines per axis, those that lie on no Dirichlet side.
pub(super) fn free_ranges(
    problem: &Problem,
    sizes: [usize; 3],
) -> Result<[std::ops::Range<usize>; 3]> {
    let mut ranges = sizes.map(|size| 0..size);
    for side in
        problem.boundary()?.iter().filter(|side| side.dirichlet().is_some()).map(|side| side.side)
    {
        let range = &mut ranges[side.axis()];
        if side.is_upper() { range.end -= 1 } else { range.start += 1 }
    }
    Ok(ranges)
}
