//! The error identity.

use super::difference::{Difference, error_points};
use super::settled::{Over, settle};
use super::tensor_residual::residual_square;
use crate::bound::Indicators;
use crate::bound::enclosures::Slopes;
use crate::context::Context;
use crate::integrate::{Face, Rules};
use crate::linear::vector::short_axpy;
use crate::mesh::CellStrip;
use crate::problem::Problem;
use crate::space::Spline;
use crate::spline::{MAX_GAUSS_POINTS, Rule};
use crate::{Error, ErrorKind, Result};

/// The right side of (18), `‖∇e‖²_0 + ‖f + Δu_h − ∂t u_h‖²`, cell by cell. An error below `noise` is
/// integrated with less care.
pub(crate) fn error_identity(
    context: &Context,
    spline: &Spline,
    points: Option<usize>,
    noise: f64,
) -> Result<Indicators> {
    let problem = context.problem;
    if !problem.is_plain() {
        let cause = format!("the error identity needs {}", Problem::PLAIN);
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    let points = error_points(spline, points);
    let is_polynomial = problem.geometry().is_affine(0) && problem.source(0)?.is_constant();
    let (in_cells, noise) = match is_polynomial {
        true => (spline.space().max_degree() + 1, None),
        false => (points, Some(noise * noise / problem.duration())),
    };
    let inside =
        settle(context, Over::Cells, in_cells, noise, |e: &mut Difference, nodes, rules| {
            e.sampler.load(&[(1.0, spline)], nodes, rules);
            nodes.source(problem, &mut e.field)?;
            e.sampler.subtract_local_terms(nodes, &mut e.field);
            e.sampler.add_operator(nodes, 1.0, &nodes.conduction(&nodes.bending()), &mut e.field);
            Ok([nodes.squared_norms(|site| nodes.material(site).capacity.recip(), &e.field)])
        })?;
    // Half of each square for space, and half for time.
    let mut squares = inside.cells[0].map(|square| [0.5 * square; 2]);

    at_start(context, spline, points)?
        .into_iter()
        .for_each(|(cell, square)| squares[cell.first][0] += square);
    let (in_space, in_time) = context.gather(squares).into_iter().map(<(f64, f64)>::from).unzip();
    Ok(Indicators { in_space, in_time })
}

/// The root of the sum of those squares.
pub(crate) fn identity_norm(
    context: &Context,
    spline: &Spline,
    points: Option<usize>,
    noise: f64,
) -> Result<f64> {
    let usual = error_points(spline, points).min(MAX_GAUSS_POINTS);
    if context.problem.is_plain()
        && let Some(inside) = residual_square(context, spline, usual)?
    {
        let at_start = at_start(context, spline, usual)?;
        return Ok((inside + context.sum(at_start.into_iter().map(|(_, square)| square))).sqrt());
    }
    Ok(error_identity(context, spline, points, noise)?.norm())
}

/// The context's cells at the start, each with its share of `‖∇e‖²_0`.
fn at_start(context: &Context, spline: &Spline, points: usize) -> Result<Vec<(CellStrip, f64)>> {
    let problem = context.problem;
    // A callback's slope is that of its interpolant, so this rule is one of high order, unsplit.
    let rule = Rule::gauss((2 * points).min(MAX_GAUSS_POINTS));
    let rules = Rules::new(context.mesh, |_| rule.clone()).on(Face::START);
    let strips = context.face_strips(&rules, Face::START);
    let initial = Slopes::new(problem.initial(0));
    let squares = context.sweep(&strips, &rules, |e: &mut Difference, nodes| {
        e.sampler.load(&[(1.0, spline)], nodes, &rules);
        e.gradient = vec![Vec::new(); nodes.dimension];
        for a in 0..nodes.dimension {
            e.sampler.derivative(nodes, &[a], &mut e.field);
            let slopes = initial.evaluate(nodes, &rules, a, &mut e.known);
            slopes.map_err(|error| error.at("initial value"))?;
            short_axpy(&mut e.field, -1.0, &e.known);
            for (i, component) in e.gradient.iter_mut().enumerate() {
                nodes.add_scaled(component, |q| nodes.metrics[q].inverse[a][i], &e.field);
            }
        }
        let diffusivity = |site, i: usize, j: usize| nodes.material(site).diffusivity[i][j];
        Ok(nodes.inner_products(diffusivity, &e.gradient, &e.gradient)[0])
    })?;
    Ok(strips.into_iter().zip(squares).collect())
}
