#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each folder uses only those that are declared before it.
mod base;

mod search;

/// Every solver behind one trait, and every question on top of that.
///
/// Most programs want the `Router` of the `gmcp` crate, which owns its network and chooses the
/// engines. Here you choose them:
///
/// ```
/// use gmcp_cpu::engine::Engines;
/// use gmcp_cpu::{Algorithm1, Graph, Query, Solver};
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)])?;
/// let mut engines = Engines::new(&graph)
///     .with(Algorithm1::new(&graph))
///     .with(Solver::new(&graph));
/// // Algorithm 1 cannot search backward, so this falls to the second engine.
/// assert_eq!(engines.deliver(Query::new(0, 1), 3.0)?.unwrap().sent(), 6.0);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
#[cfg(feature = "alloc")]
pub mod engine {
    mod found;
    mod interface;
    mod limits;
    mod pareto_search;
    mod potential;
    pub(crate) mod reach;
    mod ties;
    mod trees;

    pub use {found::Found, interface::Engine, limits::Limits};
    pub(crate) use {pareto_search::*, potential::*, reach::Reach, ties::*, trees::Trees};

    // These belong to higher folders, and are only published here.
    #[cfg(feature = "rayon")]
    pub use crate::index::Index;
    pub use crate::questions::Engines;
    // Only for the `gmcp` crate, and no part of the stable interface.
    #[cfg(feature = "rayon")]
    #[doc(hidden)]
    pub use crate::questions::{pool::Pool, pool::Workers, table::*};
}

mod solvers;

#[cfg(feature = "alloc")]
mod index;

#[cfg(feature = "alloc")]
mod questions;

pub use gmcp_graph::*;
#[cfg(feature = "rayon")]
pub use questions::batch::{reach_all, solve_batch};
pub use {base::SolveError, base::Work, search::Simd, solvers::embedded};
#[cfg(feature = "alloc")]
pub use {
    engine::reach::Reach,
    index::{Prepared, PreparedSolver},
    questions::{Segment, most_reliable_path, widest_path},
    search::{Heap, Options, Pruning},
    solvers::{GainSolver, Solver, algorithm1, algorithm1::Algorithm1, custom, solve},
};
