//! The two band matrices of one axis.

use std::ops::Range;

use super::weights::AxisWeights;
use crate::integrate::{Face, TERMS, Tables, TimeIntegrals};
use crate::linear::{Strided, product, vectorised};
use crate::parallel::for_each_part;
use crate::scheme::form::{RATE, STIFFNESS};
use crate::spline::{Basis, Rule};

/// About how many entries of a product one task takes.
const TASK: usize = 1 << 14;

/// A square matrix whose entries lie within `reach` of the diagonal.
#[derive(Clone, Debug)]
pub(super) struct Band {
    pub reach: usize,
    /// By rows, each with the diagonal in its middle.
    pub entries: Vec<f64>,
}

impl Band {
    fn zero(size: usize, reach: usize) -> Self {
        Self { reach, entries: vec![0.0; size * (2 * reach + 1)] }
    }

    pub fn width(&self) -> usize {
        2 * self.reach + 1
    }

    pub fn size(&self) -> usize {
        self.entries.len() / self.width()
    }

    pub fn columns(&self, row: usize) -> Range<usize> {
        row.saturating_sub(self.reach)..self.size().min(row + self.reach + 1)
    }

    /// The place in `entries` of an entry within the band.
    #[inline]
    pub fn place(&self, row: usize, column: usize) -> usize {
        row * 2 * self.reach + self.reach + column
    }

    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        if row.abs_diff(column) <= self.reach { self.entries[self.place(row, column)] } else { 0.0 }
    }

    fn add(&mut self, row: usize, column: usize, value: f64) {
        let place = self.place(row, column);
        self.entries[place] += value;
    }

    fn part(&self, kept: Range<usize>) -> Self {
        let entries = self.entries[kept.start * self.width()..kept.end * self.width()].to_vec();
        Self { reach: self.reach, entries }
    }

    /// Applies the matrix to the middle axis of `x[outer][size][inner]`.
    pub fn apply(&self, x: &[f64], inner: usize) -> Vec<f64> {
        let mut out = vec![0.0; x.len()];
        self.add_applied(x, inner, &mut out);
        out
    }

    /// The same, added to what `out` has.
    pub fn add_applied(&self, x: &[f64], inner: usize, out: &mut [f64]) {
        if inner == 1 {
            return self.add_along_lines(x, out);
        }
        let size = self.size();
        let rows = TASK.div_ceil(inner);
        for_each_part(out, (0..x.len()).step_by(rows * inner), |task, out| {
            for (index, out) in (task * rows..).zip(out.chunks_exact_mut(inner)) {
                let row = index % size;
                let columns = self.columns(row);
                let factors =
                    Strided(&self.entries[self.place(row, columns.start)..], self.width());
                let x = Strided(&x[(index - row + columns.start) * inner..], inner);
                product([1, columns.len(), inner], factors, x, Strided(out, inner), true);
            }
        });
    }

    /// That for the fastest axis, diagonal by diagonal.
    fn add_along_lines(&self, x: &[f64], out: &mut [f64]) {
        let size = self.size();
        let diagonal = |offset: usize| -> Vec<f64> {
            self.entries[offset..].iter().step_by(self.width()).copied().collect()
        };
        let diagonals: Vec<Vec<f64>> = (0..self.width()).map(diagonal).collect();
        let length = TASK.div_ceil(size) * size;
        for_each_part(out, (0..x.len()).step_by(length), |task, out| {
            vectorised(
                #[inline(always)]
                || {
                    for (out, x) in
                        out.chunks_exact_mut(size).zip(x[task * length..].chunks_exact(size))
                    {
                        for (offset, diagonal) in diagonals.iter().enumerate() {
                            let row = self.reach.saturating_sub(offset).min(size);
                            let column = offset.saturating_sub(self.reach).min(size);
                            for ((out, entry), x) in
                                out[row..].iter_mut().zip(&diagonal[row..]).zip(&x[column..])
                            {
                                *out += entry * x;
                            }
                        }
                    }
                },
            );
        });
    }
}

/// The factors along one axis of the storage and of the conduction.
#[derive(Clone, Debug)]
pub(super) struct Pencil {
    pub mass: Band,
    pub stiffness: Band,
}

impl Pencil {
    fn zero(basis: &Basis) -> Self {
        let zero = Band::zero(basis.count() as usize, basis.degree());
        Self { mass: zero.clone(), stiffness: zero }
    }

    /// `∫ m u v`, and `∫ k u' v'` with the Robin terms at both ends.
    pub fn in_space(basis: &Basis, weights: &AxisWeights) -> Self {
        let mut pencil = Self::zero(basis);
        let order = basis.degree() + 1;
        let rule = Rule::gauss(order);
        for cell in 0..basis.grid().cells() {
            let tables = Tables::of(basis, cell, &rule);
            let first = basis.first_on(cell) as usize;
            let [start, end] = basis.grid().bounds(cell);
            let parts = [
                (&mut pencil.mass, tables.order(0), weights.storage[cell as usize]),
                (&mut pencil.stiffness, tables.order(1), weights.conduction[cell as usize]),
            ];
            for (matrix, table, weight) in parts {
                for (q, share) in rule.weights.iter().enumerate() {
                    let values = table.row(q);
                    let factor = weight * share * (end - start);
                    for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
                        matrix.add(first + i, first + j, factor * values[i] * values[j]);
                    }
                }
            }
        }
        let last = pencil.size() - 1;
        pencil.stiffness.add(0, 0, weights.robin[0]);
        pencil.stiffness.add(last, last, weights.robin[1]);
        pencil
    }

    /// `∫ u' ψ` and `∫ u ψ`, for the scheme's test functions `ψ`.
    pub fn in_time(basis: &Basis, time: TimeIntegrals) -> Self {
        let mut pencil = Self::zero(basis);
        let order = basis.degree() + 1;
        for cell in 0..basis.grid().cells() {
            let first = basis.first_on(cell) as usize;
            let factors = time.on(basis, cell, 0..time.factors.rule.count());
            for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
                let of_term = |term: usize| factors[(i * TERMS + term) * order + j];
                pencil.mass.add(first + i, first + j, of_term(RATE));
                pencil.stiffness.add(first + i, first + j, of_term(STIFFNESS));
            }
        }
        pencil
    }

    pub fn size(&self) -> usize {
        self.mass.size()
    }

    /// That of time without the function that the `initial` values fix.
    pub fn after(&self, initial: Face) -> Self {
        self.part(if initial.upper { 0..self.size() - 1 } else { 1..self.size() })
    }

    /// The rows and columns of some consecutive B-splines.
    pub fn part(&self, kept: Range<usize>) -> Self {
        Self { mass: self.mass.part(kept.clone()), stiffness: self.stiffness.part(kept) }
    }
}
