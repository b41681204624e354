//! Input past each limit on files is refused, with the limit's name.

use std::path::Path;

use chronospline::io::{read_geometry, read_problem, read_tables};
use chronospline::{Definitions, ErrorKind, Geometry, Interpolation, Patch, Result};

use crate::{ROD, Scratch, rod_with};

#[track_caller]
fn assert_past_limit<T>(result: Result<T>, cause: &str) {
    let error = result.map(drop).expect_err(cause);
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(cause), "{error}");
}

fn assert_files_past_limit<T>(read: impl Fn(&Path) -> Result<T>, cases: &[(String, &str)]) {
    let scratch = Scratch::new();
    for (text, cause) in cases {
        assert_past_limit(read(&scratch.file("large", text)), cause);
    }
}

/// The uniform knots of `count` functions.
fn knots(degree: usize, count: usize) -> String {
    (0..=count + degree).map(|k| format!("{k} ")).collect()
}

/// The start of a square patch in each format. What is past a limit is refused before its points.
fn squares(degree: usize, count: usize) -> [String; 3] {
    let knots = knots(degree, count);
    let vector = format!("<KnotVector degree='{degree}'>{knots}</KnotVector>");
    [
        format!("2 2 1\n{degree} {degree}\n{count} {count}\n{knots}\n{knots}\n"),
        format!("200 1 0 0 2 0 {}", format!("{count} {} {knots}", degree + 1).repeat(2)),
        format!(
            "<Geometry type='TensorBSpline2'><Basis>{vector}{vector}</Basis><coefs/></Geometry>"
        ),
    ]
}

#[test]
fn a_patch_that_is_too_large_is_refused_in_every_format() {
    for (degree, count, cause) in [
        (16, 17, "the degree is 16, above the limit of 15"),
        (1, 99_999, "100001 knots are above the limit of 100000"),
        (1, 1025, "1050625 control points are above the limit of 1048576"),
        (15, 197, "Bézier points on the knot spans are above the limit of 8388608"),
    ] {
        let cases = squares(degree, count).map(|text| (text, cause));
        assert_files_past_limit(|path| read_geometry(path), &cases);
    }
}

#[test]
fn too_many_patches_are_refused_wherever_they_come_from() {
    let cause = "10001 patches are above the limit of 10000";
    let element = "<Geometry type='BSpline'><Basis><KnotVector degree='1'>0 0 1 1</KnotVector></Basis>\
                   <coefs geoDim='1'>0 1</coefs></Geometry>";
    let files = [
        format!("1 1 10001\n{}", "1\n2\n0 0 1 1\n0 1\n1 1\n".repeat(10_001)),
        "100 1 0 0 1 0 2 2 0 0 1 1 0 1\n".repeat(10_001),
        format!("<xml>{}</xml>", element.repeat(10_001)),
    ];
    assert_files_past_limit(|path| read_geometry(path), &files.map(|text| (text, cause)));
    let boxes = rod_with("box = [1.0]", &format!("patch = [{}]", "{box = 1},".repeat(10_001)));
    assert_files_past_limit(|path| read_problem(path), &[(boxes, cause)]);
    assert_past_limit(Geometry::new(vec![Patch::cuboid(&[1.0]).unwrap(); 10_001]), cause);
}

#[test]
fn many_patches_in_one_place_are_refused_without_pairing_them_all() {
    let error = Geometry::new(vec![Patch::cuboid(&[1.0]).unwrap(); 10_000]).unwrap_err();
    assert!(error.to_string().starts_with("patches 1 and 2 overlap"), "{error}");
}

#[test]
fn geometry_files_with_too_much_else_are_refused() {
    let rod = "1 1 1\n1\n2\n0 0 1 1\n0 1\n1 1\n";
    let attributes: String = (0..65).map(|k| format!(" a{k}='='")).collect();
    let hierarchy = |count: usize, boxes: &str| {
        let vector = format!("<KnotVector degree='1' mode='uniform' csize='{count}'/>");
        format!(
            "<Geometry type='THBSpline2'><Basis><Basis>{vector}{vector}</Basis>{boxes}</Basis>\
             <coefs geoDim='2'/></Geometry>"
        )
    };
    let cases = [
        (format!("{rod}{}", "wall\n0\n".repeat(100_001)), "100000 interfaces, subdomains and"),
        ("200 1 0 5000000".into(), "more numbers than the limit of 4194304"),
        ("<a>".repeat(65), "line 1: elements nest deeper than the limit of 64"),
        ("<a/>".repeat(2_000_001), "more tags and attributes than the limit of 2000000"),
        (format!("\n<xml{attributes}"), "line 2: an element has more attributes than the limit"),
        (hierarchy(2, "<box level='31'>0 0 1 1</box>"), "the level 31 is above the limit of 30"),
        (hierarchy(2, "<box level='11'>0 0 2048 2048</box>"), "as a tensor product: 1050625"),
        (hierarchy(501, &"<box level='1'>0 0 1000 1000</box>".repeat(300)), "the boxes cover"),
    ];
    assert_files_past_limit(|path| read_geometry(path), &cases);
}

#[test]
fn problem_files_that_hold_too_much_are_refused() {
    let each = |count, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let outputs = each(10_001, &|k| format!("[[output]]\nname = 'u{k}'\nmean = 1\n"));
    let patches = each(101, &|k| format!("{{box = 1, origin = {k}}},"));
    let frames = each(10_000, &|k| format!("{{time = {k}}},"));
    let cases = [
        (format!("{ROD}{}", "\n".repeat(4_000_000)), "more words and signs than the limit"),
        (format!("{ROD}{outputs}"), "more outputs than the limit of 10000"),
        (format!("{ROD}[constants]\n{}", each(1001, &|k| format!("a{k} = 1\n"))), "1000 names"),
        (
            format!(
                "write.paraview = {{ file = 'a.pvd', times = [{}] }}\n{ROD}",
                each(100_001, &|k| format!("{k}e-7,"))
            ),
            "at most 100000 times",
        ),
        (rod_with("pi", &"1+".repeat(50_000)), "characters; the limit is 100000"),
        (
            rod_with("box = [1.0]", &format!("patch = [{patches}]\nframe = [{frames}]")),
            "line 3: geometry.frame: 1010000 patches in all frames",
        ),
    ];
    assert_files_past_limit(|path| read_problem(path), &cases);
}

#[test]
fn a_motion_with_too_many_points_is_refused() {
    let ends: Vec<f64> = (0..=1001).map(f64::from).collect();
    let rod = Geometry::from(Patch::new(&[1], &[&ends], &ends[..1000], None).unwrap());
    let times: Vec<f64> = (0..17_000).map(f64::from).collect();
    assert_past_limit(Geometry::moving(vec![rod; 17_000], &times), "Bézier points in all frames");
}

#[test]
fn a_motion_whose_speed_overflows_is_refused() {
    for (length, time) in [(2.0, 5e-324), (1.0, 1e-310), (2e20, 1e-300)] {
        let frames = [1.0, length].map(|length| Geometry::cuboid(&[length]).unwrap());
        let error = Geometry::moving(frames.into(), &[0.0, time]).unwrap_err();
        assert!(error.to_string().contains("their rates overflow"), "{error}");
    }
}

#[test]
fn points_that_overflow_as_knots_are_clamped_are_refused() {
    let error = Patch::new(&[1], &[&[0.0, 0.0, 1e-320, 1.0, 2.0]], &[0.0, 1.0, 2.0], None);
    assert!(error.unwrap_err().to_string().contains("axis 1: its knots are too close"));
}

#[test]
fn names_cannot_copy_a_long_formula_without_end() {
    let (mut names, terms) = (Definitions::default(), (1..8000).map(|k| format!("sin({k}*x)+")));
    names.add_formula("a", &(terms.collect::<String>() + "x")).unwrap();
    let copies = (0..200).try_for_each(|k| names.add_formula(&format!("b{k}"), "a"));
    assert_past_limit(copies, "more than 4000000 parts in all");
}

#[test]
fn tables_that_are_too_large_are_refused() {
    let cases = [
        ("1,2\n".repeat(1_010_001), "line 1010001: past the limit of 1000000 rows"),
        (format!("0{}", ",1".repeat(1000)), "line 1: past the limit of 1000 columns"),
        (format!("t,u\n0,{}", "1".repeat(1_000_000)), "line 2: the row is longer than the limit"),
        (format!("{}1\n", "1,".repeat(999)).repeat(5001), "line 5001: past the limit"),
    ];
    let read = |path: &Path| {
        read_tables(&mut Definitions::default(), "f", path, None, Interpolation::Linear)
    };
    assert_files_past_limit(read, &cases);
}
