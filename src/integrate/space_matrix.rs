//! Matrices over the B-splines of one cell in space, by sum factorisation.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use super::sampler::space_tables;
use super::{CellValues, Rules, TERMS, Tables};
use crate::linear::Dense;
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::space::Space;

/// Sums [`TERMS`] bilinear forms on a cell in space.
///
/// The points of one axis after the other are contracted against the products of test and trial
/// functions, so a matrix is held as `[i₀ j₀][i₁ j₁][i₂ j₂]` until it is finished.
#[derive(Default)]
pub struct SpaceMatrix {
    orders: [usize; 3],
    /// The indices of the points in time, which are the fastest axis of the sums.
    moments: Range<usize>,
    tables: [Arc<Tables>; 3],
    sums: [Vec<f64>; TERMS],
    pairs: Dense,
    buffers: [Vec<f64>; 2],
}

impl SpaceMatrix {
    /// Sets all terms to zero, for a cell of `space` at the point in time with index `moment`.
    pub fn start(&mut self, space: &Space, moment: usize) {
        self.start_during(space, moment..moment + 1);
    }

    /// The same for several points in time at once. They come one after the other in the result.
    pub(crate) fn start_during(&mut self, space: &Space, moments: Range<usize>) {
        self.orders = from_fn(|axis| space.degrees()[axis] + 1);
        let entries = self.orders.iter().product::<usize>().pow(2) * moments.len();
        self.moments = moments;
        for sum in &mut self.sums {
            sum.clear();
            sum.resize(entries, 0.0);
        }
    }

    /// Chooses the points for the next calls.
    pub fn aim(&mut self, space: &Space, nodes: &CellValues, rules: &Rules) {
        self.tables = space_tables(space, nodes, rules);
    }

    /// Adds `Σ weight(site) × ∂v × ∂u` to a term, with the derivatives along the parameters in
    /// `test` and `trial`.
    pub fn add(
        &mut self,
        term: usize,
        nodes: &CellValues,
        [test, trial]: [&[usize]; 2],
        weight: impl Fn(usize) -> f64,
    ) {
        let [current, next] = &mut self.buffers;
        current.clear();
        for point in 0..nodes.points() {
            current.extend(self.moments.clone().map(|moment| weight(nodes.site(point, moment))));
        }
        if current.iter().all(|&weight| weight == 0.0) {
            return;
        }
        let mut inner = self.moments.len();
        for axis in (0..nodes.dimension).rev() {
            let table = |along: &[usize]| {
                self.tables[axis].order(along.iter().filter(|&&a| a == axis).count())
            };
            let test = table(test);
            let trial = table(trial);
            let n = self.orders[axis];
            self.pairs.fill_with_outer_products(test, trial);
            self.pairs.apply_transposed(current, inner, next);
            std::mem::swap(current, next);
            inner *= n * n;
        }
        short_axpy(&mut self.sums[term], 1.0, current);
    }

    /// Makes a term `factor` times another.
    pub fn copy(&mut self, term: usize, factor: f64, other: usize) {
        let [target, source] = self.sums.get_disjoint_mut([term, other]).expect("two terms");
        target.iter_mut().zip(source).for_each(|(target, source)| *target = factor * *source);
    }

    /// All terms, as `[test function][trial function]`.
    pub fn finish(&self) -> Vec<[f64; TERMS]> {
        let mut offsets = vec![(0, 0)];
        for n in self.orders.into_iter().take(TIME) {
            let widen =
                |&(i, j): &(usize, usize)| (0..n).map(move |k| ((i * n + k) * n, j * n * n + k));
            offsets = offsets.iter().flat_map(widen).collect();
        }
        let moments = self.moments.len();
        let mut entries = Vec::with_capacity(moments * offsets.len().pow(2));
        for moment in 0..moments {
            for &(i, _) in &offsets {
                let entry = |&(_, j): &(usize, usize)| {
                    from_fn(|term| self.sums[term][(i + j) * moments + moment])
                };
                entries.extend(offsets.iter().map(entry));
            }
        }
        entries
    }
}
