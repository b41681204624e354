//! The work of each step of the loop. A step that fails leaves the state as it was.

mod bound;
mod bracket;
mod finer_meshes;
mod outputs;
mod refine;
mod slabs;
mod solve;

pub(super) use bound::{add_identity, bound};
pub(super) use bracket::bracket;
pub(super) use outputs::{Effort, add_goal, record, unsettled_outputs};
pub(super) use refine::{advance, finer_space, mark, refine, set_marks};
pub(super) use slabs::{first_state, next_slab};
#[cfg(feature = "sprs")]
pub(super) use solve::compress_matrix;
pub(super) use solve::{assemble, check_coefficients, host_system, solution_with_free, solve};
