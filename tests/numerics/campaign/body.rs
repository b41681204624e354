//! The domain of a wide problem. Materials jump across planes of constant x, which its shear and
//! its motion keep, so that solutions with a continuous flux are easy to write.

use std::array::from_fn;

use chronospline::{Geometry, Patch, Problem, Result, Side};
use fastrand::Rng;

use super::solution::Stage;
use super::wide::{Feature, Plan};
use crate::setup::{between, magnitude};
use crate::{layouts, shapes};

/// How the share of the motion depends on time: a formula in `T`, and a spline's degree, knots and
/// coefficients.
type Course = (&'static str, usize, &'static [f64], &'static [f64]);

const COURSES: [Course; 3] = [
    ("T", 1, &[0.0, 0.0, 1.0, 1.0], &[0.0, 1.0]),
    ("T^2", 2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[0.0, 0.0, 1.0]),
    ("min(T/0.4, (1 - T)/0.6)", 1, &[0.0, 0.0, 0.4, 1.0, 1.0], &[0.0, 1.0, 0.0]),
];

/// Each coordinate gains the share times a shift, and times a lower triangular map of them all.
struct Motion {
    course: Course,
    shift: [f64; 3],
    map: [[f64; 3]; 3],
}

pub struct Body {
    /// At unit size, and at the start.
    pub patches: Vec<Patch>,
    /// Whether they are unit boxes on the integer lattice, at rest.
    pub is_upright: bool,
    pub length: f64,
    pub duration: f64,
    /// The duration over the time that heat needs to cross the length.
    pub fourier: f64,
    origin: [f64; 3],
    start: f64,
    motion: Option<Motion>,
}

impl Body {
    pub fn draw(rng: &mut Rng, plan: &Plan, labels: &mut Vec<&'static str>) -> Self {
        let d = plan.dimension;
        let (degree, shake) = [(1, 0.0), (1, 0.0), (1, 0.0), (1, 0.15), (2, 0.12)][rng.usize(..5)];
        let (mut is_upright, shear) = (false, if rng.usize(..4) == 0 { 0.5 } else { 0.0 });
        let patches = match (plan.has(Feature::Patches), rng.usize(..4)) {
            (false, 0) => vec![shapes::any(rng, d)],
            (true, 0) if d > 1 => {
                labels.push("patch that meets itself");
                vec![layouts::ring(rng, d)]
            }
            (several, _) => {
                let blocks = if several { layouts::blocks(rng, d) } else { vec![[0; 3]] };
                is_upright = d == 1 || shake + shear == 0.0;
                let patches = layouts::lattice(rng, d, &blocks, degree, shake);
                let sheared = |[x, y, z]: [f64; 3]| [x, y + shear * x, z - shear * y];
                patches.iter().map(|patch| shapes::mapped(patch, sheared)).collect()
            }
        };
        let (length, duration) = (magnitude(rng, 1e-4, 1e3), magnitude(rng, 1e-4, 1e6));
        let (shift, least) =
            (if rng.bool() { 0.0 } else { 5.0 }, if rng.bool() { 1e-3 } else { 0.3 });
        let fourier = magnitude(rng, least, 1e4);
        // Faster motions let errors grow so much that no fault would show.
        let reach = magnitude(rng, 0.1, 1.0) * fourier.sqrt().min(0.4);
        let motion = plan.has(Feature::Motion).then(|| Motion {
            course: COURSES[rng.usize(..3)],
            shift: from_fn(|_| between(rng, -reach, reach)),
            map: from_fn(|i| from_fn(|j| f64::from(j <= i) * between(rng, -reach, reach))),
        });
        Self {
            patches,
            is_upright: is_upright && motion.is_none(),
            length,
            duration,
            fourier,
            origin: from_fn(|_| length * between(rng, -shift, shift)),
            start: duration * between(rng, -shift, shift),
            motion,
        }
    }

    pub fn problem(&self) -> Result<Problem> {
        let frame = |share: f64| {
            let place = |x: [f64; 3]| {
                from_fn(|i| {
                    let moved = |Motion { shift, map, .. }: &Motion| {
                        shift[i] + (0..3).map(|j| map[i][j] * x[j]).sum::<f64>()
                    };
                    self.origin[i]
                        + self.length * (x[i] + share * self.motion.as_ref().map_or(0.0, moved))
                })
            };
            Geometry::new(self.patches.iter().map(|patch| shapes::mapped(patch, place)).collect())
        };
        let geometry = match &self.motion {
            None => frame(0.0)?,
            Some(Motion { course: (_, degree, knots, shares), .. }) => {
                let frames = shares.iter().map(|&share| frame(share)).collect::<Result<_>>()?;
                let knots: Vec<f64> =
                    knots.iter().map(|t| self.start + self.duration * t).collect();
                Geometry::moving_spline(frames, *degree, &knots)?
            }
        };
        Problem::new(geometry, self.start, self.start + self.duration)
    }

    /// Coordinates of unit size that do not follow the motion.
    pub fn stage(&self, rng: &mut Rng) -> Stage {
        let scaled = |name: &str, origin: f64, size: f64| format!("(({name} - {origin})/{size})");
        let patch = &self.patches[rng.usize(..self.patches.len())];
        let names = ["x", "y", "z"].into_iter().zip(self.origin).take(patch.dimension());
        Stage {
            space: names.map(|(name, origin)| scaled(name, origin, self.length)).collect(),
            time: scaled("t", self.start, self.duration),
            spot: patch.point(from_fn(|_| between(rng, -0.1, 1.1).clamp(0.0, 1.0))).position,
            fourier: self.fourier,
        }
    }

    /// The x that a point of the body had at the start.
    pub fn first_x(&self, stage: &Stage) -> String {
        let x = &stage.space[0];
        let Some(Motion { course, shift, map }) = &self.motion else { return x.clone() };
        let share = course.0.replace('T', &stage.time);
        format!("(({x} - {}*{share})/(1 + {}*{share}))", shift[0], map[0][0])
    }

    /// The number of planes of interfaces that lie before a patch along x.
    pub fn layer(&self, patch: usize) -> usize {
        if self.patches.len() == 1 {
            0
        } else {
            self.patches[patch].point([0.5; 3]).position[0] as usize
        }
    }

    /// The normal's first component, if a side lies in a plane of constant x.
    pub fn facing(&self, patch: usize, side: Side) -> Option<f64> {
        let x = |depth: f64, along: [f64; 3]| {
            let across = if side.is_upper() { 1.0 - depth } else { depth };
            let parameters = from_fn(|a| if a == side.axis() { across } else { along[a] });
            self.patches[patch].point(parameters).position[0]
        };
        let (middle, others) =
            (x(0.0, [0.5; 3]), [[0.1, 0.8, 0.3], [0.9, 0.6, 0.2], [0.3, 0.1, 0.9]]);
        let is_flat = others.iter().all(|&along| (x(0.0, along) - middle).abs() < 1e-13);
        is_flat.then(|| (middle - x(0.01, [0.5; 3])).signum())
    }
}
