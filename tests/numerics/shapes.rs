//! Patches of about unit size.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

use chronospline::Patch;
use fastrand::Rng;

use crate::plain::grid;
use crate::setup::{between, magnitude};

const LINEAR: &[f64] = &[0.0, 0.0, 1.0, 1.0];
const QUADRATIC: &[f64] = &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0];

pub fn unit_box(dimension: usize) -> Patch {
    Patch::cuboid(&[1.0; 3][..dimension]).unwrap()
}

/// A rational map of `[0, 1]`, the quarter annulus of radii 1 and 2, or a sheared slab of that.
pub fn curved(dimension: usize) -> Patch {
    let ring = [[1.0, 0.0], [2.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 1.0], [0.0, 2.0]];
    let weights = [1.0, 1.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2, 1.0, 1.0];
    match dimension {
        1 => Patch::new(&[2], &[QUADRATIC], &[0.0, 0.35, 1.0], Some(&[1.0, 1.2, 1.0])),
        2 => Patch::new(&[1, 2], &[LINEAR, QUADRATIC], ring.as_flattened(), Some(&weights)),
        _ => {
            let slab = [0.0, 1.0].map(|z| ring.map(|[x, y]| [x + 0.2 * z, y, z + 0.1 * y]));
            let points = slab.as_flattened().as_flattened();
            Patch::new(&[1, 2, 1], &[LINEAR, QUADRATIC, LINEAR], points, Some(&weights.repeat(2)))
        }
    }
    .unwrap()
}

/// `[0, 1]` under a quadratic map that lingers in the middle if `weight` is large.
pub fn weighted_interval(weight: f64) -> Patch {
    Patch::new(&[2], &[QUADRATIC], &[0.0, 0.5, 1.0], Some(&[1.0, weight, 1.0])).unwrap()
}

/// The patch whose control points are moved by `map`.
pub fn mapped(patch: &Patch, mut map: impl FnMut([f64; 3]) -> [f64; 3]) -> Patch {
    let d = patch.dimension();
    let degrees: Vec<usize> = (0..d).map(|axis| patch.degree(axis)).collect();
    let knots: Vec<&[f64]> = (0..d).map(|axis| patch.knots(axis)).collect();
    let moved = |point: &[f64]| map(from_fn(|i| point[i.min(d - 1)])).into_iter().take(d);
    let points: Vec<f64> = patch.control_points().chunks(d).flat_map(moved).collect();
    Patch::new(&degrees, &knots, &points, patch.weights()).unwrap()
}

/// A box, an affine image of one, a curved patch or a random one; left-handed at times.
pub fn any(rng: &mut Rng, dimension: usize) -> Patch {
    let patch = match rng.usize(..6) {
        0 | 1 => return unit_box(dimension),
        2 => unit_box(dimension),
        3 => curved(dimension),
        _ => random_net(rng, dimension),
    };
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    let matrix: [[f64; 3]; 3] =
        from_fn(|i| from_fn(|j| if i == j { sign } else { between(rng, -0.4, 0.4) }));
    mapped(&patch, |point| matrix.map(|row| (0..dimension).map(|j| row[j] * point[j]).sum()))
}

/// A unit box with random degrees, knots and weights, whose control points are shaken.
fn random_net(rng: &mut Rng, dimension: usize) -> Patch {
    loop {
        let degrees: Vec<usize> = (0..dimension).map(|_| rng.usize(1..=3)).collect();
        let knot_vector = |&degree: &usize| {
            let repeats = if rng.usize(..=dimension) == 0 { rng.usize(1..=degree) } else { 0 };
            let inner = vec![between(rng, 0.25, 0.75); repeats];
            [vec![0.0; degree + 1], inner, vec![1.0; degree + 1]].concat()
        };
        let knots: Vec<Vec<f64>> = degrees.iter().map(knot_vector).collect();
        let counts: Vec<usize> = (0..dimension).map(|a| knots[a].len() - degrees[a] - 1).collect();
        let (total, strength) = (counts.iter().product(), between(rng, 0.05, 0.35));
        let mut points = Vec::new();
        for mut index in 0..total {
            for axis in 0..dimension {
                let own = &knots[axis][index % counts[axis] + 1..][..degrees[axis]];
                let shake = between(rng, -strength, strength) / counts[axis] as f64;
                points.push(own.iter().sum::<f64>() / degrees[axis] as f64 + shake);
                index /= counts[axis];
            }
        }
        let weights: Vec<f64> =
            (0..total).map(|_| between(rng, -strength, strength).exp()).collect();
        let knots: Vec<&[f64]> = knots.iter().map(Vec::as_slice).collect();
        // A net that folds is drawn again.
        if let Ok(patch) = Patch::new(&degrees, &knots, &points, rng.bool().then_some(&weights)) {
            return patch;
        }
    }
}

/// The unit box under a rational map of one span, with weights from `1 / spread` to `spread`.
pub fn distorted_box(rng: &mut Rng, dimension: usize, spread: f64) -> Patch {
    let net = grid(from_fn(|axis| if axis < dimension { 3 } else { 1 }));
    let mut spread = spread;
    loop {
        let indices = net.iter().flat_map(|index| &index[..dimension]);
        let points: Vec<f64> = indices.map(|&i| [0.0, between(rng, 0.2, 0.8), 1.0][i]).collect();
        let weights: Vec<f64> =
            net.iter().map(|_| magnitude(rng, spread.recip(), spread)).collect();
        match Patch::new(
            &[2; 3][..dimension],
            &[QUADRATIC; 3][..dimension],
            &points,
            Some(&weights),
        ) {
            Ok(patch) => return patch,
            Err(_) => spread = spread.powf(0.95),
        }
    }
}
