//! THB-spline spaces on a hierarchical mesh, and the splines in them.

mod hierarchical;
mod ladder;
mod selection;
mod spline;
mod tensor;
mod transfer;

pub use hierarchical::{Role, Space, SpaceLevel};
pub use ladder::{Mothers, Rung, Storey};
pub use selection::Selection;
pub use spline::{PointValue, Spline};
pub use tensor::TensorBasis;
