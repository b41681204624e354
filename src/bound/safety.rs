//! Every factor and threshold that a guarantee leans on without a proof, with its reason.
//!
//! Constants elsewhere in `bound` only steer the work: any value of them gives a true bound.

use crate::enclose::Interval;

// Rounding, which no theorem here covers.

/// The least bound of a spline that is not zero. Squares of smaller errors may underflow.
pub const LEAST_BOUND: f64 = 1e-140;
/// The share of the solution's norm below which rounding errors rule a bound. It allows for some
/// thousand roundings, as a sum over a cell's Gauss points has.
pub(crate) const ROUNDING_LEVEL: f64 = 1e-12;
/// The distance between two solutions, as a share of their norm, below which rounding would drown
/// its square in an integral of the residual: the root of the rounding level.
pub(super) const CANCELLATION: f64 = 1e-6;
/// The rounding error of a product in a sum, as a share of its size. Multiplying a formula out may give terms that are
/// far larger than their sum.
pub(super) const TERM_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The relative distance within which a place of the data cannot be told from a knot. Mapping a
/// parameter to a coordinate rounds about so often.
pub(super) const SAME_PLACE: f64 = 4.0 * f64::EPSILON;
/// The least such distance in the parameters, which keeps a margin at zero from vanishing.
pub(super) const LEAST_MARGIN: f64 = 1e-30;
/// The distance from a face of the bounding box, as a share of its width, within which a flat side
/// lies on it. Its corners are only known to rounding.
pub(super) const ON_FACE: f64 = 1e-12;
/// The difference of two sides' formulas, as a share of the solution's size, that counts as rounding
/// in the data, as `sin(pi)` against 0 is.
pub(super) const AGREEMENT: f64 = 1e-12;

// Boundary values whose slope in time has no bound at a knot.

/// They count as a jump if their slope at one margin from the knot is at most `JUMP_GROWTH` times
/// that at `JUMP_SPAN` margins. A power `t^s` passes only with `s > 0.94`, and then has a slope in L².
pub(super) const JUMP_SPAN: f64 = 1e6;
pub(super) const JUMP_GROWTH: f64 = 2.0;

// Callbacks, under the assumptions `feature_size` and `sides_agree`.

/// The mean number of samples across the smallest feature: one on its peak and one on each flank.
pub(super) const SAMPLES_PER_FEATURE: f64 = 3.0;
/// The factor on a measured deviation, for what the finer set of points misses in turn.
pub(super) const CALLBACK_DEVIATION: f64 = 2.0;
/// The agreement of two sides at samples. A callback may compute in any way, so it gets more room.
pub(super) const SAMPLED_AGREEMENT: f64 = 1e-10;

// Patches whose Jacobian vanishes on their boundary, under the assumption `singular_map`.

/// The factor on a sampled extreme of a map, for what lies between and beyond the samples.
pub(super) const SAMPLED_EXTREME: f64 = 1.25;
/// The factor on the difference of two Gauss rules that stands for the finer one's error. It holds
/// if that rule has at most two thirds of the other's error.
pub(super) const QUADRATURE_DOUBT: f64 = 2.0;
/// The error of the Jacobian that a cell's Gauss points predict for its faces, as a share of its
/// largest sample, up to which the cell resolves the map. It is well inside `SAMPLED_EXTREME`.
pub(super) const MISFIT: f64 = 0.05;
/// The same for the ratio of the determinant's least sample to its enclosure on a cell.
pub(super) const PINCH: f64 = 6.0;

/// An interval for a smooth quantity of which only `samples` are known: their range, widened by
/// half their spread for what lies beyond the outer Gauss points, but not past zero.
pub(super) fn widened(samples: impl IntoIterator<Item = f64>) -> Interval {
    let (lo, hi) =
        samples.into_iter().fold((f64::MAX, f64::MIN), |(lo, hi), x| (lo.min(x), hi.max(x)));
    let margin = 0.5 * (hi - lo);
    Interval {
        lo: if lo >= 0.0 { (lo - margin).max(0.5 * lo) } else { lo - margin },
        hi: hi + margin,
    }
}
