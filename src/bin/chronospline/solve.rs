//! `chronospline solve`: reads the file, runs the solver, and tells how it went.

use std::io::{self, Write, stderr, stdout};
use std::ops::ControlFlow::{Break, Continue};

use chronospline::adapt::Event;
use chronospline::io::{read_problem, report_json};
use chronospline::{Error, ErrorKind, Result, Solver};

use crate::arguments::Request;
use crate::progress::Progress;
use crate::verdict::verdict;
use crate::{Status, complain, table};

/// Does what `request` asks. An error is bad input, or output that cannot be written.
pub fn solve(request: &Request) -> Result<Status> {
    let (problem, options) = read_problem(&request.file)?;
    let in_file = |error: Error| error.at(request.file.display());
    let options = request.overriding(options)?.with("slabs.pause", false)?;
    let mut solver = Solver::new(problem, options).map_err(in_file)?;

    let (mut progress, mut last_target) = (Progress::new(!request.quiet), None);
    let mut written = Ok(());
    let result = solver.run_with(|event| {
        progress.update(event);
        if let Event::Step { index, step, target } = event {
            last_target = target;
            written = progress.above(|| narrate(request, &table::lines(index, step)));
        }
        if let Event::Slab { index, count, times: [start, end] } = event {
            let heading = format!("slab {} of {count}, from {start} to {end}", index + 1);
            written = progress.above(|| narrate(request, &[heading]));
        }
        if written.is_ok() { Continue(()) } else { Break(()) }
    });
    drop(progress);

    let status = match result.map_err(in_file) {
        Ok(outcome) if outcome.succeeded() => Status::Done,
        Ok(_) => Status::StoppedShort,
        Err(error) => match error.kind() {
            ErrorKind::Cancelled => Status::StoppedShort,
            ErrorKind::NotConverged | ErrorKind::Limit => {
                complain(&error);
                Status::StoppedShort
            }
            _ => return Err(error),
        },
    };
    match written.and_then(|()| conclude(request, &solver, last_target)) {
        // A reader that left, such as `head`, has all it wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(status),
    }
}

fn conclude(request: &Request, solver: &Solver, target: Option<f64>) -> io::Result<()> {
    narrate(request, &verdict(solver, target))?;
    if request.json { writeln!(stdout(), "{}", report_json(solver.report())) } else { Ok(()) }
}

/// Writes lines for people. Beside a JSON report they are an extra, whose loss stops nothing.
fn narrate(request: &Request, lines: &[String]) -> io::Result<()> {
    let write =
        |stream: &mut dyn Write| lines.iter().try_for_each(|line| writeln!(stream, "{line}"));
    match (request.quiet, request.json) {
        (true, _) => Ok(()),
        (false, true) => write(&mut stderr()).or(Ok(())),
        (false, false) => write(&mut stdout()),
    }
}
