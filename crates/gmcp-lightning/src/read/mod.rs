//! Reads what nodes print. Their JSON is streamed, one record at a time.

mod balances;
mod commitment;
mod dump;
mod error;
mod features;
mod liquidity;
mod records;
mod values;
mod window;

pub use balances::read_balances;
pub use dump::read_graph;
pub use error::ReadError;
pub use liquidity::read_liquidity;
