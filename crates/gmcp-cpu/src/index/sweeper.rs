//! The two techniques that answer a group of sources at once, behind one interface.

use gmcp_graph::NodeId;

use super::hierarchy::rphast::{Labels, Rphast};
use super::hub_labels::{AtHubs, HubLabels};
use super::lanes::{Placed, Selected, Selection, Visitor};
use crate::base::SolveError;
use crate::search::Simd;

#[derive(Clone, Copy)]
pub(crate) enum Sweeper<'a> {
    Hierarchy(Rphast<'a>),
    HubLabels(&'a HubLabels),
}

/// One thread's buffers for groups of `N` sources.
#[derive(Default)]
pub(crate) struct Scratch<const N: usize>(Labels<N>, AtHubs<N>);

impl Sweeper<'_> {
    /// The node's position in the order of a sweep. Nodes that are close in it may share work.
    pub(crate) fn place(self, node: NodeId) -> u32 {
        match self {
            Self::Hierarchy(rphast) => rphast.place(node),
            Self::HubLabels(_) => node.get(),
        }
    }

    /// Selects what a sweep to `targets`, which are sorted, must visit.
    pub(crate) fn select(
        self,
        targets: &[Placed],
        selection: &mut Selection,
    ) -> Result<(), SolveError> {
        if let Self::Hierarchy(rphast) = self {
            return rphast.select(targets, selection);
        }
        selection.nodes.clear();
        selection.nodes.try_reserve(targets.len())?;
        let places = targets.iter().map(|target| target.place());
        (selection.nodes).extend(places.map(|place| Selected { place, depth: 0 }));
        selection.nodes.dedup_by_key(|node| node.place);
        Ok(())
    }

    /// Gives each of at most `N` `sources`, with its supply, a lane, and visits the `targets`.
    pub(crate) fn sweep<const N: usize>(
        self,
        simd: Simd,
        sources: &[(NodeId, f64)],
        targets: &Selection,
        scratch: &mut Scratch<N>,
        visitor: &mut impl Visitor,
    ) -> Result<(), SolveError> {
        match self {
            Self::Hierarchy(it) => it.sweep(simd, sources, targets, &mut scratch.0, visitor),
            Self::HubLabels(it) => it.sweep(simd, sources, targets, &mut scratch.1, visitor),
        }
    }
}
