//! Dense kernels, sparse storage, and the solvers that need nothing but a matrix.

mod csr;
mod direct;
mod gmres;
mod kernel;
pub mod small;
mod smoother;
pub mod vector;

pub use csr::{Csr, Row, RowWriter};
pub use direct::{Cholesky, Lu};
pub use gmres::{Convergence, Stopping, gmres};
pub use kernel::{Dense, Strided, product, vectorised};
pub use smoother::BlockSmoother;
