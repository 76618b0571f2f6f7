//! Answers as text, CSV and pictures. Node names pass through `gmcp_io::escape` in each.

pub(crate) mod csv;
pub(crate) mod dot;
pub(crate) mod plot;
pub(crate) mod text;
pub(crate) mod verdict;

use gmcp_cpu::NodeId;
use gmcp_io::{Network, escape};

/// A node's name, safe for a terminal.
pub(crate) fn name(network: &Network, node: NodeId) -> String {
    escape::terminal(&network.name(node)).into_owned()
}

/// Nodes with arrows between them.
pub(crate) fn path(network: &Network, nodes: impl Iterator<Item = NodeId>) -> String {
    nodes
        .map(|node| name(network, node))
        .collect::<Vec<_>>()
        .join(" → ")
}

/// A number for people, to ten significant digits.
pub(crate) fn number(value: f64) -> String {
    rounded(value, 10)
}

pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let near: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if near == 0.0 || (1e-5..1e15).contains(&near.abs()) {
        near.to_string()
    } else {
        format!("{near:e}")
    }
}
