//! One module for each format. None knows another, and only `detect` knows of them all.

pub(crate) mod binary;
pub(crate) mod detect;
pub(crate) mod dimacs;
pub(crate) mod graphml;
pub(crate) mod json;
pub(crate) mod table;
