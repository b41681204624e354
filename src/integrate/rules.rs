//! Where in a cell the quadrature points lie.

use std::array::from_fn;

use crate::geometry::Side;
use crate::mesh::{AXES, Mesh, TIME};
use crate::problem::Problem;
use crate::spline::Rule;

/// One end of an axis of the space-time box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    /// The axis that is constant on the face.
    pub axis: usize,
    /// Whether its parameter is 1 there.
    pub upper: bool,
}

impl Face {
    /// The first time.
    pub const START: Self = Self { axis: TIME, upper: false };
    /// The last time.
    pub const END: Self = Self { axis: TIME, upper: true };

    /// The time at which a problem's initial values are given.
    pub fn initial(problem: &Problem) -> Self {
        Self { axis: TIME, upper: problem.adjoint_support().is_some() }
    }

    /// 1 on an upper face, and −1 on a lower one.
    pub fn sign(self) -> f64 {
        if self.upper { 1.0 } else { -1.0 }
    }
}

impl From<Side> for Face {
    fn from(side: Side) -> Self {
        Self { axis: side.axis(), upper: side.is_upper() }
    }
}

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
        (rules.axes[axis], rules.flat[axis]) = (Rule::at(share), true);
        rules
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

    /// The number of points in a cell.
    pub fn count(&self) -> usize {
        self.axes.iter().map(Rule::count).product()
    }
}
