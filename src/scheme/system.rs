//! The linear system of the scheme
//! `(c ∂t u, v) + (A∇u, ∇v) + Σ δ_K (c ∂t u − div A∇u, ∂t v)_K = (f, v) + Σ δ_K (f, ∂t v)_K`.

use std::sync::Arc;

use super::Stabilisation;
use super::constraints::{fixed_coefficients, free_part};
use crate::Result;
use crate::integrate::{
    KroneckerForm, Nodes, Rules, SpaceMatrix, Tester, sum_integrals, sweep, work_strips,
};
use crate::linear::Csr;
use crate::linear::vector::zip_with;
use crate::mesh::{CellStrip, TIME};
use crate::problem::Problem;
use crate::space::{Selection, Space, Spline};
use crate::spline::Rule;

// The Kronecker terms, and for each the orders in time of its test and trial function.
const RATE: usize = 0;
const DIFFUSION: usize = 1;
const UPWIND_RATE: usize = 2;
const UPWIND_DIFFUSION: usize = 3;
const TIME_ORDERS: [[usize; 2]; 4] = [[0, 1], [0, 0], [1, 1], [1, 0]];

/// The choices that define the discrete problem on a given space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scheme {
    /// The weight of the upwind term.
    pub stabilisation: Stabilisation,
    /// Gauss points per axis, if more than the default: the degree plus one, or plus two in space
    /// on a curved patch.
    pub quadrature: Option<usize>,
}

impl Scheme {
    fn rules(&self, problem: &Problem, space: &Space) -> Rules {
        let curved = problem.geometry().patches().iter().any(|patch| !patch.is_affine());
        Rules::new(space.mesh(), |axis| {
            let exact = space.degrees()[axis] + 1;
            Rule::gauss(
                self.quadrature
                    .map_or(exact + usize::from(curved && axis != TIME), |n| n.max(exact)),
            )
        })
    }

    /// The system for the coefficients that boundary and initial values leave free.
    pub fn assemble(&self, problem: &Problem, space: Arc<Space>) -> Result<System> {
        let (mesh, rules) = (space.mesh(), self.rules(problem, &space));
        let strips = work_strips(mesh, &rules);
        let delta = self.stabilisation.on(problem, mesh, space.degrees());
        let fixed = fixed_coefficients(problem, &space, &rules)?;

        let source = problem.source();
        let load = |(tester, values): &mut (Tester, Vec<f64>), nodes: &Nodes| {
            nodes.evaluate(&source, values).map_err(|error| error.at("source"))?;
            Ok(tester.integrate(
                (&space, nodes, &rules),
                |q| nodes.volume(q),
                values,
                None,
                delta(nodes),
            ))
        };
        let heated = if source.as_constant() == Some(0.0) { &[] } else { &strips[..] };
        let load = sum_integrals(&space, sweep(problem, mesh, heated, &rules, load)?);

        let in_space = |(nodes, matrix): &mut (Nodes, SpaceMatrix), cell: &CellStrip| {
            nodes.place(problem, mesh, cell, &rules);
            let delta = delta(nodes);
            matrix.start(&space);
            matrix.aim(&space, nodes, &rules);
            matrix.add_mass(RATE, nodes, nodes.capacity);
            matrix.add_stiffness(DIFFUSION, nodes);
            matrix.copy(UPWIND_RATE, delta, RATE);
            match self.stabilisation {
                Stabilisation::Global(_) => matrix.copy(UPWIND_DIFFUSION, delta, DIFFUSION),
                _ => matrix.add_diffusion(UPWIND_DIFFUSION, nodes, -delta),
            }
            matrix.finish()
        };
        let in_time = (rules.axis(TIME), problem.duration(), TIME_ORDERS);
        let free = Selection::new(&space, free_part);
        let (matrix, lift) =
            KroneckerForm::new(&space, &strips, in_space, in_time)?.assemble(&free, &fixed);
        let right_side = zip_with(&free.gather(&load), &lift, |load, lift| load - lift);
        drop(delta);
        Ok(System { space, free, fixed, matrix, right_side })
    }
}

/// The scheme's equations for the free coefficients.
#[derive(Debug)]
pub struct System {
    space: Arc<Space>,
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
