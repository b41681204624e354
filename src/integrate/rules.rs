//! Where in a cell the quadrature points lie.

use std::array::from_fn;

use super::Face;
use crate::enclose::Interval;
use crate::mesh::{AXES, Cell, CellStrip, Mesh};
use crate::spline::Rule;

/// A rule for each axis of a cell, or of one of its faces.
#[derive(Clone, Debug)]
pub struct Rules {
    axes: [Rule; AXES],
    flat: [bool; AXES],
}

impl Rules {
    /// `rule(axis)` on the axes that `mesh` uses.
    pub fn new(mesh: &Mesh, rule: impl Fn(usize) -> Rule) -> Self {
        let mut axes = from_fn(|_| Rule::gauss(1));
        mesh.axes().for_each(|axis| axes[axis] = rule(axis));
        Self { axes, flat: [false; AXES] }
    }

    /// These rules on a face of the cell.
    #[must_use]
    pub fn on(&self, face: Face) -> Self {
        self.at(face.axis, f64::from(u8::from(face.upper)))
    }

    /// These rules on the cut through the cell at a share of one axis.
    #[must_use]
    pub fn at(&self, axis: usize, share: f64) -> Self {
        let mut rules = self.clone();
        rules.axes[axis] = Rule::at(share);
        rules.flat[axis] = true;
        rules
    }

    /// These rules along some axes, and at the middle of the others.
    pub(crate) fn along(&self, axes: [bool; AXES]) -> Self {
        let others = (0..AXES).filter(|&axis| !axes[axis] && self.axes[axis].count() > 1);
        others.fold(self.clone(), |rules, axis| rules.at(axis, 0.5))
    }

    /// `rule(axis)` on the axes along which these rules have more than one point.
    #[must_use]
    pub fn with(&self, rule: impl Fn(usize) -> Rule) -> Self {
        let replaced = |axis: usize| {
            if self.axes[axis].count() > 1 { rule(axis) } else { self.axes[axis].clone() }
        };
        Self { axes: from_fn(replaced), flat: self.flat }
    }

    /// The rule of an axis.
    pub fn axis(&self, axis: usize) -> &Rule {
        &self.axes[axis]
    }

    /// Whether the points lie on a face across `axis`.
    pub fn is_flat(&self, axis: usize) -> bool {
        self.flat[axis]
    }

    /// The box of parameters around some cells, or around the face of them that the points lie on.
    pub(crate) fn region(&self, mesh: &Mesh, cells: &CellStrip) -> [Interval; AXES] {
        let whole = box_around(mesh, cells);
        from_fn(|axis| match self.axes[axis].points[..] {
            [x] => Interval::point(if x == 1.0 { whole[axis].hi } else { whole[axis].lo }),
            _ => whole[axis],
        })
    }

    /// The number of points in a cell.
    pub fn count(&self) -> usize {
        self.axes.iter().map(Rule::count).product()
    }
}

/// The box of parameters around some cells.
pub(super) fn box_around(mesh: &Mesh, cells: &CellStrip) -> [Interval; AXES] {
    let bounds = |time| mesh.bounds(Cell { level: cells.level, line: cells.strip.line, time });
    let first = bounds(cells.strip.times.start);
    let last = bounds(cells.strip.times.end - 1);
    from_fn(|axis| Interval::new(first[axis][0], last[axis][1]))
}
