//! Patches and frames in problem files. The documented examples are the first cases.

use chronospline::io::parse_problem;

use super::*;

fn geometry_from(section: &str, start: f64) -> Result<Geometry> {
    let text = format!("{section}\n[time]\nstart = {start}\nend = 1\n[equation]\nexact = 'x'");
    parse_problem(&text, "problem", "").map(|(problem, _)| problem.geometry().clone())
}

/// The L of three patches, the sheared plate, and the rod in space and time.
fn examples() -> [&'static str; 3] {
    let blocks = include_str!("../../docs/geometry.md").split("```toml\n").skip(1);
    let blocks: Vec<_> = blocks.map(|rest| rest.split_once("```").unwrap().0).collect();
    blocks.try_into().unwrap()
}

/// The x of the last corner of the last patch.
fn far_x(geometry: &Geometry, time: f64) -> f64 {
    geometry.point(geometry.patches().len() - 1, [1.0; 3], time).0.position[0]
}

#[test]
fn the_documented_examples_are_what_they_say() {
    let [shape, plate, rod] = examples().map(|example| geometry_from(example, 0.0).unwrap());
    assert!((shape.patches().iter().map(volume).sum::<f64>() - 2.9).abs() < 1e-12);
    assert_eq!(shape.topology().boundary().len(), 8);
    assert_eq!(shape.patches_named("steel").unwrap(), [0, 1]);
    assert_eq!([0.0, 0.25, 0.5, 1.0].map(|time| far_x(&plate, time)), [2.0, 2.25, 2.5, 2.0]);
    assert_eq!([0.0, 0.5, 1.0].map(|time| far_x(&rod, time)), [1.0, 1.25, 2.0]);
}

#[test]
fn the_base_is_the_frame_at_the_start_unless_another_is() {
    let [_, plate, _] = examples();
    let early = geometry_from(plate, -0.5).unwrap();
    assert_eq!((early.time_span(), far_x(&early, 0.0)), (Some([-0.5, 1.0]), 2.25));
    let late = geometry_from(plate, 0.5).unwrap();
    assert_eq!((late.time_span(), far_x(&late, 0.5)), (Some([0.5, 1.0]), 2.5));
}

#[test]
fn frames_come_from_files_or_from_one_list_for_each_patch() {
    let (base, later) = (scratch_file().with_extension("a"), scratch_file().with_extension("b"));
    fs::write(&base, several::pair_xml()).unwrap();
    fs::write(&later, edited(&several::pair_xml(), &[("2 0 2 1", "3 0 3 1"), ("outlet", "o")]))
        .unwrap();
    let section = format!(
        "[geometry]\nfile = '{}'\n[[geometry.frame]]\ntime = 0.5\nfile = '{}'\n\
         [[geometry.frame]]\ntime = 1\n\
         control_points = [[[0, 0], [1, 0], [0, 1], [1, 1]], [[1, 0], [1, 1], [5, 0], [5, 1]]]",
        base.display(),
        later.display()
    );
    let geometry = geometry_from(&section, 0.0).unwrap();
    assert_eq!([0.0, 0.5, 0.75].map(|time| far_x(&geometry, time)), [2.0, 3.0, 4.0]);
    assert_eq!(geometry.sides("outlet").unwrap(), [(1, Side::Top)]);
    let one_list = edited(&section, &[("[[0, 0], [1, 0], [0, 1], [1, 1]], ", "")]);
    assert_refused(geometry_from(&one_list, 0.0), "each of the 2 patches, not 1");
    fs::write(&later, SECTOR_G2).unwrap();
    assert_refused(geometry_from(&section, 0.0), "line 5: geometry.frame.file: it has 1 patches");
    [base, later].into_iter().for_each(|path| fs::remove_file(path).unwrap());
}

#[test]
fn mistakes_are_reported_with_their_line_and_key() {
    let [shape, plate, rod] = examples();
    for (text, edit, reason) in [
        (shape, ("[0, 1]\n", "[0.5, 1]\n"), "geometry.patch: side top of patch 1 and side bottom"),
        (shape, ("[0, 1]\n", "1\n"), "line 7: geometry.patch.origin: expected 2 coordinates"),
        (shape, ("origin", "orign"), "line 7: geometry.patch.orign: unknown key; did you mean"),
        (shape, ("\"steel\"", "'2'"), "line 3: geometry.patch.name: a name cannot"),
        (shape, ("degrees", "box = 1\ndegrees"), "line 12: geometry.patch.degrees: cannot be"),
        (
            shape,
            ("[[", "geometry.box = 1\n[["),
            "geometry.patch: cannot be given with geometry.box",
        ),
        (plate, ("time = 1", "time = 0.5"), "line 9: geometry.frame.time: must be later"),
        (plate, (", [2.5, 1]", ""), "line 6: geometry.frame.control_points: the knots and"),
        (plate, ("[2.5, 1]", "[0, 1]"), "line 6: geometry.frame.control_points: the map is folded"),
        (plate, ("1], [2.5, 1]", "-2], [2.5, -2]"), "geometry.frame: at time 0.25: patch 1 has"),
        (rod, ("true", "'yes'"), "line 2: geometry.space_time: expected true or false"),
        (rod, ("true", "true\nbox = 1"), "line 3: geometry.box: cannot be given with"),
        (rod, ("[1, 0.5]", "[1, 0.6]"), "line 1: geometry: time, the last coordinate, must"),
    ] {
        assert_refused(geometry_from(&edited(text, &[edit]), 0.0), reason);
    }
}
