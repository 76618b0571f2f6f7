//! Tables with one link in each row: CSV, TSV and edge lists.

mod layout;
mod pairs;
mod read;
mod rows;
mod sample;
mod write;

pub(crate) use pairs::read_pairs;
pub(crate) use read::read;
pub(crate) use write::write;
