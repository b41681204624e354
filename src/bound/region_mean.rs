//! The mean of a spline over a region, with its error of quadrature enclosed.
//!
//! It is `∫ ρ u_h` with a density `ρ` whose integral is 1. So the middle of the spline's range can be
//! taken out, and an error of quadrature in `ρ` only meets what the spline differs from that.

use super::Setting;
use super::enclosures::{Magnitudes, MapBounds, MapSeries};
use crate::Result;
use crate::context::Context;
use crate::enclose::Interval;
use crate::equation::{Functional, MeanTime};
use crate::geometry::{MAP_ORDER, MapFactor};
use crate::integrate::{CellValues, Face, Rules, Sampler};
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::space::Spline;
use crate::spline::{MAX_GAUSS_POINTS, Rule};

/// What the intervals for a mean need of its region.
pub(super) struct RegionMean {
    /// The volume by which `J` is divided; 1 for an average on a moving domain, whose `J` is the mean.
    pub volume: Interval,
    /// The mean of the spline.
    pub mean: Interval,
    /// At least the norm `‖1_ω / √c‖` of `J`.
    pub norm: f64,
}

/// Sums over cells, with the density `ρ` at the Gauss points.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// Of `ρ`, and its error of quadrature against the spline over the spline's size.
    weight: f64,
    doubt: f64,
    /// At most that of `ρ`, and positive.
    least: f64,
    /// Of `ρ (u_h − middle)`.
    value: f64,
    /// At least that of `ρ² / (c |det J|)`.
    square: f64,
}

impl Sums {
    fn over_mesh(context: &Context, parts: &[Self], duration: f64) -> Self {
        let sum = |part: fn(&Self) -> f64| context.sum(parts.iter().map(part)) / duration;
        Self {
            weight: sum(|part| part.weight),
            doubt: sum(|part| part.doubt),
            least: sum(|part| part.least),
            value: sum(|part| part.value),
            square: sum(|part| part.square),
        }
    }
}

/// A spline's values, less the middle of their range.
struct Centred<'a> {
    spline: &'a Spline,
    middle: f64,
    radius: f64,
}

impl<'a> Centred<'a> {
    /// A spline lies between its coefficients.
    fn new(spline: &'a Spline) -> Self {
        let points = spline.coefficients().iter().map(|&coefficient| Interval::point(coefficient));
        let range = points.reduce(Interval::hull).expect("a spline has coefficients");
        Self { spline, middle: 0.5 * (range.lo + range.hi), radius: 0.5 * range.width() }
    }

    fn sample(
        &self,
        (sampler, values): &mut (Sampler, Vec<f64>),
        nodes: &CellValues,
        rules: &Rules,
    ) {
        sampler.load_values(&[(1.0, self.spline)], nodes, rules);
        sampler.derivative(nodes, &[], values);
        values.iter_mut().for_each(|value| *value -= self.middle);
    }

    /// The degree of a density up to which `rules` integrate it exactly against the spline.
    fn spare_degree(&self, rules: &Rules) -> usize {
        2 * rules.axis(0).count() - 1 - self.spline.space().max_degree()
    }

    /// Holds the mean, from its `excess` over the middle.
    fn mean(&self, excess: Interval) -> Interval {
        let [lo, hi] =
            [excess.lo, excess.hi].map(|end| self.middle + end.clamp(-self.radius, self.radius));
        Interval { lo, hi }
    }

    /// Holds `∫ ρ (u_h − middle)`.
    fn integral(&self, sums: Sums) -> Interval {
        Interval::point(sums.value) + Interval::new(-1.0, 1.0) * (self.radius * sums.doubt)
    }
}

impl RegionMean {
    pub fn new(
        setting: &Setting,
        functional: Functional,
        u: &Spline,
        rules: &Rules,
    ) -> Result<Self> {
        let Setting { context, coefficients, .. } = setting;
        let u = Centred::new(u);
        let (strips, rules, duration) = match functional.time {
            MeanTime::Final => (context.face_strips(rules, Face::END), rules.on(Face::END), 1.0),
            MeanTime::Average if context.problem.geometry().is_moving() => {
                // One over the volume is further from a polynomial than the map is.
                let finer = rules
                    .with(|axis| Rule::gauss((rules.axis(axis).count() + 2).min(MAX_GAUSS_POINTS)));
                return Self::on_moving_domain(setting, functional, &u, &finer);
            }
            MeanTime::Average => (context.strips(rules), rules.clone(), context.problem.duration()),
        };
        let parts = context.sweep(&strips, &rules, |scratch, nodes| {
            if !functional.covers(nodes) {
                return Ok(Sums::default());
            }
            u.sample(scratch, nodes, &rules);
            let integral = |field: &[f64]| nodes.integral(|site| nodes.volume(site), field);
            let weight = integral(&vec![1.0; nodes.count()]);
            let error = || {
                MapSeries::on(context.problem, nodes)
                    .of(MapFactor::Volume)
                    .quadrature_error(u.spare_degree(&rules))
            };
            let doubt = if nodes.affine { 0.0 } else { error() * extent(nodes) };
            let square = (weight + doubt) / coefficients.on(&nodes.cells).capacity.lo;
            let least = nodes.determinants(context.problem).lo * extent(nodes);
            Ok(Sums { weight, doubt, least, value: integral(&scratch.1), square })
        })?;
        let sums = Sums::over_mesh(context, &parts, duration);
        let volume = Interval::new(
            (sums.weight - sums.doubt).max(sums.least.min(sums.weight)),
            sums.weight + sums.doubt,
        );
        let excess = u.integral(sums) / volume;
        Ok(Self { volume, mean: u.mean(excess), norm: sums.square.sqrt() })
    }

    /// The average over time, with the density `|det J| / V(t)`.
    fn on_moving_domain(
        setting: &Setting,
        functional: Functional,
        u: &Centred,
        rules: &Rules,
    ) -> Result<Self> {
        let Setting { context, coefficients, .. } = setting;
        let Context { problem, mesh, .. } = *context;
        let volumes =
            Volume::on_first_level(&context.with(problem, &mesh.up_to(0)), functional, rules)?;
        let base = &mesh.levels()[0].grids(0)[TIME];
        let rule = rules.axis(TIME);
        let parts = context.sweep(&context.strips(rules), rules, |scratch, nodes| {
            if !functional.covers(nodes) {
                return Ok(Sums::default());
            }
            u.sample(scratch, nodes, rules);
            let cell = nodes.cells.strip.times.start;
            let parts = mesh.levels()[nodes.cells.level].grids(0)[TIME].cells() / base.cells();
            let volume = &volumes[(cell / parts) as usize];
            let inverse_at = |x: &f64| {
                let share = ((cell % parts) as f64 + x) / parts as f64;
                let interpolant: f64 =
                    rule.lagrange(share).zip(&volume.values).map(|(l, v)| l * v).sum();
                interpolant.max(volume.least).recip()
            };
            let inverses: Vec<f64> = rule.points.iter().map(inverse_at).collect();
            let density = |site: usize| nodes.volume(site) * inverses[site % rule.count()];
            let weight = nodes.integral(density, &vec![1.0; nodes.count()]);
            let square = nodes.integral(density, &inverses.repeat(nodes.points()));

            let inverse = volume.magnitudes(parts).reciprocal(volume.least);
            let rho = MapSeries::on(problem, nodes).of(MapFactor::Volume).times(inverse);
            let error = |density: Magnitudes| {
                density.quadrature_error(u.spare_degree(rules)) * extent(nodes)
            };
            let misfit = volume.relative_error();
            Ok(Sums {
                weight,
                least: 0.0,
                doubt: error(rho) + misfit * weight,
                value: nodes.integral(density, &scratch.1),
                square: (square * (1.0 + misfit).powi(2) + error(rho.times(inverse)))
                    / coefficients.on(&nodes.cells).capacity.lo,
            })
        })?;
        let sums = Sums::over_mesh(context, &parts, problem.duration());
        let mean = u.mean(u.integral(sums));
        Ok(Self { volume: Interval::ONE, mean, norm: sums.square.sqrt() })
    }
}

/// The measure of a strip in the parameters of space and in time.
fn extent(nodes: &CellValues) -> f64 {
    nodes.measure() * nodes.durations().sum::<f64>()
}

/// The volume `V(t)` of a region during one cell in time.
struct Volume {
    /// At the Gauss points, and the most that these are off.
    values: Vec<f64>,
    doubt: f64,
    least: f64,
    /// Its distance from a smooth function, and bounds on that one's Taylor coefficients.
    remainder: f64,
    series: [f64; MAP_ORDER + 1],
}

impl Volume {
    /// For each cell in time of a mesh of one level.
    fn on_first_level(
        context: &Context,
        functional: Functional,
        rules: &Rules,
    ) -> Result<Vec<Self>> {
        let m = rules.axis(TIME).count();
        let strips = context.strips(rules);
        let found = context.sweep(&strips, rules, |_: &mut (), nodes| {
            if !functional.covers(nodes) {
                return Ok(Vec::new());
            }
            let at = |moment| {
                (0..nodes.points()).map(|point| nodes.volume(nodes.site(point, moment))).sum()
            };
            let volume =
                MapSeries::on(context.problem, nodes).of(MapFactor::Volume).scaled(nodes.measure());
            let least = MapBounds::on(context.problem, nodes).volume().lo * nodes.measure();
            let bounds = [volume.quadrature_error_in_space(2 * m - 1), least, volume.remainder];
            Ok((0..m).map(at).chain(bounds).chain(volume.series[TIME]).collect())
        })?;
        let width = m + 3 + MAP_ORDER + 1;
        let mut sums = vec![0.0; context.mesh.levels()[0].grids(0)[TIME].cells() as usize * width];
        for (cells, numbers) in strips.iter().zip(found) {
            short_axpy(
                &mut sums[cells.strip.times.start as usize * width..][..numbers.len()],
                1.0,
                &numbers,
            );
        }
        let unpack = |numbers: &[f64]| Self {
            values: numbers[..m].to_vec(),
            doubt: numbers[m],
            least: numbers[m + 1],
            remainder: numbers[m + 2],
            series: std::array::from_fn(|k| numbers[m + 3 + k]),
        };
        Ok(context.sum_vector(sums).chunks(width).map(unpack).collect())
    }

    /// Its series on one of so many equal parts of the cell.
    fn magnitudes(&self, parts: u64) -> Magnitudes {
        let mut all = Magnitudes { remainder: self.remainder, ..Magnitudes::default() };
        all.series.iter_mut().for_each(|series| series[0] = self.series[0]);
        all.series[TIME] = std::array::from_fn(|k| self.series[k] / (parts as f64).powi(k as i32));
        all
    }

    /// That of the interpolant of the values, whose Lebesgue constant is below their number.
    fn relative_error(&self) -> f64 {
        let m = self.values.len();
        (m + 1) as f64 * (self.doubt + self.magnitudes(1).distance(TIME, m - 1)) / self.least
    }
}
