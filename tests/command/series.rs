//! Heat conduction in SI units against the classical series.
//!
//! NAFEMS T3 has its true data, and what is cut off its series is allowed for. The other bodies
//! start from the first [`TERMS`] modes of a uniform temperature, so their short series are exact.

use std::f64::consts::PI;
use std::fs;

use serde_json::Value;

use crate::{in_repository, last_step, number, solved};

const TERMS: usize = 20;

/// The first [`TERMS`] positive roots, which must be more than `step` apart.
fn roots(function: impl Fn(f64) -> f64, step: f64) -> Vec<f64> {
    let differ = |a: f64, b: f64| (function(a) < 0.0) != (function(b) < 0.0);
    let bisect = |ends: (f64, f64)| {
        let halve = |(a, b): (f64, f64), _| {
            let middle = 0.5 * (a + b);
            if differ(a, middle) { (a, middle) } else { (middle, b) }
        };
        (0..60).fold(ends, halve).0
    };
    let intervals = (1..).map(|k| (f64::from(k) * step, f64::from(k + 1) * step));
    intervals.filter(|&(a, b)| differ(a, b)).map(bisect).take(TERMS).collect()
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.map(|term| format!(" + {term}")).collect()
}

/// The file's `exact` is within `cut` of the true solution. Returns the report.
fn assert_sharp(name: &str, problem: &str, cut: f64) -> Value {
    let report = solved(problem, "");
    let error = number(&last_step(&report)["error"]["energy"]);
    let [lower, upper] = ["lower", "upper"].map(|end| number(&last_step(&report)["bound"][end]));
    println!("{name}: upper / error = {:.3}, lower / error = {:.3}", upper / error, lower / error);
    assert!(lower <= error + cut && error - cut <= upper, "{name}: {lower} {error} {upper}");
    assert!(upper <= 1.5 * (error - cut), "{name}: {error} {upper}");
    assert_eq!(report["guaranteed"], true);
    report
}

#[test]
fn nafems_t3_has_the_published_value_and_a_sharp_bound() {
    let example = fs::read_to_string(in_repository("examples/nafems_t3.toml")).unwrap();
    let (length, capacity, omega) = (0.1, 7200.0 * 440.5, PI / 40.0);
    let diffusivity = 35.0 / capacity;
    // The periodic part is Im(100 exp(iωt) sinh(κx) / sinh(κL)), with κ = (1 + i) m.
    let m: f64 = (omega / (2.0 * diffusivity)).sqrt();
    let (re, im) =
        ((m * length).sinh() * (m * length).cos(), (m * length).cosh() * (m * length).sin());
    let periodic = format!(
        "{size} * (sinh({m}*x)*cos({m}*x)*sin({phase}) + cosh({m}*x)*sin({m}*x)*cos({phase}))",
        size = 100.0 / re.hypot(im),
        phase = format_args!("{omega}*t - {}", im.atan2(re)),
    );
    let mode = |n: i32| {
        let wave = f64::from(n) * PI / length;
        let decay = diffusivity * wave * wave;
        let of_ramp = -2.0 * (-1f64).powi(n) / (wave * length);
        (100.0 * of_ramp * omega * decay / (decay * decay + omega * omega), wave, decay)
    };
    let term = |(size, wave, decay)| format!("{size} * sin({wave}*x) * exp(-{decay}*t)");
    let series = sum((1..=120).map(mode).map(term));
    // The modes that are left out have at most the norm of their initial values.
    let squares: f64 = (121..100_000).map(|n| mode(n).0.powi(2)).sum();
    let cut = (capacity * 0.5 * length * squares).sqrt();
    let known = format!("[equation]\nsource = 0\nexact = '{periodic}{series}'");
    let report = assert_sharp("NAFEMS T3", &example.replace("[equation]", &known), cut);
    let target = number(&report["outputs"]["target"]["values"][100]);
    assert!((target - 36.60).abs() < 0.005, "{target}");
}

/// A steel wall of 40 mm is put into a fluid that is 100 K hotter.
#[test]
fn a_slab_with_convective_faces_has_a_sharp_bound() {
    let (half, conductivity, capacity, transfer) = (0.02, 40.0, 3.8e6, 2000.0);
    let biot = transfer * half / conductivity;
    let roots = roots(|z| z * z.sin() - biot * z.cos(), 0.1);
    let term = |&z: &f64| {
        let (size, wave) = (-400.0 * z.sin() / (2.0 * z + (2.0 * z).sin()), z / half);
        let decay = conductivity / capacity * wave * wave;
        format!("{size} * cos({wave}*(x - {half})) * exp(-{decay}*t)")
    };
    let problem = format!(
        "geometry.box = '2*{half}'\ntime.end = 30\nadapt.relative_tolerance = 0.005\n\
             boundary = {{ on = 'all', transfer = {transfer}, ambient = 100, flux = 0 }}\n\
             [equation]\ndiffusivity = {conductivity}\ncapacity = {capacity}\n\
             source = 0\nexact = '100{}'",
        sum(roots.iter().map(term))
    );
    assert_sharp("convective slab", &problem, 0.0);

    // From the uniform temperature itself, `lower` stands in for the error.
    let sudden = solved(problem.split("exact").next().unwrap(), "");
    let [lower, upper] = ["lower", "upper"].map(|end| number(&last_step(&sudden)["bound"][end]));
    println!("convective slab, from a uniform temperature: upper / lower = {:.3}", upper / lower);
    assert!(sudden["guaranteed"] == true && upper <= 1.5 * lower, "{lower} {upper}");
}

#[derive(Clone, Copy)]
struct Layer {
    length: f64,
    conductivity: f64,
    capacity: f64,
}

/// A flux is switched on at the face of layer `a`, and the far face of layer `b` is held at 0.
fn assert_sharp_on_layers(name: &str, [a, b]: [Layer; 2], flux: f64) {
    // A mode decays as exp(−μ²t), and its wave number in a layer is μ times the slowness.
    let [slow_a, slow_b] = [a, b].map(|layer| (layer.capacity / layer.conductivity).sqrt());
    let phases = |mu: f64| (mu * slow_a * a.length, mu * slow_b * b.length);
    let flux_jump = |mu: f64| {
        let (p, q) = phases(mu);
        a.conductivity * slow_a * p.sin() * q.sin() - b.conductivity * slow_b * p.cos() * q.cos()
    };
    let roots = roots(flux_jump, 1e-3);
    let end = a.length + b.length;
    let terms_of = |&mu: &f64| {
        let (p, q) = phases(mu);
        let ratio = p.cos() / q.sin();
        let mass = a.capacity * a.length * (0.5 + (2.0 * p).sin() / (4.0 * p))
            + b.capacity * b.length * (0.5 - (2.0 * q).sin() / (4.0 * q)) * ratio * ratio;
        let (size, decay) = (-flux / (mu * mu * mass), mu * mu);
        [
            format!("{size} * cos({}*x) * exp(-{decay}*t)", mu * slow_a),
            format!("{} * sin({}*({end} - x)) * exp(-{decay}*t)", size * ratio, mu * slow_b),
        ]
    };
    let steady = [
        format!("{flux} * (({} - x)/{} + {})", a.length, a.conductivity, b.length / b.conductivity),
        format!("{flux} * ({end} - x)/{}", b.conductivity),
    ];
    let material = |k: usize, Layer { conductivity, capacity, .. }: Layer| {
        format!(
            "[[material]]\non = {}\ndiffusivity = {conductivity}\ncapacity = {capacity}\n\
                 source = 0\nexact = '{}{}'\n",
            k + 1,
            steady[k],
            sum(roots.iter().map(|mu| terms_of(mu)[k].clone()))
        )
    };
    let problem = format!(
        "geometry.patch = [{{ box = {0} }}, {{ box = {1}, origin = {0} }}]\ntime.end = 30\n\
             boundary = [{{ on = '1:left', flux = {flux} }}, {{ on = '2:right', value = 0 }}]\n\
             adapt.relative_tolerance = 0.005\n{2}{3}",
        a.length,
        b.length,
        material(0, a),
        material(1, b)
    );
    assert_sharp(name, &problem, 0.0);
}

#[test]
fn layers_whose_diffusivities_differ_by_a_thousand_have_a_sharp_bound() {
    let copper = Layer { length: 0.05, conductivity: 400.0, capacity: 4e6 };
    let resin = Layer { length: 0.002, conductivity: 0.2, capacity: 2e6 };
    assert_sharp_on_layers("copper, then resin", [copper, resin], 1e5);
    assert_sharp_on_layers("resin, then copper", [resin, copper], 1e4);
}
