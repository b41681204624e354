//! The `chronospline` command.

mod arguments;
mod check;
mod eval;
mod init;
mod keeper;
mod progress;
mod ranks;
mod signals;
mod slab_files;
mod solve;
mod table;
mod verdict;

use std::io::{self, BufWriter, Write, stderr, stdout};
use std::path::Path;
use std::process::ExitCode;

use chronospline::{Error, ErrorKind, Result};
use clap::Parser;

use self::arguments::{Arguments, Command};

/// The exit status.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Done = 0,
    StoppedShort = 1,
    BadInput = 2,
}

fn main() -> ExitCode {
    let (words, for_petsc) = ranks::split_options(std::env::args_os());
    let status = match Arguments::parse_from(words).command {
        Command::Solve(request) => solve::solve(request, &for_petsc),
        _ if !for_petsc.is_empty() => {
            Err(Error::invalid(format!("only solve takes options such as {}", for_petsc[0])))
        }
        Command::Init { file } => init::init(&file).map(|()| Status::Done),
        Command::Check(request) => check::check(&request).map(|()| Status::Done),
        Command::Eval(request) => eval::eval(&request).map(|()| Status::Done),
    };
    ExitCode::from(status.inspect_err(complain).unwrap_or(Status::BadInput) as u8)
}

/// Unlike `eprintln!`, this survives a closed stream.
fn complain(error: &Error) {
    _ = writeln!(stderr(), "error: {error}");
}

/// Writes to standard output.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(stdout().lock());
    delivered(write(&mut out).and_then(|()| out.flush()))
}

/// The failure of a write to standard output, if it is one that matters.
fn delivered(written: io::Result<()>) -> Result<()> {
    match written {
        // A reader that left, such as `head`, has all it wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Refuses to write over a file that the command reads.
fn check_not_input(output: Option<&Path>, input: &Path) -> Result<()> {
    match (output.map(Path::canonicalize), input.canonicalize()) {
        (Some(Ok(output)), Ok(place)) if output == place => {
            Err(Error::invalid(format!("{} is an input, and is not written over", input.display())))
        }
        _ => Ok(()),
    }
}
