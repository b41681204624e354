//! Geometry files of all three formats: read, sampled, written and read again.
#![no_main]

use chronospline::io::{read_geometry, write_geometry};
use chronospline::{Geometry, Patch};
use chronospline_fuzz::{accepted, file, folder, start_clock};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    start_clock();
    let path = file(bytes);
    let Some(geometry) = accepted(&path, read_geometry(&path)) else { return };
    geometry.patches().iter().for_each(check_map);
    for name in geometry.labels().boundaries.iter().filter_map(|group| group.name.as_ref()) {
        _ = geometry.sides(name);
    }
    check_written(&geometry, ["xml", "txt", "g2"][bytes.len() % 3]);
});

fn check_map(patch: &Patch) {
    let (point, bounds) = (patch.point([0.37, 0.61, 0.43]), patch.bounding_box());
    assert!(point.determinant().is_finite(), "{point:?}");
    for (x, side) in point.position.into_iter().zip(bounds).take(patch.dimension()) {
        let slack = 1e-9 * side.magnitude();
        assert!(side.lo - slack <= x && x <= side.hi + slack, "{x} is outside {side:?}");
    }
    _ = patch.locate(point.position);
}

fn check_written(geometry: &Geometry, extension: &str) {
    let path = folder().join("written").with_extension(extension);
    if write_geometry(geometry, &path).is_err() {
        return;
    }
    let read = read_geometry(&path);
    // The other formats weight their points, and that rounding may tip a patch that barely passed.
    if extension == "xml" {
        let points = |geometry: &Geometry| -> Vec<Vec<f64>> {
            geometry.patches().iter().map(|patch| patch.control_points().to_vec()).collect()
        };
        assert_eq!(points(&read.unwrap()), points(geometry));
    }
}
