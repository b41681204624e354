//! A box within one span, with polynomials that are [proved](super::chebyshev) close to the factors of the map.
//!
//! With `x = N / W`, every factor but an area is a quotient of polynomials. Its denominator is a power of
//! `W`, times `W^(d + 1) det J` or not.

use std::array::from_fn;
use std::sync::OnceLock;

use super::cell::centre;
use super::chebyshev::{Approximation, ChebyshevGrid};
use super::factors::{MapFactor, PointFactors, TIME};
use super::motion::Motion;
use super::patch::Patch;
use crate::enclose::Interval;

/// The degree of the polynomials, and that on a moving solid, whose grids have four axes.
const DEGREE: usize = 16;
const DEGREE_IN_FOUR_AXES: usize = 10;

/// Three intervals of parameters and one of physical time.
pub(super) type Region = [Interval; 4];

/// The map of one patch at all times.
#[derive(Clone, Copy)]
pub(crate) struct PatchMap<'a> {
    pub(super) index: usize,
    /// The patch at the first time.
    pub(super) first: &'a Patch,
    pub(super) motion: Option<&'a Motion>,
}

impl PatchMap<'_> {
    /// The axes along which it may change: those of space, and time if it moves.
    pub fn varying_axes(self) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.first.dimension()).chain(self.motion.map(|_| TIME))
    }
}

type Approximations = Vec<(MapFactor, Approximation)>;

pub(crate) struct Tile {
    pub region: Region,
    volume: Approximation,
    metric: Approximations,
    directions: OnceLock<Approximations>,
    /// Per face.
    areas: [OnceLock<Box<Approximation>>; 6],
    /// The most that a denominator varies by, as a ratio, without `det J`.
    weight_ratio: f64,
}

impl Tile {
    pub(super) fn new(place: PatchMap, region: Region) -> Self {
        let d = place.first.dimension();
        let cell = [region[0], region[1], region[2]];
        let weight = place.first.map.span_at(centre(cell)).weight();
        let range = weight.map_or(Interval::ONE, |weight| weight.on(cell).range());
        let weight_ratio = (range.hi / range.lo).powi(4 * (d as i32 - 1).max(1));

        let grid = grid_on(place, region, 1);
        let factors = [vec![MapFactor::Volume], MapFactor::of_metric(d)].concat();
        let mut all = approximate(place, &grid, &factors);
        let mut volume =
            all.remove(0).1.with_remainder_times(grid.lebesgue_constant() * weight_ratio);
        if place.motion.is_none() && volume.remainder.is_finite() {
            // Where the volume changes much, its Bernstein form gives a far better least value.
            let least = place.first.stretch(cell).determinant.lo - volume.remainder;
            volume.range.lo =
                if least > 0.0 { volume.range.lo.max(least) } else { volume.range.lo };
        }
        let mut tile = Self {
            region,
            volume,
            metric: Vec::new(),
            directions: OnceLock::new(),
            areas: Default::default(),
            weight_ratio,
        };
        tile.metric = tile.proved(&grid, all);
        tile
    }

    /// Holds `|det J|`, or reaches to zero or below if that could not be shown to be positive.
    pub fn volume(&self) -> Interval {
        self.volume.range
    }

    /// Whether the Jacobian is proved to be invertible.
    pub fn is_regular(&self) -> bool {
        self.volume().lo > 0.0
    }

    /// A factor on a `region` in the tile, which must be of this `place`. For an area that is a face of the tile.
    pub fn approximation(
        &self,
        place: PatchMap,
        factor: MapFactor,
        region: &Region,
    ) -> &Approximation {
        let (all, factor) = match factor {
            MapFactor::Volume => return &self.volume,
            MapFactor::Area(axis) => {
                let is_upper = region[axis].lo > self.region[axis].lo;
                return self.areas[2 * axis + usize::from(is_upper)]
                    .get_or_init(|| self.area(place, axis, is_upper).into());
            }
            MapFactor::Conduction(a, b) => {
                (&self.metric, MapFactor::Conduction(a.max(b), a.min(b)))
            }
            MapFactor::Resistance(a, b) => {
                (&self.metric, MapFactor::Resistance(a.max(b), a.min(b)))
            }
            _ => (self.directions.get_or_init(|| self.directions(place)), factor),
        };
        &all.iter().find(|(known, _)| *known == factor).expect("every factor is in a group").1
    }

    /// The largest `measure` of the volume and of the metric's diagonal, as a share of their sizes.
    pub(super) fn most_relative(&self, measure: impl Fn(&Approximation) -> f64) -> f64 {
        let is_diagonal = |factor| matches!(factor, MapFactor::Conduction(a, b) | MapFactor::Resistance(a, b) if a == b);
        let diagonal = self.metric.iter().filter(|entry| is_diagonal(entry.0) && self.is_regular());
        let all = diagonal.map(|(_, entry)| entry).chain([&self.volume]);
        all.map(|entry| measure(entry) / entry.range.hi).fold(0.0, f64::max)
    }

    /// About how fast the metric changes along an axis, relative to its size.
    pub fn steepness(&self, axis: usize) -> f64 {
        self.most_relative(|entry| entry.series[axis][1])
    }

    /// Turns remainders at the points of a grid into remainders everywhere.
    fn proved(&self, grid: &ChebyshevGrid, all: Approximations) -> Approximations {
        let factor =
            grid.lebesgue_constant() * self.weight_ratio * self.volume().hi / self.volume().lo;
        let everywhere = |entry: Approximation| match self.is_regular() {
            true => entry.with_remainder_times(factor),
            false => Approximation::UNBOUNDED,
        };
        all.into_iter().map(|(name, entry)| (name, everywhere(entry))).collect()
    }

    fn directions(&self, place: PatchMap) -> Approximations {
        let grid = grid_on(place, self.region, 1);
        self.proved(
            &grid,
            approximate(place, &grid, &MapFactor::of_directions(place.first.dimension())),
        )
    }

    /// An area `S` is no quotient of polynomials, but `S² − Q²` is one, and `|S − Q| ≤ |S² − Q²| / Q`.
    fn area(&self, place: PatchMap, axis: usize, is_upper: bool) -> Approximation {
        let mut face = self.region;
        face[axis] = Interval::point(if is_upper { face[axis].hi } else { face[axis].lo });
        let grid = grid_on(place, face, 2);
        let (_, area) = approximate(place, &grid, &[MapFactor::Area(axis)])[0];
        let squares_over_remainder =
            grid.lebesgue_constant() * self.weight_ratio * 2.0 * area.range.hi;
        if area.range.lo > 0.0 {
            return area.with_remainder_times(squares_over_remainder / area.range.lo);
        }
        let most =
            (area.range.magnitude().powi(2) + squares_over_remainder * area.remainder).sqrt();
        Approximation {
            range: Interval::new(0.0, most),
            remainder: most,
            ..Approximation::default()
        }
    }
}

/// A grid that fixes a numerator less a denominator times a `power` of the polynomial.
fn grid_on(place: PatchMap, region: Region, power: usize) -> ChebyshevGrid {
    let d = place.first.dimension();
    let patch = place.first;
    let degree = if place.varying_axes().count() == 4 { DEGREE_IN_FOUR_AXES } else { DEGREE };
    // A product of two normals has the highest degree: so many times that of a tangent.
    let tangents = 2 * (d - 1).max(1);
    let of_quotient = |axis: usize| match place.motion {
        Some(motion) if axis == TIME => tangents * motion.degree(),
        _ if axis >= d => 0,
        _ => tangents * patch.degree(axis) * if patch.map.definition.is_rational() { 2 } else { 1 },
    };
    let region =
        from_fn(|a| if place.varying_axes().any(|b| a == b) { region[a] } else { Interval::ZERO });
    ChebyshevGrid::new(region, degree, from_fn(|axis| of_quotient(axis) + power * degree + 1))
}

/// Some factors on a grid, with their remainders at its points.
fn approximate(place: PatchMap, grid: &ChebyshevGrid, factors: &[MapFactor]) -> Approximations {
    let d = place.first.dimension();
    let first = place.first;
    let orientation = if first.is_right_handed() { 1.0 } else { -1.0 };
    let components: Vec<(MapFactor, usize)> = factors
        .iter()
        .flat_map(|&factor| (0..factor.components(d)).map(move |i| (factor, i)))
        .collect();
    let count = grid.points.iter().map(Vec::len).product();
    let mut fields: Vec<Vec<f64>> = components.iter().map(|_| Vec::with_capacity(count)).collect();
    let mut map = Vec::new();
    let mut velocities = Vec::new();
    for x in grid.points[0].chunks(1) {
        let axes = [x, &grid.points[1], &grid.points[2]];
        match place.motion {
            Some(motion) => {
                motion.sample_any(place.index, axes, &grid.points[TIME], &mut map, &mut velocities)
            }
            None => first.sample(axes, &mut map),
        }
        let at = |(k, point)| {
            PointFactors::new(point, velocities.get(k).copied().unwrap_or_default(), orientation)
        };
        let points: Vec<PointFactors> = map.iter().enumerate().map(at).collect();
        for (field, &(factor, i)) in fields.iter_mut().zip(&components) {
            field.extend(points.iter().map(|point| point.value(factor, i)));
        }
    }
    let largest: Vec<f64> =
        fields.iter().map(|field| field.iter().fold(0.0f64, |most, x| most.max(x.abs()))).collect();
    let size_of = |wanted: MapFactor| {
        let sizes = components.iter().zip(&largest).filter(|((factor, _), _)| *factor == wanted);
        sizes.fold(0.0f64, |most, (_, &size)| most.max(size))
    };
    // An entry off the diagonal may be all rounding errors of those on it.
    let size = |factor: MapFactor| match factor {
        MapFactor::Conduction(a, b) => {
            (size_of(MapFactor::Conduction(a, a)) * size_of(MapFactor::Conduction(b, b))).sqrt()
        }
        MapFactor::Resistance(a, b) => {
            (size_of(MapFactor::Resistance(a, a)) * size_of(MapFactor::Resistance(b, b))).sqrt()
        }
        _ => size_of(factor),
    };
    let mut fields = fields.into_iter();
    let of_factor = |&factor: &MapFactor| {
        let parts = fields
            .by_ref()
            .take(factor.components(d))
            .map(|field| grid.approximate(field, size(factor)));
        (factor, parts.reduce(Approximation::with).expect("a factor has a component"))
    };
    factors.iter().map(of_factor).collect()
}
