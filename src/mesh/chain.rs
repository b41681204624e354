//! The choice of which axes each level halves.
//!
//! The levels form one chain of depths for the whole mesh, and a region that wishes for a depth
//! gets the first level that is at least as deep on every axis. The chain that gives the fewest
//! cells is a shortest path in the lattice of depths.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::ops::Range;

use super::{AXES, Depth, TIME};

/// What one more level costs, as a share of all cells: each brings a graded rim of its own.
const LEVEL_COST: f64 = 0.02;
/// The cells per cell that are not charged when space is halved unwished. This lets the chain return
/// to halving space first. Without it, a chain that once halved time first keeps doing so, and every
/// later halving in space drags one in time with it.
const SPACE_DISCOUNT: f64 = 0.8;

/// Whether `depth` is at least `wish` on every axis.
pub(super) fn satisfies(depth: Depth, wish: Depth) -> bool {
    (0..AXES).all(|axis| depth[axis] >= wish[axis])
}

/// The cheapest chain from depth zero that satisfies all wishes. `wishes` gives the number of
/// cells that each would have at exactly its depth.
pub(super) fn cheapest_chain(wishes: &BTreeMap<Depth, f64>) -> Vec<Depth> {
    let deepest: Depth = from_fn(|axis| wishes.keys().map(|wish| wish[axis]).max().unwrap_or(0));
    let level_cost = LEVEL_COST * wishes.values().sum::<f64>();
    let surplus = |wish: Depth, depth: Depth| {
        let factor =
            |axes: Range<usize>| 2f64.powi(axes.map(|a| depth[a] - wish[a]).sum::<u32>() as i32);
        (factor(0..TIME) - SPACE_DISCOUNT).max(1.0) * factor(TIME..AXES)
    };
    let step_cost = |from: Depth, to: Depth| {
        let served =
            wishes.iter().filter(|&(&wish, _)| satisfies(to, wish) && !satisfies(from, wish));
        served.map(|(&wish, cells)| cells * surplus(wish, to)).sum::<f64>()
    };
    // Axes that agree in every wish are halved together, which keeps the lattice small.
    let agree = |a: usize, b: usize| wishes.keys().all(|wish| wish[a] == wish[b]);
    let steps: Vec<Depth> = (1..1u32 << AXES)
        .map(|subset| from_fn(|axis| subset >> axis & 1))
        .filter(|step: &Depth| {
            (0..AXES).all(|a| (0..a).all(|b| step[a] == step[b] || !agree(a, b)))
        })
        .collect();

    // A step leads to a later depth in lexicographic order, so one pass in that order suffices.
    let mut open = BTreeMap::from([([0; AXES], (0.0, None))]);
    let mut previous = BTreeMap::new();
    while let Some((depth, (cost, from))) = open.pop_first() {
        previous.insert(depth, from);
        for step in &steps {
            let next = from_fn(|axis| depth[axis] + step[axis]);
            if satisfies(deepest, next) {
                let cost = cost + level_cost + step_cost(depth, next);
                let best = open.entry(next).or_insert((f64::INFINITY, None));
                if cost < best.0 {
                    *best = (cost, Some(depth));
                }
            }
        }
    }
    let mut chain: Vec<Depth> = std::iter::successors(Some(deepest), |d| previous[d]).collect();
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn space_is_halved_first_when_most_cells_want_only_that() {
        let wishes = BTreeMap::from([([1, 0, 0, 0], 100.0), ([0, 0, 0, 2], 10.0)]);
        assert_eq!(cheapest_chain(&wishes), [[0; 4], [1, 0, 0, 0], [1, 0, 0, 1], [1, 0, 0, 2]]);
    }

    #[test]
    fn wishes_on_the_diagonal_give_the_diagonal() {
        let wishes = BTreeMap::from([([0; 4], 5.0), ([2, 2, 0, 2], 64.0)]);
        assert_eq!(cheapest_chain(&wishes), [[0; 4], [1, 1, 0, 1], [2, 2, 0, 2]]);
    }
}
