//! What the text of a formula means, and what is said when it means nothing.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_6, PI};

use super::{formula, value_at};
use crate::ErrorKind;
use crate::problem::{Formula, Variable};

const POINT: [f64; 4] = [2.0, 3.0, -4.0, 0.5];

#[test]
fn values_match_closed_forms() {
    for (text, expected) in [
        ("-x^2", -4.0),
        ("x^y^x", 512.0),
        ("2^-x", 0.25),
        ("x**-y*z", -0.5),
        ("x - y - z", 3.0),
        ("z/x/t", -4.0),
        ("x + -y*+z", 14.0),
        ("z^7 + z^-1", -16384.25),
        ("1.5D1 + 1e-1*.5E+1 + 2.", 17.5),
        ("pow(z, y)", -64.0),
        ("x^2.5/sqrt(x)", 4.0),
        ("sin(pi*t) + cos(pi*y) + tan(pi/z)", -1.0),
        ("asin(t)", FRAC_PI_6),
        ("acos(t) + atan(1/sqrt(y))", FRAC_PI_2),
        ("atan2(-(x - 2), z)", PI),
        ("sinh(2*t) + cosh(2*t)", E),
        ("tanh(ln(x))", 0.6),
        ("exp(log(y))", 3.0),
        ("log10(50*x)", 2.0),
        ("erf(t)", 0.520_499_877_813_046_5),
        ("erf(t) + erfc(t)", 1.0),
        ("abs(z) + sign(z) + sign(x - 2)", 3.0),
        ("step(x - 2) + 2*step(z)", 1.0),
        ("floor(-t)", -1.0),
        ("min(x, y) * max(z, t)", 1.0),
    ] {
        let value = value_at(&formula(text), POINT);
        assert!(
            (value - expected).abs() <= 4.0 * f64::EPSILON * expected.abs(),
            "{text} = {value}"
        );
    }
}

#[test]
fn undefined_values_are_not_hidden() {
    for text in ["min(log(z), 1)", "max(1, log(z))", "step(sqrt(z))", "sign(asin(x))", "exp(z^t)"] {
        assert!(value_at(&formula(text), POINT).is_nan(), "{text}");
    }
}

#[test]
fn constants_fold_and_identities_drop_variables() {
    assert_eq!(formula("2*pi + 0*x + t^0 - 1 + (x*y - y*x)").as_constant(), Some(2.0 * PI));
    let reduced = formula("x^1 + 0*sin(t)");
    assert!(reduced.depends_on(Variable::X) && !reduced.depends_on(Variable::T));
    assert_eq!(reduced.to_string(), "x^1 + 0*sin(t)");
    assert_eq!((&reduced * &Formula::constant(-2.0)).to_string(), "x*-2");
}

#[test]
fn errors_give_the_column_and_the_cause() {
    for (text, expected) in [
        (" ", "column 2: the formula is empty"),
        ("x +", "column 4: expected a value, but the formula ends"),
        ("x * / 2", "column 5: expected a value, found `/`"),
        ("2x", "column 2: expected an operator before `x`; a product needs `*`"),
        ("sin(x", "column 4: this `(` is never closed"),
        ("x)", "column 2: this `)` closes nothing"),
        ("sin x", "column 5: expected `(` after `sin`"),
        ("1 + sqr(x)", "column 5: unknown name `sqr`; did you mean `sqrt`?"),
        ("PI", "column 1: unknown name `PI`; did you mean `pi`?"),
        ("r", "column 1: unknown name `r`; the variables are x, y, z and t"),
        ("max(x)", "column 1: `max` takes 2 arguments, not 1"),
        ("1.2.3", "column 1: `1.2.3` is not a number"),
        ("1e999", "column 1: the number `1e999` is too large"),
        ("2*π", "column 3: unexpected character `π`; write `pi`"),
        ("x/(1 - 1)", "column 2: division by zero"),
        ("x*log(0)", "column 3: `log` gives -inf here"),
    ] {
        assert_eq!(Formula::parse(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn formulas_work_up_to_the_limits_and_fail_past_them() {
    let longest = "x+".repeat(49_999) + "x ";
    let sum = formula(&longest);
    assert_eq!(value_at(&sum, POINT), 100_000.0);
    assert_eq!(sum.derivative(Variable::X).as_constant(), Some(50_000.0));
    assert_eq!((&sum + &sum).to_string().matches('x').count(), 100_000);

    let nested = |depth| "abs(".repeat(depth) + "z" + &")".repeat(depth);
    assert_eq!(value_at(&formula(&nested(200)), POINT), 4.0);
    for text in [longest + " ", nested(201), "-".repeat(9_999) + "x", "x^".repeat(9_999) + "x"] {
        assert_eq!(Formula::parse(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}
