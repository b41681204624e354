//! Polynomials of degree at most three, and their exact ranges.

use crate::enclose::Interval;

/// The coefficients, from the constant one up.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cubic(pub [f64; 4]);

impl Cubic {
    pub fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0])
    }

    pub fn value(self, x: f64) -> f64 {
        let [c0, c1, c2, c3] = self.0;
        c0 + x * (c1 + x * (c2 + x * c3))
    }

    pub fn derivative(self) -> Self {
        let [_, c1, c2, c3] = self.0;
        Self([c1, 2.0 * c2, 3.0 * c3, 0.0])
    }

    /// The value and the first three derivatives.
    pub fn with_derivatives(self) -> [Self; 4] {
        let second = self.derivative().derivative();
        [self, self.derivative(), second, second.derivative()]
    }

    pub fn derivatives_are_finite(self) -> bool {
        self.with_derivatives().iter().all(|cubic| cubic.0[0].is_finite())
    }

    /// The range over `0 ≤ from ≤ x ≤ to`: the values at the ends and at the turning points.
    pub fn range(self, from: f64, to: f64) -> Interval {
        let ends = Interval::new(self.value(from), self.value(to));
        if self.0[2..] == [0.0; 2] {
            return ends;
        }
        // The slope as a quadratic in `x / to`, scaled so that no unit makes a square overflow.
        let slope = [self.0[1], 2.0 * self.0[2] * to, 3.0 * self.0[3] * to * to];
        let size = slope.iter().fold(0.0, |size, c| c.abs().max(size));
        let [c, b, a] = slope.map(|coefficient| coefficient / size);
        // This form of the roots does not cancel. One that does not exist is NaN or infinite.
        let q = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
        let turns = [q / a * to, c / q * to].into_iter().filter(|x| (from..to).contains(x));
        turns.fold(ends, |range, x| range.hull(Interval::point(self.value(x))))
    }
}
