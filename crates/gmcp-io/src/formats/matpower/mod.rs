//! The cases of MATPOWER, the standard files of power grids. They are only read.

mod read;
mod statements;

pub(crate) use read::read;
