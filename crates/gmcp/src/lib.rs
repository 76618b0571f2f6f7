#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

pub mod flow;

mod answer;
mod batch;
mod conditions;
mod error;
mod json;
mod method;
mod pool;
mod proof;
mod record;
mod router;
mod scenario;

pub use answer::Answer;
pub use batch::Request;
pub use error::Error;
pub use gmcp_cpu::{ArcId, ArcRef, Graph, Hop, NodeId, Route};
pub use gmcp_io::{Network, ReadOptions};
pub use json::to_json;
pub use method::Method;
pub use proof::Verdict;
pub use record::Record;
pub use router::{Node, Router};
pub use {gmcp_cpu as cpu, gmcp_io as io};

/// The result of anything that this crate does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Fails unless `bytes` can be allocated now, for what is about to take them and cannot fail.
fn room_for(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes)?;
    std::hint::black_box(&probe);
    Ok(())
}
