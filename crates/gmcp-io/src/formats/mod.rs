//! One module for each format, and one that tells them apart.

pub(crate) mod binary;
pub(crate) mod detect;
pub(crate) mod dimacs;
mod foreign;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod json;
pub(crate) mod matpower;
pub(crate) mod networkx;
pub(crate) mod rust;
pub(crate) mod table;
pub(crate) mod tntp;
