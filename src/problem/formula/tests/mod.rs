mod calculus;
mod definitions;
mod language;
mod random;

use super::Formula;
use crate::enclose::{Interval, Jet};
use crate::problem::Points;

fn formula(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn value_at(formula: &Formula, [x, y, z, t]: [f64; 4]) -> f64 {
    let mut value = [0.0];
    formula.evaluate(Points::Scattered { space: &[[x, y, z]], times: &[t] }, &mut value);
    value[0]
}

/// The jet of a formula over a box, along one axis.
fn jet_along(formula: &Formula, sides: [Interval; 4], axis: usize, order: usize) -> Jet {
    formula.enclose(&std::array::from_fn(|i| Jet::linear(sides[i], f64::from(i == axis), order)))
}
