//! The geometry handle.

use std::ffi::c_char;

use super::handles::{Handle, cloned, create, free, reading};
use super::pointers::{Output, array, expect_length, naturals, text};
use super::status::{chs_status, guard, invalid, with_files};
use crate::{Geometry, Patch};

/// A domain in space, made of NURBS patches. It never changes.
pub struct chs_geometry;

impl Handle for chs_geometry {
    type Value = Geometry;
    const KIND: &str = "geometry";
}

/// Makes a box with one corner at the origin.
///
/// - `sides`: the `d` side lengths, for `d` = 1, 2 or 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_geometry_box(
    sides: *const f64,
    sides_length: usize,
    geometry: *mut *mut chs_geometry,
) -> chs_status {
    guard(|| {
        let sides = array("sides", sides, sides_length)?;
        Output::one("geometry", geometry)?.set(create(Geometry::cuboid(sides)?));
        Ok(())
    })
}

/// Makes a domain of one NURBS patch with `n` control points.
///
/// - `degrees`: `d` numbers, one per axis.
/// - `knot_counts`: `d` numbers, the length of each axis's knot vector.
/// - `knots`: the knot vectors, one after another. They need not be clamped, or lie in [0, 1].
/// - `control_points`: `n * d` numbers, point after point with the first axis fastest. They are
///   Cartesian, not multiplied by the weights.
/// - `weights`: `n` positive numbers, or none for a polynomial patch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_geometry_patch(
    degrees: *const i64,
    degrees_length: usize,
    knot_counts: *const i64,
    knot_counts_length: usize,
    knots: *const f64,
    knots_length: usize,
    control_points: *const f64,
    control_points_length: usize,
    weights: *const f64,
    weights_length: usize,
    geometry: *mut *mut chs_geometry,
) -> chs_status {
    guard(|| {
        if !(1..=3).contains(&degrees_length) {
            return Err(invalid(format!(
                "degrees must have 1 to 3 elements, not {degrees_length}"
            )));
        }
        expect_length("knot_counts", knot_counts_length, degrees_length)?;
        let counts = naturals("knot_counts", knot_counts, knot_counts_length)?;
        expect_length(
            "knots",
            knots_length,
            counts.iter().copied().fold(0, usize::saturating_add),
        )?;
        let mut knots = array("knots", knots, knots_length)?;
        let per_axis: Vec<_> = counts.iter().filter_map(|&n| knots.split_off(..n)).collect();
        let patch = Patch::new(
            &naturals("degrees", degrees, degrees_length)?,
            &per_axis,
            array("control_points", control_points, control_points_length)?,
            Some(array("weights", weights, weights_length)?).filter(|weights| !weights.is_empty()),
        )?;
        Output::one("geometry", geometry)?.set(create(Geometry::new(vec![patch])?));
        Ok(())
    })
}

/// Makes the domain that consists of the patches of all `parts`, numbered in that order.
///
/// - `parts`: one or more geometries of the same dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_geometry_join(
    parts: *const *const chs_geometry,
    parts_length: usize,
    geometry: *mut *mut chs_geometry,
) -> chs_status {
    guard(|| {
        let mut patches = Vec::new();
        for &part in array("parts", parts, parts_length)? {
            patches.extend_from_slice(cloned(part)?.patches());
        }
        Output::one("geometry", geometry)?.set(create(Geometry::new(patches)?));
        Ok(())
    })
}

/// Reads a geometry file; docs/geometry.md lists the formats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_geometry_read(
    path: *const c_char,
    geometry: *mut *mut chs_geometry,
) -> chs_status {
    guard(|| {
        let (path, geometry) = (text("path", path)?, Output::one("geometry", geometry)?);
        geometry.set(create(with_files!(crate::io::read_geometry(path), else Geometry, path)?));
        Ok(())
    })
}

/// Gives `d`, the number of space dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_geometry_dimension(
    geometry: *const chs_geometry,
    dimension: *mut usize,
) -> chs_status {
    reading(geometry, |geometry| {
        Output::one("dimension", dimension)?.set(geometry.dimension());
        Ok(())
    })
}

/// Frees a geometry. Problems that were made from it keep their copy. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn chs_geometry_free(geometry: *mut chs_geometry) -> chs_status {
    free(geometry)
}
