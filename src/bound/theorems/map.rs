//! What interpolation and quadrature miss of a factor of the map times a polynomial, along one axis.

use super::interpolation::monic_legendre_norm;

/// A function `G` on the unit interval that lies within `remainder` of a smooth one.
#[derive(Clone, Copy)]
pub(in crate::bound) struct Smoothness<'a> {
    /// Bounds on the Taylor coefficients of the smooth one. That of order 0 bounds `G` too.
    pub series: &'a [f64],
    pub remainder: f64,
}

/// Equation (22): the largest distance of `G` from polynomials of some `degree`.
pub(in crate::bound) fn polynomial_distance(g: Smoothness, degree: usize) -> f64 {
    let mut least = g.series[0];
    let mut chebyshev = 2.0;
    for magnitude in g.series.iter().skip(1).take(degree + 1) {
        chebyshev /= 4.0;
        least = least.min(chebyshev * magnitude + g.remainder);
    }
    least
}

/// Equation (23): `‖G P − I(G P)‖`, from the norms of the Legendre `modes` of `P`, one per Gauss point.
pub(in crate::bound) fn product_error(g: Smoothness, modes: &[f64]) -> f64 {
    let m = modes.len();
    let of_mode = |(k, &norm): (usize, &f64)| match norm {
        0.0 => 0.0,
        _ => (2.0 * polynomial_distance(g, m - 1 - k)).min(by_leibniz(g, k, m)) * norm,
    };
    modes.iter().enumerate().map(of_mode).sum()
}

/// The second form of (23), for the Legendre polynomial of degree `k` and `m` Gauss points.
fn by_leibniz(g: Smoothness, k: usize, m: usize) -> f64 {
    if m >= g.series.len() {
        return f64::INFINITY;
    }
    // The largest Taylor coefficient of order n is at the ends: √(2k + 1) C(k, n) C(k + n, n).
    let mut of_legendre = ((2 * k + 1) as f64).sqrt();
    let mut of_product = 0.0;
    for n in 0..=k {
        of_product += g.series[m - n] * of_legendre;
        of_legendre *= ((k - n) * (k + n + 1)) as f64 / ((n + 1) * (n + 1)) as f64;
    }
    monic_legendre_norm(m) * of_product + 2.0 * g.remainder
}

/// Equation (24): the error of a Gauss rule in `∫ G P Q`, over `‖P‖ ‖Q‖`. The rule would be exact for a
/// `G` of the `spare_degree`.
pub(in crate::bound) fn quadrature_error(g: Smoothness, spare_degree: usize) -> f64 {
    2.0 * polynomial_distance(g, spare_degree)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::{Rule, legendre};

    /// `G = 1 / (1 + s x)` has Taylor coefficients of at most `sᵏ`.
    #[test]
    fn the_errors_of_a_rational_factor_are_held_and_not_far_below() {
        let fine = Rule::gauss(30);
        for (s, m) in [(0.1, 4), (0.5, 5), (1.0, 7), (6.0, 5)] {
            let rule = Rule::gauss(m);
            let magnitudes: Vec<f64> = (0..=10).map(|k| f64::powi(s, k)).collect();
            let g = Smoothness { series: &magnitudes, remainder: 0.0 };
            for k in 0..m {
                let product = |x: f64| legendre(m, x).nth(k).unwrap() / (1.0 + s * x);
                let interpolant = |x: f64| {
                    rule.lagrange(x).zip(&rule.points).map(|(l, &at)| l * product(at)).sum::<f64>()
                };
                let integral = |rule: &Rule, f: &dyn Fn(f64) -> f64| {
                    rule.points.iter().zip(&rule.weights).map(|(&x, w)| w * f(x)).sum::<f64>()
                };
                let missed = integral(&fine, &|x| (product(x) - interpolant(x)).powi(2)).sqrt();
                let modes: Vec<f64> = (0..m).map(|j| f64::from(j == k)).collect();
                let bound = product_error(g, &modes);
                assert!(
                    missed <= bound && (s > 0.1 || bound < 2.0 * missed),
                    "{missed} and {bound}"
                );

                let energy = |x: f64| product(x).powi(2) * (1.0 + s * x);
                let error = (integral(&fine, &energy) - integral(&rule, &energy)).abs();
                assert!(error <= quadrature_error(g, 2 * (m - k) - 1) + 1e-14);
            }
        }
    }
}
