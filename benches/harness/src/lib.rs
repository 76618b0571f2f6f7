//! What the benchmarks and the paper's experiment share. `cargo xtask bench --help` lists the suites.
//!
//! A suite draws its queries from a [`Random`], times gmcp and a peer on them, and adds a row of
//! [`Cell`]s to a [`Table`]. It prints tables to standard output, and progress to standard error.
//! This crate depends on no part of gmcp, so a suite builds only what it measures.

mod process;
mod random;
mod table;
mod timing;

pub use process::{output, peak_resident_bytes};
pub use random::Random;
pub use table::{Cell, Cells, Table, rounded};
pub use timing::{Timed, agree, fastest, geometric_mean, median, quantile, time};
