//! The plain search for the least to send.
//!
//! Searching back from the target, a node's label is its *need*: the least that it must hold. An
//! arc turns a need of `y` at its head into `y/p` at its tail, if that fits its capacity. Needs
//! only grow, so the smallest unsettled one is final. A breadth-first search from the source then
//! finds the route with the fewest arcs among those whose input ties with the source's need.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use crate::base::{Incoming, NONE, SolveError, Work};
use crate::engine::{Limits, just_above};
use crate::search::{Frontier, Heap, Labels, Offer, QueuedLabels, settle, source_label};

#[derive(Clone, Debug)]
pub(super) struct Backward<F: Real> {
    incoming: Incoming,
    /// Its labels are negated needs, so that the largest is the best.
    frontier: QueuedLabels<F>,
    /// What each node holds on the route with the fewest arcs.
    held: Labels<F>,
}

/// The amount that must arrive, and the supply. An infinite amount is sought as 1, over the arcs of
/// infinite capacity alone.
#[derive(Clone, Copy)]
struct Demand<F> {
    amount: F,
    supply: F,
    is_unlimited: bool,
}

impl<F: Real> Demand<F> {
    fn new(amount: F, supply: F) -> Self {
        let is_unlimited = amount.is_infinite();
        Self {
            amount: if is_unlimited { F::one() } else { amount },
            supply: supply.lesser(F::max_value()),
            is_unlimited,
        }
    }

    /// The most that can enter an arc.
    #[inline(always)]
    fn room(self, capacity: F) -> F {
        if self.is_unlimited && capacity.is_finite() {
            return F::zero();
        }
        capacity.lesser(self.supply)
    }
}

impl<F: Real> Backward<F> {
    pub(super) fn new(graph: GraphView<'_, F>, heap: Heap) -> Result<Self, SolveError> {
        let node_count = graph.node_count();
        Ok(Self {
            incoming: Incoming::of(graph)?,
            frontier: QueuedLabels::try_new(node_count, F::neg_infinity(), heap)?,
            held: Labels::new(node_count, F::neg_infinity())?,
        })
    }

    /// The arcs of the best route that delivers at least `amount`, with no tolerance. `ceiling`
    /// bounds what a node can receive from the source, which prunes the search.
    pub(super) fn search(
        &mut self,
        graph: GraphView<'_, F>,
        (query, amount, limits): (Query<F>, F, &Limits),
        ceiling: impl Fn(u32) -> F,
    ) -> Result<(Option<Vec<ArcId>>, Work), SolveError> {
        let (supply, amount) = (source_label(query.supply()), source_label(amount));
        if amount > supply || limits.avoids_node(query.target()) {
            return Ok((None, Work::default()));
        }
        let demand = Demand::new(amount, supply);
        let (source, target) = (query.source().get(), query.target().get());
        self.frontier.clear();
        self.frontier.record(target, -demand.amount, NONE);
        self.frontier.enqueue(target, -demand.amount);
        let offer = |(tail, arc): (u32, ArcId), need: F| {
            let most_held = ceiling(tail);
            if need > most_held {
                return None;
            }
            let factor = graph.factors()[arc.index()];
            let room = demand.room(graph.capacities()[arc.index()]);
            let fits = factor * room.lesser(most_held) >= need && limits.allows(arc, tail);
            fits.then(|| Offer {
                node: tail,
                arc: arc.get(),
                label: -least_input(factor, need),
            })
        };
        let work = settle(
            &mut self.frontier,
            |frontier, _, label| label < just_above(frontier.label(source)),
            |node, label| {
                let entering = self.incoming.row(node).iter();
                entering.filter_map(move |&arc| offer(arc, -label))
            },
        );
        let need = |node| -self.frontier.label(node);
        let arcs = fewest_arcs(graph, (query, amount, limits), need, &mut self.held)?;
        Ok((arcs, work))
    }
}

/// Of the routes whose input ties with the source's `need`, the one with the fewest arcs. `held` is
/// a buffer of labels that start below 0. For an infinite amount, needs are those of an amount of 1.
pub(crate) fn fewest_arcs<F: Real>(
    graph: GraphView<'_, F>,
    (query, amount, limits): (Query<F>, F, &Limits),
    need: impl Fn(u32) -> F,
    held: &mut Labels<F>,
) -> Result<Option<Vec<ArcId>>, SolveError> {
    let demand = Demand::new(amount, source_label(query.supply()));
    let source = query.source().get();
    if need(source).is_infinite() {
        return Ok(None);
    }
    held.clear();
    held.set(source, just_above(need(source)), NONE);
    let mut place = 0;
    while let Some(&node) = held.reached().get(place) {
        if node == query.target().get() {
            return Ok(held.arcs_to(graph, query.target())?);
        }
        for arc in graph.arcs_from(node.into()) {
            let head = arc.head().get();
            let offer = arc.factor() * demand.room(arc.capacity()).lesser(held.get(node));
            if offer >= need(head) && limits.allows(arc.id(), head) && held.get(head) < F::zero() {
                held.set(head, offer, arc.id().get());
            }
        }
        place += 1;
    }
    Ok(None)
}

/// The least float `x` with `factor · x ≥ output` after rounding. Being exact here makes whatever
/// `solve` delivers deliverable.
pub(crate) fn least_input<F: Real>(factor: F, output: F) -> F {
    let mut input = output / factor;
    while factor * input < output {
        input = input.next_up();
    }
    while output.is_finite() && factor * input.next_down() >= output {
        input = input.next_down();
    }
    input
}
