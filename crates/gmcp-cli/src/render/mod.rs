//! Answers as text, JSON, CSV and pictures. Node names pass through `gmcp_io::escape` in each.

pub(crate) mod csv;
pub(crate) mod dot;
pub(crate) mod json;
pub(crate) mod plot;
pub(crate) mod text;

use gmcp_cpu::{NodeId, SolveError};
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

/// Restates a solver's error with the names of the nodes, where it has some.
pub(crate) fn explain(error: impl Into<anyhow::Error>, network: &Network) -> anyhow::Error {
    let error = error.into();
    match error.downcast_ref() {
        Some(SolveError::GainCycle { arcs, gain, .. }) => {
            let arcs: Vec<_> = arcs
                .iter()
                .filter_map(|&arc| network.graph().arc(arc).ok())
                .collect();
            let nodes = arcs.iter().chain(arcs.first()).map(|arc| arc.tail());
            let indices: Vec<_> = arcs
                .iter()
                .map(|arc| arc.input_index().to_string())
                .collect();
            let is_one_link = matches!(&indices[..], [there, back] if there == back);
            let advice = if is_one_link {
                "an undirected link gains in both directions, so give each direction its own arc"
            } else {
                "break the cycle, for instance with --avoid-arc"
            };
            anyhow::anyhow!(
                "the gain cycle {} (arcs {}) multiplies the flow by {}, so the best simple path \
                 is NP-hard to find; {advice}",
                path(network, nodes),
                indices.join(", "),
                rounded(*gain, 16),
            )
        }
        Some(SolveError::OutOfRange { node, .. }) => anyhow::anyhow!(
            "an amount on the way, at {}, is too large or too small to represent",
            name(network, *node)
        ),
        _ => error,
    }
}
