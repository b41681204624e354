//! A Crank-Nicolson solution, computed here, is certified.

use std::f64::consts::PI;

use chronospline::{Problem, Solver};

use crate::plain::gauss;
use crate::quadrature::Truth;
use crate::setup::*;
use crate::shapes::unit_box;

const END: f64 = 0.05;

/// B-spline `index` on `cells` equal cells of `[0, 1]`, or its slope; those of degree 2 are a basis.
fn bspline(cells: usize, degree: usize, index: usize, slope: bool, x: f64) -> f64 {
    let knot = |i: usize| i.saturating_sub(2).min(cells) as f64 / cells as f64;
    if degree == 0 {
        return f64::from(knot(index) <= x && x < knot(index + 1));
    }
    let [left, right] = [index, index + 1].map(|i| {
        bspline(cells, degree - 1, i, false, x) / (knot(i + degree) - knot(i)).max(f64::EPSILON)
    });
    if slope {
        return degree as f64 * (left - right);
    }
    (x - knot(index)) * left + (knot(index + degree + 1) - x) * right
}

/// Gauss's elimination, for a positive definite matrix.
fn solve(matrix: impl Fn(usize, usize) -> f64, mut x: Vec<f64>) -> Vec<f64> {
    let n = x.len();
    let mut rows: Vec<Vec<f64>> = (0..n).map(|i| (0..n).map(|j| matrix(i, j)).collect()).collect();
    for k in 0..n {
        for i in (0..n).filter(|&i| i != k) {
            let factor = rows[i][k] / rows[k][k];
            (k..n).for_each(|j| rows[i][j] -= factor * rows[k][j]);
            x[i] -= factor * x[k];
        }
    }
    (0..n).map(|i| x[i] / rows[i][i]).collect()
}

/// The coefficients at each time, for `∂t u = Δu` from `sin(πx)` with zero at both ends.
fn crank_nicolson(cells: usize, times: &[f64]) -> Vec<Vec<f64>> {
    let (rule, width) = (gauss(4), 1.0 / cells as f64);
    let integral = |f: &dyn Fn(f64) -> f64| -> f64 {
        let on =
            |cell: usize| rule.iter().map(move |(x, w)| width * w * f(width * (cell as f64 + x)));
        (0..cells).flat_map(on).sum()
    };
    let [mass, stiffness] = [false, true].map(|slope| {
        let own = |i: usize, x| bspline(cells, 2, i + 1, slope, x);
        let row = |i| (0..cells).map(|j| integral(&|x| own(i, x) * own(j, x))).collect();
        (0..cells).map(row).collect::<Vec<Vec<f64>>>()
    });
    let load = (1..=cells).map(|i| integral(&|x| bspline(cells, 2, i, false, x) * (PI * x).sin()));
    let mut all = vec![solve(|i, j| mass[i][j], load.collect())];
    for (index, step) in times.windows(2).map(|pair| pair[1] - pair[0]).enumerate() {
        let matrix =
            |sign: f64, i: usize, j: usize| mass[i][j] + sign * 0.5 * step * stiffness[i][j];
        let known = |i| (0..cells).map(|j| matrix(-1.0, i, j) * all[index][j]).sum();
        all.push(solve(|i, j| matrix(1.0, i, j), (0..cells).map(known).collect()));
    }
    all.iter().map(|inner| [&[0.0], &inner[..], &[0.0]].concat()).collect()
}

/// The bound of the host's solution, after it has been checked. In two dimensions that solution
/// is the product of one along each axis.
fn certify(cells: &[usize], steps: u32) -> f64 {
    let times: Vec<f64> =
        (0..=steps).map(|k| END * (f64::from(k) / f64::from(steps)).powf(1.3)).collect();
    let lines: Vec<_> = cells.iter().map(|&cells| crank_nicolson(cells, &times)).collect();
    let at_step = |k: usize| {
        lines.iter().fold(vec![1.0], |faster, line| {
            line[k].iter().flat_map(|slow| faster.iter().map(move |fast| slow * fast)).collect()
        })
    };
    let coefficients: Vec<f64> = (0..times.len()).flat_map(at_step).collect();

    let d = cells.len();
    let exact = formula(["sin(pi*x)*exp(-pi^2*t)", "sin(pi*x)*sin(pi*y)*exp(-2*pi^2*t)"][d - 1]);
    let mut problem = Problem::new(unit_box(d).into(), 0.0, END).unwrap();
    problem.set_initial(exact.clone()).unwrap();
    set_all_sides(&mut problem, 0.0);
    let options = options!["splines.cells" => &[cells, &[1]].concat()[..]];
    let mut solver = Solver::new(problem, options).unwrap();
    solver.set_time_steps(&times, &coefficients).unwrap();

    let own = |axis: usize, k: usize| -> f64 {
        let terms = lines[axis][k].iter().enumerate();
        terms.map(|(i, c)| c * bspline(cells[axis], 2, i, false, [0.3, 0.55][axis])).sum()
    };
    let [before, after] = [1, 2].map(|k| (0..d).map(|axis| own(axis, k)).product::<f64>());
    let found = at(&solver, [0.3, 0.55, 0.0], (0.75 * times[1] + 0.25 * times[2]) / END);
    assert_close(found.value, 0.75 * before + 0.25 * after, 1e-12);

    let error = Truth::new(exact, 1.0, END).error(&solver, Solver::evaluate, 5);
    let majorant = solver.bound().unwrap().majorant;
    assert_eq!(
        solver.indicators().unwrap().totals().len(),
        cells.iter().product::<usize>() * steps as usize
    );
    let bound = solver.bracket().unwrap();
    assert_encloses(bound, error);
    println!(
        "{cells:?}, {steps} steps: {:.3?}",
        [bound.lower, bound.upper, majorant].map(|x| x / error)
    );
    assert!(bound.upper < 2.0 * error, "{error:e} in {bound:#?}");
    bound.upper
}

#[test]
fn the_bound_covers_the_error_and_falls_with_the_second_order() {
    let [coarse, fine] = [(8, 5), (16, 10)].map(|(cells, steps)| certify(&[cells], steps));
    assert!(fine < coarse / 3.0, "{coarse:e}, then {fine:e}");
}

#[test]
fn in_two_dimensions() {
    certify(&[4, 6], 4);
}
