//! A random problem with a known solution.
//!
//! Each aspect has a function of its own and draws from a fork of the generator, so a new aspect
//! at the end leaves the others as they are for every seed.

use std::array::from_fn;

use chronospline::{Field, Formula, Patch, Problem, Result, Side};
use fastrand::Rng;

use super::solution::{KINDS, Stage};
use crate::quadrature::{Features, Truth, WideTruth};
use crate::setup::{between, formula, magnitude, sampled};
use crate::shapes;

pub struct Case {
    pub problem: Problem,
    pub truth: WideTruth,
    /// The share of the solution's norm that is put down to rounding.
    pub rounding: f64,
    /// Whether to bound a scaled or shifted spline, for which the bound is sharpest.
    pub shifts: bool,
    /// The number of slabs of time.
    pub slabs: usize,
    /// The groups of the summary that this case counts in.
    pub labels: Vec<&'static str>,
}

/// Where and when the problem takes place.
struct Domain {
    /// The patch at unit size.
    shape: Patch,
    origin: [f64; 3],
    length: f64,
    start: f64,
    duration: f64,
}

struct Material {
    capacity: f64,
    diffusivity: f64,
    fourier: f64,
}

impl Domain {
    fn draw(rng: &mut Rng) -> Self {
        let dimension = [1, 1, 1, 1, 1, 1, 2, 2, 2, 3][rng.usize(..10)];
        let (length, duration) = (magnitude(rng, 1e-4, 1e3), magnitude(rng, 1e-4, 1e6));
        let shift = if rng.bool() { 0.0 } else { 5.0 };
        Self {
            shape: if rng.usize(..12) == 0 {
                shapes::distorted_box(rng, dimension, 3.0)
            } else {
                shapes::any(rng, dimension)
            },
            origin: from_fn(|_| length * between(rng, -shift, shift)),
            length,
            start: duration * between(rng, -shift, shift),
            duration,
        }
    }

    fn is_unit_box(&self) -> bool {
        self.shape.control_points() == shapes::unit_box(self.shape.dimension()).control_points()
    }

    fn problem(&self) -> Result<Problem> {
        let patch =
            shapes::mapped(&self.shape, |x| from_fn(|i| self.origin[i] + self.length * x[i]));
        Problem::new(patch.into(), self.start, self.start + self.duration)
    }

    fn stage(&self, rng: &mut Rng, material: &Material) -> Stage {
        let scaled = |name: &str, origin: f64, size: f64| format!("(({name} - {origin})/{size})");
        let names = ["x", "y", "z"].into_iter().zip(self.origin).take(self.shape.dimension());
        Stage {
            space: names.map(|(name, origin)| scaled(name, origin, self.length)).collect(),
            time: scaled("t", self.start, self.duration),
            spot: self.shape.point(from_fn(|_| between(rng, -0.1, 1.1).clamp(0.0, 1.0))).position,
            fourier: material.fourier,
        }
    }
}

impl Material {
    fn draw(rng: &mut Rng, domain: &Domain) -> Self {
        // The bound is sharpest where heat has time to cross, so a fault shows most there.
        let least = if rng.bool() { 1e-4 } else { 0.1 };
        let (capacity, fourier) = (magnitude(rng, 1e-3, 1e7), magnitude(rng, least, 1e4));
        let diffusivity = fourier * capacity * domain.length.powi(2) / domain.duration;
        Self { capacity, diffusivity, fourier }
    }
}

impl Case {
    pub fn draw(rng: &mut Rng) -> Result<Self> {
        let domain = Domain::draw(&mut rng.fork());
        let material = Material::draw(&mut rng.fork(), &domain);
        let mut labels = vec![
            ["1+1", "2+1", "3+1"][domain.shape.dimension() - 1],
            if domain.shape.is_affine() { "affine" } else { "curved" },
            if material.fourier < 0.1 { "short time" } else { "long time" },
        ];
        let constant_sides = (domain.is_unit_box() && rng.bool()).then(|| rng.f64().round());
        let truth = solution(&mut rng.fork(), &domain, &material, constant_sides, &mut labels);

        let mut problem = domain.problem()?;
        problem.set_capacity(material.capacity)?;
        problem.set_diffusivity(material.diffusivity)?;
        problem.set_exact(truth.exact.clone())?;
        let mut case =
            Self { problem, truth: truth.wide(), rounding: 0.0, shifts: false, slabs: 1, labels };
        case.set_data(&mut rng.fork(), constant_sides)?;
        Ok(case)
    }

    /// Whether the second majorant and the spline flux apply.
    pub fn is_plain(&self) -> bool {
        self.problem.is_plain() && self.slabs == 1
    }

    /// Sets every datum, as a formula or as a callback.
    fn set_data(&mut self, rng: &mut Rng, constant_sides: Option<f64>) -> Result<()> {
        let (dimension, Features { length, duration }) =
            (self.problem.dimension(), self.truth.features);
        let (medium, callbacks) = (&self.truth.media[0], rng.usize(..6) == 0);
        self.labels.push(if callbacks { "callbacks" } else { "formulas" });
        let mut field = |formula: Formula| -> Result<Field> {
            if !callbacks || rng.usize(..4) == 0 {
                return Ok(formula.into());
            }
            sampled(formula, dimension)
                .feature_size(Some(length), Some(duration))
                .map(Field::callback)
        };
        self.problem.set_source(field(medium.source())?)?;
        self.problem.set_initial(field(medium.exact.clone())?)?;
        for side in Side::all(dimension) {
            let value = constant_sides.map_or_else(|| medium.exact.clone(), Formula::constant);
            let value = if constant_sides.is_some() { value.into() } else { field(value)? };
            self.problem.set_boundary_value(&[side], value)?;
        }
        Ok(())
    }
}

/// One or two terms of any size, which take the value `constant_sides` on the boundary if given.
fn solution(
    rng: &mut Rng,
    domain: &Domain,
    material: &Material,
    constant_sides: Option<f64>,
    labels: &mut Vec<&'static str>,
) -> Truth {
    let (stage, amplitude) = (domain.stage(rng, material), magnitude(rng, 1e-3, 1e3));
    let (mut terms, mut length, mut duration) = (Vec::new(), 1.0f64, 1.0f64);
    for (name, draw) in
        (0..rng.usize(1..=2)).map(|_| KINDS[rng.usize(..KINDS.len())]).collect::<Vec<_>>()
    {
        let (text, features) = draw(&stage, rng);
        terms.push(format!("{}*({text})", amplitude * magnitude(rng, 0.01, 1.0)));
        (length, duration) = (length.min(features.length), duration.min(features.duration));
        labels.push(name);
    }
    let mut exact = terms.join(" + ");
    if let Some(value) = constant_sides {
        exact = format!("{value} + {}*({exact})", stage.bubble());
        labels.push("constant sides");
    }
    Truth {
        diffusivity: Formula::constant(material.diffusivity),
        capacity: Formula::constant(material.capacity),
        ..Truth::new(formula(&exact), length * domain.length, duration * domain.duration)
    }
}
