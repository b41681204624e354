//! THB-spline spaces on a hierarchical mesh, and the splines in them.

mod hierarchical;
mod selection;
mod spline;
mod tensor;
mod transfer;

pub use hierarchical::{Role, Space, SpaceLevel};
pub use selection::Selection;
pub use spline::{PointValue, Spline};
pub use tensor::TensorBasis;
