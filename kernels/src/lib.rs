#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

/// Joins the files so that a compiler's messages name the file and its own line numbers.
macro_rules! program {
    ($($file:literal),*) => {
        concat!($("#line 1 \"", $file, "\"\n", include_str!(concat!("../cl/", $file))),*)
    };
}

/// The whole program.
pub const SOURCE: &str = program!(
    "amount.cl",
    "search.cl",
    "sharing.cl",
    "prepare.cl",
    "relax.cl",
    "queue.cl",
    "report.cl",
    "begin.cl",
    "plan.cl",
    "kernels.cl"
);
