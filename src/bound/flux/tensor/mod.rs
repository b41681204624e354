//! The equilibrated flux on a large tensor mesh of one rectangle, as one spline for all cells.
//!
//! Each component has one degree more along its own axis than the solution, so the divergence lies in the solution's
//! space. The least such flux is found by fast diagonalisation. That costs a few hundred operations per unknown,
//! where a polynomial on each cell costs tens of thousands. Every rank does all of it.

mod axis;
mod defect;
mod residual;
mod samples;
mod shape;
mod source;

use std::array::from_fn;

use self::axis::FluxAxis;
use self::defect::defects;
use self::residual::{Correction, correction};
use self::samples::Samples;
use self::shape::{Shape, Source};
use self::source::ProjectedSource;
use super::balance::OSCILLATION;
use super::{FluxProblem, FluxTerms};
use crate::Result;
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::parallel::map_indices;
use crate::threads::need_memory;

/// The number of arrays of the solution's size that are alive at once.
const ARRAYS: usize = 6;

/// Finds the flux and measures it, unless it does not serve this problem or this mesh.
pub(super) fn terms(task: FluxProblem) -> Result<Option<FluxTerms>> {
    let Some(shape) = Shape::of(task)? else { return Ok(None) };
    need_memory(ARRAYS * size_of_val(shape.spline.coefficients()));
    let of_axis = |axis: usize| {
        FluxAxis::new(&shape.bases[axis], shape.rectangle.conduction[axis], shape.ends[axis])
    };
    let axes: Option<Vec<FluxAxis>> = map_indices(shape.dimension, of_axis).into_iter().collect();
    let Some(axes) = axes else { return Ok(None) };
    let in_time = Samples::new(&shape.bases[TIME], task.rules.axis(TIME));
    let source = match &shape.source {
        Source::Constant(_) => None,
        Source::Product(product) => {
            match ProjectedSource::new(task, (&shape, product), &axes, &in_time)? {
                None => return Ok(None),
                source => source,
            }
        }
    };
    let correction = correction(task, &shape, (&axes, &in_time), source.as_ref());
    let defects = defects(&shape, &axes, &in_time);
    Ok(defects.map(|defects| on_cells(task, &shape, &defects, &correction, source.as_ref())))
}

/// What lies in one cell of time, over all of space.
struct Step {
    /// The energy of the defect.
    defect: f64,
    /// That of the correction, and the square of what it leaves.
    energy: f64,
    left: f64,
    /// Their cost, in a part that shorter steps would reduce, and the rest.
    in_time: f64,
    in_space: f64,
}

/// Deals the sums out to the cells. The correction is known per step only, and goes where that step's defect is.
fn on_cells(
    task: FluxProblem,
    shape: &Shape,
    defects: &[Vec<f64>],
    correction: &Correction,
    source: Option<&ProjectedSource>,
) -> FluxTerms {
    let context = &task.setting.context;
    let counts = shape.bases.each_ref().map(|basis| basis.grid().cells() as usize);
    let lines = counts[..TIME].iter().product::<usize>() as f64;
    let measure = shape.rectangle.volume * context.problem.duration();
    let mut by_step = vec![0.0; counts[TIME]];
    defects
        .iter()
        .flat_map(|all| all.chunks(counts[TIME]))
        .for_each(|line| short_axpy(&mut by_step, measure, line));
    let m = task.rules.axis(TIME).count();
    let step = |(time, defect): (usize, f64)| {
        let measure = measure * shape.bases[TIME].grid().width(time as u64);
        let sum =
            |all: &[f64], first: usize| measure * all[time * m..][first..m].iter().sum::<f64>();
        let cost = |first| {
            sum(&correction.energy, first)
                + task.sink_cost.unwrap_or(0.0) * sum(&correction.left, first)
        };
        let in_time = cost(0).min(OSCILLATION * cost(1));
        Step {
            defect,
            energy: sum(&correction.energy, 0),
            left: sum(&correction.left, 0),
            in_time,
            in_space: cost(0) - in_time,
        }
    };
    let steps: Vec<Step> = by_step.into_iter().enumerate().map(step).collect();

    let mut terms = FluxTerms::zero(context);
    for cells in context.runs() {
        let [i, j, k] = cells.strip.line.at.map(|index| index as usize);
        let first = ((i * counts[1] + j) * counts[2] + k) * counts[TIME];
        for (cell, time) in cells.numbers().zip(cells.strip.times.clone().map(|time| time as usize))
        {
            let step = &steps[time];
            let own: [f64; 3] =
                from_fn(|axis| defects.get(axis).map_or(0.0, |all| measure * all[first + time]));
            let shares: [f64; 3] = match step.defect.is_normal() {
                true => own.map(|part| part / step.defect),
                false => from_fn(|axis| {
                    f64::from(axis < shape.dimension) / (shape.dimension as f64 * lines)
                }),
            };
            let share: f64 = shares.iter().sum();
            terms.flux[cell] = own.iter().sum::<f64>() + share * step.energy;
            terms.equilibrium[cell] = share * step.left;
            terms.indicators.0[cell] = from_fn(|axis| {
                if axis == TIME {
                    share * step.in_time
                } else {
                    own[axis] + shares[axis] * step.in_space
                }
            });
            if let Some(source) = source {
                terms.missed_flux.0[cell] =
                    source.missed([i, j, k, time]).map(|part| shape.rectangle.volume * part);
            }
        }
    }
    terms
}
