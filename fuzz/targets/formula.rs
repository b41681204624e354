//! Formulas: parsed, evaluated, derived, enclosed, printed and parsed again.
#![no_main]

use std::array::from_fn;
use std::sync::LazyLock;

use chronospline::enclose::{Interval, Jet};
use chronospline::problem::{Points, Variable};
use chronospline::{Definitions, ErrorKind, Formula, Interpolation, Table};
use chronospline_fuzz::start_clock;
use libfuzzer_sys::fuzz_target;

const VARIABLES: [Variable; 4] = [Variable::X, Variable::Y, Variable::Z, Variable::T];
const SPACE: [[f64; 3]; 3] = [[0.3, 0.7, -0.2], [0.0, 1.0, -1.0], [-2.5, 1e-9, 40.0]];
const TIMES: [f64; 2] = [0.6, 0.0];

static NAMES: LazyLock<Definitions> = LazyLock::new(|| {
    let mut names = Definitions::default();
    let (arguments, values) = ([-1.0, 0.0, 0.5, 0.5, 1.0, 3.0], [2.0, 0.0, 1.0, -1.0, 4.0, 0.5]);
    for (name, kind) in [("f", "linear"), ("g", "smooth"), ("h", "step")] {
        let table = Table::new(&arguments, &values, kind.parse::<Interpolation>().unwrap());
        names.add_table(name, table.unwrap()).unwrap();
    }
    names.add_constant("a", 2.5).unwrap();
    names.add_formula("r", "sqrt(x^2 + y^2) + g(t)").unwrap();
    names
});

fuzz_target!(|text: &str| {
    start_clock();
    let Ok(formula) = Formula::parse_with(text, &NAMES) else { return };
    let axis = text.len() % 4;
    // A sum has no text of its own, and so is printed from its parts.
    for formula in [&formula + &Formula::constant(0.0), formula.derivative(VARIABLES[axis])] {
        let found = values(&formula);
        check_printed(&formula, &found);
        check_enclosures(&formula, axis, found[0]);
    }
});

fn are_same(first: &[f64], second: &[f64]) -> bool {
    first.iter().zip(second).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()))
}

/// The values on a grid, which must be those of its points taken alone.
fn values(formula: &Formula) -> [f64; 6] {
    let (grid, mut all) = (Points::Grid { space: &SPACE, times: &TIMES }, [0.0; 6]);
    formula.evaluate(grid, &mut all);
    let alone: [f64; 6] = from_fn(|i| {
        let ((position, time), mut value) = (grid.point(i), [0.0]);
        formula.evaluate(Points::Scattered { space: &[position], times: &[time] }, &mut value);
        value[0]
    });
    assert!(are_same(&all, &alone), "{formula}: {all:?} on a grid, but {alone:?}");
    all
}

fn check_printed(formula: &Formula, expected: &[f64]) {
    let text = formula.to_string();
    match Formula::parse_with(&text, &NAMES) {
        Ok(read) => assert!(are_same(&values(&read), expected), "{text} is another function"),
        // A derivative may be too long to read, or have a factor that overflows.
        Err(error) if error.kind() == ErrorKind::Limit => {}
        Err(_) if text.contains("inf") || text.contains("NaN") => {}
        Err(error) => panic!("{text}: {error}"),
    }
}

/// Encloses over boxes around the first point, where the formula has `value`.
fn check_enclosures(formula: &Formula, axis: usize, value: f64) {
    let centre = [SPACE[0][0], SPACE[0][1], SPACE[0][2], TIMES[0]];
    for (radius, order) in [(0.01, 6), (0.3, 3), (5.0, 1)] {
        let variable = |k: usize| {
            let side = Interval::new(centre[k] - radius, centre[k] + radius);
            Jet::linear(side, f64::from(k == axis), order)
        };
        let jet = formula.enclose(&from_fn(variable));
        let is_interval = |k| jet.coefficient(k).lo <= jet.coefficient(k).hi;
        assert!((0..=order).all(is_interval), "{formula}: {jet:?}");
        // Enclosures hold up to rounding.
        let (Interval { lo, hi }, slack) = (jet.value(), 1e-6 * value.abs().max(1.0));
        let holds = lo - slack <= value && value <= hi + slack;
        assert!(holds || !value.is_finite(), "{formula} is {value}, outside {jet:?}");
    }
}
