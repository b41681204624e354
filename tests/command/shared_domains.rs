//! A solve on every geometry file of other codes in `../shared/geometry`.

use std::fs;
use std::path::PathBuf;

use crate::{caveat_names, in_repository, number, solve, steps};

const REFUSED: [(&str, &str); 2] =
    [("geo_roof.txt", "a curved surface in 3D"), ("bspline1d_01.xml", "the map is folded")];
const CAVEATS: [(&str, &str); 2] =
    [("geo_pacman.txt", "collapsed_face"), ("lake.xml", "folded_sliver")];

#[test]
fn every_file_has_a_falling_bound_or_is_refused_with_the_true_reason() {
    let folder = in_repository("../shared/geometry");
    if !folder.is_dir() {
        return eprintln!("not run: ../shared/geometry is absent");
    }
    let list = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = list(folder).filter(|path| path.is_dir()).flat_map(list).collect();
    assert!(files.len() > REFUSED.len());
    for file in files {
        let listed = |list: &[(&str, &'static str)]| {
            list.iter().find(|(name, _)| file.ends_with(name)).map(|(_, text)| *text)
        };
        let text = format!(
            "geometry.file = '{}'\ntime.end = 1\nequation.source = 't'\n\
             boundary = {{ on = 'all', value = 0 }}\n\
             splines.cells = 1\nbound.bracket = 'never'\nadapt.max_steps = 2",
            file.display()
        );
        let run = solve(&text, "--json --quiet");
        if let Some(reason) = listed(&REFUSED) {
            assert!(run.status == 2 && run.err.contains(reason), "{file:?}: {run:?}");
            continue;
        }
        assert_eq!(run.status, 0, "{file:?}: {}", run.err);
        let report = run.report();
        assert_eq!(caveat_names(&report), listed(&CAVEATS).as_slice(), "{file:?}");
        let bounds: Vec<_> = steps(&report).iter().map(|s| number(&s["bound"]["upper"])).collect();
        assert!(bounds[2] < bounds[1] && bounds[2] < 0.7 * bounds[0], "{file:?}: {bounds:?}");
    }
}
