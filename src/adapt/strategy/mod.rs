//! Every decision of a run, with its constants. Nothing here changes the state or talks to a rank.
//!
//! | decision | where |
//! |---|---|
//! | the first mesh and its degree | `first_mesh`, `degree` |
//! | the bound or the size at which a run ends | `tolerance` |
//! | the flux, and the care for the data | `bounding`, `finer_meshes` |
//! | when to pay for the bracket, and how far to refine for it | `bracket` |
//! | whether to refine, to settle the outputs or to stop | `decide`, `stall`, `settling`, `work` |
//! | how much to refine, and by what | `aim`, `focus` |
//! | where: knots along axes, or levels around cells | `plan`, `knots`, `levels`, `spots`, `marking` |

mod aim;
mod bounding;
mod bracket;
mod course;
mod decide;
mod degree;
mod division;
mod finer_meshes;
mod first_mesh;
mod focus;
mod knots;
mod levels;
mod marking;
mod plan;
mod settling;
mod situation;
mod spacing;
mod spots;
mod stall;
mod tolerance;
mod work;

pub(super) use aim::{Need, halving_marks, plan_for_host, refined_space};
pub(super) use bounding::{bracket_flux, flux, slack};
pub(super) use bracket::{
    BracketEffort, BracketRefinement, early_bracket, final_bracket, is_dear, negligible_residual,
    predicted_ratio,
};
pub(crate) use course::{Course, Settling};
pub(super) use decide::{Decision, affords, decide, outcome};
pub(super) use degree::next_degrees;
pub(super) use finer_meshes::{FinerMeshes, Remedy};
pub(super) use first_mesh::first_space;
pub(super) use focus::Focus;
pub(super) use marking::halves_marked_cells;
pub(super) use plan::Plan;
pub(super) use settling::{Samples, probes, unsettled};
pub(super) use situation::Situation;
pub(super) use tolerance::{criterion, overall_outcome, unknowns_limit};
