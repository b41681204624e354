//! The coefficients and data of a problem: constants, formulas, tables and callbacks.

mod boundary;
mod callback;
mod definition;
mod deprecated;
mod field;
mod formula;
mod material;
mod named;
mod output;
mod points;
mod quantity;
mod sample;
#[cfg(feature = "formats")]
pub(crate) mod saved;
mod structure;
mod table;

pub use boundary::{Boundary, Condition, RobinCondition};
pub use callback::Callback;

pub(crate) use definition::InteriorData;
pub use definition::{Carried, Exact, Problem};
#[allow(deprecated)]
pub use deprecated::*;
pub use field::{FeatureSize, Field};
pub(crate) use formula::Switch;
pub use formula::{Definitions, Formula, Variable};
pub use material::{Coefficients, Material};
pub use quantity::{Output, Quantity, Region};

pub use points::Points;
pub(crate) use sample::{SCATTERED, Sample};
pub(crate) use structure::{ProductSource, Rectangle, SeparatedSource, SourceFactor};
pub use table::{Interpolation, Table};
