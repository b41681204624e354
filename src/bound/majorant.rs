//! The first majorant of a spline: its terms are measured, and handed to the theorem.

use super::flux::{FluxProblem, FluxTerms};
use super::indicators::LocalIndicators;
use super::residual::{DualBound, Term, TermKind, sum_of};
use super::safety::LEAST_BOUND;
use super::terms::{
    Lifter, Payment, Traces, Transport, choose_inequality, coefficient_terms, growths,
    initial_error, leave_out_slivers, robin_terms, source_term, verdict_on_geometry,
};
use super::theorems::growth::Growth;
use super::theorems::lifting::Lifting;
use super::theorems::parabolic::{PaidResidual, Premises, majorant};
use super::{AxisIndicators, Caveat, Datum, Direction, Flux, Indicators, Setting, Verdict};
use crate::context::Context;
use crate::mesh::CellStrip;
use crate::space::Spline;
use crate::{Error, Result};

/// The share of the bound that a loose enclosure of each datum may add.
const ENCLOSURE_SLACK: f64 = 0.01;
/// The same in a run with a tolerance. Refining by as much costs less than enclosing the data more tightly.
const ADAPTIVE_SLACK: f64 = 0.02;
/// The same, of what a bound is above twice its target.
const EARLY_SLACK: f64 = 0.15;
/// The share of the bound from which the data counts as unresolved.
const UNRESOLVED: f64 = 0.1;

/// The terms of the first majorant. Residuals of the equation come with the factor `C` that turns
/// their norm into one of the error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parts {
    /// `‖y − A∇u_h‖`, for the flux `y`, with what it misses of Robin sides.
    pub flux: f64,
    /// `C` times the residual of the equation with that flux, at the Gauss points.
    pub equilibrium: f64,
    /// `C ‖f − f_h‖`: what the Gauss points miss of the source.
    pub source: f64,
    /// What they miss of varying coefficients.
    pub coefficients: f64,
    /// What they miss of the flux and of a curved patch's map.
    pub quadrature: f64,
    /// The error at the start; in a later slab of time, the jump from the one before.
    pub initial: f64,
    /// What the mismatch of the boundary values and fluxes adds to the majorant.
    pub boundary: f64,
    /// The bound on the error of earlier slabs of time.
    pub earlier: f64,
    /// The factor, 1 or more, by which a flow, a motion or a negative reaction may amplify them all.
    pub growth: f64,
}

/// An upper bound on `|||e|||`.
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
    /// The indicators, with each axis of space apart.
    pub(crate) by_axis: AxisIndicators,
    /// Those of what the Gauss points miss of the data and of the map, if that is much of the bound.
    pub(crate) unresolved_data: Option<AxisIndicators>,
    pub(super) lifting: Lifting,
    /// The weak form's residual, without the lifting.
    pub(super) residual: PaidResidual,
    /// The part of it that the Gauss points miss, with what the lifting adds.
    pub(super) unsampled: f64,
}

/// How much a loose enclosure of each datum may add to the bound.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slack {
    /// A small share of the bound, or of this scale if that is larger.
    Usual(f64),
    /// The same for a run that ends at this target. Far above it, less work is spent on the data.
    Toward(f64),
    /// This share of the bound.
    Share(f64),
}

impl Slack {
    /// For a bound that is about `size`.
    fn allowance(self, size: f64) -> f64 {
        match self {
            Self::Usual(scale) => ENCLOSURE_SLACK * size.max(scale),
            Self::Toward(target) => {
                (ADAPTIVE_SLACK * size).max(EARLY_SLACK * (size - 2.0 * target))
            }
            Self::Share(share) => share * size,
        }
    }
}

/// Everything that is measured for a majorant.
struct Measured {
    premises: Premises,
    /// The flux's term and the equation's residual, at the Gauss points.
    sampled: DualBound,
    /// What the flux has minimised, and its squares on the cells that cause it.
    minimised: f64,
    causes: LocalIndicators,
    /// The other terms of the residual.
    terms: Vec<Term>,
    initial: LocalIndicators,
    lifted: LocalIndicators,
    verdict: Verdict,
}

impl Majorant {
    /// Bounds the error of `spline`, which need not solve anything.
    pub(crate) fn compute(
        setting: &Setting,
        spline: &Spline,
        flux: &Flux,
        slack: Slack,
    ) -> Result<Self> {
        let context = &setting.context;
        context.keep_memory_for(spline.space());
        let measured = Measured::new(setting, spline, flux, slack)?;
        let Premises { residual, inequality, initial, earlier, z, growth } = measured.premises;
        let value = majorant(measured.premises);
        if !value.is_finite() {
            return Err(overflow(growth));
        }
        let distorted = &setting.unresolved;
        let mut verdict = measured.verdict.clone();
        verdict.caveats.extend(distorted.first().map(|_| Caveat::UnresolvedGeometry));
        verdict.extend_over_mesh(context);

        let mut indicators = measured.indicators(context);
        if verdict.caveats.contains(&Caveat::Unbounded(Datum::Source)) {
            indicators.discount_depth(context);
        }
        put_first(context, &mut indicators, distorted);
        let by_axis = indicators.gather(context);

        let in_space = measured.causes.norm_in_space(context);
        let unsampled =
            sum_of(&measured.terms, |kind| kind != TermKind::FluxQuadrature) + z.residual;
        let is_zero = spline.coefficients().iter().all(|&coefficient| coefficient == 0.0);
        Ok(Self {
            value: if is_zero { value } else { value.max(LEAST_BOUND) },
            parts: measured.parts(),
            estimate: in_space.hypot(initial + earlier).min(value),
            indicators: by_axis.merged(),
            verdict,
            by_axis,
            unresolved_data: measured.unresolved_data(context),
            lifting: z,
            residual: inequality.pay(residual),
            unsampled: inequality.cost(unsampled) + z.jumps,
        })
    }
}

impl Measured {
    fn new(setting: &Setting, spline: &Spline, flux: &Flux, slack: Slack) -> Result<Self> {
        let context = &setting.context;
        let rules = &flux.rules(spline.space());
        let mut verdict = verdict_on_geometry(context.problem);
        verdict.merge(&setting.coefficients.verdict);
        let Payment { inequality, sink_cost } = choose_inequality(setting, flux.friedrichs)?;
        let transport = Transport::new(setting, &mut verdict)?;
        let traces = Traces::new(setting);
        let trace = traces.on_robin_sides()?;

        let u_h = &[(1.0, spline)];
        let task =
            FluxProblem { setting, sink_cost, v: u_h, w: u_h, rules, speeds: &transport.speeds };
        let mut of_flux = flux.terms(task)?;
        leave_out_slivers(context, &mut of_flux);
        let FluxTerms { missed_flux, missed_residual, indicators: causes, .. } = of_flux;
        let sampled = DualBound {
            energy: context.norm(&of_flux.flux),
            l2: context.norm(&of_flux.equilibrium),
        };
        let residual_cost = sink_cost.unwrap_or(inequality.weight().powi(2));
        let minimised = sampled.energy.powi(2) + residual_cost * sampled.l2.powi(2);

        let allowance = slack.allowance(inequality.cost(sampled));
        let for_values = &flux.rules_for_values(spline.space());
        let initial = initial_error(setting, spline, for_values, allowance, &mut verdict)?;
        let unseen = causes.direct(&of_flux.quadrature, Direction::any(context.mesh.dimension()));
        let mut terms = vec![
            Term::new(context, TermKind::FluxQuadrature, unseen, DualBound::ENERGY),
            Term::new(context, TermKind::Map, missed_flux, DualBound::ENERGY),
            Term::new(context, TermKind::Map, missed_residual, DualBound::L2),
        ];
        let place = (spline, rules);
        terms.extend(coefficient_terms(setting, place, inequality, allowance, &mut verdict)?);
        terms.extend(robin_terms(setting, place, (inequality, trace), allowance, &mut verdict)?);
        terms.push(source_term(setting, rules, allowance / inequality.weight(), &mut verdict)?);

        let mut unlifted = Premises {
            residual: sampled + sum_of(&terms, |_| true),
            inequality,
            initial: initial.norm(context),
            earlier: context.problem.carried().map_or(0.0, |carried| carried.bound),
            z: Lifting::default(),
            growth: Growth::NONE,
        };
        unlifted.growth = cheapest(growths(setting, &transport, &traces)?, unlifted);
        let cost = |z| majorant(Premises { z, ..unlifted });
        let (z, lifted) = Lifter::new(setting, &transport, trace).lift(
            (spline, for_values),
            allowance,
            cost,
            &mut verdict,
        )?;
        let premises = Premises { z, ..unlifted };
        Ok(Self { premises, sampled, minimised, causes, terms, initial, lifted, verdict })
    }

    fn parts(&self) -> Parts {
        let Premises { inequality, initial, earlier, growth, .. } = self.premises;
        let cost = |wanted: TermKind| inequality.cost(sum_of(&self.terms, |kind| kind == wanted));
        let without_boundary = Premises {
            residual: self.sampled + sum_of(&self.terms, |kind| kind != TermKind::Robin),
            z: Lifting::default(),
            ..self.premises
        };
        Parts {
            flux: self.sampled.energy,
            equilibrium: inequality.weight() * self.sampled.l2,
            quadrature: cost(TermKind::FluxQuadrature) + cost(TermKind::Map),
            source: cost(TermKind::Source),
            coefficients: cost(TermKind::Coefficients),
            initial,
            boundary: majorant(self.premises) - majorant(without_boundary),
            earlier,
            growth: growth.factor(),
        }
    }

    fn unresolved_data(&self, context: &Context) -> Option<AxisIndicators> {
        let resolved = Premises { residual: self.sampled, ..self.premises };
        if majorant(resolved) >= (1.0 - UNRESOLVED) * majorant(self.premises) {
            return None;
        }
        let mut indicators = LocalIndicators(context.mapped_zeros());
        for term in self.terms.iter().filter(|term| term.norm > 0.0) {
            indicators.add_scaled(
                (self.premises.inequality.cost(term.bound) / term.norm).powi(2),
                &term.squares,
            );
        }
        Some(indicators.gather(context))
    }

    /// A term `m` of the sum `M` gets squares that add up to `m M`, so that all add up to `M²`.
    fn indicators(&self, context: &Context) -> LocalIndicators {
        let Premises { residual, inequality, initial, earlier, growth, .. } = self.premises;
        let whole = inequality.cost(residual);
        let unlifted = majorant(Premises { z: Lifting::default(), ..self.premises });
        let by_lifting =
            (majorant(self.premises).powi(2) - unlifted.powi(2)) / growth.factor().powi(2);
        let mut indicators = LocalIndicators(context.mapped_zeros());
        let mut add = |squares: &LocalIndicators, their_sum: f64, wanted: f64| {
            if their_sum > 0.0 {
                indicators.add_scaled(wanted / their_sum, squares);
            }
        };
        add(&self.causes, self.minimised, inequality.cost(self.sampled) * whole);
        add(&self.initial, initial.powi(2), initial * (initial + earlier));
        add(&self.lifted, self.lifted.norm(context).powi(2), by_lifting);
        for term in &self.terms {
            add(&term.squares, term.norm.powi(2), inequality.cost(term.bound) * whole);
        }
        indicators
    }
}

/// The growth that makes the majorant least, before the lifting is known.
fn cheapest(growths: Vec<Growth>, mut premises: Premises) -> Growth {
    if majorant(premises) == 0.0 {
        premises.residual = DualBound::ENERGY;
    }
    let cost = |growth: Growth| majorant(Premises { growth, ..premises });
    growths.into_iter().min_by(|a, b| cost(*a).total_cmp(&cost(*b))).expect("there is a way to pay")
}

/// Gives some cells the largest indicator of the mesh, along every axis of space.
fn put_first(context: &Context, indicators: &mut LocalIndicators, strips: &[CellStrip]) {
    let largest = indicators.totals().iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let largest = context.max(largest);
    for cell in strips.iter().flat_map(CellStrip::numbers) {
        indicators.0[cell][..context.mesh.dimension()].fill(largest);
    }
}

fn overflow(growth: Growth) -> Error {
    let cause = match growth.factor().is_finite() {
        true => "the data is too large",
        false => "errors may grow too fast; use more slabs of time",
    };
    Error::invalid(format!("the error bound overflows: {cause}"))
}
