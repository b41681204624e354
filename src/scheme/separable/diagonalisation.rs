//! Fast diagonalisation: in the eigenvectors of each axis of space, a separable operator falls
//! apart into one band matrix in time per mode. Time itself is not diagonalised, since its
//! eigenvectors are ill-conditioned.

use faer::Mat;

use super::Separable;
use super::pencil::{Band, Pencil};
use crate::linear::{AxisMap, eigenvectors};
use crate::mesh::lines_in;

/// The inverse of a separable operator.
pub(in crate::scheme) struct FastDiagonalisation<'a> {
    operator: &'a Separable,
    /// Per axis, `Vᵀ` and `V`, with `Vᵀ M V = 1` and `Vᵀ K V` diagonal.
    eigenvectors: Vec<[AxisMap; 2]>,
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
        for (axis, [to_modes, _]) in self.eigenvectors.iter().enumerate() {
            to_modes.apply(if axis == 0 { b } else { &x }, self.operator.stride(axis), &mut next);
            std::mem::swap(&mut x, &mut next);
        }
        self.operator.in_time.solve_lines(&mut x, |line| self.rates[line]);
        for (axis, [_, from_modes]) in self.eigenvectors.iter().enumerate() {
            from_modes.apply(&x, self.operator.stride(axis), &mut next);
            std::mem::swap(&mut x, &mut next);
        }
        x
    }
}

/// The eigenvalues of `K v = λ M v`, and the maps to its modes and back.
fn eigenpairs(pencil: &Pencil) -> Option<(Vec<f64>, [AxisMap; 2])> {
    let Pencil { mass, stiffness } = pencil;
    let size = pencil.size();
    let dense = |band: &Band| Mat::from_fn(size, size, |i, j| band.entry(i, j));
    let vectors = eigenvectors(dense(mass).as_ref(), dense(stiffness).as_ref())?;
    let form = |matrix: &Band, k: usize| -> f64 {
        let row = |i: usize| -> f64 {
            matrix.columns(i).map(|j| matrix.entry(i, j) * vectors[(j, k)]).sum()
        };
        (0..size).map(|i| vectors[(i, k)] * row(i)).sum()
    };
    let masses: Vec<f64> = (0..size).map(|k| form(mass, k)).collect();
    let eigenvalues: Vec<f64> =
        (0..size).map(|k| form(stiffness, k).max(0.0) / masses[k]).collect();
    let normalised = |i: usize, k: usize| vectors[(i, k)] / masses[k].sqrt();
    let maps =
        [AxisMap::dense([size; 2], |k, i| normalised(i, k)), AxisMap::dense([size; 2], normalised)];
    eigenvalues.iter().all(|eigenvalue| eigenvalue.is_finite()).then_some((eigenvalues, maps))
}
