//! Patches whose material or source separates along the axes, which saves most of the work on them.

use std::array::from_fn;

use super::{Field, Problem};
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
        let source = self.source(patch)?;
        let may_separate = self.geometry().is_affine(patch) && self.data_support().is_none();
        let Some(formula) = source.as_formula().filter(|_| may_separate && !source.is_constant())
        else {
            return Ok(None);
        };
        let d = self.dimension();
        let shape = &self.geometry().patches()[patch];
        let map = shape.point([0.0; 3]);
        if (0..d).any(|i| (0..d).filter(|&a| map.jacobian[i][a] != 0.0).count() > 1) {
            return Ok(None);
        }
        let [x, y, z] = shape.bounding_box();
        let [start, end] = self.times();
        let everywhere = [x, y, z, Interval::new(start, end)].map(|range| Jet::constant(range, 0));
        let mut factors = Vec::new();
        for (factor, variables) in formula.factors() {
            let moves_a_variable =
                |a: usize| a < d && (0..d).any(|i| variables[i] && map.jacobian[i][a] != 0.0);
            factors.push(SourceFactor {
                axes: [moves_a_variable(0), moves_a_variable(1), moves_a_variable(2), variables[3]],
                most: factor.enclose(&everywhere).value().magnitude(),
                field: factor.into(),
            });
        }
        let idle = from_fn(|a| (a < d || a == 3) && !factors.iter().any(|factor| factor.axes[a]));
        if idle.contains(&true) {
            factors.push(SourceFactor { field: 1.0.into(), axes: idle, most: 1.0 });
        }
        let is_usable =
            |factor: &SourceFactor| factor.most <= LARGEST_FACTOR && factor.axes.contains(&true);
        let is_product = factors.len() > 1 && factors.iter().all(is_usable);
        Ok(is_product.then(|| ProductSource { factors, volume: map.determinant().abs() }))
    }
}
