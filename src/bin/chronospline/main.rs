//! The `chronospline` command.

mod arguments;
mod progress;
mod solve;
mod table;
mod verdict;

use std::io::{Write, stderr};
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    StoppedShort = 1,
    BadInput = 2,
}

fn main() -> ExitCode {
    let Command::Solve(request) = Arguments::parse().command;
    let status = solve::solve(&request).unwrap_or_else(|error| {
        complain(&error);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

/// Unlike `eprintln!`, this survives a closed stream.
fn complain(error: &chronospline::Error) {
    _ = writeln!(stderr(), "error: {error}");
}
