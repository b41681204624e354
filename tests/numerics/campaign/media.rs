//! Random coefficients on each patch, with a solution whose flux is continuous between them.

use std::array::from_fn;

use fastrand::Rng;

use super::body::Body;
use super::solution::{KINDS, Stage};
use super::wide::{Feature, Plan};
use crate::quadrature::{Features, Medium};
use crate::setup::{between, formula, magnitude};

/// Draws formulas on a stage, and keeps track of their smallest features.
pub struct Painter {
    pub stage: Stage,
    pub features: Features,
    pub labels: Vec<&'static str>,
    /// Whether coefficients may depend on time.
    pub is_unsteady: bool,
    pub may_be_narrow: bool,
    /// Whether the coefficients are to be constant on each patch.
    pub is_even: bool,
}

impl Painter {
    fn note(&mut self, length: f64, duration: f64) {
        let old = self.features;
        self.features =
            Features { length: old.length.min(length), duration: old.duration.min(duration) };
    }

    /// A function with values in `[−1, 1]`: a wave, or a narrow ridge in space or in time.
    fn pattern(&mut self, rng: &mut Rng) -> String {
        let (s, t, size) =
            (self.stage.distance(rng), self.stage.time.clone(), self.stage.size(rng));
        let (sign, pace) =
            (if rng.bool() { 1 } else { -1 }, f64::from(self.is_unsteady) * rng.f64());
        match rng.usize(..5) {
            _ if self.is_even => sign.to_string(),
            0 if self.may_be_narrow => {
                self.note(size, size / pace);
                self.labels.push("narrow coefficient");
                format!("{sign}*exp(-(({s} - {}*{t})/{size})^2)", 0.3 * pace)
            }
            1 if self.may_be_narrow && self.is_unsteady => {
                self.note(1.0, size);
                self.labels.push("narrow coefficient");
                format!("{sign}*exp(-(({t} - {})/{size})^2)", rng.f64())
            }
            _ => format!("sin({}*{s} + {}*{t} + {})", 4.0 * rng.f64(), 3.0 * pace, 6.0 * rng.f64()),
        }
    }

    /// A positive function within the factor `exp(most)` of 1.
    pub fn factor(&mut self, rng: &mut Rng, most: f64) -> String {
        format!("exp({}*{})", magnitude(rng, 0.03, 1.0) * most, self.pattern(rng))
    }

    /// A symmetric tensor of about unit size, whose diagonal dominates.
    fn conduction(&mut self, rng: &mut Rng, plan: &Plan, is_diagonal: bool) -> [[String; 3]; 3] {
        let scalar =
            if plan.has(Feature::Diffusivity) { self.factor(rng, 2.5) } else { "1".into() };
        let mut all = from_fn(|i| from_fn(|j| if i == j { scalar.clone() } else { "0".into() }));
        if plan.has(Feature::Tensor) {
            let roots: [f64; 3] = from_fn(|_| magnitude(rng, 0.3, 5.0));
            let (d, varies) = (plan.dimension, rng.bool());
            for (i, j) in (0..d).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let own = match (i == j, varies) {
                    (true, true) => format!("(1 + {})", self.factor(rng, 1.0)),
                    (true, false) => "1".into(),
                    _ if is_diagonal => "0".into(),
                    (false, true) => format!("{}*{}", 0.9 / (d - 1) as f64, self.pattern(rng)),
                    (false, false) => (between(rng, -0.95, 0.95) / (d - 1) as f64).to_string(),
                };
                all[i][j] = format!("{}*{scalar}*{own}", roots[i] * roots[j]);
                all[j][i] = all[i][j].clone();
            }
        }
        all
    }

    /// In lengths per duration; slow enough for the bound not to grow without measure.
    fn velocity(&mut self, rng: &mut Rng, plan: &Plan) -> [String; 3] {
        let speed = magnitude(rng, 0.03, 1.0) * self.stage.fourier.sqrt().min(2.0);
        from_fn(|i| match rng.usize(..3) {
            _ if i >= plan.dimension || !plan.has(Feature::Velocity) => "0".into(),
            0 => between(rng, -speed, speed).to_string(),
            1 => {
                format!("{}*({} - {})", between(rng, -speed, speed), self.stage.space[i], rng.f64())
            }
            _ => format!("{}*{}", 0.5 * speed, self.pattern(rng)),
        })
    }

    /// In capacities per duration.
    fn reaction(&mut self, rng: &mut Rng, plan: &Plan) -> String {
        let (weak, strong) = (magnitude(rng, 0.03, 3.0), magnitude(rng, 0.01, 1e3));
        match rng.usize(..30) {
            _ if !plan.has(Feature::Reaction) => "0".into(),
            0..14 => format!("{}*{}", strong * self.stage.fourier, self.factor(rng, 2.0)),
            kind => {
                self.labels.push("negative reaction");
                match kind {
                    // A change of sign is a kink in the norm, which makes true errors costly.
                    14 => format!("{weak}*{}", self.pattern(rng)),
                    15..22 => format!("-{weak}*{}", self.factor(rng, 1.0)),
                    _ => (-weak).to_string(),
                }
            }
        }
    }

    /// A solution in which `X`, `Y` and `Z` stand for the coordinates.
    fn solution(&mut self, rng: &mut Rng, plan: &Plan) -> String {
        let space = ["X", "Y", "Z"][..plan.dimension].iter().map(|&name| name.into()).collect();
        let stage = Stage { space, time: self.stage.time.clone(), ..self.stage };
        // The last two kinds are rough, and costly.
        let (name, draw) = match (plan.dimension, rng.usize(..10)) {
            _ if plan.is_sharp => ("plain data", Stage::plain as fn(&Stage, &mut Rng) -> _),
            (1, 0) => KINDS[rng.usize(..KINDS.len())],
            (1, 1..8) | (2, 0..3) => KINDS[rng.usize(..KINDS.len() - 2)],
            _ => KINDS[0],
        };
        let (text, features) = draw(&stage, rng);
        self.note(features.length, features.duration);
        self.labels.push(name);
        format!("{}*({text})", magnitude(rng, 1e-3, 1e3))
    }

    /// The medium of each patch, and the size of their diffusivities. With `is_mirrored`, no heat
    /// crosses any side of any patch.
    pub fn media(
        &mut self,
        rng: &mut Rng,
        plan: &Plan,
        body: &Body,
        is_mirrored: bool,
    ) -> (Vec<Medium>, f64) {
        let Body { length, duration, fourier, .. } = *body;
        let capacity = magnitude(rng, 1e-3, 1e7);
        let diffusivity = fourier * capacity * length * length / duration;
        let (solution, conduction) =
            (self.solution(rng, plan), self.conduction(rng, plan, is_mirrored));
        let jumps = body.patches.len() > 1 && rng.usize(..4) > 0;
        self.labels.extend(jumps.then_some("material jumps"));
        let contrasts: [f64; 3] =
            from_fn(|_| if jumps && rng.bool() { magnitude(rng, 1.0, 1e4) } else { 1.0 });
        let shared = rng.u64(..);
        let medium = |patch: usize| {
            let rng = &mut Rng::with_seed(shared ^ if jumps { patch as u64 } else { 0 });
            let (layer, mut space) = (body.layer(patch), self.stage.space.clone());
            if is_mirrored {
                space.iter_mut().for_each(|x| *x = format!("(0.5 - 0.5*cos(pi*{x}))"));
            } else if jumps {
                // The slope along x falls as the diffusivity along x rises.
                let before: f64 = contrasts[..layer].iter().map(|k| k.recip()).sum();
                space[0] = format!(
                    "({before} + ({} - {layer})/{})",
                    body.first_x(&self.stage),
                    contrasts[layer]
                );
            }
            let exact = ["X", "Y", "Z"]
                .iter()
                .zip(&space)
                .fold(solution.clone(), |text, (name, x)| text.replace(name, x));
            let entry = |i: usize, j: usize| {
                let is_scaled = i + j == 0 || !plan.has(Feature::Tensor);
                let size = diffusivity * if is_scaled { contrasts[layer] } else { 1.0 };
                formula(&format!("{size}*{}", conduction[i][j]))
            };
            let capacity = capacity * if jumps { magnitude(rng, 0.01, 1.0) } else { 1.0 };
            let most = if self.is_unsteady || plan.has(Feature::Velocity) { 0.7 } else { 2.5 };
            let varying =
                if plan.has(Feature::Capacity) { self.factor(rng, most) } else { "1".into() };
            Medium {
                exact: formula(&exact),
                capacity: formula(&format!("{capacity}*{varying}")),
                diffusivity: from_fn(|i| from_fn(|j| entry(i, j))),
                reaction: formula(&format!("{}*{}", capacity / duration, self.reaction(rng, plan))),
                velocity: self
                    .velocity(rng, plan)
                    .map(|v| formula(&format!("{}*{v}", length / duration))),
            }
        };
        ((0..body.patches.len()).map(medium).collect(), diffusivity)
    }
}
