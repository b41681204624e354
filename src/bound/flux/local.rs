//! The part of the equilibrated flux that each cell finds alone.
//!
//! On the unit cell, with the Piola transform, the flux is the interpolant `Y` of `A∇v` plus a
//! correction `c`. The correction first makes the normal components agree across faces, then
//! cancels all of the residual `div Y + f − c ∂t w` except its mean in space. What is left per cell
//! and time is that mean, and the flows through its faces with which to carry it away.

use std::array::from_fn;

use super::reference::Reference;
use super::shapes::Shapes;
use super::traces::Traces;
use crate::Result;
use crate::bound::friedrichs_constant;
use crate::integrate::{Face, Nodes, Rules, Sampler, Terms, sweep, work_strips};
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Strided, product};
use crate::mesh::{CellStrip, TIME};
use crate::problem::Problem;

/// What the balancing needs of a strip. Functions of time are in Legendre coefficients.
pub(super) struct LocalFlux {
    pub cells: CellStrip,
    /// The energy products of the shapes with each other.
    pub mass: Vec<f64>,
    /// The volume of a cell in space.
    pub volume: f64,
    /// As `[row][cell][mode]`: per shape its energy product with `c`, and then the
    /// residual's integral over the cell in space.
    pub moments: Vec<f64>,
    /// As `[cell][mode]`, the energy of `c` per unit of time.
    pub energy: Vec<f64>,
    /// Per cell, the norm of what the Gauss points do not see.
    pub unseen: Vec<f64>,
    /// The relative error of energies, from the map.
    pub roughness: f64,
}

/// `A∇v` through the faces of the unit cell: `det J (A∇v · ∇ξ_a)`.
pub(super) fn piola_factor(nodes: &Nodes, point: usize, along: usize, across: usize) -> f64 {
    let metric = &nodes.metrics[point];
    metric.determinant * nodes.widths.iter().product::<f64>() / nodes.widths[across]
        * metric.products[across][along]
}

/// Corrects the flux of `v` on every cell.
pub(super) fn equilibrate(
    problem: &Problem,
    v: Terms,
    w: Terms,
    rules: &Rules,
) -> Result<(Vec<LocalFlux>, Shapes)> {
    let (mesh, source) = (w[0].1.mesh(), problem.source());
    let (reference, friedrichs) = (Reference::new(rules.axis(0)), friedrichs_constant(problem));
    let (traces, shapes) = (Traces::new(problem, v, rules), Shapes::new(mesh, &reference));
    let locals =
        sweep(problem, mesh, &work_strips(mesh, rules), rules, |cell: &mut Workspace, nodes| {
            cell.measure_metric(nodes);
            nodes.evaluate(&source, &mut cell.buffers[0]).map_err(|error| error.at("source"))?;
            let mut unseen = cell.sample(nodes, rules, [v, w], &reference, friedrichs);
            cell.match_faces(nodes, &traces, &reference);
            let means = cell.cancel_residual(nodes, &reference, &mut unseen);
            Ok(cell.summarise(nodes, &reference, &shapes, means, unseen))
        })?;
    Ok((locals, shapes))
}

#[derive(Default)]
struct Workspace {
    sampler: Sampler,
    traces: super::traces::Scratch,
    /// Per point, the weight `W` of the energy `∫ c · W c` over the unit cell.
    energy_weights: Vec<[[f64; 3]; 3]>,
    /// Per axis, the largest diagonal entry of `W`.
    heaviest: [f64; 3],
    interpolant: [Vec<f64>; 3],
    correction: [Vec<f64>; 3],
    residual: Vec<f64>,
    buffers: [Vec<f64>; 2],
}

impl Workspace {
    fn measure_metric(&mut self, nodes: &Nodes) {
        let (h, size) = (nodes.widths, nodes.widths.iter().product::<f64>());
        let weight = |point: usize| {
            let (j, scale) = (
                &nodes.map[point].jacobian,
                size * nodes.metrics[point].determinant * nodes.diffusivity,
            );
            from_fn(|a| {
                from_fn(|b| {
                    (j[0][a] * j[0][b] + j[1][a] * j[1][b] + j[2][a] * j[2][b]) * h[a] * h[b]
                        / scale
                })
            })
        };
        self.energy_weights.clear();
        if nodes.affine {
            self.energy_weights.resize(nodes.map.len(), weight(0));
        } else {
            self.energy_weights.extend((0..nodes.map.len()).map(weight));
        }
        self.heaviest =
            from_fn(|a| self.energy_weights.iter().map(|w| w[a][a]).fold(0.0, f64::max));
    }

    /// Samples `Y` and the residual, from the source in the first buffer. Returns per cell an
    /// estimate of what their interpolation misses on a curved patch.
    fn sample(
        &mut self,
        nodes: &Nodes,
        rules: &Rules,
        [v, w]: [Terms; 2],
        reference: &Reference,
        friedrichs: f64,
    ) -> Vec<f64> {
        let ([source, buffer], size) = (&mut self.buffers, nodes.widths.iter().product::<f64>());
        self.sampler.load(w, nodes, rules);
        self.sampler.derivative(nodes, &[TIME], buffer);
        short_axpy(source, -nodes.capacity, buffer);
        self.residual.clear();
        nodes.add_scaled(
            &mut self.residual,
            |point| size * nodes.metrics[point].determinant,
            source,
        );
        if !std::ptr::eq(v, w) {
            self.sampler.load(v, nodes, rules);
        }
        let interpolant = &mut self.interpolant[..nodes.dimension];
        self.sampler.mixed_gradient(
            nodes,
            |point, a, across| piola_factor(nodes, point, a, across),
            interpolant,
        );
        let mut unseen = vec![0.0; nodes.cells.strip.count()];
        if !nodes.affine {
            let least = nodes
                .metrics
                .iter()
                .map(|metric| size * metric.determinant)
                .fold(f64::MAX, f64::min);
            short_axpy(
                &mut unseen,
                friedrichs / least.sqrt(),
                &reference.tail(nodes, &self.residual, buffer),
            );
            for (component, heaviest) in interpolant.iter().zip(self.heaviest) {
                short_axpy(&mut unseen, heaviest.sqrt(), &reference.tail(nodes, component, buffer));
            }
        }
        for (axis, component) in interpolant.iter().enumerate() {
            reference.differentiate.apply(component, nodes.stride(axis), buffer);
            short_axpy(&mut self.residual, 1.0, buffer);
        }
        unseen
    }

    /// Starts the correction with what `Y` lacks on each face, falling linearly to the opposite
    /// one. Both it and the residual go over to Legendre coefficients in time.
    fn match_faces(&mut self, nodes: &Nodes, traces: &Traces, reference: &Reference) {
        let [lack, buffer] = &mut self.buffers;
        reference.to_legendre.apply(&self.residual, 1, buffer);
        std::mem::swap(&mut self.residual, buffer);
        for axis in 0..nodes.dimension {
            let (correction, stride) = (&mut self.correction[axis], nodes.stride(axis));
            correction.clear();
            correction.resize(nodes.count(), 0.0);
            for upper in [false, true] {
                if !traces.agreed(
                    Face { axis, upper },
                    nodes,
                    &mut self.sampler,
                    &mut self.traces,
                    lack,
                ) {
                    continue;
                }
                reference.extrapolate[usize::from(upper)].apply(
                    &self.interpolant[axis],
                    stride,
                    buffer,
                );
                short_axpy(lack, -1.0, buffer);
                reference.to_legendre.apply(lack, 1, buffer);
                let rows =
                    correction.chunks_exact_mut(stride).zip(self.residual.chunks_exact_mut(stride));
                for (row, (correction, residual)) in rows.enumerate() {
                    let (x, lack) = (
                        reference.rule.points[row % nodes.counts[axis]],
                        &buffer[row / nodes.counts[axis] * stride..],
                    );
                    short_axpy(correction, if upper { x } else { 1.0 - x }, lack);
                    short_axpy(residual, if upper { 1.0 } else { -1.0 }, lack);
                }
            }
        }
    }

    /// Adds to the correction a flux inside the cell whose divergence cancels the residual less
    /// its mean: the least one if the cell is a rectangle. Returns the mean.
    fn cancel_residual(
        &mut self,
        nodes: &Nodes,
        reference: &Reference,
        unseen: &mut [f64],
    ) -> Vec<f64> {
        let ([current, next], m) = (&mut self.buffers, reference.rule.count());
        for axis in 0..nodes.dimension {
            reference.to_waves.apply(&self.residual, nodes.stride(axis), next);
            std::mem::swap(&mut self.residual, next);
        }
        let ease = |wave: usize| -> [f64; 3] {
            let index = |axis: usize| wave / m.pow((nodes.dimension - 1 - axis) as u32) % m;
            from_fn(|a| {
                if a < nodes.dimension {
                    reference.stiffness[index(a)] / self.heaviest[a]
                } else {
                    0.0
                }
            })
        };
        let eases: Vec<[f64; 3]> = (0..nodes.map.len()).map(ease).collect();
        for axis in 0..nodes.dimension {
            let share = |wave: usize| {
                if wave == 0 { 0.0 } else { eases[wave][axis] / eases[wave].iter().sum::<f64>() }
            };
            current.clear();
            nodes.add_scaled(current, share, &self.residual);
            reference.unseen.apply(current, nodes.stride(axis), next);
            let squares = nodes.sum_products(|_| self.heaviest[axis], next, next);
            for ((unseen, modes), duration) in
                unseen.iter_mut().zip(squares.chunks(m)).zip(nodes.durations())
            {
                *unseen += (duration * modes.iter().sum::<f64>()).sqrt();
            }
            for other in 0..nodes.dimension {
                let table =
                    if other == axis { &reference.integrate_waves } else { &reference.from_waves };
                table.apply(current, nodes.stride(other), next);
                std::mem::swap(current, next);
            }
            short_axpy(&mut self.correction[axis], -1.0, current);
        }
        self.residual[..nodes.times.len()].to_vec()
    }

    fn summarise(
        &mut self,
        nodes: &Nodes,
        reference: &Reference,
        shapes: &Shapes,
        means: Vec<f64>,
        unseen: Vec<f64>,
    ) -> LocalFlux {
        let (d, points, times) = (nodes.dimension, nodes.map.len(), nodes.times.len());
        let size = nodes.widths.iter().product::<f64>();
        let mut mass = vec![0.0; shapes.count * shapes.count];
        let (mut moments, mut energy) = (vec![0.0; shapes.count * times], vec![0.0; times]);
        let [tests, weights] = &mut self.buffers;
        for b in 0..d {
            tests.clear();
            tests.resize(shapes.count * points, 0.0);
            for a in (0..d).filter(|&a| !nodes.affine || self.energy_weights[0][a][b] != 0.0) {
                weights.clear();
                weights.extend(
                    nodes.weights.iter().zip(&self.energy_weights).map(|(w, e)| w / size * e[a][b]),
                );
                for (test, shape) in
                    tests.chunks_mut(points).zip(shapes.components[a].chunks(points))
                {
                    test.iter_mut()
                        .zip(shape)
                        .zip(&*weights)
                        .for_each(|((test, s), w)| *test += s * w);
                }
                if a <= b {
                    let products = nodes.sum_products(
                        |q| weights[q],
                        &self.correction[a],
                        &self.correction[b],
                    );
                    short_axpy(&mut energy, if a == b { 1.0 } else { 2.0 }, &products);
                }
            }
            let (field, out) =
                (Strided(&self.correction[b][..], times), Strided(&mut moments[..], times));
            product([shapes.count, points, times], Strided(tests, points), field, out, true);
            for (row, test) in mass.chunks_mut(shapes.count).zip(tests.chunks(points)) {
                let others = shapes.components[b].chunks(points);
                row.iter_mut()
                    .zip(others)
                    .for_each(|(entry, other)| *entry += short_dot(test, other));
            }
        }
        moments.extend(means);
        let diagonal = |a: usize| self.energy_weights.iter().map(|w| w[a][a]).collect::<Vec<f64>>();
        let curved_axes = 0..if nodes.affine { 0 } else { d };
        let roughness =
            curved_axes.map(|a| reference.roughness(nodes, &diagonal(a))).fold(0.0, f64::max);
        let volume = (0..points).map(|point| nodes.volume(point)).sum();
        LocalFlux { cells: nodes.cells.clone(), mass, volume, moments, energy, unseen, roughness }
    }
}
