//! The files of other codes in `../shared/geometry`.

use std::f64::consts::PI;

use super::*;

pub fn shared_folder() -> Option<PathBuf> {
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
        ("gismo/squareTHB.xml", regular, Some(1.0)),
        ("gismo/lshape_p2.xml", regular, Some(2.0)),
        ("gismo/unitdisk.xml", degenerate, Some(PI)),
        ("gismo/cylinder.xml", regular, Some(3.0 * PI)),
        ("ifem/annulus.g2", regular, Some(3.75 * PI)),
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
fn several_patches_of_other_codes_have_their_interfaces_and_volumes() {
    let Some(folder) = shared_folder() else { return };
    for (name, patches, interfaces, expected) in [
        ("geopdes/geo_2cubesa.txt", 2, 1, Some(1.0)),
        ("geopdes/geo_2cubesd.txt", 2, 1, Some(1.0)),
        ("geopdes/geo_2cubesg.txt", 2, 1, Some(1.0)),
        ("geopdes/geo_Lshaped_mp.txt", 3, 2, Some(3.0)),
        ("geopdes/geo_Lshaped_mp_b.txt", 3, 2, Some(3.0)),
        ("geopdes/geo_curvedL_3patches.txt", 3, 2, None),
        ("geopdes/geo_twisted_pipe_mp.txt", 3, 2, None),
        ("gismo/cube.xml", 7, 18, Some(27.0)),
        ("gismo/cylinder.xml", 1, 1, Some(3.0 * PI)),
        ("gismo/fichera.xml", 7, 9, None),
        ("gismo/hexagon_3p.xml", 3, 3, None),
        ("gismo/ldomain.xml", 3, 2, None),
        ("gismo/lshape2d_3patches_tens.xml", 3, 2, None),
        ("gismo/square_with_disk.xml", 5, 8, None),
        ("gismo/two_squares.xml", 2, 1, Some(2.0)),
        ("gismo/yeti_mp2.xml", 21, 24, None),
        ("ifem/round_stair_3patch_3D.g2", 3, 2, None),
    ] {
        let geometry = read_geometry(folder.join(name)).unwrap();
        let boundary = geometry.topology().boundary();
        assert_eq!(geometry.patches().len(), patches, "{name}");
        assert_eq!(boundary.len() + 2 * interfaces, 2 * geometry.dimension() * patches, "{name}");
        if let Some(expected) = expected {
            let found: f64 = geometry.patches().iter().map(volume).sum();
            assert!((found / expected - 1.0).abs() < 1e-10, "{name}: {found}");
        }
        // The boundaries that the file lists are all of the boundary.
        let groups = geometry.labels().boundaries.iter();
        let names = groups.map(|group| format!("boundary {}", group.number));
        let mut listed: Vec<_> = names.flat_map(|name| geometry.sides(&name).unwrap()).collect();
        listed.sort();
        assert!(listed.is_empty() || listed == boundary, "{name}");
    }
}

#[test]
fn named_boundaries_lie_where_their_names_say() {
    let Some(folder) = shared_folder() else { return };
    for name in ["geo_2cubesa.txt", "geo_2cubesd.txt", "geo_2cubesg.txt"] {
        let geometry = read_geometry(folder.join("geopdes").join(name)).unwrap();
        for (i, level) in (0..6).map(|k| (k / 2, (k % 2) as f64)) {
            for (patch, side) in
                geometry.sides(&format!("{} = {level}", ["x", "y", "z"][i])).unwrap()
            {
                let mut at = [0.3; 3];
                at[side.axis()] = f64::from(side.is_upper());
                assert_eq!(geometry.patches()[patch].point(at).position[i], level, "{name}");
            }
        }
    }
}

#[test]
fn all_files_load_but_two_that_are_refused_with_the_true_reason() {
    let Some(folder) = shared_folder() else { return };
    let refused =
        [("geopdes/geo_roof.txt", "a curved surface in 3D"), ("gismo/bspline1d_01.xml", "folded")];
    for (name, reason) in refused {
        assert_refused(read_geometry(folder.join(name)), reason);
    }
    let list = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = list(folder).filter(|path| path.is_dir()).flat_map(list);
    let others = files.filter(|path| refused.iter().all(|(name, _)| !path.ends_with(name)));
    let errors: Vec<_> = others.filter_map(|path| read_geometry(path).err()).collect();
    assert!(errors.is_empty(), "{errors:#?}");
}
