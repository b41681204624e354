//! Fast diagonalisation: in the eigenvectors of each axis of space, a separable operator falls
//! apart into one band matrix in time per mode. Time itself is not diagonalised, since its
//! eigenvectors are ill-conditioned.

use faer::{Mat, Side};

use super::Separable;
use super::pencil::{Band, Pencil};
use crate::linear::{Dense, Strided, product};
use crate::mesh::lines_in;
use crate::parallel::for_each_part;

/// About how many entries of a product one task takes.
const TASK: usize = 1 << 14;

/// The inverse of a [`Separable`] operator.
pub(in crate::scheme) struct FastDiagonalisation<'a> {
    operator: &'a Separable,
    /// Per axis, `V` with `Vᵀ M V = 1` and `Vᵀ K V` diagonal.
    eigenvectors: Vec<Dense>,
    /// Per mode of space, its rate of decay.
    rates: Vec<f64>,
}

impl<'a> FastDiagonalisation<'a> {
    /// `None` if an axis has no eigenvectors, as when its matrices overflow.
    pub fn new(operator: &'a Separable) -> Option<Self> {
        let axes: Option<Vec<_>> = operator.in_space.iter().map(eigenpairs).collect();
        let (eigenvalues, eigenvectors): (Vec<_>, Vec<_>) = axes?.into_iter().unzip();
        let rate = |at: [u64; 3]| {
            let rates = eigenvalues.iter().zip(at).map(|(of_axis, index)| of_axis[index as usize]);
            operator.reaction + rates.sum::<f64>()
        };
        let modes = lines_in(0, operator.sizes().map(|size| 0..size));
        Some(Self { operator, eigenvectors, rates: modes.map(|mode| rate(mode.at)).collect() })
    }

    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let [mut x, mut next] = [(); 2].map(|()| vec![0.0; b.len()]);
        for (axis, vectors) in self.eigenvectors.iter().enumerate() {
            self.along(axis, vectors.by_columns(), if axis == 0 { b } else { &x }, &mut next);
            std::mem::swap(&mut x, &mut next);
        }
        self.operator.in_time.solve_lines(&mut x, |line| self.rates[line]);
        for (axis, vectors) in self.eigenvectors.iter().enumerate() {
            self.along(axis, vectors.by_rows(), &x, &mut next);
            std::mem::swap(&mut x, &mut next);
        }
        x
    }

    /// Applies a square matrix, given by rows, along an axis of space.
    fn along(&self, axis: usize, matrix: &[f64], x: &[f64], out: &mut [f64]) {
        let size = self.operator.in_space[axis].size();
        let inner = self.operator.stride(axis);
        let rows = TASK.div_ceil(inner).max(12).min(size);
        let parts = size.div_ceil(rows);
        let first_row = |task: usize| task % parts * rows;
        let block = |task: usize| task / parts * size * inner;
        let tasks = 0..x.len() / (size * inner) * parts;
        for_each_part(out, tasks.map(|k| block(k) + first_row(k) * inner), |task, out| {
            let shape = [out.len() / inner, size, inner];
            let left = Strided(&matrix[first_row(task) * size..], size);
            product(shape, left, Strided(&x[block(task)..], inner), Strided(out, inner), false);
        });
    }
}

/// The eigenvalues and eigenvectors of `K v = λ M v`.
///
/// On a graded axis they span more digits than a double has. Those of `M v = μ (K + σ M) v`, with
/// `σ` in the geometric middle, lose only half of these digits at either end.
fn eigenpairs(pencil: &Pencil) -> Option<(Vec<f64>, Dense)> {
    let Pencil { mass, stiffness } = pencil;
    let size = pencil.size();
    let quotients = || (0..size).map(|i| stiffness.entry(i, i) / mass.entry(i, i));
    let least = quotients().fold(f64::MAX, f64::min) / (size * size) as f64;
    let shift = least.sqrt() * quotients().fold(0.0, f64::max).sqrt();
    let shifted = Mat::from_fn(size, size, |i, j| stiffness.entry(i, j) / shift + mass.entry(i, j));
    let factors = shifted.llt(Side::Lower).ok().filter(|_| size > 0)?;
    let mut reduced = Mat::from_fn(size, size, |i, j| mass.entry(i, j));
    factors.L().solve_lower_triangular_in_place(&mut reduced);
    factors.L().solve_lower_triangular_in_place(reduced.transpose_mut());
    let mut vectors = reduced.self_adjoint_eigen(Side::Lower).ok()?.U().to_owned();
    factors.L().transpose().solve_upper_triangular_in_place(&mut vectors);
    let form = |matrix: &Band, k: usize| -> f64 {
        let row = |i: usize| -> f64 {
            matrix.columns(i).map(|j| matrix.entry(i, j) * vectors[(j, k)]).sum()
        };
        (0..size).map(|i| vectors[(i, k)] * row(i)).sum()
    };
    let masses: Vec<f64> = (0..size).map(|k| form(mass, k)).collect();
    let eigenvalues: Vec<f64> =
        (0..size).map(|k| form(stiffness, k).max(0.0) / masses[k]).collect();
    let normalised = Dense::from_fn(size, size, |i, k| vectors[(i, k)] / masses[k].sqrt());
    eigenvalues.iter().all(|eigenvalue| eigenvalue.is_finite()).then_some((eigenvalues, normalised))
}
