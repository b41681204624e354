//! The error at the start.

use super::box_lengths;
use super::carried::squared_jump;
use crate::Result;
use crate::bound::enclosures::{Allowance, Deviation, Oscillation, Slopes};
use crate::bound::indicators::LocalIndicators;
use crate::bound::modes::Modes;
use crate::bound::{Datum, Setting, Verdict};
use crate::context::Context;
use crate::integrate::{CellValues, Face, Rules, Sampler};
use crate::linear::vector::short_axpy;
use crate::mesh::{CellStrip, TIME};
use crate::problem::Problem;
use crate::space::Spline;

/// The squares of `‖√c (u_0 − u_h)‖_0` on the cells, bounded to about `allowance` in all.
pub(in crate::bound) fn initial_error(
    setting: &Setting,
    spline: &Spline,
    rules: &Rules,
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<LocalIndicators> {
    let Setting { context, coefficients, .. } = setting;
    let Context { problem, mesh, .. } = *context;
    let face = Face::initial(problem);
    let rules = rules.on(face);
    let mut strips = context.face_strips(&rules, face);
    let given = (0..mesh.patches()).filter(|_| problem.carried().is_none());
    let data: Vec<Slopes> =
        given.map(|patch| Slopes::without_derivatives(problem.initial(patch))).collect();
    let oscillations: Vec<Oscillation> =
        data.iter().map(|data| Oscillation::new(context, &rules, data, Datum::Initial)).collect();
    let modes = Modes::new(rules.axis(0));
    let allowance = Allowance {
        norm: allowance,
        measure: box_lengths(problem).iter().product(),
        cells: context.sum([strips.len() as f64]),
    };
    strips.retain(|cell| !takes_constant(problem, spline, cell));
    type Scratch = (CellValues, Sampler, [Vec<f64>; 2]);
    let on_cell = |(scratch, sampler, [values, misfit]): &mut Scratch, nodes: &CellValues| {
        let capacity = coefficients.on(&nodes.cells).capacity.hi;
        let heaviest = capacity * nodes.determinants(problem).hi;
        sampler.load(&[(1.0, spline)], nodes, &rules);
        sampler.derivative(nodes, &[], misfit);
        nodes.initial(problem, values)?;
        short_axpy(misfit, -1.0, values);
        let direction = modes.direction(nodes, misfit);
        if let Some(carried) = problem.carried() {
            let region = nodes.region;
            let jump = squared_jump([&carried.spline, spline], nodes.patch(), region);
            return Ok(direction.split(heaviest * jump));
        }
        let mut seen = [0.0];
        nodes.add_weighted(|site| heaviest * nodes.weights[site], misfit, misfit, &mut seen);
        let unseen = oscillations[nodes.patch()].squared_norms(scratch, nodes, capacity, allowance);
        let unseen = Deviation(unseen.map_err(|error| error.at("initial value"))?[0]);
        let unseen = unseen.times(unseen.size().max(f64::MIN_POSITIVE).sqrt().recip());
        Ok((Deviation(direction.split(seen[0].sqrt())) + unseen).squared(1.0))
    };
    let mut squares = LocalIndicators::zero(context);
    squares.add_on(&strips, context.sweep(&strips, &rules, on_cell)?);
    oscillations.into_iter().for_each(|oscillation| verdict.merge(&oscillation.verdict()));
    Ok(squares)
}

/// Whether the initial value is a constant on a cell at the start, and all of the spline's coefficients there are it.
fn takes_constant(problem: &Problem, spline: &Spline, cell: &CellStrip) -> bool {
    let line = cell.strip.line;
    let is_given = |&value: &f64| {
        problem.carried().is_none() && (value == 0.0 || problem.data_support().is_none())
    };
    let Some(value) = problem.initial(line.patch).as_constant().filter(is_given) else {
        return false;
    };
    let level = &spline.space().levels()[cell.level];
    let first =
        if problem.runs_backward() { level.basis.axes(line.patch)[TIME].count() - 1 } else { 0 };
    level.starts(line, first..first + 1).all(|start| spline.local(cell.level)[start] == value)
}
