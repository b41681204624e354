//! Local fluxes on their way to the rank that solves their slices of time, and what comes back.

use std::ops::Range;

use super::local::LocalFlux;
use super::shapes::Shapes;
use crate::Result;
use crate::mesh::{CellStrip, Line, Mesh, Strip, TIME};
use crate::team::Team;
use crate::threads::check_interrupt;

/// The numbers of a strip ahead of its arrays.
const HEAD: usize = 14;

/// Strips leave in so many rounds, so that those which arrive take the memory of those that have left.
const ROUNDS: usize = 16;

/// Remembers which cells went where.
pub(super) struct Handover(Vec<Round>);

struct Round {
    /// Per rank, the own cells that it got.
    sent: Vec<Vec<Range<usize>>>,
    /// Per rank, the numbers of the cells that came from it.
    received: Vec<Range<usize>>,
}

impl Handover {
    /// Gives each rank the cells that overlap its span of time: rank `r` has the parameters from
    /// `ends[r]` to `ends[r + 1]`. Returns those that came to this one, numbered in order.
    pub fn new(
        mesh: &Mesh,
        locals: Vec<LocalFlux>,
        ends: &[f64],
        sizes: (&Shapes, usize),
    ) -> Result<(Self, Vec<LocalFlux>)> {
        let (batch, mut locals) = (locals.len().div_ceil(ROUNDS), locals.into_iter());
        let mut guests = Vec::new();
        let round = |_| Round::new(mesh, locals.by_ref().take(batch), ends, sizes, &mut guests);
        Ok((Self((0..ROUNDS).map(round).collect::<Result<_>>()?), guests))
    }

    /// Adds to each own cell what the ranks have `found` for the cells that came to them.
    pub fn bring_back<const N: usize>(&self, found: &[[f64; N]], own: &mut [[f64; N]]) {
        for Round { sent, received } in &self.0 {
            let lists = received.iter().map(|cells| found[cells.clone()].as_flattened().to_vec());
            for (cells, list) in sent.iter().zip(Team::current().deliver(lists.collect())) {
                for (cell, parts) in cells.iter().cloned().flatten().zip(list.chunks(N)) {
                    own[cell].iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
                }
            }
        }
    }
}

impl Round {
    fn new(
        mesh: &Mesh,
        locals: impl Iterator<Item = LocalFlux>,
        ends: &[f64],
        (shapes, modes): (&Shapes, usize),
        guests: &mut Vec<LocalFlux>,
    ) -> Result<Self> {
        let team = Team::current();
        let (mut lists, mut sent) = (vec![Vec::new(); team.size()], vec![Vec::new(); team.size()]);
        for local in locals {
            let grid = &mesh.levels()[local.cells.level].grids(0)[TIME];
            let edges = local.cells.strip.times.start..=local.cells.strip.times.end;
            let edges: Vec<f64> = edges.map(|edge| grid.point(edge)).collect();
            let last = edges.len() - 1;
            let first_rank = ends.partition_point(|&end| end <= edges[0]) - 1;
            for rank in (first_rank..team.size()).take_while(|&rank| ends[rank] < edges[last]) {
                let cells = edges[1..].partition_point(|&edge| edge <= ends[rank])
                    ..edges[..last].partition_point(|&edge| edge < ends[rank + 1]);
                if ends[rank] < ends[rank + 1] {
                    sent[rank].push(local.cells.part(cells.clone()).numbers());
                    write(&local, cells, modes, &mut lists[rank]);
                }
            }
        }
        let lists = team.deliver(lists);
        check_interrupt()?;
        let mut count = guests.last().map_or(0, |last| last.cells.numbers().end);
        let take_in = |list: Vec<f64>| {
            let (mut numbers, first) = (&list[..], count);
            while !numbers.is_empty() {
                let guest = read(&mut numbers, count, (shapes, modes));
                count += guest.cells.strip.count();
                guests.push(guest);
            }
            first..count
        };
        Ok(Self { sent, received: lists.into_iter().map(take_in).collect() })
    }
}

/// Writes what slices need of some cells of a strip.
fn write(local: &LocalFlux, cells: Range<usize>, modes: usize, out: &mut Vec<f64>) {
    let CellStrip { level, strip: Strip { line, times }, .. } = local.cells.part(cells.clone());
    out.extend([level as f64, line.patch as f64]);
    out.extend(line.at.iter().chain([&times.start, &times.end]).map(|&index| index as f64));
    out.push(local.residual_weight);
    out.extend(local.sealed.map(f64::from));
    out.extend(&local.mass);
    for row in [&local.energy[..]].into_iter().chain(local.moments.chunks(local.energy.len())) {
        out.extend(&row[cells.start * modes..cells.end * modes]);
    }
}

fn read(numbers: &mut &[f64], first: usize, (shapes, modes): (&Shapes, usize)) -> LocalFlux {
    let mut take = |count: usize| numbers.split_off(..count).expect("a whole strip was written");
    let head = take(HEAD);
    let line = Line { patch: head[1] as usize, at: [2, 3, 4].map(|at| head[at] as u64) };
    let strip = Strip { line, times: head[5] as u64..head[6] as u64 };
    let row = strip.count() * modes;
    LocalFlux {
        cells: CellStrip { level: head[0] as usize, strip, first },
        residual_weight: head[7],
        sealed: std::array::from_fn(|face| head[8 + face] != 0.0),
        mass: take(shapes.count.pow(2)).to_vec(),
        energy: take(row).to_vec(),
        moments: take((shapes.count + 1) * row).to_vec(),
        ..LocalFlux::default()
    }
}
