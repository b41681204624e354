//! The elementary functions of jets. Coefficient 0 is always the function's interval form.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG10_E};

use super::jet::coefficient_of_square;
use super::{Interval, Jet, MAX_JET_ORDER};

impl Jet {
    fn one(&self) -> Self {
        Self::constant(Interval::ONE, self.order())
    }

    /// `f(g)` from its range and from `slope(g, g') = f'(g) g'`.
    fn integral_of(self, value: Interval, slope: impl FnOnce(Self, Self) -> Self) -> Self {
        if self.is_constant() {
            return Self::constant(value, self.order());
        }
        slope(self, self.derivative()).antiderivative(value)
    }

    /// `f(g)` where `f'' = curvature · f`, from the interval forms of `f` and `f'`.
    fn harmonic(
        self,
        function: impl Fn(Interval) -> Interval,
        slope: impl Fn(Interval) -> Interval,
        curvature: f64,
    ) -> Self {
        let value = function(self.value());
        if self.is_constant() {
            return Self::constant(value, self.order());
        }
        let mut slopes = [slope(self.value()); MAX_JET_ORDER + 1];
        Self::from_recurrence(self.order() + 1, self.order(), |k, earlier| {
            if k == 0 {
                return value;
            }
            slopes[k] = self.chain_rule(k, earlier) * curvature;
            self.chain_rule(k, &slopes)
        })
    }

    /// `f(g)` where `f' = 1 + sign · f²`, from the ranges of `f` and `f'`.
    fn tangent(self, value: Interval, slope: Interval, sign: f64) -> Self {
        let mut slopes = [slope; MAX_JET_ORDER + 1];
        Self::from_recurrence(self.terms_of_function(), self.order(), |k, earlier| {
            if k == 0 {
                return value;
            }
            if k > 1 {
                slopes[k - 1] = coefficient_of_square(earlier, k - 1) * sign;
            }
            self.chain_rule(k, &slopes)
        })
    }

    /// A function of which only the first coefficients are known.
    fn rough(known: &[Interval], terms: usize, order: usize) -> Self {
        Self::from_fn(terms, order, |k| known.get(k).copied().unwrap_or(Interval::ENTIRE))
    }

    /// A function of this jet that is constant between its jumps.
    fn staircase(self, value: Interval, may_jump: bool) -> Self {
        Self::rough(&[value], if may_jump { self.terms_of_function() } else { 1 }, self.order())
    }

    /// A function of two jets of which only the first coefficients are known.
    fn rough_in_both(self, other: Self, known: &[Interval]) -> Self {
        let terms = self.terms_of_function().max(other.terms_of_function());
        Self::rough(known, terms, self.order().min(other.order()))
    }

    /// An integer power.
    pub fn powi(self, exponent: i32) -> Self {
        self.powf(f64::from(exponent))
    }

    /// A real power. Where the base reaches zero, the coefficients up to `exponent` stay finite.
    pub fn powf(self, exponent: f64) -> Self {
        if exponent == 2.0 {
            return self.square();
        }
        // The usual recurrence divides by the base; the binomial series does not.
        let mut binomial = 1.0;
        let outer = Self::from_recurrence(self.terms_of_function(), self.order(), |k, _| {
            if binomial == 0.0 {
                return Interval::ZERO;
            }
            let remaining = exponent - k as f64;
            let coefficient = self.value().powf(remaining) * binomial;
            binomial = binomial * remaining / (k + 1) as f64;
            coefficient
        });
        self.compose(&outer)
    }

    /// A power whose exponent varies too.
    pub fn pow(self, exponent: Self) -> Self {
        let order = self.order().min(exponent.order());
        let power = exponent.value();
        if exponent.is_constant() && power.lo == power.hi {
            return self.truncated(order).powf(power.lo);
        }
        let value = self.value().pow(power);
        if self.value().lo < 0.0 || self.value().hi == 0.0 {
            return self.rough_in_both(exponent, &[value]);
        }
        (exponent * self.ln()).exp_with_range(value)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        let root = self.value().sqrt();
        if self.is_constant() {
            return Self::constant(root, self.order());
        }
        // Each coefficient of the outer series is monotone, so these products lose nothing.
        let reciprocal = root.square().recip();
        let outer = Self::from_recurrence(self.order() + 1, self.order(), |k, earlier| match k {
            0 => root,
            1 => root.recip() * 0.5,
            _ => earlier[k - 1] * reciprocal * (1.5 / k as f64 - 1.0),
        });
        self.compose(&outer)
    }

    fn exp_with_range(self, value: Interval) -> Self {
        Self::written(|jet| jet.set_exponential(&self, value))
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.exp_with_range(self.value().exp())
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.integral_of(self.value().ln(), |g, slope| slope / g)
    }

    /// The logarithm to base 10.
    pub fn log10(self) -> Self {
        self.integral_of(self.value().log10(), |g, slope| slope / g * LOG10_E)
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.harmonic(Interval::sin, Interval::cos, -1.0)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        self.harmonic(Interval::cos, |x| -x.sin(), -1.0)
    }

    /// The tangent.
    pub fn tan(self) -> Self {
        let value = self.value().tan();
        self.tangent(value, Interval::ONE + value.square(), 1.0)
    }

    /// The inverse sine.
    pub fn asin(self) -> Self {
        self.integral_of(self.value().asin(), Self::slope_of_asin)
    }

    /// The inverse cosine.
    pub fn acos(self) -> Self {
        self.integral_of(self.value().acos(), |g, slope| g.slope_of_asin(-slope))
    }

    fn slope_of_asin(self, slope: Self) -> Self {
        slope * (self.one() - self.square()).powf(-0.5)
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.integral_of(self.value().atan(), |g, slope| slope / (g.one() + g.square()))
    }

    /// The angle in (−π, π] of the point `(x, self)`. It jumps where `self = 0` and `x ≤ 0`.
    pub fn atan2(self, x: Self) -> Self {
        let y = self;
        let value = y.value().atan2(x.value());
        let meets_cut = y.value().contains(0.0) && x.value().lo <= 0.0;
        if meets_cut || (x.is_constant() && y.is_constant()) || x.order().min(y.order()) == 0 {
            return y.rough_in_both(x, &[value]);
        }
        let slope = (x * y.derivative() - y * x.derivative()) / (x.square() + y.square());
        slope.antiderivative(value)
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.harmonic(Interval::sinh, Interval::cosh, 1.0)
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        self.harmonic(Interval::cosh, Interval::sinh, 1.0)
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        // 1 − tanh² would cancel in the tails.
        self.tangent(self.value().tanh(), self.value().cosh().recip().square(), -1.0)
    }

    /// The error function.
    pub fn erf(self) -> Self {
        self.integral_of(self.value().erf(), Self::slope_of_erf)
    }

    /// The complementary error function.
    pub fn erfc(self) -> Self {
        self.integral_of(self.value().erfc(), |g, slope| g.slope_of_erf(-slope))
    }

    fn slope_of_erf(self, slope: Self) -> Self {
        (-self.square()).exp() * (slope * FRAC_2_SQRT_PI)
    }

    /// The sign: −1, 0 or 1.
    pub fn sign(self) -> Self {
        self.staircase(self.value().sign(), self.value().contains(0.0))
    }

    /// The unit step: 0 below zero, and 1 from zero on.
    pub fn step(self) -> Self {
        self.staircase(self.value().step(), self.value().contains(0.0))
    }

    /// The largest integer that is not above the argument.
    pub fn floor(self) -> Self {
        self.staircase(self.value().floor(), self.value().meets_lattice(0.0, 1.0))
    }

    /// The absolute value. A kink inside the box leaves coefficients 0 and 1 finite.
    pub fn abs(self) -> Self {
        self.larger_with_range(-self, self.value().abs())
    }

    /// The larger of two functions.
    pub fn max(self, other: Self) -> Self {
        self.larger_with_range(other, self.value().max(other.value()))
    }

    /// The smaller of two functions.
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    fn larger_with_range(self, other: Self, value: Interval) -> Self {
        let order = self.order().min(other.order());
        match (self.value().lo >= other.value().hi, other.value().lo >= self.value().hi) {
            (true, false) => self.truncated(order),
            (false, true) => other.truncated(order),
            // Both hold when the box is a single point on the kink, which has two slopes.
            _ => {
                self.rough_in_both(other, &[value, self.coefficient(1).hull(other.coefficient(1))])
            }
        }
    }
}
