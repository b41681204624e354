//! The energy of a spline over all cells, where every patch is a rectangle and no map need be sampled.

use crate::Result;
use crate::context::Context;
use crate::integrate::{CellValues, Rules, Sampler, Terms};
use crate::linear::vector::short_dot;
use crate::parallel::{Pool, try_map};
use crate::spline::Rule;

pub(super) struct CellEnergy {
    /// `(A∇v, ∇v)`.
    pub conduction: f64,
    /// `(max(r, 0) v, v)`.
    pub absorption: f64,
}

/// By so many Gauss `points` per axis; `None` if a patch is no rectangle.
pub(super) fn energy_on_rectangles(
    context: &Context,
    terms: Terms,
    points: usize,
) -> Result<Option<CellEnergy>> {
    let Context { problem, mesh, .. } = *context;
    let rectangles: Option<Vec<_>> =
        (0..mesh.patches()).map(|patch| problem.rectangle(patch)).collect();
    let Some(rectangles) = rectangles else { return Ok(None) };
    let rules = Rules::new(mesh, |_| Rule::gauss(points));
    let pool = Pool::<(CellValues, Sampler, Vec<f64>)>::default();
    let found = try_map(&context.strips(&rules), |cells| {
        Ok(pool.with(|(nodes, sampler, field)| {
            let rectangle = rectangles[cells.strip.line.patch];
            nodes.place_parameters(problem, mesh, cells, &rules);
            sampler.load_values(terms, nodes, &rules);
            let mut square = |along: &[usize]| {
                sampler.derivative(nodes, along, field);
                let in_space = nodes.sum_products(|point| nodes.weights[point], field, field);
                rectangle.volume * short_dot(&in_space, &nodes.time_weights)
            };
            CellEnergy {
                conduction: (0..mesh.dimension())
                    .map(|a| rectangle.conduction[a] * square(&[a]))
                    .sum(),
                absorption: if rectangle.reaction > 0.0 {
                    rectangle.reaction * square(&[])
                } else {
                    0.0
                },
            }
        }))
    })?;
    Ok(Some(CellEnergy {
        conduction: context.sum(found.iter().map(|strip| strip.conduction)),
        absorption: context.sum(found.iter().map(|strip| strip.absorption)),
    }))
}
