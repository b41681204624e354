//! What interpolation at `m` Gauss points misses along one axis, as a root mean square.

use crate::enclose::Jet;

/// Equation (10), from the Taylor `series` of some `order` along the axis, enclosed over a cell of
/// that `width`. The best of all orders counts.
pub(in crate::bound) fn interpolation_error(
    series: &Jet,
    order: usize,
    width: f64,
    m: usize,
) -> f64 {
    let term =
        |k: usize| series.coefficient(k).magnitude() * width.powi(k as i32) * error_constant(k, m);
    (1..=order).map(term).fold(series.coefficient(0).width(), f64::min)
}

/// Equation (11): the error in margins that are this `share` of a cell, for data whose range has the
/// width `spread`. The interpolant is at most `m` times as far from the range's middle as the data.
pub(in crate::bound) fn margin_error(share: f64, spread: f64, m: usize) -> f64 {
    share.sqrt() * (1 + m) as f64 * 0.5 * spread
}

/// Equation (12): what is missed of the product of two polynomials. By Legendre degree, `squares` has
/// the squared coefficients of `I K`, and `peaks` the largest values of the modes of `s`.
pub(in crate::bound) fn aliasing_error(squares: &[f64], peaks: &[f64]) -> f64 {
    let m = squares.len();
    let mut late = 0.0;
    let pair = |j: usize| {
        late += squares[m - j];
        2.0 * late.sqrt() * peaks[j]
    };
    (1..m).map(pair).sum()
}

/// Root mean squares of a factor `g` over a cell.
#[derive(Clone, Copy)]
pub(in crate::bound) struct FactorNorms {
    /// That of `I g`.
    pub interpolant: f64,
    /// That of `g − I g`, as the sum of what each axis causes.
    pub error: [f64; 4],
}

/// Equation (27): the error of a product of functions of different axes, by the axis that causes it.
pub(in crate::bound) fn error_of_product(factors: impl Iterator<Item = FactorNorms>) -> [f64; 4] {
    let times = |so_far: FactorNorms, next: FactorNorms| {
        let of_next = next.interpolant + next.error.iter().sum::<f64>();
        FactorNorms {
            interpolant: so_far.interpolant * next.interpolant,
            error: std::array::from_fn(|a| {
                so_far.error[a] * of_next + so_far.interpolant * next.error[a]
            }),
        }
    };
    factors.reduce(times).map_or([0.0; 4], |product| product.error)
}

/// Root mean squares over its axis of a factor `g` that may change within a step.
pub(in crate::bound) struct MovingFactor {
    /// Those of the Legendre coefficients in time of `I g`.
    pub modes: Vec<f64>,
    /// The largest that `g` has at any time.
    pub peak: f64,
    /// That of `g − I g` over the step too, as the sum of what each axis causes.
    pub error: [f64; 4],
}

/// Equation (28): the error on a step of a product of functions that share the time, at `m` Gauss points.
pub(in crate::bound) fn error_of_moving_product(factors: &[MovingFactor], m: usize) -> [f64; 4] {
    let mut error = [0.0; 4];
    // By its degree in time, the largest value of each part of the product of the interpolants so far.
    let mut parts = vec![1.0];
    for MovingFactor { modes, peak, error: own } in factors {
        let before: f64 = parts.iter().sum();
        error = std::array::from_fn(|axis| error[axis] * peak + before * own[axis]);
        let mut next = vec![0.0; parts.len() + modes.len() - 1];
        for (j, mode) in modes.iter().enumerate() {
            let largest = ((2 * j + 1) as f64).sqrt() * mode;
            next[j..].iter_mut().zip(&parts).for_each(|(next, part)| *next += largest * part);
        }
        parts = next;
    }
    error[3] += 2.0 * parts.iter().skip(m).sum::<f64>();
    error
}

/// `c` in `‖f − I f‖ ≤ c max |f⁽ᵏ⁾ / k!|` on `[0, 1]`, for interpolation at `points` Gauss points.
fn error_constant(k: usize, points: usize) -> f64 {
    if k < points {
        // Twice the distance from degree k − 1, by Chebyshev's bound.
        return 4.0 * 0.25f64.powi(k as i32);
    }
    monic_legendre_norm(k)
}

/// `‖ω_k‖ = 1 / (binomial(2k, k) √(2k + 1))` on `[0, 1]`.
pub(super) fn monic_legendre_norm(k: usize) -> f64 {
    (1..=k).map(|i| i as f64 / (k + i) as f64).product::<f64>() / ((2 * k + 1) as f64).sqrt()
}
