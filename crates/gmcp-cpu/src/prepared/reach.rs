//! All targets, on the tier.
//!
//! Rows are ranked by `u·p`, so reading stops at the first arc that cannot lift any node: one below
//! the tier's blind spot, or below the least label. If every node ends above the blind spot, no
//! route through an arc outside the tier could have done better.

use gmcp_graph::{NodeId, Real};

use super::tier::Tier;
use crate::Work;
use crate::search::{Frontier, NONE, QueuedLabels, prefetch};

/// Fills the empty `frontier`, and returns whether its labels hold for the whole graph.
pub(super) fn search<F: Real>(
    tier: &Tier<F>,
    frontier: &mut QueuedLabels<F>,
    source: NodeId,
    supply: F,
    work: &mut Work,
) -> bool {
    if supply.is_zero() {
        return true;
    }
    let blind_spot = tier.blind_spot(supply);
    let node_count = frontier.labels.values().len();
    let mut bar = blind_spot;
    let mut next_look = 0;
    frontier.record(source.get(), supply, NONE);
    frontier.enqueue(source.get(), supply);
    while let Some((node, amount)) = frontier.pop() {
        work.nodes += 1;
        for link in tier
            .leaving
            .row(node)
            .iter()
            .take_while(|link| link.most > bar)
        {
            work.arcs += 1;
            let offer = link.transfer(amount);
            if offer > frontier.label(link.other_end).greater(bar) {
                frontier.record(link.other_end, offer, link.arc);
                frontier.enqueue(link.other_end, offer);
                prefetch(tier.leaving.row(link.other_end), 0);
            }
        }
        if work.arcs >= next_look {
            next_look = work.arcs + 4 * node_count as u64;
            bar = bar.greater(frontier.labels.least());
        }
    }
    blind_spot.is_zero() || frontier.labels.reached().len() == node_count
}
