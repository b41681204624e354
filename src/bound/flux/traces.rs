//! The normal flux on which the two cells at a face agree.
//!
//! It is the interpolant of `A∇v · n` at the Gauss points of the coarser cell's face. Between
//! equal cells it is a mean of both sides, which differ only across a C⁰ line or a change of
//! material. On the boundary it is what the condition there asks for.

use std::array::from_fn;

use super::FluxProblem;
use crate::Result;
use crate::bound::Setting;
use crate::bound::enclosures::MapBounds;
use crate::geometry::{Crossing, Side};
use crate::integrate::{CellValues, Face, Rules, Sampler, Terms, touches};
use crate::linear::{Dense, Strided, product};
use crate::mesh::{CellStrip, Mesh, Strip, TIME, line_across, lines_in};
use crate::problem::RobinCondition;

/// What holds for the flux through a face.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trace {
    /// The cell's own interpolant needs no change.
    Own,
    /// It must become the one that the cell beyond takes too.
    Agreed,
    /// It must become the given one.
    Neumann,
    /// The square of what it lacks on the unit cell costs this weight.
    Robin(f64),
}

pub(super) struct Traces<'a> {
    setting: &'a Setting<'a>,
    mesh: &'a Mesh,
    v: Terms<'a>,
    rules: &'a Rules,
    /// Per axis, the rules of the lower and the upper face.
    face_rules: Vec<[Rules; 2]>,
}

#[derive(Default)]
pub(super) struct Scratch {
    nodes: CellValues,
    sampler: Sampler,
    buffers: [Vec<f64>; 2],
}

impl<'a> Traces<'a> {
    pub fn new(FluxProblem { setting, v, rules, .. }: FluxProblem<'a>) -> Self {
        let mesh = v[0].1.mesh();
        let of_axis = |axis| [false, true].map(|upper| rules.on(Face { axis, upper }));
        Self { setting, mesh, v, rules, face_rules: (0..mesh.dimension()).map(of_axis).collect() }
    }

    /// Whether a side of a patch is a Dirichlet side, so that any flux may pass.
    pub fn is_dirichlet(&self, patch: usize, side: Side) -> Result<bool> {
        let is_interface = self.mesh.topology().across(patch, side).is_some();
        Ok(!is_interface && self.setting.context.problem.robin(patch, side)?.is_none())
    }

    /// Whether the interpolant on a strip needs no change at a side.
    pub fn is_own(&self, side: Side, own: &CellValues) -> Result<bool> {
        match touches(self.mesh, &own.cells, side.into()) {
            true => self.is_dirichlet(own.patch(), side),
            false => Ok(own.affine && !self.has_kink(side, &own.cells)),
        }
    }

    /// Whether `A∇v` may jump at a side of a strip that lies within its patch.
    fn has_kink(&self, side: Side, cells: &CellStrip) -> bool {
        let line = cells.strip.line;
        let grid = &self.mesh.levels()[cells.level].grids(line.patch)[side.axis()];
        let edge = line.at[side.axis()] + u64::from(side.is_upper());
        grid.continuity(edge) < 1
            || !self.setting.context.problem.material(line.patch).conducts_evenly()
    }

    /// Writes the flux of `v` through a side of the strip that `sampler` has loaded.
    pub fn own(
        &self,
        side: Side,
        own: &CellValues,
        sampler: &mut Sampler,
        scratch: &mut Scratch,
        out: &mut Vec<f64>,
    ) -> Result<()> {
        self.sample(side.into(), &own.cells, &mut scratch.nodes, sampler, false, out).map(drop)
    }

    /// Writes the flux that is wanted through a side of the strip that `sampler` has loaded.
    pub fn wanted(
        &self,
        side: Side,
        own: &CellValues,
        sampler: &mut Sampler,
        scratch: &mut Scratch,
        out: &mut Vec<f64>,
    ) -> Result<Trace> {
        if self.is_own(side, own)? {
            return Ok(Trace::Own);
        }
        let cells = &own.cells;
        let face @ Face { axis, upper } = Face::from(side);
        let problem = self.setting.context.problem;
        if touches(self.mesh, cells, face) {
            if let Some(robin) = problem.robin(own.patch(), side)? {
                return self.prescribe((side, robin), cells, sampler, scratch, out);
            }
            let crossing =
                self.mesh.topology().across(own.patch(), side).expect("other sides are interfaces");
            let ease = self.sample(face, cells, &mut scratch.nodes, sampler, false, out)?;
            self.meet((face, crossing), (cells, ease), scratch, out)?;
            return Ok(Trace::Agreed);
        }
        let level = &self.mesh.levels()[cells.level];
        let line = cells.strip.line;
        let edge = line.at[axis] + u64::from(upper);
        let kink = self.has_kink(side, cells);
        let ease = self.sample(face, cells, &mut scratch.nodes, sampler, false, out)?;
        let beyond = Strip {
            line: line.with(axis, if upper { edge } else { edge - 1 }),
            ..cells.strip.clone()
        };
        let all_fine = level.cells.find_strip(beyond.line, beyond.times.clone()).is_some();
        let coarsest = if all_fine { cells.level } else { 0 };
        for index in coarsest..cells.level + usize::from(kink) {
            let other = &self.mesh.levels()[index];
            let times = other.grids(line.patch)[TIME]
                .cover(&level.grids(line.patch)[TIME], beyond.times.clone());
            for run in
                other.active.within(&Strip { line: other.holding(level, beyond.line), times })
            {
                let neighbours = CellStrip {
                    level: index,
                    strip: run.strip,
                    first: other.first_cell + run.first,
                };
                self.adopt(face, (cells, ease), &neighbours, scratch, out)?;
            }
        }
        Ok(Trace::Agreed)
    }

    /// Writes the flux of `v` through a face. Returns how easily the cell conducts across it.
    fn sample(
        &self,
        face: Face,
        cells: &CellStrip,
        nodes: &mut CellValues,
        sampler: &mut Sampler,
        load: bool,
        out: &mut Vec<f64>,
    ) -> Result<f64> {
        let rules = &self.face_rules[face.axis][usize::from(face.upper)];
        nodes.place(self.setting.context.problem, self.mesh, cells, rules)?;
        if load {
            sampler.load_values(self.v, nodes, rules)
        } else {
            sampler.aim(self.v, nodes, rules)
        }
        sampler.mixed_gradient(
            nodes,
            |site, a, _| piola_factor(nodes, site, a, face.axis),
            std::slice::from_mut(out),
        );
        let across: f64 =
            (0..nodes.sites()).map(|site| piola_factor(nodes, site, face.axis, face.axis)).sum();
        Ok(across / nodes.widths[face.axis])
    }

    /// The flux that a condition on the boundary gives for `v`.
    fn prescribe(
        &self,
        (side, robin): (Side, &RobinCondition),
        cells: &CellStrip,
        sampler: &mut Sampler,
        Scratch { nodes, buffers: [value, flux], .. }: &mut Scratch,
        out: &mut Vec<f64>,
    ) -> Result<Trace> {
        let face = Face::from(side);
        let rules = &self.face_rules[side.axis()][usize::from(side.is_upper())];
        nodes.place_points(self.setting.context.problem, self.mesh, cells, rules);
        sampler.aim(self.v, nodes, rules);
        sampler.derivative(nodes, &[], value);
        nodes.inflow(robin, face, value, [flux, out])?;
        let measure = nodes.measure();
        out.clear();
        out.extend(flux.iter().map(|flux| face.sign() * measure * flux));
        let area = MapBounds::on(self.setting.context.problem, nodes).area(face.axis).lo;
        let least = self.setting.coefficients.transfer(cells, side).lo * area * measure;
        Ok(if least > 0.0 { Trace::Robin(least.recip()) } else { Trace::Neumann })
    }

    /// Takes the mean with the flux across an interface. Each side is weighted by the conductance of the
    /// other, as in a harmonic mean, so the side that conducts well makes most of the change.
    fn meet(
        &self,
        (face, crossing): (Face, Crossing),
        (cells, ease): (&CellStrip, f64),
        scratch: &mut Scratch,
        out: &mut [f64],
    ) -> Result<()> {
        let Scratch { nodes, sampler, buffers: [theirs, _] } = scratch;
        let level = &self.mesh.levels()[cells.level];
        let counts: [u64; 3] = from_fn(|axis| nodes.counts[axis] as u64);
        let other = Face::from(crossing.side);
        let line =
            line_across(crossing, cells.strip.line, |patch, axis| level.grids(patch)[axis].cells());
        let first =
            level.active.find(line, cells.strip.times.start).expect("meshes match at interfaces");
        let neighbours = CellStrip {
            level: cells.level,
            strip: Strip { line, ..cells.strip.clone() },
            first: level.first_cell + first,
        };
        let share =
            ease / (ease + self.sample(other, &neighbours, nodes, sampler, true, theirs)?);
        let points = lines_in(0, counts.map(|count| 0..count));
        for (point, out) in points.zip(out.chunks_exact_mut(nodes.times.len())) {
            let facing = line_across(crossing, point, |_, axis| nodes.counts[axis] as u64);
            let start: usize =
                (0..TIME).map(|axis| facing.at[axis] as usize * nodes.stride(axis)).sum();
            for (own, theirs) in out.iter_mut().zip(&theirs[start..]) {
                *own += share * (-face.sign() * other.sign() * theirs - *own);
            }
        }
        Ok(())
    }

    /// Takes over the flux of coarser neighbours, or meets that of equal ones.
    fn adopt(
        &self,
        face: Face,
        (cells, ease): (&CellStrip, f64),
        neighbours: &CellStrip,
        scratch: &mut Scratch,
        out: &mut [f64],
    ) -> Result<()> {
        let Scratch { nodes, sampler, buffers: [theirs, next] } = scratch;
        let their_ease = self.sample(
            Face { upper: !face.upper, ..face },
            neighbours,
            nodes,
            sampler,
            true,
            theirs,
        )?;
        let [own, other] = [cells, neighbours].map(|cells| &self.mesh.levels()[cells.level]);
        let rule = self.rules.axis(0);
        // From a cell's Gauss points to those of its part with this index, `halvings` levels down.
        let to_part = |halvings: u32, index: u64, factor: f64| {
            let parts = 1u64 << halvings;
            let at = |x: &f64| {
                rule.lagrange(((index % parts) as f64 + x) / parts as f64).map(|l| factor * l)
            };
            Dense::from_rows(rule.points.iter().map(at))
        };
        for axis in (0..nodes.dimension).filter(|&axis| axis != face.axis) {
            let halvings = own.depth[axis] - other.depth[axis];
            let area_share = 0.5f64.powi(halvings as i32);
            to_part(halvings, cells.strip.line.at[axis], area_share).apply(
                theirs,
                nodes.stride(axis),
                next,
            );
            std::mem::swap(theirs, next);
        }
        let m = rule.count();
        let halvings = own.depth[TIME] - other.depth[TIME];
        let rows = nodes.points();
        let own_times = cells.strip.count() * m;
        let share = if cells.level == neighbours.level { ease / (ease + their_ease) } else { 1.0 };
        for (index, cell) in cells.strip.times.clone().enumerate() {
            if !neighbours.strip.times.contains(&(cell >> halvings)) {
                continue;
            }
            let from = Strided(
                &theirs[((cell >> halvings) - neighbours.strip.times.start) as usize * m..],
                nodes.times.len(),
            );
            let out = &mut out[index * m..];
            out.chunks_mut(own_times)
                .flat_map(|row| &mut row[..m])
                .for_each(|value| *value *= 1.0 - share);
            let table = to_part(halvings, cell, share);
            product(
                [rows, m, m],
                from,
                Strided(table.by_columns(), m),
                Strided(out, own_times),
                true,
            );
        }
        Ok(())
    }
}

/// `A∇v` through the faces of the unit cell: `det J (A∇v · ∇ξ_a)`.
pub(super) fn piola_factor(nodes: &CellValues, point: usize, along: usize, across: usize) -> f64 {
    nodes.metrics[point].determinant * nodes.widths.iter().product::<f64>() / nodes.widths[across]
        * nodes.form(point).conduction(across, along)
}
