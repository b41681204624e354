//! A solver that is saved and loaded goes on as the original does.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use chronospline::adapt::{Milestone, Seconds};
use chronospline::io::{
    keep_checkpoint, load_checkpoint, parse_problem, replace_file, resume_checkpoint,
    save_checkpoint,
};
use chronospline::{
    Callback, ErrorKind, Field, Location, Options, Outcome, Problem, Report, Solver,
};

use crate::{ROD, Scratch, rod_with};

/// Runs that end by the bracket, in slabs, at a goal, at a limit, and on a moving and a curved domain.
pub const RUNS: [&str; 6] = [
    "geometry.box = 1
     time.end = 1
     equation.exact = 'exp(-40 * (x - 0.2 - 0.6*t)^2)'
     adapt.relative_tolerance = 0.004
     bound.second = true
     solver.method = 'multigrid'",
    "geometry.box = 1
     time.end = 1
     tables.power = { arguments = [0, 0.2, 0.7, 1], values = [0, 3, 1, 2], interpolation = 'smooth' }
     equation.source = 'power(t) * exp(-30 * (x - t)^2)'
     boundary = [{ on = 'left', value = 0 }, { on = 'right', transfer = 2, ambient = 'power(t)' }]
     output = [{ name = 'tip', point = 1 }, { name = 'mean', mean = 'all' }]
     slabs.count = 3
     record = { balance = true, samples = 10 }
     adapt.relative_tolerance = 0.004",
    "geometry.box = 1
     time.end = 0.2
     equation.source = 'exp(-60 * (x - 0.3)^2) * sin(20*t)'
     boundary = { on = 'left', value = 0 }
     output = { name = 'half', mean = 'all', from = 0.4, to = 1 }
     record = { interval = 'average', samples = 10 }
     adapt = { goal = 'half', relative_tolerance = 0.002 }",
    "geometry.box = 1
     time.end = 1
     equation.exact = 'sin(3*x) * abs(t - 0.4)^1.5'
     bound = { flux_lag = 2, bracket_lag = 1, bracket = 'always' }
     adapt = { tolerance = 1e-9, max_steps = 4 }",
    "geometry = { box = 1, frame = { time = 1, control_points = [[0.2], [1.5]] } }
     time.end = 1
     equation = { source = 'sin(20*x*t)', velocity = 0.3, capacity = '1 + x/2' }
     output = { name = 'mean', mean = 'all' }
     record = { interval = 'average', samples = 4 }
     splines.degree = 2
     bound.bracket = 'never'
     adapt = { tolerance = 1e-9, max_steps = 2 }",
    "geometry.patch = [
       { degrees = [1, 2], knots = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], weights = [1, 1, 0.7, 0.7, 1, 1], control_points = [[1, 0], [2, 0], [1, 1], [2, 2], [0, 1], [0, 2]] },
       { box = [1, 1], origin = [1, -1], name = 'leg' },
     ]
     time.end = 1
     equation.source = 'x * t'
     material = { on = 'leg', diffusivity = [[2, 0.5], [0.5, 1]] }
     boundary = { on = '2:bottom', value = 0 }
     output = { name = 'out', heat_flow = '2:bottom' }
     splines.cells = 2
     record.samples = 2
     bound.bracket = 'never'
     adapt.max_steps = 1",
];

pub fn parsed(text: &str) -> (Problem, Options) {
    parse_problem(text, "problem", ".").unwrap()
}

pub fn solver(text: &str) -> Solver {
    let (problem, options) = parsed(text);
    Solver::new(problem, options).unwrap()
}

/// All that a solver has found, but for the times that it took. Debug text has every bit of a number.
pub fn findings(solver: &Solver) -> String {
    let mut report: Report = solver.report().clone();
    report.steps.iter_mut().for_each(|step| step.seconds = Seconds::default());
    report.slabs.iter_mut().for_each(|slab| slab.seconds = 0.0);
    let splines = [solver.solution().ok(), solver.improved_solution().ok(), solver.guess()];
    let coefficients = splines.map(|spline| spline.map(|spline| spline.coefficients()));
    let cells: Vec<_> = solver.cells().collect();
    format!("{:?}", (report, coefficients, cells, solver.indicators().ok(), solver.marks().ok()))
}

fn refusal(result: chronospline::Result<Solver>) -> String {
    result.err().expect("the checkpoint is refused").to_string()
}

#[test]
fn a_run_from_any_milestone_ends_as_the_unbroken_one() {
    for text in RUNS {
        let scratch = Scratch::new();
        let (saved, folder) = (Arc::new(Mutex::new(Vec::new())), scratch.0.clone());
        let (mut unbroken, list) = (solver(text), saved.clone());
        unbroken.set_observer(Some(Arc::new(move |solver, _| {
            let mut list = list.lock().unwrap();
            let path = folder.join(list.len().to_string());
            list.push((path.clone(), findings(solver)));
            save_checkpoint(solver, path)
        })));
        unbroken.run().unwrap();
        let saved = saved.lock().unwrap();
        assert!(saved.len() >= 4, "{text}");
        for (index, (path, then)) in saved.iter().enumerate() {
            let mut resumed =
                load_checkpoint(path, (index % 2 == 1).then(|| parsed(text).0)).unwrap();
            assert!(findings(&resumed) == *then, "loading {index} of {text}");
            resumed.set_option("run.threads", 1 + index % 3).unwrap();
            resumed.run().unwrap();
            assert!(findings(&resumed) == findings(&unbroken), "resuming {index} of {text}");
        }
    }
}

#[test]
fn a_solver_is_saved_between_any_two_calls_of_a_host() {
    let calls: [fn(&mut Solver); 8] = [
        |solver| solver.assemble().and_then(|()| solver.solve()).unwrap(),
        |solver| _ = solver.bound().unwrap(),
        |solver| _ = solver.mark().unwrap(),
        |solver| solver.refine().unwrap(),
        |solver| solver.assemble().and_then(|()| solver.solve()).unwrap(),
        |solver| {
            solver
                .set_time_steps(&[0.0, 0.03, 0.1], &[0.0, 0.4, 1.0, 1.0, 0.4, 0.0].repeat(3))
                .unwrap()
        },
        |solver| _ = solver.bound().unwrap(),
        |solver| _ = solver.bracket().unwrap(),
    ];
    let scratch = Scratch::new();
    let (path, mut kept, mut reloaded) = (scratch.0.join("rod"), solver(ROD), solver(ROD));
    for call in calls {
        save_checkpoint(&reloaded, &path).unwrap();
        reloaded = load_checkpoint(&path, None).unwrap();
        call(&mut kept);
        call(&mut reloaded);
        assert_eq!(findings(&reloaded), findings(&kept));
    }
}

#[test]
fn a_paused_run_goes_on_with_its_next_slab() {
    let scratch = Scratch::new();
    let (path, mut unbroken, mut paused) =
        (scratch.0.join("rod"), solver(RUNS[1]), solver(RUNS[1]));
    unbroken.run().unwrap();
    paused.set_option("slabs.pause", true).unwrap();
    let mut pauses = 0;
    while paused.run().unwrap() == Outcome::Paused {
        save_checkpoint(&paused, &path).unwrap();
        (paused, pauses) = (load_checkpoint(&path, None).unwrap(), pauses + 1);
    }
    assert!(pauses == 2 && findings(&paused) == findings(&unbroken));
}

#[test]
fn the_file_does_not_depend_on_the_threads() {
    let scratch = Scratch::new();
    let mut solver = solver(RUNS[0]);
    solver.run().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let path = scratch.0.join("rod");
        solver.set_option("run.threads", threads).unwrap();
        save_checkpoint(&solver, &path).unwrap();
        solver = load_checkpoint(&path, None).unwrap();
        fs::read(path).unwrap()
    });
    assert!(one == three);
}

#[test]
fn another_problem_is_refused_with_the_difference() {
    let scratch = Scratch::new();
    let (path, text) =
        (scratch.0.join("rod"), format!("constants.k = 2\nequation.reaction = 'k*x'\n{}", RUNS[1]));
    save_checkpoint(&solver(&text), &path).unwrap();
    let resume = |old: &str, new: &str| {
        assert!(text.contains(old));
        let (problem, options) = parsed(&text.replace(old, new));
        resume_checkpoint(&path, problem, options)
    };
    for (old, new, cause) in [
        ("box = 1", "box = 1.5", "the geometry differs"),
        ("end = 1", "end = 2", "the time runs from 0 to 2, but ran from 0 to 1"),
        (
            "-30",
            "-31",
            "the source on patch 1 is `power(t) * exp(-31 * (x - t)^2)`, but was `power",
        ),
        ("k = 2", "k = 3", "the reaction on patch 1 is still `k*x`, but that has changed"),
        (
            "[0, 3, 1",
            "[0, 4, 1",
            "the source on patch 1 uses the table `power`, whose data differs",
        ),
        (
            "transfer = 2",
            "transfer = 5",
            "the transfer on side \"right\" of patch 1 is 5, but was 2",
        ),
        ("value = 0", "flux = 0", "the flux on side \"left\" of patch 1 is set, but was not"),
        ("equation.source", "#", "the source on patch 1 was set, but is not"),
        ("point = 1", "point = 0.5", "the outputs differ"),
        ("count = 3", "count = 4", "the options under [slabs] are not the saved ones"),
        ("slabs.count", "splines.degree = 3\nslabs.count", "the options under [splines]"),
    ] {
        let message = refusal(resume(old, new));
        assert!(message.contains(cause) && message.contains("rod: "), "{message}");
    }
    for (old, new) in [("'k*x'", "'2 * x'"), ("0.004", "0.001")] {
        resume(old, new).unwrap();
    }
}

#[test]
fn a_host_passes_its_callbacks_again() {
    let heated = |power: f64, size: f64| {
        let source = Callback::new(move |x, t, out| {
            (0..t.len()).for_each(|i| out[i] = power * x[i] * t[i]);
            Ok(())
        });
        let (mut problem, _) = parsed(ROD);
        problem
            .set_source(Field::callback(source.feature_size(Some(size), Some(size)).unwrap()))
            .unwrap();
        problem
    };
    let scratch = Scratch::new();
    let (path, mut original) =
        (scratch.0.join("rod"), Solver::new(heated(9.0, 0.5), parsed(ROD).1).unwrap());
    original.set_observer(Some(keep_checkpoint(&path, 0.0).unwrap()));
    original.run().unwrap();
    original.set_observer(None);

    let (mut bare, middle) =
        (load_checkpoint(&path, None).unwrap(), [Location::Physical([0.5; 3], 0.1)]);
    assert_eq!(bare.evaluate(&middle), original.evaluate(&middle));
    let error = bare.assemble().unwrap_err().to_string();
    assert!(
        error.contains("cannot hold the source on patch 1; load it with its problem"),
        "{error}"
    );
    for (other, cause) in [
        (heated(9.001, 0.5), "is a callback that gives other values"),
        (heated(9.0, 0.4), "is a callback with another feature size"),
        (parsed(&rod_with("initial", "source = 1\ninitial")).0, "is 1, but was a callback"),
    ] {
        assert!(refusal(load_checkpoint(&path, Some(other))).ends_with(cause), "{cause}");
    }
    let mut resumed = load_checkpoint(&path, Some(heated(9.0, 0.5))).unwrap();
    for solver in [&mut original, &mut resumed] {
        solver.set_option("adapt.tolerance", 5e-4).unwrap();
        assert_eq!(solver.run(), Ok(Outcome::Converged));
    }
    assert!(resumed.last_bound().unwrap().upper <= 5e-4 && resumed.report().guaranteed());
}

#[test]
fn a_long_interval_saves_the_first_step_and_the_end() {
    let scratch = Scratch::new();
    let (path, steps) = (scratch.0.join("rod"), Arc::new(Mutex::new(Vec::new())));
    let (keep, seen, mut solver) =
        (keep_checkpoint(&path, 1e6).unwrap(), steps.clone(), solver(RUNS[3]));
    solver.set_observer(Some(Arc::new(move |solver, milestone| {
        keep(solver, milestone)?;
        seen.lock().unwrap().push((milestone, load_checkpoint(&path, None)?.report().steps.len()));
        Ok(())
    })));
    solver.run().unwrap();
    let last = [(Milestone::Slab, 1), (Milestone::End, 5)];
    assert_eq!(*steps.lock().unwrap(), [&[(Milestone::Step, 1); 5][..], &last].concat());
    assert!([-1.0, f64::NAN, f64::INFINITY].iter().all(|&bad| keep_checkpoint("x", bad).is_err()));
}

#[test]
fn a_checkpoint_that_cannot_be_written_ends_the_run_but_keeps_its_step() {
    let (scratch, mut solver) = (Scratch::new(), solver(ROD));
    solver.set_observer(Some(keep_checkpoint(scratch.0.join("absent/rod"), 0.0).unwrap()));
    assert_eq!(solver.run().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(solver.report().steps.len(), 1);
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_no_other() {
    let scratch = Scratch::new();
    let path = scratch.file("result", "earlier");
    let error = replace_file(&path, |file| {
        file.write_all(&[0; 200_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(error.unwrap_err().to_string().contains("result: no storage space"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let (path, link) = (scratch.file("result", "earlier"), scratch.0.join("link"));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(Path::new("result"), &link).unwrap();
    replace_file(&link, |file| file.write_all(b"later")).unwrap();
    assert!(link.is_symlink() && fs::read(&path).unwrap() == b"later");
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
