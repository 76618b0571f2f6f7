//! From the cells of any text format to checked arcs.

pub(crate) mod collector;
pub(crate) mod columns;
pub(crate) mod number;
pub(crate) mod quantity;
