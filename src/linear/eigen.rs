//! The eigenvectors of a mass and a stiffness matrix of one axis.

use faer::{Mat, MatRef, Side};

/// The vectors with `K v = λ M v`, as columns from the largest `λ` to the least; `None` if the matrices overflow.
///
/// On a graded axis the eigenvalues span more digits than a double has. Those of `M v = μ (K + σ M) v`, with
/// `σ` in the geometric middle, lose only half of these digits at either end.
pub(crate) fn eigenvectors(mass: MatRef<f64>, stiffness: MatRef<f64>) -> Option<Mat<f64>> {
    let size = mass.nrows();
    let quotients = || (0..size).map(|i| stiffness[(i, i)] / mass[(i, i)]);
    let least = quotients().fold(f64::MAX, f64::min) / (size * size) as f64;
    let shift = least.sqrt() * quotients().fold(0.0, f64::max).sqrt();
    let shifted = Mat::from_fn(size, size, |i, j| stiffness[(i, j)] / shift + mass[(i, j)]);
    let factors = shifted.llt(Side::Lower).ok().filter(|_| size > 0)?;
    let mut reduced = mass.to_owned();
    factors.L().solve_lower_triangular_in_place(&mut reduced);
    factors.L().solve_lower_triangular_in_place(reduced.transpose_mut());
    let mut vectors = reduced.self_adjoint_eigen(Side::Lower).ok()?.U().to_owned();
    factors.L().transpose().solve_upper_triangular_in_place(&mut vectors);
    Some(vectors)
}
