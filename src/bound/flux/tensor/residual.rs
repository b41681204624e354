//! The residual that the nearest flux leaves, and the least flux that cancels it. Both are diagonal in the axes' modes.

use std::array::from_fn;

use super::axis::FluxAxis;
use super::shape::{Shape, Source};
use super::source::ProjectedSource;
use crate::bound::flux::FluxProblem;
use crate::bound::modes::Modes;
use crate::integrate::AxisSamples;
use crate::linear::vector::short_axpy;
use crate::linear::{AxisMap, vectorised};
use crate::mesh::TIME;
use crate::parallel::{Pool, map_indices};

/// About how many modes of space and time one task takes.
const TASK: usize = 1 << 14;

/// Squares per unit of volume and of time, as `[cell][mode]` in time.
pub(super) struct Correction {
    /// The energy of the flux.
    pub energy: Vec<f64>,
    /// `‖R / √c‖²` of what it leaves.
    pub left: Vec<f64>,
}

pub(super) fn correction(
    task: FluxProblem,
    shape: &Shape,
    (axes, in_time): (&[FluxAxis], &AxisSamples),
    source: Option<&ProjectedSource>,
) -> Correction {
    let [value, conducted] = in_modes(shape, axes);
    let [of_values, of_storage, of_samples] = to_legendre(task, shape, in_time);
    let sizes = shape.sizes();
    let steps = sizes[TIME];
    let width = in_time.weights.len();
    let constant = constant_part(shape, axes);
    let sink_ease = task.sink_cost.map_or(0.0, |cost| shape.rectangle.capacity / cost);
    let lines = TASK.div_ceil(width);
    let count = value.len() / steps;
    let pool = Pool::<[Vec<f64>; 2]>::default();
    let parts = map_indices(count.div_ceil(lines), |part| {
        let lines = part * lines..((part + 1) * lines).min(count);
        let mode = |line: usize| {
            [line / (sizes[1] * sizes[2]), line / sizes[2] % sizes[1], line % sizes[2]]
        };
        let value = &value[lines.start * steps..lines.end * steps];
        pool.with(|[coefficients, residual]| {
            coefficients.clear();
            for line in lines.clone() {
                let constant = constant(mode(line));
                coefficients
                    .extend(conducted[line * steps..][..steps].iter().map(|c| c + constant));
            }
            short_axpy(coefficients, -shape.rectangle.reaction, value);
            residual.resize(lines.len() * width, 0.0);
            of_values.along_lines(coefficients, residual, false);
            if let Some(source) = source {
                coefficients.clear();
                coefficients.resize(residual.len(), 0.0);
                for (line, values) in lines.clone().zip(coefficients.chunks_exact_mut(width)) {
                    source.modes.add_line(mode(line), values);
                }
                of_samples.along_lines(coefficients, residual, true);
            }
            of_storage.along_lines(value, residual, true);
            let mut sums = Correction { energy: vec![0.0; width], left: vec![0.0; width] };
            for (mode, residual) in lines.clone().map(mode).zip(residual.chunks_exact_mut(width)) {
                let ease: f64 = axes.iter().zip(mode).map(|(axis, k)| axis.eases[k]).sum();
                let resistance = (ease + sink_ease).recip();
                let of_energy = ease * resistance * resistance;
                let of_left = (sink_ease * resistance).powi(2) / shape.rectangle.capacity;
                vectorised(
                    #[inline(always)]
                    || {
                        for ((energy, left), x) in
                            sums.energy.iter_mut().zip(&mut sums.left).zip(&*residual)
                        {
                            *energy += of_energy * x * x;
                            *left += of_left * x * x;
                        }
                    },
                );
            }
            sums
        })
    });
    let skew: f64 = axes.iter().map(|axis| axis.skew).product();
    let mut whole = Correction { energy: vec![0.0; width], left: vec![0.0; width] };
    for part in parts {
        short_axpy(&mut whole.energy, skew, &part.energy);
        short_axpy(&mut whole.left, skew, &part.left);
    }
    whole
}

/// The solution, and the divergence of the nearest flux without its constant part, as `[mode][B-spline of time]`.
fn in_modes(shape: &Shape, axes: &[FluxAxis]) -> [Vec<f64>; 2] {
    let sizes = shape.sizes();
    let [mut value, mut conducted, mut next] = from_fn(|_| Vec::new());
    for (index, axis) in axes.iter().enumerate() {
        let inner = sizes[index + 1..].iter().product();
        let to_modes = AxisMap::dense([sizes[index]; 2], |k, j| axis.to_modes[(k, j)]);
        let divergence = AxisMap::dense([sizes[index]; 2], |k, j| axis.divergence[(k, j)]);
        let so_far = if index == 0 { shape.spline.coefficients() } else { &value };
        divergence.apply(so_far, inner, &mut next);
        if index > 0 {
            to_modes.add_applied(&conducted, inner, &mut next);
        }
        std::mem::swap(&mut conducted, &mut next);
        to_modes.apply(so_far, inner, &mut next);
        std::mem::swap(&mut value, &mut next);
    }
    [value, conducted]
}

/// By the mode, what a constant source and the supplies of the sides add to the residual.
fn constant_part(shape: &Shape, axes: &[FluxAxis]) -> impl Fn([usize; 3]) -> f64 + Sync + use<> {
    let source = if let Source::Constant(value) = shape.source { value } else { 0.0 };
    let of_axis = |axis: &FluxAxis| {
        let n = axis.eases.len();
        (0..n).map(|k| [axis.to_modes.row(k).sum(), axis.divergence[(k, n)]]).collect()
    };
    let of_axes: Vec<Vec<[f64; 2]>> = axes.iter().map(of_axis).collect();
    move |mode| {
        let mut one = 1.0;
        let mut sum = source;
        for [of_one, of_supplies] in of_axes.iter().zip(mode).map(|(modes, k)| modes[k]) {
            sum = sum * of_one + one * of_supplies;
            one *= of_one;
        }
        sum
    }
}

/// From the coefficients in time of `u` to the Legendre modes on all cells of `u`, and of `−c ∂t u`. The last
/// map gives those modes from values at the Gauss points.
fn to_legendre(task: FluxProblem, shape: &Shape, in_time: &AxisSamples) -> [AxisMap; 3] {
    let problem = task.setting.context.problem;
    let transform = Modes::new(task.rules.axis(TIME)).to_legendre;
    let m = in_time.order;
    let direction = if problem.runs_backward() { -1.0 } else { 1.0 };
    let storage = -shape.rectangle.capacity * direction / problem.duration();
    let [of_values, of_storage] =
        [(&in_time.values, 1.0), (&in_time.slopes, storage)].map(|(samples, scale)| {
            let entry = |row: usize, j: usize| {
                let terms = transform.row(row % m).iter().enumerate();
                scale * terms.map(|(q, factor)| factor * samples[(row / m * m + q, j)]).sum::<f64>()
            };
            AxisMap::banded(
                [samples.nrows(), samples.ncols()],
                |row| in_time.reach[row / m].clone(),
                entry,
            )
        });
    let step = |row: usize| row / m * m..row / m * m + m;
    let of_samples =
        AxisMap::banded([in_time.weights.len(); 2], step, |row, j| transform.row(row % m)[j % m]);
    [of_values, of_storage, of_samples]
}
