//! Cells whose Gauss points do not show what a curved map does on them.
//!
//! A rational map's poles come close to a knot span only at its ends. So the Jacobian at a cell's
//! faces, edges and corners is compared with what the points inside predict for it.

use std::array::from_fn;

use crate::Result;
use crate::integrate::{Nodes, Rules};
use crate::linear::Dense;
use crate::linear::small::dot;
use crate::mesh::{CellStrip, Mesh, TIME, lines_in};
use crate::parallel::{Pool, try_map};
use crate::problem::Problem;
use crate::spline::Rule;

/// The fewest Gauss points per axis that a bound uses by default.
const INNER: usize = 5;
/// The error of the predicted Jacobian, as a share of its largest sample, up to which it is resolved.
const MISFIT: f64 = 0.05;
/// The same for the ratio of the metric on a face to its largest sample inside.
const STEEPNESS: f64 = 4.0;

/// This rank's strips on which the map is not resolved.
pub(in crate::bound) fn distorted_strips(problem: &Problem, mesh: &Mesh) -> Result<Vec<CellStrip>> {
    let (geometry, gauss) = (problem.geometry(), Rule::gauss(INNER));
    let closed = Rule {
        points: [&[0.0], &gauss.points[..], &[1.0]].concat(),
        weights: vec![0.0; INNER + 2],
    };
    let predict = Dense::from_rows(
        closed.points.iter().map(|&x| [0.0].into_iter().chain(gauss.lagrange(x)).chain([0.0])),
    );
    let rules = Rules::new(mesh, |axis| if axis == TIME { Rule::gauss(1) } else { closed.clone() });
    let mut strips = mesh.own_strips(if geometry.is_moving() { 1 } else { usize::MAX });
    strips.retain(|cells| !geometry.is_affine(cells.strip.line.patch));
    let pool = Pool::<Nodes>::default();
    let distorted = try_map(&strips, |cells| {
        Ok(pool.with(|nodes| {
            nodes.place_points(problem, mesh, &cells.part(0..1), &rules);
            // Where the Jacobian vanishes the metric has a pole at every scale, and a known one.
            !is_predicted(nodes, &predict)
                || (!geometry.is_degenerate(nodes.patch()) && is_steep(nodes))
        }))
    })?;
    Ok(strips
        .into_iter()
        .zip(distorted)
        .filter_map(|(cells, distorted)| distorted.then_some(cells))
        .collect())
}

/// Per point, on how many axes it is at an end of the cell.
fn ends(nodes: &Nodes) -> impl Iterator<Item = usize> {
    let points = lines_in(0, from_fn(|axis| 0..nodes.counts[axis] as u64));
    points.map(|point| {
        point.at[..nodes.dimension].iter().filter(|&&q| q == 0 || q > INNER as u64).count()
    })
}

fn is_predicted(nodes: &Nodes, predict: &Dense) -> bool {
    let mut next = Vec::new();
    (0..nodes.dimension).all(|a| {
        let inside = nodes.map.iter().zip(ends(nodes)).filter(|(_, ends)| *ends == 0);
        let tangents = inside.map(|(point, _)| point.jacobian.map(|row| row[a]));
        let longest = tangents.map(|tangent| dot(tangent, tangent)).fold(0.0, f64::max).sqrt();
        (0..nodes.dimension).all(|i| {
            let mut entries: Vec<f64> =
                nodes.map.iter().map(|point| point.jacobian[i][a]).collect();
            for axis in 0..nodes.dimension {
                predict.apply(&entries, nodes.stride(axis), &mut next);
                std::mem::swap(&mut entries, &mut next);
            }
            nodes
                .map
                .iter()
                .zip(entries)
                .all(|(point, entry)| (point.jacobian[i][a] - entry).abs() <= MISFIT * longest)
        })
    })
}

/// Whether `|det J| |∇ξ_a|²` is far larger on a face than at any point inside.
fn is_steep(nodes: &Nodes) -> bool {
    let mut most = [[0.0f64; 3]; 2];
    for (point, ends) in nodes.map.iter().zip(ends(nodes)).filter(|(_, ends)| *ends < 2) {
        for (most, row) in most[ends].iter_mut().zip(point.inverse()) {
            *most = most.max(point.determinant().abs() * dot(row, row));
        }
    }
    (0..nodes.dimension).any(|a| most[1][a] > STEEPNESS * most[0][a])
}
