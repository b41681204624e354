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
#[inline(never)]
pub fn product(
    [m, k, n]: [usize; 3],
    a: Strided<&[f64]>,
    b: Strided<&[f64]>,
    out: Strided<&mut [f64]>,
    add: bool,
) {
    Product { count: 1, m, k, n, a, b, out, add }.run(Arch::new());
}

/// The same for each of the matrices `b` and `out` that fill their slices.
#[inline(never)]
pub(super) fn products([m, k, n]: [usize; 3], a: &[f64], b: &[f64], out: &mut [f64], add: bool) {
    let count = b.len() / (k * n);
    let a = Strided(a, k);
    let b = Strided(b, n);
    let out = Strided(out, n);
    Product { count, m, k, n, a, b, out, add }.run(Arch::new());
}

/// `count` products with one `a`, in which the rows of `b` and of `out` follow each other.
struct Product<'a> {
    count: usize,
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
                4 | 7 | 8 => self.rows::<S, 4>(simd, row),
                6 => self.rows::<S, 6>(simd, row),
                _ => self.rows::<S, 5>(simd, row),
            };
        }
    }
}

impl Product<'_> {
    #[inline]
    fn run(self, arch: Arch) {
        if self.count * self.m * self.n == 0 {
            return;
        }
        let holds = |length: usize, stride: usize, [rows, columns]: [usize; 2]| {
            rows == 0 || (rows - 1).saturating_mul(stride).saturating_add(columns) <= length
        };
        assert!(
            holds(self.a.0.len(), self.a.1, [self.m, self.k])
                && holds(self.b.0.len(), self.b.1, [self.count * self.k, self.n])
                && holds(self.out.0.len(), self.out.1, [self.count * self.m, self.n]),
            "the matrices lie in their slices"
        );
        arch.dispatch(self);
    }

    /// `ROWS` rows of each result at once, so that each load from `b` serves all of them.
    #[inline(always)]
    fn rows<S: Simd, const ROWS: usize>(&mut self, simd: S, first: usize) -> usize {
        let lanes = S::F64_LANES;
        let n = self.n;
        for index in 0..self.count {
            let rows = [first, index * self.k, index * self.m + first];
            if n < lanes {
                self.narrow_tile::<S, ROWS>(simd, rows);
                continue;
            }
            let mut column = 0;
            if n.div_ceil(lanes) % 2 == 1 {
                self.tile::<S, ROWS, 1>(simd, rows, [0]);
                column = lanes;
            }
            // Masked stores are slow, so the last vector overlaps its partner in a tile.
            while column < n {
                self.tile::<S, ROWS, 2>(simd, rows, [column, (column + lanes).min(n - lanes)]);
                column += 2 * lanes;
            }
        }
        ROWS
    }

    /// The tile at the first `rows` of `a`, `b` and `out`, with a full vector at each of `columns`.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn tile<S: Simd, const ROWS: usize, const VECTORS: usize>(
        &mut self,
        simd: S,
        rows: [usize; 3],
        columns: [usize; VECTORS],
    ) {
        let mut sums = [[simd.splat_f64s(0.0); VECTORS]; ROWS];
        // SAFETY: `run` has checked that the slices hold the whole matrices. `with_simd` and `rows`
        // keep the tile's rows below `m`, and each vector inside the `n` columns.
        unsafe {
            let a = self.a.0.as_ptr().add(rows[0] * self.a.1);
            let out = self.out.0.as_mut_ptr().add(rows[2] * self.out.1);
            let place = |r: usize, v: usize| out.add(r * self.out.1 + columns[v]).cast::<S::f64s>();
            if self.add {
                for r in 0..ROWS {
                    for v in 0..VECTORS {
                        sums[r][v] = place(r, v).read_unaligned();
                    }
                }
            }
            for j in 0..self.k {
                let row = self.b.0.as_ptr().add((rows[1] + j) * self.b.1);
                let mut b = sums[0];
                for v in 0..VECTORS {
                    b[v] = row.add(columns[v]).cast::<S::f64s>().read_unaligned();
                }
                for r in 0..ROWS {
                    let factor = simd.splat_f64s(*a.add(r * self.a.1 + j));
                    for v in 0..VECTORS {
                        sums[r][v] = simd.mul_add_e_f64s(factor, b[v], sums[r][v]);
                    }
                }
            }
            for r in 0..ROWS {
                for v in 0..VECTORS {
                    place(r, v).write_unaligned(sums[r][v]);
                }
            }
        }
    }

    /// The tile of a result that is narrower than a vector.
    #[inline(always)]
    fn narrow_tile<S: Simd, const ROWS: usize>(&mut self, simd: S, rows: [usize; 3]) {
        let mut sums = [simd.splat_f64s(0.0); ROWS];
        for j in 0..self.k {
            let b = simd.partial_load_f64s(&self.b.0[(rows[1] + j) * self.b.1..][..self.n]);
            for r in 0..ROWS {
                let factor = simd.splat_f64s(self.a.0[(rows[0] + r) * self.a.1 + j]);
                sums[r] = simd.mul_add_e_f64s(factor, b, sums[r]);
            }
        }
        // Where rows follow each other, a whole vector may spill into those that are written later.
        let may_spill = !self.add && self.count == 1 && self.out.1 == self.n;
        for (r, sum) in sums.iter().enumerate() {
            let start = (rows[2] + r) * self.out.1;
            let sum: &[f64] = bytemuck::cast_slice(std::slice::from_ref(sum));
            if may_spill && start + S::F64_LANES <= self.m * self.n {
                self.out.0[start..][..S::F64_LANES].copy_from_slice(sum);
                continue;
            }
            let out = &mut self.out.0[start..][..self.n];
            for lane in (0..S::F64_LANES).filter(|&lane| lane < self.n) {
                out[lane] = sum[lane] + if self.add { out[lane] } else { 0.0 };
            }
        }
    }
}

/// The vector at the start of `values`.
#[inline(always)]
pub fn load<S: Simd>(values: &[f64]) -> S::f64s {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..S::F64_LANES]))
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
            let gap = 2 * random.usize(..2);
            let mut fill = |count| -> Vec<f64> { (0..count).map(|_| random.f64()).collect() };
            let a = fill(m * k);
            let b = fill(k * (n + 1));
            let before = fill(m * (n + gap) + 3);
            let mut after = before.clone();
            let add = random.bool();
            let left = Strided(&a[..], k);
            let right = Strided(&b[..], n + 1);
            let out = Strided(&mut after[..], n + gap);
            Product { count: 1, m, k, n, a: left, b: right, out, add }.run(arch);
            for (at, (&old, &new)) in before.iter().zip(&after).enumerate() {
                let i = at / (n + gap);
                let j = at % (n + gap);
                let sum = || (0..k).map(|l| a[i * k + l] * b[l * (n + 1) + j]).sum::<f64>();
                let expected =
                    if i >= m || j >= n { old } else { sum() + if add { old } else { 0.0 } };
                assert!((new - expected).abs() < 1e-14);
            }
        }
    }
}
