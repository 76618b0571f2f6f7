#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod acyclic;
mod balance;
mod cost;
mod direction;
mod dust;
mod error;
mod flow;
mod groups;
mod methods;
mod network;
mod paths;
mod prices;
mod problem;
mod progress;
mod queue;
mod residual;
mod run;
mod search;
mod simplex;
mod solve;

pub use error::FlowError;
pub use flow::{ArcFlow, Bottleneck, Flow, Status};
pub use gmcp_graph::{ArcId, ArcRef, Graph, GraphBuilder, GraphError, GraphView, NodeId, Route};
pub use problem::Problem;
pub use progress::Progress;
