//! The arcs that good routes are made of, by tail and by head.
//!
//! An arc that is offered `x` delivers no more than `u·p`, nor than `p·x`. So each node has a list
//! of its arcs ranked by `u·p`, and reading stops where that is too small. In a dense graph the
//! list is cut short, and a second one is ranked by `p`. Each list knows the best value that it
//! leaves out, so a search can tell, row by row, whether one of the two has all that matters.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, NodeId, Real, transfer};

use super::thinning::{self, Thinned};
use crate::rows::Rows;
use crate::search::prefetch;
use crate::{Simd, SolveError, cores};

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
pub(super) struct Wanted<F> {
    pub(super) most_weight: F,
    pub(super) most_threshold: F,
    pub(super) factor_weight: F,
    pub(super) factor_threshold: F,
    /// About what the arcs will be offered.
    pub(super) amount: F,
}

impl<F: Real> Wanted<F> {
    #[inline(always)]
    pub(super) fn has_most(&self, most: F) -> bool {
        (self.most_weight * most).greater(F::FLOOR) > self.most_threshold
    }

    #[inline(always)]
    pub(super) fn has_factor(&self, factor: F) -> bool {
        (self.factor_weight * factor).greater(F::FLOOR) > self.factor_threshold
    }

    /// Replaces `arcs` by the wanted ones in the graph's own row of `tail`.
    pub(super) fn sift(
        &self,
        graph: GraphView<'_, F>,
        tail: u32,
        simd: Simd,
        arcs: &mut Vec<RankedArc<F>>,
    ) {
        let (tail, wanted) = (NodeId::new(tail), *self);
        let row = graph.row(tail);
        let test =
            move |u: F, p: F| wanted.has_most((u * p).greater(F::FLOOR)) & wanted.has_factor(p);
        arcs.clear();
        simd.sift(row, test, |at| {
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
pub(super) struct Listing<'t, F> {
    pub(super) arcs: &'t [RankedArc<F>],
    pub(super) order: Order,
    /// Whether they include all that are wanted.
    pub(super) is_whole: bool,
}

impl<F: Real> Listing<'_, F> {
    /// Whether neither `arc` nor any after it is wanted.
    #[inline(always)]
    pub(super) fn ends_at(&self, arc: &RankedArc<F>, wanted: &Wanted<F>) -> bool {
        match self.order {
            Order::ByMost => !wanted.has_most(arc.most),
            Order::ByFactor => !wanted.has_factor(arc.factor),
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

/// The arcs that leave each node, or those that enter it.
#[derive(Clone, Debug)]
pub(crate) struct Side<F> {
    pub(crate) by_most: Rows<RankedArc<F>>,
    /// `None` if `by_most` has every arc.
    thinned: Option<SecondLists<F>>,
}

#[derive(Clone, Debug)]
struct SecondLists<F> {
    by_factor: Rows<RankedArc<F>>,
    left_out: Vec<[F; 2]>,
}

impl<F: Real> Side<F> {
    fn whole(
        size: usize,
        node_count: usize,
        arcs: impl Iterator<Item = (u32, RankedArc<F>)> + Clone,
    ) -> Result<Self, SolveError> {
        let by_most = ranked(size, Rows::group(node_count, arcs)?, |arc| arc.most);
        Ok(Self {
            by_most,
            thinned: None,
        })
    }

    fn thinned(size: usize, Thinned { kept, left_out }: Thinned<F>) -> Result<Self, SolveError> {
        let group =
            |pieces: Vec<Vec<_>>| Rows::group(left_out.len(), pieces.iter().flatten().copied());
        let [by_most, by_factor] = kept;
        let (by_most, by_factor) = cores::join(
            size,
            || group(by_most).map(|rows| ranked(size, rows, |arc| arc.most)),
            || group(by_factor).map(|rows| ranked(size, rows, |arc| arc.factor)),
        );
        let thinned = Some(SecondLists {
            by_factor: by_factor?,
            left_out,
        });
        Ok(Self {
            by_most: by_most?,
            thinned,
        })
    }

    /// The list of `node` that has all the wanted arcs, or else the one that is likelier to have
    /// the best.
    #[inline(always)]
    pub(super) fn list(&self, node: u32, wanted: impl FnOnce() -> Wanted<F>) -> Listing<'_, F> {
        if self.thinned.is_none() {
            return Listing {
                arcs: self.by_most.row(node),
                order: Order::ByMost,
                is_whole: true,
            };
        }
        let (wanted, [most, factor]) = (wanted(), self.left_out(node));
        let [by_most, by_factor] = self.both_lists(node, &wanted);
        let is_most_tighter = most <= factor * wanted.amount;
        match (by_most.is_whole, by_factor.is_whole) {
            (true, false) => by_most,
            (false, true) => by_factor,
            _ if is_most_tighter => by_most,
            _ => by_factor,
        }
    }

    #[inline(always)]
    pub(super) fn both_lists(&self, node: u32, wanted: &Wanted<F>) -> [Listing<'_, F>; 2] {
        let [most, factor] = self.left_out(node);
        let by_factor = self
            .thinned
            .as_ref()
            .map_or(&[][..], |second| second.by_factor.row(node));
        [
            Listing {
                arcs: self.by_most.row(node),
                order: Order::ByMost,
                is_whole: !wanted.has_most(most),
            },
            Listing {
                arcs: by_factor,
                order: Order::ByFactor,
                is_whole: !wanted.has_factor(factor),
            },
        ]
    }

    /// Bounds on the `u·p` that the first list of `node` leaves out, and the `p` that the second does.
    #[inline(always)]
    pub(super) fn left_out(&self, node: u32) -> [F; 2] {
        self.thinned
            .as_ref()
            .map_or([F::zero(), F::one()], |second| {
                second.left_out[node as usize]
            })
    }

    /// No arc of `node` delivers more than this.
    pub(crate) fn largest_most(&self, node: u32) -> F {
        let first = self.by_most.row(node).first();
        first.map_or(self.left_out(node)[0], |arc| arc.most)
    }

    fn memory_bytes(&self) -> usize {
        let second = |second: &SecondLists<F>| {
            second.by_factor.memory_bytes() + size_of_val(&second.left_out[..])
        };
        self.by_most.memory_bytes() + self.thinned.as_ref().map_or(0, second)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tier<F> {
    pub(crate) leaving: Side<F>,
    pub(crate) entering: Side<F>,
}

impl<F: Real> Tier<F> {
    pub(crate) fn new(graph: GraphView<'_, F>) -> Result<Self, SolveError> {
        let (size, node_count) = (graph.arc_count(), graph.node_count());
        let (leaving, entering) = if thinning::is_dense(graph) {
            let [leaving, entering] = thinning::thin(graph)?;
            cores::join(
                size,
                || Side::thinned(size, leaving),
                || Side::thinned(size, entering),
            )
        } else {
            let arcs = || {
                graph.nodes().flat_map(move |tail| {
                    let row = graph.row(tail);
                    (0..row.len()).filter_map(move |at| {
                        Some((tail.get(), RankedArc::leaving(row, tail, at)?))
                    })
                })
            };
            cores::join(
                size,
                || Side::whole(size, node_count, arcs()),
                || Side::whole(size, node_count, arcs().map(reversed)),
            )
        };
        Ok(Self {
            leaving: leaving?,
            entering: entering?,
        })
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.leaving.memory_bytes() + self.entering.memory_bytes()
    }
}

/// A node and its arc, as the other end sees them.
#[inline(always)]
pub(super) fn reversed<F>((other_end, arc): (u32, RankedArc<F>)) -> (u32, RankedArc<F>) {
    (arc.other_end, RankedArc { other_end, ..arc })
}

/// Sorts each row by falling `key`. The sort is stable, so that ties fall the same way on any compiler.
fn ranked<F: Real>(
    size: usize,
    mut rows: Rows<RankedArc<F>>,
    key: impl Fn(&RankedArc<F>) -> F + Sync,
) -> Rows<RankedArc<F>> {
    let node_count = rows.offsets.len() - 1;
    let (mut rest, mut pieces) = (&mut rows.entries[..], Vec::new());
    for nodes in thinning::chunks(node_count) {
        let offsets = &rows.offsets[nodes.start..=nodes.end];
        let length = (offsets[nodes.len()] - offsets[0]) as usize;
        pieces.extend(
            rest.split_off_mut(..length)
                .map(|entries| (offsets, entries)),
        );
    }
    cores::map(size, pieces, |(offsets, entries)| {
        for ends in offsets.windows(2) {
            let row =
                &mut entries[(ends[0] - offsets[0]) as usize..(ends[1] - offsets[0]) as usize];
            // The bits of positive numbers are in the order of their values.
            row.sort_by_key(|arc| !key(arc).widen().to_bits());
        }
    });
    rows
}
