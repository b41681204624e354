//! The boundary values that a spline misses, carried into the domain.
//!
//! On rays `ξ = ½ + s (b − ½)` from the centre of the parameter box to its boundary points `b`,
//! the mismatch `μ = g − u_h` is extended as `z = φ(s) μ(b, t)`. The ramp `φ` falls from 1 on the
//! boundary to 0 at `s = 1 − ε`. Rays never cross, so `z` is continuous with no term for corners.

use std::array::from_fn;

use super::Slopes;
use super::deviation::Examiner;
use super::edges::check_edges;
use crate::Result;
use crate::bound::{Datum, Indicators, Verdict};
use crate::integrate::{Face, Metric, Nodes, Rules, Sampler, face_strips, sweep, work_strips};
use crate::linear::vector::short_axpy;
use crate::mesh::{AXES, Cell, CellStrip, Mesh, TIME, lines_in};
use crate::parallel::try_map;
use crate::problem::Problem;
use crate::scheme::matches_constant_sides;
use crate::space::Spline;

/// Bounds on the norms of the extension `z`.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::bound) struct Lifting {
    /// `‖∇z‖`.
    pub gradient: f64,
    /// `c ∂t z` in the dual of the energy norm.
    pub rate: f64,
    /// `‖z‖_0`.
    pub at_start: f64,
    /// `‖z‖_T`.
    pub at_end: f64,
}

/// The mismatch on a strip of boundary cells.
struct Mismatch {
    face: Face,
    cells: CellStrip,
    norms: Vec<CellNorms>,
}

/// Norms over a cell's face, in the measure of the parameters and of time.
#[derive(Clone, Copy, Default)]
struct CellNorms {
    value: f64,
    /// Of the derivatives along the parameters of space, and by time.
    slopes: [f64; AXES],
    duration: f64,
}

/// The largest values, over a cell's part of the layer, of the factors that the map brings in.
/// `w` is the physical volume per unit of `s` and of the face's parameters.
#[derive(Default)]
struct Weights {
    /// Of `w`.
    volume: f64,
    /// Of `w A |∇s|²`.
    across: f64,
    /// Of `w A |∇b_j|²`.
    along: [f64; 3],
    /// Of `|∂x/∂s|² / (w A)`.
    reach: f64,
}

/// Squares that the norms of `z` are made of, without their powers of `ε`.
#[derive(Default)]
struct Sums {
    across: f64,
    along: f64,
    rate: f64,
    ends: [f64; 2],
}

impl Sums {
    fn lifting(&self, width: f64) -> Lifting {
        let [at_start, at_end] = self.ends.map(|square| (square * width / 3.0).sqrt());
        let gradient = (self.across / width).sqrt() + (self.along * width / 3.0).sqrt();
        Lifting { gradient, rate: (self.rate * width.powi(3) / 20.0).sqrt(), at_start, at_end }
    }
}

impl Lifting {
    /// Extends the mismatch of `spline` over the layer that makes `cost` least. Also returns the
    /// cells' shares of it.
    pub fn new(
        problem: &Problem,
        spline: &Spline,
        rules: &Rules,
        allowance: f64,
        cost: impl Fn(&Self) -> f64,
        verdict: &mut Verdict,
    ) -> Result<(Self, Indicators)> {
        let (mesh, sides) = (spline.mesh(), problem.boundary_values()?);
        if matches_constant_sides(spline, &sides) {
            return Ok((Self::default(), Indicators::default()));
        }
        let mut mismatches = Vec::new();
        let in_context = |error: crate::Error| error.at("boundary value");
        check_edges(problem, spline, rules, &sides, verdict).map_err(in_context)?;
        for (side, value) in sides {
            let (face, data) = (Face::from(side), Slopes::new(value));
            let rules = rules.on(face);
            let examiner = Examiner::new(problem, mesh, &rules, &data, Datum::Boundary);
            let strips = face_strips(mesh, &work_strips(mesh, &rules), face);
            let measure = |scratch: &mut _, nodes: &Nodes| {
                measure(&examiner, spline, face, allowance, scratch, nodes)
            };
            mismatches.extend(sweep(problem, mesh, &strips, &rules, measure).map_err(in_context)?);
            verdict.merge(&examiner.verdict());
        }
        let (on_boundary, _) = sum(problem, mesh, &mismatches, 0.0)?;
        let widths = (2..80).map(|k| 0.5f64.powf(0.5 * f64::from(k)));
        let width = widths.min_by(|&a, &b| {
            cost(&on_boundary.lifting(a)).total_cmp(&cost(&on_boundary.lifting(b)))
        });
        let width = width.expect("there are widths to choose from");
        let (sums, indicators) = sum(problem, mesh, &mismatches, width)?;
        Ok((sums.lifting(width), indicators))
    }
}

fn measure(
    examiner: &Examiner,
    spline: &Spline,
    face: Face,
    allowance: f64,
    (scratch, sampler, [data, misfit]): &mut (Nodes, Sampler, [Vec<f64>; 2]),
    nodes: &Nodes,
) -> Result<Mismatch> {
    let weights = Weights::new(examiner.problem, examiner.mesh, face, &nodes.cells, 0.0);
    let (width, area) = (nodes.widths[face.axis], nodes.weights.iter().sum::<f64>());
    // The mismatch that, all over the face and spread over one cell, would cost the allowance.
    let slack = allowance * (width / (weights.across * nodes.duration)).sqrt();
    let diffusion_time = nodes.capacity * width * width * weights.volume / weights.across;
    sampler.load(&[(1.0, spline)], nodes, examiner.rules);
    let mut norms: Vec<_> =
        nodes.durations().map(|duration| CellNorms { duration, ..CellNorms::default() }).collect();
    for along in examiner.mesh.axes().map(|axis| (axis != face.axis).then_some(axis)) {
        sampler.derivative(nodes, along.as_slice(), misfit);
        match along {
            Some(axis) => examiner.data.evaluate(nodes, examiner.rules, axis, data)?,
            None => nodes.evaluate(examiner.data.field(), data)?,
        }
        short_axpy(misfit, -1.0, data);
        let mut seen = vec![0.0; norms.len()];
        nodes.add_weighted(|q| nodes.weights[q], misfit, misfit, &mut seen);
        let slack =
            slack / along.map_or(1.0, |axis| if axis == TIME { diffusion_time } else { width });
        for ((own, seen), unseen) in
            norms.iter_mut().zip(seen).zip(examiner.deviations(scratch, nodes, along, slack)?)
        {
            let norm = seen.sqrt() + unseen.size * (area * own.duration).sqrt();
            *along.map_or(&mut own.value, |axis| &mut own.slopes[axis]) = norm;
        }
    }
    Ok(Mismatch { face, cells: nodes.cells.clone(), norms })
}

/// Adds up the cells, for a layer of `width`.
fn sum(
    problem: &Problem,
    mesh: &Mesh,
    mismatches: &[Mismatch],
    width: f64,
) -> Result<(Sums, Indicators)> {
    let weights =
        try_map(mismatches, |own| Ok(Weights::new(problem, mesh, own.face, &own.cells, width)))?;
    let (mut sums, mut indicators, capacity) =
        (Sums::default(), Indicators::zero(mesh.cell_count()), problem.capacity());
    for (Mismatch { cells, norms, .. }, weights) in mismatches.iter().zip(weights) {
        let grids = mesh.levels()[cells.level].grids(cells.strip.line.patch);
        for ((cell, time), CellNorms { value, slopes, duration }) in
            cells.numbers().zip(cells.strip.times.clone()).zip(norms)
        {
            let across = weights.across * value * value;
            let along = (0..3).map(|j| weights.along[j].sqrt() * slopes[j]).sum::<f64>().powi(2);
            let rate = (capacity * weights.volume * slopes[TIME]).powi(2) * weights.reach;
            (sums.across, sums.along, sums.rate) =
                (sums.across + across, sums.along + along, sums.rate + rate);
            // The trace inequality on the cell's interval of time.
            let at_an_end =
                capacity * weights.volume * value * (value / duration + 2.0 * slopes[TIME]);
            for (sum, end) in sums.ends.iter_mut().zip([0, grids[TIME].cells() - 1]) {
                *sum += if time == end { at_an_end } else { 0.0 };
            }
            if width > 0.0 {
                let in_space: f64 = (0..3)
                    .map(|j| (slopes[j] * grids[j].width(cells.strip.line.at[j])).powi(2))
                    .sum();
                let in_time = (slopes[TIME] * duration).powi(2);
                let time_share =
                    if in_space + in_time > 0.0 { in_time / (in_space + in_time) } else { 0.5 };
                indicators.add(
                    cell,
                    across / width + along * width / 3.0 + rate * width.powi(3) / 20.0,
                    time_share,
                );
            }
        }
    }
    Ok((sums, indicators))
}

impl Weights {
    /// Samples the part of the layer under a strip's face. On an affine patch the largest values
    /// lie at the corners of that part, and are found.
    fn new(problem: &Problem, mesh: &Mesh, face: Face, cells: &CellStrip, width: f64) -> Self {
        let (d, line) = (mesh.dimension(), cells.strip.line);
        let patch = &problem.geometry().patches()[line.patch];
        let bounds = mesh.bounds(Cell { level: cells.level, line, time: cells.strip.times.start });
        // Where the Jacobian vanishes the weights have poles, though their integrals are finite.
        let shares = if patch.is_degenerate() { [0.05, 0.5, 0.95] } else { [0.0, 0.5, 1.0] };
        let (mut most, sign) = (Self::default(), if face.upper { 1.0 } else { -1.0 });
        for sample in lines_in(0, from_fn(|axis| 0..if axis < d { 3 } else { 1 })) {
            let share = |axis: usize| shares[sample.at[axis] as usize];
            let s = 1.0
                - width.max(1e-3 * (bounds[face.axis][1] - bounds[face.axis][0]))
                    * share(face.axis);
            let ray: [f64; 3] = from_fn(|axis| match axis {
                _ if axis == face.axis => 0.5 * sign,
                _ if axis < d => {
                    bounds[axis][0] + (bounds[axis][1] - bounds[axis][0]) * share(axis) - 0.5
                }
                _ => 0.0,
            });
            let point = patch.point(ray.map(|ray| 0.5 + s * ray));
            let Metric { determinant, products: g, .. } =
                Metric::new(&point, problem.diffusivity());
            let (n, volume) = (face.axis, 0.5 * determinant * s.powi(d as i32 - 1));
            most.volume = most.volume.max(volume);
            most.across = most.across.max(4.0 * volume * g[n][n]);
            for j in (0..d).filter(|&j| j != n) {
                let lean = 2.0 * sign * ray[j];
                most.along[j] = most.along[j].max(
                    volume * (g[j][j] - 2.0 * lean * g[j][n] + lean * lean * g[n][n]) / (s * s),
                );
            }
            let speed: f64 = point
                .jacobian
                .iter()
                .map(|row| (0..d).map(|a| row[a] * ray[a]).sum::<f64>().powi(2))
                .sum();
            most.reach = most.reach.max(speed / (volume * problem.diffusivity()));
        }
        most
    }
}
