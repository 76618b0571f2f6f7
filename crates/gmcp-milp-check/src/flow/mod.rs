//! Proves a generalized maximum flow optimal from node prices, and exports its linear program.
//!
//! ```
//! use gmcp_milp_check::flow::{Claim, Model, Verdict};
//! use gmcp_milp_check::{ClaimedHop, Graph};
//!
//! let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 4.0, 0.75)])?;
//! let model = Model::new(&graph, [(0, f64::INFINITY)], [(1, f64::INFINITY)])?;
//! let claim = Claim::new(14.0, 8.0)
//!     .with_terminals([(0, 14.0)], [(1, 8.0)])
//!     .with_arcs([ClaimedHop::new(0, 0, 1, 10.0, 5.0), ClaimedHop::new(1, 0, 1, 4.0, 3.0)]);
//! assert_eq!(model.check(&claim, &[0.0, 1.0], &[0.5, 1.0])?, Verdict::Optimal);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claim;
mod fault;
mod feasibility;
mod model;
mod paths;
mod proof;

pub use claim::Claim;
pub use fault::Fault;
pub use model::{Error, Model};
pub use proof::Verdict;
