//! Files that the library reads and writes.

mod checkpoint;
mod csv;
pub mod figure;
mod geometry;
mod geopdes;
mod gismo;
mod gotools;
mod html;
mod net;
mod problem_file;
mod replace;
mod report;
mod results;
mod slab;
mod text;
mod vtk;

pub use checkpoint::{keep_checkpoint, load_checkpoint, resume_checkpoint, save_checkpoint};
pub use csv::{histories_csv, read_points, read_tables};
pub(crate) use geometry::extension;
pub use geometry::{read_geometry, write_geometry};
pub use gismo::write_gismo;
pub use html::HtmlReport;
pub use problem_file::{ProblemFile, parse_problem, read_problem};
pub use replace::replace_file;
pub use report::report_json;
pub use results::ResultFiles;
pub use vtk::{keep_vtk_series, write_vtk, write_vtk_series};
