//! Whether a source that moves is cheaper on a tensor mesh than under levels.
//!
//! A tensor mesh is fine wherever the spot comes along each axis, and levels only where it is. But an unknown on levels
//! costs about a hundred times as much.

use std::array::from_fn;

use super::work::has_separable_source;
use crate::mesh::TIME;
use crate::problem::{Points, Problem, SourceFactor};

/// The product over the axes of the widths that a spot travels, from which levels are faster.
const MOST_WIDTHS: f64 = 3000.0;
/// The number of samples of a factor along its axis, and in time.
const PLACES: usize = 1024;
const MOMENTS: usize = 12;

/// Whether the source is treated axis by axis on a tensor mesh, and none of its spots travels too far for one.
pub(super) fn suits_tensor_mesh(problem: &Problem) -> bool {
    let source =
        problem.separated_source().ok().flatten().filter(|_| has_separable_source(problem));
    let widths = |term: &Vec<SourceFactor>| {
        let moving = term.iter().enumerate().filter(|(_, factor)| factor.axes[TIME]);
        moving.map(|(axis, factor)| widths_travelled(problem, axis, factor)).product::<f64>()
    };
    source.is_some_and(|source| source.terms.iter().all(|term| widths(term) <= MOST_WIDTHS))
}

/// One more than the range of a factor's middle over its least width.
fn widths_travelled(problem: &Problem, axis: usize, factor: &SourceFactor) -> f64 {
    let middle = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
    let patch = &problem.geometry().patches()[0];
    let position = |place| {
        patch
            .point(from_fn(|other| if other == axis { middle(place, PLACES) } else { 0.5 }))
            .position
    };
    let space: Vec<[f64; 3]> = (0..PLACES).map(position).collect();
    let mut values = vec![0.0; PLACES];
    let mut middles = Vec::new();
    let mut narrowest = PLACES as f64;
    for moment in 0..MOMENTS {
        let times = &[problem.time_at(middle(moment, MOMENTS))];
        if factor
            .field
            .evaluate(problem.dimension(), Points::Grid { space: &space, times }, &mut values)
            .is_err()
        {
            return f64::INFINITY;
        }
        let largest = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        if largest.is_normal() {
            let squares = || values.iter().map(|value| (value / largest).powi(2));
            let mass: f64 = squares().sum();
            middles.push(
                squares().zip(0..).map(|(square, place)| square * f64::from(place)).sum::<f64>()
                    / mass,
            );
            narrowest =
                narrowest.min(mass * mass / squares().map(|square| square * square).sum::<f64>());
        }
    }
    middles.sort_by(f64::total_cmp);
    1.0 + middles
        .first()
        .zip(middles.last())
        .map_or(0.0, |(first, last)| (last - first) / narrowest)
}
