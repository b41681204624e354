//! What the Gauss points miss of the source.

use super::box_lengths;
use super::product_source::ProductErrors;
use super::separated_source::separated_errors;
use crate::Result;
use crate::bound::enclosures::{Allowance, Oscillation, Slopes};
use crate::bound::indicators::LocalIndicators;
use crate::bound::residual::{DualBound, Term, TermKind};
use crate::bound::{AxisIndicators, Datum, Setting, Verdict};
use crate::context::{Context, Local};
use crate::integrate::{CellValues, Rules};
use crate::parallel::try_map;
use crate::spline::Rule;

/// The number of cells from which a sum of products is enclosed factor by factor, which is less sharp.
const SEPARATED_FROM: usize = 500;
/// The number of cells from which those that need work on the source are counted first.
const COUNTED_FROM: usize = 2000;
/// They are counted on one in so many lines.
const COUNTED_LINES: u64 = 5;

/// The term `‖(f − I f) / √c‖`, bounded to about `allowance`.
pub(in crate::bound) fn source_term(
    setting: &Setting,
    rules: &Rules,
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<Term> {
    let Setting { context, coefficients, .. } = setting;
    let Context { problem, mesh, .. } = *context;
    if mesh.is_tensor_patch()
        && mesh.cell_count() >= SEPARATED_FROM
        && problem.product_source(0)?.is_none()
        && let Some(source) = problem.separated_source()?
    {
        let squares = separated_errors(setting, (&source, rules), allowance, verdict)?;
        return Ok(Term::new(context, TermKind::Source, squares, DualBound::L2));
    }
    let source = |patch| Ok(Slopes::without_derivatives(problem.source(patch)?.clone()));
    let sources: Vec<Slopes> = (0..mesh.patches()).map(source).collect::<Result<_>>()?;
    let mut strips = context.strips(rules);
    strips.retain(|cells| !sources[cells.strip.line.patch].field().is_constant());
    let mut squares =
        LocalIndicators(if strips.is_empty() { Local::default() } else { context.mapped_zeros() });
    let products = ProductErrors::new(setting, &strips, rules, allowance)?;
    let covered: Vec<_> = strips.extract_if(.., |cells| products.covers(cells)).collect();
    squares.add_on(
        &covered,
        try_map(&covered, |cells| Ok(products.squared_norms(cells)))?.into_iter().flatten(),
    );
    products.add_verdict(verdict);

    let oscillation = |(patch, source)| {
        Oscillation::new(context, rules, source, Datum::Source).with_tiles(patch, &strips)
    };
    let oscillations: Vec<Oscillation> =
        sources.iter().enumerate().map(oscillation).collect::<Result<_>>()?;
    let weight = |nodes: &CellValues| coefficients.on(&nodes.cells).capacity.lo.recip();
    let mut allowance = Allowance {
        norm: allowance,
        measure: problem.duration() * box_lengths(problem).iter().product::<f64>(),
        cells: mesh.cell_count() as f64,
    };
    if mesh.cell_count() >= COUNTED_FROM {
        // The few cells of a narrow source may have the whole allowance. Any count is safe.
        let mut counted = strips.clone();
        counted.retain(|cells| cells.strip.line.at.iter().sum::<u64>() % COUNTED_LINES == 0);
        let doubtful = context.sweep(&counted, rules, |_: &mut (), nodes| {
            Ok(oscillations[nodes.patch()].count_doubtful(nodes, weight(nodes), allowance) as f64)
        })?;
        let doubtful = COUNTED_LINES as f64 * context.sum(doubtful);
        allowance.cells = doubtful.clamp(0.01 * allowance.cells, allowance.cells);
    }
    let found = context.sweep(&strips, rules, |scratch, nodes| {
        oscillations[nodes.patch()].squared_norms(scratch, nodes, weight(nodes), allowance)
    });
    squares.add_on(&strips, found.map_err(|error| error.at("source"))?.into_iter().flatten());
    oscillations.into_iter().for_each(|oscillation| verdict.merge(&oscillation.verdict()));
    Ok(Term::new(context, TermKind::Source, squares, DualBound::L2))
}

/// The squares on all cells of what cubics miss of the source, as shares of its own square.
pub(crate) fn source_resolution(setting: &Setting) -> Result<AxisIndicators> {
    let Setting { context, coefficients, .. } = setting;
    let rules = Rules::new(context.mesh, |_| Rule::gauss(4));
    let seen = context.sweep(&context.strips(&rules), &rules, |values: &mut Vec<f64>, nodes| {
        nodes.source(context.problem, values)?;
        let weight = coefficients.on(&nodes.cells).capacity.lo.recip();
        Ok(nodes.squared_norms(|_| weight, values).iter().sum())
    })?;
    let seen = context.sum(seen);
    let missed = source_term(setting, &rules, 0.2 * seen.sqrt(), &mut Verdict::default())?;
    let whole = seen + missed.norm.powi(2);
    let mut shares = LocalIndicators::zero(context);
    shares.add_scaled(whole.max(f64::MIN_POSITIVE).recip(), &missed.squares);
    Ok(shares.gather(context))
}
