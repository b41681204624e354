//! Files that the library reads and writes.

mod checkpoint;
mod csv;
pub mod figure;
mod geometry;
mod geopdes;
mod gismo;
mod gotools;
mod html;
mod problem_file;
mod replace;
mod report;
mod text;

pub use checkpoint::{keep_checkpoint, load_checkpoint, resume_checkpoint, save_checkpoint};
pub use csv::read_tables;
pub use geometry::read_geometry;
pub use html::HtmlReport;
pub use problem_file::{parse_problem, read_problem};
pub use replace::replace_file;
pub use report::report_json;
