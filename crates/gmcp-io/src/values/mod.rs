//! From the cells of any text format to checked arcs.

pub(crate) mod arcs;
pub(crate) mod collector;
pub(crate) mod columns;
pub(crate) mod direction;
pub(crate) mod grids;
pub mod in_memory;
pub(crate) mod labels;
pub(crate) mod number;
pub(crate) mod records;
pub(crate) mod roles;
pub(crate) mod spellings;

mod quantity;
mod unit;
