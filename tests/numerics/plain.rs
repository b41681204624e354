//! The scheme by a plain quadrature loop: all pairs of functions at all Gauss points of each cell.
//! It takes from the library the Bézier extraction, the map at a point, and the source's values.

use std::array::from_fn;
use std::f64::consts::PI;

use chronospline::adapt::CellInfo;
use chronospline::geometry::MapPoint;
use chronospline::problem::Points;
use chronospline::{Field, Solver};

const TIME: usize = 3;

/// `(c ∂t u, v) + (A∇u, ∇v) + Σ δ (c ∂t u − AΔu, ∂t v) = (f, v) + Σ δ (f, ∂t v)`.
pub struct Scheme<'a> {
    pub capacity: f64,
    pub diffusivity: f64,
    pub source: Field,
    pub delta: &'a dyn Fn(&CellInfo) -> f64,
    /// For three axes of space and then time; 0 on those not in use.
    pub degrees: [usize; 4],
    /// The Gauss points on the same axes; 1 on those not in use.
    pub points: [usize; 4],
}

/// One equation per function of the space, whether data fixes its coefficient or not.
pub struct Equations {
    /// Columns in increasing order, with their values.
    pub rows: Vec<Vec<(usize, f64)>>,
    pub load: Vec<f64>,
}

/// A function at a point: `v`, `∂t v`, `Δv` and the components of `∇v`.
type Shape = [f64; 6];

/// The points and weights of Gauss's rule on `[0, 1]`.
pub fn gauss(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let node = |i: usize| {
        let (mut x, mut slope) = (-(PI * (i as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..10 {
            let (before, value) = (1..count)
                .map(|k| k as f64)
                .fold((1.0, x), |(a, b), k| (b, ((2.0 * k + 1.0) * x * b - k * a) / (k + 1.0)));
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 + 0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}

/// The indices of a tensor grid, first axis fastest.
pub fn grid(counts: [usize; 4]) -> Vec<[usize; 4]> {
    let digit = |place: usize, a: usize| place / counts[..a].iter().product::<usize>() % counts[a];
    (0..counts.iter().product()).map(|place| from_fn(|axis| digit(place, axis))).collect()
}

/// A derivative of a Bernstein polynomial on `[0, 1]`.
pub fn bernstein(degree: usize, index: usize, order: usize, x: f64) -> f64 {
    if degree == 0 {
        return f64::from(index == 0 && order == 0);
    }
    let lower = |index| bernstein(degree - 1, index, order.saturating_sub(1), x);
    let (left, right) = (index.checked_sub(1).map_or(0.0, lower), lower(index));
    if order > 0 { degree as f64 * (left - right) } else { x * left + (1.0 - x) * right }
}

/// What turns derivatives on the unit cell into physical ones, at one point.
struct Chain {
    dimension: usize,
    /// `[a][i]` is `∂s_a/∂x_i`, for the cell's coordinates `s`.
    slopes: [[f64; 3]; 3],
    /// `∇s_a · ∇s_b`.
    metric: [[f64; 3]; 3],
    /// `Δs_a`.
    bending: [f64; 3],
    duration: f64,
}

impl Chain {
    fn new(dimension: usize, map: &MapPoint, widths: [f64; 4], duration: f64) -> Self {
        let inverse = map.inverse();
        let dot = |a: &[f64; 3], b: &[f64; 3]| (0..dimension).map(|i| a[i] * b[i]).sum::<f64>();
        let slopes: [[f64; 3]; 3] = from_fn(|a| inverse[a].map(|slope| slope / widths[a]));
        let products = inverse.map(|a| inverse.map(|b| dot(&a, &b)));
        let curvature: [f64; 3] =
            from_fn(|i| (0..dimension).map(|a| dot(&products[a], &map.hessian[i][a])).sum());
        Self {
            dimension,
            slopes,
            metric: slopes.map(|a| slopes.map(|b| dot(&a, &b))),
            bending: slopes.map(|slope| -dot(&slope, &curvature)),
            duration: duration * widths[TIME],
        }
    }

    /// The product of one factor per axis, each given with its first two derivatives.
    fn shape(&self, factors: [[f64; 3]; 4]) -> Shape {
        let derivative = |along: &[usize]| {
            let mut orders = [0; 4];
            along.iter().for_each(|&axis| orders[axis] += 1);
            (0..4).map(|axis| factors[axis][orders[axis]]).product::<f64>()
        };
        let mut shape = [derivative(&[]), derivative(&[TIME]) / self.duration, 0.0, 0.0, 0.0, 0.0];
        for a in 0..self.dimension {
            let first = derivative(&[a]);
            shape[2] += self.bending[a] * first;
            for b in 0..self.dimension {
                shape[2] += self.metric[a][b] * derivative(&[a, b]);
                shape[3 + b] += self.slopes[a][b] * first;
            }
        }
        shape
    }
}

impl Scheme<'_> {
    pub fn assemble(&self, solver: &Solver) -> Equations {
        let (problem, count) = (solver.problem(), solver.functions().count());
        let (dimension, [start, end]) = (problem.dimension(), problem.times());
        let (rules, points) = (self.points.map(gauss), grid(self.points));
        let polynomials = grid(self.degrees.map(|degree| degree + 1));
        let tables: [Vec<Vec<[f64; 3]>>; 4] = from_fn(|axis| {
            let p = self.degrees[axis];
            let at = |x| (0..=p).map(|k| from_fn(|order| bernstein(p, k, order, x))).collect();
            rules[axis].iter().map(|&(x, _)| at(x)).collect()
        });
        let mut all = Equations { rows: vec![Vec::new(); count], load: vec![0.0; count] };

        for (number, cell) in solver.cells().enumerate() {
            let extraction = solver.extraction(number).unwrap();
            let (functions, delta) = (&extraction.functions, (self.delta)(&cell));
            let widths = cell.bounds.map(|[low, high]| high - low);
            let parameter =
                |q: &[usize; 4], a: usize| cell.bounds[a][0] + widths[a] * rules[a][q[a]].0;
            let patch = &problem.geometry().patches()[cell.patch];
            let in_space = &points[..points.len() / self.points[TIME]];
            let maps: Vec<MapPoint> =
                in_space.iter().map(|q| patch.point(from_fn(|a| parameter(q, a)))).collect();

            let space: Vec<_> =
                maps.iter().cycle().take(points.len()).map(|m| m.position).collect();
            let times: Vec<_> =
                points.iter().map(|q| start + (end - start) * parameter(q, TIME)).collect();
            let mut sources = vec![0.0; points.len()];
            let places = Points::Scattered { space: &space, times: &times };
            self.source.evaluate(dimension, places, &mut sources).unwrap();

            let size = polynomials.len();
            let shares: Vec<_> = (extraction.coefficients.iter().enumerate())
                .filter(|(_, share)| **share != 0.0)
                .map(|(place, &share)| (place / size, place % size, share))
                .collect();
            let mut matrix = vec![0.0; functions.len().pow(2)];
            let (mut own, mut shapes) = (Vec::new(), vec![[0.0; 6]; functions.len()]);
            for ((q, map), source) in points.iter().zip(maps.iter().cycle()).zip(sources) {
                let chain = Chain::new(dimension, map, widths, end - start);
                own.clear();
                own.extend(
                    polynomials.iter().map(|k| chain.shape(from_fn(|a| tables[a][q[a]][k[a]]))),
                );
                shapes.fill([0.0; 6]);
                for &(function, polynomial, share) in &shares {
                    (0..6).for_each(|k| shapes[function][k] += share * own[polynomial][k]);
                }
                let weight = (0..4).map(|a| widths[a] * rules[a][q[a]].1).product::<f64>()
                    * map.determinant().abs()
                    * (end - start);
                let rows = matrix.chunks_mut(functions.len());
                for ((v, row), &function) in shapes.iter().zip(rows).zip(functions) {
                    let upwind = weight * (v[0] + delta * v[1]);
                    let (stored, conducted) = (self.capacity * upwind, weight * self.diffusivity);
                    all.load[function] += source * upwind;
                    for (u, entry) in shapes.iter().zip(row) {
                        let gradients = u[3] * v[3] + u[4] * v[4] + u[5] * v[5];
                        *entry += stored * u[1] + conducted * (gradients - delta * v[1] * u[2]);
                    }
                }
            }
            for (&function, values) in functions.iter().zip(matrix.chunks(functions.len())) {
                add(&mut all.rows[function], functions, values);
            }
        }
        all
    }
}

fn add(row: &mut Vec<(usize, f64)>, columns: &[usize], values: &[f64]) {
    let mut place = 0;
    for (&column, &value) in columns.iter().zip(values) {
        while row.get(place).is_some_and(|entry| entry.0 < column) {
            place += 1;
        }
        match row.get_mut(place) {
            Some(entry) if entry.0 == column => entry.1 += value,
            _ => row.insert(place, (column, value)),
        }
    }
}
