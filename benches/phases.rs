//! The time of each phase on a mesh of three levels of the quarter annulus, in 2+1 dimensions.
//!
//!     cargo bench --bench phases -- [CELLS [RUNS]]
//!
//! `CELLS` per axis of the first level is 32 by default. Each time is the best of `RUNS`, 3 by
//! default; the plain quadrature loop of the tests runs once. A run skips the phase `matrix`, which
//! writes out the entries for a host or for LU.

#[path = "../tests/numerics/plain.rs"]
mod plain;

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;
use std::hint::black_box;
use std::time::Instant;

use chronospline::{Field, Options, Patch, Problem, Result, Side, Solver};

const SOURCE: &str = "exp(-10*((x - 1.5*cos(1.5*t))^2 + (y - 1.5*sin(1.5*t))^2))";
const BOXES: [[f64; 3]; 4] = [[0.2; 3], [0.8; 3], [0.35; 3], [0.65; 3]];
const PHASES: [&str; 6] = ["space", "assemble", "matrix", "solve", "bound", "refine"];
/// The phases that together do what the plain loop does.
const ASSEMBLY: [usize; 2] = [1, 2];

/// One pass through the phases.
struct Pass {
    seconds: [f64; PHASES.len()],
    unknowns: usize,
    gmres_steps: usize,
}

fn solver(cells: usize, degree: usize, threads: usize) -> Result<Solver> {
    let knots: [&[f64]; 2] = [&[0.0, 0.0, 1.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]];
    let points = [1.0, 0.0, 2.0, 0.0, 1.0, 1.0, 2.0, 2.0, 0.0, 1.0, 0.0, 2.0];
    let weights = [1.0, 1.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2, 1.0, 1.0];
    let annulus = Patch::new(&[1, 2], &knots, &points, Some(&weights))?;
    let mut problem = Problem::new(annulus.into(), 0.0, 1.0)?;
    problem.set_source(Field::formula(SOURCE)?)?;
    problem.set_boundary_value(&Side::all(2).collect::<Vec<_>>(), 0.0)?;
    let options = Options::default()
        .with("splines.cells", cells)?
        .with("splines.degree", degree)?
        .with("splines.refine", BOXES.as_flattened())?
        .with("solver.method", "multigrid")?
        .with("run.threads", threads)?;
    Solver::new(problem, options)
}

fn timed<T>(job: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    Ok((job()?, start.elapsed().as_secs_f64()))
}

fn pass(cells: usize, degree: usize, threads: usize) -> Result<Pass> {
    let (mut solver, space) = timed(|| solver(cells, degree, threads))?;
    let (_, assemble) = timed(|| solver.assemble())?;
    let (_, matrix) = timed(|| solver.matrix().map(drop))?;
    let (_, solve) = timed(|| solver.solve())?;
    let (_, bound) = timed(|| solver.bound().map(drop))?;
    let (_, refine) = timed(|| solver.mark().map(drop).and_then(|()| solver.refine()))?;
    let step = &solver.report().steps[0];
    let seconds = [space, assemble, matrix, solve, bound, refine];
    Ok(Pass { seconds, unknowns: step.unknowns, gmres_steps: step.iterations })
}

fn best_of(runs: usize, cells: usize, degree: usize, threads: usize) -> Result<Pass> {
    let mut best = pass(cells, degree, threads)?;
    for _ in 1..runs {
        let next = pass(cells, degree, threads)?;
        best.seconds = std::array::from_fn(|phase| best.seconds[phase].min(next.seconds[phase]));
    }
    Ok(best)
}

/// The time of the plain loop at the library's Gauss points, less what it spends on fetching the
/// extractions, which a plain code would have at hand.
fn plain_seconds(cells: usize, degree: usize) -> Result<f64> {
    let solver = solver(cells, degree, 1)?;
    let scheme = plain::Scheme {
        capacity: 1.0,
        diffusivity: 1.0,
        source: Field::formula(SOURCE)?,
        delta: &|_| 1e-5,
        degrees: [degree, degree, 0, degree],
        points: [degree + 2, degree + 2, 1, degree + 1],
    };
    let (equations, all) = timed(|| Ok(scheme.assemble(&solver)))?;
    black_box((equations.rows, equations.load));
    let fetch = |cell| solver.extraction(cell).map(|extraction| drop(black_box(extraction)));
    let (_, fetching) = timed(|| (0..solver.cells().count()).try_for_each(fetch))?;
    Ok(all - fetching)
}

fn main() -> std::result::Result<(), Box<dyn Error>> {
    // Cargo passes `--bench`, except when it runs this as a test.
    let (flags, numbers): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with('-'));
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let number = |index: usize, default| {
        let text = numbers.get(index);
        text.map_or(Ok(default), |text| text.parse().or(Err(format!("{text} is not a count"))))
    };
    let (cells, runs) = (number(0, 32)?, number(1, 3)?);

    println!("| degree | unknowns | phase | 1 thread, s | 2 threads, s | speed-up |");
    println!("|---|---|---|---|---|---|");
    let mut comparisons = Vec::new();
    for degree in [2, 3] {
        let (one, two) = (best_of(runs, cells, degree, 1)?, best_of(runs, cells, degree, 2)?);
        for (index, phase) in PHASES.into_iter().enumerate() {
            let (a, b) = (one.seconds[index], two.seconds[index]);
            let name = match phase {
                "solve" => format!("solve, {} GMRES steps", one.gmres_steps),
                _ => phase.to_owned(),
            };
            println!("| {degree} | {} | {name} | {a:.3} | {b:.3} | {:.2} |", one.unknowns, a / b);
        }
        comparisons.push((
            degree,
            [one, two].map(|pass| ASSEMBLY.iter().map(|&phase| pass.seconds[phase]).sum::<f64>()),
        ));
    }

    println!("\n| degree | plain loop, s | over assembly on 1 thread | on 2 threads |");
    println!("|---|---|---|---|");
    for (degree, [one, two]) in comparisons {
        let plain = plain_seconds(cells, degree)?;
        println!("| {degree} | {plain:.2} | {:.1} | {:.1} |", plain / one, plain / two);
    }
    Ok(())
}
