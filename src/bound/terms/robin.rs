//! What the Gauss points miss of the data on Robin and Neumann sides.

use super::products::product_errors;
use crate::Result;
use crate::bound::enclosures::{Deviation, MapBounds, Oscillation, Slopes};
use crate::bound::indicators::LocalIndicators;
use crate::bound::modes::{Modes, Spectrum};
use crate::bound::residual::{DualBound, Term, TermKind};
use crate::bound::theorems::parabolic::Inequality;
use crate::bound::theorems::trace::TraceInequality;
use crate::bound::{Datum, Setting, Verdict};
use crate::geometry::MapFactor;
use crate::integrate::{CellValues, Face, Rules, Sampler};
use crate::problem::RobinCondition;
use crate::space::Spline;

/// The terms of what is missed of `q − α u_h`, bounded to about `allowance`. The energy `(α e, e)_Γ`
/// pays for it on the cells where that is cheaper, and the trace inequality on the others.
pub(in crate::bound) fn robin_terms(
    setting: &Setting,
    (spline, rules): (&Spline, &Rules),
    (inequality, trace): (Inequality, TraceInequality),
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<[Term; 2]> {
    let Setting { context, coefficients, .. } = setting;
    let modes = Modes::new(rules.axis(0));
    let by_trace = trace.linear(inequality.weight());
    let price = inequality.cost(by_trace);
    let mut cooled = LocalIndicators::zero(context);
    let mut traced = LocalIndicators::zero(context);
    for side in context.problem.boundary()? {
        let Some(robin) = side.robin().filter(|robin| !robin.is_insulated()) else { continue };
        if robin.is_constant() && context.problem.geometry().is_affine(side.patch) {
            continue;
        }
        let face = Face::from(side.side);
        let strips = context.side_strips(rules, side);
        let count = context.sum(strips.iter().map(|cells| cells.strip.count() as f64));
        let rules = rules.on(face);
        let fields = [&robin.transfer, &robin.supply].into_iter().chain(&robin.directed);
        let data: Vec<Slopes> = fields.cloned().map(Slopes::without_derivatives).collect();
        let oscillations: Vec<Oscillation> =
            data.iter().map(|data| Oscillation::new(context, &rules, data, Datum::Flux)).collect();
        let (transfer, supplies) = oscillations.split_first().expect("there is a transfer");
        type Scratch = (CellValues, Sampler, Vec<f64>);
        let on_strip = |(scratch, sampler, value): &mut Scratch, nodes: &CellValues| {
            let map = MapBounds::on(context.problem, nodes);
            let areas = map.area(face.axis);
            let least = coefficients.transfer(&nodes.cells, side.side).lo;
            let is_cooled = least * price * price > 1.0;
            let weight = areas.hi * nodes.measure() / if is_cooled { least } else { 1.0 };
            let extent = count * nodes.durations().fold(0.0, f64::max);
            let slack = allowance / (weight * extent).sqrt() / if is_cooled { 1.0 } else { price };
            sampler.load_values(&[(1.0, spline)], nodes, &rules);
            sampler.derivative(nodes, &[], value);
            let mut errors = Vec::new();
            if !robin.transfer.is_constant() {
                errors = product_errors(transfer, &modes, (scratch, nodes), &[value], slack)?;
            }
            for supply in supplies {
                errors.push(supply.deviations(scratch, nodes, None, slack)?);
            }
            if !nodes.affine && areas.lo > 0.0 {
                let missed = missed_of_map((nodes, &modes, &map), (robin, face), value)?;
                let length: f64 = nodes.durations().sum();
                let deviation = missed.times((areas.lo * areas.hi * length).sqrt().recip());
                errors.push(vec![deviation; nodes.cells.strip.count()]);
            }
            let on_cell = |(cell, duration): (usize, f64)| {
                let sum = errors.iter().fold(Deviation::default(), |sum, error| sum + error[cell]);
                sum.squared(weight * duration)
            };
            Ok((is_cooled, nodes.durations().enumerate().map(on_cell).collect::<Vec<_>>()))
        };
        let found = context.sweep(&strips, &rules, on_strip);
        let found = found.map_err(|error| error.at("boundary flux"))?;
        for (cells, (is_cooled, squares)) in strips.chunks(1).zip(found) {
            if is_cooled { &mut cooled } else { &mut traced }.add_on(cells, squares);
        }
        oscillations.into_iter().for_each(|oscillation| verdict.merge(&oscillation.verdict()));
    }
    Ok([
        Term::new(context, TermKind::Robin, cooled, DualBound::ENERGY),
        Term::new(context, TermKind::Robin, traced, by_trace),
    ])
}

/// What interpolation misses of the area of a curved side times the interpolant of `q − α u_h`, as a norm
/// over the unit face and the strip's time.
fn missed_of_map(
    (nodes, modes, map): (&CellValues, &Modes, &MapBounds),
    (robin, face): (&RobinCondition, Face),
    u_h: &[f64],
) -> Result<Deviation> {
    let mut values = Vec::new();
    let mut buffer = Vec::new();
    let Some(series) = &map.series else {
        nodes.inflow(robin, face, u_h, [&mut values, &mut buffer])?;
        return Ok(modes.spectrum(nodes, &values, &mut buffer).tail());
    };
    nodes.evaluate(&robin.supply, &mut values)?;
    nodes.evaluate(&robin.transfer, &mut buffer)?;
    values.iter_mut().zip(&buffer).zip(u_h).for_each(|((q, alpha), u)| *q -= alpha * u);
    let by_area =
        series.of(MapFactor::Area(face.axis)).missed(&modes.spectrum(nodes, &values, &mut buffer));
    if robin.directed.is_empty() {
        return Ok(by_area);
    }
    let mut directed = Vec::new();
    for component in &robin.directed {
        nodes.evaluate(component, &mut values)?;
        directed.push(modes.spectrum(nodes, &values, &mut buffer));
    }
    Ok(by_area
        + series
            .of(MapFactor::Normal(face.axis))
            .missed(&Spectrum::of_vector(directed.into_iter())))
}
