//! The norms of the equilibrated flux, and the indicators that follow from them.

use std::array::from_fn;

use super::basis::RaviartThomasBasis;
use super::codec::FluxCodec;
use super::local_flux::LocalFlux;
use super::slices::{Slices, Sums};
use super::{FluxProblem, FluxTerms};
use crate::Result;
use crate::bound::indicators::LocalIndicators;
use crate::bound::{ByAxis, Direction};
use crate::context::{Context, Local};
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::parallel::try_map;

/// The most right sides that are solved together.
const MOST_SIDES: usize = 24;
/// The energy of the flux that an error in space causes, as a multiple of its local estimate.
const SPACE_SPREAD: f64 = 1.3;
/// The most that an oscillation's energy is, as a multiple of the part that changes within a step.
pub(super) const OSCILLATION: f64 = 4.0;

/// Completes the local corrections to a flux in equilibrium, and measures it.
pub(super) fn balance(
    task: FluxProblem,
    locals: Vec<LocalFlux>,
    basis: &RaviartThomasBasis,
) -> Result<FluxTerms> {
    let context = &task.setting.context;
    let space = task.w[0].1.space();
    let rule = task.rules.axis(0);
    let modes = rule.count();
    let sink_cost = task.sink_cost.unwrap_or(0.0);
    let mut terms = FluxTerms::zero(context);
    let slow_modes = space.degrees()[TIME];
    let estimate =
        |local: &LocalFlux| Ok(local_estimates(local, basis, sink_cost, [slow_modes, modes]));
    for (local, estimates) in locals.iter().zip(try_map(&locals, estimate)?) {
        let grid = &context.mesh.levels()[local.cells.level].grids(0)[TIME];
        let length =
            grid.point(local.cells.strip.times.end) - grid.point(local.cells.strip.times.start);
        let cells = local.cells.numbers().zip(local.cells.strip.times.clone());
        for (offset, (cell, time)) in cells.enumerate() {
            let [start, end] = grid.bounds(time);
            let duration = (end - start) * context.problem.duration();
            let integral = |all: &Vec<f64>| {
                duration * all.iter().skip(offset * modes).take(modes).sum::<f64>()
            };
            let share = (end - start) / length;
            terms.flux[cell] = integral(&local.energy);
            terms.equilibrium[cell] = integral(&local.left);
            // Zeros that are never written cost no memory.
            if local.unseen[offset] != 0.0 {
                terms.quadrature[cell] = local.unseen[offset].powi(2);
            }
            if !context.problem.geometry().is_affine(local.cells.strip.line.patch) {
                terms.missed_flux.0[cell] = local.missed.flux.squared(share);
                terms.missed_residual.0[cell] = local.missed.residual.squared(share);
            }
            terms.indicators.0[cell] = estimates[offset].map(|part| duration * part);
        }
    }

    let codec = FluxCodec { shapes: basis.count, modes };
    let sums =
        context.by_time_slices(&codec, locals, (MOST_SIDES / modes).max(1), |locals, tasks| {
            Slices::new(space, context.problem, locals, basis, rule).solve(tasks)
        })?;
    let sums = sums.map(|&numbers| Sums::from(numbers));
    for (cell, sums) in sums.iter().enumerate() {
        terms.flux[cell] = (terms.flux[cell] + sums.energy).max(0.0);
        terms.equilibrium[cell] += sums.imbalance;
        terms.indicators.0[cell][TIME] += sums.caused_fast.abs();
    }
    let costs = terms.flux.zip_with(&terms.equilibrium, |flux, left| flux + sink_cost * left);
    explain_the_rest(context, &mut terms.indicators, &costs, &sums);
    Ok(terms)
}

/// Adds to the indicators what they lack of the cells' `costs`, which the flows between cells have.
///
/// Residuals that change within a time step are an oscillation, as a kink in time sets off, and their
/// cells are too long. One that lasts is heat that the wrong cell has taken, as where a flux jumps
/// between a thin cell and a thick one. Then the cells that carry it away are too wide.
fn explain_the_rest(
    context: &Context,
    indicators: &mut LocalIndicators,
    costs: &Local<f64>,
    sums: &Local<Sums>,
) {
    let in_time = context.sum(indicators.0.iter().map(|squares| squares[TIME]));
    let unexplained =
        context.total(costs) - SPACE_SPREAD * context.total(&indicators.in_space()) - in_time;
    let caused = context.sum(sums.iter().map(|sums| sums.caused.abs()));
    if !(unexplained > 0.0 && caused > 0.0) {
        return;
    }
    let oscillating =
        sums.map(|sums| sums.caused.abs().min(OSCILLATION * sums.caused_changing.abs()));
    let carried = costs.zip_with(&indicators.totals(), |cost, known| (cost - known).max(0.0));
    let lasting = unexplained * (1.0 - context.total(&oscillating) / caused).max(0.0);
    let spatial = LocalIndicators(indicators.0.map(|&[x, y, z, _]| [x, y, z, 0.0]));
    let in_space = spatial.direct(&carried, Direction::space(context.mesh.dimension()));
    indicators.add_scaled(lasting / context.total(&carried).max(f64::MIN_POSITIVE), &in_space);
    indicators
        .add_scaled(unexplained / caused, &LocalIndicators::along(Direction::TIME, &oscillating));
}

/// Per cell and unit of time, the energy of the correction if any uniform flow may pass through the
/// cell: the error that arises in the cell itself. The `slow` ones of its `modes` in time are due to
/// space.
fn local_estimates(
    local: &LocalFlux,
    basis: &RaviartThomasBasis,
    sink_cost: f64,
    [slow, modes]: [usize; 2],
) -> Vec<ByAxis> {
    let mut whole = local.energy.clone();
    let rows: Vec<&[f64]> = local.moments.chunks(whole.len()).collect();
    let is_open = |&lower: &usize| !local.sealed[lower..lower + 2].contains(&true);
    for lower in (0..basis.faces).step_by(2).filter(is_open) {
        let pair = |row: usize| local.mass[row * basis.count + lower..][..2].iter().sum::<f64>();
        let through = pair(lower) + pair(lower + 1);
        for (at, energy) in whole.iter_mut().enumerate() {
            *energy =
                (*energy - (rows[lower][at] + rows[lower + 1][at]).powi(2) / through).max(0.0);
        }
    }
    short_axpy(&mut whole, sink_cost, &local.left);
    let on_cell = |start: usize| {
        let slow_part = |all: &Vec<f64>| all.iter().skip(start).take(slow).sum::<f64>();
        let direction =
            Direction::of(from_fn(|axis| local.causes.get(axis).map_or(0.0, slow_part)));
        let mut parts =
            direction.unwrap_or(Direction::space(basis.faces / 2)).split(slow_part(&whole));
        parts[TIME] = whole[start + slow..start + modes].iter().sum();
        parts
    };
    (0..whole.len()).step_by(modes).map(on_cell).collect()
}
