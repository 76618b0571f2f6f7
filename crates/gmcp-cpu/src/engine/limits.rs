use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcId, NodeId};

use crate::search::ArcView;

/// The nodes and arcs that a route must avoid, and how many arcs it may have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// Empty sets take no memory.
    nodes: FixedBitSet,
    arcs: FixedBitSet,
    pub(crate) max_hops: Option<usize>,
}

impl Limits {
    pub(crate) fn avoid_node(&mut self, node: NodeId) {
        self.nodes.grow_and_insert(node.index());
    }

    pub(crate) fn avoid_arc(&mut self, arc: ArcId) {
        self.arcs.grow_and_insert(arc.index());
    }

    pub(crate) fn avoids_node(&self, node: NodeId) -> bool {
        self.nodes.contains(node.index())
    }

    #[inline]
    pub(crate) fn avoids_arc(&self, arc: ArcId) -> bool {
        self.arcs.contains(arc.index())
    }

    /// Whether a search may follow `arc` to `node`.
    #[inline]
    pub(crate) fn allows(&self, arc: ArcId, node: u32) -> bool {
        !self.avoids_arc(arc) && !self.nodes.contains(node as usize)
    }

    pub(crate) fn avoids_anything(&self) -> bool {
        !(self.nodes.is_empty() && self.arcs.is_empty())
    }

    pub(crate) fn allows_hops(&self, hops: usize) -> bool {
        self.max_hops.is_none_or(|most| hops <= most)
    }
}

impl<F> ArcView<F> for Limits {
    #[inline(always)]
    fn allows(&self, arc: ArcId, head: u32) -> bool {
        Self::allows(self, arc, head)
    }
}
