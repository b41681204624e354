//! The true error by a fine quadrature of point values, which shares nothing with the library's.

use std::array::from_fn;

use chronospline::adapt::{CellInfo, Evaluation};
use chronospline::problem::{Points, Variable};
use chronospline::{Formula, Location, Result, Solver};

use crate::plain::{gauss, grid};

/// `Solver::evaluate` or `Solver::evaluate_improved`.
pub type Evaluate = fn(&Solver, &[Location]) -> Result<Vec<Evaluation>>;

/// The smallest length and duration on which a function varies.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub length: f64,
    pub duration: f64,
}

/// A known solution, with the weights of the norm.
#[derive(Clone, Debug)]
pub struct Truth {
    pub exact: Formula,
    pub diffusivity: Formula,
    pub capacity: Formula,
    pub features: Features,
    /// The parameters outside of which the solution has no small features.
    pub window: [[f64; 2]; 4],
}

impl Truth {
    /// In a material whose coefficients are 1.
    pub fn new(exact: Formula, length: f64, duration: f64) -> Self {
        let [diffusivity, capacity] = [1.0; 2].map(Formula::constant);
        let (features, window) = (Features { length, duration }, [[0.0, 1.0]; 4]);
        Self { exact, diffusivity, capacity, features, window }
    }

    /// `c ∂t u − div(A∇u)`.
    pub fn source(&self) -> Formula {
        let stored = &self.capacity * &self.exact.derivative(Variable::T);
        Variable::SPACE.into_iter().fold(stored, |sum, x| {
            &sum - &(&self.diffusivity * &self.exact.derivative(x)).derivative(x)
        })
    }

    /// Per axis, `rule` on parts of the cell that are no larger than the features.
    fn rules(&self, solver: &Solver, cell: &CellInfo, rule: &[(f64, f64)]) -> [Vec<(f64, f64)>; 4] {
        let (problem, d) = (solver.problem(), solver.problem().dimension());
        let (patch, [start, end]) = (&problem.geometry().patches()[cell.patch], problem.times());
        let near_corner = |corner: usize| {
            let [own, other] =
                [corner, !corner].map(|bits| move |a: usize| cell.bounds[a][bits >> a & 1]);
            patch.point(from_fn(|a| 0.98 * own(a) + 0.02 * other(a))).jacobian
        };
        let jacobians: Vec<_> = (0..1 << d).map(near_corner).collect();
        from_fn(|axis| {
            let speed =
                |jacobian: &[[f64; 3]; 3]| jacobian.iter().fold(0.0, |s, r| r[axis].hypot(s));
            let density = match axis {
                3 => (end - start) / self.features.duration,
                _ if axis >= d => return vec![(0.0, 1.0)],
                _ => jacobians.iter().map(speed).fold(0.0, f64::max) / self.features.length,
            };
            let [low, high] = cell.bounds[axis];
            let [from, to] = self.window[axis].map(|end| end.clamp(low, high));
            let parts = (density * (to - from)).ceil().max(1.0) as u32;
            let inner = (0..parts).map(|k| from + (to - from) * f64::from(k) / f64::from(parts));
            let mut ends: Vec<f64> = [low].into_iter().chain(inner).chain([to, high]).collect();
            ends.dedup();
            let part =
                |(a, b): (f64, f64)| rule.iter().map(move |(x, w)| (a + (b - a) * x, (b - a) * w));
            ends.windows(2).map(|ends| (ends[0], ends[1])).flat_map(part).collect()
        })
    }

    /// The number of evaluations that [`Self::error`] takes.
    pub fn cost(&self, solver: &Solver, points: usize) -> usize {
        let rule = gauss(points);
        let count = |cell| self.rules(solver, &cell, &rule).iter().map(Vec::len).product::<usize>();
        solver.cells().map(count).sum()
    }

    /// `(‖√A ∇e‖² + ‖√c e‖²_T)^½`, with `points` Gauss points per feature and axis.
    pub fn error(&self, solver: &Solver, evaluate: Evaluate, points: usize) -> f64 {
        let (problem, rule) = (solver.problem(), gauss(points));
        let (dimension, [start, end]) = (problem.dimension(), problem.times());
        let gradient = Variable::SPACE.map(|x| self.exact.derivative(x));
        let mut square = 0.0;
        for cell in solver.cells() {
            let patch = &problem.geometry().patches()[cell.patch];
            let mut rules = self.rules(solver, &cell, &rule);
            let in_time = std::mem::replace(&mut rules[3], vec![(0.0, 1.0)]);
            let place = |q: [usize; 4]| {
                let parameters = from_fn(|a| rules[a][q[a]].0);
                let weight: f64 = (0..3).map(|a| rules[a][q[a]].1).product();
                (parameters, weight * patch.point(parameters).determinant().abs())
            };
            let places: Vec<_> =
                grid(rules.each_ref().map(Vec::len)).into_iter().map(place).collect();

            let at = |time: f64| {
                let locations: Vec<Location> =
                    places.iter().map(|own| Location::Parameter(cell.patch, own.0, time)).collect();
                // Small batches are evaluated without a change of thread.
                let batches = locations.chunks(60).map(|batch| evaluate(solver, batch).unwrap());
                batches.flatten().collect::<Vec<_>>()
            };
            // Over the cell at one time, the integral of `factor × (known − found)²`.
            let integral = |found: &[Evaluation], pair: [&Formula; 2], of: &dyn Fn(_) -> f64| {
                let space: Vec<_> = found.iter().map(|point| point.position).collect();
                let [factor, known] = pair.map(|formula| {
                    let mut values = vec![0.0; space.len()];
                    let times = &[found[0].time];
                    formula.evaluate(Points::Grid { space: &space, times }, &mut values);
                    values
                });
                let term = |q: usize| places[q].1 * factor[q] * (known[q] - of(found[q])).powi(2);
                (0..found.len()).map(term).sum::<f64>()
            };
            for (time, weight) in in_time {
                let found = at(time);
                for i in 0..dimension {
                    let pair = [&self.diffusivity, &gradient[i]];
                    let slope = |point: Evaluation| point.gradient[i];
                    square += (end - start) * weight * integral(&found, pair, &slope);
                }
            }
            if cell.bounds[3][1] == 1.0 {
                square += integral(&at(1.0), [&self.capacity, &self.exact], &|point| point.value);
            }
        }
        square.sqrt()
    }
}
