//! Patches whose material or source separates along the axes, which saves most of the work on them.

use std::array::from_fn;

use super::{Field, Formula, Problem, Variable};
use crate::Result;
use crate::enclose::{Interval, Jet};
use crate::linear::small::products;

/// The largest size of a factor. No product of such ones overflows, or loses a factor to underflow that matters.
const LARGEST_FACTOR: f64 = 1e60;
/// The share of the diagonal below which an entry beside it is a rounding error.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// An affine patch of one resting material, in which heat flows along each axis by that axis' slope alone.
#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    /// `|det J|`.
    pub volume: f64,
    /// `A∇ξ_a · ∇ξ_a`.
    pub conduction: [f64; 3],
    pub capacity: f64,
    pub reaction: f64,
}

/// A source that is a product of functions of different axes.
pub(crate) struct ProductSource {
    /// Each axis of the patch, and time, belongs to one of them.
    pub factors: Vec<SourceFactor>,
    /// `|det J|` of the patch, which is affine.
    pub volume: f64,
}

/// A source that is a sum of products, whose factors may share the time but no axis of space.
pub(crate) struct SeparatedSource {
    /// Per term, a factor for each axis of the patch, which is smooth along it.
    pub terms: Vec<Vec<SourceFactor>>,
    /// `|det J|` of the patch, which is affine.
    pub volume: f64,
}

pub(crate) struct SourceFactor {
    pub field: Field,
    /// Per parameter and for time, whether it belongs to this factor.
    pub axes: [bool; 4],
    /// No value is larger in size.
    pub most: f64,
}

impl Problem {
    /// A patch as a rectangle, if it is one.
    pub(crate) fn rectangle(&self, patch: usize) -> Option<Rectangle> {
        let given = self.material(patch);
        if !self.geometry().is_affine(patch) || !given.is_constant() || given.flows() {
            return None;
        }
        let sample = self.sample(patch, [0.5; 3], self.times()[0]).ok()?;
        let g = products(&sample.map.inverse(), &sample.material.diffusivity);
        let is_orthogonal =
            |a: usize, b: usize| g[a][b].abs() <= ROUNDING * g[a][a].sqrt() * g[b][b].sqrt();
        (0..self.dimension()).all(|a| (0..a).all(|b| is_orthogonal(a, b))).then(|| Rectangle {
            volume: sample.map.determinant().abs(),
            conduction: from_fn(|a| g[a][a]),
            capacity: sample.material.capacity,
            reaction: sample.material.reaction,
        })
    }

    /// The source on a patch as a product, if it varies and is one, and the patch is a box along the coordinates.
    pub(crate) fn product_source(&self, patch: usize) -> Result<Option<ProductSource>> {
        let Some((formula, aligned)) = self.source_on_box(patch)? else { return Ok(None) };
        let factor = |(factor, variables): (Formula, [bool; 4])| aligned.factor(factor, variables);
        let mut factors: Vec<SourceFactor> = formula.factors().into_iter().map(factor).collect();
        let d = self.dimension();
        let idle = from_fn(|a| (a < d || a == 3) && !factors.iter().any(|factor| factor.axes[a]));
        if idle.contains(&true) {
            factors.push(SourceFactor { field: 1.0.into(), axes: idle, most: 1.0 });
        }
        let is_product = factors.len() > 1 && factors.iter().all(SourceFactor::is_usable);
        Ok(is_product.then_some(ProductSource { factors, volume: aligned.volume }))
    }

    /// The same as a sum of products, if the domain is one such box in 2D or 3D.
    pub(crate) fn separated_source(&self) -> Result<Option<SeparatedSource>> {
        let is_one_box = self.geometry().patches().len() == 1 && self.dimension() > 1;
        let Some((formula, aligned)) = self.source_on_box(0)?.filter(|_| is_one_box) else {
            return Ok(None);
        };
        let in_space = |formula: &Formula| Variable::SPACE.iter().any(|&x| formula.depends_on(x));
        let is_smooth = !formula.switches(0).iter().any(|switch| in_space(&switch.argument));
        let is_flat = !Variable::SPACE[self.dimension()..].iter().any(|&x| formula.depends_on(x));
        let Some(terms) = formula.separated().filter(|_| is_smooth && is_flat) else {
            return Ok(None);
        };
        let of_term = |term: [Formula; 3]| {
            let along = |&i: &usize| {
                let moves = term[i].depends_on(Variable::T);
                aligned.factor(term[i].clone(), from_fn(|v| v == i || (v == 3 && moves)))
            };
            aligned.coordinates.iter().map(along).collect()
        };
        let terms: Vec<Vec<SourceFactor>> = terms.into_iter().map(of_term).collect();
        let is_usable = terms.iter().flatten().all(SourceFactor::is_usable);
        Ok(is_usable.then_some(SeparatedSource { terms, volume: aligned.volume }))
    }

    /// The source on a patch, if it is a formula that varies, and the patch is a box along the coordinates.
    fn source_on_box(&self, patch: usize) -> Result<Option<(&Formula, AlignedBox)>> {
        let source = self.source(patch)?;
        let may_separate = self.geometry().is_affine(patch) && self.data_support().is_none();
        let formula = source.as_formula().filter(|_| may_separate && !source.is_constant());
        Ok(formula.and_then(|formula| Some((formula, AlignedBox::new(self, patch)?))))
    }
}

impl SourceFactor {
    fn is_usable(&self) -> bool {
        self.most <= LARGEST_FACTOR && self.axes.contains(&true)
    }
}

/// An affine patch whose axes run along the coordinates.
struct AlignedBox {
    /// Per axis, its coordinate.
    coordinates: Vec<usize>,
    /// The ranges of `x`, `y`, `z` and `t`.
    ranges: [Jet; 4],
    volume: f64,
}

impl AlignedBox {
    fn new(problem: &Problem, patch: usize) -> Option<Self> {
        let d = problem.dimension();
        let shape = &problem.geometry().patches()[patch];
        let map = shape.point([0.0; 3]);
        let coordinate = |axis: usize| {
            let mut moved = (0..d).filter(|&i| map.jacobian[i][axis] != 0.0);
            moved.next().filter(|_| moved.next().is_none())
        };
        let coordinates = (0..d).map(coordinate).collect::<Option<_>>()?;
        let [x, y, z] = shape.bounding_box();
        let [start, end] = problem.times();
        let ranges = [x, y, z, Interval::new(start, end)].map(|range| Jet::constant(range, 0));
        Some(Self { coordinates, ranges, volume: map.determinant().abs() })
    }

    /// A formula as the factor on the axes of some `variables`.
    fn factor(&self, formula: Formula, variables: [bool; 4]) -> SourceFactor {
        let has = |axis: usize| self.coordinates.get(axis).is_some_and(|&i| variables[i]);
        SourceFactor {
            axes: [has(0), has(1), has(2), variables[3]],
            most: formula.enclose(&self.ranges).value().magnitude(),
            field: formula.into(),
        }
    }
}
