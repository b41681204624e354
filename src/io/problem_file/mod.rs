//! Problem files: TOML text that holds a problem and its options. `docs/problem-file.md` lists
//! the keys.

mod boundary;
mod entry;
mod equation;
mod geometry;
mod options;
mod output;
mod syntax;
mod tables;

use std::fmt::Display;
use std::path::Path;

use self::entry::{Entry, Table};
use super::text::read_text;
use crate::{Definitions, Options, Problem, Result};

/// The top-level keys that describe the problem; all others are sections of options.
const PROBLEM_KEYS: [&str; 9] = [
    "title",
    "constants",
    "tables",
    "geometry",
    "time",
    "equation",
    "material",
    "boundary",
    "output",
];

/// Reads a problem file. Paths in it are relative to the file.
///
/// # Errors
/// Messages give the file, the line and the key, and in a formula the column.
pub fn read_problem(path: impl AsRef<Path>) -> Result<(Problem, Options)> {
    let path = path.as_ref();
    parse_problem(&read_text(path)?, path.display(), path.parent().unwrap_or(Path::new("")))
}

/// Like [`read_problem`], for a file's text. Messages start with `name_for_errors`, and paths are
/// relative to `base_directory`.
///
/// ```
/// let text = "geometry.box = [2, 1]\ntime.end = 1\nequation.exact = 'x*y*t'";
/// let (problem, _options) = chronospline::io::parse_problem(text, "plate", ".")?;
/// assert_eq!(problem.dimension(), 2);
/// # Ok::<(), chronospline::Error>(())
/// ```
pub fn parse_problem(
    text: &str,
    name_for_errors: impl Display,
    base_directory: impl AsRef<Path>,
) -> Result<(Problem, Options)> {
    let text = text.trim_start_matches('\u{FEFF}');
    interpret(text, base_directory.as_ref()).map_err(|error| error.at(name_for_errors))
}

fn interpret(text: &str, base_directory: &Path) -> Result<(Problem, Options)> {
    let (document, no_names) = (syntax::parse(text)?, Definitions::default());
    let root = Table::root(text, &document, &no_names);
    root.allow(&[&PROBLEM_KEYS[..], &options::sections()].concat())?;
    let definitions = tables::read(&root, base_directory)?;
    let root = &Table::root(text, &document, &definitions);
    root.get("title").map(Entry::text).transpose()?;
    let mut problem = domain_over_time(root, base_directory)?;
    equation::read(root, &mut problem)?;
    boundary::read(root.get("boundary"), &mut problem)?;
    output::read(root.get("output"), &mut problem)?;
    problem.check()?;
    let options = options::read(root, &problem)?;
    Ok((problem, options))
}

fn domain_over_time(root: &Table, base_directory: &Path) -> Result<Problem> {
    let (section, time) = (root.require("geometry")?.table()?, root.require("time")?.table()?);
    time.allow(&["start", "end"])?;
    let (start, end) = (time.get("start").map_or(Ok(0.0), Entry::number)?, time.require("end")?);
    let geometry = geometry::read(&section, start, base_directory)?;
    end.blame(Problem::new(geometry, start, end.number()?))
}
