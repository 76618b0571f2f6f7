#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod answer;
mod arc;
mod balance;
mod error;
mod graph;
mod id;
mod invoice;
mod learning;
mod liquidity;
mod memory;
mod names;
mod parse;
mod payment;
mod policy;
mod price;
mod report;
mod request;
mod search;
mod verify;
mod warning;

pub use answer::{Answer, Hop, Obstacle, Route, Status, TradeOff};
pub use balance::Balance;
pub use error::Error;
pub use graph::Graph;
pub use id::{ChannelId, NodeKey};
pub use invoice::Invoice;
pub use names::Names;
pub use parse::{parse_attempt_cost, parse_msat};
pub use payment::{Payment, Question};
pub use policy::Policy;
pub use price::Price;
pub use report::Report;
pub use request::Request;
pub use search::Router;
pub use verify::{Violation, verify};
pub use warning::Warning;

#[cfg(feature = "rayon")]
mod batch;
#[cfg(feature = "std")]
mod export;
#[cfg(feature = "std")]
mod read;

#[cfg(feature = "rayon")]
pub use batch::{Summary, ask_all};
#[cfg(feature = "std")]
pub use export::{Software, sendpay_route};
#[cfg(feature = "std")]
pub use read::{ReadError, read_balances, read_graph, read_liquidity};
