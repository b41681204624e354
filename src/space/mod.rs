//! THB-spline spaces on a hierarchical mesh, and the splines in them.

mod hierarchical;
mod ladder;
mod selection;
mod spline;
mod tensor;
mod territories;
mod transfer;

pub use hierarchical::{Role, Space, SpaceLevel};
pub use ladder::{Mothers, Rung, Storey};
pub use selection::Selection;
pub use spline::{PointValue, Spline};
pub use tensor::TensorBasis;
pub use territories::{Portion, Territories};
