//! Small matrices that act along one axis of a tensor.

use super::kernel::products;
use super::{Strided, product};

/// A small matrix, stored both by rows and by columns.
#[derive(Clone, Debug, Default)]
pub struct Dense {
    rows: usize,
    columns: usize,
    entries: Vec<f64>,
    transposed: Vec<f64>,
}

impl Dense {
    /// The matrix with the given entries.
    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let entry = &entry;
        Self::from_rows((0..rows).map(|i| (0..columns).map(move |j| entry(i, j))))
    }

    /// The matrix with the given rows, of which there must be one at least.
    pub fn from_rows<R: IntoIterator<Item = f64>>(rows: impl IntoIterator<Item = R>) -> Self {
        let mut matrix = Self::default();
        for row in rows {
            matrix.rows += 1;
            matrix.entries.extend(row);
        }
        matrix.columns = matrix.entries.len() / matrix.rows;
        matrix.transpose_entries();
        matrix
    }

    /// Makes each row the outer product of that row of `a` and of `b`.
    pub fn fill_with_outer_products(&mut self, a: &Dense, b: &Dense) {
        self.rows = a.rows;
        self.columns = a.columns * b.columns;
        self.entries.clear();
        for i in 0..a.rows {
            a.row(i)
                .iter()
                .for_each(|left| self.entries.extend(b.row(i).iter().map(|right| left * right)));
        }
        self.transpose_entries();
    }

    fn transpose_entries(&mut self) {
        self.transposed.resize(self.entries.len(), 0.0);
        for (i, row) in self.entries.chunks_exact(self.columns).enumerate() {
            row.iter()
                .enumerate()
                .for_each(|(j, &value)| self.transposed[j * self.rows + i] = value);
        }
    }

    /// One row.
    pub fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.columns..][..self.columns]
    }

    /// All entries, row by row.
    pub fn by_rows(&self) -> &[f64] {
        &self.entries
    }

    /// All entries, column by column.
    pub fn by_columns(&self) -> &[f64] {
        &self.transposed
    }

    /// Applies the matrix to the middle axis of `input[outer][columns][inner]`, giving
    /// `out[outer][rows][inner]`.
    pub fn apply(&self, input: &[f64], inner: usize, out: &mut Vec<f64>) {
        along([self.rows, self.columns], &self.entries, &self.transposed, input, inner, out);
    }

    /// Like [`apply`](Self::apply), and adds to what `out` has.
    pub(crate) fn add_applied(&self, input: &[f64], inner: usize, out: &mut [f64]) {
        products([self.rows, self.columns, inner], &self.entries, input, out, true);
    }

    /// Like [`apply`](Self::apply), with the transposed matrix.
    pub fn apply_transposed(&self, input: &[f64], inner: usize, out: &mut Vec<f64>) {
        along([self.columns, self.rows], &self.transposed, &self.entries, input, inner, out);
    }
}

fn along(
    [m, k]: [usize; 2],
    matrix: &[f64],
    transposed: &[f64],
    input: &[f64],
    inner: usize,
    out: &mut Vec<f64>,
) {
    let outer = input.len() / (k * inner);
    out.resize(outer * m * inner, 0.0);
    if inner == 1 {
        // The vector lanes need a contiguous axis, and the matrix's own rows are the only one.
        product([outer, k, m], Strided(input, k), Strided(transposed, m), Strided(out, m), false);
        return;
    }
    products([m, k, inner], matrix, input, out, false);
}
