use alloc::vec::Vec;

use gmcp_graph::ArcId;

/// What a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// Arcs from source to target. Loops that gain nothing are erased later.
    Walk(Vec<ArcId>),
    /// There is no such walk.
    Nothing,
    /// Ask another engine.
    Undecided,
}

impl Found {
    pub(crate) fn into_walk(self) -> Option<Vec<ArcId>> {
        match self {
            Self::Walk(arcs) => Some(arcs),
            Self::Nothing | Self::Undecided => None,
        }
    }
}

impl From<Option<Vec<ArcId>>> for Found {
    fn from(arcs: Option<Vec<ArcId>>) -> Self {
        arcs.map_or(Self::Nothing, Self::Walk)
    }
}
