//! The small dense product behind every sum factorisation, with SIMD chosen at run time.

use pulp::{Arch, Simd, WithSimd, bytemuck};

/// Runs `work` compiled for the best instruction set of this processor. Only code that is inlined
/// into it gains from that.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}

/// Rows that lie a fixed distance apart in a slice.
#[derive(Clone, Copy)]
pub struct Strided<T>(pub T, pub usize);

/// `out = a b`, or `out += a b` with `add`, for row-major `a` of `m × k` and `b` of `k × n`.
#[inline]
pub fn product(
    [m, k, n]: [usize; 3],
    a: Strided<&[f64]>,
    b: Strided<&[f64]>,
    out: Strided<&mut [f64]>,
    add: bool,
) {
    Arch::new().dispatch(Product { m, k, n, a, b, out, add });
}

struct Product<'a> {
    m: usize,
    k: usize,
    n: usize,
    a: Strided<&'a [f64]>,
    b: Strided<&'a [f64]>,
    out: Strided<&'a mut [f64]>,
    add: bool,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut row = 0;
        while row < self.m {
            row += match self.m - row {
                1 => self.rows::<S, 1>(simd, row),
                2 => self.rows::<S, 2>(simd, row),
                3 => self.rows::<S, 3>(simd, row),
                5 => self.rows::<S, 5>(simd, row),
                6 => self.rows::<S, 6>(simd, row),
                _ => self.rows::<S, 4>(simd, row),
            };
        }
    }
}

impl Product<'_> {
    /// `ROWS` rows of the result at once, so that each load from `b` serves all of them.
    #[inline(always)]
    fn rows<S: Simd, const ROWS: usize>(&mut self, simd: S, first: usize) -> usize {
        let lanes = S::F64_LANES;
        let mut a = [self.a.0; ROWS];
        for (r, row) in a.iter_mut().enumerate() {
            *row = &row[(first + r) * self.a.1..][..self.k];
        }
        let mut column = 0;
        while column + lanes <= self.n {
            self.tile::<S, ROWS, true>(simd, &a, first, column, lanes);
            column += lanes;
        }
        if column < self.n {
            self.tile::<S, ROWS, false>(simd, &a, first, column, self.n - column);
        }
        ROWS
    }

    #[inline(always)]
    fn tile<S: Simd, const ROWS: usize, const FULL: bool>(
        &mut self,
        simd: S,
        a: &[&[f64]; ROWS],
        first: usize,
        column: usize,
        width: usize,
    ) {
        let mut sums = [simd.splat_f64s(0.0); ROWS];
        for j in 0..self.k {
            let b = load::<S, FULL>(simd, &self.b.0[j * self.b.1 + column..][..width]);
            for r in 0..ROWS {
                sums[r] = simd.mul_add_e_f64s(simd.splat_f64s(a[r][j]), b, sums[r]);
            }
        }
        for r in 0..ROWS {
            let out = &mut self.out.0[(first + r) * self.out.1 + column..][..width];
            let sum =
                if self.add { simd.add_f64s(sums[r], load::<S, FULL>(simd, out)) } else { sums[r] };
            if FULL {
                out.copy_from_slice(bytemuck::cast_slice(&[sum]));
            } else {
                simd.partial_store_f64s(out, sum);
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd, const FULL: bool>(simd: S, values: &[f64]) -> S::f64s {
    if FULL {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(values))
    } else {
        simd.partial_load_f64s(values)
    }
}

/// A small row-major matrix that acts along one axis of a tensor.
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
        (self.rows, self.columns) = (a.rows, a.columns * b.columns);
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
    for (from, to) in input.chunks_exact(k * inner).zip(out.chunks_exact_mut(m * inner)) {
        product([m, k, inner], Strided(matrix, k), Strided(from, inner), Strided(to, inner), false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_triple_loop() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut sets = vec![Arch::new(), Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for arch in sets.into_iter().cycle().take(300) {
            let [m, k, n] = [random.usize(1..12), random.usize(1..9), random.usize(1..30)];
            let mut fill = |count| -> Vec<f64> { (0..count).map(|_| random.f64()).collect() };
            let (a, b, before) = (fill(m * k), fill(k * (n + 1)), fill(m * (n + 2)));
            let (mut after, add) = (before.clone(), random.bool());
            let (left, right) = (Strided(&a[..], k), Strided(&b[..], n + 1));
            let out = Strided(&mut after[..], n + 2);
            arch.dispatch(Product { m, k, n, a: left, b: right, out, add });
            for (at, (&old, &new)) in before.iter().zip(&after).enumerate() {
                let (i, j) = (at / (n + 2), at % (n + 2));
                let sum = || (0..k).map(|l| a[i * k + l] * b[l * (n + 1) + j]).sum::<f64>();
                let expected = if j >= n { old } else { sum() + if add { old } else { 0.0 } };
                assert!((new - expected).abs() < 1e-14);
            }
        }
    }
}
