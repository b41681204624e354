//! A problem's data by the names that it has in a problem file. The C API and every wrapper go
//! through these tables, so a new entry reaches them all.

use super::{Field, Problem};
use crate::geometry::Side;
use crate::suggest::nearest;
use crate::{Error, Result};

type Setter = fn(&mut Problem, Field) -> Result<()>;
type BoundarySetter = fn(&mut Problem, &[Side], Field) -> Result<()>;

const DATA: &[(&str, Setter)] = &[
    ("source", Problem::set_source),
    ("initial", Problem::set_initial),
    ("exact", set_exact),
    ("diffusivity", Problem::set_diffusivity),
    ("capacity", Problem::set_capacity),
];

const BOUNDARY_DATA: &[(&str, BoundarySetter)] = &[("value", Problem::set_boundary_value)];

impl Problem {
    /// Sets the datum that a problem file has under `name` in `[equation]`: `"source"`,
    /// `"initial"`, `"exact"`, `"diffusivity"` or `"capacity"`. On an error nothing changes.
    pub fn set(&mut self, name: &str, field: impl Into<Field>) -> Result<()> {
        let set = look_up("the equation has no datum", name, DATA)?;
        set(self, field.into()).map_err(|error| error.at(name))
    }

    /// Sets the datum that a problem file has under `name` in `[[boundary]]`: `"value"`. `on` is
    /// `"all"`, or names of sides with commas between them. On an error nothing changes.
    pub fn set_boundary(&mut self, on: &str, name: &str, field: impl Into<Field>) -> Result<()> {
        let set = look_up("a boundary has no datum", name, BOUNDARY_DATA)?;
        set(self, &self.sides_named(on)?, field.into()).map_err(|error| error.at(name))
    }

    fn sides_named(&self, on: &str) -> Result<Vec<Side>> {
        let all: Vec<Side> = Side::all(self.dimension()).collect();
        let mut groups: Vec<_> = all.chunks(1).map(|side| (side[0].name(), side)).collect();
        groups.push(("all", &all));
        let lack = format!("a domain in {}D has no side", self.dimension());
        let mut sides = Vec::new();
        for name in on.split(',') {
            sides.extend(look_up(&lack, &name.trim().to_ascii_lowercase(), &groups)?);
        }
        Ok(sides)
    }
}

fn set_exact(problem: &mut Problem, exact: Field) -> Result<()> {
    let cause = "must be a formula, since its derivatives are needed";
    problem.set_exact(exact.as_formula().ok_or_else(|| Error::invalid(cause))?.clone())
}

/// The entry called `name`. The error starts with `lack`, and says what was probably meant.
pub(crate) fn look_up<T: Copy>(lack: &str, name: &str, table: &[(&str, T)]) -> Result<T> {
    table.iter().find(|(known, _)| *known == name).map(|&(_, entry)| entry).ok_or_else(|| {
        let names: Vec<&str> = table.iter().map(|&(known, _)| known).collect();
        let hint = nearest(name, names.iter().copied()).map_or_else(
            || format!("expected one of {}", names.join(", ")),
            |near| format!("did you mean \"{near}\"?"),
        );
        Error::invalid(format!("{lack} \"{name:.40}\"; {hint}"))
    })
}
