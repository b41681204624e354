//! The deviation of a formula from its interpolant, enclosed by interval Taylor series.
//!
//! On a box, the interpolation error at `m` Gauss points per axis is at most the sum over the axes
//! of `‖ω_m‖ hᵐ max |∂ᵐf / m!|`. Where that is too pessimistic the cell is split: on each part
//! the distance between the part's interpolant and the cell's is measured exactly, and only the
//! part's own error is enclosed. So a feature between the cell's Gauss points is found.

use std::array::from_fn;
use std::cell::RefCell;

use super::deviation::{Deviation, Examiner};
use super::halving::Halving;
use super::map::MapEnclosures;
use super::region::{ROUNDING, Region, coordinates, halves, interior, region_of};
use crate::Result;
use crate::bound::Caveat;
use crate::enclose::{Interval, Jet, MAX_JET_ORDER};
use crate::integrate::Nodes;
use crate::mesh::{AXES, CellStrip, TIME};
use crate::problem::{Field, Formula};

/// The most splits of one cell. The bound holds wherever the splitting stops.
const MOST_SPLITS: usize = 160;
/// The enclosed part, as a share of the measured one, at which splitting stops.
const GOOD_ENOUGH: f64 = 0.25;

/// The ratio of the two distances from an end of time at which a slope is compared.
const GROWTH_SPAN: f64 = 1e6;

/// A bound on the root mean square of an interpolation error.
#[derive(Clone, Copy)]
pub(super) struct Remainder {
    total: f64,
    by_axis: [f64; AXES],
}

impl From<Remainder> for Deviation {
    fn from(remainder: Remainder) -> Self {
        Self { size: remainder.total, time_share: time_share(remainder.by_axis) }
    }
}

/// A part of a cell.
struct Piece {
    region: Region,
    /// Its share of the cell.
    share: f64,
    /// The cell's interpolant at its Gauss points.
    interpolated: Vec<f64>,
    /// The root mean square of its own interpolant less that.
    measured: f64,
    remainder: Remainder,
}

pub(super) struct Enclosure<'a> {
    examiner: &'a Examiner<'a>,
    patch: usize,
    /// The axis of the derivative that is examined, if not the value itself.
    along: Option<usize>,
    points: usize,
    map: RefCell<MapEnclosures<'a>>,
}

fn formula(field: &Field) -> &Formula {
    field.as_formula().expect("only formulas are enclosed")
}

impl<'a> Enclosure<'a> {
    pub fn new(examiner: &'a Examiner<'a>, patch: usize, along: Option<usize>) -> Self {
        let points = (0..AXES).map(|axis| examiner.rules.axis(axis).count()).max().unwrap_or(1);
        Self {
            examiner,
            patch,
            along,
            points,
            map: MapEnclosures::new(examiner.problem, patch).into(),
        }
    }

    /// The box around some strips of one level, and a bound that holds on each of their cells.
    pub fn on_all(&self, strips: &[&CellStrip]) -> (Region, Remainder) {
        let region = |cells: &CellStrip| region_of(self.examiner.mesh, self.examiner.rules, cells);
        let (mut hull, mut sizes) = (region(strips[0]), [0.0f64; AXES]);
        for cells in strips {
            let (own, grid) =
                (region(cells), &self.examiner.mesh.levels()[cells.level].grids(0)[TIME]);
            let mut widths = own.map(Interval::width);
            let longest =
                cells.strip.times.clone().map(|cell| grid.width(cell)).fold(0.0, f64::max);
            widths[TIME] = widths[TIME].min(longest);
            (hull, sizes) =
                (from_fn(|a| hull[a].hull(own[a])), from_fn(|a| sizes[a].max(widths[a])));
        }
        (hull, self.remainder(hull, sizes))
    }

    /// The deviations on a strip. One enclosure serves many cells where it is within `slack`.
    pub fn deviations(&self, cells: &CellStrip, slack: f64) -> Result<Vec<Deviation>> {
        let (count, (hull, remainder)) = (cells.strip.count(), self.on_all(&[cells]));
        if remainder.total <= slack {
            return Ok(vec![remainder.into(); count]);
        }
        if count == 1 {
            return Ok(vec![self.split_cell(cells, hull, remainder, slack)]);
        }
        let halves =
            [0..count / 2, count / 2..count].map(|half| self.deviations(&cells.part(half), slack));
        Ok(halves.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    fn split_cell(
        &self,
        cells: &CellStrip,
        cell: Region,
        remainder: Remainder,
        slack: f64,
    ) -> Deviation {
        let mut nodes = Nodes::default();
        let mut sample = |region| self.sample(&mut nodes, cells, [cell, region]);
        let (interpolated, halving) = (sample(cell), Halving::new(self.examiner.rules));
        let mut pieces =
            vec![Piece { region: cell, share: 1.0, interpolated, measured: 0.0, remainder }];
        let mut splits = [0.0; AXES];
        let norm = |pieces: &[Piece], size: &dyn Fn(&Piece) -> f64| {
            pieces.iter().map(|piece| piece.share * size(piece).powi(2)).sum::<f64>().sqrt()
        };
        for _ in 0..MOST_SPLITS {
            if norm(&pieces, &|p| p.remainder.total)
                <= slack + GOOD_ENOUGH * norm(&pieces, &|p| p.measured)
            {
                break;
            }
            let weight = |piece: &Piece| (piece.share * piece.remainder.total.powi(2), piece.share);
            let worst =
                (0..pieces.len()).max_by(|&a, &b| compare(weight(&pieces[a]), weight(&pieces[b])));
            let piece = pieces.swap_remove(worst.unwrap_or(0));
            let Some(axis) = self.axis_to_split(cell, &piece) else {
                pieces.push(piece);
                break;
            };
            splits[axis] += piece.share;
            for (half, region) in halves(piece.region, axis).into_iter().enumerate() {
                let interpolated = halving.restrict(&piece.interpolated, axis, half);
                let measured = halving.distance(&interpolated, &sample(region));
                let (share, remainder) = (0.5 * piece.share, self.own_remainder(region));
                pieces.push(Piece { region, share, interpolated, measured, remainder });
            }
        }
        if pieces.iter().any(|piece| !piece.remainder.total.is_finite()) {
            let Examiner { datum, .. } = *self.examiner;
            self.examiner.doubt(if self.along.is_some() {
                Caveat::RoughBoundary
            } else {
                Caveat::Unbounded(datum)
            });
        }
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        let size = norm(&pieces, &|piece| piece.measured + finite(piece.remainder.total));
        let by_axis = if remainder.total.is_finite() { remainder.by_axis } else { splits };
        Deviation { size, time_share: time_share(by_axis) }
    }

    /// The axis with the largest error. If a part has no bound at all: one that cuts off a bounded
    /// half, or else the one least divided.
    fn axis_to_split(&self, cell: Region, piece: &Piece) -> Option<usize> {
        let rank = |axis: usize| {
            let mut error = piece.remainder.by_axis[axis];
            if error.is_infinite() {
                let bounded = |half: &Region| self.own_remainder(*half).total.is_finite();
                error =
                    if halves(piece.region, axis).iter().any(bounded) { error } else { f64::MAX };
            }
            (axis, (error, piece.region[axis].width() / cell[axis].width()))
        };
        let axes = (0..AXES).filter(|&axis| cell[axis].width() > 0.0);
        let (axis, _) = axes.map(rank).max_by(|a, b| compare(a.1, b.1))?;
        (piece.region[axis].width() > 16.0 * ROUNDING).then_some(axis)
    }

    fn own_remainder(&self, region: Region) -> Remainder {
        self.remainder(region, region.map(|interval| interval.width()))
    }

    /// The values at the Gauss points of a region inside a cell.
    fn sample(
        &self,
        nodes: &mut Nodes,
        cells: &CellStrip,
        [cell, region]: [Region; 2],
    ) -> Vec<f64> {
        let Examiner { problem, mesh, rules, data, .. } = *self.examiner;
        let rules = rules.with(|axis| {
            let [from, to] = [region[axis].lo, region[axis].hi]
                .map(|x| (x - cell[axis].lo) / cell[axis].width());
            rules.axis(axis).between(from, to)
        });
        nodes.place_points(problem, mesh, cells, &rules);
        let mut values = Vec::new();
        let sampled = match self.along {
            None => nodes.evaluate(data.field(), &mut values),
            Some(along) => data.evaluate(nodes, &rules, along, &mut values),
        };
        // A pole may be hit exactly. It is the enclosure's task to report it, not this sample's.
        if sampled.is_err() {
            values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        }
        values
    }

    /// Bounds the interpolation error on any box of `sizes` inside `region`.
    fn remainder(&self, region: Region, sizes: [f64; AXES]) -> Remainder {
        let (order, mut spread) = (self.points.min(MAX_JET_ORDER), f64::INFINITY);
        let quick =
            self.along.is_none().then(|| self.map.borrow_mut().quick(region, order)).flatten();
        let by_axis = from_fn(|axis| {
            if sizes[axis] == 0.0 {
                return 0.0;
            }
            let is_smooth =
                |series: &Jet| [0, order].iter().all(|&k| series.coefficient(k).is_finite());
            let quick = quick.map(|positions| {
                let variables = self.map.borrow().around(positions, region[TIME], [axis, order]);
                formula(self.examiner.data.field()).enclose(&variables)
            });
            let mut series =
                quick.filter(is_smooth).unwrap_or_else(|| self.series(region, axis, order));
            let is_bounded = series.coefficient(0).is_finite() || self.along.is_some();
            if is_bounded && !is_smooth(&series) {
                // What bounded data does within rounding of the edges is harmless. Boundary values
                // must be continuous from cell to cell, so for their slopes only the ends count.
                series = self.series(self.trimmed(region), axis, order);
            }
            if !series.coefficient(0).is_finite() {
                return f64::INFINITY;
            }
            spread = spread.min(series.coefficient(0).width());
            let size =
                sizes[axis] * if axis == TIME { self.examiner.problem.duration() } else { 1.0 };
            let term = |k: usize| {
                series.coefficient(k).magnitude()
                    * size.powi(k as i32)
                    * error_constant(k, self.points)
            };
            (1..=order).map(term).fold(series.coefficient(0).width(), f64::min)
        });
        let total = if by_axis.contains(&f64::INFINITY) {
            f64::INFINITY
        } else {
            by_axis.iter().sum::<f64>().min(spread)
        };
        Remainder { total, by_axis }
    }

    /// The region without its edges. Boundary values that are not Lipschitz may only lose the first
    /// and the last time, and only if they jump there: their slope must not grow toward the cut.
    fn trimmed(&self, region: Region) -> Region {
        let inner = interior(self.examiner.problem, region);
        if self.along.is_none() || self.is_lipschitz(region) {
            return inner;
        }
        let Interval { lo, hi } = region[TIME];
        let cut = |margin: f64| {
            let ends = [lo + margin * f64::from(lo == 0.0), hi - margin * f64::from(hi == 1.0)];
            [region[0], region[1], region[2], Interval::new(ends[0], ends[1])]
        };
        let margin = inner[TIME].lo - lo;
        if margin == 0.0 || hi - lo < 4.0 * GROWTH_SPAN * margin {
            return region;
        }
        let [near, far] = [margin, GROWTH_SPAN * margin].map(cut);
        let slope = |region: Region| self.series(region, TIME, 1).coefficient(0).magnitude();
        if slope(near) <= 2.0 * slope(far) { near } else { region }
    }

    fn is_lipschitz(&self, region: Region) -> bool {
        let Examiner { problem, data, .. } = *self.examiner;
        let along = |axis: usize| {
            formula(data.field()).enclose(&coordinates(
                (problem, self.patch),
                region,
                None,
                [axis, 1],
            ))
        };
        (0..AXES)
            .filter(|&axis| region[axis].width() > 0.0)
            .all(|axis| along(axis).coefficient(1).is_finite())
    }

    /// The Taylor series along an axis, enclosed over a region.
    fn series(&self, region: Region, axis: usize, order: usize) -> Jet {
        let data = self.examiner.data;
        let enclose = |along| self.map.borrow_mut().tight(region, along, [axis, order]);
        let (variables, value) = (enclose(None), formula(data.field()));
        let Some(along) = self.along else { return value.enclose(&variables) };
        // The derivative's formula knows nothing of jumps, so the value must be Lipschitz.
        if !value.enclose(&variables.map(|jet| jet.truncated(1))).coefficient(1).is_finite() {
            return Jet::constant(Interval::ENTIRE, order);
        }
        let tangent = enclose(Some(along));
        let moving = (0..AXES)
            .filter(|&i| !(tangent[i].is_constant() && tangent[i].value() == Interval::ZERO));
        let terms = moving.map(|i| formula(data.derivative(i)).enclose(&variables) * tangent[i]);
        terms.fold(Jet::constant(Interval::ZERO, order), |sum, term| sum + term)
    }
}

/// `c` in `‖f − I f‖ ≤ c max |f⁽ᵏ⁾ / k!|` on `[0, 1]`, for interpolation at `points` Gauss points.
fn error_constant(k: usize, points: usize) -> f64 {
    if k < points {
        // Twice the distance from degree k − 1, by Chebyshev's bound.
        return 4.0 * 0.25f64.powi(k as i32);
    }
    // The norm of the monic Legendre polynomial: 1 / (binomial(2k, k) √(2k + 1)).
    (1..=k).map(|i| i as f64 / (k + i) as f64).product::<f64>() / ((2 * k + 1) as f64).sqrt()
}

fn compare(a: (f64, f64), b: (f64, f64)) -> std::cmp::Ordering {
    a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
}

fn time_share(by_axis: [f64; AXES]) -> f64 {
    let total: f64 = by_axis.iter().sum();
    if total > 0.0 { by_axis[TIME] / total } else { 0.5 }
}
