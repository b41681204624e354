//! Multigrid for a steady problem, which needs no matrix but that of the truncated functions.
//!
//! The B-splines inside each level's region together span the THB space, and on each level their
//! matrix is a sum of Kronecker products. One pass corrects them level by level, coarse to fine.
//! It is slow on a truncated function, which is a small difference of B-splines of two levels.
//! So those are smoothed by themselves.

use super::coarsening::{Domain, TensorLevel};
use super::rim::Rim;
use super::tensor::TensorCycle;
use crate::Result;
use crate::integrate::padded_zeros;
use crate::linear::Operator;
use crate::linear::vector::short_axpy;
use crate::problem::Problem;
use crate::scheme::System;
use crate::scheme::system::Steady;
use crate::team::{join_in_step, try_map_in_step};

pub struct Levelwise<'a> {
    system: &'a System,
    steady: &'a Steady,
    cycles: Vec<TensorCycle>,
    rim: Option<Rim>,
}

impl<'a> Levelwise<'a> {
    pub(in crate::scheme) fn new(system: &'a System, problem: &Problem) -> Result<Self> {
        let (space, domain) = (system.space(), Domain::new(&system.held, problem)?);
        let steady = system.steady.as_ref().expect("the caller has a steady form");
        let cycle = |&index: &usize| {
            let own = &space.levels()[index];
            let level = TensorLevel::of(space, index, domain.free(&own.basis, &own.inside));
            let portion = steady.operator.ladder()[index].portion.clone();
            let form = &steady.form.levels()[index];
            TensorCycle::new((&level, &system.owners), form, portion, &domain)
        };
        let indices = Vec::from_iter(0..space.levels().len());
        let (cycles, rim) =
            join_in_step(|| try_map_in_step(&indices, cycle), || Rim::new(system, steady))?;
        Ok(Self { system, steady, cycles, rim })
    }

    /// Adds to `x` the corrections of all levels for its `residual`.
    fn correct(&self, residual: &[f64], x: &mut [f64]) {
        let levels = || self.steady.operator.ladder().iter().zip(&self.steady.mothers);
        // The residual against every B-spline inside a region, from that against the THB functions.
        let (mut residuals, mut finer) = (Vec::new(), Vec::new());
        for (storey, mothers) in levels().rev() {
            let mut local = std::mem::take(&mut finer);
            local.resize(storey.portion.splines.len(), 0.0);
            mothers
                .ranges()
                .for_each(|[own, given]| short_axpy(&mut local[own], 1.0, &residual[given]));
            storey.portion.halo.collect(&mut local);
            finer = storey.rung.as_ref().map_or_else(Vec::new, |rung| rung.restrict(&local));
            residuals.push(local);
        }
        let mut coarser = Vec::new();
        for (((storey, mothers), cycle), b) in
            levels().zip(&self.cycles).zip(residuals.iter().rev())
        {
            let mut local = padded_zeros(b.len());
            storey.rung.iter().for_each(|rung| rung.prolong(&coarser, &mut local));
            if storey.rung.is_some() {
                storey.portion.halo.update(&mut local);
            }
            cycle.improve(b, &mut local, storey.rung.is_none());
            mothers.ranges().for_each(|[own, wanted]| short_axpy(&mut x[wanted], 1.0, &local[own]));
            coarser = local;
        }
    }
}

impl Operator for Levelwise<'_> {
    fn apply(&self, x: &[f64]) -> Vec<f64> {
        self.steady.apply(x)
    }

    fn precondition(&self, b: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; b.len()];
        self.correct(b, &mut x);
        if let Some(rim) = &self.rim {
            rim.correct(&self.residual(b, &x), &mut x);
        }
        x
    }

    fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.system.free().count()];
        let levels = self.steady.operator.ladder().iter().zip(&self.steady.mothers);
        for ((storey, mothers), cycle) in levels.zip(&self.cycles) {
            let local = cycle.diagonal(storey.portion.splines.len());
            mothers
                .ranges()
                .for_each(|[own, wanted]| diagonal[wanted].copy_from_slice(&local[own]));
        }
        self.rim.iter().for_each(|rim| rim.write_diagonal(&mut diagonal));
        diagonal
    }
}
