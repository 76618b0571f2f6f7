//! Finds the nodes that break flow conservation.
//!
//! The head start leaves such nodes on purpose. Rounding makes them too: when a large flow through
//! a node is undone, its rounding error stays behind, and may outweigh the small flows that remain.

use gmcp_graph::memory::{filled, push};

use crate::direction::Direction::{Backward, Forward};
use crate::error::Result;
use crate::network::{Network, SNAP};
use crate::search::Roots;

/// What enters a node and what leaves it may differ by this share.
const TOLERANCE: f64 = 20.0 * SNAP;

/// The nodes with an excess, and those with a deficit.
pub(crate) fn imbalances(network: &Network) -> Result<Roots> {
    let mut sums = filled(network.node_count(), [0.0f64; 2])?;
    (network.carrying()).for_each(|(arc, _)| arc.add_to(&mut sums));
    let mut roots = Roots::default();
    for (node, [leaving, entering]) in (0..network.super_source).zip(sums) {
        let amount = (leaving - entering).abs();
        if amount > TOLERANCE * leaving.max(entering) {
            let side = if entering > leaving {
                Forward
            } else {
                Backward
            };
            push(&mut roots[side], (node, amount))?;
        }
    }
    Ok(roots)
}
