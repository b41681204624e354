//! Large matrices, dense or banded, that act along one axis of a tensor.

use std::ops::Range;

use super::{Dense, Strided, product};
use crate::parallel::for_each_part;

/// The rows of a block.
const ROWS: usize = 16;
/// About how many entries of a result one task takes.
const TASK: usize = 1 << 14;

/// Some rows, with the columns in which they have entries.
struct Block {
    rows: Range<usize>,
    columns: Range<usize>,
    entries: Dense,
}

pub(crate) struct AxisMap {
    rows: usize,
    columns: usize,
    blocks: Vec<Block>,
}

impl AxisMap {
    /// The matrix that has entries only in the columns that `reach` gives for a row. Their ends must not fall.
    pub fn banded(
        [rows, columns]: [usize; 2],
        reach: impl Fn(usize) -> Range<usize>,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let block = |first: usize| {
            let rows = first..(first + ROWS).min(rows);
            let columns = reach(first).start..reach(rows.end - 1).end;
            let within = |i: usize, j: usize| if reach(i).contains(&j) { entry(i, j) } else { 0.0 };
            let entries = Dense::from_fn(rows.len(), columns.len(), |i, j| {
                within(first + i, columns.start + j)
            });
            Block { rows, columns, entries }
        };
        Self { rows, columns, blocks: (0..rows).step_by(ROWS).map(block).collect() }
    }

    pub fn dense(shape @ [_, columns]: [usize; 2], entry: impl Fn(usize, usize) -> f64) -> Self {
        Self::banded(shape, |_| 0..columns, entry)
    }

    /// Applies the matrix to the middle axis of `x[outer][columns][inner]`, in parallel.
    pub fn apply(&self, x: &[f64], inner: usize, out: &mut Vec<f64>) {
        out.resize(x.len() / self.columns * self.rows, 0.0);
        self.in_parallel(x, inner, out, false);
    }

    /// The same for one `x[columns][inner]`, on this thread.
    pub fn apply_alone(&self, x: &[f64], inner: usize, out: &mut Vec<f64>) {
        out.resize(self.rows * inner, 0.0);
        self.blocks
            .iter()
            .for_each(|block| block.apply(x, inner, &mut out[block.rows.start * inner..], false));
    }

    /// The parallel one, added to what `out` has.
    pub fn add_applied(&self, x: &[f64], inner: usize, out: &mut [f64]) {
        self.in_parallel(x, inner, out, true);
    }

    /// Applies it to each line of `x[line][columns]`, on this thread.
    pub fn along_lines(&self, x: &[f64], out: &mut [f64], add: bool) {
        for Block { rows, columns, entries } in &self.blocks {
            let shape = [out.len() / self.rows, columns.len(), rows.len()];
            let x = Strided(&x[columns.start..], self.columns);
            let out = Strided(&mut out[rows.start..], self.rows);
            product(shape, x, Strided(entries.by_columns(), rows.len()), out, add);
        }
    }

    fn in_parallel(&self, x: &[f64], inner: usize, out: &mut [f64], add: bool) {
        let sheet = self.rows * inner;
        if sheet > TASK && inner > 1 {
            let task =
                |task: usize| (task / self.blocks.len(), &self.blocks[task % self.blocks.len()]);
            let tasks = (0..out.len() / sheet * self.blocks.len()).map(task);
            return for_each_part(
                out,
                tasks.map(|(outer, block)| outer * sheet + block.rows.start * inner),
                |index, out| {
                    let (outer, block) = task(index);
                    block.apply(&x[outer * self.columns * inner..], inner, out, add);
                },
            );
        }
        let sheets = TASK.div_ceil(sheet);
        let count = out.len();
        for_each_part(out, (0..count).step_by(sheets * sheet), |task, out| {
            let x = &x[task * sheets * self.columns * inner..];
            if inner == 1 {
                return self.along_lines(x, out, add);
            }
            for (x, out) in x.chunks_exact(self.columns * inner).zip(out.chunks_exact_mut(sheet)) {
                self.blocks.iter().for_each(|block| {
                    block.apply(x, inner, &mut out[block.rows.start * inner..], add)
                });
            }
        });
    }
}

impl Block {
    /// Writes its rows of the product with `x[columns][inner]` to the start of `out`.
    fn apply(&self, x: &[f64], inner: usize, out: &mut [f64], add: bool) {
        let shape = [self.rows.len(), self.columns.len(), inner];
        let x = Strided(&x[self.columns.start * inner..], inner);
        product(
            shape,
            Strided(self.entries.by_rows(), self.columns.len()),
            x,
            Strided(out, inner),
            add,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_sum_over_the_middle_axis() {
        let mut random = fastrand::Rng::with_seed(4);
        for [outer, rows, columns, inner] in
            [[700, 41, 23, 1], [3, 37, 40, 600], [90, 5, 7, 50], [1, 1, 1, 1]]
        {
            let reach = |i: usize| i * columns / rows..(i * columns / rows + 4).min(columns);
            let entry = |i: usize, j: usize| (3.0 * i as f64 + j as f64).sin();
            let map = AxisMap::banded([rows, columns], reach, entry);
            let x: Vec<f64> = (0..outer * columns * inner).map(|_| random.f64()).collect();
            let mut out = vec![7.0; 5];
            map.apply(&x, inner, &mut out);
            map.add_applied(&x, inner, &mut out);
            assert_eq!(out.len(), outer * rows * inner);
            for (at, found) in out.iter().enumerate() {
                let [sheet, i, k] = [at / inner / rows, at / inner % rows, at % inner];
                let sum: f64 =
                    reach(i).map(|j| entry(i, j) * x[(sheet * columns + j) * inner + k]).sum();
                assert!((found - 2.0 * sum).abs() < 1e-14);
            }
        }
    }
}
