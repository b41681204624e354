//! The ranges of the elementary functions.
//!
//! An argument that leaves a function's domain only partly, as overestimation makes it do, is
//! clipped to the domain. One wholly outside gives [`Interval::ENTIRE`].

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Interval;

/// −1, 0 or 1. NaN stays NaN.
#[inline(always)]
pub(crate) fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// 0 below zero, and 1 from zero on. NaN stays NaN.
#[inline(always)]
pub(crate) fn step(x: f64) -> f64 {
    if x.is_nan() { x } else { f64::from(x >= 0.0) }
}

/// The angle in (−π, π]. Adding zero turns −0 into 0, which intervals cannot tell apart.
#[inline]
pub(crate) fn atan2(y: f64, x: f64) -> f64 {
    (y + 0.0).atan2(x + 0.0)
}

impl Interval {
    fn monotone(self, function: impl Fn(f64) -> f64) -> Self {
        Self::new(function(self.lo), function(self.hi))
    }

    fn monotone_on(self, start: f64, end: f64, function: impl Fn(f64) -> f64) -> Self {
        if self.hi < start || self.lo > end {
            return Self::ENTIRE;
        }
        Self::new(function(self.lo.max(start)), function(self.hi.min(end)))
    }

    /// The hull of a function's values at the corners of `self × other`.
    fn corners(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        self.monotone(|a| function(a, other.lo)).hull(self.monotone(|a| function(a, other.hi)))
    }

    /// Whether the interval holds `offset + k period` for an integer `k`.
    pub(super) fn meets_lattice(self, offset: f64, period: f64) -> bool {
        ((self.lo - offset) / period).ceil() <= (self.hi - offset) / period
    }

    /// The range of a sine wave that has a maximum at `crest`.
    fn wave(self, crest: f64, function: impl Fn(f64) -> f64) -> Self {
        if self.width() >= TAU {
            return Self::new(-1.0, 1.0);
        }
        let ends = self.monotone(function);
        Self {
            lo: if self.meets_lattice(crest + PI, TAU) { -1.0 } else { ends.lo },
            hi: if self.meets_lattice(crest, TAU) { 1.0 } else { ends.hi },
        }
    }

    /// `|x|`.
    #[inline]
    pub fn abs(self) -> Self {
        if self.contains(0.0) {
            Self { lo: 0.0, hi: self.magnitude() }
        } else {
            self.monotone(f64::abs)
        }
    }

    /// `x²`, which unlike `x * x` is never negative.
    #[inline]
    pub fn square(self) -> Self {
        self.abs().monotone(|x| x * x)
    }

    /// An integer power.
    pub fn powi(self, exponent: i32) -> Self {
        self.powf(f64::from(exponent))
    }

    /// A real power. Only an integer exponent admits a negative base.
    pub fn powf(self, exponent: f64) -> Self {
        /// Up to here repeated multiplication is both faster than `powf` and accurate.
        const LARGEST_MULTIPLIED: f64 = 64.0;
        let size = exponent.abs();
        let power = if size <= LARGEST_MULTIPLIED && f64::from(size as i32) == size {
            let count = size as i32;
            if count % 2 == 0 { self.abs() } else { self }.monotone(|x| x.powi(count))
        } else if size.fract() == 0.0 {
            if size % 2.0 == 0.0 { self.abs() } else { self }.monotone(|x| x.powf(size))
        } else {
            self.monotone_on(0.0, f64::INFINITY, |x| x.powf(size))
        };
        if exponent < 0.0 { power.recip() } else { power }
    }

    /// A power whose exponent varies too.
    pub fn pow(self, exponent: Self) -> Self {
        if exponent.lo == exponent.hi {
            self.powf(exponent.lo)
        } else if self.hi < 0.0 {
            Self::ENTIRE
        } else if self.lo < 0.0 && exponent.meets_lattice(0.0, 1.0) {
            // At the integers a negative base is in the domain, and gives either sign.
            let size = self.abs().corners(exponent, f64::powf);
            size.hull(-size)
        } else {
            Self::new(self.lo.max(0.0), self.hi).abs().corners(exponent, f64::powf)
        }
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.monotone_on(0.0, f64::INFINITY, f64::sqrt)
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.monotone(f64::exp)
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        if self.hi <= 0.0 { Self::ENTIRE } else { self.monotone_on(0.0, f64::INFINITY, f64::ln) }
    }

    /// The logarithm to base 10.
    pub fn log10(self) -> Self {
        if self.hi <= 0.0 { Self::ENTIRE } else { self.monotone_on(0.0, f64::INFINITY, f64::log10) }
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.wave(FRAC_PI_2, f64::sin)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        self.wave(0.0, f64::cos)
    }

    /// The tangent.
    pub fn tan(self) -> Self {
        if self.meets_lattice(FRAC_PI_2, PI) { Self::ENTIRE } else { self.monotone(f64::tan) }
    }

    /// The inverse sine.
    pub fn asin(self) -> Self {
        self.monotone_on(-1.0, 1.0, f64::asin)
    }

    /// The inverse cosine.
    pub fn acos(self) -> Self {
        self.monotone_on(-1.0, 1.0, f64::acos)
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.monotone(f64::atan)
    }

    /// The angle in (−π, π] of the point `(x, self)`.
    pub fn atan2(self, x: Self) -> Self {
        let crosses_cut = x.lo < 0.0 && self.lo < 0.0 && self.hi >= 0.0;
        if crosses_cut { Self::new(-PI, PI) } else { self.corners(x, atan2) }
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.monotone(f64::sinh)
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        self.abs().monotone(f64::cosh)
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.monotone(f64::tanh)
    }

    /// The error function.
    pub fn erf(self) -> Self {
        self.monotone(libm::erf)
    }

    /// The complementary error function.
    pub fn erfc(self) -> Self {
        self.monotone(libm::erfc)
    }

    /// The sign: −1, 0 or 1.
    pub fn sign(self) -> Self {
        self.monotone(sign)
    }

    /// The unit step: 0 below zero, and 1 from zero on.
    pub fn step(self) -> Self {
        self.monotone(step)
    }

    /// The largest integer that is not above `x`.
    pub fn floor(self) -> Self {
        self.monotone(f64::floor)
    }

    /// The smaller of two numbers.
    pub fn min(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.min(other.hi) }
    }

    /// The larger of two numbers.
    pub fn max(self, other: Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.max(other.hi) }
    }
}
