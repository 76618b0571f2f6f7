//! The crate's tests, as one program so that it links once.

mod binary;
mod dimacs;
mod encodings;
mod files;
mod graphml;
mod json;
mod limits;
mod mutation;
mod names;
mod numbers;
mod round_trip;
mod side_tables;
mod support;
mod tables;
