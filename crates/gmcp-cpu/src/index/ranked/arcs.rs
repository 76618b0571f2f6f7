//! Ranked arcs, and the test that tells a search where to stop reading a list of them.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, NodeId, Real, transfer};

use crate::base::prefetch;
use crate::search::Simd;

/// An arc as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RankedArc<F> {
    /// The most that it delivers: `u·p`, positive.
    pub(crate) most: F,
    pub(crate) factor: F,
    pub(crate) other_end: u32,
    pub(crate) arc: u32,
}

impl<F: Real> RankedArc<F> {
    /// The arc at `position` among those that leave `tail`, unless it is on no route.
    #[inline(always)]
    pub(super) fn leaving(
        row: gmcp_graph::Row<'_, F>,
        tail: NodeId,
        position: usize,
    ) -> Option<Self> {
        let (other_end, factor) = (row.heads()[position], row.factors()[position]);
        let most = transfer(row.capacities()[position], factor, F::infinity());
        let arc = row.arc_id(position).get();
        (most > F::zero() && other_end != tail.get()).then_some(Self {
            most,
            factor,
            other_end,
            arc,
        })
    }

    /// The same bits as [`transfer`] gives, since rounding keeps the order of products.
    #[inline(always)]
    pub(crate) fn transfer(&self, amount: F) -> F {
        (self.factor * amount).lesser(self.most).greater(F::FLOOR)
    }
}

/// The arcs of one node that can matter to a search: those for which both `u·p` and `p`, times a
/// weight, exceed a threshold.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcFilter<F> {
    pub(super) most_weight: F,
    pub(super) most_threshold: F,
    pub(super) factor_weight: F,
    pub(super) factor_threshold: F,
    /// An estimate of what the arcs will be offered, used only to choose between two lists.
    pub(super) amount: F,
}

impl<F: Real> ArcFilter<F> {
    #[inline(always)]
    pub(super) fn admits_most(&self, most: F) -> bool {
        (self.most_weight * most).greater(F::FLOOR) > self.most_threshold
    }

    #[inline(always)]
    pub(super) fn admits_factor(&self, factor: F) -> bool {
        (self.factor_weight * factor).greater(F::FLOOR) > self.factor_threshold
    }

    /// Replaces `arcs` by those that pass the filter in the graph's own, untruncated row of `tail`.
    pub(super) fn read_graph_row(
        &self,
        graph: GraphView<'_, F>,
        tail: u32,
        simd: Simd,
        arcs: &mut Vec<RankedArc<F>>,
    ) {
        let (tail, filter) = (NodeId::new(tail), *self);
        let row = graph.row(tail);
        let test = move |u: F, p: F| {
            filter.admits_most((u * p).greater(F::FLOOR)) & filter.admits_factor(p)
        };
        arcs.clear();
        simd.filter_row(row, test, |at| {
            arcs.extend(RankedArc::leaving(row, tail, at))
        });
    }
}

/// How a list of arcs is ordered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    ByMost,
    ByFactor,
    Unranked,
}

/// Arcs of one node.
#[derive(Clone, Copy)]
pub(super) struct ArcList<'t, F> {
    pub(super) arcs: &'t [RankedArc<F>],
    pub(super) order: Order,
    /// Whether they include every arc of the node that passes the filter.
    pub(super) is_complete: bool,
}

impl<F: Real> ArcList<'_, F> {
    /// Whether neither `arc` nor any after it passes the filter.
    #[inline(always)]
    pub(super) fn ends_at(&self, arc: &RankedArc<F>, filter: &ArcFilter<F>) -> bool {
        match self.order {
            Order::ByMost => !filter.admits_most(arc.most),
            Order::ByFactor => !filter.admits_factor(arc.factor),
            Order::Unranked => false,
        }
    }

    /// Starts loading the first three cache lines.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        for line in 0..3 {
            prefetch(self.arcs, line * 64 / size_of::<RankedArc<F>>());
        }
    }
}

/// A node and its arc, as the other end sees them.
#[inline(always)]
pub(super) fn reversed<F>((other_end, arc): (u32, RankedArc<F>)) -> (u32, RankedArc<F>) {
    (arc.other_end, RankedArc { other_end, ..arc })
}
