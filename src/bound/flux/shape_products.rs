//! The integrals over the unit cell of the Raviart-Thomas shapes times ramps, bubbles and each other.
//!
//! A *bubble* along an axis is the antiderivative of an eigenmode along it. A *ramp* is an eigenmode of a face that
//! falls linearly to the opposite one. The Gauss rule is exact for all their products with shapes.

use super::basis::RaviartThomasBasis;
use super::reference::Reference;
use crate::linear::Dense;

pub(super) struct ShapeProducts {
    /// The number of shapes.
    pub count: usize,
    /// For the component along each axis.
    pub axes: Vec<ComponentProducts>,
    /// On the unit interval, for the ramp from each end, by the bubble's eigenmode.
    pub ramps_with_bubbles: [Vec<f64>; 2],
}

pub(super) struct ComponentProducts {
    /// As `[shape][shape]`.
    pub masses: Vec<f64>,
    /// As `[shape][eigenmode]`.
    pub with_bubbles: Vec<f64>,
    /// For the lower and the upper face, as `[shape][eigenmode of the face]`.
    pub with_ramps: [Vec<f64>; 2],
}

impl ShapeProducts {
    pub fn new(reference: &Reference, basis: &RaviartThomasBasis) -> Self {
        let rule = &reference.rule;
        let m = rule.count();
        let d = basis.components.len();
        let points = m.pow(d as u32);
        let against_bubbles =
            Dense::from_fn(m, m, |k, q| rule.weights[q] * reference.integrate_eigenmodes.row(q)[k]);
        let ramps = [1.0, 0.0]
            .map(|zero: f64| rule.points.iter().map(|x| (x - zero).abs()).collect::<Vec<f64>>());
        let against_ramps =
            ramps.each_ref().map(|ramp| Dense::from_fn(1, m, |_, q| rule.weights[q] * ramp[q]));
        let of_axis = |(axis, shapes): (usize, &Vec<f64>)| {
            let integrate = |along_axis: &Dense| {
                let mut values = shapes.clone();
                let mut next = Vec::new();
                for other in 0..d {
                    let table = if other == axis { along_axis } else { &reference.to_eigenmodes };
                    table.apply(&values, m.pow((d - 1 - other) as u32), &mut next);
                    std::mem::swap(&mut values, &mut next);
                }
                values
            };
            let mass = |a: &[f64], b: &[f64]| {
                (0..points).map(|q| reference.modes.weight(d, q) * a[q] * b[q]).sum()
            };
            let rows = || shapes.chunks(points);
            ComponentProducts {
                masses: rows().flat_map(|a| rows().map(|b| mass(a, b))).collect(),
                with_bubbles: integrate(&against_bubbles),
                with_ramps: against_ramps.each_ref().map(integrate),
            }
        };
        let with_bubbles = |ramp: Vec<f64>| {
            let mut products = Vec::new();
            against_bubbles.apply(&ramp, 1, &mut products);
            products
        };
        Self {
            count: basis.count,
            axes: basis.components.iter().enumerate().map(of_axis).collect(),
            ramps_with_bubbles: ramps.map(with_bubbles),
        }
    }
}
