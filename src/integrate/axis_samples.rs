//! The B-splines of a whole axis at the Gauss points of all its cells.

use std::ops::Range;

use faer::{Mat, MatRef, Side};

use super::Tables;
use crate::linear::AxisMap;
use crate::spline::{Basis, Rule};

/// The most B-splines of an axis, since its matrices are dense.
const MOST_SPLINES: u64 = 500;

pub(crate) struct AxisSamples {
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

impl AxisSamples {
    /// Whether all of some axes are short enough.
    pub fn suit(bases: &[Basis]) -> bool {
        bases.iter().all(|basis| basis.count() <= MOST_SPLINES)
    }

    pub fn new(basis: &Basis, rule: &Rule) -> Self {
        let cells = || 0..basis.grid().cells();
        let on_cell = |cell: u64| {
            let [start, end] = basis.grid().bounds(cell);
            rule.points
                .iter()
                .zip(&rule.weights)
                .map(move |(x, weight)| (start + (end - start) * x, (end - start) * weight))
        };
        let (parameters, weights) = cells().flat_map(on_cell).unzip();
        let reach = |cell: u64| {
            basis.first_on(cell) as usize..basis.first_on(cell) as usize + basis.degree() + 1
        };
        Self {
            order: rule.count(),
            parameters,
            weights,
            values: Self::derivatives(basis, rule, 0),
            slopes: Self::derivatives(basis, rule, 1),
            reach: cells().map(reach).collect(),
        }
    }

    /// Those of an `order` up to 2, as points × B-splines.
    pub fn derivatives(basis: &Basis, rule: &Rule, order: usize) -> Mat<f64> {
        let mut all =
            Mat::zeros(basis.grid().cells() as usize * rule.count(), basis.count() as usize);
        for cell in 0..basis.grid().cells() {
            let tables = Tables::of(basis, cell, rule);
            for q in 0..rule.count() {
                for (i, value) in (basis.first_on(cell) as usize..).zip(tables.order(order).row(q))
                {
                    all[(cell as usize * rule.count() + q, i)] = *value;
                }
            }
        }
        all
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
        Some(self.mass().llt(Side::Lower).ok()?.L().to_owned())
    }

    pub fn mass(&self) -> Mat<f64> {
        let mut mass = Mat::<f64>::zeros(self.count(), self.count());
        for (point, weight) in self.weights.iter().enumerate() {
            let reach = &self.reach[point / self.order];
            for (i, j) in reach.clone().flat_map(|i| reach.clone().map(move |j| (i, j))) {
                mass[(i, j)] += weight * self.values[(point, i)] * self.values[(point, j)];
            }
        }
        mass
    }

    /// The map from coefficients to the values at the points.
    pub fn to_points(&self) -> AxisMap {
        let reach = |point: usize| self.reach[point / self.order].clone();
        AxisMap::banded([self.weights.len(), self.count()], reach, |point, i| {
            self.values[(point, i)]
        })
    }

    /// The map from values at the points to their integrals against `test(point, B-spline)`.
    pub fn to_integrals(&self, test: impl Fn(usize, usize) -> f64) -> AxisMap {
        let support = |i: usize| {
            let first = self.reach.partition_point(|reach| reach.end <= i);
            first * self.order..self.reach.partition_point(|reach| reach.start <= i) * self.order
        };
        let entry = |i: usize, point: usize| self.weights[point] * test(point, i);
        AxisMap::banded([self.count(), self.weights.len()], support, entry)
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
