//! Geometry files, whatever their format.

use std::path::Path;

use super::text::read_text;
use super::{geopdes, gismo};
use crate::geometry::{Geometry, Patch};
use crate::{Error, ErrorKind, Result};

/// Reads a G+Smo XML or GeoPDEs text file. The content tells the format, not the name.
///
/// # Errors
/// Messages give the file and, where one is at fault, the line.
pub fn read_geometry(path: impl AsRef<Path>) -> Result<Geometry> {
    let path = path.as_ref();
    patches(&read_text(path)?).and_then(Geometry::new).map_err(|error| error.at(path.display()))
}

fn patches(text: &str) -> Result<Vec<Patch>> {
    let words: Vec<&str> = text.split_whitespace().take(3).collect();
    match words[..] {
        [] => Err(Error::invalid("the file is empty")),
        [first, ..] if first.starts_with('<') => gismo::patches(text),
        // The class of a spline curve, surface or volume, then the format's version.
        ["100" | "200" | "700", "1", "0"] => Err(Error::new(
            ErrorKind::Unsupported,
            "this is a GoTools .g2 file; only G+Smo XML and GeoPDEs text are read",
        )),
        _ => geopdes::patches(text),
    }
}
