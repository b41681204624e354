//! Dense kernels, sparse storage, and the solvers that need nothing but a matrix.

mod axis_map;
mod band;
mod csr;
mod dense;
mod direct;
mod eigen;
mod gmres;
mod kernel;
mod shifts;
pub mod small;
mod smoother;
pub mod vector;

pub(crate) use axis_map::AxisMap;
pub use band::{BandLu, BandMatrix};
pub use csr::{Csr, Row, RowWriter};
pub use dense::Dense;
pub use direct::{Cholesky, Lu};
pub(crate) use eigen::eigenvectors;
pub use gmres::{Convergence, Operator, Stopping, gmres};
pub use kernel::{Strided, load, product, vectorised};
pub use shifts::{Shift, Shifts};
pub use smoother::{BlockRows, BlockSmoother, Place};
