//! Files that the library reads and writes.

mod geometry;
mod geopdes;
mod gismo;
mod text;

pub use geometry::read_geometry;
