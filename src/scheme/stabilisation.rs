//! The weight `δ_K` of the upwind term.

use crate::integrate::Nodes;
use crate::mesh::{AXES, Cell, Mesh, TIME};
use crate::problem::Problem;
use crate::spline::markov_constant;

/// How the scheme is stabilised.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stabilisation {
    /// The largest `δ_K` that keeps the scheme coercive, and at most half the cell's duration.
    #[default]
    Automatic,
    /// The same `δ_K` on every cell.
    Constant(f64),
    /// `δ_K = θ diam(K)`, with the cell's diameter in space and time.
    Local(f64),
    /// `δ = θ h` with the smallest diameter of a cell, and `δ (∇u, ∇∂t v)` for `−δ (Δu, ∂t v)`.
    Global(f64),
}

impl Stabilisation {
    /// The rule that gives `δ_K` from the points of a cell. It is the same along a line of cells.
    pub(super) fn on<'a>(
        self,
        problem: &'a Problem,
        mesh: &'a Mesh,
        degrees: [usize; AXES],
    ) -> impl Fn(&Nodes) -> f64 + Sync + 'a {
        let shortest =
            |level: &crate::mesh::Level| level.grids(0)[TIME].narrowest() * problem.duration();
        let durations: Vec<f64> = mesh.levels().iter().map(shortest).collect();
        let diameter = move |durations: &[f64], cells: &crate::mesh::CellStrip| {
            let cell =
                Cell { level: cells.level, line: cells.strip.line, time: cells.strip.times.start };
            diameter_in_space(problem, mesh, cell).hypot(durations[cell.level])
        };
        let smallest = matches!(self, Self::Global(_)).then(|| {
            mesh.strips(usize::MAX)
                .iter()
                .map(|cells| diameter(&durations, cells))
                .fold(f64::MAX, f64::min)
        });
        move |nodes| match self {
            Self::Automatic => (nodes.capacity / inverse_constant(nodes, degrees))
                .min(0.5 * durations[nodes.cells.level]),
            Self::Constant(delta) => delta,
            Self::Local(theta) | Self::Global(theta) => {
                theta * smallest.unwrap_or_else(|| diameter(&durations, &nodes.cells))
            }
        }
    }
}

/// The longest diagonal of a cell in space.
fn diameter_in_space(problem: &Problem, mesh: &Mesh, cell: Cell) -> f64 {
    let (patch, bounds) = (&problem.geometry().patches()[cell.line.patch], mesh.bounds(cell));
    let corner =
        |bits: usize| patch.point(std::array::from_fn(|a| bounds[a][bits >> a & 1])).position;
    let diagonal = |bits: usize| {
        corner(bits).iter().zip(corner(!bits)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
    };
    (0..1 << (mesh.dimension() - 1)).map(diagonal).fold(0.0, f64::max)
}

/// An estimate from above of `λ_K = max A ‖Δv‖² / ‖∇v‖²`, exact for an interval.
///
/// `Δv = Σ_a ∂_a (∇ξ_a · ∇v)` plus a term of first order. On a rectangle the summands meet
/// orthogonal components of `∇v`, each of degree `p − 1` along its axis. On a skewed cell they
/// overlap, and have degree `p`.
fn inverse_constant(nodes: &Nodes, degrees: [usize; AXES]) -> f64 {
    let dimension = nodes.dimension;
    let (mut second_order, mut first_order) = (0.0f64, 0.0f64);
    let (mut least, mut most) = (f64::MAX, 0.0f64);
    let count = if nodes.affine { 1 } else { nodes.map.len() };
    for (metric, point) in nodes.metrics.iter().zip(&nodes.map).take(count) {
        let g = &metric.products;
        let cosine = |a: usize, b: usize| g[a][b].abs() / (g[a][a] * g[b][b]).sqrt();
        let skew =
            (0..dimension).flat_map(|a| (0..a).map(move |b| cosine(a, b))).fold(0.0, f64::max);
        let along = |a: usize| {
            let (straight, skewed) = (markov_constant(degrees[a] - 1), markov_constant(degrees[a]));
            let overlap = (4.0 * skew).min(1.0);
            let constant = straight + overlap * (dimension as f64 * skewed - straight);
            constant * g[a][a] / nodes.widths[a].powi(2)
        };
        second_order = second_order.max((0..dimension).map(along).sum());
        let drift = metric.drift(point);
        let physical =
            point.jacobian.map(|row| (0..dimension).map(|a| row[a] * drift[a]).sum::<f64>());
        first_order =
            first_order.max(physical.iter().map(|b| b * b).sum::<f64>() / nodes.diffusivity);
        (least, most) = (least.min(metric.determinant), most.max(metric.determinant));
    }
    ((second_order * most / least).sqrt() + first_order.sqrt()).powi(2)
}
