//! What the data holds that the splines and the Gauss points do not.

mod deviation;
mod edges;
mod enclosed;
mod lifting;
mod sampled;
mod slopes;

pub(super) use lifting::Lifting;
pub(super) use slopes::Slopes;

use self::deviation::Examiner;
use super::{Datum, Indicators, Verdict};
use crate::Result;
use crate::integrate::{Face, Nodes, Rules, Sampler, face_strips, sweep, work_strips};
use crate::linear::vector::short_axpy;
use crate::mesh::{CellStrip, Mesh};
use crate::problem::Problem;
use crate::space::Spline;

/// The squares of `‖f − f_h‖` on the cells, bounded to about `allowance` in all.
pub(super) fn source_oscillation(
    problem: &Problem,
    mesh: &Mesh,
    rules: &Rules,
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<Indicators> {
    let source = Slopes::without_derivatives(problem.source());
    let strips =
        if source.field().as_constant().is_some() { Vec::new() } else { work_strips(mesh, rules) };
    let examiner = Examiner::new(problem, mesh, rules, &source, Datum::Source);
    let total = problem.duration() * box_volume(problem);
    let squares = sweep(problem, mesh, &strips, rules, |scratch, nodes| {
        examiner.squared_norms(scratch, nodes, allowance, [total, mesh.cell_count() as f64])
    });
    let mut indicators = Indicators::zero(mesh.cell_count());
    record(&mut indicators, &strips, squares.map_err(|error| error.at("source"))?);
    verdict.merge(&examiner.verdict());
    Ok(indicators)
}

/// The squares of `‖u_0 − u_h‖_0` on the cells, bounded to about `allowance` in all.
pub(super) fn initial_error(
    problem: &Problem,
    spline: &Spline,
    rules: &Rules,
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<Indicators> {
    let (mesh, rules) = (spline.mesh(), rules.on(Face::START));
    let initial = Slopes::without_derivatives(problem.initial());
    let strips = face_strips(mesh, &work_strips(mesh, &rules), Face::START);
    let examiner = Examiner::new(problem, mesh, &rules, &initial, Datum::Initial);
    let (sizes, capacity) = ([box_volume(problem), strips.len() as f64], problem.capacity());
    let on_cell = |(scratch, sampler, [values, misfit]): &mut (_, Sampler, [Vec<f64>; 2]),
                   nodes: &Nodes| {
        sampler.load(&[(1.0, spline)], nodes, &rules);
        sampler.derivative(nodes, &[], misfit);
        nodes.evaluate(initial.field(), values)?;
        short_axpy(misfit, -1.0, values);
        let mut seen = [0.0];
        let heaviest = deviation::largest_determinant(nodes);
        nodes.add_weighted(|q| heaviest * nodes.weights[q], misfit, misfit, &mut seen);
        let (unseen, _) =
            examiner.squared_norms(scratch, nodes, allowance / capacity.sqrt(), sizes)?[0];
        Ok(vec![(capacity * (seen[0].sqrt() + unseen.sqrt()).powi(2), 0.0)])
    };
    let squares = sweep(problem, mesh, &strips, &rules, on_cell)
        .map_err(|error| error.at("initial value"))?;
    let mut indicators = Indicators::zero(mesh.cell_count());
    record(&mut indicators, &strips, squares);
    verdict.merge(&examiner.verdict());
    Ok(indicators)
}

/// Adds each cell's square, split by its share of time.
fn record(indicators: &mut Indicators, strips: &[CellStrip], squares: Vec<Vec<(f64, f64)>>) {
    let cells = strips.iter().flat_map(CellStrip::numbers);
    for (cell, (square, time_share)) in cells.zip(squares.into_iter().flatten()) {
        indicators.add(cell, square, time_share);
    }
}

fn box_volume(problem: &Problem) -> f64 {
    problem.geometry().bounding_box()[..problem.dimension()]
        .iter()
        .map(|side| side.width())
        .product()
}
