//! Tables with one link in each row: CSV, TSV and edge lists.

mod body;
mod interner;
mod layout;
mod pairs;
mod pipeline;
mod read;
mod roles;
mod rows;
mod sample;
mod shortcut;
mod side;
mod write;

pub use pairs::{Pairs, read_pairs};
pub(crate) use read::read;
pub use side::SideTable;
pub(crate) use write::write;
