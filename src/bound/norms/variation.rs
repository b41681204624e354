//! The size of a solution, apart from the zero of its scale.

use std::ops::Add;

use super::tensor::{Part, TensorNorm};
use super::{Energy, size_and_conduction};
use crate::Result;
use crate::bound::Setting;
use crate::integrate::{CellValues, Face, Rules, Sampler};
use crate::mesh::{CellStrip, TIME};
use crate::problem::SCATTERED;
use crate::space::Spline;
use crate::spline::Rule;

/// The most times at which the change of the whole body is sampled.
const TIMES: u64 = 512;

/// A spline's norm, and the least norm of the spline less a constant.
pub(crate) struct Size {
    pub energy: Energy,
    pub variation: Variation,
}

/// The norm of `u − s` for the best constant `s`, in its two parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Variation {
    /// `E(u − s)`.
    pub over_time: f64,
    /// `‖√c (u − s)‖_T`, or half the norm of a change that the whole body goes through.
    pub stored: f64,
}

impl Variation {
    pub fn total(self) -> f64 {
        self.over_time.hypot(self.stored)
    }
}

/// The integrals of `1`, `v` and `v²` with some weight.
#[derive(Clone, Copy, Default)]
struct Moments {
    mass: f64,
    first: f64,
    second: f64,
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            mass: self.mass + other.mass,
            first: self.first + other.first,
            second: self.second + other.second,
        }
    }
}

impl Moments {
    /// That of `(v − shift)²`.
    fn around(self, shift: f64) -> f64 {
        (self.second - 2.0 * shift * self.first + shift * shift * self.mass).max(0.0)
    }
}

impl Size {
    pub fn of(setting: &Setting, spline: &Spline) -> Result<Self> {
        let (energy, conduction) = size_and_conduction(setting, spline)?;
        // Moments about a value of the spline keep their digits under any offset.
        let reference = spline.at(0, [0.0, 0.0, 0.0, 1.0]).value;
        let [at_end, lost] = match TensorNorm::of(&setting.context)? {
            Some(norm) => {
                let moments = |part: &Part| {
                    let [mass, first, second] = part.moments(spline, reference);
                    Moments { mass, first, second }
                };
                [
                    moments(&norm.at_end),
                    norm.losses.iter().map(moments).fold(Moments::default(), Moments::add),
                ]
            }
            None => moments_by_cells(setting, spline, reference)?,
        };
        let all = at_end + lost;
        let shift = all.first / all.mass.max(f64::MIN_POSITIVE);
        let over_time = (conduction + lost.around(shift)).sqrt();
        // A body that stays uniform has no other variation than its change in time.
        let uniform = 0.25 * at_end.mass * least_change(spline).powi(2) - over_time.powi(2);
        let stored = at_end.around(shift).max(uniform).sqrt();
        Ok(Self { energy, variation: Variation { over_time, stored } })
    }
}

/// Those of a spline less a `reference`: with the capacity at the end, and with the reaction and the transfer.
fn moments_by_cells(setting: &Setting, spline: &Spline, reference: f64) -> Result<[Moments; 2]> {
    let Setting { context, coefficients, .. } = setting;
    let rules = Rules::new(context.mesh, |_| Rule::gauss(spline.space().max_degree() + 1));
    type Weight<'a> = &'a (dyn Fn(&CellValues, usize) -> f64 + Sync);
    let moments = |strips: &[CellStrip], rules: &Rules, weight: Weight| {
        let on_strip = |(sampler, values): &mut (Sampler, Vec<f64>), nodes: &CellValues| {
            sampler.load_values(&[(1.0, spline)], nodes, rules);
            sampler.derivative(nodes, &[], values);
            values.iter_mut().for_each(|value| *value -= reference);
            let ones = vec![1.0; values.len()];
            let integral = |a: &[f64], b: &[f64]| {
                let mut cells = vec![0.0; nodes.cells.strip.count()];
                nodes.add_weighted(|site| weight(nodes, site).max(0.0), a, b, &mut cells);
                cells.iter().sum::<f64>()
            };
            Ok(Moments {
                mass: integral(&ones, &ones),
                first: integral(values, &ones),
                second: integral(values, values),
            })
        };
        let found = context.sweep(strips, rules, on_strip)?;
        let mut sum = found.into_iter().fold(Moments::default(), |sum, part| sum + part);
        context.sum_each([&mut sum.mass, &mut sum.first, &mut sum.second]);
        Ok::<_, crate::Error>(sum)
    };
    let at_end =
        moments(&context.face_strips(&rules, Face::END), &rules.on(Face::END), &|nodes, site| {
            coefficients.on(&nodes.cells).capacity.lo * nodes.volume(site)
        })?;
    let mut absorbing = context.strips(&rules);
    absorbing.retain(|cells| coefficients.on(cells).reaction.lo > 0.0);
    let mut lost = moments(&absorbing, &rules, &|nodes, site| {
        coefficients.on(&nodes.cells).reaction.lo * nodes.volume(site)
    })?;
    for (side, _) in context.problem.cooled_sides()? {
        let face = Face::from(side.side);
        let transfer = |nodes: &CellValues, site: usize| {
            let least = coefficients.transfer(&nodes.cells, side.side).lo;
            least * nodes.weights[site] * face.area(&nodes.map[site])
        };
        lost = lost + moments(&context.side_strips(&rules, side), &rules.on(face), &transfer)?;
    }
    Ok([at_end, lost])
}

/// The least range over time at some points of each patch.
fn least_change(spline: &Spline) -> f64 {
    let mesh = spline.mesh();
    let grid = &mesh.levels()[0].grids(0)[TIME];
    let times =
        (0..=grid.cells()).step_by(grid.cells().div_ceil(TIMES) as usize).map(|k| grid.point(k));
    let range = |patch: usize, point: [f64; 4]| {
        let at = |time| {
            spline.at(patch, std::array::from_fn(|a| if a == TIME { time } else { point[a] })).value
        };
        let values: Vec<f64> = times.clone().map(at).collect();
        values.iter().fold(f64::MIN, |a, &b| a.max(b))
            - values.iter().fold(f64::MAX, |a, &b| a.min(b))
    };
    let patches = (0..mesh.patches()).step_by(mesh.patches().div_ceil(16));
    patches.flat_map(|patch| SCATTERED.map(|point| range(patch, point))).fold(f64::MAX, f64::min)
}
