//! A polynomial close to a rational function on a box, with a proof of how close.
//!
//! Let `G = N / D` with polynomials of degree `δ`, and let `Q` have degree `n`. Then `N − Q D` is fixed by
//! its values at `δ + n + 1` Chebyshev points per axis. With `Λ` their Lebesgue constant,
//!
//! `max |G − Q| ≤ Λ (max D / min D) × max |G − Q| at the points`.
//!
//! `Q` is the interpolant at those points, cut off at degree `n`. The last factor is then at most the sum of
//! the coefficients that were cut off.

use std::array::from_fn;
use std::f64::consts::PI;

use super::grid::grid;
use crate::enclose::Interval;
use crate::linear::Dense;

/// The highest order of the Taylor coefficients that are bounded.
pub(crate) const MAP_ORDER: usize = 10;
/// The share of a function's size below which a coefficient is put down to rounding.
const NOISE: f64 = 1e-14;

/// What is known of a function `G` on a box.
#[derive(Clone, Copy, Default)]
pub(crate) struct Approximation {
    /// Holds `G` and `Q`. For a vector it holds their lengths.
    pub range: Interval,
    /// Per axis and order from 1 on, a bound on the size of the Taylor coefficient of `Q`.
    pub series: [[f64; MAP_ORDER + 1]; 4],
    /// `max |G − Q|`.
    pub remainder: f64,
    /// About how much of that each axis causes.
    pub causes: [f64; 4],
}

impl Approximation {
    pub const UNBOUNDED: Self = Self {
        range: Interval::ENTIRE,
        series: [[0.0; MAP_ORDER + 1]; 4],
        remainder: f64::INFINITY,
        causes: [0.0; 4],
    };

    /// That of a vector with one more component.
    pub fn with(self, other: Self) -> Self {
        Self {
            range: Interval::new(0.0, self.range.magnitude().hypot(other.range.magnitude())),
            series: from_fn(|a| from_fn(|k| self.series[a][k].hypot(other.series[a][k]))),
            remainder: self.remainder.hypot(other.remainder),
            causes: from_fn(|a| self.causes[a].hypot(other.causes[a])),
        }
    }

    /// With `factor` times the remainder that it has.
    pub fn with_remainder_times(self, factor: f64) -> Self {
        let remainder = if self.remainder == 0.0 { 0.0 } else { factor * self.remainder };
        Self {
            range: self.range + Interval::new(-remainder, remainder),
            remainder,
            causes: self.causes.map(|cause| if cause == 0.0 { 0.0 } else { factor * cause }),
            ..self
        }
    }
}

/// Chebyshev points on a box.
pub(super) struct ChebyshevGrid {
    pub points: [Vec<f64>; 4],
    widths: [f64; 4],
    /// The degree `n`.
    degree: usize,
    /// Values to coefficients.
    transforms: [Dense; 4],
}

impl ChebyshevGrid {
    /// For a `Q` of this `degree`, with so many points per axis. A flat axis gets one.
    pub fn new(region: [Interval; 4], degree: usize, counts: [usize; 4]) -> Self {
        let counts: [usize; 4] = from_fn(|a| if region[a].width() > 0.0 { counts[a] } else { 1 });
        let angle = |j: usize, count: usize| PI * (j as f64 + 0.5) / count as f64;
        let points = from_fn(|a| {
            let at = |j| region[a].lo + 0.5 * region[a].width() * (1.0 - angle(j, counts[a]).cos());
            (0..counts[a]).map(at).collect()
        });
        let transforms = counts.map(|count| {
            // Whole turns are taken off before they cost digits.
            let cosine = |k: usize, j: usize| {
                (0.5 * PI * (k * (2 * j + 1) % (4 * count)) as f64 / count as f64).cos()
            };
            Dense::from_fn(count, count, |k, j| {
                cosine(k, j) * if k == 0 { 1.0 } else { 2.0 } / count as f64
            })
        });
        Self { points, widths: region.map(Interval::width), degree, transforms }
    }

    pub fn lebesgue_constant(&self) -> f64 {
        self.points.iter().map(|points| 1.0 + 2.0 / PI * (points.len() as f64).ln()).product()
    }

    /// From the `values` of a function whose rounding errors follow `size`, with the first axis slowest. The
    /// remainder is that at the points, and the range that of `Q`.
    pub fn approximate(&self, mut values: Vec<f64>, size: f64) -> Approximation {
        if !values.iter().all(|value| value.is_finite()) {
            return Approximation::UNBOUNDED;
        }
        let sampled = values
            .iter()
            .fold(Interval::point(values[0]), |hull, &x| hull.hull(Interval::point(x)));
        let counts = self.points.each_ref().map(Vec::len);
        let mut next = Vec::new();
        for axis in (0..4).filter(|&axis| counts[axis] > 1) {
            self.transforms[axis].apply(&values, counts[axis + 1..].iter().product(), &mut next);
            std::mem::swap(&mut values, &mut next);
        }
        let mut found = Approximation::default();
        // The coefficients of `Q`.
        let kept = counts.map(|count| count.min(self.degree + 1));
        let mut polynomial = Vec::with_capacity(kept.iter().product());
        let lines = grid([counts[2], counts[1], counts[0]]).zip(values.chunks(counts[3]));
        for ([third, second, first], line) in lines {
            for (last, &coefficient) in line.iter().enumerate() {
                let coefficient = if coefficient.abs() > NOISE * size { coefficient } else { 0.0 };
                let degrees = [first, second, third, last];
                if degrees.iter().all(|&k| k <= self.degree) {
                    polynomial.push(coefficient);
                } else if coefficient != 0.0 {
                    found.remainder += coefficient.abs();
                    (0..4)
                        .filter(|&a| degrees[a] > self.degree)
                        .for_each(|a| found.causes[a] += coefficient.abs());
                }
            }
        }
        let mut unseen = found.remainder;
        for axis in (0..4).filter(|&axis| counts[axis] > 1) {
            found.series[axis] = taylor_bounds(
                &polynomial,
                [kept[axis], kept[axis + 1..].iter().product()],
                self.widths[axis],
            );
            let to_nearest_point = 0.25 * PI * self.widths[axis] / counts[axis] as f64;
            unseen += found.series[axis][1] * to_nearest_point;
        }
        Approximation { range: sampled + Interval::new(-unseen, unseen), ..found }
    }
}

/// Bounds on the Taylor coefficients along the middle axis of a Chebyshev series `[outer][count][inner]`, on an
/// interval of some `width`. Each derivative is such a series too, and at most the sum of its coefficients' sizes.
fn taylor_bounds(series: &[f64], [count, inner]: [usize; 2], width: f64) -> [f64; MAP_ORDER + 1] {
    let mut bounds = [0.0; MAP_ORDER + 1];
    let mut line = Vec::new();
    for (sheet, start) in
        series.chunks(count * inner).flat_map(|sheet| (0..inner).map(move |start| (sheet, start)))
    {
        line.clear();
        line.extend(sheet[start..].iter().step_by(inner));
        line.truncate(
            line.iter().rposition(|&coefficient| coefficient != 0.0).map_or(0, |last| last + 1),
        );
        for order in 1..line.len().min(MAP_ORDER + 1) {
            differentiate(&mut line, 2.0 / (width * order as f64));
            bounds[order] += line.iter().map(|coefficient| coefficient.abs()).sum::<f64>();
        }
    }
    bounds
}

/// Replaces a Chebyshev series by `factor` times its derivative: `d_(k−1) = d_(k+1) + 2 k c_k`, with half of `d_0`.
fn differentiate(series: &mut Vec<f64>, factor: f64) {
    // `d_(k−1)` takes the place of `c_k`.
    for k in (1..series.len()).rev() {
        series[k] = 2.0 * k as f64 * factor * series[k] + series.get(k + 2).unwrap_or(&0.0);
    }
    series.remove(0);
    series[0] *= 0.5;
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `1 / (1 + x²)` is the imaginary part of `1 / (x − i)`, whose Taylor coefficients are powers of that.
    #[test]
    fn the_taylor_coefficients_of_a_rational_function_are_held_and_not_far_below() {
        let region =
            [Interval::new(-0.3, 0.5), Interval::new(2.0, 3.0), Interval::ZERO, Interval::ZERO];
        let grid = ChebyshevGrid::new(region, 16, [21, 19, 1, 1]);
        let values = grid.points[0]
            .iter()
            .flat_map(|x| grid.points[1].iter().map(move |y| y / (1.0 + x * x)));
        let found = grid.approximate(values.collect(), 3.0);
        for order in 1..=6 {
            let power = order as f64 + 1.0;
            let at = |x: f64| 3.0 * (power * 1f64.atan2(x)).sin().abs() / x.hypot(1.0).powf(power);
            let most = (0..=400).map(|k| at(-0.3 + 0.002 * f64::from(k))).fold(0.0, f64::max);
            let bound = found.series[0][order];
            assert!(0.999 * most <= bound && bound < 2.5 * most, "{order}: {bound} and {most}");
        }
        assert!((1.0..1.2).contains(&found.series[1][1]) && found.series[1][2] == 0.0);
    }
}
