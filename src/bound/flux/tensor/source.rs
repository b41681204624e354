//! A source that is a sum of products, projected on the solution's space axis by axis, at each Gauss point in time.
//!
//! What the projection leaves of a factor's interpolant has the mean zero. So its antiderivative, times the other
//! factors, is a flux that vanishes on all sides.

use std::array::from_fn;

use faer::{Mat, MatMut};

use super::axis::FluxAxis;
use super::shape::Shape;
use crate::Result;
use crate::bound::ByAxis;
use crate::bound::flux::FluxProblem;
use crate::bound::indicators::LocalIndicators;
use crate::bound::profiles::{Profile, sums_by_step};
use crate::context::Context;
use crate::equation::{SeparatedRows, TimeRows};
use crate::integrate::AxisSamples;
use crate::linear::vector::short_axpy;
use crate::linear::{AxisMap, Dense, vectorised};
use crate::mesh::TIME;
use crate::problem::SeparatedSource;
use crate::spline::Rule;

/// All its rows are over the Gauss points in time.
pub(super) struct ProjectedSource {
    /// Per mode of each axis.
    pub modes: SeparatedRows,
    /// Per cell, the integrals of the square of the interpolant, and the energy of the flux.
    squares: SeparatedRows,
    energies: SeparatedRows,
}

impl ProjectedSource {
    /// `in_time` has the points of the task's rules. `None` if a mass matrix has no factors.
    pub fn new(
        task: FluxProblem,
        (shape, source): (&Shape, &SeparatedSource),
        axes: &[FluxAxis],
        in_time: &AxisSamples,
    ) -> Result<Option<Self>> {
        let problem = task.setting.context.problem;
        let projector =
            |(axis, of_flux)| Projector::new(shape, (axis, of_flux), task.rules.axis(axis));
        let projectors: Option<Vec<Projector>> = axes.iter().enumerate().map(projector).collect();
        let Some(projectors) = projectors else { return Ok(None) };
        let parameters: Vec<&[f64]> =
            projectors.iter().map(|along| &along.samples.parameters[..]).collect();
        let times: Vec<f64> =
            in_time.parameters.iter().map(|&share| problem.time_at(share)).collect();
        let project = |axis: usize, values| projectors[axis].project(values);
        let [modes, squares, energies] =
            SeparatedRows::new((problem, source), &parameters, &times, project)?;
        Ok(Some(Self { modes, squares, energies }))
    }

    /// The energy on each cell of the flux that carries the rest. On each step the terms' norms add up.
    pub fn missed(&self, context: &Context, in_time: &AxisSamples, volume: f64) -> LocalIndicators {
        let measure = volume * context.problem.duration();
        let terms = || self.squares.0.iter().zip(&self.energies.0);
        let norms: Vec<Vec<ByAxis>> =
            terms().map(|(squares, energies)| norms_by_step(squares, energies, in_time)).collect();
        let mut missed = LocalIndicators(context.mapped_zeros());
        for (own, (squares, energies)) in norms.iter().zip(terms()) {
            let whole =
                |step: usize, axis: usize| norms.iter().map(|norms| norms[step][axis]).sum::<f64>();
            let on_step =
                |step: usize| from_fn(|axis| measure * own[step][axis] * whole(step, axis));
            let totals: Vec<ByAxis> = (0..own.len()).map(on_step).collect();
            let profile = |(squares, energies)| Profile {
                errors: over_steps(energies, in_time.order),
                masses: over_steps(squares, in_time.order),
            };
            let profiles: Vec<Profile> = squares.iter().zip(energies).map(profile).collect();
            missed.add_by_profiles(context, &totals, &profiles);
        }
        missed
    }
}

/// Per step and axis, the norm of one term's flux along that axis, in the measure of the parameters.
fn norms_by_step(
    squares: &[TimeRows],
    energies: &[TimeRows],
    in_time: &AxisSamples,
) -> Vec<ByAxis> {
    let sums = |rows: &[TimeRows]| -> Vec<Vec<f64>> {
        rows.iter().map(|rows| sums_by_step(rows, in_time.weights.len())).collect()
    };
    let [squares, energies] = [squares, energies].map(sums);
    let energy = |own: usize, point: usize| -> f64 {
        let factor =
            |axis: usize| if axis == own { energies[axis][point] } else { squares[axis][point] };
        in_time.weights[point] * (0..squares.len()).map(factor).product::<f64>()
    };
    let on_step = |step: usize| {
        let points = || (step * in_time.order..).take(in_time.order);
        from_fn(|axis| match axis < squares.len() && axis != TIME {
            true => points().map(|point| energy(axis, point)).sum::<f64>().sqrt(),
            false => 0.0,
        })
    };
    (0..in_time.reach.len()).map(on_step).collect()
}

/// Adds up the entries of each step's `points`.
fn over_steps(rows: &TimeRows, points: usize) -> TimeRows {
    let points = points.min(rows.width);
    let entries = rows.entries.chunks(points).map(|step| step.iter().sum()).collect();
    TimeRows { width: rows.width / points, entries }
}

/// The projection along one axis.
struct Projector {
    samples: AxisSamples,
    to_integrals: AxisMap,
    root_of_mass: Mat<f64>,
    to_points: AxisMap,
    to_modes: AxisMap,
    finer: Rule,
    /// From the values of a polynomial on the unit interval to those of its antiderivative: at the points of the
    /// finer rule, and at the end.
    antiderivative: Dense,
    conduction: f64,
}

impl Projector {
    fn new(shape: &Shape, (axis, of_flux): (usize, &FluxAxis), rule: &Rule) -> Option<Self> {
        let samples = AxisSamples::new(&shape.bases[axis], rule);
        let m = rule.count();
        let finer = Rule::gauss(m + 1);
        let antiderivative = Dense::from_fn(m + 2, m, |row, j| {
            let end = finer.points.get(row).copied().unwrap_or(1.0);
            let lagrange = |x: f64| rule.lagrange(end * x).nth(j).unwrap_or(0.0);
            end * rule
                .points
                .iter()
                .zip(&rule.weights)
                .map(|(&x, weight)| weight * lagrange(x))
                .sum::<f64>()
        });
        Some(Self {
            to_integrals: samples.to_integrals(|point, i| samples.values[(point, i)]),
            root_of_mass: samples.root_of_mass()?,
            to_points: samples.to_points(),
            to_modes: AxisMap::dense([samples.count(); 2], |k, j| of_flux.to_modes[(k, j)]),
            samples,
            finer,
            antiderivative,
            conduction: shape.rectangle.conduction[axis],
        })
    }

    /// The modes, the squares and the energies of a factor with these `values`.
    fn project(&self, values: TimeRows) -> [TimeRows; 3] {
        let width = values.width;
        let [mut coefficients, mut modes, mut left] = from_fn(|_| Vec::new());
        self.to_integrals.apply_alone(&values.entries, width, &mut coefficients);
        let mut unknown =
            MatMut::from_row_major_slice_mut(&mut coefficients, self.samples.count(), width);
        self.root_of_mass.solve_lower_triangular_in_place(&mut unknown);
        self.root_of_mass.transpose().solve_upper_triangular_in_place(&mut unknown);
        self.to_modes.apply_alone(&coefficients, width, &mut modes);
        self.to_points.apply_alone(&coefficients, width, &mut left);
        short_axpy(&mut left, -1.0, &values.entries);

        let m = self.samples.order;
        let [mut squares, mut energies] = from_fn(|_| vec![0.0; self.samples.reach.len() * width]);
        let mut inflow = vec![0.0; width];
        let mut gained = Vec::new();
        for (cell, weights) in self.samples.weights.chunks(m).enumerate() {
            let length: f64 = weights.iter().sum();
            self.antiderivative.apply(&left[cell * m * width..][..m * width], width, &mut gained);
            let squares = &mut squares[cell * width..][..width];
            let energies = &mut energies[cell * width..][..width];
            vectorised(
                #[inline(always)]
                || {
                    for (point, weight) in (cell * m..).zip(weights) {
                        squares
                            .iter_mut()
                            .zip(values.row(point))
                            .for_each(|(sum, x)| *sum += weight * x * x);
                    }
                    for (gained, weight) in gained.chunks(width).zip(&self.finer.weights) {
                        let weight = weight * length / self.conduction;
                        for ((energy, inflow), gained) in
                            energies.iter_mut().zip(&inflow).zip(gained)
                        {
                            *energy += weight * (inflow + length * gained).powi(2);
                        }
                    }
                    short_axpy(&mut inflow, length, &gained[(m + 1) * width..]);
                },
            );
        }
        [modes, squares, energies].map(|entries| TimeRows { width, entries })
    }
}
