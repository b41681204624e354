//! The weights `δ(t)` and `δ_K` of the upwind terms.

use crate::Result;
use crate::integrate::{CellValues, Lead};
use crate::linear::small::{apply, dot, inverse};
use crate::mesh::{AXES, Cell, CellStrip, Level, Mesh, TIME};
use crate::problem::{Problem, SCATTERED};
use crate::space::Space;
use crate::spline::markov_constant;

/// How the scheme is stabilised.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stabilisation {
    /// About half the local time step, or in a fast flow the largest `δ_K` that keeps the scheme
    /// coercive.
    #[default]
    Automatic,
    /// The same `δ_K` on every cell.
    Constant(f64),
    /// `δ_K = θ diam(K)`, with the cell's diameter in space and time.
    Local(f64),
    /// `δ = θ h` with the smallest diameter of a cell, and `δ (∇u, ∇∂t v)` for `−δ (Δu, ∂t v)`.
    Global(f64),
}

/// The most that `δ(t)` may be, as a share of the time `A / (c |v|²)` in which a flow outruns
/// conduction.
const LEAD_IN_A_FLOW: f64 = 0.25;

/// The rule that gives `δ(t)` and `δ_K`. In a time-invariant problem `δ_K` is the same along a line of cells.
pub(super) struct Upwind<'a> {
    stabilisation: Stabilisation,
    problem: &'a Problem,
    space: &'a Space,
    /// Per level, the mean length of its cells in time.
    durations: Vec<f64>,
    /// The smallest diameter of a cell, if the weight is global.
    smallest: Option<f64>,
    lead: Option<Lead>,
}

impl<'a> Upwind<'a> {
    pub fn new(
        stabilisation: Stabilisation,
        problem: &'a Problem,
        space: &'a Space,
    ) -> Result<Self> {
        let mesh = space.mesh();
        let step = |level: &Level| match (stabilisation, &level.grids(0)[TIME]) {
            (Stabilisation::Automatic, grid) => problem.duration() / grid.cells() as f64,
            (_, grid) => problem.duration() * grid.narrowest(),
        };
        let durations: Vec<f64> = mesh.levels().iter().map(step).collect();
        let mut lead = None;
        if stabilisation == Stabilisation::Automatic {
            let most = LEAD_IN_A_FLOW / flow_rate(problem)?;
            // In a fast flow only the streamlines are a safe direction.
            let is_slow = 0.5 * durations[durations.len() - 1] <= most;
            lead = is_slow.then(|| Lead::new(mesh, problem.duration(), most));
        }
        let mut upwind = Self { stabilisation, problem, space, durations, smallest: None, lead };
        if let Stabilisation::Global(_) = stabilisation {
            let strips = mesh.strips(usize::MAX);
            upwind.smallest = strips.iter().map(|cells| upwind.diameter(cells)).reduce(f64::min);
        }
        Ok(upwind)
    }

    /// `δ(t)`, unless it is zero.
    pub fn lead(&self) -> Option<&Lead> {
        self.lead.as_ref()
    }

    pub fn is_global(&self) -> bool {
        self.smallest.is_some()
    }

    /// Whether `δ(t)` does all the upwinding on a level.
    pub fn has_no_delta(&self, level: usize) -> bool {
        let is_finest = self.durations[level] == self.durations[self.durations.len() - 1];
        self.stabilisation == Stabilisation::Automatic
            && self.lead.is_some()
            && (is_finest || self.problem.transports())
    }

    /// `δ_K` from the points of a cell, with the [`drift`](CellValues::drift) there.
    pub fn delta(&self, nodes: &CellValues, drift: &[[f64; 3]]) -> f64 {
        let duration = self.durations[nodes.cells.level];
        // What a level's steps are longer than those that `δ(t)` follows.
        let surplus = duration - self.durations[self.durations.len() - 1];
        let is_led = self.lead.is_some();
        match self.stabilisation {
            _ if self.has_no_delta(nodes.cells.level) => 0.0,
            Stabilisation::Automatic => {
                let mut capacity = f64::MAX;
                let mut reaction = 0.0f64;
                let mut crossings = 0.0f64;
                for site in 0..nodes.sites() {
                    let material = nodes.material(site);
                    let transport = nodes.form(site).advection();
                    capacity = capacity.min(material.capacity);
                    reaction = reaction.max(material.reaction.abs());
                    crossings =
                        crossings.max((0..3).map(|a| transport[a].abs() / nodes.widths[a]).sum());
                }
                let lambda = inverse_constant(nodes, drift, self.space.degrees());
                let safe = capacity / (lambda + reaction);
                if is_led {
                    return 0.5 * safe.min(surplus);
                }
                // Half the time in which the medium leaves the cell, through its sides or its end.
                safe.min(0.5 * duration / (1.0 + crossings * duration))
            }
            Stabilisation::Constant(delta) => delta,
            Stabilisation::Local(theta) | Stabilisation::Global(theta) => {
                theta * self.smallest.unwrap_or_else(|| self.diameter(&nodes.cells))
            }
        }
    }

    fn diameter(&self, cells: &CellStrip) -> f64 {
        let cell =
            Cell { level: cells.level, line: cells.strip.line, time: cells.strip.times.start };
        diameter_in_space(self.problem, self.space.mesh(), cell).hypot(self.durations[cell.level])
    }
}

/// The largest `c (v − w) · A⁻¹ (v − w)` at some samples, where `w` is the domain's velocity.
fn flow_rate(problem: &Problem) -> Result<f64> {
    let mut most = 0.0f64;
    for patch in (0..problem.geometry().patches().len()).filter(|_| problem.transports()) {
        for [a, b, c, time] in SCATTERED {
            let sample = problem.sample(patch, [a, b, c], problem.time_at(time))?;
            let material = &sample.material;
            let flow = std::array::from_fn(|i| material.velocity[i] - sample.velocity[i]);
            let resisted = apply(&inverse(&material.diffusivity), flow);
            most = most.max(material.capacity * dot(flow, resisted));
        }
    }
    Ok(most)
}

/// The longest diagonal of a cell in space.
fn diameter_in_space(problem: &Problem, mesh: &Mesh, cell: Cell) -> f64 {
    let patch = &problem.geometry().patches()[cell.line.patch];
    let bounds = mesh.bounds(cell);
    let corner =
        |bits: usize| patch.point(std::array::from_fn(|a| bounds[a][bits >> a & 1])).position;
    let diagonal = |bits: usize| {
        corner(bits).iter().zip(corner(!bits)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
    };
    (0..1 << (mesh.dimension() - 1)).map(diagonal).fold(0.0, f64::max)
}

/// An estimate from above of `λ_K = max ‖div A∇v‖² / (A∇v, ∇v)`, exact for an interval.
///
/// `Δv = Σ_a ∂_a (∇ξ_a · ∇v)` plus a term of first order. On a rectangle the summands meet
/// orthogonal components of `∇v`, each of degree `p − 1` along its axis. On a skewed cell they
/// overlap, and have degree `p`.
fn inverse_constant(nodes: &CellValues, drift: &[[f64; 3]], degrees: [usize; AXES]) -> f64 {
    let dimension = nodes.dimension;
    let mut second_order = 0.0f64;
    let mut first_order = 0.0f64;
    let mut least = f64::MAX;
    let mut most = 0.0f64;
    let count = if nodes.uniform { 1 } else { nodes.sites() };
    for (site, metric) in nodes.metrics.iter().enumerate().take(count) {
        let g = &metric.products;
        let cosine = |a: usize, b: usize| g[a][b].abs() / (g[a][a] * g[b][b]).sqrt();
        let skew =
            (0..dimension).flat_map(|a| (0..a).map(move |b| cosine(a, b))).fold(0.0, f64::max);
        let along = |a: usize| {
            let straight = markov_constant(degrees[a] - 1);
            let skewed = markov_constant(degrees[a]);
            let overlap = (4.0 * skew).min(1.0);
            let constant = straight + overlap * (dimension as f64 * skewed - straight);
            constant * g[a][a] / nodes.widths[a].powi(2)
        };
        second_order = second_order.max((0..dimension).map(along).sum());
        let a = &nodes.material(site).diffusivity;
        if let Some(&drift) = drift.get(site) {
            first_order = first_order.max(dot(drift, apply(&inverse(a), drift)));
        }
        let weight = metric.determinant * (0..dimension).map(|i| a[i][i]).sum::<f64>();
        least = least.min(weight);
        most = most.max(weight);
    }
    ((second_order * most / least).sqrt() + first_order.sqrt()).powi(2)
}
