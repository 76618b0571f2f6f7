#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

pub mod flow;

mod arithmetic;
mod certificate;
mod claim;
mod error;
mod export;
mod feasibility;
mod hop_limit;
mod model;
mod named_arcs;
mod point;
mod verdict;
mod violation;

pub use certificate::upper_bound;
pub use claim::{Claim, ClaimedHop};
pub use error::{CheckError, ExportError};
pub use gmcp_graph::{
    ArcId, Gains, Graph, GraphBuilder, GraphError, GraphView, NodeId, Query, Real, Route,
};
pub use model::{Model, Validity};
pub use point::Point;
pub use verdict::{Verdict, check, check_within, verify};
pub use violation::{Place, Rule, Violation};
