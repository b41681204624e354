//! The fluxes inside a cell whose divergence cancels the eigenmodes of its residual, less its mean.
//!
//! They are the least such fluxes if the cell is a rectangle. With a sink, which is the cost of the square of a
//! residual that is left, they cancel only as much as pays.

use std::array::from_fn;

use super::draft::Draft;
use super::reference::Reference;
use crate::linear::vector::short_axpy;
use crate::linear::{Strided, product, vectorised};
use crate::mesh::{Line, lines_in};

/// The factor by which an eigenmode must be cheaper to carry out of a cell for that to count as thin.
const THIN: f64 = 16.0;

// The weighted sums of the residual's squares. One for each axis follows these.
const ENERGY: usize = 0;
const LEFT: usize = 1;
const STRANDED: usize = 2;
const CAUSES: usize = 3;

#[derive(Default)]
pub(super) struct Bubbles {
    /// Per axis and eigenmode, the share that the flux along that axis cancels.
    pub shares: [Vec<f64>; 3],
    /// Per axis and eigenmode, the stiffness of its factor along that axis.
    stiffness: [Vec<f64>; 3],
    /// As `[sum][eigenmode]`.
    weights: Vec<f64>,
    squares: Vec<f64>,
    /// As `[sum][cell][mode]`.
    sums: Vec<f64>,
}

impl Bubbles {
    /// Shares out the residual of a draft, and writes what is left of it and which axes cause it.
    pub fn cancel(&mut self, draft: &mut Draft, reference: &Reference, sink: Option<f64>) {
        self.weigh(draft, reference, sink);
        let times = draft.nodes.times.len();
        let points = draft.nodes.points();
        let rows = self.weights.len() / points;
        self.squares.resize(draft.residual.len(), 0.0);
        vectorised(
            #[inline(always)]
            || self.squares.iter_mut().zip(&draft.residual).for_each(|(square, x)| *square = x * x),
        );
        self.sums.resize(rows * times, 0.0);
        let out = Strided(&mut self.sums[..], times);
        product(
            [rows, points, times],
            Strided(&self.weights, points),
            Strided(&self.squares, times),
            out,
            false,
        );
        let sum = |row: usize| &self.sums[row * times..][..times];
        draft.local.left = sum(LEFT).to_vec();
        draft.local.stranded = draft.integral(sum(STRANDED));
        for axis in 0..draft.nodes.dimension {
            short_axpy(&mut draft.local.causes[axis], 1.0, sum(CAUSES + axis));
        }
    }

    /// As `[cell][mode]`, their energy in a rectangle.
    pub fn energy(&self, times: usize) -> &[f64] {
        &self.sums[ENERGY * times..][..times]
    }

    fn weigh(&mut self, draft: &Draft, reference: &Reference, sink: Option<f64>) {
        let Draft { nodes, heaviest, local, .. } = draft;
        let points = nodes.points();
        if self.stiffness[0].is_empty() {
            let eigenmodes = || lines_in(0, from_fn(|axis| 0..nodes.counts[axis] as u64));
            let along = |axis: usize| {
                eigenmodes().map(move |Line { at, .. }| reference.stiffness[at[axis] as usize])
            };
            self.stiffness = from_fn(|axis| along(axis).collect());
        }
        self.shares.iter_mut().for_each(|shares| shares.resize(points, 0.0));
        self.weights.resize((CAUSES + nodes.dimension) * points, 0.0);
        let sink_ease = sink.map_or(0.0, f64::recip);
        let conductances: [f64; 3] =
            from_fn(|a| if a < nodes.dimension { heaviest[a].recip() } else { 0.0 });
        // The first eigenmode is the mean, and keeps the weight zero.
        for eigenmode in 1..points {
            let stiffness: [f64; 3] = from_fn(|a| self.stiffness[a][eigenmode]);
            let eases: [f64; 3] = from_fn(|a| stiffness[a] * conductances[a]);
            let by_bubbles: f64 = eases.iter().sum();
            let resistance = (sink_ease + by_bubbles).recip();
            // A flow out of the cell meets about the resistance of the cell itself.
            let outward: f64 =
                (0..3).map(|a| if stiffness[a] == 0.0 { conductances[a] } else { 0.0 }).sum();
            let least_energy = (sink_ease + by_bubbles + outward).recip();
            let per_stiffness = least_energy / stiffness.iter().sum::<f64>();
            let mut set = |sum: usize, weight: f64| self.weights[sum * points + eigenmode] = weight;
            set(ENERGY, by_bubbles * resistance * resistance);
            set(LEFT, local.residual_weight * (sink_ease * resistance).powi(2));
            set(STRANDED, if THIN * least_energy < resistance { resistance } else { 0.0 });
            for a in 0..nodes.dimension {
                set(CAUSES + a, stiffness[a] * per_stiffness);
                self.shares[a][eigenmode] = eases[a] * resistance;
            }
        }
    }
}
