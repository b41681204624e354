//! The first majorant of the solution, and the step of the report that holds it.

use std::sync::Arc;

use super::finer_meshes::least_bound;
use crate::Result;
use crate::adapt::options::Indicator;
use crate::adapt::session::Session;
use crate::adapt::state::Assessment;
use crate::adapt::strategy;
use crate::adapt::{Bound, Step};
use crate::bound::{
    Caveat, Indicators, Majorant, ROUNDING_LEVEL, Setting, Size, TrueError, error_identity,
    error_norms, identity_norm,
};

/// What is measured of a solution on its slab of time.
struct Measured {
    size: Size,
    majorant: Majorant,
    /// The error identity's squares, if the run marks by them.
    identity: Option<Indicators>,
}

/// Bounds the error of the current solution, and adds a step to the report.
pub(in crate::adapt) fn bound(session: &mut Session) -> Result<()> {
    let options = &session.request.options;
    let state = &session.state;
    let solution = state.solution()?;
    let measured = session.workers.timed(|| measure(session, options.indicator))?;
    let Measured { size, majorant, identity } = measured.value;
    let upper =
        session.workers.timed(|| least_bound(session, &majorant, size.energy.total.lower))?;
    let (error, by_error) = true_error(session, &size)?.unzip();
    let earlier = state.report.slabs.last();
    let conducted_before = earlier.map_or(0.0, |slab| slab.conducted);
    let mut verdict = majorant.verdict.clone();
    earlier.iter().for_each(|slab| verdict.merge(&slab.verdict));
    let bound = Bound {
        upper: upper.value,
        lower: 0.0,
        majorant: majorant.value,
        parts: majorant.parts,
        algebraic: solution.algebraic_error,
        norm: size.energy.total.lower.hypot(conducted_before),
        variation: Some(size.variation.total().hypot(state.varied_before())),
        identity: identity.as_ref().map(Indicators::norm),
        second: None,
        improved: None,
        goal: None,
        verdict,
    };
    let step = Step {
        unknowns: state.space.count(),
        degree: state.space.max_degree(),
        cells: state.mesh().cell_count(),
        levels: state.mesh().levels().len(),
        iterations: solution.iterations,
        bound,
        error,
        seconds: crate::adapt::Seconds { bound: measured.seconds + upper.seconds, ..state.seconds },
    };
    let by_error = by_error.filter(|_| options.indicator == Indicator::Error);
    let assessment = Assessment {
        estimate: majorant.estimate,
        is_resolved: !majorant.verdict.caveats.contains(&Caveat::UnresolvedGeometry),
        indicators: identity.or(by_error).unwrap_or_else(|| majorant.indicators.clone()),
        majorant: majorant.into(),
        adjoint_indicators: None,
        conducted: size.energy.gradient.lower.hypot(conducted_before),
        varied: size.variation.over_time.hypot(state.varied_before()),
    };
    let state = &mut session.state;
    state.forget_bound();
    state.seconds = step.seconds;
    state.assessment = Some(Arc::new(assessment));
    state.report.steps.push(step);
    Ok(())
}

fn measure(session: &Session, indicator: Indicator) -> Result<Measured> {
    let now = session.now();
    let spline = session.state.spline()?;
    let setting = Setting::new(session.context())?;
    let size = Size::of(&setting, spline)?;
    let noise = ROUNDING_LEVEL * size.energy.total.lower;
    let identity = (indicator == Indicator::Identity)
        .then(|| error_identity(&setting.context, spline, now.options.quadrature, noise))
        .transpose()?;
    let majorant =
        Majorant::compute(&setting, spline, &strategy::flux(now)?, strategy::slack(now, &size))?;
    Ok(Measured { size, majorant, identity })
}

/// The error over all slabs so far and its squares on the cells, if the solution is known.
fn true_error(session: &Session, size: &Size) -> Result<Option<(TrueError, Indicators)>> {
    let Session { request, state, workers, .. } = session;
    let Some(exact) = state.problem.exact() else { return Ok(None) };
    let noise = ROUNDING_LEVEL * size.energy.total.lower;
    let points = request.options.quadrature;
    let (error, squares) =
        workers.run(|| error_norms(&session.context(), state.spline()?, exact, points, noise))?;
    let before = state.report.slabs.last().and_then(|slab| slab.error);
    Ok(Some((before.map_or(error, |before| error.after(before)), squares)))
}

/// The first majorant of the bounded solution, computed again if a checkpoint was loaded.
pub(super) fn majorant(session: &Session) -> Result<&Majorant> {
    let known = &session.state.assessment()?.majorant;
    if let Some(majorant) = known.get() {
        return Ok(majorant);
    }
    let measured = session.workers.run(|| measure(session, Indicator::Majorant))?;
    Ok(known.get_or_init(|| measured.majorant))
}

/// Adds the right side of the error identity to the bound, and returns it.
pub(in crate::adapt) fn add_identity(session: &mut Session) -> Result<f64> {
    let mut bound = session.state.bound()?.clone();
    let spline = session.state.spline()?;
    let points = session.request.options.quadrature;
    let noise = ROUNDING_LEVEL * bound.norm;
    let identity =
        session.workers.timed(|| identity_norm(&session.context(), spline, points, noise))?;
    bound.identity = Some(identity.value);
    session.state.update_bound(bound, identity.seconds);
    Ok(identity.value)
}
