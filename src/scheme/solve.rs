//! The choice of a linear solver, and the solve.

use super::distributed::NetworkSolve;
use super::iteration::{Iteration, solution};
use super::linear_solver::DirectLimits;
use super::multigrid::{Galerkin, Levelwise};
use super::operator::SystemOperator;
use super::separable::{Alternating, FastDiagonalisation, Separable};
use super::system::Approximation;
use super::{LinearSolver, Method, Solution, System};
use crate::linear::vector::{axpy, dot};
use crate::linear::{Lu, Operator, gmres};
use crate::problem::Problem;
use crate::space::Spline;
use crate::{Error, ErrorKind, Result};

/// The relative error of a first solve that one correction brings down to rounding.
const FIRST_ERROR: f64 = 1e-9;

impl LinearSolver {
    /// Solves `system`, from `guess` if there is one: a spline in the system's space.
    pub fn solve(
        &self,
        system: &System,
        problem: &Problem,
        guess: Option<&Spline>,
    ) -> Result<Solution> {
        let communicator = system.unknowns.communicator();
        system.space().keep_memory(communicator.size());
        let limits = DirectLimits::of(problem);
        let is_automatic = self.method == Method::Automatic;
        let is_small = system.unknowns.count <= limits.at_once;
        let may_fall_back = is_automatic && system.unknowns.count <= limits.as_fallback;
        let is_direct = self.method == Method::Direct || (is_automatic && is_small);
        if communicator.has_network() {
            let network = NetworkSolve::new(*self, system, problem, guess, is_direct);
            return match network.solve(self.method == Method::Direct) {
                Err(error) if may_fall_back && has_failed(&error) => network.solve(true),
                result => result,
            };
        }
        let tensor_solve = is_automatic.then(|| self.by_tensor_structure(system, guess, is_small));
        match tensor_solve.flatten() {
            Some(Err(error)) if has_failed(&error) => {}
            Some(result) => return result,
            None => {}
        }
        if is_direct {
            return by_factorisation(system);
        }
        match self.by_multigrid(system, problem, guess) {
            Err(error) if may_fall_back && has_failed(&error) => by_factorisation(system),
            result => result,
        }
    }

    /// Fast diagonalisation or alternating directions, if the system has what they need.
    fn by_tensor_structure(
        &self,
        system: &System,
        guess: Option<&Spline>,
        is_small: bool,
    ) -> Option<Result<Solution>> {
        let near = match (&system.operator, &system.approximation) {
            (SystemOperator::Separable(exact), _) => exact,
            (_, Some(Approximation::Separable(near))) if !is_small => near,
            (_, Some(Approximation::Factors(factors))) => {
                let alternating = Alternating::new(system, factors);
                return Some(alternating.and_then(|cycle| self.iterate(system, &cycle, guess)));
            }
            _ => return None,
        };
        let inverse = FastDiagonalisation::new(near)?;
        let at_once = near.is_exact.then(|| by_exact_inverse(system, &inverse)).flatten();
        Some(at_once.map_or_else(
            || self.iterate(system, &Diagonalised { system, near, inverse }, guess),
            Ok,
        ))
    }

    fn by_multigrid(
        &self,
        system: &System,
        problem: &Problem,
        guess: Option<&Spline>,
    ) -> Result<Solution> {
        match system.operator.kronecker() {
            Some(operator) => {
                self.iterate(system, &Levelwise::new(&system.unknowns, operator, problem)?, guess)
            }
            None => self.iterate(system, &Galerkin::new(system, problem)?, guess),
        }
    }

    fn iterate(
        &self,
        system: &System,
        operator: &dyn Operator,
        guess: Option<&Spline>,
    ) -> Result<Solution> {
        let mut iteration = Iteration::start(self, system, guess);
        let outcome = gmres(operator, &iteration.right_side, &mut iteration.x, iteration.stopping)?;
        if !outcome.converged && !self.best_effort {
            let message = format!(
                "GMRES did not converge: after {} steps the residual is {:.1e} of the right side, not {:.1e}",
                outcome.iterations, outcome.residual, iteration.stopping.tolerance
            );
            return Err(Error::new(ErrorKind::NotConverged, message));
        }
        iteration.finish(outcome.iterations, |r| operator.precondition(r))
    }
}

/// Whether another method may still succeed.
fn has_failed(error: &Error) -> bool {
    error.kind() == ErrorKind::NotConverged
}

/// One solve and one correction, unless rounding has spoilt the inverse so much that GMRES is needed.
fn by_exact_inverse(system: &System, inverse: &FastDiagonalisation) -> Option<Solution> {
    let mut x = inverse.solve(system.right_side());
    let residual = system.residual(&x);
    let correction = inverse.solve(&residual);
    let size = dot(&x, system.right_side()).abs().sqrt();
    let algebraic_error = dot(&correction, &residual).abs().sqrt();
    axpy(&mut x, 1.0, &correction);
    let is_accurate = size.is_normal() && algebraic_error <= FIRST_ERROR * size;
    is_accurate.then(|| Solution { spline: system.spline(&x), iterations: 1, algebraic_error })
}

fn by_factorisation(system: &System) -> Result<Solution> {
    let factors = Lu::new(system.finite_matrix()?)?;
    solution(system, &factors.solve(system.right_side()), 0, |r| factors.solve(r))
}

/// A system, preconditioned by the inverse of a separable operator that is near it.
struct Diagonalised<'a> {
    system: &'a System,
    near: &'a Separable,
    inverse: FastDiagonalisation<'a>,
}

impl Operator for Diagonalised<'_> {
    fn apply(&self, x: &[f64]) -> Vec<f64> {
        self.system.apply(x)
    }

    fn precondition(&self, b: &[f64]) -> Vec<f64> {
        self.inverse.solve(b)
    }

    fn diagonal(&self) -> Vec<f64> {
        self.near.diagonal()
    }
}
