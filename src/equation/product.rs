//! Work on a source that is a product, factor by factor.
//!
//! All strips that agree on a factor's axes share what is found for it. So a source `g(x, t) h(y) k(z)` costs as much
//! as one in 1+1.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::context::Context;
use crate::integrate::{CellValues, Rules};
use crate::linear::vector::short_axpy;
use crate::linear::vectorised;
use crate::mesh::{AXES, CellStrip, Line, Strip, TIME};
use crate::parallel::{Pool, try_map};
use crate::problem::{ProductSource, SourceFactor};

/// A factor by its place in the product, a level, and a strip with zero on the other factors' axes.
type Key = (usize, usize, Strip);

/// A factor, with points that extend along its own axes only.
pub(crate) struct FactorNodes<'a> {
    pub source: &'a ProductSource,
    pub factor: &'a SourceFactor,
    pub nodes: &'a CellValues,
    pub rules: &'a Rules,
}

/// What is found for each factor of the source, under some strips.
pub(crate) struct FactorTable<T> {
    /// Per patch.
    sources: Vec<Option<ProductSource>>,
    places: FxHashMap<Key, usize>,
    found: Vec<T>,
}

fn key((index, factor): (usize, &SourceFactor), cells: &CellStrip) -> Key {
    let Strip { line, times } = &cells.strip;
    let line = Line { at: from_fn(|a| if factor.axes[a] { line.at[a] } else { 0 }), ..*line };
    (
        index,
        cells.level,
        Strip { line, times: if factor.axes[TIME] { times.clone() } else { 0..1 } },
    )
}

impl<T: Send> FactorTable<T> {
    /// Calls `work` once for each factor and each of its shares of the `strips`.
    pub fn new(
        context: &Context,
        strips: &[CellStrip],
        rules: &Rules,
        work: impl Fn(FactorNodes) -> Result<T> + Sync,
    ) -> Result<Self> {
        let Context { problem, mesh, .. } = *context;
        let sources = (0..mesh.patches()).map(|patch| problem.product_source(patch));
        let sources: Vec<_> = sources.collect::<Result<_>>()?;
        let mut places = FxHashMap::default();
        let mut tasks = Vec::new();
        for cells in strips {
            let Some(source) = &sources[cells.strip.line.patch] else { continue };
            for numbered @ (_, factor) in source.factors.iter().enumerate() {
                places.entry(key(numbered, cells)).or_insert_with(|| {
                    let cells = if factor.axes[TIME] { cells.clone() } else { cells.part(0..1) };
                    tasks.push((source, factor, cells));
                    tasks.len() - 1
                });
            }
        }
        let pool = Pool::<CellValues>::default();
        let found = try_map(&tasks, |&(source, factor, ref cells)| {
            let rules = &rules.along(factor.axes);
            pool.with(|nodes| {
                nodes.place_points(problem, mesh, cells, rules);
                work(FactorNodes { source, factor, nodes, rules })
            })
        });
        Ok(Self { found: found.map_err(|error| error.at("source"))?, sources, places })
    }

    /// The source under a strip, if it is a product.
    pub fn source(&self, cells: &CellStrip) -> Option<&ProductSource> {
        self.sources[cells.strip.line.patch].as_ref()
    }

    /// Each factor with what was found for it under one of the strips.
    pub fn on(&self, cells: &CellStrip) -> Vec<(&SourceFactor, &T)> {
        let factors = self.source(cells).into_iter().flat_map(|source| &source.factors);
        factors
            .enumerate()
            .map(|numbered| (numbered.1, &self.found[self.places[&key(numbered, cells)]]))
            .collect()
    }

    pub fn all(&self) -> &[T] {
        &self.found
    }
}

impl FactorTable<Vec<f64>> {
    /// As [`add_outer_product`], for the arrays under a strip.
    pub fn add_product(&self, cells: &CellStrip, scale: f64, counts: [usize; 3], out: &mut [f64]) {
        let arrays = self.on(cells).into_iter().map(|(factor, values)| (factor.axes, &values[..]));
        add_outer_product(arrays, scale, counts, out);
    }
}

/// Adds `scale` times the outer product of some arrays, each with its axes, to `out`. That has `counts` entries along
/// the axes of space, and then a row in time.
pub(crate) fn add_outer_product<'a>(
    factors: impl Iterator<Item = ([bool; AXES], &'a [f64])>,
    scale: f64,
    counts: [usize; 3],
    out: &mut [f64],
) {
    let width = out.len() / counts.iter().product::<usize>();
    let mut arrays: Vec<([usize; 3], &[f64])> = Vec::new();
    let mut in_time = ([0; 3], &[][..]);
    for (axes, values) in factors {
        let own = |a: usize| if axes[a] { counts[a] } else { 1 };
        let strides = from_fn(|a| usize::from(axes[a]) * (a + 1..TIME).map(own).product::<usize>());
        match axes[TIME] {
            true => in_time = (strides, values),
            false => arrays.push((strides, values)),
        }
    }
    let mut rows = out.chunks_exact_mut(width);
    vectorised(
        #[inline(always)]
        || {
            for i in 0..counts[0] {
                for j in 0..counts[1] {
                    for (k, row) in (0..counts[2]).zip(&mut rows) {
                        let place =
                            |strides: [usize; 3]| i * strides[0] + j * strides[1] + k * strides[2];
                        let factor: f64 = arrays
                            .iter()
                            .map(|&(strides, values)| values[place(strides)])
                            .product();
                        short_axpy(row, scale * factor, &in_time.1[place(in_time.0) * width..]);
                    }
                }
            }
        },
    );
}
