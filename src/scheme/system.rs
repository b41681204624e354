//! The linear system of the scheme, whose terms `form` lists.

use std::sync::Arc;

use super::constraints::fixed_coefficients;
use super::form::Form;
use super::{Held, Stabilisation};
use crate::Result;
use crate::integrate::Rules;
use crate::linear::Csr;
use crate::linear::vector::zip_with;
use crate::mesh::TIME;
use crate::problem::Problem;
use crate::space::{Selection, Space, Spline};
use crate::spline::Rule;

/// The choices that define the discrete problem on a given space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scheme {
    /// The weight of the upwind term.
    pub stabilisation: Stabilisation,
    /// Gauss points per axis, if more than the default: the degree plus one, or plus two where the
    /// map or a coefficient varies.
    pub quadrature: Option<usize>,
}

impl Scheme {
    fn rules(&self, problem: &Problem, space: &Space) -> Rules {
        let varies_on =
            |patch| !(problem.geometry().is_affine(patch) && problem.material(patch).is_constant());
        let in_space = (0..space.mesh().patches()).any(varies_on);
        Rules::new(space.mesh(), |axis| {
            let (exact, varies) = (
                space.degrees()[axis] + 1,
                if axis == TIME { !problem.is_steady() } else { in_space },
            );
            Rule::gauss(self.quadrature.map_or(exact + usize::from(varies), |n| n.max(exact)))
        })
    }

    /// The system for the coefficients that boundary and initial values leave free.
    pub fn assemble(&self, problem: &Problem, space: Arc<Space>) -> Result<System> {
        let (held, rules) = (Held::new(problem)?, self.rules(problem, &space));
        let fixed = fixed_coefficients(problem, &held, &space, &rules)?;
        let (free, form) =
            (held.free(&space), Form::new(problem, &space, &rules, self.stabilisation));
        let load = free.gather(&form.load()?);
        let (matrix, lift) = form.bilinear()?.assemble(&free, &fixed);
        let right_side = zip_with(&load, &lift, |load, lift| load - lift);
        Ok(System { space, held, free, fixed, matrix, right_side })
    }
}

/// The scheme's equations for the free coefficients.
#[derive(Debug)]
pub struct System {
    space: Arc<Space>,
    pub(super) held: Held,
    free: Selection,
    fixed: Vec<f64>,
    matrix: Csr,
    right_side: Vec<f64>,
}

impl System {
    /// The space of the solution.
    pub fn space(&self) -> &Arc<Space> {
        &self.space
    }

    /// The functions whose coefficients are the system's unknowns.
    pub fn free(&self) -> &Selection {
        &self.free
    }

    /// The matrix; a row belongs to a test function.
    pub fn matrix(&self) -> &Csr {
        &self.matrix
    }

    /// The right side, with the fixed coefficients moved into it.
    pub fn right_side(&self) -> &[f64] {
        &self.right_side
    }

    /// The free coefficients of a spline in the system's space, or zeros.
    pub fn first_guess(&self, guess: Option<&Spline>) -> Vec<f64> {
        guess.map_or_else(
            || vec![0.0; self.free.count()],
            |guess| self.free.gather(guess.coefficients()),
        )
    }

    /// The spline with the given free coefficients and the fixed ones.
    pub fn spline(&self, free: &[f64]) -> Spline {
        let mut coefficients = self.fixed.clone();
        self.free.scatter(free, &mut coefficients);
        Spline::new(self.space.clone(), coefficients)
    }
}
