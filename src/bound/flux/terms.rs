//! What a flux is sought for, and what is measured of it.

use crate::bound::Setting;
use crate::bound::indicators::LocalIndicators;
use crate::context::{Context, Local};
use crate::integrate::{Rules, Terms};

/// The problem of a flux `y` near `A∇v`, whose divergence balances `f − c D w − r w`.
#[derive(Clone, Copy)]
pub(in crate::bound) struct FluxProblem<'a> {
    pub setting: &'a Setting<'a>,
    /// What is paid per unit of `‖R / √c‖²` that is left; `None` if nothing is to be left.
    pub sink_cost: Option<f64>,
    pub v: Terms<'a>,
    pub w: Terms<'a>,
    pub rules: &'a Rules,
    /// Per patch, the largest speed of the medium against the domain, if anything flows.
    pub speeds: &'a [f64],
}

/// Squared norms per cell. Those that are zero everywhere may be empty.
pub(in crate::bound) struct FluxTerms {
    /// Of `y − A∇v`, weighted by `A⁻¹`, and of the Robin residual, weighted by `1/α`.
    pub flux: Local<f64>,
    /// Of the residual `div y + I f − c D w − r w`, weighted by `1/c`.
    pub equilibrium: Local<f64>,
    /// Of what the Gauss points do not see of the flux.
    pub quadrature: Local<f64>,
    /// Of what interpolation misses of `A∇v` where the map is not affine, and a tensor flux of the source.
    pub missed_flux: LocalIndicators,
    /// The same for the residual.
    pub missed_residual: LocalIndicators,
    /// The first two, moved to the cells that cause them.
    pub indicators: LocalIndicators,
}

impl FluxTerms {
    pub(super) fn zero(context: &Context) -> Self {
        Self {
            flux: context.mapped_zeros(),
            equilibrium: context.mapped_zeros(),
            quadrature: context.zeros(),
            missed_flux: LocalIndicators::zero(context),
            missed_residual: LocalIndicators::zero(context),
            indicators: LocalIndicators(context.mapped_zeros()),
        }
    }
}
