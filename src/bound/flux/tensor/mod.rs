//! The equilibrated flux on a large tensor mesh of one rectangle, as one spline for all cells.
//!
//! Each component has one degree more along its own axis than the solution, so the divergence lies in the solution's
//! space. The least such flux is found by fast diagonalisation. That costs a few hundred operations per unknown,
//! where a polynomial on each cell costs tens of thousands. Every rank does all of it.

mod axis;
mod defect;
mod residual;
mod shape;
mod source;

use std::array::from_fn;

use self::axis::FluxAxis;
use self::defect::defects;
use self::residual::{Correction, correction};
use self::shape::{Shape, Source};
use self::source::ProjectedSource;
use super::balance::OSCILLATION;
use super::{FluxProblem, FluxTerms};
use crate::Result;
use crate::bound::indicators::LocalIndicators;
use crate::context::{Context, Local};
use crate::integrate::AxisSamples;
use crate::linear::vector::short_axpy;
use crate::mesh::{CellStrip, TIME};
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
    let in_time = AxisSamples::new(&shape.bases[TIME], task.rules.axis(TIME));
    let source = match &shape.source {
        Source::Constant(_) => None,
        Source::Separated(separated) => {
            match ProjectedSource::new(task, (&shape, separated), &axes, &in_time)? {
                None => return Ok(None),
                source => source,
            }
        }
    };
    let correction = correction(task, &shape, (&axes, &in_time), source.as_ref());
    let Some(defects) = defects(&shape, &axes, &in_time) else { return Ok(None) };
    let mut terms = on_cells(task, &shape, &defects, &correction);
    if let Some(source) = source {
        terms.missed_flux = source.missed(&task.setting.context, &in_time, shape.rectangle.volume);
    }
    Ok(Some(terms))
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

    // The energy of the defect on a cell along each axis, and the cell's shares of its step's correction.
    let on_cell = |cells: &CellStrip, time: usize| {
        let [i, j, k] = cells.strip.line.at.map(|index| index as usize);
        let cell = ((i * counts[1] + j) * counts[2] + k) * counts[TIME] + time;
        let own: [f64; 3] =
            from_fn(|axis| defects.get(axis).map_or(0.0, |all| measure * all[cell]));
        let shares: [f64; 3] = match steps[time].defect.is_normal() {
            true => own.map(|part| part / steps[time].defect),
            false => {
                from_fn(|axis| f64::from(axis < shape.dimension) / (shape.dimension as f64 * lines))
            }
        };
        [own, shares]
    };
    let total = |parts: [f64; 3]| parts.iter().sum::<f64>();
    FluxTerms {
        flux: per_cell(context, |cells, time| {
            let [own, shares] = on_cell(cells, time);
            total(own) + total(shares) * steps[time].energy
        }),
        equilibrium: per_cell(context, |cells, time| {
            total(on_cell(cells, time)[1]) * steps[time].left
        }),
        indicators: LocalIndicators(per_cell(context, |cells, time| {
            let [own, shares] = on_cell(cells, time);
            let [x, y, z] = from_fn(|axis| own[axis] + shares[axis] * steps[time].in_space);
            [x, y, z, total(shares) * steps[time].in_time]
        })),
        quadrature: Local::default(),
        missed_flux: LocalIndicators::default(),
        missed_residual: LocalIndicators::default(),
    }
}

/// `value(run, step)` on each of the context's cells.
fn per_cell<T: Default + Send>(
    context: &Context,
    value: impl Fn(&CellStrip, usize) -> T + Sync,
) -> Local<T> {
    let mut values = context.mapped_zeros();
    context.for_each_run(&mut values, |cells, values| {
        let steps = cells.strip.times.start as usize..;
        values.iter_mut().zip(steps).for_each(|(place, step)| *place = value(cells, step));
    });
    values
}
