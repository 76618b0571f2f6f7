#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

pub mod flow;
pub mod model;
pub mod outage;

mod answer;
mod batch;
mod cancel;
mod conditions;
mod error;
mod json;
mod matrix;
mod method;
mod pool;
mod proof;
mod questions;
mod record;
mod router;
mod scenario;
mod verdict;

pub use answer::Answer;
pub use batch::Request;
pub use cancel::CancelToken;
pub use error::Error;
pub use gmcp_cpu::{ArcId, ArcRef, Graph, Hop, NodeId, Route};
pub use gmcp_io::{Network, ReadOptions};
pub use json::to_json;
pub use method::Method;
pub use record::Record;
pub use router::{Node, Router};
pub use verdict::Verdict;
pub use {gmcp_cpu as cpu, gmcp_io as io};

/// The result of anything that this crate does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Like `collect`, but running out of memory is an error.
fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len())?;
    all.extend(items);
    Ok(all)
}

/// Fails unless `bytes` can be allocated now. Call it before code that would abort without them.
fn room_for(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes)?;
    std::hint::black_box(&probe);
    Ok(())
}
