//! The first majorant, with a term for everything that the data adds to it.

use super::data::{Lifting, initial_error, source_oscillation};
use super::{Assumption, Caveat, Flux, Indicators, Verdict, friedrichs_constant, root_of_sum};
use crate::problem::Problem;
use crate::space::Spline;
use crate::{Error, Result};

/// The share of the bound that a loose enclosure of each datum may add.
const ENCLOSURE_SLACK: f64 = 0.003;

/// The terms of the first majorant, each a norm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parts {
    /// `‖y − A∇u_h‖`, for the flux `y`.
    pub flux: f64,
    /// `C_F ‖div y + f_h − c ∂t u_h‖`, where `f_h` interpolates the source at the Gauss points.
    pub equilibrium: f64,
    /// `C_F ‖f − f_h‖`: what quadrature misses of the source.
    pub source: f64,
    /// What quadrature misses of the flux and of a curved patch's map.
    pub quadrature: f64,
    /// The error at the start.
    pub initial: f64,
    /// What the mismatch of the boundary values adds to the majorant.
    pub boundary: f64,
}

/// An upper bound on `(‖∇e‖² + ‖e‖²_T)^½`.
#[derive(Clone, Debug)]
pub struct Majorant {
    /// The bound.
    pub value: f64,
    /// Its terms.
    pub parts: Parts,
    /// An estimate of the error itself, which the bound exceeds where time is poorly resolved.
    pub estimate: f64,
    /// Where to refine.
    pub indicators: Indicators,
    /// How far the bound can be trusted.
    pub verdict: Verdict,
    pub(super) lifting: Lifting,
}

impl Parts {
    /// A bound on the residual of the equation, in the dual of the energy norm.
    pub(super) fn residual(&self) -> f64 {
        self.flux + self.equilibrium + self.source + self.quadrature
    }
}

impl Majorant {
    /// Bounds the error of `spline`, which need not solve anything. Data is enclosed to a small
    /// share of the bound, or of `scale` if that is larger.
    pub fn new(problem: &Problem, spline: &Spline, flux: &Flux, scale: f64) -> Result<Self> {
        let (own, mut verdict) = ([(1.0, spline)], Verdict::default());
        let patches = problem.geometry().patches();
        if patches.iter().any(|patch| !patch.is_affine()) {
            verdict.assumptions.insert(Assumption::CurvedGeometry);
        }
        if patches.iter().any(|patch| patch.has_collapsed_face()) {
            verdict.caveats.insert(Caveat::CollapsedFace);
        }
        if patches.iter().any(|patch| patch.folded_sliver().is_some()) {
            verdict.caveats.insert(Caveat::FoldedSliver);
        }
        let (rules, friedrichs) = (flux.rules(spline.space()), friedrichs_constant(problem));
        let terms = flux.terms(problem, &own, &own, &rules)?;
        let allowance = ENCLOSURE_SLACK * root_of_sum(&terms.flux).max(scale);
        let source = source_oscillation(
            problem,
            spline.mesh(),
            &rules,
            allowance / friedrichs,
            &mut verdict,
        )?;
        let initial = initial_error(problem, spline, &rules, allowance, &mut verdict)?;
        let mut parts = Parts {
            flux: root_of_sum(&terms.flux),
            equilibrium: friedrichs * root_of_sum(&terms.equilibrium),
            source: friedrichs * source.norm(),
            quadrature: root_of_sum(&terms.quadrature),
            initial: initial.norm(),
            boundary: 0.0,
        };
        let residual = parts.residual();
        let total = |lifting: &Lifting| {
            let squares =
                [parts.initial + lifting.at_start, lifting.gradient, residual + lifting.rate];
            root_of_sum(&squares.map(|norm| norm * norm)) + lifting.at_end
        };
        let (lifting, boundary) =
            Lifting::new(problem, spline, &rules, allowance, total, &mut verdict)?;
        let (value, inside) = (total(&lifting), total(&Lifting::default()));
        if !value.is_finite() {
            return Err(Error::invalid("the error bound overflows: the data is too large"));
        }
        parts.boundary = value - inside;

        // A term m of the sum M counts M / m times its squares: so they add up to M².
        let share = |part: f64| if part > 0.0 { residual / part } else { 0.0 };
        let mut indicators = initial;
        indicators.add_scaled(share(parts.flux), &terms.indicators);
        indicators.add_scaled(share(parts.source) * friedrichs.powi(2), &source);
        indicators.add_scaled(share(parts.quadrature), &Indicators::undirected(&terms.quadrature));
        indicators.add_scaled(friedrichs.powi(2), &Indicators::undirected(&terms.equilibrium));
        if boundary.norm() > 0.0 {
            indicators
                .add_scaled((value.powi(2) - inside.powi(2)) / boundary.norm().powi(2), &boundary);
        }
        let estimate = root_of_sum(&terms.indicators.in_space).hypot(parts.initial).min(value);
        Ok(Self { value, parts, estimate, indicators, verdict, lifting })
    }
}
