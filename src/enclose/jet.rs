//! Truncated Taylor series with interval coefficients, and their arithmetic.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Interval;

/// The highest order of a [`Jet`].
pub const MAX_JET_ORDER: usize = 16;

/// The Taylor coefficients of a function in one variable `s`, enclosed over a whole box.
///
/// Coefficient `k` holds `(1/k!) dᵏf/dsᵏ` at every point of the box, so it bounds the Lagrange
/// remainder of order `k`. If it is finite and `k ≥ 1`, the derivative of order `k − 1` is
/// Lipschitz along `s` on the closed box, with that bound.
///
/// An operation on two jets has the lower of their orders.
#[derive(Clone, Copy)]
pub struct Jet {
    /// Exactly zero from `terms` on.
    coefficients: [Interval; MAX_JET_ORDER + 1],
    /// From 1 to `order + 1`. Loops stop here, which makes polynomials cheap.
    terms: usize,
    order: usize,
}

impl Jet {
    /// A function that does not depend on `s`.
    ///
    /// # Panics
    /// If `order` is above [`MAX_JET_ORDER`], as do the other constructors.
    #[inline]
    pub fn constant(value: Interval, order: usize) -> Self {
        Self::from_fn(1, order, |_| value)
    }

    /// A function with the range `value` and the constant derivative `slope`.
    #[inline]
    pub fn linear(value: Interval, slope: f64, order: usize) -> Self {
        Self::from_coefficients(&[value, Interval::point(slope)], order)
    }

    /// A jet from its first coefficients. Missing ones are zero; those past `order` are dropped.
    #[inline]
    pub fn from_coefficients(coefficients: &[Interval], order: usize) -> Self {
        Self::from_fn(coefficients.len(), order, |k| coefficients[k])
    }

    /// Coefficient `k`. From `k = 1` on it is either finite or [`Interval::ENTIRE`], since across a
    /// pole a one-sided bound on a derivative bounds no remainder. Past the order it is `ENTIRE`.
    #[inline]
    pub fn coefficient(&self, k: usize) -> Interval {
        let is_known = k == 0 || (k <= self.order && self.coefficients[k].is_finite());
        if is_known { self.coefficients[k] } else { Interval::ENTIRE }
    }

    /// The index of the last coefficient.
    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The range of the function: coefficient 0.
    #[inline]
    pub fn value(&self) -> Interval {
        self.coefficients[0]
    }

    /// Whether all coefficients but the first are zero.
    #[inline]
    pub fn is_constant(&self) -> bool {
        self.terms == 1
    }

    /// The same jet on a part of its box, where the function has the range `value`.
    #[inline]
    #[must_use]
    pub fn with_value(mut self, value: Interval) -> Self {
        self.coefficients[0] = value;
        self
    }

    /// The same jet, without the coefficients past `order`.
    #[inline]
    #[must_use]
    pub fn truncated(&self, order: usize) -> Self {
        Self::written(|jet| jet.set_truncated(self, order))
    }

    #[inline]
    pub(super) fn from_fn(terms: usize, order: usize, term: impl Fn(usize) -> Interval) -> Self {
        Self::from_recurrence(terms, order, |k, _| term(k))
    }

    /// A jet whose first `terms` coefficients each follow from the earlier ones.
    #[inline]
    pub(super) fn from_recurrence(
        terms: usize,
        order: usize,
        next: impl FnMut(usize, &[Interval]) -> Interval,
    ) -> Self {
        Self::written(|jet| jet.set_recurrence(terms, order, next))
    }

    /// The jet that `write` makes of zero.
    #[inline]
    pub(super) fn written(write: impl FnOnce(&mut Self)) -> Self {
        let mut jet = Self::ZERO;
        write(&mut jet);
        jet
    }

    /// How many coefficients a function of this jet can have.
    #[inline]
    pub(super) fn terms_of_function(&self) -> usize {
        if self.is_constant() { 1 } else { self.order + 1 }
    }

    /// The derivative in `s`, one order lower. The order must not be zero.
    pub(super) fn derivative(&self) -> Self {
        Self::from_fn(self.terms - 1, self.order - 1, |k| self.coefficients[k + 1] * (k + 1) as f64)
    }

    /// The function with this derivative and the range `value`, one order higher.
    pub(super) fn antiderivative(&self, value: Interval) -> Self {
        Self::from_fn(self.terms + 1, self.order + 1, |k| match k {
            0 => value,
            _ => self.coefficients[k - 1] * (1.0 / k as f64),
        })
    }

    /// Coefficient `k ≥ 1` of `f` with `f' = w g'`, where `g` is this jet: `Σ j g_j w_{k−j} / k`.
    #[inline]
    pub(super) fn chain_rule(&self, k: usize, w: &[Interval]) -> Interval {
        let mut sum = Interval::ZERO;
        for j in 1..self.terms.min(k + 1) {
            sum += self.coefficients[j] * j as f64 * w[k - j];
        }
        sum * (1.0 / k as f64)
    }

    /// `f(g) = Σ f_k (g − g_0)ᵏ`, where `outer` is the jet of `f` over the range of this jet `g`.
    pub(crate) fn compose(&self, outer: &Self) -> Self {
        let g = &self.coefficients;
        if self.terms <= 2 {
            let mut slope_power = Interval::ONE;
            return Self::from_recurrence(outer.terms, self.order, |k, _| {
                let coefficient = outer.coefficients[k] * slope_power;
                slope_power = slope_power * g[1];
                coefficient
            });
        }
        // (g − g_0)ᵏ = sᵏ qᵏ, so each power of q is needed to one order less than the last.
        let quotient = Self::from_coefficients(&g[1..self.terms], self.order - 1);
        let mut power = quotient;
        let mut sum = [Interval::ZERO; MAX_JET_ORDER + 1];
        sum[0] = outer.value();
        for k in 1..outer.terms {
            if k > 1 {
                power = Self::from_coefficients(&power.coefficients, self.order - k) * quotient;
                power.coefficients[0] = g[1].powi(k as i32);
            }
            for j in 0..power.terms {
                sum[k + j] += outer.coefficients[k] * power.coefficients[j];
            }
        }
        Self::from_coefficients(&sum, self.order)
    }

    /// The square: tighter than `f * f`, and half the work.
    pub fn square(self) -> Self {
        Self::written(|jet| jet.set_square(&self))
    }
}

/// Arithmetic in place. A jet is large, and copying it would cost more than most operations do.
impl Jet {
    pub(crate) const ZERO: Self =
        Self { coefficients: [Interval::ZERO; MAX_JET_ORDER + 1], terms: 1, order: 0 };

    #[inline]
    pub(super) fn set_recurrence(
        &mut self,
        terms: usize,
        order: usize,
        mut next: impl FnMut(usize, &[Interval]) -> Interval,
    ) {
        assert!(order <= MAX_JET_ORDER, "jet order {order} is above {MAX_JET_ORDER}");
        let count = terms.min(order + 1);
        let before = std::mem::replace(&mut self.terms, 1);
        self.order = order;
        for k in 0..count.max(before) {
            self.coefficients[k] =
                if k < count { next(k, &self.coefficients[..k]) } else { Interval::ZERO };
            if self.coefficients[k] != Interval::ZERO {
                self.terms = k + 1;
            }
        }
    }

    #[inline]
    pub(crate) fn set_constant(&mut self, value: Interval, order: usize) {
        self.set_recurrence(1, order, |_, _| value);
    }

    #[inline]
    pub(crate) fn set_truncated(&mut self, a: &Self, order: usize) {
        self.set_recurrence(a.terms, a.order.min(order), |k, _| a.coefficients[k]);
    }

    #[inline]
    pub(crate) fn set_negative(&mut self, a: &Self) {
        self.set_recurrence(a.terms, a.order, |k, _| -a.coefficients[k]);
    }

    #[inline]
    pub(crate) fn set_sum(&mut self, a: &Self, b: &Self) {
        let terms = a.terms.max(b.terms);
        self.set_recurrence(terms, a.order.min(b.order), |k, _| {
            a.coefficients[k] + b.coefficients[k]
        });
    }

    #[inline]
    pub(crate) fn set_difference(&mut self, a: &Self, b: &Self) {
        let terms = a.terms.max(b.terms);
        self.set_recurrence(terms, a.order.min(b.order), |k, _| {
            a.coefficients[k] - b.coefficients[k]
        });
    }

    #[inline]
    pub(crate) fn set_product(&mut self, a: &Self, b: &Self) {
        self.set_recurrence(a.terms + b.terms - 1, a.order.min(b.order), |k, _| {
            let mut sum = Interval::ZERO;
            for j in (k + 1).saturating_sub(b.terms)..a.terms.min(k + 1) {
                sum += a.coefficients[j] * b.coefficients[k - j];
            }
            sum
        });
    }

    /// `q_k = (a_k − Σ_{j≥1} b_j q_{k−j}) / b_0`.
    pub(crate) fn set_quotient(&mut self, a: &Self, b: &Self) {
        let terms = a.terms.max(b.terms_of_function());
        self.set_recurrence(terms, a.order.min(b.order), |k, quotient| {
            let mut rest = a.coefficients[k];
            for j in 1..b.terms.min(k + 1) {
                rest = rest - b.coefficients[j] * quotient[k - j];
            }
            rest / b.value()
        });
    }

    pub(crate) fn set_square(&mut self, a: &Self) {
        let polynomial = &a.coefficients[..a.terms];
        self.set_recurrence(2 * a.terms - 1, a.order, |k, _| coefficient_of_square(polynomial, k));
    }

    /// `exp(a)`, whose range is `value`.
    pub(crate) fn set_exponential(&mut self, a: &Self, value: Interval) {
        self.set_recurrence(a.terms_of_function(), a.order, |k, earlier| match k {
            0 => value,
            _ => a.chain_rule(k, earlier),
        });
    }
}

/// Coefficient `k` of the square of a polynomial.
#[inline]
pub(super) fn coefficient_of_square(polynomial: &[Interval], k: usize) -> Interval {
    let mut sum = Interval::ZERO;
    for j in (k + 1).saturating_sub(polynomial.len())..k.div_ceil(2) {
        sum += polynomial[j] * polynomial[k - j];
    }
    if k.is_multiple_of(2) { sum + sum + polynomial[k / 2].square() } else { sum + sum }
}

impl fmt::Debug for Jet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries((0..=self.order).map(|k| self.coefficient(k))).finish()
    }
}

impl Neg for Jet {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::written(|jet| jet.set_negative(&self))
    }
}

impl Add for Jet {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::written(|jet| jet.set_sum(&self, &other))
    }
}

impl Sub for Jet {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::written(|jet| jet.set_difference(&self, &other))
    }
}

impl Mul for Jet {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::written(|jet| jet.set_product(&self, &other))
    }
}

impl Mul<f64> for Jet {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::from_fn(self.terms, self.order, |k| self.coefficients[k] * factor)
    }
}

impl Div for Jet {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        Self::written(|jet| jet.set_quotient(&self, &divisor))
    }
}
