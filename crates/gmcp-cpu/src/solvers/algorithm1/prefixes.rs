use alloc::vec::Vec;

use gmcp_graph::ArcId;

/// A walk from the source: its last arc, and the shorter walk before that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Prefix(usize);

impl Prefix {
    pub(super) const EMPTY: Self = Self(usize::MAX);
}

/// The real walks that artificial arcs stand for. They nest, so they share their beginnings.
#[derive(Clone, Debug, Default)]
pub(super) struct Prefixes(Vec<(Prefix, ArcId)>);

impl Prefixes {
    pub(super) fn extend(&mut self, prefix: Prefix, arc: ArcId) -> Prefix {
        self.0.push((prefix, arc));
        Prefix(self.0.len() - 1)
    }

    pub(super) fn arcs(&self, prefix: Prefix) -> Vec<ArcId> {
        let links = core::iter::successors(self.0.get(prefix.0), |link| self.0.get(link.0.0));
        let mut arcs: Vec<ArcId> = links.map(|link| link.1).collect();
        arcs.reverse();
        arcs
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
