use alloc::vec::Vec;

use crate::memory::{collected, push, reserved};
use crate::{ArcId, ArcRef, GraphError, GraphView, NodeId, Query, Real, transfer};

/// A simple path with the flow on each of its arcs.
///
/// The flows are the least that achieve [`delivered`](Self::delivered): each hop's outflow is the
/// next one's inflow, and none exceeds its capacity.
#[derive(Clone, Debug, PartialEq)]
pub struct Route<F = f64> {
    pub(crate) source: NodeId,
    pub(crate) sent: F,
    pub(crate) hops: Vec<Hop<F>>,
}

/// One arc of a [`Route`], with its flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop<F = f64> {
    pub(crate) arc: ArcRef<F>,
    pub(crate) flow_in: F,
    pub(crate) flow_out: F,
}

impl<F: Real> Route<F> {
    /// Sends as much of `supply` as gets through `arcs`, which must form a simple path from
    /// `source`.
    pub fn along<'g>(
        graph: impl Into<GraphView<'g, F>>,
        source: impl Into<NodeId>,
        arcs: impl IntoIterator<Item = ArcId>,
        supply: F,
    ) -> Result<Self, GraphError> {
        let (graph, source, arcs) = (graph.into(), source.into(), arcs.into_iter());
        Query::new(source, source)
            .with_supply(supply)
            .check(graph)?;
        let mut hops = reserved(arcs.size_hint().0.min(graph.node_count()))?;
        let (mut node, mut amount) = (source, supply);
        for id in arcs {
            let broken = GraphError::BrokenRoute { arc: id, node };
            let arc = graph.arc_from(node, id).ok_or(broken)?;
            let flow_in = arc.entry_limit().lesser(amount);
            (node, amount) = (arc.head, arc.transfer(amount));
            let flow_out = amount;
            push(
                &mut hops,
                Hop {
                    arc,
                    flow_in,
                    flow_out,
                },
            )?;
        }
        let sent = trim_surplus(&mut hops, amount);
        let route = Self { source, sent, hops };
        route.check_simple()?;
        Ok(route)
    }

    pub(crate) fn check_simple(&self) -> Result<(), GraphError> {
        if self.has_distinct_hashes() {
            return Ok(());
        }
        let mut nodes = collected(self.nodes())?;
        nodes.sort_unstable();
        match nodes.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(GraphError::RepeatedNode { node: pair[0] }),
            None => Ok(()),
        }
    }

    /// Whether a small hash table shows that no node comes twice. It is several times as fast as
    /// sorting them.
    fn has_distinct_hashes(&self) -> bool {
        const BITS: u32 = 11;
        const MOST_PROBES: usize = 16;
        // For a few nodes, clearing the table would take longer.
        if !(16..1 << (BITS - 1)).contains(&self.hops.len()) {
            return false;
        }
        let mut table = [u32::MAX; (1 << BITS) + MOST_PROBES];
        self.nodes().map(NodeId::get).all(|node| {
            let start = (node.wrapping_mul(0x9E37_79B9) >> (32 - BITS)) as usize;
            let mut slots = table[start..start + MOST_PROBES].iter_mut();
            let slot = slots.find(|slot| **slot == u32::MAX || **slot == node);
            slot.is_some_and(|slot| core::mem::replace(slot, node) != node)
        })
    }

    /// The first node.
    pub fn source(&self) -> NodeId {
        self.source
    }

    /// The last node.
    pub fn target(&self) -> NodeId {
        self.hops.last().map_or(self.source, |hop| hop.arc.head)
    }

    /// The least input that achieves [`delivered`](Self::delivered) along this route.
    pub fn sent(&self) -> F {
        self.sent
    }

    /// What arrives at the target. See also [`underflows`](Self::underflows).
    pub fn delivered(&self) -> F {
        self.hops.last().map_or(self.sent, |hop| hop.flow_out)
    }

    /// The share of what is sent that arrives: the product of the factors.
    pub fn efficiency(&self) -> F {
        let factors = self.hops.iter().map(|hop| hop.arc.factor);
        factors.fold(F::one(), |share, p| transfer(F::infinity(), p, share))
    }

    /// Whether a flow is too small for `F`. It is then reported as [`Real::FLOOR`], which is an
    /// upper bound.
    pub fn underflows(&self) -> bool {
        self.hops.iter().any(|hop| hop.flow_out == F::FLOOR)
    }

    /// The arcs with their flows, from source to target. Empty if those are one node.
    pub fn hops(&self) -> &[Hop<F>] {
        &self.hops
    }

    /// The arcs' ids, from source to target.
    pub fn arcs(&self) -> impl DoubleEndedIterator<Item = ArcId> + ExactSizeIterator + Clone {
        self.hops.iter().map(|hop| hop.arc.id)
    }

    /// The nodes, from source to target.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
        core::iter::once(self.source).chain(self.hops.iter().map(|hop| hop.arc.head))
    }

    /// The bottlenecks: the hops that are full. There is none if the supply is what limits.
    pub fn saturated(&self) -> impl Iterator<Item = &Hop<F>> {
        self.hops.iter().filter(|hop| hop.is_saturated())
    }
}

/// Walks back from the target, cutting each flow to what the next hop takes. Returns what is sent.
fn trim_surplus<F: Real>(hops: &mut [Hop<F>], delivered: F) -> F {
    let mut needed = delivered;
    for hop in hops.iter_mut().rev() {
        if needed.is_zero() {
            (hop.flow_in, hop.flow_out) = (F::zero(), F::zero());
        } else if needed < hop.flow_out {
            hop.flow_in = hop.flow_in.lesser(needed / hop.arc.factor);
            hop.flow_out = needed;
        }
        needed = hop.flow_in;
    }
    needed
}

impl<F: Real> Hop<F> {
    /// The arc.
    pub fn arc(&self) -> ArcRef<F> {
        self.arc
    }

    /// What enters the arc.
    pub fn flow_in(&self) -> F {
        self.flow_in
    }

    /// What arrives at its head.
    pub fn flow_out(&self) -> F {
        self.flow_out
    }

    /// Whether the arc is full, up to rounding. An unlimited arc never is.
    pub fn is_saturated(&self) -> bool {
        let limit = self.arc.entry_limit();
        limit.is_finite() && self.flow_in >= limit * (F::one() - F::nearest(4.0) * F::epsilon())
    }
}
