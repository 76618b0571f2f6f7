//! Streams the JSON that nodes print, one record at a time.

mod balances;
mod dump;
mod error;
mod records;
mod values;
mod window;

pub use balances::read_balances;
pub use dump::read_graph;
pub use error::ReadError;
