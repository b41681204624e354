//! Operators on polynomials over `[0, 1]`, given by their values at Gauss points.

use faer::{Mat, Side};

use crate::integrate::Nodes;
use crate::linear::Dense;
use crate::linear::vector::short_dot;
use crate::mesh::TIME;
use crate::spline::{Rule, legendre};

/// The operators for one Gauss rule of `m` points.
///
/// The *waves* are the constant and the polynomials of zero mean that are orthonormal and whose
/// antiderivatives are orthogonal too: discrete cosines. They diagonalise the problem of the
/// least flux with a given divergence that does not leave a cell.
pub(super) struct Reference {
    pub rule: Rule,
    /// Values to values of the derivative.
    pub differentiate: Dense,
    /// Values to the value at 0, and at 1.
    pub extrapolate: [Dense; 2],
    /// Values to Legendre coefficients.
    pub to_legendre: Dense,
    /// Values to the last Legendre coefficient.
    pub last_coefficient: Dense,
    /// Values to wave coefficients.
    pub to_waves: Dense,
    /// Wave coefficients to values.
    pub from_waves: Dense,
    /// Wave coefficients to values of the antiderivative, which vanishes at both ends.
    pub integrate_waves: Dense,
    /// Wave coefficients to the antiderivative's Legendre coefficient of degree `m`, which the
    /// Gauss points do not see.
    pub unseen: Dense,
    /// Per wave, one over the squared norm of its antiderivative; 0 for the constant.
    pub stiffness: Vec<f64>,
}

impl Reference {
    pub fn new(rule: &Rule) -> Self {
        let m = rule.count();
        let at_points: Vec<Vec<f64>> =
            rule.points.iter().map(|&x| legendre(m, x).collect()).collect();
        let to_legendre = Dense::from_fn(m, m, |k, q| rule.weights[q] * at_points[q][k]);
        // ∫ P_k = α_k P_{k+1} − α_{k−1} P_{k−1}, for k ≥ 1.
        let alpha = |k: usize| 0.5 / (((2 * k + 1) * (2 * k + 3)) as f64).sqrt();
        let antiderivative = Mat::from_fn(m + 1, m - 1, |j, column| match column + 1 {
            k if j == k + 1 => alpha(k),
            k if j + 1 == k => -alpha(j),
            _ => 0.0,
        });
        let gram = Mat::from_fn(m - 1, m - 1, |i, k| {
            (0..=m).map(|j| antiderivative[(j, i)] * antiderivative[(j, k)]).sum::<f64>()
        });
        let eigen = gram.self_adjoint_eigen(Side::Lower).expect("a small symmetric matrix");
        let wave = |k: usize| -> Vec<f64> {
            let of_degree = |j: usize| {
                if j == 0 || k == 0 { f64::from(j == k) } else { eigen.U()[(j - 1, k - 1)] }
            };
            (0..m).map(of_degree).collect()
        };
        let integrated = |k: usize| -> Vec<f64> {
            let wave = wave(k);
            (0..=m).map(|j| (1..m).map(|i| antiderivative[(j, i - 1)] * wave[i]).sum()).collect()
        };
        let (waves, integrals): (Vec<_>, Vec<_>) = (0..m).map(|k| (wave(k), integrated(k))).unzip();
        let from_waves = Dense::from_fn(m, m, |q, k| short_dot(&at_points[q], &waves[k]));
        Self {
            rule: rule.clone(),
            differentiate: Dense::from_rows(rule.points.iter().map(|&x| rule.lagrange_slopes(x))),
            extrapolate: [0.0, 1.0].map(|x| Dense::from_rows([rule.lagrange(x)])),
            last_coefficient: Dense::from_rows([to_legendre.row(m - 1).iter().copied()]),
            to_legendre,
            to_waves: Dense::from_fn(m, m, |k, q| rule.weights[q] * from_waves.row(q)[k]),
            from_waves,
            integrate_waves: Dense::from_fn(m, m, |q, k| short_dot(&at_points[q], &integrals[k])),
            unseen: Dense::from_fn(1, m, |_, k| integrals[k][m]),
            stiffness: (0..m)
                .map(|k| if k == 0 { 0.0 } else { eigen.S()[k - 1].recip() })
                .collect(),
        }
    }

    /// Per cell, the sum over the axes of space of the norm of a field's last Legendre mode, on the
    /// unit cell and in physical time. It estimates what the next modes hold, which are not seen.
    pub fn tail(&self, nodes: &Nodes, field: &[f64], buffer: &mut Vec<f64>) -> Vec<f64> {
        let (m, cells) = (self.rule.count(), nodes.cells.strip.count());
        let weight = |point: usize| {
            let digits = (0..nodes.dimension as u32 - 1).map(|place| point / m.pow(place) % m);
            digits.map(|q| self.rule.weights[q]).product::<f64>()
        };
        let mut tails = vec![0.0; cells];
        for axis in 0..nodes.dimension {
            self.last_coefficient.apply(field, nodes.stride(axis), buffer);
            let mut squares = vec![0.0; cells];
            nodes.add_weighted(weight, buffer, buffer, &mut squares);
            tails.iter_mut().zip(squares).for_each(|(tail, square)| *tail += square.sqrt());
        }
        tails
    }

    /// An estimate of the relative error of a norm whose `weight`, one value per point of space,
    /// is not a polynomial: the size of its last two Legendre modes against its mean.
    pub fn roughness(&self, nodes: &Nodes, weight: &[f64]) -> f64 {
        let m = self.rule.count();
        let (mut modes, mut next) = (weight.to_vec(), Vec::new());
        for axis in 0..nodes.dimension {
            self.to_legendre.apply(
                &modes,
                nodes.counts[axis + 1..TIME].iter().product(),
                &mut next,
            );
            std::mem::swap(&mut modes, &mut next);
        }
        let is_late = |index: usize| {
            (0..nodes.dimension as u32).any(|place| index / m.pow(place) % m + 2 >= m)
        };
        let late: f64 =
            modes.iter().enumerate().filter(|&(index, _)| is_late(index)).map(|(_, c)| c * c).sum();
        late.sqrt() / modes[0]
    }
}
