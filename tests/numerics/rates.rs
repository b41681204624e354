//! How fast the error falls.

use chronospline::Patch;

use crate::setup::*;
use crate::shapes::{curved, unit_box};

/// The error and its bound both fall as `h^degree` between two uniform meshes. In 2+1 there are a
/// fifth as many cells in time, which keeps the high degrees cheap.
#[track_caller]
fn assert_rate(patch: &Patch, exact: &str, degree: usize, cells: [usize; 2]) {
    let [coarse, fine] = cells.map(|cells| {
        let mut cells = vec![cells; patch.dimension() + 1];
        if let [_, _, in_time] = &mut cells[..] {
            *in_time /= 5;
        }
        let options = options!["splines.degree" => degree, "splines.cells" => &cells[..]];
        let solver = bounded(known(patch.clone(), exact), options);
        assert_bounds_hold(&solver);
        [error(&solver).energy, last(&solver).bound.majorant]
    });
    let [of_error, of_bound] =
        [0, 1].map(|k| (coarse[k] / fine[k]).ln() / (cells[1] as f64 / cells[0] as f64).ln());
    let (d, p) = (patch.dimension(), degree as f64);
    println!("{d}+1, degree {degree}: rate {of_error:.2}, and {of_bound:.2} for the majorant");
    assert!((p - 0.15..p + 0.75).contains(&of_error), "degree {degree}: rate {of_error}");
    assert!(of_bound >= p - 0.15, "degree {degree}: the majorant has the rate {of_bound}");
}

#[test]
fn degrees_two_to_five_on_intervals() {
    for patch in [unit_box(1), curved(1)] {
        for degree in 2..=5 {
            assert_rate(&patch, "sin(5*x + 2*t + 0.3)*exp(-t)", degree, [16, 32]);
        }
    }
}

#[test]
fn degrees_two_to_five_on_a_square() {
    (2..=5).for_each(|degree| assert_rate(&unit_box(2), "sin(5*x + 3*y + t/2)", degree, [10, 15]));
}

#[test]
fn degrees_two_to_five_on_the_quarter_annulus() {
    (2..=5)
        .for_each(|degree| assert_rate(&curved(2), "sin(x + 0.7*y + t/3) + x", degree, [15, 20]));
}

#[test]
fn degree_two_in_three_dimensions() {
    assert_rate(&unit_box(3), smooth(3), 2, [3, 5]);
    assert_rate(&curved(3), smooth(3), 2, [4, 6]);
}

#[test]
fn degree_eight() {
    assert_rate(&unit_box(1), "sin(9*x + 5*t + 0.3)", 8, [12, 18]);
}

#[test]
fn each_axis_holds_the_polynomials_of_its_own_degree_and_no_more() {
    let all: [&[usize]; 4] = [&[8, 3], &[2, 6], &[4, 2, 3], &[2, 3, 2, 2]];
    for degrees in all {
        let d = degrees.len() - 1;
        let relative_error = |raised: Option<usize>| {
            let factor = |axis: usize| {
                let name = if axis == d { "t" } else { ["x", "y", "z"][axis] };
                format!("(2*{name} - 0.9)^{}", degrees[axis] + usize::from(raised == Some(axis)))
            };
            let exact = (0..=d).map(factor).collect::<Vec<_>>().join("*");
            let options = options!["splines.degree" => degrees, "splines.cells" => 2];
            let solver = bounded(known(unit_box(d), &exact), options);
            assert_eq!(unknowns(&solver), degrees.iter().map(|p| p + 2).product::<usize>());
            error(&solver).energy / last(&solver).bound.norm
        };
        assert!(relative_error(None) < 1e-10, "{degrees:?}");
        assert!((0..=d).all(|axis| relative_error(Some(axis)) > 1e-5), "{degrees:?}");
    }
}

#[test]
fn the_peak_is_resolved_with_as_few_unknowns_as_in_the_paper() {
    let solver = finished(known(unit_box(1), PEAK), options!["adapt.max_unknowns" => 10_000]);
    assert_bounds_hold(&solver);
    let large = solver.report().steps.iter().filter(|step| step.unknowns > 3_000);
    let products: Vec<f64> =
        large.map(|step| step.error.unwrap().gradient * step.unknowns as f64).collect();
    println!("error × unknowns: {products:.4?}");
    assert!(
        products.len() >= 2 && products.iter().all(|&product| product <= 0.023),
        "{products:?}"
    );
}
