//! CSV files, as tables and as lists of points.
#![no_main]

use chronospline::enclose::{Interval, Jet};
use chronospline::io::{read_points, read_tables};
use chronospline::problem::{Points, Variable};
use chronospline::{Definitions, Formula, Interpolation};
use chronospline_fuzz::{accepted, file, start_clock};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    start_clock();
    let (path, choice) = (file(bytes), bytes.len() % 3);
    let dimension = 1 + choice;
    for point in accepted(&path, read_points(&path, dimension)).unwrap_or_default() {
        assert!((dimension..=dimension + 1).contains(&point.len()), "{point:?}");
        assert!(point.iter().all(|x| x.is_finite()), "{point:?}");
    }
    let kind: Interpolation = ["linear", "smooth", "step"][choice].parse().unwrap();
    let mut names = Definitions::default();
    for (name, column) in [("f", None), ("g", Some("x"))] {
        accepted(&path, read_tables(&mut names, name, &path, column, kind));
    }
    for text in ["f(t)", "f_2(t)", "g(t)"] {
        if let Ok(formula) = Formula::parse_with(text, &names) {
            check(&formula);
            check(&formula.derivative(Variable::T));
        }
    }
});

/// A table has a value everywhere, which its enclosure holds up to rounding.
fn check(formula: &Formula) {
    for side in [Interval::new(-1.0, 0.5), Interval::new(0.25, 3.0), Interval::new(2.0, 2e3)] {
        let (times, mut values) = ([side.lo, side.lo.midpoint(side.hi), side.hi], [0.0; 3]);
        formula.evaluate(Points::Grid { space: &[[0.0; 3]], times: &times }, &mut values);
        let range = formula.enclose(&[Jet::linear(side, 1.0, 4); 4]).value();
        let slack = 1e-6 * range.magnitude().max(1.0);
        for value in values {
            let holds = range.lo - slack <= value && value <= range.hi + slack;
            assert!(holds || !range.is_finite(), "{formula} is {value}, outside {range:?}");
        }
    }
}
