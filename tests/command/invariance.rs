//! A result depends on the body, not on where it lies or on how its patches are written down.

use serde_json::Value;

use crate::{number, solved, steps};

const SIDES: [[&str; 2]; 3] = [["left", "right"], ["bottom", "top"], ["front", "back"]];
/// An L of three blocks, by their lowest nodes in [`GRID`].
const BLOCKS: [[usize; 3]; 3] = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];
/// Uneven, so that no two cells tie in the marking.
const GRID: [[f64; 3]; 3] = [[0.0, 1.0, 1.7], [0.0, 0.8, 2.1], [0.0, 0.9, 0.0]];

/// One way to write the body down.
#[derive(Clone, Copy)]
struct Description {
    dimension: usize,
    /// The block that each patch is.
    order: [usize; 3],
    /// Per block and axis of its patch: the block's axis, and whether it is reversed.
    axes: [[(usize, bool); 3]; 3],
    rotation: [[f64; 3]; 3],
    shift: [f64; 3],
}

impl Description {
    fn plain(dimension: usize) -> Self {
        Self {
            dimension,
            order: [0, 1, 2],
            axes: [[(0, false), (1, false), (2, false)]; 3],
            rotation: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            shift: [0.0; 3],
        }
    }

    fn place(&self, point: [f64; 3]) -> Vec<f64> {
        let turned = |i: usize| (0..3).map(|j| self.rotation[i][j] * point[j]).sum::<f64>();
        (0..self.dimension).map(|i| turned(i) + self.shift[i]).collect()
    }

    fn patch(&self, block: usize) -> String {
        let corner = |bits: usize| {
            let mut point = [0.0; 3];
            for (k, &(axis, reversed)) in self.axes[block][..self.dimension].iter().enumerate() {
                let upper = (bits >> k & 1 == 1) != reversed;
                point[axis] = GRID[axis][BLOCKS[block][axis] + usize::from(upper)];
            }
            // No block stays a parallelogram.
            point[0] += 0.1 * point[0] * point[1];
            self.place(point)
        };
        format!(
            "[[geometry.patch]]\nname = 'block{block}'\ndegrees = {:?}\nknots = {:?}\n\
             control_points = {:?}\n",
            vec![1; self.dimension],
            vec![[0, 0, 1, 1]; self.dimension],
            (0..1 << self.dimension).map(corner).collect::<Vec<_>>()
        )
    }

    fn side(&self, block: usize, axis: usize, upper: bool) -> String {
        let patch = self.order.iter().position(|&own| own == block).unwrap();
        let own = self.axes[block].iter().position(|own| own.0 == axis).unwrap();
        format!("{}:{}", patch + 1, SIDES[own][usize::from(upper != self.axes[block][own].1)])
    }

    fn solve(&self) -> Value {
        let unplaced = |j: usize| {
            let term = |i: usize| {
                format!("{} * ({} - {})", self.rotation[i][j], ["x", "y", "z"][i], self.shift[i])
            };
            (0..self.dimension).map(term).collect::<Vec<_>>().join(" + ")
        };
        let text = format!(
            "time.end = 1\nequation.source = 't * (1 + {x} + 2 * ({y}) + 3 * ({z}))'\n\
             material = {{ on = 'block1', diffusivity = 3, capacity = 2 }}\n\
             boundary = [{{ on = '{held}', value = 0 }}, {{ on = '{heated}', flux = 't' }},\n\
                         {{ on = '{cooled}', transfer = 4, ambient = 0 }}]\n\
             output = [{{ name = 'point', point = {point:?} }}, {{ name = 'mean', mean = 'block2' }},\n\
                       {{ name = 'flow', heat_flow = '{held}' }}]\n\
             record.samples = 2\nsplines.cells = {cells}\nsolver.method = 'direct'\n\
             bound.bracket = 'never'\nadapt.max_steps = {refinements}\n{patches}",
            x = unplaced(0),
            y = unplaced(1),
            z = unplaced(2),
            held = self.side(1, 1, true),
            heated = self.side(2, 1, true),
            cooled = self.side(0, 0, false),
            point = self.place([0.4, 1.3, 0.2]),
            cells = 4 - self.dimension,
            refinements = 5 - self.dimension,
            patches = self.order.map(|block| self.patch(block)).concat(),
        );
        solved(&text, "")
    }
}

fn assert_same(name: &str, expected: &Value, found: &Value) {
    let distance = |a: &Value, b: &Value| (number(a) / number(b) - 1.0).abs();
    assert_eq!(steps(expected).len(), steps(found).len());
    for (a, b) in steps(expected).iter().zip(steps(found)) {
        assert_eq!(a["unknowns"], b["unknowns"], "{name}");
        assert!(distance(&a["bound"]["upper"], &b["bound"]["upper"]) < 1e-10, "{name}: {a} {b}");
    }
    for output in ["point", "mean", "flow"] {
        let [a, b] = [expected, found].map(|report| &report["outputs"][output]["values"][2]);
        assert!(distance(a, b) < 1e-10, "{name}: {output} is {b}, not {a}");
    }
}

fn assert_invariant(moved: Description, axes: [[(usize, bool); 3]; 3]) {
    let plain = Description::plain(moved.dimension);
    let expected = plain.solve();
    assert_same("moved", &expected, &moved.solve());
    assert_same("rewritten", &expected, &Description { order: [2, 0, 1], axes, ..plain }.solve());
}

#[test]
fn a_flat_body_may_be_moved_and_rewritten() {
    let rotation = [[0.6, -0.8, 0.0], [0.8, 0.6, 0.0], [0.0, 0.0, 1.0]];
    let axes = [[(1, false), (0, false)], [(0, true), (1, false)], [(1, true), (0, false)]];
    assert_invariant(
        Description { rotation, shift: [30.0, -7.0, 0.0], ..Description::plain(2) },
        axes.map(|[first, second]| [first, second, (2, false)]),
    );
}

#[test]
fn a_solid_body_may_be_moved_and_rewritten() {
    let rotation = [[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]];
    let rotation = rotation.map(|row| row.map(|entry| entry / 3.0));
    assert_invariant(
        Description { rotation, shift: [30.0, -7.0, 2.0], ..Description::plain(3) },
        [
            [(2, false), (0, true), (1, false)],
            [(1, true), (0, false), (2, true)],
            [(0, false), (2, true), (1, true)],
        ],
    );
}
