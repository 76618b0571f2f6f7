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
mod list;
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
#[doc(hidden)]
pub use gmcp_io::memory;
use gmcp_io::memory::collected;
pub use gmcp_io::{Network, ReadOptions};
pub use json::to_json;
pub use method::Method;
pub use record::Record;
pub use router::{Node, Router};
pub use verdict::Verdict;
pub use {gmcp_cpu as cpu, gmcp_io as io};

/// The result of anything that this crate does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A pool of `count` threads, or of rayon's default for 0, or of as many as memory has room for.
/// If that is none, the pool is the calling thread.
#[doc(hidden)]
pub fn threads_that_fit(count: usize) -> rayon::ThreadPoolBuilder {
    let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let given = Some(count).filter(|&count| count > 0);
    let wanted = (given.or_else(from_environment).filter(|&count| count > 0)).unwrap_or_else(cores);
    match memory::threads_that_fit(wanted) {
        0 => rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread(),
        count => rayon::ThreadPoolBuilder::new().num_threads(count),
    }
}
