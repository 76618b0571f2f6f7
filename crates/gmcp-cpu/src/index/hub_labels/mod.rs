//! Hub labels whose entries are Pareto pairs, for small-world networks.
//!
//! Each node has a forward label, of paths from it to some *hubs*, and a backward label, of paths
//! from some hubs to it. Every route is matched by one that is made of an entry of the source's
//! forward label and one of the target's backward label, with the same hub. Labels are short where
//! a few nodes lie on most routes.
//!
//! Labels for tables give deliveries alone. Those for routes also keep the shorter of two paths
//! that tie, and a *link* to each path's arcs, so they are larger.

mod pruned;
mod query;
mod routes;

pub(crate) use pruned::Budget;
pub(super) use pruned::build;
pub(super) use query::{AtHubs, HubLabels};
pub(super) use routes::LabelEngine;
