//! Tables with one link in each row: CSV, TSV, edge lists and the sheets of workbooks.

mod body;
mod columns;
mod fast_path;
mod formulas;
mod headerless;
mod interner;
mod layout;
mod matrix;
mod pairs;
mod pipeline;
mod read;
mod rows;
mod sample;
#[cfg_attr(not(feature = "excel"), path = "no_sheet.rs")]
mod sheet;
mod side;
mod two_rows;
mod write;

pub use pairs::{Pairs, read_pairs};
pub(crate) use read::{read, read_workbook};
pub use side::SideTable;
pub(crate) use write::write;
