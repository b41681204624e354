//! Geometry files: small ones written here, and those of other codes in `../shared/geometry`.
#![cfg(feature = "files")]

mod hierarchical;
mod problems;
mod public;
mod several;
mod writing;

use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chronospline::geometry::{Geometry, Patch, Side};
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

const SECTOR_G2: &str = "\
200 1 0 0
2 1
2 2
0 0 1 1
3 3
0 0 0 1 1 1
1.8 -2.4 1  3.6 -4.8 1
3 0 0.6  6 0 0.6
1.8 2.4 1  3.6 4.8 1
";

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
    for version in ["# nurbs mesh v.2.1", "# nurbs geometry v.1.0", "# nurbs mesh v.0.7", ""] {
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
fn an_old_geopdes_file_needs_no_version_and_may_name_its_patches_freely() {
    let square = |name: &str, x: i32| {
        format!("{name}\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n{x} {0} {x} {0}\n0 0 1 1\n1 1 1 1\n", x + 1)
    };
    // The header could also state two coordinates and one patch.
    let text = format!("2 2 1\n{}{}joint\n1 2\n2 1\n1\n", square("west", 0), square("east", 1));
    let geometry = read(text).unwrap();
    assert_eq!((geometry.patches().len(), geometry.labels().interfaces.len()), (2, 1));
}

#[test]
fn gismo_floats_may_be_in_base64() {
    let points: [f64; 12] = [1.8, -2.4, 3.6, -4.8, 5.0, 0.0, 10.0, 0.0, 1.8, 2.4, 3.6, 4.8];
    let coefs = STANDARD.encode(points.map(f64::to_le_bytes).concat());
    let knots = STANDARD.encode([0f32, 0.0, 1.0, 1.0].map(f32::to_le_bytes).concat());
    let edits = [
        (">0 0 1 1", &*format!(" format='b64float32'>{knots}")),
        (">1.8 -2.4 3.6 -4.8", " format='B64Float64'>"),
        ("5 0 10 0", &coefs),
        ("1.8 2.4 3.6 4.8", ""),
    ];
    assert_is_sector(edited(SECTOR_XML, &edits));
}

#[test]
fn weights_that_overflow_as_pieces_are_joined_are_refused() {
    let knots: String = (0..=40).map(|k| format!("{k} {k} ")).collect();
    let points: String = (0..40).map(|k| format!("{k} 1 {}e10 1e10 ", k + 1)).collect();
    assert_refused(read(format!("100 1 0 0 1 1 80 2 {knots} {points}")), "with the pieces joined");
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
fn gotools_objects_of_every_dimension_are_read() {
    assert_is_sector(edited(SECTOR_G2, &[("1 0 0\n", "1 0 4 255 0 0 255\n")]));
    assert_is_sector(SECTOR_G2.replace('\n', " "));
    let rods =
        read("100 1 0 0 3 0 2 2 0 0 1 1 0 0 0 2 0 0\n100 1 0 0 1 1 2 2 0 0 5 5 5 1 4 2").unwrap();
    assert_eq!(rods.patches()[1].control_points(), [5.0, 2.0]);
    assert_eq!(rods.topology().boundary(), [(0, Side::Left), (1, Side::Left)]);
    let corners = "0 0 0 2 0 0 0 3 0 2 3 0 0 0 4 2 0 4 0 3 4 2 3 4";
    let brick = read(format!("700 1 0 0 3 0 {} {corners}", "2 2 0 0 1 1 ".repeat(3))).unwrap();
    assert!((volume(&brick.patches()[0]) - 24.0).abs() < 1e-12);
}

#[test]
fn files_saved_on_windows_give_the_same_patch() {
    for text in [SECTOR_TEXT, SECTOR_XML, SECTOR_G2] {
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
        (SECTOR_TEXT, ("2 3\n", "2 2000000000\n"), "line 3: axis 2: 2000000003 knots are"),
        (SECTOR_TEXT, ("1.8 3.6", "1,8 3,6"), "line 8, the x coordinates: \"1,8\""),
        (SECTOR_TEXT, ("0.6 0.6", "0 0.6"), "line 3: weight 3 is 0"),
        (SECTOR_TEXT, ("1.8 3.6", "3.6 1.8"), "line 3: the map is folded"),
        (SECTOR_TEXT, ("SUBDOMAIN", "PATCH"), "line 11: patch data goes on"),
        (SECTOR_TEXT, ("1\n1\n", "1\n2\n"), "line 12, the patches of a subdomain: there is no"),
        (SECTOR_G2, ("200", "210"), "line 1, object 1: class 210, a trimmed shape,"),
        (SECTOR_G2, ("2 1\n", "2 2\n"), "line 2, object 1: expected 1, 2 or 3 coordinates"),
        (SECTOR_G2, ("3 3", "2000 3"), "line 9, object 1: the file ends in the knots"),
        (SECTOR_G2, ("6 0 0.6", "6 0 0,6"), "line 8, object 1: the control points: \"0,6\""),
        (SECTOR_G2, ("6 0 0.6", "6 0 0"), "line 1, object 1: weight 4 is 0"),
        (SECTOR_G2, (" 4.8 1", " 4.8 1\n1 1 1 1"), "line 10, object 2: expected a header"),
        (SECTOR_XML, ("5 0 10", "5 O 10"), "line 12: \"O\" is not"),
        (SECTOR_XML, ("geoDim=\"2\"", "geoDim=\"3\""), "line 11: the knots and geoDim call for 6"),
        (SECTOR_XML, ("geoDim=\"2\"", "format=\"b64int16\""), "line 11: numbers in the format"),
        (SECTOR_XML, ("geoDim=\"2\"", "format=\"b64float64\""), "line 11: the text is not base64"),
        (
            SECTOR_XML,
            ("<weights>1 1 0.6 0.6 1 1</weights>", ""),
            "line 4: <Basis> has no <weights>",
        ),
        (SECTOR_XML, ("\"1\">0", "\"1\" mode=\"uniform\" csize=\"2000000000\">0"), "line 6: csize"),
        (SECTOR_XML, ("\"1\">0", "\"1\" periodic=\"1\">0"), "line 6: periodic"),
        (SECTOR_XML, ("<coefs", "<transform/><coefs"), "line 11: <transform>"),
        (SECTOR_XML, ("TensorNurbs2", "THBSpline4"), "line 3: the type \"THBSpline4\" is not read"),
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
    for (text, last) in [(SECTOR_TEXT, "\nSUBDOMAIN"), (SECTOR_XML, "</xml>"), (SECTOR_G2, "1\n")] {
        assert!((0..text.rfind(last).unwrap()).all(|end| read(&text[..end]).is_err()));
    }
}
