//! Files with several patches, and what they state about them.

use super::*;

/// Two unit squares side by side. The second has its axes swapped.
pub const PAIR_TEXT: &str = "\
2 2 2 1 2
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1
0 0 1 1
1 1 1 1
PATCH 2
1 1
2 2
0 0 1 1
0 0 1 1
1 1 2 2
0 1 0 1
1 1 1 1
the weld
1 2
2 3
1
steel
1
SUBDOMAIN 2 (copper)
2
Hot floor
2
1 3
2 1
BOUNDARY 2 (outlet)
1
2 4
";

/// The same squares, listed in another order than that of their ids.
pub fn pair_xml() -> String {
    let square = |id: usize, coefs: &str| {
        let axis = "<KnotVector degree='1'>0 0 1 1</KnotVector>";
        format!(
            "<Geometry type='TensorBSpline2' id='{id}'><Basis>{axis}{axis}</Basis>\
             <coefs geoDim='2'>{coefs}</coefs></Geometry>"
        )
    };
    format!(
        "<xml>{}\n{}\n<MultiPatch parDim='2'><patches type='id_index'>7 5</patches>
        <interfaces>7 2 5 3 1 0 1 1</interfaces>
        <boundary name='Hot floor'>7 3 5 1</boundary>
        <boundary name='outlet'>5 4</boundary></MultiPatch></xml>",
        square(5, "1 0 1 1 2 0 2 1"),
        square(7, "0 0 1 0 0 1 1 1")
    )
}

#[test]
fn boundaries_and_subdomains_keep_their_names() {
    for text in [PAIR_TEXT, &pair_xml()] {
        let geometry = read(text).unwrap();
        assert_eq!(geometry.topology().across(0, Side::Right).unwrap().axes, [1, 0, 2]);
        assert_eq!(geometry.sides("hot floor").unwrap(), [(0, Side::Bottom), (1, Side::Left)]);
        assert_eq!(geometry.sides("outlet").unwrap(), [(1, Side::Top)]);
        assert_eq!(geometry.sides("boundary 2").unwrap(), [(1, Side::Top)]);
    }
    let geometry = read(PAIR_TEXT).unwrap();
    assert_eq!(["steel", "copper"].map(|name| geometry.patches_named(name).unwrap()), [[0], [1]]);
    assert_eq!(read(SECTOR_TEXT).unwrap().sides("boundary 3").unwrap(), [(0, Side::Bottom)]);
}

#[test]
fn sides_that_coincide_are_joined_unless_both_are_listed_as_boundary() {
    let listed = "<interfaces>7 2 5 3 1 0 1 1</interfaces>";
    for (instead, is_joined) in
        [("", true), ("<boundary>7 2</boundary>", true), ("<boundary>7 2 5 3</boundary>", false)]
    {
        let geometry = read(edited(&pair_xml(), &[(listed, instead)])).unwrap();
        assert_eq!(geometry.topology().has_interfaces(), is_joined, "{instead}");
    }
}

#[test]
fn statements_that_do_not_fit_the_patches_are_refused() {
    let xml = &pair_xml()[..];
    for (text, edit, reason) in [
        (PAIR_TEXT, ("2 3\n", "2 4\n"), "join side right of patch 1 and side top of patch 2"),
        (PAIR_TEXT, ("2 3\n", "3 3\n"), "line 20: there is no patch 3"),
        (PAIR_TEXT, ("2 4\n", "2 5\n"), "line 32: there is no side 5"),
        (PAIR_TEXT, ("floor\n2", "floor\n1"), "line 29: expected the name"),
        (PAIR_TEXT, ("floor\n2", "floor\n2000000000"), "line 30, a patch and its side"),
        (PAIR_TEXT, ("2 2\n0 1 0 1", "2 2\n0 2 0 2"), "T-junction"),
        (xml, ("7 2 5 3", "7 1 5 3"), "do not coincide"),
        (xml, ("7 2 5 3", "7 2 6 3"), "line 4: no patch in <patches> has the id 6"),
        (xml, (" 1 1</int", "</int"), "line 4: <interfaces> needs 8 numbers"),
        (xml, (">5 4<", ">5 0<"), "line 6: there is no side 0"),
    ] {
        assert_refused(read(edited(text, &[edit])), reason);
    }
    let rod = |from: u8, y: u8| format!("100 1 0 0 2 0 2 2 0 0 1 1 {from} {y} {} {y}\n", from + 1);
    assert!(read(rod(0, 3) + &rod(1, 3)).unwrap().topology().has_interfaces());
    assert_refused(read(rod(0, 3) + &rod(1, 4)), "patches 1 and 2 lie in different lines");
}
