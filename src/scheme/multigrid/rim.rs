//! The smoother of the functions that straddle the rim of a level's region. Most are truncated;
//! the others give it an overlap with the levels' own cycles, which saves a fifth of the steps.

use super::bundles::bundles;
use crate::Result;
use crate::linear::{BlockSmoother, Csr, Lu};
use crate::scheme::System;
use crate::scheme::system::Steady;

pub(super) struct Rim {
    /// Their numbers among the free ones.
    unknowns: Vec<usize>,
    diagonal: Vec<f64>,
    inverse: Inverse,
}

enum Inverse {
    /// In 1+1 a rim is a curve, so that its factors hardly fill in.
    Exact(Box<Lu>),
    Sweep(Csr, BlockSmoother),
}

impl Rim {
    /// `None` if no free function is straddling.
    pub fn new(system: &System, steady: &Steady) -> Result<Option<Self>> {
        let (space, free) = (system.space(), system.free());
        let straddling = free.on_rims(space);
        if straddling.count() == 0 {
            return Ok(None);
        }
        let matrix = steady.form.between_truncated(space, &straddling);
        let unknowns = (0..straddling.count()).filter_map(|i| free.number(straddling.function(i)));
        let (unknowns, diagonal) = (unknowns.collect(), matrix.diagonal());
        let inverse = if space.mesh().dimension() == 1 {
            Inverse::Exact(Box::new(Lu::new(&matrix)?))
        } else {
            let levels = straddling.levels().zip(space.levels());
            let blocks = levels.flat_map(|((first, mothers), level)| {
                bundles([(first, mothers, &level.basis)].into_iter(), |_| true)
            });
            let smoother = BlockSmoother::of_csr(&matrix, blocks.collect());
            Inverse::Sweep(matrix, smoother)
        };
        Ok(Some(Self { unknowns, diagonal, inverse }))
    }

    /// Adds to `x` a correction for its `residual`.
    pub fn correct(&self, residual: &[f64], x: &mut [f64]) {
        let b: Vec<f64> = self.unknowns.iter().map(|&i| residual[i]).collect();
        let change = match &self.inverse {
            Inverse::Exact(factors) => factors.solve(&b),
            Inverse::Sweep(matrix, smoother) => {
                let mut change = vec![0.0; b.len()];
                smoother.forward(matrix, &b, &mut change, true);
                change
            }
        };
        self.unknowns.iter().zip(change).for_each(|(&i, change)| x[i] += change);
    }

    /// Writes their entries into the diagonal of all free ones.
    pub fn write_diagonal(&self, diagonal: &mut [f64]) {
        self.unknowns.iter().zip(&self.diagonal).for_each(|(&i, &own)| diagonal[i] = own);
    }
}
