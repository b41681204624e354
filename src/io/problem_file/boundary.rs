//! The tables `[[boundary]]`: one condition each, on some sides.

use super::entry::{Entry, Table};
use crate::suggest::nearest;
use crate::{Error, ErrorKind, Problem, Result, Side};

/// The keys of conditions other than given values.
const UNSUPPORTED: [&str; 3] = ["flux", "transfer", "ambient"];

pub(super) fn read(tables: Option<&Entry>, problem: &mut Problem) -> Result<()> {
    let mut taken = Vec::new();
    for entry in tables.map(Entry::items).unwrap_or_default() {
        let table = entry.table()?;
        table.allow(&[&["on", "value"][..], &UNSUPPORTED].concat())?;
        let on = table.require("on")?;
        let sides = sides(on, problem.dimension())?;
        for &side in &sides {
            if taken.contains(&side) {
                return on.refuse(format!("side \"{side}\" already has a condition"));
            }
            taken.push(side);
        }
        set_condition(&table, &sides, problem)?;
    }
    let bare = Side::all(problem.dimension()).find(|side| !taken.contains(side));
    let Some(side) = bare.filter(|_| problem.exact().is_none()) else { return Ok(()) };
    let cause = format!("side \"{side}\" has no condition; give it a [[boundary]] with a value");
    tables.map_or_else(|| Err(Error::invalid(&cause).at("boundary")), |entry| entry.refuse(&cause))
}

fn set_condition(table: &Table, sides: &[Side], problem: &mut Problem) -> Result<()> {
    if let Some(entry) = UNSUPPORTED.iter().find_map(|key| table.get(key)) {
        let cause = "this condition is not supported; only \"value\" is";
        return entry.blame(Err(Error::new(ErrorKind::Unsupported, cause)));
    }
    let value = table.require("value")?;
    value.blame(problem.set_boundary_value(sides, value.formula()?))
}

fn sides(on: &Entry, dimension: usize) -> Result<Vec<Side>> {
    let (all, mut sides) = (Side::all(dimension), Vec::new());
    for item in on.items() {
        let name = item.text()?;
        match name.parse::<Side>() {
            Ok(side) if side.axis() < dimension => sides.push(side),
            _ if name.trim().eq_ignore_ascii_case("all") => sides.extend(all.clone()),
            _ => {
                let names: Vec<&str> = all.map(Side::name).chain(["all"]).collect();
                let hint = nearest(name, names.iter().copied()).map_or_else(
                    || format!("expected one of {}", names.join(", ")),
                    |near| format!("did you mean \"{near}\"?"),
                );
                return item.refuse(format!(
                    "a domain in {dimension}D has no side \"{name:.40}\"; {hint}"
                ));
            }
        }
    }
    if sides.is_empty() { on.refuse("the list names no side") } else { Ok(sides) }
}
