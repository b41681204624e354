//! The section `[equation]`: coefficients and data.

use super::entry::Table;
use crate::{Error, ErrorKind, Formula, Problem, Result};

type Setter = fn(&mut Problem, Formula) -> Result<()>;

const KEYS: [(&str, Setter); 6] = [
    ("source", Problem::set_source),
    ("initial", Problem::set_initial),
    ("exact", Problem::set_exact),
    ("diffusivity", Problem::set_diffusivity),
    ("capacity", Problem::set_capacity),
    ("reaction", accept_no_reaction),
];

pub(super) fn read(section: &Table, problem: &mut Problem) -> Result<()> {
    section.allow(&KEYS.map(|(name, _)| name))?;
    for (name, set) in KEYS {
        if let Some(entry) = section.get(name) {
            entry.blame(set(problem, entry.formula()?))?;
        }
    }
    Ok(())
}

fn accept_no_reaction(_: &mut Problem, reaction: Formula) -> Result<()> {
    if reaction.as_constant() == Some(0.0) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Unsupported, "a reaction other than 0 is not supported"))
}
