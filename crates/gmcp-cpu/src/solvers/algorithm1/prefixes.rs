use alloc::vec::Vec;

use gmcp_graph::ArcId;

use crate::base::{SolveError, collected, reserve};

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

    pub(super) fn arcs(&self, prefix: Prefix) -> Result<Vec<ArcId>, SolveError> {
        let links = core::iter::successors(self.0.get(prefix.0), |link| self.0.get(link.0.0));
        let mut arcs = collected(links.map(|link| link.1))?;
        arcs.reverse();
        Ok(arcs)
    }

    pub(super) fn reserve(&mut self, more: usize) -> Result<(), SolveError> {
        Ok(reserve(&mut self.0, more)?)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
