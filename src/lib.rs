//! Adaptive space-time isogeometric analysis of heat and diffusion problems, with a guaranteed
//! bound on the error.

mod error;
mod parallel;
mod suggest;

pub mod bound;
pub mod enclose;
pub mod geometry;
pub mod integrate;
#[cfg(feature = "files")]
pub mod io;
pub mod linear;
pub mod mesh;
pub mod problem;
pub mod scheme;
pub mod space;
pub mod spline;
pub mod threads;

pub use error::{Error, ErrorKind, Result};
pub use geometry::{Geometry, Patch, Side};
pub use problem::{Callback, Field, Formula, Problem};
