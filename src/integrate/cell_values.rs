//! The quadrature points of a strip of cells, with the geometry and the material at them.

use std::array::from_fn;

use super::rules::box_around;
use super::{Face, Metric, Rules};
use crate::Result;
use crate::enclose::Interval;
use crate::geometry::MapPoint;
use crate::linear::vector::short_axpy;
use crate::linear::{Dense, vectorised};
use crate::mesh::{AXES, CellStrip, Mesh, TIME};
use crate::problem::{Coefficients, Field, Points, Problem};

/// The quadrature nodes of a strip, with the values of the map and the material at them. A
/// field on them is stored as `[axis 0][axis 1][axis 2][cell][time]`.
///
/// Consecutive points that share their geometry and material form a *site*. In a time-invariant problem a
/// site is a point of space with all its times; otherwise every point is one.
#[derive(Default)]
pub struct CellValues {
    /// The cells.
    pub cells: CellStrip,
    /// The number of space dimensions.
    pub dimension: usize,
    /// Whether the map is affine and fixed.
    pub affine: bool,
    /// Whether the diffusivity is constant too, so that all sites have one metric.
    pub uniform: bool,
    /// The number of points in one cell, along each axis.
    pub counts: [usize; AXES],
    /// The cells' size along each parameter of space.
    pub widths: [f64; 3],
    /// The parameters of the points along each axis of space.
    pub parameters: [Vec<f64>; 3],
    /// The map at each site.
    pub map: Vec<MapPoint>,
    /// The metric at each site.
    pub metrics: Vec<Metric>,
    /// The weight in space of each site, in the measure of the parameters.
    pub weights: Vec<f64>,
    /// The velocity of the domain at each site; empty if it is fixed.
    pub velocities: Vec<[f64; 3]>,
    /// The times of all cells' points.
    pub times: Vec<f64>,
    /// Their weights, in units of time; 1 on a face in time.
    pub time_weights: Vec<f64>,
    /// The length of the problem's time interval.
    pub duration: f64,
    /// The sign of time derivatives: −1 in a problem that runs backward, else 1.
    pub direction: f64,
    /// The box of parameters around the cells.
    pub(crate) whole: [Interval; AXES],
    /// The same, or that around the face that the points lie on.
    pub(crate) region: [Interval; AXES],
    /// The number of points in a site.
    run: usize,
    /// One for all sites, or one for each.
    materials: Vec<Coefficients>,
    /// Per point of space, or per site if the domain moves; then with the sites' times.
    positions: Vec<[f64; 3]>,
    site_times: Vec<f64>,
}

impl CellValues {
    /// Puts the points of `rules` on `cells`, and evaluates the material there.
    pub fn place(
        &mut self,
        problem: &Problem,
        mesh: &Mesh,
        cells: &CellStrip,
        rules: &Rules,
    ) -> Result<()> {
        self.place_points(problem, mesh, cells, rules);
        if self.run > 1 && !problem.is_time_invariant() {
            self.split_sites();
        }
        let material = problem.material(self.patch());
        let mut materials = std::mem::take(&mut self.materials);
        let first = &self.times[..1];
        let points = match material.is_constant() {
            true => Points::Grid { space: &self.positions[..1], times: first },
            false if self.run > 1 => Points::Grid { space: &self.positions, times: first },
            false => self.all_points(),
        };
        material.evaluate(self.dimension, points, &mut materials)?;
        self.materials = materials;
        self.uniform = self.affine && material.conducts_evenly();
        let mut metrics = std::mem::take(&mut self.metrics);
        let metric = |site: usize| Metric::new(&self.map[site], &self.material(site).diffusivity);
        metrics.clear();
        if self.uniform {
            metrics.resize(self.sites(), metric(0));
        } else {
            metrics.extend((0..self.sites()).map(metric));
        }
        self.metrics = metrics;
        Ok(())
    }

    /// Like [`place`](Self::place), with no material and no metric.
    pub fn place_points(
        &mut self,
        problem: &Problem,
        mesh: &Mesh,
        cells: &CellStrip,
        rules: &Rules,
    ) {
        self.place_parameters(problem, mesh, cells, rules);
        self.place_map(problem);
    }

    /// Like [`place_points`](Self::place_points), for nodes at which data is only evaluated.
    pub(crate) fn place_positions(
        &mut self,
        problem: &Problem,
        mesh: &Mesh,
        cells: &CellStrip,
        rules: &Rules,
    ) {
        self.place_parameters(problem, mesh, cells, rules);
        if problem.geometry().is_moving() {
            return self.place_map(problem);
        }
        let patch = &problem.geometry().patches()[self.patch()];
        let axes = from_fn(|a| &self.parameters[a][..]);
        patch.sample_parts(axes, &mut self.positions, |point| point.position);
        self.run = self.times.len();
        self.map.clear();
    }

    /// Puts the points on `cells`, and finds neither the map nor the material.
    pub(crate) fn place_parameters(
        &mut self,
        problem: &Problem,
        mesh: &Mesh,
        cells: &CellStrip,
        rules: &Rules,
    ) {
        let line = cells.strip.line;
        let geometry = problem.geometry();
        let grids = mesh.levels()[cells.level].grids(line.patch);
        self.cells = cells.clone();
        self.dimension = mesh.dimension();
        self.affine = geometry.is_affine(line.patch);
        self.duration = problem.duration();
        self.direction = -Face::initial(problem).sign();
        self.counts = from_fn(|axis| rules.axis(axis).count());
        let mut measure = 1.0;
        for axis in 0..TIME {
            let [start, end] = grids[axis].bounds(line.at[axis]);
            self.widths[axis] = end - start;
            measure *= if rules.is_flat(axis) { 1.0 } else { end - start };
            // On a knot, the map must be that of this cell and not of the next.
            let last = if end < 1.0 { end.next_down() } else { end };
            let inside = |x: &f64| (start + (end - start) * x).min(last);
            self.parameters[axis].clear();
            self.parameters[axis].extend(rules.axis(axis).points.iter().map(inside));
        }
        self.weights.clear();
        let [first, second, third, in_time] = from_fn(|axis| rules.axis(axis));
        for a in &first.weights {
            for b in &second.weights {
                self.weights.extend(third.weights.iter().map(|c| measure * a * b * c));
            }
        }
        self.times.clear();
        self.time_weights.clear();
        for cell in cells.strip.times.clone() {
            let [start, end] = grids[TIME].bounds(cell);
            let length = if rules.is_flat(TIME) { 1.0 } else { (end - start) * self.duration };
            self.times
                .extend(in_time.points.iter().map(|x| problem.time_at(start + (end - start) * x)));
            self.time_weights.extend(in_time.weights.iter().map(|weight| weight * length));
        }
        self.velocities.clear();
        self.whole = box_around(mesh, cells);
        self.region = rules.region(mesh, cells);
    }

    fn place_map(&mut self, problem: &Problem) {
        let line = self.cells.strip.line;
        let geometry = problem.geometry();
        let axes = from_fn(|axis| &self.parameters[axis][..]);
        if geometry.is_moving() {
            geometry.sample_moving(
                line.patch,
                axes,
                &self.times,
                &mut self.map,
                &mut self.velocities,
            );
            self.run = 1;
            self.site_times = self.times.repeat(self.weights.len());
            repeat_each(&mut self.weights, self.times.len());
        } else {
            geometry.patches()[line.patch].sample(axes, &mut self.map);
            self.run = self.times.len();
        }
        self.positions.clear();
        self.positions.extend(self.map.iter().map(|point| point.position));
    }

    fn split_sites(&mut self) {
        repeat_each(&mut self.map, self.run);
        repeat_each(&mut self.weights, self.run);
        self.run = 1;
    }

    pub(crate) fn all_points(&self) -> Points<'_> {
        if self.moves() {
            Points::Scattered { space: &self.positions, times: &self.site_times }
        } else {
            Points::Grid { space: &self.positions, times: &self.times }
        }
    }

    /// The cells' patch.
    pub fn patch(&self) -> usize {
        self.cells.strip.line.patch
    }

    /// Whether the domain moves.
    pub fn moves(&self) -> bool {
        !self.velocities.is_empty()
    }

    /// Whether the cells lie in a box of parameters that is a union of cells.
    pub fn lies_in(&self, ends: &[[f64; 2]; 3]) -> bool {
        let middle = |along: &Vec<f64>| 0.5 * (along[0] + along[along.len() - 1]);
        self.parameters.iter().map(middle).zip(ends).all(|(x, &[from, to])| from <= x && x <= to)
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.weights.len() * self.run
    }

    /// The number of points of space.
    pub fn points(&self) -> usize {
        self.counts[..TIME].iter().product()
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.map.len()
    }

    /// The site of a point of space at the time with index `moment`.
    #[inline]
    pub fn site(&self, point: usize, moment: usize) -> usize {
        if self.run == 1 { point * self.times.len() + moment } else { point }
    }

    /// The point of space of a site.
    #[inline]
    pub fn point(&self, site: usize) -> usize {
        if self.run == 1 { site / self.times.len() } else { site }
    }

    /// The coefficients at a site.
    #[inline]
    pub fn material(&self, site: usize) -> &Coefficients {
        &self.materials[site.min(self.materials.len() - 1)]
    }

    /// The distance in a field between neighbours along an axis.
    pub fn stride(&self, axis: usize) -> usize {
        if axis == TIME {
            return 1;
        }
        self.counts[axis + 1..TIME].iter().product::<usize>() * self.times.len()
    }

    /// The physical weight in space of a site.
    #[inline]
    pub fn volume(&self, site: usize) -> f64 {
        self.weights[site] * self.metrics[site].determinant
    }

    /// The measure of a cell, or of its face, in the parameters of space.
    pub fn measure(&self) -> f64 {
        (0..self.points()).map(|point| self.weights[self.site(point, 0)]).sum()
    }

    /// The physical length of each cell in time; 1 on a face in time.
    pub fn durations(&self) -> impl Iterator<Item = f64> + '_ {
        self.time_weights.chunks(self.counts[TIME]).map(|weights| weights.iter().sum())
    }

    /// Evaluates `field` at all points, in one batch.
    pub fn evaluate(&self, field: &Field, out: &mut Vec<f64>) -> Result<()> {
        out.resize(self.count(), 0.0);
        field.evaluate(self.dimension, self.all_points(), out)
    }

    /// The derivative, along a parameter or by time, of the interpolant of `values`: one per point
    /// or, along a parameter, one per site. The axis must have a Gauss rule.
    pub fn slopes(&self, rules: &Rules, values: &[f64], along: usize, out: &mut Vec<f64>) {
        let rule = rules.axis(along);
        let stride = self.stride(along) * values.len() / self.count();
        Dense::from_rows(rule.points.iter().map(|&x| rule.lagrange_slopes(x)))
            .apply(values, stride, out);
        let lengths: Vec<f64> =
            if along == TIME { self.durations().collect() } else { vec![self.widths[along]] };
        for (values, length) in out.chunks_mut(self.counts[TIME]).zip(lengths.iter().cycle()) {
            values.iter_mut().for_each(|value| *value /= length);
        }
    }

    /// `out += factor(site) × field`; an empty `out` counts as zero.
    pub fn add_scaled(&self, out: &mut Vec<f64>, factor: impl Fn(usize) -> f64, field: &[f64]) {
        out.resize(field.len(), 0.0);
        let rows = out.chunks_exact_mut(self.run).zip(field.chunks_exact(self.run));
        vectorised(
            #[inline(always)]
            || {
                for (site, (out, row)) in rows.enumerate() {
                    short_axpy(out, factor(site), row);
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

    /// Adds to each cell's entry of `out` the integral in time of `sums`, which has one value per
    /// time.
    pub fn add_in_time(&self, sums: &[f64], out: &mut [f64]) {
        let cells = sums.chunks(self.counts[TIME]).zip(self.time_weights.chunks(self.counts[TIME]));
        for (out, (sums, weights)) in out.iter_mut().zip(cells) {
            *out += sums.iter().zip(weights).map(|(sum, weight)| sum * weight).sum::<f64>();
        }
    }

    /// Adds to each cell's entry of `out` the sum of `weight(site) × a × b` over its points,
    /// integrated in time.
    pub fn add_weighted(
        &self,
        weight: impl Fn(usize) -> f64,
        a: &[f64],
        b: &[f64],
        out: &mut [f64],
    ) {
        let sums = if self.run == self.times.len() {
            self.sum_products(weight, a, b)
        } else {
            let mut weighted = Vec::new();
            self.add_scaled(&mut weighted, weight, a);
            self.sum_products(|_| 1.0, &weighted, b)
        };
        self.add_in_time(&sums, out);
    }

    /// The sum of `weight(site) × field` over all points in space, integrated in time.
    pub fn integral(&self, weight: impl Fn(usize) -> f64, field: &[f64]) -> f64 {
        let mut cells = vec![0.0; self.cells.strip.count()];
        self.add_weighted(weight, field, &vec![1.0; field.len()], &mut cells);
        cells.iter().sum()
    }

    /// Per cell, the integral of `weight(site) × field²`.
    pub fn squared_norms(&self, weight: impl Fn(usize) -> f64, field: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.cells.strip.count()];
        self.add_weighted(|site| weight(site) * self.volume(site), field, field, &mut out);
        out
    }

    /// Per cell, the integral of `a · matrix(site) b` for two vector fields.
    pub fn inner_products(
        &self,
        matrix: impl Fn(usize, usize, usize) -> f64,
        a: &[Vec<f64>],
        b: &[Vec<f64>],
    ) -> Vec<f64> {
        let mut out = vec![0.0; self.cells.strip.count()];
        for (i, j) in (0..self.dimension).flat_map(|i| (0..self.dimension).map(move |j| (i, j))) {
            if (0..self.materials.len()).any(|site| matrix(site, i, j) != 0.0) {
                self.add_weighted(
                    |site| matrix(site, i, j) * self.volume(site),
                    &a[i],
                    &b[j],
                    &mut out,
                );
            }
        }
        out
    }
}

fn repeat_each<T: Copy>(values: &mut Vec<T>, times: usize) {
    let count = values.len();
    values.resize(count * times, values[0]);
    for index in (0..count).rev() {
        let value = values[index];
        values[index * times..][..times].fill(value);
    }
}
