//! The spurs of Yen's method.

use gmcp_graph::{ArcId, ArcRef, NodeId, Real, Route, transfer};

use super::guide::Guide;
use crate::engine::{Merit, Pair, Task, Wanted};
use crate::search::{penalised, source_label};

/// The routes that follow a route up to `node`, and then take any arc but `arc`.
#[derive(Clone, Copy)]
pub(super) struct Spur<F> {
    /// The arcs before `node`. Their `most` is what it holds.
    pub(super) prefix: Pair<F>,
    pub(super) node: NodeId,
    pub(super) arc: ArcId,
    /// No route of the spur is better than this.
    pub(super) bound: Merit<F>,
}

impl<F: Real> Spur<F> {
    /// A spur for each hop of `route`, which is the best of all their routes.
    pub(super) fn all(route: &Route<F>, supply: F) -> impl Iterator<Item = Self> {
        let (mut prefix, bound) = (Pair::empty(source_label(supply)), Merit::of(route));
        let spur = move |arc: ArcRef<F>| {
            let longer = Pair {
                efficiency: transfer(F::infinity(), arc.factor(), prefix.efficiency),
                most: arc.transfer(prefix.most),
                hops: prefix.hops + 1,
            };
            Self {
                prefix: core::mem::replace(&mut prefix, longer),
                node: arc.tail(),
                arc: arc.id(),
                bound,
            }
        };
        route.hops().iter().map(|hop| hop.arc()).map(spur)
    }

    /// The number of arcs before `node`.
    pub(super) fn fixed(&self) -> usize {
        self.prefix.hops as usize
    }

    /// The task of finding the rest of its best route, if that beats `to_beat`.
    pub(super) fn task<'a>(
        &self,
        guide: &Guide<'a, F>,
        banned: &'a [ArcId],
        to_beat: Option<Merit<F>>,
    ) -> Task<'a, F> {
        Task {
            start: self.node.get(),
            first: self.prefix,
            closed_nodes: self.prefix.hops + 1,
            banned,
            ..guide.task(Wanted::Best(to_beat), self.bound.delivered)
        }
    }

    /// A key that is larger for a more promising spur. Deliveries are cut to single precision, so
    /// that efficiency decides where they differ only by rounding.
    pub(super) fn promise(&self) -> (u64, u64) {
        let score = penalised(self.bound.efficiency, self.bound.hops as u32);
        let [delivered, score] = [self.bound.delivered, score].map(|it| it.widen().to_bits());
        (delivered >> 29, score)
    }
}
