//! Work on a source that is a sum of products, on a tensor mesh: each factor is treated on its own axis and time.

use std::array::from_fn;

use crate::Result;
use crate::linear::vector::short_axpy;
use crate::linear::vectorised;
use crate::mesh::TIME;
use crate::parallel::try_map;
use crate::problem::{Points, Problem, SeparatedSource, SourceFactor};

/// The most times at which one task evaluates a factor.
const TIMES_PER_TASK: usize = 64;

/// What is found for a factor, as rows over some times. If it does not depend on time, a row has one entry.
#[derive(Clone, Default)]
pub(crate) struct TimeRows {
    pub width: usize,
    pub entries: Vec<f64>,
}

impl TimeRows {
    pub fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * self.width..][..self.width]
    }

    pub fn count(&self) -> usize {
        self.entries.len() / self.width
    }

    /// The entry of a row at the time with this index.
    pub fn at(&self, row: usize, time: usize) -> f64 {
        self.row(row)[time.min(self.width - 1)]
    }

    /// The rows of some parts, one after the other in time.
    fn joined<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let count = parts.clone().next().map_or(0, Self::count);
        let mut entries = Vec::new();
        for row in 0..count {
            parts.clone().for_each(|part| entries.extend_from_slice(part.row(row)));
        }
        Self { width: parts.map(|part| part.width).sum(), entries }
    }
}

/// Rows for each term of a source, and each of its factors.
pub(crate) struct SeparatedRows(pub Vec<Vec<TimeRows>>);

impl SeparatedRows {
    /// What `work(axis, values)` makes of each factor's values at the `parameters` of its axis. It is called for a few
    /// of the `times` at once, and must treat each alone.
    pub fn new<const N: usize>(
        (problem, source): (&Problem, &SeparatedSource),
        parameters: &[&[f64]],
        times: &[f64],
        work: impl Fn(usize, TimeRows) -> [TimeRows; N] + Sync,
    ) -> Result<[Self; N]> {
        let patch = &problem.geometry().patches()[0];
        let along = |(axis, parameters): (usize, &&[f64])| {
            let position = |&x: &f64| {
                patch.point(from_fn(|other| if other == axis { x } else { 0.5 })).position
            };
            parameters.iter().map(position).collect()
        };
        let positions: Vec<Vec<[f64; 3]>> = parameters.iter().enumerate().map(along).collect();
        let chunks = |factor: &SourceFactor| {
            let own = if factor.axes[TIME] { times } else { &times[..1] };
            own.chunks(TIMES_PER_TASK)
        };
        let factors = source.terms.iter().flat_map(|term| term.iter().enumerate());
        let tasks: Vec<(usize, &SourceFactor, &[f64])> = factors
            .flat_map(|(axis, factor)| chunks(factor).map(move |times| (axis, factor, times)))
            .collect();
        let parts = try_map(&tasks, |&(axis, factor, times)| {
            let space = &positions[axis];
            let mut entries = vec![0.0; space.len() * times.len()];
            factor.field.evaluate(
                problem.dimension(),
                Points::Grid { space, times },
                &mut entries,
            )?;
            Ok(work(axis, TimeRows { width: times.len(), entries }))
        });
        let parts = parts.map_err(|error| error.at("source"))?;
        Ok(from_fn(|result| {
            let mut rest = &parts[..];
            let mut join = |factor: &SourceFactor| {
                let own = rest.split_off(..chunks(factor).count()).expect("each chunk has a part");
                TimeRows::joined(own.iter().map(|part| &part[result]))
            };
            Self(source.terms.iter().map(|term| term.iter().map(&mut join).collect()).collect())
        }))
    }

    /// Adds the sum over the terms of the product of one row per axis to `out`, which has an entry for each time.
    pub fn add_line(&self, rows: [usize; 3], out: &mut [f64]) {
        for term in &self.0 {
            let mut scale = 1.0;
            let mut moving: [&[f64]; 3] = [&[]; 3];
            let mut count = 0;
            for row in term.iter().zip(rows).map(|(factor, row)| factor.row(row)) {
                if let [value] = row {
                    scale *= value;
                } else {
                    moving[count] = row;
                    count += 1;
                }
            }
            vectorised(
                #[inline(always)]
                || match moving[..count] {
                    [a] => short_axpy(out, scale, a),
                    [a, b] => {
                        out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out += scale * a * b)
                    }
                    [a, b, c] => {
                        let entries = out.iter_mut().zip(a).zip(b).zip(c);
                        entries.for_each(|(((out, a), b), c)| *out += scale * a * b * c);
                    }
                    _ => out.iter_mut().for_each(|out| *out += scale),
                },
            );
        }
    }
}
