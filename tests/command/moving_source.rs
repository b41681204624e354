//! The first example's source, with no known solution, on the geometry files of other codes.

use chronospline::io::read_geometry;

use crate::{in_repository, number, solve, steps};

/// Moves the spot along an arc of 60 degrees, which starts at the angle `start`, around `centre`.
fn check(name: &str, centre: &[f64], radius: f64, start: f64, refinements: usize) -> Vec<String> {
    let file = in_repository("../shared/geometry").join(name);
    let geometry = read_geometry(&file).unwrap();
    for degrees in (0..=60).step_by(5) {
        let (sin, cos) = (start + f64::from(degrees)).to_radians().sin_cos();
        let mut position = [radius * cos, radius * sin, 0.0];
        position.iter_mut().zip(centre).for_each(|(x, shift)| *x += shift);
        assert!(geometry.locate(position).is_some(), "{name}: {position:?} is outside");
    }
    let angle = format!("pi * ({start} + 60*t) / 180");
    let offsets = [format!("x - {radius}*cos({angle})"), format!("y - {radius}*sin({angle})")];
    let offsets = offsets.iter().map(String::as_str).chain(["z"]).zip(centre);
    let squares: Vec<_> =
        offsets.map(|(offset, shift)| format!("({offset} - {shift})^2")).collect();
    let text = format!(
        "geometry.file = '{}'\ntime.end = 1\nboundary = {{ on = 'all', value = 0 }}\n\
         equation.source = '100 * (1 - exp(-10*t)) * exp(-50 * ({}))'\n\
         bound.bracket = 'never'\nadapt.max_steps = {refinements}",
        file.display(),
        squares.join(" + ")
    );
    let run = solve(&text, "--json");
    assert_eq!(run.status, 0, "{}", run.err);
    let report = run.report();
    let bounds: Vec<f64> = steps(&report).iter().map(|s| number(&s["bound"]["upper"])).collect();
    assert_eq!(bounds.len(), refinements + 1);
    assert!(bounds.windows(2).all(|pair| pair[1] < pair[0]), "{name}: {bounds:?}");
    assert!(
        bounds[refinements] < 0.7f64.powi(refinements as i32) * bounds[0],
        "{name}: {bounds:?}"
    );
    let name_of = |caveat: &str| caveat.split(':').next().unwrap().to_owned();
    report["caveats"].as_array().unwrap().iter().map(|c| name_of(c.as_str().unwrap())).collect()
}

#[test]
fn the_bound_falls_on_the_geometry_of_other_codes() {
    if !in_repository("../shared/geometry").is_dir() {
        return eprintln!("not run: ../shared/geometry is absent");
    }
    assert_eq!(check("gismo/lake.xml", &[0.6, 0.0], 0.6, 60.0, 6), ["folded_sliver"]);
    assert_eq!(check("geopdes/geo_plate_with_hole.txt", &[0.0, 0.0], 2.5, 105.0, 3), [""; 0]);
    assert_eq!(check("geopdes/geo_thick_ring.txt", &[0.0, 0.0, 0.5], 1.5, 15.0, 1), [""; 0]);
}
