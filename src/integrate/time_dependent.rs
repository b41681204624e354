//! Forms whose space factors change with time.
//!
//! A cell's matrix is then a sum of Kronecker products over its points in time, and shared with no
//! other cell. So the matrices are summed at once into one dense stencil per local B-spline.

use std::array::from_fn;

use super::LevelForm;
use super::{KroneckerForm, LineFilter, TERMS, TimeIntegrals};
use crate::Result;
use crate::linear::vector::short_axpy;
use crate::linear::{Strided, product};
use crate::mesh::{CellStrip, IndexSet, TIME, lines_in};
use crate::parallel::{Pool, for_each_part, try_map};
use crate::space::Space;
use crate::threads::need_memory;

/// About how many entries of cell matrices are held at a time.
const BATCH: usize = 1 << 20;
/// The number of parts into which the stencils are cut, so that threads can add a batch to them.
const PARTS: usize = 64;

impl KroneckerForm {
    /// The form on the `wanted` lines. `in_space` gives the space factors of a cell at each of its points in
    /// time, one after the other.
    pub fn time_dependent<'t, S: Default + Send>(
        space: &Space,
        wanted: LineFilter,
        in_space: impl Fn(&mut S, &CellStrip) -> Result<Vec<[f64; TERMS]>> + Sync,
        time: impl Into<TimeIntegrals<'t>>,
    ) -> Result<Self> {
        let time = time.into();
        let degrees = space.degrees();
        let pool = Pool::default();
        let order = degrees[TIME] + 1;
        let width = 2 * degrees[TIME] + 1;
        let place = |at: [u64; 3]| {
            (0..TIME).fold(0, |place, a| place * (2 * degrees[a] + 1) + at[a] as usize)
        };
        let local_lines = lines_in(0, from_fn(|axis| 0..degrees[axis] as u64 + 1));
        let offsets: Vec<usize> = local_lines.map(|line| place(line.at)).collect();
        let centre = offsets[offsets.len() - 1];
        let pairs = offsets.len().pow(2);
        let size = (2 * centre + 1) * width;

        // As [test line][trial line][test time][trial time].
        let cell_matrix = |cell: &CellStrip| {
            let factors = pool.with(|scratch| in_space(scratch, cell))?;
            let basis = &space.levels()[cell.level].basis.axes(0)[TIME];
            let mut matrix = vec![0.0; pairs * order * order];
            for (moment, factors) in factors.chunks_exact(pairs).enumerate() {
                let in_time = time.on(basis, cell.strip.times.start, moment..moment + 1);
                // From `[test][term][trial]` to `[term][test][trial]`.
                let row =
                    |at: usize| &in_time[(at % order * TERMS + at / order) * order..][..order];
                let by_term: Vec<f64> = (0..TERMS * order).flat_map(row).copied().collect();
                let square = order * order;
                let left = Strided(factors.as_flattened(), TERMS);
                product(
                    [pairs, TERMS, square],
                    left,
                    Strided(&by_term, square),
                    Strided(&mut matrix[..], square),
                    true,
                );
            }
            Ok(matrix)
        };
        let runs = || space.mesh().runs().filter(|run| wanted(run.level, run.strip.line));
        let empty = |(index, level): (usize, &crate::space::SpaceLevel)| {
            let cells: IndexSet =
                runs().filter(|run| run.level == index).map(|r| r.strip).collect();
            let touched = level.basis.touching(&cells);
            let splines: IndexSet = level
                .local
                .strips()
                .filter(|strip| !touched.runs_on(strip.line).is_empty())
                .collect();
            need_memory(splines.len() * size * size_of::<f64>());
            (vec![0.0; splines.len() * size], splines)
        };
        let mut levels: Vec<_> = space.levels().iter().enumerate().map(empty).collect();
        let cells: Vec<CellStrip> = runs().flat_map(|run| run.pieces(1)).collect();
        for cells in cells.chunks((BATCH / (pairs * order * order)).max(16)) {
            let matrices = try_map(cells, cell_matrix)?;
            for (level, (stencils, splines)) in levels.iter_mut().enumerate() {
                let basis = &space.levels()[level].basis;
                // Each test line of each cell, by the number of its first B-spline.
                let mut blocks: Vec<(usize, usize, &[f64])> = Vec::new();
                for (cell, matrix) in
                    cells.iter().zip(&matrices).filter(|(cell, _)| cell.level == level)
                {
                    let time = basis.axes(0)[TIME].first_on(cell.strip.times.start);
                    let start =
                        |line| splines.find(line, time).expect("an active cell's B-splines");
                    let tests = basis.lines_on(cell.strip.line).map(start).zip(&offsets);
                    let rows = matrix.chunks_exact(matrix.len() / offsets.len());
                    blocks
                        .extend(tests.zip(rows).map(|((start, &test), rows)| (start, test, rows)));
                }
                let firsts = || (0..splines.len()).step_by(splines.len().div_ceil(PARTS).max(1));
                let firsts_of_parts: Vec<usize> = firsts().collect();
                for_each_part(stencils, firsts().map(|first| first * size), |part, stencils| {
                    let own = firsts_of_parts[part]..firsts_of_parts[part] + stencils.len() / size;
                    for &(start, test, rows) in &blocks {
                        for spline in start.max(own.start)..(start + order).min(own.end) {
                            let step = spline - start;
                            let stencil = &mut stencils[(spline - own.start) * size..][..size];
                            for (trial, rows) in
                                offsets.iter().zip(rows.chunks_exact(order * order))
                            {
                                let entry = (centre - test + trial) * width + order - 1 - step;
                                short_axpy(
                                    &mut stencil[entry..],
                                    1.0,
                                    &rows[step * order..][..order],
                                );
                            }
                        }
                    }
                });
            }
        }
        let form = |(stencils, splines)| LevelForm {
            stencils: Some((splines, stencils)),
            ..LevelForm::default()
        };
        Ok(Self { levels: levels.into_iter().map(form).collect() })
    }
}
