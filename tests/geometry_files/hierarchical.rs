//! Hierarchical splines in G+Smo files. The Python tests compare more of them with G+Smo itself.

use super::*;

/// Hats on a rod of two cells, of which the second is halved. The coefficients are those at 0 and
/// 1/2 on level 0, and at 3/4 and 1 on level 1.
const ROD: &str = r#"<xml>
<Geometry type="THBSpline1">
<Basis type="THBSplineBasis">
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 0.5 1 1</KnotVector></Basis>
<box level="1">2 4</box>
</Basis>
<coefs geoDim="1">0 2 3 7</coefs>
</Geometry>
</xml>"#;

fn net(edits: &[(&str, &str)]) -> (Vec<f64>, Vec<f64>) {
    let geometry = read(edited(ROD, edits)).unwrap();
    (geometry.patches()[0].knots(0).to_vec(), geometry.patches()[0].control_points().to_vec())
}

#[test]
fn hats_have_their_closed_form() {
    let knots = vec![0.0, 0.0, 0.5, 0.75, 1.0, 1.0];
    assert_eq!(net(&[]), (knots.clone(), vec![0.0, 2.0, 3.0, 7.0]));
    // Without truncation, half of the hat at 1/2 is still there at 3/4.
    assert_eq!(net(&[("THBSpline1", "HBSpline1")]), (knots, vec![0.0, 2.0, 4.0, 7.0]));
    // A box is widened to whole cells of the level before.
    assert_eq!(net(&[(">2 4<", ">3 4<")]), net(&[]));
}

#[test]
fn a_deep_corner_adds_one_knot_for_each_level() {
    let deep = r#"<box level="30">0 1</box><box level="1">2 4</box>"#;
    // The hats at 2^-k come level by level, and only the finest level has the one at 0.
    let mut places = vec![0.25, 0.5, 0.75, 1.0];
    places.extend((3..=30).map(|k| 0.5f64.powi(k)).chain([0.0, 0.5f64.powi(31)]));
    let coefs: Vec<String> = places.iter().map(f64::to_string).collect();
    let (knots, points) =
        net(&[(r#"<box level="1">2 4</box>"#, deep), ("0 2 3 7", &coefs.join(" "))]);
    assert_eq!((points.len(), &points[..]), (34, &knots[1..35]));
}

#[test]
fn manual_levels_bring_their_own_knots() {
    let level =
        r#"<Basis level="1"><KnotVector degree="1">0 0 0.5 0.6 1 1</KnotVector></Basis><box"#;
    let manual = ("THBSplineBasis\"", "THBSplineBasis\" manualLevels=\"true\"");
    assert_eq!(net(&[manual, ("<box", level)]).0, [0.0, 0.0, 0.5, 0.6, 1.0, 1.0]);
    assert_refused(read(edited(ROD, &[manual])), "line 3: the manual level 1 has no <Basis>");
    let two = edited(ROD, &[manual, ("<box", level), ("0.6", "0.6 0.7")]);
    assert_refused(read(two), "line 5: a manual level must keep the knots before it");
}

#[test]
fn faults_are_reported_with_their_line() {
    for (edit, reason) in [
        (("0 2 3 7", "0 2 3"), "line 7: the knots and boxes call for 4 control points"),
        (("0 2 3 7", "0 2 3 7 8"), "line 7: the knots and boxes call for 4 control points"),
        (("0 2 3 7", "0 2 8 7"), "line 2: the map is folded"),
        (("geoDim=\"1\"", "geoDim=\"0\""), "line 7: 4 numbers are no points of 0 coordinates"),
        ((">2 4<", ">2 4 4<"), "line 5: <box> needs 2 numbers, not 3"),
        ((">2 4<", ">4 6<"), "line 5: the box from 4 to 6 holds none of the 4 cells on axis 1"),
        ((">2 4<", ">-2 4<"), "line 5: -2.0 is not a whole number"),
        (("level=\"1\"", ""), "line 5: <box> has no attribute level"),
        (("level=\"1\"", "level=\"31\""), "line 5: the level 31 is above the limit of 30"),
        (("\"1\">2 4<", "\"29\">0 1000000000<"), "knots are above the limit of 100000"),
        (("0 0 0.5", "-1 0 0.5"), "line 4: axis 1: a hierarchical basis needs a first and a last"),
        (("0 0 0.5", "0 0 1.5"), "line 4: axis 1: a hierarchical basis needs knots that do not"),
        (("degree=\"1\"", "degree=\"0\""), "line 4: axis 1: a hierarchical basis needs a degree"),
    ] {
        assert_refused(read(edited(ROD, &[edit])), reason);
    }
}
