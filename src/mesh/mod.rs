//! Hierarchical meshes of the space-time parameter box.
//!
//! Every index has four axes: three of space, then time. A domain of fewer dimensions has one
//! cell and one constant function on each unused axis, so one code path serves them all.

mod chain;
mod hierarchy;
mod index_set;
mod interfaces;
mod knots;
mod refine;
#[cfg(feature = "files")]
pub(crate) mod saved;
mod share;

pub use hierarchy::{Cell, CellStrip, Level, MAX_DEPTH, Mesh};
pub use index_set::{IndexSet, Line, Run, Strip, lines_in};
pub use interfaces::{line_across, mirrored, orbit};
pub(crate) use knots::{Alignment, Cuts, SharedAxis};
pub use refine::{Axes, Grading, Mark, check_size};

/// The number of axes of an index.
pub const AXES: usize = 4;
/// The axis of time.
pub const TIME: usize = 3;

/// How often each axis of the coarsest mesh is halved on a level.
pub type Depth = [u32; AXES];
