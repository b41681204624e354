//! The thin layers that a sudden change sets off, and the short steps that follow it.
//!
//! In a time `t`, heat gets as far as `(A t / c)^½`. So a cell of width `h` goes with a step of
//! `c h² / A`.

use std::array::from_fn;

use super::data::{Datum, ROUNDING, Role, has_known_materials, value_at};
use super::jumps::Knots;
use crate::Result;
use crate::adapt::division::{Division, End};
use crate::geometry::Side;
use crate::integrate::Face;
use crate::mesh::{AXES, Alignment, Mesh, SharedAxis, TIME, lines_in};
use crate::problem::{Boundary, Condition, Formula, Problem, SCATTERED};

/// The first cell at a jump of the values, and at one of the flux, as a share of the distance that
/// heat covers until the next change.
const AT_VALUE_JUMP: f64 = 1.0 / 32.0;
const AT_FLUX_JUMP: f64 = 1.0 / 4.0;
/// The most points per axis at which a side is looked at.
const POINTS: u64 = 6;
/// How long before and after a jump the data is looked at, as a share of the time's size.
const NUDGE: f64 = 1e-12;

/// A cell that is to be narrow.
struct Layer {
    along: SharedAxis,
    at: f64,
    /// Its end that lies there.
    end: End,
    width: f64,
}

pub(super) struct Layers<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    all: Vec<Layer>,
}

impl<'a> Layers<'a> {
    pub fn find(
        problem: &'a Problem,
        mesh: &'a Mesh,
        data: &[Datum],
        knots: &Knots,
    ) -> Result<Self> {
        let mut layers = Self { problem, mesh, all: Vec::new() };
        if !has_known_materials(problem) {
            return Ok(layers);
        }
        for boundary in problem.boundary()? {
            layers.at_side(boundary);
        }
        for patch in 0..mesh.patches() {
            for side in Side::all(mesh.dimension()) {
                let Some(beyond) = mesh.topology().across(patch, side) else { continue };
                let at = f64::from(side.is_upper());
                let jump = |point: [f64; 3]| {
                    let facing = beyond.carry(side, point);
                    let [own, other] =
                        [(patch, point), (beyond.patch, facing)].map(|(patch, [a, b, c])| {
                            value_at(problem, patch, &problem.initial(patch), [a, b, c, 0.0])
                        });
                    differ(own, other)
                };
                let is_sudden =
                    problem.carried().is_none() && side_points(mesh, patch, side).any(jump);
                layers.add(
                    patch,
                    side.axis(),
                    at,
                    [0.0, 1.0],
                    if is_sudden { AT_VALUE_JUMP } else { 1.0 },
                );
            }
        }
        for (datum, breaks) in data.iter().zip(&knots.of_data) {
            let is_sudden = datum.role == Role::Initial && problem.carried().is_none();
            for axis in 0..mesh.dimension() {
                for own in breaks[axis].iter().filter(|own| own.is_jump) {
                    layers.add(
                        datum.patch,
                        axis,
                        own.at,
                        [0.0, 1.0],
                        if is_sudden { AT_VALUE_JUMP } else { 1.0 },
                    );
                }
            }
        }
        Ok(layers)
    }

    /// Whether any change is so sudden that time is graded after it.
    pub fn are_sudden(&self) -> bool {
        self.all.iter().any(|layer| layer.along == SharedAxis::Time)
    }

    /// Grades the axes toward all layers, which are taken to be `widening` times as wide.
    pub fn grade(&self, division: &mut Division, widening: f64) {
        for layer in &self.all {
            let factor =
                if layer.along == SharedAxis::Time { widening * widening } else { widening };
            division.axis(layer.along).grade(layer.at, layer.end, factor * layer.width);
        }
    }

    fn at_side(&mut self, boundary: &Boundary) {
        let Boundary { patch, side, .. } = *boundary;
        if boundary.exchange().is_some_and(|own| own.transfer.is_zero() && own.supply.is_zero()) {
            return;
        }
        let at = f64::from(side.is_upper());
        self.add(patch, side.axis(), at, [0.0, 1.0], 1.0);
        for during in calm_periods(self.mesh) {
            let is_changed =
                |&point: &[f64; 3]| changes_at(self.problem, boundary, point, during[0]);
            let Some(point) = side_points(self.mesh, patch, side).find(is_changed) else {
                continue;
            };
            let share = match &boundary.condition {
                Condition::Value(_) => AT_VALUE_JUMP,
                // A strong transfer soon holds the side at the ambient value.
                Condition::Exchange(own) => {
                    let biot = self
                        .problem
                        .sample(patch, point, self.problem.time_at(during[0]))
                        .map(|at| {
                            let transfer = value_at(
                                self.problem,
                                patch,
                                &own.transfer,
                                [point[0], point[1], point[2], during[0]],
                            );
                            let speed = transfer * Face::from(side).area(&at.map) / at.storage();
                            speed * self.reach(patch, side.axis(), during)
                                / at.diffusion(side.axis(), side.axis())
                        });
                    (2.0 * AT_FLUX_JUMP / biot.unwrap_or(0.0).max(2.0)).max(AT_VALUE_JUMP)
                }
            };
            self.add(patch, side.axis(), at, during, share);
        }
    }

    /// `A∇ξ · ∇ξ / c` in the middle of a patch.
    fn diffusion(&self, patch: usize, axis: usize) -> f64 {
        let [a, b, c, time] = SCATTERED[0];
        let sample = self.problem.sample(patch, [a, b, c], self.problem.time_at(time));
        sample.map_or(f64::INFINITY, |own| own.diffusion(axis, axis))
    }

    /// How far in a parameter heat gets `during` some time.
    fn reach(&self, patch: usize, axis: usize, [from, to]: [f64; 2]) -> f64 {
        (self.diffusion(patch, axis) * (to - from) * self.problem.duration()).sqrt().min(1.0)
    }

    /// Adds cells on both sides of a parameter, whose width is a `share` of the reach of heat
    /// `during` some time. If that is less than all of it, time is graded to match.
    fn add(&mut self, patch: usize, axis: usize, at: f64, during: [f64; 2], share: f64) {
        let along = Alignment::of(self.mesh.topology(), patch, axis);
        let width = share * self.reach(patch, axis, during);
        for end in [End::Lower, End::Upper] {
            self.all.push(Layer { along: along.shared, at: along.parameter(at), end, width });
        }
        if share < 1.0 {
            let step = width * width / (self.diffusion(patch, axis) * self.problem.duration());
            self.all.push(Layer {
                along: SharedAxis::Time,
                at: during[0],
                end: End::Lower,
                width: step,
            });
        }
    }
}

fn differ(a: f64, b: f64) -> bool {
    (a - b).abs() > 1e3 * ROUNDING * a.abs().max(b.abs())
}

/// The parameters of time between which no data jumps.
fn calm_periods(mesh: &Mesh) -> Vec<[f64; 2]> {
    let grid = &mesh.levels()[0].grids(0)[TIME];
    let edges: Vec<f64> =
        (0..=grid.cells()).filter(|&k| grid.is_edge(k)).map(|k| grid.point(k)).collect();
    edges.windows(2).map(|own| [own[0], own[1]]).collect()
}

/// The middles of some cells on a side.
fn side_points(mesh: &Mesh, patch: usize, side: Side) -> impl Iterator<Item = [f64; 3]> {
    let grids = mesh.levels()[0].grids(patch);
    let count =
        move |axis: usize| if axis == side.axis() { 1 } else { grids[axis].cells().min(POINTS) };
    lines_in(patch, from_fn(|axis| 0..count(axis))).map(move |line| {
        from_fn(|axis| {
            let cell = (2 * line.at[axis] + 1) * grids[axis].cells() / (2 * count(axis));
            match axis {
                _ if axis == side.axis() => f64::from(side.is_upper()),
                _ if axis >= mesh.dimension() => 0.0,
                _ => grids[axis].point(cell) + 0.5 * grids[axis].width(cell),
            }
        })
    })
}

/// Whether a side's condition changes suddenly at a parameter of time. At the start it does if the
/// initial values do not meet it.
fn changes_at(problem: &Problem, boundary: &Boundary, [a, b, c]: [f64; 3], time: f64) -> bool {
    let nudge = NUDGE * (time + problem.times()[0].abs() / problem.duration()).max(1e-12);
    let [before, after]: [[f64; AXES]; 2] = [-nudge, nudge].map(|step| [a, b, c, time + step]);
    let value = |field, point| value_at(problem, boundary.patch, field, point);
    let initial = problem.initial(boundary.patch);
    let is_start = time == 0.0 && problem.carried().is_none();
    // A value that passes through zero has no size of its own.
    let jumps = |old: f64, field| {
        let others = SCATTERED.map(|own| value(field, [a, b, c, own[TIME]]).abs());
        let (new, size) = (value(field, after), others.into_iter().fold(0.0, f64::max));
        differ(old, new) && (old - new).abs() > 1e-6 * size
    };
    match &boundary.condition {
        Condition::Value(own) if is_start => {
            let inside = SCATTERED.map(|[a, b, c, _]| value(&initial, [a, b, c, 0.0]).abs());
            let (old, size) =
                (value(&initial, [a, b, c, 0.0]), inside.into_iter().fold(0.0, f64::max));
            jumps(old, own) && (old - value(own, after)).abs() > 1e-6 * size
        }
        Condition::Exchange(own) if is_start => {
            jumps(value(&own.transfer, after) * value(&initial, [a, b, c, 0.0]), &own.supply)
        }
        Condition::Value(own) => jumps(value(own, before), own),
        Condition::Exchange(own) => {
            [&own.transfer, &own.supply].into_iter().any(|field| jumps(value(field, before), field))
        }
    }
}

/// Whether the solution itself jumps anywhere: on a side with values, or in the initial values.
pub(in crate::adapt) fn has_value_jumps(problem: &Problem, mesh: &Mesh) -> bool {
    let periods = calm_periods(mesh);
    let jumps = |boundary: &Boundary| {
        let mut points = side_points(mesh, boundary.patch, boundary.side);
        points.any(|point| periods.iter().any(|own| changes_at(problem, boundary, point, own[0])))
    };
    let starts_rough = |patch: usize| {
        let initial = problem.initial(patch);
        let steps = |own: &Formula| own.switches(0).iter().any(|switch| switch.may_jump());
        initial.as_formula().is_some_and(steps)
            || initial
                .as_constant()
                .zip(problem.initial(0).as_constant())
                .is_some_and(|(a, b)| a != b)
    };
    let sides = problem.boundary().unwrap_or_default();
    sides.iter().filter(|own| own.value().is_some()).any(jumps)
        || (problem.carried().is_none() && (0..mesh.patches()).any(starts_rough))
}
