//! The true error by a fine quadrature of point values, which shares nothing with the library's.

use std::array::from_fn;

use chronospline::adapt::{CellInfo, Evaluation};
use chronospline::problem::{Points, Region, Variable};
use chronospline::{Formula, Location, Result, Side, Solver};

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
        self.wide().media[0].source()
    }

    pub fn error(&self, solver: &Solver, evaluate: Evaluate, points: usize) -> f64 {
        self.wide().error(solver, evaluate, points)
    }

    pub fn wide(&self) -> WideTruth {
        let zero = Formula::constant(0.0);
        let medium = Medium {
            exact: self.exact.clone(),
            capacity: self.capacity.clone(),
            diffusivity: from_fn(|i| {
                from_fn(|j| if i == j { self.diffusivity.clone() } else { zero.clone() })
            }),
            velocity: from_fn(|_| zero.clone()),
            reaction: zero,
        };
        let Self { features, window, .. } = *self;
        WideTruth { media: vec![medium], transfers: Vec::new(), features, window }
    }
}

/// The solution and the coefficients on one patch.
#[derive(Clone, Debug)]
pub struct Medium {
    pub exact: Formula,
    pub capacity: Formula,
    pub diffusivity: [[Formula; 3]; 3],
    pub reaction: Formula,
    pub velocity: [Formula; 3],
}

impl Medium {
    /// `a · ∇u`.
    fn along(&self, a: &[Formula; 3]) -> Formula {
        let terms = a.iter().zip(Variable::SPACE).map(|(a, x)| a * &self.exact.derivative(x));
        terms.fold(Formula::constant(0.0), |sum, term| &sum + &term)
    }

    /// A component of `A∇u`.
    pub fn flux(&self, axis: usize) -> Formula {
        self.along(&self.diffusivity[axis])
    }

    /// `c (∂t u + v · ∇u) − div(A∇u) + r u`.
    pub fn source(&self) -> Formula {
        let rate = &self.exact.derivative(Variable::T) + &self.along(&self.velocity);
        let local = &(&self.capacity * &rate) + &(&self.reaction * &self.exact);
        (0..3).fold(local, |sum, i| &sum - &self.flux(i).derivative(Variable::SPACE[i]))
    }
}

/// A known solution on any domain, with all weights of the norm.
#[derive(Clone, Debug)]
pub struct WideTruth {
    /// One per patch.
    pub media: Vec<Medium>,
    pub transfers: Vec<(usize, Side, Formula)>,
    pub features: Features,
    pub window: [[f64; 2]; 4],
}

/// Points of a cell or of its side at one time, each with its weight and the spline there.
struct Samples {
    weights: Vec<f64>,
    found: Vec<Evaluation>,
}

impl Samples {
    fn new(
        (solver, evaluate): (&Solver, Evaluate),
        (patch, side): (usize, Option<Side>),
        rules: &[Vec<(f64, f64)>; 4],
        time: f64,
    ) -> Self {
        let (geometry, [start, end]) = (solver.problem().geometry(), solver.slab_times());
        let place = |q: [usize; 4]| {
            let parameters = from_fn(|a| rules[a][q[a]].0);
            let (map, _) = geometry.point(patch, parameters, start + (end - start) * time);
            // By Nanson's formula, a side's area is the volume times its parameter's slope.
            let slope = |side: Side| map.inverse()[side.axis()].iter().fold(0.0, |s, x| x.hypot(s));
            let weight: f64 = (0..3).map(|a| rules[a][q[a]].1).product();
            let weight = weight * map.determinant().abs() * side.map_or(1.0, slope);
            (Location::Parameter(patch, parameters, time), weight)
        };
        let counts = from_fn(|a| if a < 3 { rules[a].len() } else { 1 });
        let (locations, weights): (Vec<_>, _) = grid(counts).into_iter().map(place).unzip();
        // Small batches are evaluated without a change of thread.
        let batches = locations.chunks(60).map(|batch| evaluate(solver, batch).unwrap());
        Self { weights, found: batches.flatten().collect() }
    }

    fn values(&self, formula: &Formula) -> Vec<f64> {
        let space: Vec<_> = self.found.iter().map(|point| point.position).collect();
        let mut values = vec![0.0; space.len()];
        formula.evaluate(Points::Grid { space: &space, times: &[self.found[0].time] }, &mut values);
        values
    }

    fn errors(&self, known: &Formula, of: impl Fn(&Evaluation) -> f64) -> Vec<f64> {
        self.values(known).iter().zip(&self.found).map(|(known, own)| known - of(own)).collect()
    }

    fn product(&self, factor: &Formula, a: &[f64], b: &[f64]) -> f64 {
        let terms = self.values(factor).into_iter().enumerate();
        terms.map(|(q, factor)| self.weights[q] * factor * a[q] * b[q]).sum()
    }

    /// The integral of `max(factor, 0) e²`.
    fn squared_error(&self, factor: &Formula, exact: &Formula) -> f64 {
        let terms = self.values(factor).into_iter().zip(self.errors(exact, |own| own.value));
        terms.zip(&self.weights).map(|((factor, e), weight)| weight * factor.max(0.0) * e * e).sum()
    }
}

impl WideTruth {
    /// Per axis, `rule` on parts of the cell that are no larger than the features.
    fn rules(&self, solver: &Solver, cell: &CellInfo, rule: &[(f64, f64)]) -> [Vec<(f64, f64)>; 4] {
        let (problem, d) = (solver.problem(), solver.problem().dimension());
        let (patch, [start, end]) =
            (&problem.geometry().patches()[cell.patch], solver.slab_times());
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

    /// The error in the norm of the bounds, with `points` Gauss points per feature and axis.
    pub fn error(&self, solver: &Solver, evaluate: Evaluate, points: usize) -> f64 {
        self.squares(solver, evaluate, points).iter().sum::<f64>().sqrt()
    }

    /// Over the current slab, `(A∇e, ∇e) + (max(r, 0) e, e) + (α e, e)_Γ`; and `‖√c e‖²` at its end.
    pub fn squares(&self, solver: &Solver, evaluate: Evaluate, points: usize) -> [f64; 2] {
        let (d, [start, end], rule) =
            (solver.problem().dimension(), solver.slab_times(), gauss(points));
        let slopes = |medium: &Medium| Variable::SPACE.map(|x| medium.exact.derivative(x));
        let gradients: Vec<_> = self.media.iter().map(slopes).collect();
        let (mut conducted, mut stored) = (0.0, 0.0);
        for cell in solver.cells() {
            let (medium, rules) = (&self.media[cell.patch], self.rules(solver, &cell, &rule));
            let inside = |time| Samples::new((solver, evaluate), (cell.patch, None), &rules, time);
            for &(time, weight) in &rules[3] {
                let samples = inside(time);
                let errors: Vec<_> = (0..d)
                    .map(|i| samples.errors(&gradients[cell.patch][i], |own| own.gradient[i]))
                    .collect();
                let mut sum = samples.squared_error(&medium.reaction, &medium.exact);
                for [i, j, ..] in grid([d, d, 1, 1]) {
                    sum += samples.product(&medium.diffusivity[i][j], &errors[i], &errors[j]);
                }
                for (patch, side, transfer) in &self.transfers {
                    let (axis, upper) = (side.axis(), side.is_upper());
                    if *patch == cell.patch
                        && cell.bounds[axis][usize::from(upper)] == f64::from(upper)
                    {
                        let mut rules = rules.clone();
                        rules[axis] = vec![(f64::from(upper), 1.0)];
                        sum +=
                            Samples::new((solver, evaluate), (*patch, Some(*side)), &rules, time)
                                .squared_error(transfer, &medium.exact);
                    }
                }
                conducted += (end - start) * weight * sum;
            }
            if cell.bounds[3][1] == 1.0 {
                stored += inside(1.0).squared_error(&medium.capacity, &medium.exact);
            }
        }
        [conducted, stored]
    }

    /// The means of the known solution and of its size over a region, at the end or on `average`.
    pub fn mean(
        &self,
        solver: &Solver,
        (region, average): (&Region, bool),
        points: usize,
    ) -> [f64; 2] {
        let (rule, mut sums) = (gauss(points), [0.0; 3]);
        let mut cells: Vec<_> = solver.cells().collect();
        cells.retain(|cell| {
            let mut ends = cell.bounds.iter().zip(region.ends);
            region.patches.contains(&cell.patch)
                && ends.all(|([low, high], [from, to])| (from..to).contains(&(0.5 * (low + high))))
        });
        let rules: Vec<_> = cells.iter().map(|cell| self.rules(solver, cell, &rule)).collect();
        let samples = |index: usize, time: f64| {
            Samples::new(
                (solver, Solver::evaluate),
                (cells[index].patch, None),
                &rules[index],
                time,
            )
        };
        // An average weighs all times alike, however large the region is at each.
        let moves = average && solver.problem().geometry().is_moving();
        let mut volumes = std::collections::HashMap::new();
        let volume_at = |time: f64| -> f64 {
            let holds = |&i: &usize| (cells[i].bounds[3][0]..cells[i].bounds[3][1]).contains(&time);
            (0..cells.len()).filter(holds).flat_map(|i| samples(i, time).weights).sum()
        };
        for (index, cell) in cells.iter().enumerate() {
            if !(average || cell.bounds[3][1] == 1.0) {
                continue;
            }
            for &(time, share) in if average { &rules[index][3][..] } else { &[(1.0, 1.0)] } {
                let volume = match moves {
                    true => *volumes.entry(time.to_bits()).or_insert_with(|| volume_at(time)),
                    false => 1.0,
                };
                let samples = samples(index, time);
                let values = samples.values(&self.media[cell.patch].exact);
                for (u, weight) in values.into_iter().zip(samples.weights) {
                    sums = from_fn(|k| sums[k] + share * weight / volume * [u, u.abs(), 1.0][k]);
                }
            }
        }
        [sums[0] / sums[2], sums[1] / sums[2]]
    }
}
