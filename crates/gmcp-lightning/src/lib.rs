#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod answer;
mod arc;
mod error;
mod graph;
mod id;
mod memory;
mod names;
mod payment;
mod policy;
mod search;
mod verify;

pub use answer::{Answer, Hop, Obstacle, Route, Status};
pub use error::Error;
pub use graph::Graph;
pub use id::{ChannelId, NodeKey};
pub use names::Names;
pub use payment::{Balance, Payment, Question};
pub use policy::Policy;
pub use search::Router;
pub use verify::{Violation, verify};

#[cfg(feature = "invoice")]
mod invoice;
#[cfg(feature = "std")]
mod read;

#[cfg(feature = "invoice")]
pub use invoice::Invoice;
#[cfg(feature = "std")]
pub use read::{ReadError, read_balances, read_graph};
