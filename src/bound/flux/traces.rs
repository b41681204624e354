//! The normal flux on which the two cells at a face agree.
//!
//! It is the interpolant of `A∇v · n` at the Gauss points of the coarser cell's face. Between
//! equal cells it is the mean of both sides, which differ only across a C⁰ line.

use super::local::piola_factor;
use crate::integrate::{Face, Nodes, Rules, Sampler, Terms};
use crate::linear::{Dense, Strided, product};
use crate::mesh::{CellStrip, Mesh, Strip, TIME};
use crate::problem::Problem;

pub(super) struct Traces<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    v: Terms<'a>,
    rules: &'a Rules,
    /// Per axis, the rules of the lower and the upper face.
    face_rules: Vec<[Rules; 2]>,
}

#[derive(Default)]
pub(super) struct Scratch {
    nodes: Nodes,
    sampler: Sampler,
    buffers: [Vec<f64>; 2],
}

impl<'a> Traces<'a> {
    pub fn new(problem: &'a Problem, v: Terms<'a>, rules: &'a Rules) -> Self {
        let mesh = v[0].1.mesh();
        let of_axis = |axis| [false, true].map(|upper| rules.on(Face { axis, upper }));
        Self { problem, mesh, v, rules, face_rules: (0..mesh.dimension()).map(of_axis).collect() }
    }

    /// Writes the agreed flux through a face of the strip that `sampler` has loaded. Returns
    /// false, and writes nothing, where the cell's own interpolant needs no change.
    pub fn agreed(
        &self,
        face: Face,
        own: &Nodes,
        sampler: &mut Sampler,
        scratch: &mut Scratch,
        out: &mut Vec<f64>,
    ) -> bool {
        let (cells, Face { axis, upper }) = (&own.cells, face);
        let (level, line) = (&self.mesh.levels()[cells.level], cells.strip.line);
        let (grid, edge) = (&level.grids(line.patch)[axis], line.at[axis] + u64::from(upper));
        let kink = grid.continuity(edge) < 1;
        if edge == 0 || edge == grid.cells() || (own.affine && !kink) {
            return false;
        }
        self.sample(face, cells, &mut scratch.nodes, sampler, false, out);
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
                self.adopt(face, cells, &neighbours, scratch, out);
            }
        }
        true
    }

    fn sample(
        &self,
        face: Face,
        cells: &CellStrip,
        nodes: &mut Nodes,
        sampler: &mut Sampler,
        load: bool,
        out: &mut Vec<f64>,
    ) {
        let rules = &self.face_rules[face.axis][usize::from(face.upper)];
        nodes.place(self.problem, self.mesh, cells, rules);
        if load {
            sampler.load(self.v, nodes, rules)
        } else {
            sampler.aim(self.v, nodes, rules)
        }
        sampler.mixed_gradient(
            nodes,
            |point, a, _| piola_factor(nodes, point, a, face.axis),
            std::slice::from_mut(out),
        );
    }

    /// Takes over the flux of coarser neighbours, or meets that of equal ones halfway.
    fn adopt(
        &self,
        face: Face,
        cells: &CellStrip,
        neighbours: &CellStrip,
        scratch: &mut Scratch,
        out: &mut [f64],
    ) {
        let Scratch { nodes, sampler, buffers: [theirs, next] } = scratch;
        self.sample(Face { upper: !face.upper, ..face }, neighbours, nodes, sampler, true, theirs);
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
        let (m, halvings) = (rule.count(), own.depth[TIME] - other.depth[TIME]);
        let (rows, own_times) = (nodes.map.len(), cells.strip.count() * m);
        let share = if cells.level == neighbours.level { 0.5 } else { 1.0 };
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
    }
}
