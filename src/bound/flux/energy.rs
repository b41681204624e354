//! The energy of fluxes on the unit cell.

use std::array::from_fn;

use super::basis::RaviartThomasBasis;
use super::local_flux::LocalFlux;
use crate::bound::enclosures::{Magnitudes, MapBounds, MaterialBounds};
use crate::bound::modes::Modes;
use crate::bound::safety::SAMPLED_EXTREME;
use crate::integrate::CellValues;
use crate::linear::small::{
    Matrix, eigenvalue_range, inverse, padded, products, times, transposed,
};
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Strided, product};
use crate::mesh::{AXES, TIME};
use crate::spline::Rule;

/// Weights that hold at all times of a strip, and are nowhere below the true ones.
#[derive(Default)]
pub(super) struct EnergyWeights {
    /// Per axis, the largest diagonal entry of `W`.
    pub heaviest: [f64; 3],
    /// The weight of the square of a residual.
    pub residual: f64,
    /// Per point of space, the weight `W` of the energy `∫ c · W c`.
    tensors: Vec<Matrix>,
    buffers: [Vec<f64>; 2],
}

impl EnergyWeights {
    /// `map` is that of a strip that is not affine.
    pub fn measure(
        &mut self,
        nodes: &CellValues,
        map: Option<&MapBounds>,
        modes: &Modes,
        material: &MaterialBounds,
    ) {
        let h = nodes.widths;
        let size = nodes.widths.iter().product::<f64>();
        let resistivity = inverse(&material.floor());
        let weight = |site: usize| {
            let lengths = products(&transposed(&nodes.map[site].jacobian), &resistivity);
            let scale = size * nodes.metrics[site].determinant;
            padded(nodes.dimension, |a, b| lengths[a][b] * h[a] * h[b] / scale)
        };
        let at_all_gauss_times = |point: usize| {
            let middle = weight(nodes.site(point, nodes.times.len() / 2));
            if !nodes.moves() {
                return middle;
            }
            let unit = inverse(&middle);
            let ratio = |moment: usize| {
                eigenvalue_range(&times(&unit, &weight(nodes.site(point, moment))))[1]
            };
            let most = (0..nodes.times.len()).map(ratio).fold(1.0, f64::max);
            middle.map(|row| row.map(|entry| entry * most))
        };
        self.tensors.clear();
        match map {
            None => self.tensors.resize(nodes.points(), weight(0)),
            Some(_) => self.tensors.extend((0..nodes.points()).map(at_all_gauss_times)),
        }
        self.heaviest = from_fn(|a| self.tensors.iter().map(|w| w[a][a]).fold(0.0, f64::max));
        match map.map(|map| &map.series) {
            None => {}
            Some(Some(series)) => self.allow_for_map(nodes.dimension, &modes.rule, |a, b| {
                series.resistance(&resistivity, a, b).scaled(h[a] * h[b] / size)
            }),
            Some(None) => self.allow_for_roughness(nodes, modes),
        }
        let volume = map.map_or(nodes.metrics[0].determinant, |map| map.volume().lo);
        self.residual = (material.capacity.lo * size * volume).recip();
    }

    /// Adds a diagonal that covers the error of quadrature in space, and the times between the Gauss
    /// points. `entry` bounds the series of `W`.
    fn allow_for_map(&mut self, d: usize, rule: &Rule, entry: impl Fn(usize, usize) -> Magnitudes) {
        let gap = rule.farthest_from_points();
        let sampled = self.heaviest;
        for a in 0..d {
            let mut added = 0.0;
            for b in 0..d {
                let magnitudes = entry(a, b);
                let error =
                    magnitudes.quadrature_error_in_space(1) + magnitudes.change(gap, TIME..AXES);
                // 2 |c_a c_b| ≤ s c_a² + c_b² / s
                added += error * (sampled[a] / sampled[b]).sqrt();
                if a == b {
                    self.heaviest[a] = (sampled[a] + magnitudes.change(gap, 0..AXES))
                        .min(magnitudes.most().max(sampled[a]));
                }
            }
            self.tensors.iter_mut().for_each(|tensor| tensor[a][a] += added);
        }
    }

    /// The same by an estimate, where the map is not enclosed.
    fn allow_for_roughness(&mut self, nodes: &CellValues, modes: &Modes) {
        let diagonal = |a: usize| self.tensors.iter().map(|w| w[a][a]).collect::<Vec<f64>>();
        let roughness =
            (0..nodes.dimension).map(|a| modes.roughness(nodes, &diagonal(a))).fold(0.0, f64::max);
        let factor = (1.0 + roughness).powi(2) * if nodes.moves() { SAMPLED_EXTREME } else { 1.0 };
        self.tensors
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .for_each(|entry| *entry *= factor);
    }

    /// Fills in the energy of the local correction, and the products of the shapes with it and with each other.
    pub fn summarise(
        &mut self,
        nodes: &CellValues,
        basis: &RaviartThomasBasis,
        correction: &[Vec<f64>; 3],
        local: &mut LocalFlux,
    ) {
        let d = nodes.dimension;
        let points = nodes.points();
        let times = nodes.times.len();
        let count = basis.count;
        let mut mass = vec![0.0; count * count];
        let mut moments = vec![0.0; count * times];
        let mut energy = vec![0.0; times];
        let [tests, weights] = &mut self.buffers;
        let size = nodes.widths.iter().product::<f64>();
        for b in 0..d {
            tests.clear();
            tests.resize(count * points, 0.0);
            for a in (0..d).filter(|&a| !nodes.affine || self.tensors[0][a][b] != 0.0) {
                weights.clear();
                weights.extend(
                    (0..points)
                        .map(|q| nodes.weights[nodes.site(q, 0)] / size * self.tensors[q][a][b]),
                );
                for (test, shape) in
                    tests.chunks_mut(points).zip(basis.components[a].chunks(points))
                {
                    test.iter_mut()
                        .zip(shape)
                        .zip(&*weights)
                        .for_each(|((test, s), w)| *test += s * w);
                }
                if a <= b {
                    let products =
                        nodes.sum_products(|q| weights[q], &correction[a], &correction[b]);
                    short_axpy(&mut energy, if a == b { 1.0 } else { 2.0 }, &products);
                }
            }
            let field = Strided(&correction[b][..], times);
            let out = Strided(&mut moments[..], times);
            product([count, points, times], Strided(tests, points), field, out, true);
            for (row, test) in mass.chunks_mut(count).zip(tests.chunks(points)) {
                let others = basis.components[b].chunks(points);
                row.iter_mut()
                    .zip(others)
                    .for_each(|(entry, other)| *entry += short_dot(test, other));
            }
        }
        local.mass = mass;
        local.moments = moments;
        local.energy = energy;
    }
}
