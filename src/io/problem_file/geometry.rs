//! The section `[geometry]`: a box, a file, or control points.

use std::path::Path;

use super::entry::{Entry, Table};
use crate::geometry::{Geometry, Patch};
use crate::io::read_geometry;
use crate::{Error, Result};

const PATCH_KEYS: [&str; 4] = ["degrees", "knots", "control_points", "weights"];

pub(super) fn read(section: &Table, base_directory: &Path) -> Result<Geometry> {
    section.allow(&[&["box", "file"][..], &PATCH_KEYS].concat())?;
    let inline = PATCH_KEYS.iter().find_map(|key| section.get(key));
    match (section.get("box"), section.get("file"), inline) {
        (Some(sides), None, None) => sides.blame(Geometry::cuboid(&sides.numbers()?)),
        (None, Some(file), None) => file.blame(read_geometry(base_directory.join(file.text()?))),
        (None, None, Some(_)) => patch(section).map(Geometry::from),
        (None, None, None) => section.blame(Err(Error::invalid(
            "give \"box\", \"file\", or \"degrees\" with \"knots\" and \"control_points\"",
        ))),
        (Some(first), Some(second), _)
        | (Some(first), None, Some(second))
        | (None, Some(first), Some(second)) => {
            second.refuse(format!("cannot be given with {}", first.key))
        }
    }
}

fn patch(section: &Table) -> Result<Patch> {
    let degrees = section.require("degrees")?.items();
    let degrees = degrees.iter().map(degree).collect::<Result<Vec<_>>>()?;
    let knots = knot_vectors(section.require("knots")?)?;
    let knots: Vec<&[f64]> = knots.iter().map(Vec::as_slice).collect();
    let points = section.require("control_points")?;
    let coordinates = coordinates(points)?;
    let weights = section.get("weights").map(Entry::numbers).transpose()?;
    let patch = section.blame(Patch::new(&degrees, &knots, &coordinates, weights.as_deref()))?;

    // The patch sees one flat list, in which 6 points in 2D would pass for 4 in 3D.
    let needed: usize = knots.iter().zip(&degrees).map(|(knots, p)| knots.len() - p - 1).product();
    match points.items().len() {
        given if given == needed => Ok(patch),
        given => points.refuse(format!(
            "the knots and degrees call for a list of {needed} points, not {given}"
        )),
    }
}

fn degree(entry: &Entry) -> Result<usize> {
    match entry.number()? {
        degree if degree >= 0.0 && degree.fract() == 0.0 => Ok(degree as usize),
        other => entry.refuse(format!("a degree is a positive whole number, not {other}")),
    }
}

/// One list of knots per axis. A single axis needs no outer list.
fn knot_vectors(entry: &Entry) -> Result<Vec<Vec<f64>>> {
    let items = entry.items();
    if items.iter().any(|item| item.value.is_array()) {
        items.iter().map(Entry::numbers).collect()
    } else {
        Ok(vec![entry.numbers()?])
    }
}

/// The coordinates of all points, interleaved.
fn coordinates(points: &Entry) -> Result<Vec<f64>> {
    let (mut coordinates, mut first_length) = (Vec::new(), None);
    for (index, point) in points.items().iter().enumerate() {
        let numbers = point.numbers()?;
        let (length, expected) = (numbers.len(), *first_length.get_or_insert(numbers.len()));
        if length != expected {
            return point.refuse(format!(
                "point {} has {length} coordinates, but the first has {expected}",
                index + 1
            ));
        }
        coordinates.extend(numbers);
    }
    Ok(coordinates)
}
