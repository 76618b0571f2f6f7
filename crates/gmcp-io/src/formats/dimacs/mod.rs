//! DIMACS max-flow, with an optional factor after each capacity.
//!
//! What the format lacks goes into comments that other programs skip: `c gmcp name 1 "Bern"`,
//! `c gmcp numbered-from 0` and `c gmcp no-capacities`.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
