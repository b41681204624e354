//! Domains of several patches, or of one that meets itself.

use std::array::from_fn;
use std::collections::BTreeMap;

use chronospline::Patch;
use fastrand::Rng;

use crate::plain::grid;
use crate::setup::between;

/// A connected set of unit boxes, each by its lowest corner.
pub fn blocks(rng: &mut Rng, dimension: usize) -> Vec<[usize; 3]> {
    let all: &[[usize; 3]] = match (dimension, rng.bool()) {
        (1, _) => &[[0, 0, 0], [1, 0, 0], [2, 0, 0]],
        (3, true) => &[[0, 0, 0], [1, 0, 0], [0, 0, 1], [0, 1, 0]],
        _ => &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]],
    };
    all[..[2, 3, 3, 4][rng.usize(..4)].min(all.len())].to_vec()
}

/// The boxes as patches of a `degree`, in random order and orientation. Their control points and
/// weights are shaken by up to `shake`, but the sides on which x is constant stay in their planes.
pub fn lattice(
    rng: &mut Rng,
    d: usize,
    blocks: &[[usize; 3]],
    degree: usize,
    shake: f64,
) -> Vec<Patch> {
    let knots = [vec![0.0; degree + 1], vec![1.0; degree + 1]].concat();
    let (mut nodes, mut patches) = (BTreeMap::new(), Vec::new());
    for block in blocks {
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for index in tensor_order(&[degree + 1; 3][..d]) {
            let node: [usize; 3] = from_fn(|a| degree * block[a] + index[a]);
            let (point, weight) = *nodes.entry(node).or_insert_with(|| {
                let point: [f64; 3] = from_fn(|a| {
                    let is_free = a > 0 || !node[0].is_multiple_of(degree);
                    (node[a] as f64 + f64::from(is_free) * between(rng, -shake, shake))
                        / degree as f64
                });
                (point, between(rng, -shake, shake).exp())
            });
            points.extend(&point[..d]);
            weights.push(weight);
        }
        let weights = (degree > 1).then_some(&weights[..]);
        let patch = Patch::new(&[degree; 3][..d], &[&knots[..]; 3][..d], &points, weights).unwrap();
        patches.push(reoriented(rng, &patch));
    }
    rng.shuffle(&mut patches);
    patches
}

/// A closed ring of three straight pieces, or a tube of them.
pub fn ring(rng: &mut Rng, dimension: usize) -> Patch {
    let (corners, mut points) = ([[1.0, 0.0], [-0.5, 0.9], [-0.5, -0.8], [1.0, 0.0]], Vec::new());
    for [across, around, z] in tensor_order(&[2, 4, 2][..dimension]) {
        let [x, y] = corners[around].map(|x| x * [0.5, 1.0][across]);
        points.extend(&[x, y, z as f64][..dimension]);
    }
    let (straight, around) = ([0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 0.3, 0.6, 1.0, 1.0]);
    let knots = [&straight[..], &around, &straight];
    reoriented(rng, &Patch::new(&[1; 3][..dimension], &knots[..dimension], &points, None).unwrap())
}

/// Boxes, shaken boxes or a ring.
pub fn any(rng: &mut Rng, dimension: usize) -> Vec<Patch> {
    if dimension > 1 && rng.usize(..5) == 0 {
        return vec![ring(rng, dimension)];
    }
    let (blocks, (degree, shake)) = (blocks(rng, dimension), [(1, 0.0), (2, 0.1)][rng.usize(..2)]);
    lattice(rng, dimension, &blocks, degree, shake)
}

/// All indices below `counts`, with the first axis fastest.
fn tensor_order(counts: &[usize]) -> Vec<[usize; 3]> {
    let mut all = grid(from_fn(|a| counts.get(a).copied().unwrap_or(1)));
    all.sort_by_key(|&[a, b, c, _]| [c, b, a]);
    all.into_iter().map(|[a, b, c, _]| [a, b, c]).collect()
}

/// The same shape, with its axes permuted and flipped at random.
fn reoriented(rng: &mut Rng, patch: &Patch) -> Patch {
    let d = patch.dimension();
    let mut axes: Vec<(usize, bool)> = (0..d).map(|axis| (axis, rng.bool())).collect();
    rng.shuffle(&mut axes);
    let count = |axis: usize| patch.knots(axis).len() - patch.degree(axis) - 1;
    let knot_vector = |&(axis, flips): &(usize, bool)| match flips {
        true => patch.knots(axis).iter().rev().map(|knot| 1.0 - knot).collect(),
        false => patch.knots(axis).to_vec(),
    };
    let old_number = |index: [usize; 3]| -> usize {
        let term = |(&(axis, flips), i): (&(usize, bool), usize)| {
            (0..axis).map(count).product::<usize>() * if flips { count(axis) - 1 - i } else { i }
        };
        axes.iter().zip(index).map(term).sum()
    };
    let counts: Vec<usize> = axes.iter().map(|&(axis, _)| count(axis)).collect();
    let order: Vec<usize> = tensor_order(&counts).into_iter().map(old_number).collect();
    let points: Vec<f64> =
        order.iter().flat_map(|k| &patch.control_points()[k * d..][..d]).copied().collect();
    let weights: Option<Vec<f64>> =
        patch.weights().map(|all| order.iter().map(|&k| all[k]).collect());
    let degrees: Vec<usize> = axes.iter().map(|&(axis, _)| patch.degree(axis)).collect();
    let knots: Vec<Vec<f64>> = axes.iter().map(knot_vector).collect();
    let knots: Vec<&[f64]> = knots.iter().map(Vec::as_slice).collect();
    Patch::new(&degrees, &knots, &points, weights.as_deref()).unwrap()
}
