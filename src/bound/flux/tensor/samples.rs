//! The B-splines of a whole axis at the Gauss points of all its cells.

use std::ops::Range;

use faer::{Mat, MatRef, Side};

use crate::integrate::Tables;
use crate::linear::AxisMap;
use crate::spline::{Basis, Rule};

pub(super) struct Samples {
    /// The number of points in a cell.
    pub order: usize,
    pub parameters: Vec<f64>,
    pub weights: Vec<f64>,
    /// As points × B-splines.
    pub values: Mat<f64>,
    pub slopes: Mat<f64>,
    /// Per cell, the B-splines on it.
    pub reach: Vec<Range<usize>>,
}

impl Samples {
    pub fn new(basis: &Basis, rule: &Rule) -> Self {
        let order = rule.count();
        let zero = Mat::zeros(basis.grid().cells() as usize * order, basis.count() as usize);
        let mut samples = Self {
            order,
            parameters: Vec::new(),
            weights: Vec::new(),
            values: zero.clone(),
            slopes: zero,
            reach: Vec::new(),
        };
        for cell in 0..basis.grid().cells() {
            let [start, end] = basis.grid().bounds(cell);
            let tables = Tables::of(basis, cell, rule);
            let first = basis.first_on(cell) as usize;
            for q in 0..order {
                let point = samples.weights.len();
                for i in 0..=basis.degree() {
                    samples.values[(point, first + i)] = tables.order(0).row(q)[i];
                    samples.slopes[(point, first + i)] = tables.order(1).row(q)[i];
                }
                samples.parameters.push(start + (end - start) * rule.points[q]);
                samples.weights.push((end - start) * rule.weights[q]);
            }
            samples.reach.push(first..first + basis.degree() + 1);
        }
        samples
    }

    /// The number of B-splines.
    pub fn count(&self) -> usize {
        self.values.ncols()
    }

    /// The integrals of the products of two sets of functions, each given as points × functions.
    pub fn integrals(&self, tests: MatRef<f64>, trials: MatRef<f64>) -> Mat<f64> {
        let weighted = Mat::from_fn(tests.nrows(), tests.ncols(), |point, k| {
            self.weights[point] * tests[(point, k)]
        });
        weighted.transpose() * trials
    }

    /// The lower triangle `L` of the mass matrix `L Lᵀ`.
    pub fn root_of_mass(&self) -> Option<Mat<f64>> {
        let mut mass = Mat::<f64>::zeros(self.count(), self.count());
        for (point, weight) in self.weights.iter().enumerate() {
            let reach = &self.reach[point / self.order];
            for (i, j) in reach.clone().flat_map(|i| reach.clone().map(move |j| (i, j))) {
                mass[(i, j)] += weight * self.values[(point, i)] * self.values[(point, j)];
            }
        }
        Some(mass.llt(Side::Lower).ok()?.L().to_owned())
    }

    /// The map that deals out a number per B-spline to the cells, as its square lies on them.
    pub fn to_cells(&self) -> AxisMap {
        let square = |cell: usize, i: usize| -> f64 {
            (cell * self.order..)
                .take(self.order)
                .map(|point| self.weights[point] * self.values[(point, i)].powi(2))
                .sum()
        };
        let mut totals = vec![0.0; self.count()];
        for (cell, reach) in self.reach.iter().enumerate() {
            reach.clone().for_each(|i| totals[i] += square(cell, i));
        }
        let shape = [self.reach.len(), self.count()];
        AxisMap::banded(
            shape,
            |cell| self.reach[cell].clone(),
            |cell, i| square(cell, i) / totals[i],
        )
    }
}
