//! Label setting: Dijkstra's search, with the largest label first.
//!
//! An arc never delivers more than it is offered, and never less for a larger offer. So the largest
//! unsettled label is final, exactly as the smallest distance is in a shortest-path search.
//!
//! `settle` is that loop for any label and arc function, and `a_star` orders it by a potential.
//! `dijkstra` is the same loop for the model's own arcs, where it can prune and use vector
//! instructions.

#[cfg(feature = "rayon")]
mod a_star;
mod bounds;
mod dijkstra;
#[cfg(feature = "alloc")]
mod labels;
#[cfg(feature = "alloc")]
mod options;
#[cfg(feature = "alloc")]
mod penalty;
#[cfg(feature = "alloc")]
mod queue;
#[cfg(feature = "alloc")]
mod settle;
mod simd;

#[cfg(feature = "rayon")]
pub(crate) use a_star::AStarLabels;
pub(crate) use dijkstra::*;
#[cfg(feature = "alloc")]
pub use options::{Heap, Options, Pruning};
pub use simd::Simd;
#[cfg(feature = "alloc")]
pub(crate) use {
    bounds::cutoff, labels::*, penalty::*, queue::FourAry, queue::MaxHeap, queue::Queue, settle::*,
};
