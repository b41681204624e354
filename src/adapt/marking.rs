//! Dörfler marking, by direction.

use crate::bound::Indicators;
use crate::mesh::{Axes, Mark};

/// A marked cell is halved in the other direction too, unless that holds less than this share of
/// its indicator.
const NEGLIGIBLE: f64 = 0.1;
/// Indicators within this share of each other count as equal, so that rounding breaks no
/// symmetry of the problem and a change of units changes no mesh.
const TIE: f64 = 1e-3;

/// The weight of time in the majorant's indicators when the aim is the error itself. The majorant
/// holds `∂t e` in the dual norm, which the error does not, and which the bracket leaves out.
pub(super) const TIME_WEIGHT: f64 = 0.3;

/// The fewest cells that hold `share` of all indicators, and those tied with the last of them.
/// The parts in time count `time_weight` times.
pub(super) fn dorfler(
    indicators: &Indicators,
    share: f64,
    time_weight: f64,
    by_direction: bool,
) -> Vec<Mark> {
    let mut indicators = indicators.clone();
    indicators.in_time.iter_mut().for_each(|square| *square *= time_weight);
    let totals = indicators.totals();
    let mut sorted = totals.clone();
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
    let mut missing = share * sorted.iter().sum::<f64>();
    let last = sorted.iter().find(|&&square| {
        missing -= square;
        missing <= 0.0
    });
    let threshold = last.map_or(0.0, |square| square * (1.0 - TIE));
    let mark = |cell: usize| {
        let negligible = |part: &[f64]| by_direction && part[cell] < NEGLIGIBLE * totals[cell];
        let axes = match (negligible(&indicators.in_space), negligible(&indicators.in_time)) {
            (true, _) => Axes::TIME,
            (_, true) => Axes::SPACE,
            _ => Axes::ALL,
        };
        Mark { cell, axes }
    };
    (0..totals.len()).filter(|&cell| totals[cell] >= threshold).map(mark).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_cells_are_marked_along_what_dominates() {
        let indicators = Indicators {
            in_space: vec![1.0, 30.0, 0.1, 10.0],
            in_time: vec![1.0, 0.1, 40.0, 10.0],
        };
        let marks = |share| {
            dorfler(&indicators, share, 1.0, true)
                .iter()
                .map(|m| (m.cell, m.axes))
                .collect::<Vec<_>>()
        };
        assert_eq!(marks(0.4), [(2, Axes::TIME)]);
        assert_eq!(marks(0.9), [(1, Axes::SPACE), (2, Axes::TIME), (3, Axes::ALL)]);
    }
}
