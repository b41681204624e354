//! Solutions for ParaView: one Lagrange cell for each active cell.

mod lagrange;
mod nodes;
mod series;
mod vtu;

use std::path::Path;

use self::nodes::Sampler;
use super::replace::replace_file;
use super::slab;
use crate::mesh::{Cell, Mesh, TIME};
use crate::{Error, ErrorKind, Result, Solver};

pub use series::{keep_vtk_series, write_vtk_series};

/// The most cells whose diffusivity is evaluated at once.
const BATCH: usize = 128;

/// Writes the solution at `time` as a `.vtu` file. Without a time it writes the whole mesh of the
/// current slab, with time as the coordinate after those of space. `docs/export.md` lists the arrays.
///
/// # Errors
/// If there is no solution, if the time is outside the current slab, or if a mesh in four
/// dimensions is asked for.
pub fn write_vtk(solver: &Solver, path: impl AsRef<Path>, time: Option<f64>) -> Result<()> {
    let (spline, mesh) = (solver.solution()?, solver.mesh());
    if time.is_none() && mesh.dimension() == 3 {
        let message = "VTK has no cells for three dimensions and time; give a time for a slice";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let instant = time.map(|time| slab::parameter(solver, time)).transpose()?;
    let cells = match instant {
        Some(instant) => cells_at(mesh, instant),
        None => mesh.cells().enumerate().collect(),
    };
    let sampler = Sampler::new(solver.problem(), solver.slab_times(), spline, instant);
    let mut pieces = Vec::with_capacity(cells.len());
    for on_patch in cells.chunk_by(|(_, a), (_, b)| a.line.patch == b.line.patch) {
        for batch in on_patch.chunks(BATCH) {
            pieces.extend(sampler.pieces(batch)?);
        }
    }
    let grid = vtu::Grid {
        shape: sampler.shape(),
        pieces: &pieces,
        squared_indicators: solver.indicators().ok().map(|indicators| indicators.totals()),
        time,
    };
    replace_file(path.as_ref(), |out| grid.write(out))
}

/// The active cells that hold a parameter of time, with their numbers.
fn cells_at(mesh: &Mesh, instant: f64) -> Vec<(usize, Cell)> {
    let mut cells = Vec::new();
    for (index, level) in mesh.levels().iter().enumerate() {
        let time = level.grids(0)[TIME].locate(instant);
        for run in level.active.runs().iter().filter(|run| run.strip.times.contains(&time)) {
            let cell = Cell { level: index, line: run.strip.line, time };
            cells.push((level.first_cell + run.number(time), cell));
        }
    }
    cells
}
