//! The crate's tests, as one program so that it links once.

mod binary;
mod dimacs;
mod directions;
mod edge_lists;
mod encodings;
mod files;
mod gml;
mod graphml;
mod grids;
mod json;
mod layouts;
mod limits;
mod messages;
mod mutation;
mod names;
mod nodes;
mod numbers;
mod round_trip;
mod rust;
mod side_tables;
mod support;
mod tables;
#[cfg(feature = "excel")]
mod workbooks;
