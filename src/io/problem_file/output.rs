//! The tables `[[output]]`: one named quantity each.

use super::entry::Entry;
use super::equation::names;
use crate::{Error, Problem, Result};

pub(super) fn read(tables: Option<&Entry>, problem: &mut Problem) -> Result<()> {
    let Some(tables) = tables else { return Ok(()) };
    let entries = tables.items();
    tables.blame(Problem::check_output_count(entries.len()))?;
    for entry in entries {
        let table = entry.table()?;
        if let Some(file) = super::write::KINDS.iter().find_map(|kind| table.get(kind)) {
            return file.refuse("unknown key; files to write belong in [write]");
        }
        table.allow(&["name", "point", "mean", "from", "to", "heat_flow"])?;
        let name = table.require("name")?.text()?;
        let corner = table.get("from").or(table.get("to"));
        if let (Some(corner), None) = (corner, table.get("mean")) {
            return corner.refuse("belongs to a mean only");
        }
        match ["point", "mean", "heat_flow"].map(|key| table.get(key)) {
            [Some(point), None, None] => point.blame(problem.add_point(name, &point.numbers()?))?,
            [None, Some(on), None] => {
                let mut corners = Vec::new();
                for key in ["from", "to"].into_iter().filter(|_| corner.is_some()) {
                    match table.require(key)?.numbers()? {
                        numbers if numbers.len() == problem.dimension() => corners.extend(numbers),
                        _ => {
                            return table
                                .require(key)?
                                .refuse("expected one number per axis of space");
                        }
                    }
                }
                let patches = names(on, |name| problem.patches_named(name))?;
                on.blame(problem.add_mean(name, &patches, &corners))?;
            }
            [None, None, Some(on)] => {
                let sides = names(on, |name| problem.sides_named(name))?;
                on.blame(problem.add_heat_flow(name, &sides))?;
            }
            _ => {
                return table.blame(Err(Error::invalid(
                    "give one of \"point\", \"mean\" and \"heat_flow\"",
                )));
            }
        }
    }
    Ok(())
}
