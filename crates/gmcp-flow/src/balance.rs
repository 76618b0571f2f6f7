//! Restores conservation where rounding has broken it.
//!
//! When a large flow through a node is undone, its rounding error stays behind, and may outweigh
//! the small flows that remain. The difference goes back along shortest paths, which keeps the
//! potentials valid; the main search then sends again what really fits.

use crate::error::Result;
use crate::memory::collected;
use crate::network::Direction::{self, Backward, Forward};
use crate::network::{Arc, Network, SNAP};
use crate::search::{Augmented, Limits, Search};

/// What enters a node and what leaves it may differ by this share.
const TOLERANCE: f64 = 20.0 * SNAP;

/// Returns whether the flow has changed. If so, the search has other roots.
pub(crate) fn rebalance(search: &mut Search) -> Result<bool> {
    let network = &search.network;
    let mut sums = crate::memory::filled(network.node_count(), [0.0; 2])?;
    for (arc, _) in network.carrying() {
        sums[arc.tail as usize][Forward] += arc.flow;
        sums[arc.head as usize][Backward] += arc.flow * arc.factor;
    }
    let is_uneven = |&node: &u32| excess(sums[node as usize]).is_some();
    let uneven = collected((0..network.origin).filter(is_uneven))?;
    for &node in &uneven {
        // An earlier repair may have ended here.
        let sum = |side| {
            incident(&search.network, side, node)
                .map(|(_, amount)| amount)
                .sum()
        };
        if let Some((side, amount)) = excess(Direction::BOTH.map(sum)) {
            take_back(search, side, node, amount)?;
        }
    }
    Ok(!uneven.is_empty())
}

/// The side of a node that has too much, and by how much.
fn excess([leaving, entering]: [f64; 2]) -> Option<(Direction, f64)> {
    let side = if leaving > entering {
        Forward
    } else {
        Backward
    };
    let amount = (leaving - entering).abs();
    (amount > TOLERANCE * leaving.max(entering)).then_some((side, amount))
}

/// The far ends of the arcs with flow on one side of `node`, and their amounts at `node`.
fn incident(network: &Network, side: Direction, node: u32) -> impl Iterator<Item = (u32, f64)> {
    let arcs = network.incident[side].of(node).iter();
    let arcs = arcs.map(|ranked| &network.arcs[ranked.arc() as usize]);
    arcs.filter(|arc| arc.flow > 0.0)
        .map(move |arc: &Arc| match side {
            Forward => (arc.head, arc.flow),
            Backward => (arc.tail, arc.flow * arc.factor),
        })
}

/// Undoes `amount` between `node` and where its largest flow on that side begins or ends.
fn take_back(search: &mut Search, side: Direction, node: u32, amount: f64) -> Result<()> {
    let largest = |&node: &u32| {
        let arcs = incident(&search.network, side, node);
        arcs.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(far, _)| far)
    };
    let end = std::iter::successors(Some(node), largest)
        .last()
        .unwrap_or(node);
    search.restart(if side == Forward {
        [end, node]
    } else {
        [node, end]
    })?;
    let mut left = amount;
    while left > amount * SNAP {
        let (sent, delivered) = match side {
            Forward => (f64::INFINITY, left),
            Backward => (left, f64::INFINITY),
        };
        let Augmented::By { sent, delivered } = search.augment(Limits { sent, delivered })? else {
            break;
        };
        left -= if side == Forward { delivered } else { sent };
    }
    Ok(())
}
