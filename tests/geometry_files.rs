//! Geometry files: small ones written here, and those of other codes in `../shared/geometry`.
#![cfg(feature = "files")]

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};

use chronospline::geometry::{Geometry, Patch};
use chronospline::io::read_geometry;
use chronospline::{ErrorKind, Result};

/// A sector of the annulus `3 ≤ r ≤ 6`, whose half angle has the cosine 0.6.
const SECTOR_TEXT: &str = "\
# nurbs mesh v.2.1
2 2 1 0 1
PATCH 1
1 2
2 3
0 0 1 1
0 0 0 1 1 1
1.8 3.6 3 6 1.8 3.6
-2.4 -4.8 0 0 2.4 4.8
1 1 0.6 0.6 1 1
SUBDOMAIN 1
1
";

const SECTOR_XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<xml>
 <Geometry type="TensorNurbs2" id="4">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>1 1 0.6 0.6 1 1</weights>
  </Basis>
  <coefs geoDim="2">1.8 -2.4 3.6 -4.8
   5 0 10 0
   1.8 2.4 3.6 4.8</coefs>
 </Geometry>
</xml>
"#;

/// A path that no other test uses.
fn scratch_file() -> PathBuf {
    let name = format!("pièce {} {:?}", std::process::id(), std::thread::current().id());
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn read(content: impl AsRef<[u8]>) -> Result<Geometry> {
    let path = scratch_file();
    fs::write(&path, content).unwrap();
    let geometry = read_geometry(&path);
    fs::remove_file(path).unwrap();
    geometry
}

/// `text` with each of `edits` made once.
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

/// By the three-point Gauss rule on sixteen panels per span.
fn volume(patch: &Patch) -> f64 {
    let rules: [Vec<(f64, f64)>; 3] = std::array::from_fn(|axis| {
        if axis >= patch.dimension() {
            return vec![(0.0, 1.0)];
        }
        let gauss = [(0.5 - 0.15f64.sqrt(), 5.0), (0.5, 8.0), (0.5 + 0.15f64.sqrt(), 5.0)];
        let spans = patch.knots(axis).windows(2).filter(|ends| ends[0] < ends[1]);
        let panels = spans
            .flat_map(|ends| (0..16).map(|k| (ends[0], f64::from(k), (ends[1] - ends[0]) / 16.0)));
        panels.flat_map(|(a, k, h)| gauss.map(|(x, w)| (a + (k + x) * h, w * h / 18.0))).collect()
    });
    let sum =
        |axis: usize, f: &dyn Fn(f64) -> f64| rules[axis].iter().map(|&(x, w)| w * f(x)).sum();
    sum(0, &|u| sum(1, &|v| sum(2, &|w| patch.point([u, v, w]).determinant().abs())))
}

#[track_caller]
fn assert_is_sector(content: impl AsRef<[u8]>) {
    let area = volume(&read(content).unwrap().patches()[0]);
    assert!((area / (27.0 * 0.6f64.acos()) - 1.0).abs() < 1e-10, "{area}");
}

#[track_caller]
fn assert_refused(geometry: Result<Geometry>, reason: &str) {
    let message = geometry.map(|_| ()).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn geopdes_headers_of_every_version_are_read() {
    for version in ["# nurbs mesh v.2.1", "# nurbs mesh v.0.7", ""] {
        for header in ["2 2 1 0 1", "2 2 1", "2 2", "2", "2 1", "2 1 0", "2 1 0 1"] {
            let edits = [("# nurbs mesh v.2.1", version), ("2 2 1 0 1", header)];
            assert_is_sector(edited(SECTOR_TEXT, &edits));
        }
    }
    assert_is_sector(edited(SECTOR_TEXT, &[("PATCH 1\n", "\n"), ("0.6 ", "6.0D-1\t")]));
    assert_is_sector(edited(
        SECTOR_TEXT,
        &[("2 2 1", "2 3 1"), ("4.8\n", "4.8\n0 0 0 0 0 0 # z\n")],
    ));

    // With no version, this header could also state two coordinates and one patch.
    let patch = SECTOR_TEXT.lines().skip(2).take(8).collect::<Vec<_>>().join("\n");
    assert_refused(read(format!("2 2 1 1\n{patch}\n{patch}")), "patches 1 and 2 overlap");
}

#[test]
fn gismo_spellings_give_the_same_patch() {
    let spellings: [&[(&str, &str)]; 6] = [
        &[],
        &[("<?xml", "\n<!-- -- <a> -- -->\n<?xml version=\"1.0\"?>\n<?xml")],
        &[("5 0 10 0", "5 0 <!-- middle --> 20/2 0")],
        &[(r#""2">0 0 0 1 1 1"#, r#""2" mode="uniform" csize="3">"#)],
        &[
            (r#""2">1.8 -2.4 3.6 -4.8"#, r#""2" order="coordinates">1.8 3.6 5 10"#),
            ("5 0 10 0", "1.8 3.6 -2.4 -4.8"),
            ("1.8 2.4 3.6 4.8", "0 0 2.4 4.8"),
        ],
        &[(
            "</xml>",
            r#"<Geometry type="THBSpline2" id="5"/>
            <MultiPatch><patches type="id_range">4 4</patches></MultiPatch></xml>"#,
        )],
    ];
    for edits in spellings {
        assert_is_sector(edited(SECTOR_XML, edits));
    }
}

#[test]
fn files_saved_on_windows_give_the_same_patch() {
    for text in [SECTOR_TEXT, SECTOR_XML] {
        let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        assert_is_sector(&text);
        assert_is_sector(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert_is_sector([b"# V\xE1zquez\n", SECTOR_TEXT.as_bytes()].concat());
}

#[test]
fn faults_are_reported_with_their_line() {
    let deep = "<a b='/>'>".repeat(100_000);
    for (text, edit, reason) in [
        (SECTOR_TEXT, ("2 2 1 0 1", "solid part"), "line 2: \"solid part\" is neither"),
        (SECTOR_TEXT, ("2 2 1 0 1", "2 2 2000000000 0 1"), "line 12: expected 2 numbers"),
        (SECTOR_TEXT, ("2 3\n", "2 2000000000\n"), "line 7: expected 2000000003 numbers"),
        (SECTOR_TEXT, ("1.8 3.6", "1,8 3,6"), "line 8, the x coordinates: \"1,8\""),
        (SECTOR_TEXT, ("0.6 0.6", "0 0.6"), "line 3: weight 3 is 0"),
        (SECTOR_TEXT, ("1.8 3.6", "3.6 1.8"), "line 3: the map is folded"),
        (SECTOR_TEXT, ("SUBDOMAIN", "PATCH"), "line 11: patch data goes on"),
        (SECTOR_XML, ("5 0 10", "5 O 10"), "line 12: \"O\" is not"),
        (SECTOR_XML, ("geoDim=\"2\"", "geoDim=\"3\""), "line 11: the knots and geoDim call for 6"),
        (SECTOR_XML, ("geoDim=\"2\"", "format=\"b64float64\""), "line 11: numbers in the format"),
        (
            SECTOR_XML,
            ("<weights>1 1 0.6 0.6 1 1</weights>", ""),
            "line 4: <Basis> has no <weights>",
        ),
        (SECTOR_XML, ("\"1\">0", "\"1\" mode=\"uniform\" csize=\"2000000000\">0"), "line 6: csize"),
        (SECTOR_XML, ("\"1\">0", "\"1\" periodic=\"1\">0"), "line 6: periodic"),
        (SECTOR_XML, ("<coefs", "<transform/><coefs"), "line 11: <transform>"),
        (SECTOR_XML, ("TensorNurbs2", "THBSpline2"), "line 3: the geometry of type THBSpline2"),
        (SECTOR_XML, ("</coefs>", "</coef>"), "line 13: the XML cannot be read"),
        (SECTOR_XML, ("<xml>", &deep), "line 2: elements nest deeper"),
    ] {
        let expected = format!("{}: {reason}", scratch_file().display());
        assert_refused(read(edited(text, &[edit])), &expected);
    }
}

#[test]
fn missing_and_oversized_files_are_refused() {
    let path = scratch_file();
    assert_eq!(read_geometry(&path).unwrap_err().kind(), ErrorKind::Io);
    fs::File::create(&path).unwrap().set_len((64 << 20) + 1).unwrap();
    assert_eq!(read_geometry(&path).unwrap_err().kind(), ErrorKind::Limit);
    assert_refused(read(" \n"), "empty");
}

#[test]
fn a_file_cut_short_is_refused() {
    for (text, last) in [(SECTOR_TEXT, "\nSUBDOMAIN"), (SECTOR_XML, "</xml>")] {
        assert!((0..text.find(last).unwrap()).all(|end| read(&text[..end]).is_err()));
    }
}

fn shared_folder() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/geometry");
    if !folder.is_dir() {
        eprintln!("not run: {} is absent", folder.display());
    }
    folder.is_dir().then_some(folder)
}

#[test]
fn single_patches_of_other_codes_have_their_volumes() {
    let Some(folder) = shared_folder() else { return };
    let (regular, degenerate, collapsed) = ((false, false), (true, false), (true, true));
    for (name, kind, expected) in [
        ("geopdes/geo_square.txt", regular, Some(1.0)),
        ("geopdes/geo_cube.txt", regular, Some(1.0)),
        ("geopdes/geo_ring.txt", regular, Some(0.75 * PI)),
        ("geopdes/geo_thick_ring.txt", regular, Some(0.75 * PI)),
        ("geopdes/geo_plate_with_hole.txt", regular, Some(16.0 - 0.25 * PI)),
        ("geopdes/geo_Lshaped_C0.txt", regular, Some(3.0)),
        ("geopdes/geo_Lshaped_C1.txt", degenerate, Some(3.0)),
        ("geopdes/geo_pacman.txt", collapsed, Some(0.75 * PI)),
        ("gismo/line.xml", regular, Some(1.0)),
        ("gismo/square.xml", regular, Some(1.0)),
        ("gismo/lshape_p2.xml", regular, Some(2.0)),
        ("gismo/unitdisk.xml", degenerate, Some(PI)),
        ("gismo/cylinder.xml", regular, Some(3.0 * PI)),
        ("gismo/GshapedVolume.xml", degenerate, None),
    ] {
        let geometry = read_geometry(folder.join(name)).unwrap();
        let patch = &geometry.patches()[0];
        assert_eq!((patch.is_degenerate(), patch.has_collapsed_face()), kind, "{name}");
        assert_eq!(patch.folded_sliver(), None, "{name}");
        if let Some(expected) = expected {
            assert!((volume(patch) / expected - 1.0).abs() < 1e-10, "{name}");
        }
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..500 {
            let at = [(); 3].map(|()| (1.2 * rng.f64() - 0.1).clamp(0.0, 1.0));
            let position = patch.point(at).position;
            let (_, found) = geometry.locate(position).unwrap_or_else(|| panic!("{name} {at:?}"));
            let image = patch.point(found).position;
            assert!((0..3).all(|i| (image[i] - position[i]).abs() < 1e-9), "{name} {at:?}");
        }
    }
}

#[test]
fn the_lake_has_a_folded_sliver_at_its_first_corner() {
    let Some(folder) = shared_folder() else { return };
    let geometry = read_geometry(folder.join("gismo/lake.xml")).unwrap();
    let patch = &geometry.patches()[0];
    // That corner is re-entrant: the two edges there give the determinant −0.216.
    assert_eq!(patch.folded_sliver(), Some(patch.point([0.0; 3]).position));
    assert!(patch.is_degenerate() && !patch.has_collapsed_face());
}

#[test]
fn other_files_are_refused_with_the_true_reason() {
    let Some(folder) = shared_folder() else { return };
    for (name, reason) in [
        ("geopdes/geo_roof.txt", "a curved surface in 3D"),
        ("gismo/bspline1d_01.xml", "folded"),
        ("gismo/squareTHB.xml", "hierarchical"),
        ("ifem/annulus.g2", "GoTools"),
        ("ifem/round_stair_3patch_3D.g2", "GoTools"),
    ] {
        assert_refused(read_geometry(folder.join(name)), reason);
    }
}
