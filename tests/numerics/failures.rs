//! A call that fails leaves the solver as it was.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use chronospline::adapt::{Event, Phase};
use chronospline::mesh::{Axes, Mark};
use chronospline::{Callback, ErrorKind, Field, Result, Solver};

use crate::setup::*;
use crate::shapes::unit_box;

/// All that a host can see of a solver.
fn snapshot(solver: &Solver) -> String {
    let seen = (
        solver.slab_times(),
        solver.cells().collect::<Vec<_>>(),
        solver.system().ok().map(|system| system.right_side()),
        [solver.solution().ok(), solver.improved_solution().ok(), solver.guess()]
            .map(|spline| spline.map(|spline| spline.coefficients())),
        solver.indicators().ok(),
        solver.marks().ok(),
        solver.report(),
    );
    format!("{seen:?}")
}

#[track_caller]
pub fn assert_refused<T>(
    solver: &mut Solver,
    kind: ErrorKind,
    call: impl FnOnce(&mut Solver) -> Result<T>,
) {
    let before = snapshot(solver);
    let error = call(solver).err().expect("the call fails");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(snapshot(solver) == before, "the solver changed, after: {error}");
}

/// A solver whose source fails once the counter is used up.
fn with_failing_source() -> (Solver, Arc<AtomicUsize>) {
    let calls_left = Arc::new(AtomicUsize::new(usize::MAX));
    let counter = calls_left.clone();
    let source = Callback::new(move |x, t, values| {
        counter.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).or(Err("no data"))?;
        (0..t.len()).for_each(|i| values[i] = (5.0 * x[i] * t[i]).sin());
        Ok(())
    });
    let problem = heated(unit_box(1), Field::callback(source));
    (Solver::new(problem, options!["adapt.max_steps" => 3]).unwrap(), calls_left)
}

#[test]
fn steps_out_of_order() {
    let mut solver = Solver::new(known(unit_box(1), PEAK), options![]).unwrap();
    let kind = ErrorKind::OutOfOrder;
    assert_refused(&mut solver, kind, Solver::solve);
    solver.assemble().unwrap();
    assert_refused(&mut solver, kind, |solver| solver.bound().map(drop));
    solver.solve().unwrap();
    assert_refused(&mut solver, kind, |solver| solver.mark().map(drop));
    assert_refused(&mut solver, kind, |solver| solver.bracket().map(drop));
    solver.bound().unwrap();
    assert_refused(&mut solver, kind, Solver::refine);
}

#[test]
fn bad_arguments() {
    let mut solver = bounded(known(unit_box(1), PEAK), options![]);
    solver.bracket().unwrap();
    solver.mark().unwrap();
    let (kind, count) = (ErrorKind::InvalidInput, unknowns(&solver));
    assert_refused(&mut solver, kind, |s| s.set_solution(&vec![0.0; count + 1]));
    assert_refused(&mut solver, kind, |s| s.set_solution(&vec![f64::NAN; count]));
    assert_refused(&mut solver, kind, |s| s.set_free_solution(&vec![0.0; count]));
    assert_refused(&mut solver, kind, |s| s.set_time_steps(&[0.0, 0.5], &[0.0; 12]));
    assert_refused(&mut solver, kind, |s| s.set_time_steps(&[0.0, 1.0], &[0.0; 11]));
    assert_refused(&mut solver, kind, |s| s.set_marks(&[Mark { cell: 16, axes: Axes::ALL }]));
    assert_refused(&mut solver, kind, |s| s.set_option("splines.degree", [2, 2, 2]));
    assert_refused(&mut solver, kind, |s| s.set_option("scheme.stabilisation", "global"));
    assert_refused(&mut solver, ErrorKind::Limit, |s| s.set_option("splines.cells", 100_000));
    // None of the refused options was kept.
    solver.refine().unwrap();
    solve_and_bound(&mut solver);
    assert_bounds_hold(&solver);
}

#[test]
fn a_callback_that_fails_in_a_step() {
    let (mut solver, calls_left) = with_failing_source();
    solve_and_bound(&mut solver);
    solver.mark().unwrap();
    calls_left.store(0, SeqCst);
    let kind = ErrorKind::Callback;
    assert_refused(&mut solver, kind, Solver::assemble);
    assert_refused(&mut solver, kind, |solver| solver.bound().map(drop));
    assert_refused(&mut solver, kind, |solver| solver.bracket().map(drop));
    assert_refused(&mut solver, kind, Solver::identity);
    solver.set_host_solver(Some(Arc::new(|_, _, x| {
        x.fill(7.0);
        Err("no memory".into())
    })));
    assert_refused(&mut solver, kind, Solver::solve);
}

#[test]
fn a_callback_that_fails_anywhere_in_a_run() {
    let (mut undisturbed, calls_left) = with_failing_source();
    undisturbed.run().unwrap();
    let calls = usize::MAX - calls_left.load(SeqCst);

    let (mut solver, calls_left) = with_failing_source();
    for tenth in 0..=10 {
        calls_left.store((calls - 1) * tenth / 10, SeqCst);
        assert_refused(&mut solver, ErrorKind::Callback, Solver::run);
    }
    calls_left.store(usize::MAX, SeqCst);
    solver.run().unwrap();
    assert_eq!(coefficients(&solver), coefficients(&undisturbed));
}

#[test]
fn a_cancelled_run_keeps_its_last_finished_step() {
    let mut solver =
        Solver::new(known(unit_box(1), PEAK), options!["splines.degree" => 2]).unwrap();
    let error = solver.run_with(|event| match event {
        Event::Phase { step: 2, phase: Phase::Bound, .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
    let one_step =
        options!["splines.degree" => 2, "adapt.relative_tolerance" => 0.01, "adapt.max_steps" => 1];
    let mut one_step = Solver::new(known(unit_box(1), PEAK), one_step).unwrap();
    one_step.run().unwrap();
    assert_eq!((solver.report().steps.len(), solver.report().outcome), (2, None));
    assert_eq!(coefficients(&solver), coefficients(&one_step));
}
