//! Each node's leaving and entering arcs, best first.
//!
//! An arc that is offered `x` delivers no more than `u·p`, nor than `p·x`. So each node has a list
//! of its arcs ranked by `u·p`, and reading stops where that is too small. In a dense graph the
//! list is truncated, and a second one is ranked by `p`. Each list has a bound on the values that
//! it omits, so a search can tell, node by node, whether one of the two has every arc that matters.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, Real};

use super::arcs::{ArcFilter, ArcList, Order, RankedArc, reversed};
use super::sparsify::{self, Sparsified};
use crate::base::{Rows, SolveError, cores, foreign};

/// The arcs that leave each node, or those that enter it.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<F> {
    pub(crate) by_most: Rows<RankedArc<F>>,
    /// `None` if `by_most` has every arc.
    truncated: Option<Truncated<F>>,
}

#[derive(Clone, Debug)]
struct Truncated<F> {
    by_factor: Rows<RankedArc<F>>,
    omitted: Vec<[F; 2]>,
}

impl<F: Real> Adjacency<F> {
    fn complete(
        size: usize,
        node_count: usize,
        arcs: impl Iterator<Item = (u32, RankedArc<F>)> + Clone,
    ) -> Result<Self, SolveError> {
        let by_most = sort_rows(size, Rows::group(node_count, arcs)?, |arc| arc.most)?;
        Ok(Self {
            by_most,
            truncated: None,
        })
    }

    fn truncated(
        size: usize,
        Sparsified { kept, omitted }: Sparsified<F>,
    ) -> Result<Self, SolveError> {
        let group =
            |pieces: Vec<Vec<_>>| Rows::group(omitted.len(), pieces.iter().flatten().copied());
        let [by_most, by_factor] = kept;
        let (by_most, by_factor) = cores::join(
            size,
            || group(by_most).and_then(|rows| sort_rows(size, rows, |arc| arc.most)),
            || group(by_factor).and_then(|rows| sort_rows(size, rows, |arc| arc.factor)),
        );
        let truncated = Some(Truncated {
            by_factor: by_factor?,
            omitted,
        });
        Ok(Self {
            by_most: by_most?,
            truncated,
        })
    }

    /// The list of `node` that has every arc that passes the filter, or else the one that is
    /// likelier to have the best.
    #[inline(always)]
    pub(super) fn list(&self, node: u32, filter: impl FnOnce() -> ArcFilter<F>) -> ArcList<'_, F> {
        if self.truncated.is_none() {
            return ArcList {
                arcs: self.by_most.row(node),
                order: Order::ByMost,
                is_complete: true,
            };
        }
        let (filter, [most, factor]) = (filter(), self.omitted(node));
        let [by_most, by_factor] = self.both_lists(node, &filter);
        let is_most_tighter = most <= factor * filter.amount;
        match (by_most.is_complete, by_factor.is_complete) {
            (true, false) => by_most,
            (false, true) => by_factor,
            _ if is_most_tighter => by_most,
            _ => by_factor,
        }
    }

    #[inline(always)]
    pub(super) fn both_lists(&self, node: u32, filter: &ArcFilter<F>) -> [ArcList<'_, F>; 2] {
        let [most, factor] = self.omitted(node);
        let by_factor = self
            .truncated
            .as_ref()
            .map_or(&[][..], |lists| lists.by_factor.row(node));
        [
            ArcList {
                arcs: self.by_most.row(node),
                order: Order::ByMost,
                is_complete: !filter.admits_most(most),
            },
            ArcList {
                arcs: by_factor,
                order: Order::ByFactor,
                is_complete: !filter.admits_factor(factor),
            },
        ]
    }

    /// Upper bounds on the `u·p` of the arcs that the first list of `node` omits, and on the `p` of
    /// those that the second omits.
    #[inline(always)]
    pub(super) fn omitted(&self, node: u32) -> [F; 2] {
        match &self.truncated {
            Some(lists) => lists.omitted[node as usize],
            None => [F::zero(), F::one()],
        }
    }

    /// No arc of `node` delivers more than this.
    pub(crate) fn largest_most(&self, node: u32) -> F {
        let first = self.by_most.row(node).first();
        first.map_or(self.omitted(node)[0], |arc| arc.most)
    }

    fn memory_bytes(&self) -> usize {
        let bytes =
            |lists: &Truncated<F>| lists.by_factor.memory_bytes() + size_of_val(&lists.omitted[..]);
        self.by_most.memory_bytes() + self.truncated.as_ref().map_or(0, bytes)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RankedGraph<F> {
    pub(crate) leaving: Adjacency<F>,
    pub(crate) entering: Adjacency<F>,
}

impl<F: Real> RankedGraph<F> {
    pub(crate) fn new(graph: GraphView<'_, F>) -> Result<Self, SolveError> {
        let (size, node_count) = (graph.arc_count(), graph.node_count());
        let (leaving, entering) = if sparsify::is_dense(graph) {
            let [leaving, entering] = sparsify::select_arcs(graph)?;
            cores::join(
                size,
                || Adjacency::truncated(size, leaving),
                || Adjacency::truncated(size, entering),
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
                || Adjacency::complete(size, node_count, arcs()),
                || Adjacency::complete(size, node_count, arcs().map(reversed)),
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

/// Sorts each row by falling `key`. The sort is stable, so that ties fall the same way on any compiler.
fn sort_rows<F: Real>(
    size: usize,
    mut rows: Rows<RankedArc<F>>,
    key: impl Fn(&RankedArc<F>) -> F + Sync,
) -> Result<Rows<RankedArc<F>>, SolveError> {
    let node_count = rows.offsets.len() - 1;
    let (mut rest, mut pieces) = (&mut rows.entries[..], Vec::new());
    for nodes in sparsify::chunks(node_count) {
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
            // A stable sort takes a buffer. The bits of positive numbers are in their order.
            foreign(size_of_val(row), || {
                row.sort_by_key(|arc| !key(arc).widen().to_bits())
            })?;
        }
        Ok(())
    })?
    .into_iter()
    .collect::<Result<(), SolveError>>()?;
    Ok(rows)
}
