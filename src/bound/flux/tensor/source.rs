//! A source that is a product, projected on the solution's space axis by axis.
//!
//! What the projection leaves of a factor's interpolant has the mean zero. So its antiderivative, times the other
//! factors, is a flux that vanishes on all sides.

use std::array::from_fn;

use faer::Mat;

use super::axis::FluxAxis;
use super::samples::Samples;
use super::shape::Shape;
use crate::Result;
use crate::bound::ByAxis;
use crate::bound::flux::FluxProblem;
use crate::bound::modes::Modes;
use crate::linear::Dense;
use crate::linear::vector::{short_axpy, short_dot};
use crate::mesh::TIME;
use crate::problem::{Points, Problem, ProductSource, SourceFactor};
use crate::spline::Rule;

/// The factor along one axis. Its rows have one entry, or one per Gauss point in time if it carries the time.
struct Factor {
    /// Per mode of the axis. Rows in time have Legendre coefficients.
    modes: Vec<Vec<f64>>,
    /// Per cell, the integrals of the square of the interpolant, and of the flux. Rows in time have one entry per cell.
    squares: Vec<Vec<f64>>,
    missed: Vec<Vec<f64>>,
}

pub(super) struct ProjectedSource {
    factors: Vec<Factor>,
    /// The axis whose factor holds the dependence on time.
    carrier: usize,
}

impl ProjectedSource {
    /// `in_time` has the points of the task's rules. `None` if a mass matrix has no factors.
    pub fn new(
        task: FluxProblem,
        (shape, product): (&Shape, &ProductSource),
        axes: &[FluxAxis],
        in_time: &Samples,
    ) -> Result<Option<Self>> {
        let problem = task.setting.context.problem;
        let rule = task.rules.axis(TIME);
        let to_legendre = Modes::new(rule).to_legendre;
        let owner = |axis: usize| {
            product.factors.iter().find(|factor| factor.axes[axis]).expect("each axis has a factor")
        };
        let carrier = (0..shape.dimension).find(|&axis| owner(TIME).axes[axis]);
        let times: Vec<f64> =
            in_time.parameters.iter().map(|&parameter| problem.time_at(parameter)).collect();
        let mut factors = Vec::new();
        for (axis, of_flux) in axes.iter().enumerate() {
            let samples = Samples::new(&shape.bases[axis], rule);
            let carries = axis == carrier.unwrap_or(0);
            let times = if carries { &times[..] } else { &times[..1] };
            let mut values = evaluate(problem, owner(axis), (axis, &samples.parameters), times)?;
            if carries && carrier.is_none() {
                let history = evaluate(problem, owner(TIME), (axis, &[0.5]), times)?;
                values = Mat::from_fn(values.nrows(), times.len(), |point, time| {
                    values[(point, time)] * history[(0, time)]
                });
            }
            let Some(mut factor) =
                Factor::new(&samples, rule, of_flux, &values, shape.rectangle.conduction[axis])
            else {
                return Ok(None);
            };
            if carries {
                factor
                    .modes
                    .iter_mut()
                    .for_each(|row| to_legendre.apply(&std::mem::take(row), 1, row));
                for row in factor.squares.iter_mut().chain(&mut factor.missed) {
                    let cells = row.chunks(rule.count()).zip(in_time.weights.chunks(rule.count()));
                    *row = cells
                        .map(|(squares, weights)| problem.duration() * short_dot(squares, weights))
                        .collect();
                }
            }
            factors.push(factor);
        }
        Ok(Some(Self { factors, carrier: carrier.unwrap_or(0) }))
    }

    /// Adds a mode of space of the projection to `out`, as `[cell][mode]` in time.
    pub fn add_mode(&self, mode: [usize; 3], out: &mut [f64]) {
        let others = self.factors.iter().enumerate().filter(|&(axis, _)| axis != self.carrier);
        let scale = others.map(|(axis, factor)| factor.modes[mode[axis]][0]).product();
        short_axpy(out, scale, &self.factors[self.carrier].modes[mode[self.carrier]]);
    }

    /// On a cell, the energy per unit of volume of the flux along each axis that carries the rest.
    pub fn missed(&self, cell: [usize; 4]) -> ByAxis {
        let at = |rows: &[Vec<f64>], axis: usize| {
            rows[cell[axis]][if axis == self.carrier { cell[TIME] } else { 0 }]
        };
        let along = |own: usize| {
            let part = |(axis, factor): (usize, &Factor)| {
                at(if axis == own { &factor.missed } else { &factor.squares }, axis)
            };
            self.factors.iter().enumerate().map(part).product()
        };
        from_fn(|axis| if axis < self.factors.len() { along(axis) } else { 0.0 })
    }
}

/// A factor at some parameters of one axis, as points × times.
fn evaluate(
    problem: &Problem,
    factor: &SourceFactor,
    (axis, parameters): (usize, &[f64]),
    times: &[f64],
) -> Result<Mat<f64>> {
    let patch = &problem.geometry().patches()[0];
    let position =
        |&x: &f64| patch.point(from_fn(|other| if other == axis { x } else { 0.5 })).position;
    let space: Vec<[f64; 3]> = parameters.iter().map(position).collect();
    let mut values = vec![0.0; space.len() * times.len()];
    let points = Points::Grid { space: &space, times };
    factor
        .field
        .evaluate(problem.dimension(), points, &mut values)
        .map_err(|error| error.at("source"))?;
    Ok(Mat::from_fn(space.len(), times.len(), |point, time| values[point * times.len() + time]))
}

impl Factor {
    fn new(
        samples: &Samples,
        rule: &Rule,
        axis: &FluxAxis,
        values: &Mat<f64>,
        conduction: f64,
    ) -> Option<Self> {
        let root = samples.root_of_mass()?;
        let mut coefficients = samples.integrals(samples.values.as_ref(), values.as_ref());
        root.solve_lower_triangular_in_place(&mut coefficients);
        root.transpose().solve_upper_triangular_in_place(&mut coefficients);
        let modes = &axis.to_modes * &coefficients;
        let left = values - &samples.values * &coefficients;

        let m = rule.count();
        let finer = Rule::gauss(m + 1);
        // From the values of a polynomial to those of its antiderivative at the points of the finer rule.
        let integrate = Dense::from_fn(m + 1, m, |row, j| {
            let end = finer.points[row];
            let lagrange = |x: f64| rule.lagrange(end * x).nth(j).unwrap_or(0.0);
            end * rule
                .points
                .iter()
                .zip(&rule.weights)
                .map(|(&x, weight)| weight * lagrange(x))
                .sum::<f64>()
        });
        let mut squares = vec![Vec::new(); samples.reach.len()];
        let mut missed = squares.clone();
        for time in 0..values.ncols() {
            let mut flux = 0.0;
            let cells = values.col_as_slice(time).chunks(m).zip(left.col_as_slice(time).chunks(m));
            for (cell, ((values, left), weights)) in
                cells.zip(samples.weights.chunks(m)).enumerate()
            {
                let width: f64 = weights.iter().sum();
                let at = |row: usize| flux + width * short_dot(left, integrate.row(row));
                let square: f64 = (0..=m).map(|row| finer.weights[row] * at(row).powi(2)).sum();
                missed[cell].push(width * square / conduction);
                squares[cell].push(
                    values.iter().zip(weights).map(|(value, weight)| weight * value * value).sum(),
                );
                flux += short_dot(left, weights);
            }
        }
        let modes = modes.row_iter().map(|row| row.iter().copied().collect()).collect();
        Some(Self { modes, squares, missed })
    }
}
