//! Where the error comes from.

use crate::mesh::{Mesh, TIME};

/// Per cell, the squared error that a finer mesh in space, and in time, would reduce.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Indicators {
    /// The part due to the cells' size in space.
    pub in_space: Vec<f64>,
    /// The part due to their duration.
    pub in_time: Vec<f64>,
}

impl Indicators {
    /// Zero on `cells` cells.
    pub fn zero(cells: usize) -> Self {
        Self { in_space: vec![0.0; cells], in_time: vec![0.0; cells] }
    }

    /// Indicators that prefer no direction.
    pub fn undirected(squares: &[f64]) -> Self {
        let halves: Vec<f64> = squares.iter().map(|square| 0.5 * square).collect();
        Self { in_space: halves.clone(), in_time: halves }
    }

    /// Adds `square` to a cell, `time_share` of it in time.
    pub(super) fn add(&mut self, cell: usize, square: f64, time_share: f64) {
        self.in_space[cell] += square * (1.0 - time_share);
        self.in_time[cell] += square * time_share;
    }

    /// Adds `factor` times `other`.
    pub(super) fn add_scaled(&mut self, factor: f64, other: &Self) {
        crate::linear::vector::short_axpy(&mut self.in_space, factor, &other.in_space);
        crate::linear::vector::short_axpy(&mut self.in_time, factor, &other.in_time);
    }

    /// Makes each halving of a cell take a factor `√2` from its part in that direction. At a source
    /// that is not square integrable the indicators never shrink, and would draw all marks.
    pub(super) fn discount_depth(&mut self, mesh: &Mesh) {
        for cells in mesh.own_strips(usize::MAX) {
            let depth = mesh.levels()[cells.level].depth;
            let depths = [depth[..TIME].iter().copied().max().unwrap_or(0), depth[TIME]];
            for (part, depth) in [&mut self.in_space, &mut self.in_time].into_iter().zip(depths) {
                let squares = part[cells.numbers()].iter_mut();
                squares.for_each(|square| *square *= 0.5f64.powf(0.5 * f64::from(depth)));
            }
        }
    }

    /// Those of all cells, from each rank's own.
    pub(super) fn gathered(self, mesh: &Mesh) -> Self {
        Self { in_space: mesh.gather(self.in_space), in_time: mesh.gather(self.in_time) }
    }

    /// The norm over the whole mesh, from each rank's own.
    pub(super) fn joint_norm(&self) -> f64 {
        super::root_of_sum(&self.totals())
    }

    /// Both parts together.
    pub fn totals(&self) -> Vec<f64> {
        self.in_space.iter().zip(&self.in_time).map(|(space, time)| space + time).collect()
    }

    /// The root of the sum over all cells.
    pub fn norm(&self) -> f64 {
        self.totals().iter().fold(0.0, |sum, square| sum + square).sqrt()
    }
}
