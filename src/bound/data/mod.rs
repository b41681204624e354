//! What the data holds that the splines and the Gauss points do not.

mod carried;
mod deviation;
mod distortion;
mod edges;
mod enclosed;
mod exchange;
mod halving;
mod layer;
mod lifting;
mod map;
mod products;
mod ranges;
mod region;
mod sampled;
mod slopes;
mod survey;
mod transport;

pub(super) use distortion::distorted_strips;
pub(super) use exchange::exchange_errors;
pub(super) use lifting::{Lifter, Lifting};
pub(super) use products::coefficient_errors;
pub(super) use ranges::widened;
pub(super) use slopes::Slopes;
pub(super) use survey::{Limits, Survey};
pub(super) use transport::Transport;

use self::deviation::Examiner;
use super::{Datum, Indicators, Verdict};
use crate::Result;
use crate::integrate::{Face, Nodes, Rules, Sampler, face_strips, sweep, work_strips};
use crate::linear::vector::short_axpy;
use crate::mesh::{CellStrip, Mesh};
use crate::problem::Problem;
use crate::space::Spline;
use crate::team::Team;

/// The squares of `‖(f − f_h) / √c‖` on the cells, bounded to about `allowance` in all.
pub(super) fn source_oscillation(
    problem: &Problem,
    survey: &Survey,
    (mesh, rules): (&Mesh, &Rules),
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<Indicators> {
    let source = |patch| Ok(Slopes::without_derivatives(problem.source(patch)?.clone()));
    let sources: Vec<Slopes> = (0..mesh.patches()).map(source).collect::<Result<_>>()?;
    let mut strips = work_strips(problem, mesh, rules);
    strips.retain(|cells| !sources[cells.strip.line.patch].field().is_constant());
    let examiners: Vec<Examiner> = sources
        .iter()
        .enumerate()
        .map(|(patch, source)| {
            Examiner::new(problem, mesh, rules, source, Datum::Source).with_tiles(patch, &strips)
        })
        .collect::<Result<_>>()?;
    let sizes = [problem.duration() * box_volume(problem), mesh.cell_count() as f64];
    let squares = sweep(problem, mesh, &strips, rules, |scratch, nodes| {
        let weight = survey.on(&nodes.cells).capacity.lo.recip();
        examiners[nodes.patch()].squared_norms((scratch, nodes), weight, allowance, sizes)
    });
    let mut indicators = Indicators::zero(mesh.own_count());
    record(&mut indicators, &strips, squares.map_err(|error| error.at("source"))?);
    examiners.into_iter().for_each(|examiner| verdict.merge(&examiner.verdict()));
    Ok(indicators)
}

/// The squares of `‖√c (u_0 − u_h)‖_0` on the cells, bounded to about `allowance` in all.
pub(super) fn initial_error(
    problem: &Problem,
    survey: &Survey,
    (spline, rules): (&Spline, &Rules),
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<Indicators> {
    let (mesh, face) = (spline.mesh(), Face::initial(problem));
    let rules = rules.on(face);
    let strips = face_strips(mesh, &work_strips(problem, mesh, &rules), face);
    let given = (0..mesh.patches()).filter(|_| problem.carried().is_none());
    let data: Vec<Slopes> =
        given.map(|patch| Slopes::without_derivatives(problem.initial(patch))).collect();
    let examiners: Vec<Examiner> = data
        .iter()
        .map(|data| Examiner::new(problem, mesh, &rules, data, Datum::Initial))
        .collect();
    let sizes = [box_volume(problem), Team::current().sum(strips.len() as f64)];
    let on_cell = |(scratch, sampler, [values, misfit]): &mut (_, Sampler, [Vec<f64>; 2]),
                   nodes: &Nodes| {
        let capacity = survey.on(&nodes.cells).capacity.hi;
        let heaviest = capacity * nodes.determinants().hi;
        if let Some(carried) = problem.carried() {
            let region = region::region_of(mesh, &rules, &nodes.cells);
            return Ok(vec![(
                heaviest * carried::squared_jump([&carried.spline, spline], nodes.patch(), region),
                0.0,
            )]);
        }
        sampler.load(&[(1.0, spline)], nodes, &rules);
        sampler.derivative(nodes, &[], misfit);
        nodes.initial(problem, values)?;
        short_axpy(misfit, -1.0, values);
        let mut seen = [0.0];
        nodes.add_weighted(|site| heaviest * nodes.weights[site], misfit, misfit, &mut seen);
        let unseen =
            examiners[nodes.patch()].squared_norms((scratch, nodes), capacity, allowance, sizes);
        let (unseen, _) = unseen.map_err(|error| error.at("initial value"))?[0];
        Ok(vec![((seen[0].sqrt() + unseen.sqrt()).powi(2), 0.0)])
    };
    let mut indicators = Indicators::zero(mesh.own_count());
    record(&mut indicators, &strips, sweep(problem, mesh, &strips, &rules, on_cell)?);
    examiners.into_iter().for_each(|examiner| verdict.merge(&examiner.verdict()));
    Ok(indicators)
}

/// Adds each cell's square, split by its share of time.
fn record(
    indicators: &mut Indicators,
    strips: &[CellStrip],
    squares: impl IntoIterator<Item = Vec<(f64, f64)>>,
) {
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
