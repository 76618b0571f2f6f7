//! The network with both its ends joined in the *ground*, which gives and takes any amount.
//!
//! A node's *label* is `−ln` of its price, and the ground's is 0. An arc's *length* is `−ln p`, and
//! its *reduced length* is that plus the label of its head, minus the label of its tail. A flow is
//! optimal if no residual arc has a negative reduced length.
//!
//! A source's arc has the length `−TIER`, as if a unit sent cost next to nothing. So delivering more
//! comes before sending less, and labels fall into three tiers: near 0 where a unit can still be
//! delivered, near `TIER` where it can only be sent back, and near `STRANDED` where it can go nowhere.

use gmcp_graph::memory::reserved;

use crate::cost::{self, Cost};
use crate::error::Result;
use crate::network::{Arc, Network};
use crate::residual::ResidualArc;

pub(super) const TIER: Cost = 1 << 60;
pub(super) const STRANDED: Cost = 2 * TIER;

/// The number of the tier that `label` is nearest to.
pub(super) fn tier(label: Cost) -> Cost {
    label.saturating_add(TIER / 2).div_euclid(TIER)
}

pub(super) struct Circulation {
    /// The network's arcs; then one from the super sink to the ground, which limits the delivery.
    /// If there is no limit, the targets' arcs lead straight to the ground.
    pub(super) arcs: Vec<Arc>,
    pub(super) lengths: Vec<Cost>,
    pub(super) node_count: usize,
    /// It has the number of the super source.
    pub(super) ground: u32,
}

impl Circulation {
    pub(super) fn new(network: &Network, goal: f64) -> Result<Self> {
        let (node_count, ground) = (network.node_count(), network.super_source);
        // The simplex adds an arc for each node.
        let room = network.arcs.len() + 1 + node_count;
        let (mut arcs, mut lengths) = (reserved(room)?, reserved(room)?);
        arcs.extend_from_slice(&network.arcs);
        let mut limit = Arc::lossless(network.super_sink, ground, 0.0);
        if goal.is_finite() {
            (limit.capacity, limit.flow) = (goal, network.delivered().min(goal));
        } else {
            (arcs[network.demands.clone()].iter_mut()).for_each(|arc| arc.head = ground);
        }
        arcs.push(limit);
        lengths.extend(arcs.iter().map(|arc| match arc {
            _ if arc.tail == ground => -TIER,
            _ if arc.capacity == 0.0 || arc.factor == 1.0 => 0,
            _ => cost::length(arc.factor),
        }));
        Ok(Self {
            arcs,
            lengths,
            node_count,
            ground,
        })
    }

    #[inline]
    pub(super) fn length(&self, residual: ResidualArc) -> Cost {
        let length = self.lengths[residual.arc()];
        residual.choose(length, -length)
    }
}
