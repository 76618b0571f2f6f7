//! Tables: the most that each of many sources can deliver to each of many targets.
//!
//! `many_to_many` answers a group of sources at once, on an index that allows it. `row` answers
//! one source on any engine. `best` finds each target's best source.

mod best;
mod many_to_many;
mod row;
#[cfg(test)]
mod tests;
mod tiles;

pub use best::BestSources;
pub use many_to_many::ManyToMany;
