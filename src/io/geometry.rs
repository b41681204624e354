//! Geometry files, whatever their format.

use std::path::Path;

use super::text::read_text;
use super::{geopdes, gismo, gotools};
use crate::geometry::{Geometry, Labels, Side};
use crate::{Error, Result};

/// Reads a G+Smo XML, GeoPDEs text or GoTools `.g2` file, with the boundaries and subdomains that
/// it names. The content tells the format, not the name.
///
/// # Errors
/// Messages give the file and, where one is at fault, the line.
pub fn read_geometry(path: impl AsRef<Path>) -> Result<Geometry> {
    let path = path.as_ref();
    parse(&read_text(path)?).map_err(|error| error.at(path.display()))
}

fn parse(text: &str) -> Result<Geometry> {
    let (patches, labels) = match text.trim_start().chars().next() {
        None => return Err(Error::invalid("the file is empty")),
        Some('<') => gismo::read(text)?,
        _ if gotools::is_format(text) => (gotools::patches(text)?, Labels::default()),
        _ => geopdes::read(text)?,
    };
    Geometry::labelled(patches, labels)
}

/// The side that GeoPDEs and G+Smo give this number.
pub(super) fn numbered_side(number: usize, dimension: usize) -> Result<Side> {
    Side::all(dimension).nth(number.wrapping_sub(1)).ok_or_else(|| {
        Error::invalid(format!(
            "there is no side {number}; sides count from 1 to {}",
            2 * dimension
        ))
    })
}
