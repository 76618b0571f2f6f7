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
mod write;

pub use pairs::Pairs;
pub(crate) use pairs::read_pairs;
pub(crate) use read::read;
pub(crate) use write::write;
