//! Files that the library writes, read back.

use chronospline::geometry::{Group, Labels};
use chronospline::io::write_geometry;

use super::public::shared_folder;
use super::several::PAIR_TEXT;
use super::*;

const FORMATS: [&str; 3] = ["xml", "txt", "g2"];

fn written(geometry: &Geometry, format: &str) -> Result<String> {
    let path = scratch_file().with_extension(format);
    write_geometry(geometry, &path)?;
    let text = fs::read_to_string(&path).unwrap();
    fs::remove_file(path).unwrap();
    Ok(text)
}

#[track_caller]
fn assert_survives(geometry: &Geometry, name: &str) {
    for format in FORMATS {
        let again = read(written(geometry, format).unwrap()).unwrap();
        assert_eq!(again.patches().len(), geometry.patches().len(), "{name} as {format}");
        for (new, old) in again.patches().iter().zip(geometry.patches()) {
            assert!((0..old.dimension()).all(|axis| new.knots(axis) == old.knots(axis)));
            assert_eq!(new.weights(), old.weights(), "{name} as {format}");
            // Two formats hold a coordinate times its weight.
            let allowed =
                if format == "xml" || old.weights().is_none() { 0.0 } else { f64::EPSILON };
            let mut pairs = new.control_points().iter().zip(old.control_points());
            assert!(pairs.all(|(a, b)| (a - b).abs() <= allowed * b.abs()), "{name} as {format}");
        }
        let (new, old) = (again.labels(), geometry.labels());
        if format != "g2" || old.boundaries.is_empty() {
            assert_eq!(again.topology().boundary(), geometry.topology().boundary(), "{name}");
        }
        if format != "g2" {
            assert!(new.boundaries.starts_with(&old.boundaries), "{name} as {format}");
        }
        if format == "txt" {
            assert_eq!(new.subdomains, old.subdomains, "{name}");
        }
    }
}

fn with_boundary(name: &str, members: Vec<(usize, Side)>) -> Geometry {
    let boundaries = vec![Group { number: 1, name: Some(name.to_owned()), members }];
    let patches = read(PAIR_TEXT).unwrap().patches().to_vec();
    Geometry::labelled(patches, Labels { boundaries, ..Labels::default() }).unwrap()
}

#[test]
fn random_patches_survive_every_format() {
    let mut rng = fastrand::Rng::with_seed(11);
    for case in 0..24 {
        let (d, scale) = (1 + case % 3, 10f64.powi(rng.i32(-20..20)));
        let knot = 0.4 + 0.2 * rng.f64();
        let knots = [0.0, 0.0, 0.0, knot, 1.0, 1.0, 1.0];
        let places =
            (0..4usize.pow(d as u32)).flat_map(|k| (0..d).map(move |a| (k >> (2 * a)) & 3));
        let points: Vec<f64> = places.map(|i| scale * (i as f64 + 0.1 * rng.f64())).collect();
        let weights: Vec<f64> = points.chunks(d).map(|_| 1.0 + 0.1 * rng.f64()).collect();
        let weights = (case % 2 == 0).then_some(&weights[..]);
        let patch = Patch::new(&[2; 3][..d], &[&knots[..]; 3][..d], &points, weights).unwrap();
        assert_survives(&patch.into(), &format!("case {case}"));
    }
}

#[test]
fn names_interfaces_and_slits_survive() {
    assert_survives(&read(PAIR_TEXT).unwrap(), "pair");
    assert_survives(
        &read("100 1 0 0 1 0 2 2 0 0 1 1 0 2 100 1 0 0 1 0 2 2 0 0 1 1 5 2").unwrap(),
        "rods",
    );
    assert_survives(&with_boundary("<a href=\"x\"> & (é)", vec![(0, Side::Top)]), "markup");
    let slit = with_boundary("crack", vec![(0, Side::Right), (1, Side::Bottom)]);
    assert!(!slit.topology().has_interfaces());
    assert_survives(&slit, "slit");
}

#[test]
fn what_a_format_cannot_hold_is_refused_and_the_earlier_file_stays() {
    let (path, rod) = (scratch_file().with_extension("TXT"), |x| Geometry::cuboid(&[x]).unwrap());
    write_geometry(&rod(1.0), &path).unwrap();
    let moving = Geometry::moving(vec![rod(1.0), rod(2.0)], &[0.0, 1.0]).unwrap();
    let percent = with_boundary("50% open", vec![(0, Side::Top)]);
    for (geometry, path, reason) in [
        (&moving, &path, "moves; give a time"),
        (&percent, &path, "cannot hold the name \"50% open\""),
        (&percent, &path.with_extension("step"), "ends in .xml (G+Smo), .txt (GeoPDEs) or .g2"),
    ] {
        let message = write_geometry(geometry, path).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    assert_eq!(read_geometry(&path).unwrap().patches()[0].control_points(), [0.0, 1.0]);
    fs::remove_file(path).unwrap();
}

/// The numbers of each `INTERFACE` record.
fn geopdes_interfaces(text: &str) -> Vec<Vec<i32>> {
    let records = text.split("INTERFACE").skip(1).map(|record| {
        let words = record.lines().skip(1).take(3).flat_map(str::split_whitespace);
        words.map(|word| word.parse().unwrap()).collect()
    });
    records.collect()
}

#[test]
fn files_of_other_codes_survive_with_the_orientations_that_geopdes_states() {
    let Some(folder) = shared_folder() else { return };
    let list = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut compared = 0;
    for path in list(folder).filter(|path| path.is_dir()).flat_map(list) {
        let Ok(geometry) = read_geometry(&path) else { continue };
        assert_survives(&geometry, &path.display().to_string());
        let ours = geopdes_interfaces(&written(&geometry, "txt").unwrap());
        let stated = geopdes_interfaces(&String::from_utf8_lossy(&fs::read(&path).unwrap()));
        for record in stated.iter().filter(|record| record[..2] < record[2..4]) {
            assert!(ours.contains(record), "{}: {record:?} in {ours:?}", path.display());
            compared += 1;
        }
    }
    assert!(compared >= 8, "{compared}");
}
