//! The quadrature points of a strip of cells, with the geometry at them.

use std::array::from_fn;

use crate::Result;
use crate::geometry::{MapPoint, Side};
use crate::linear::vectorised;
use crate::mesh::{AXES, CellStrip, Mesh, TIME};
use crate::problem::{Field, Points, Problem};
use crate::spline::Rule;

/// One end of an axis of the space-time box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    /// The axis that is constant on the face.
    pub axis: usize,
    /// Whether its parameter is 1 there.
    pub upper: bool,
}

impl Face {
    /// The first time.
    pub const START: Self = Self { axis: TIME, upper: false };
    /// The last time.
    pub const END: Self = Self { axis: TIME, upper: true };
}

impl From<Side> for Face {
    fn from(side: Side) -> Self {
        Self { axis: side.axis(), upper: side.is_upper() }
    }
}

/// A rule for each axis of a cell, or of one of its faces.
#[derive(Clone, Debug)]
pub struct Rules {
    axes: [Rule; AXES],
    flat: [bool; AXES],
}

impl Rules {
    /// `rule(axis)` on the axes that `mesh` uses.
    pub fn new(mesh: &Mesh, rule: impl Fn(usize) -> Rule) -> Self {
        let mut axes = from_fn(|_| Rule::gauss(1));
        mesh.axes().for_each(|axis| axes[axis] = rule(axis));
        Self { axes, flat: [false; AXES] }
    }

    /// These rules on a face of the cell.
    #[must_use]
    pub fn on(&self, face: Face) -> Self {
        let mut rules = self.clone();
        rules.axes[face.axis] = Rule::at(f64::from(u8::from(face.upper)));
        rules.flat[face.axis] = true;
        rules
    }

    /// `rule(axis)` on the axes along which these rules have more than one point.
    #[must_use]
    pub fn with(&self, rule: impl Fn(usize) -> Rule) -> Self {
        let replaced = |axis: usize| {
            if self.axes[axis].count() > 1 { rule(axis) } else { self.axes[axis].clone() }
        };
        Self { axes: from_fn(replaced), flat: self.flat }
    }

    /// The rule of an axis.
    pub fn axis(&self, axis: usize) -> &Rule {
        &self.axes[axis]
    }

    /// Whether the points lie on a face across `axis`.
    pub fn is_flat(&self, axis: usize) -> bool {
        self.flat[axis]
    }

    /// The number of points in a cell.
    pub fn count(&self) -> usize {
        self.axes.iter().map(Rule::count).product()
    }
}

/// What turns derivatives along the parameters into physical ones, at one point.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    /// `|det J|`.
    pub determinant: f64,
    /// `∂ξ_a/∂x_i`, as `[a][i]`.
    pub inverse: [[f64; 3]; 3],
    /// `A∇ξ_a · ∇ξ_b`.
    pub products: [[f64; 3]; 3],
}

impl Metric {
    /// The metric at a point of the map, in a material of `diffusivity`.
    pub fn new(point: &MapPoint, diffusivity: f64) -> Self {
        let inverse = point.inverse();
        let products = from_fn(|a| {
            from_fn(|b| diffusivity * (0..3).map(|i| inverse[a][i] * inverse[b][i]).sum::<f64>())
        });
        Self { determinant: point.determinant().abs(), inverse, products }
    }

    /// `AΔξ_a`, so that `AΔu = Σ (A∇ξ_a · ∇ξ_b) ∂_a ∂_b u + Σ AΔξ_a ∂_a u`.
    pub fn drift(&self, point: &MapPoint) -> [f64; 3] {
        let trace = |h: [[f64; 3]; 3]| -> f64 {
            h.as_flattened().iter().zip(self.products.as_flattened()).map(|(h, g)| h * g).sum()
        };
        let traces = point.hessian.map(trace);
        self.inverse.map(|row| -(0..3).map(|i| row[i] * traces[i]).sum::<f64>())
    }
}

/// The points of a strip. A field on them is stored as `[axis 0][axis 1][axis 2][cell][time]`.
#[derive(Default)]
pub struct Nodes {
    /// The cells.
    pub cells: CellStrip,
    /// The number of space dimensions.
    pub dimension: usize,
    /// Whether the map is affine.
    pub affine: bool,
    /// The number of points in one cell, along each axis.
    pub counts: [usize; AXES],
    /// The cells' size along each parameter of space.
    pub widths: [f64; 3],
    /// The parameters of the points along each axis of space.
    pub parameters: [Vec<f64>; 3],
    /// The map at each point of space.
    pub map: Vec<MapPoint>,
    /// The metric at each point of space.
    pub metrics: Vec<Metric>,
    /// The weight of each point of space, in the measure of the parameters.
    pub weights: Vec<f64>,
    /// The times of all cells' points.
    pub times: Vec<f64>,
    /// Their weights, in units of time; 1 on a face in time.
    pub time_weights: Vec<f64>,
    /// The length of the problem's time interval.
    pub duration: f64,
    /// The diffusivity `A`.
    pub diffusivity: f64,
    /// The heat capacity `c`.
    pub capacity: f64,
    /// The position of each point of space.
    pub positions: Vec<[f64; 3]>,
}

impl Nodes {
    /// Puts the points of `rules` on `cells`.
    pub fn place(&mut self, problem: &Problem, mesh: &Mesh, cells: &CellStrip, rules: &Rules) {
        let line = cells.strip.line;
        let grids = mesh.levels()[cells.level].grids(line.patch);
        let patch = &problem.geometry().patches()[line.patch];
        (self.cells, self.dimension) = (cells.clone(), mesh.dimension());
        (self.affine, self.duration) = (patch.is_affine(), problem.duration());
        (self.diffusivity, self.capacity) = (problem.diffusivity(), problem.capacity());
        self.counts = from_fn(|axis| rules.axes[axis].count());
        let mut measure = 1.0;
        for axis in 0..TIME {
            let [start, end] = grids[axis].bounds(line.at[axis]);
            self.widths[axis] = end - start;
            measure *= if rules.flat[axis] { 1.0 } else { end - start };
            // On a knot, the map must be that of this cell and not of the next.
            let last = if end < 1.0 { end.next_down() } else { end };
            let inside = |x: &f64| (start + (end - start) * x).min(last);
            self.parameters[axis].clear();
            self.parameters[axis].extend(rules.axes[axis].points.iter().map(inside));
        }
        self.weights.clear();
        let [first, second, third, in_time] = &rules.axes;
        for a in &first.weights {
            for b in &second.weights {
                self.weights.extend(third.weights.iter().map(|c| measure * a * b * c));
            }
        }
        patch.sample(from_fn(|axis| &self.parameters[axis][..]), &mut self.map);
        self.positions.clear();
        self.positions.extend(self.map.iter().map(|point| point.position));
        self.metrics.clear();
        if self.affine {
            self.metrics.resize(self.map.len(), Metric::new(&self.map[0], self.diffusivity));
        } else {
            self.metrics.extend(self.map.iter().map(|point| Metric::new(point, self.diffusivity)));
        }
        self.times.clear();
        self.time_weights.clear();
        for cell in cells.strip.times.clone() {
            let [start, end] = grids[TIME].bounds(cell);
            let length = if rules.flat[TIME] { 1.0 } else { (end - start) * self.duration };
            self.times
                .extend(in_time.points.iter().map(|x| problem.time_at(start + (end - start) * x)));
            self.time_weights.extend(in_time.weights.iter().map(|weight| weight * length));
        }
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.map.len() * self.times.len()
    }

    /// The distance in a field between neighbours along an axis.
    pub fn stride(&self, axis: usize) -> usize {
        if axis == TIME {
            return 1;
        }
        self.counts[axis + 1..TIME].iter().product::<usize>() * self.times.len()
    }

    /// The physical weight of a point of space.
    #[inline]
    pub fn volume(&self, point: usize) -> f64 {
        self.weights[point] * self.metrics[point].determinant
    }

    /// The physical length of each cell in time; 1 on a face in time.
    pub fn durations(&self) -> impl Iterator<Item = f64> + '_ {
        self.time_weights.chunks(self.counts[TIME]).map(|weights| weights.iter().sum())
    }

    /// Evaluates `field` at all points, in one batch.
    pub fn evaluate(&self, field: &Field, out: &mut Vec<f64>) -> Result<()> {
        out.resize(self.count(), 0.0);
        field.evaluate(
            self.dimension,
            Points::Grid { space: &self.positions, times: &self.times },
            out,
        )
    }

    /// `out += factor(point of space) × field`; an empty `out` counts as zero.
    pub fn add_scaled(&self, out: &mut Vec<f64>, factor: impl Fn(usize) -> f64, field: &[f64]) {
        out.resize(field.len(), 0.0);
        let rows = out.chunks_exact_mut(self.times.len()).zip(field.chunks_exact(self.times.len()));
        vectorised(
            #[inline(always)]
            || {
                for (point, (out, row)) in rows.enumerate() {
                    crate::linear::vector::short_axpy(out, factor(point), row);
                }
            },
        );
    }

    /// Per time, `Σ weight(point of space) × a × b`.
    pub fn sum_products(&self, weight: impl Fn(usize) -> f64, a: &[f64], b: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.times.len()];
        let rows = a.chunks_exact(sums.len()).zip(b.chunks_exact(sums.len()));
        vectorised(
            #[inline(always)]
            || {
                for (point, (a, b)) in rows.enumerate() {
                    let weight = weight(point);
                    sums.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += weight * a * b);
                }
            },
        );
        sums
    }

    /// Adds to each cell's entry of `out` the sum of `weight(point of space) × a × b` over its
    /// points, integrated in time.
    pub fn add_weighted(
        &self,
        weight: impl Fn(usize) -> f64,
        a: &[f64],
        b: &[f64],
        out: &mut [f64],
    ) {
        let sums = self.sum_products(weight, a, b);
        let cells = sums.chunks(self.counts[TIME]).zip(self.time_weights.chunks(self.counts[TIME]));
        for (out, (sums, weights)) in out.iter_mut().zip(cells) {
            *out += sums.iter().zip(weights).map(|(sum, weight)| sum * weight).sum::<f64>();
        }
    }

    /// Per cell, the integral of the sum of the squares of `fields`.
    pub fn squared_norms<F: AsRef<[f64]>>(&self, fields: &[F]) -> Vec<f64> {
        let mut out = vec![0.0; self.cells.strip.count()];
        for field in fields {
            self.add_weighted(|point| self.volume(point), field.as_ref(), field.as_ref(), &mut out);
        }
        out
    }
}
