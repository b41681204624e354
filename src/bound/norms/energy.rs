//! The energy norm of a spline, between two ends.

use super::difference::Difference;
use super::rectangles::energy_on_rectangles;
use super::settled::{Over, settle};
use super::tensor::{Part, TensorNorm};
use crate::Result;
use crate::bound::enclosures::MapSeries;
use crate::bound::safety::QUADRATURE_DOUBT;
use crate::bound::{NormInterval, Setting};
use crate::enclose::Interval;
use crate::geometry::MapFactor;
use crate::integrate::{CellValues, Face, Rules, Terms};
use crate::linear::vector::short_axpy;
use crate::space::Spline;

/// The number of cells from which one Gauss rule gives a size to several digits.
const FINE_MESH: usize = 4096;
/// The share of a square below which its error of quadrature needs no finer rule.
const NEGLIGIBLE: f64 = 1e-3;

/// The energy norm of a spline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Energy {
    /// `E(v)`.
    pub gradient: NormInterval,
    /// `|||v|||`.
    pub total: NormInterval,
}

/// How the error of quadrature on a curved patch is dealt with.
#[derive(Clone, Copy, PartialEq)]
enum Quadrature {
    /// There is none, or nothing rests on it.
    Trusted,
    /// Two rules are compared.
    Estimated,
    /// It is bounded, for a rule with so many points more than polynomials need.
    Enclosed(usize),
}

/// The norm (1) of a combination of splines on one mesh. A coefficient that varies is replaced on
/// each cell by its least and by its largest value, so no narrow feature of it is missed.
pub(crate) fn energy_norm(setting: &Setting, terms: Terms) -> Result<Energy> {
    if !is_curved(setting) {
        return Ok(measure(setting, terms, Quadrature::Trusted)?.energy);
    }
    if !setting.encloses_map() {
        return Ok(measure(setting, terms, Quadrature::Estimated)?.energy);
    }
    let first = measure(setting, terms, Quadrature::Enclosed(1))?;
    if first.doubt <= NEGLIGIBLE * first.energy.gradient.upper.powi(2) {
        return Ok(first.energy);
    }
    Ok(measure(setting, terms, Quadrature::Enclosed(4))?.energy)
}

/// The same for a spline's size, on which no bound rests, and the least that `(A∇v, ∇v)` may be. On
/// a fine mesh its quadrature is not checked.
pub(crate) fn size_and_conduction(setting: &Setting, spline: &Spline) -> Result<(Energy, f64)> {
    let is_checked = is_curved(setting) && spline.mesh().cell_count() < FINE_MESH;
    let quadrature = if is_checked { Quadrature::Estimated } else { Quadrature::Trusted };
    let Measured { energy, conduction, .. } = measure(setting, &[(1.0, spline)], quadrature)?;
    Ok((energy, conduction))
}

/// Whether any integrand is not a polynomial.
fn is_curved(setting: &Setting) -> bool {
    let geometry = setting.context.problem.geometry();
    (0..geometry.patches().len()).any(|patch| !geometry.is_affine(patch))
}

struct Measured {
    energy: Energy,
    conduction: f64,
    /// The enclosed error of quadrature in the norm's square.
    doubt: f64,
}

impl Energy {
    /// From the squares of `E(v)` and of `‖√c v‖_T`.
    fn from_squares(over_time: Interval, at_end: Interval) -> Self {
        let root = |square: Interval| NormInterval {
            lower: square.lo.max(0.0).sqrt(),
            upper: square.hi.sqrt(),
        };
        Self { gradient: root(over_time), total: root(over_time + at_end) }
    }
}

/// `None` if too many digits cancel.
fn by_tensor_products(norm: &TensorNorm, terms: Terms) -> Option<Measured> {
    let sum =
        |parts: &[Part]| parts.iter().fold(Interval::ZERO, |sum, part| sum + part.square(terms));
    let conduction = sum(&norm.conduction);
    let over_time = conduction + sum(&norm.losses);
    let at_end = norm.at_end.square(terms);
    let measured = Measured {
        energy: Energy::from_squares(over_time, at_end),
        conduction: conduction.lo,
        doubt: 0.0,
    };
    ((over_time + at_end).width() <= NEGLIGIBLE * over_time.lo).then_some(measured)
}

fn measure(setting: &Setting, terms: Terms, quadrature: Quadrature) -> Result<Measured> {
    let context = &setting.context;
    if let Some(measured) =
        TensorNorm::of(context)?.and_then(|norm| by_tensor_products(&norm, terms))
    {
        return Ok(measured);
    }
    let exact = terms.iter().map(|(_, spline)| spline.space().max_degree() + 1).max().unwrap_or(1);
    let points = if let Quadrature::Enclosed(extra) = quadrature { exact + extra } else { exact };
    let noise = (quadrature == Quadrature::Estimated).then_some(0.0);
    let on_rectangles = energy_on_rectangles(context, terms, exact)?;
    let mut conduction = on_rectangles.as_ref().map_or(0.0, |energy| energy.conduction);
    let mut doubt = 0.0;
    let mut square = |over: Over| {
        let settled =
            settle(context, over, points, noise, |spline: &mut Difference, nodes, rules| {
                Ok(on_strip(setting, (terms, over, quadrature), spline, nodes, rules))
            })?;
        let [lo, hi, conducted, enclosed] = settled.cells.map(|cells| context.total(&cells));
        let [below, above, ..] = settled.doubts.map(|doubt| QUADRATURE_DOUBT * doubt + enclosed);
        conduction += conducted;
        doubt += enclosed;
        Ok::<_, crate::Error>(Interval { lo: lo - below, hi: hi + above })
    };
    let mut over_time = Interval::ZERO;
    for (side, _) in context.problem.cooled_sides()? {
        over_time += square(Over::Side(side))?;
    }
    over_time += match on_rectangles {
        Some(energy) => Interval::point(energy.conduction + energy.absorption),
        None => square(Over::Cells)?,
    };
    let at_end = square(Over::FinalTime)?;
    Ok(Measured { energy: Energy::from_squares(over_time, at_end), conduction, doubt })
}

/// Per cell, the least and the most that a part of the norm's square may be, the least of
/// `(A∇v, ∇v)` in it, and the enclosed error of quadrature.
fn on_strip(
    setting: &Setting,
    (terms, over, quadrature): (Terms, Over, Quadrature),
    spline: &mut Difference,
    nodes: &CellValues,
    rules: &Rules,
) -> [Vec<f64>; 4] {
    let Difference { sampler, gradient, field, .. } = spline;
    let material = setting.coefficients.on(&nodes.cells);
    let zeros = || vec![0.0; nodes.cells.strip.count()];
    let [mut least, mut most, mut conducted, mut doubts] = [(); 4].map(|()| zeros());
    let map = match quadrature {
        Quadrature::Enclosed(extra) if !nodes.affine => {
            Some((MapSeries::on(setting.context.problem, nodes), 2 * extra + 1))
        }
        _ => None,
    };
    let in_parameters = |field: &[f64]| {
        let mut squares = zeros();
        nodes.add_weighted(|site| nodes.weights[site], field, field, &mut squares);
        squares
    };
    let mut add = |factor: Interval, squares: &[f64]| {
        short_axpy(&mut least, factor.lo.max(0.0), squares);
        short_axpy(&mut most, factor.hi, squares);
    };
    sampler.load_values(terms, nodes, rules);
    let factor = match over {
        Over::Cells => {
            sampler.gradient(nodes, gradient);
            let squares = nodes.inner_products(|_, i, j| material.shape[i][j], gradient, gradient);
            add(material.diffusivity, &squares);
            short_axpy(&mut conducted, material.diffusivity.lo.max(0.0), &squares);
            if let Some((series, spare_degree)) = &map {
                let partials: Vec<_> =
                    sampler.partials(nodes).iter().map(|field| in_parameters(field)).collect();
                for (a, b) in (0..nodes.dimension).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                    let error = series
                        .conduction(&material.ceiling(), a, b)
                        .quadrature_error(*spare_degree);
                    let count = if a == b { 1.0 } else { 2.0 };
                    for (cell, doubt) in doubts.iter_mut().enumerate() {
                        *doubt += count * error * (partials[a][cell] * partials[b][cell]).sqrt();
                    }
                }
            }
            material.reaction
        }
        Over::FinalTime => material.capacity,
        Over::Side(side) => setting.coefficients.transfer(&nodes.cells, side.side),
    };
    if factor.hi > 0.0 {
        let density = |site: usize| match over {
            Over::Side(side) => Face::from(side.side).area(&nodes.map[site]),
            _ => nodes.metrics[site].determinant,
        };
        let mut squares = zeros();
        sampler.derivative(nodes, &[], field);
        nodes.add_weighted(|site| nodes.weights[site] * density(site), field, field, &mut squares);
        add(factor, &squares);
        if let Some((series, spare_degree)) = &map {
            let density = if let Over::Side(side) = over {
                MapFactor::Area(side.side.axis())
            } else {
                MapFactor::Volume
            };
            let error = series.of(density).quadrature_error(*spare_degree);
            short_axpy(&mut doubts, factor.hi * error, &in_parameters(field));
        }
    }
    [least, most, conducted, doubts]
}
