//! The linear system of the scheme, whose terms `form` lists.

use std::sync::{Arc, OnceLock};

use super::constraints::fixed_coefficients;
use super::form::Form;
use super::{Held, Stabilisation};
use crate::Result;
use crate::integrate::{KroneckerForm, MatrixFree, Rules};
use crate::linear::Csr;
use crate::linear::vector::zip_with;
use crate::mesh::TIME;
use crate::problem::Problem;
use crate::space::{Mothers, Selection, Space, Spline};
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
        let form = form.bilinear()?;
        let (steady, matrix, lift) = if problem.is_steady() {
            let steady = Steady::new(&space, form, &free);
            let lift = steady.lift(&space, &fixed, free.count());
            (Some(steady), OnceLock::new(), lift)
        } else {
            let (matrix, lift) = form.assemble(&space, &free, &fixed);
            (None, matrix.into(), lift)
        };
        let right_side = zip_with(&load, &lift, |load, lift| load - lift);
        Ok(System { space, held, free, fixed, steady, matrix, right_side })
    }
}

/// The left side of a steady problem, which is applied without its matrix.
#[derive(Debug)]
pub(super) struct Steady {
    pub form: KroneckerForm,
    pub operator: MatrixFree,
    /// Those of the free functions.
    pub mothers: Vec<Mothers>,
}

impl Steady {
    fn new(space: &Space, form: KroneckerForm, free: &Selection) -> Self {
        let operator = MatrixFree::new(space, &form);
        Self { mothers: Mothers::of(free, operator.ladder()), form, operator }
    }

    /// The form of the spline with the coefficients `fixed` against the `count` free functions.
    fn lift(&self, space: &Space, fixed: &[f64], count: usize) -> Vec<f64> {
        let mut lift = vec![0.0; count];
        if fixed.iter().any(|&coefficient| coefficient != 0.0) {
            let all = Mothers::of(&Selection::new(space, |_, all| all), self.operator.ladder());
            self.operator.apply((&all, fixed), (&self.mothers, &mut lift));
        }
        lift
    }
}

/// The scheme's equations for the free coefficients.
#[derive(Debug)]
pub struct System {
    space: Arc<Space>,
    pub(super) held: Held,
    free: Selection,
    fixed: Vec<f64>,
    pub(super) steady: Option<Steady>,
    matrix: OnceLock<Csr>,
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

    /// The matrix; a row belongs to a test function. Multigrid does not need that of a steady
    /// problem, so the first call writes it out.
    pub fn matrix(&self) -> &Csr {
        if let (None, Some(steady)) = (self.matrix.get(), &self.steady) {
            // Not inside the lock: a thread that waits for rayon may take up another such call.
            let zeros = vec![0.0; self.space.count()];
            let (matrix, _) = steady.form.assemble(&self.space, &self.free, &zeros);
            return self.matrix.get_or_init(|| matrix);
        }
        self.matrix.get().expect("an unsteady system is assembled at once")
    }

    /// The matrix times free coefficients.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let Some(Steady { operator, mothers, .. }) = &self.steady else {
            return self.matrix().apply(x);
        };
        let mut product = vec![0.0; x.len()];
        operator.apply((mothers, x), (mothers, &mut product));
        product
    }

    /// The multiplications in [`apply`](Self::apply), and the bytes that it must move.
    pub fn cost(&self) -> [usize; 2] {
        let of_entries = || [1, 12].map(|each| each * self.matrix().entries());
        self.steady.as_ref().map_or_else(of_entries, |steady| steady.operator.cost())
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
