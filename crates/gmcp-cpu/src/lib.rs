#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod embedded;
mod error;
mod search;

pub use error::SolveError;
pub use gmcp_graph::*;
pub use search::{Simd, Work};

#[cfg(feature = "alloc")]
pub mod algorithm1;
#[cfg(feature = "alloc")]
mod cores;
#[cfg(feature = "alloc")]
pub mod custom;
#[cfg(feature = "alloc")]
pub mod engine;
#[cfg(feature = "alloc")]
mod gains;
#[cfg(feature = "alloc")]
mod hops;
#[cfg(feature = "rayon")]
mod index;
#[cfg(feature = "alloc")]
mod memory;
#[cfg(feature = "alloc")]
mod node_set;
#[cfg(feature = "alloc")]
mod options;
#[cfg(feature = "rayon")]
mod parallel;
#[cfg(feature = "alloc")]
mod prepared;
#[cfg(feature = "alloc")]
mod questions;
#[cfg(feature = "alloc")]
mod queue;
#[cfg(feature = "alloc")]
mod rows;
#[cfg(feature = "alloc")]
mod solver;
#[cfg(feature = "alloc")]
mod ties;
#[cfg(feature = "alloc")]
mod walk;
#[cfg(feature = "alloc")]
mod wide;

#[cfg(feature = "rayon")]
pub use parallel::{reach_all, solve_batch};
#[cfg(feature = "alloc")]
pub use {
    algorithm1::Algorithm1,
    gains::GainSolver,
    options::{Heap, Options, Pruning},
    prepared::{Prepared, PreparedSolver},
    questions::{Reach, Segment, most_reliable_path, widest_path},
    solver::{Solver, solve},
};
