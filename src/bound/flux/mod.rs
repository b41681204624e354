//! Fluxes `y` that make `‖y − A∇v‖ + C_F ‖div y + f − c ∂t w‖` small.
//!
//! For the first majorant `v = w = u_h`. Any flux with a divergence gives a true bound, so
//! nothing here needs to converge, and everything that is returned is measured.

mod balance;
mod basis;
mod bubbles;
mod codec;
mod draft;
mod energy;
mod equilibrate;
mod kind;
mod links;
mod local;
mod local_flux;
mod missed;
mod rectangular;
mod reference;
mod sampled;
mod shape_products;
mod slice;
mod slices;
mod spline;
mod tensor;
mod terms;
mod thin;
mod traces;

pub use kind::{Flux, FluxKind};
pub(super) use terms::{FluxProblem, FluxTerms};
