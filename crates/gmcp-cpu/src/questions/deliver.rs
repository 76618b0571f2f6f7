//! The least to send so that a given amount arrives.
//!
//! Searching back from the target, a node's label is the least that it must hold. An arc turns a
//! need of `y` at its head into `y/p` at its tail, if that fits its capacity. Needs only grow, so
//! the smallest unsettled one is final.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Query, Real, Route};

use crate::error::refuse_gains;
use crate::rows::Incoming;
use crate::search::{Frontier, NONE, QueuedLabels, source_label};
use crate::{SolveError, Solver, Work};

/// The arcs by head, and a frontier whose labels are negated needs.
#[derive(Clone, Debug)]
pub(crate) struct Backward<F: Real> {
    incoming: Incoming,
    frontier: QueuedLabels<F>,
}

impl<F: Real> Solver<'_, F> {
    /// The route that delivers `amount` for the least sent, or `None` if none can within the
    /// query's supply. [`solve`](Self::solve) then tells the most that can arrive.
    ///
    /// One backward search: O(m log n). The first call indexes the arcs by head, in 8 bytes each.
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (0, 1, 2.0, 1.0)])?;
    /// let mut solver = Solver::new(&graph);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 2.0)?.unwrap().sent(), 2.0);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 3.0)?.unwrap().sent(), 6.0);
    /// assert_eq!(solver.deliver(Query::new(0, 1), 6.0)?, None);
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn deliver(&mut self, query: Query<F>, amount: F) -> Result<Option<Route<F>>, SolveError> {
        refuse_gains(self.graph, "the search for the least to send")?;
        let supply = self.begin(query)?;
        if amount.is_nan() || amount <= F::zero() {
            let value = amount.widen();
            return Err(SolveError::InvalidAmount { value });
        }
        let Some((arcs, least)) = self.cheapest_arcs(query, supply, source_label(amount)) else {
            // Needs are finite, so the search misses a route that needs more than `F` can hold.
            let unlimited = if supply.is_infinite() {
                self.solve(query)?
            } else {
                None
            };
            self.forget();
            return Ok(unlimited.filter(|route| route.delivered() >= amount));
        };
        let send = |sent| Route::along(self.graph, query.source(), arcs.iter().copied(), sent);
        let route = send(least)?;
        // The least float can be 4.999… where 5 is meant; prefer the plain quotient if it serves.
        let quotient = send((amount / route.efficiency()).lesser(supply))?;
        let serves = quotient.delivered() == amount && !quotient.underflows();
        let is_close = quotient.sent() <= least * (F::one() + F::nearest(8.0) * F::epsilon());
        Ok(Some(if serves && is_close { quotient } else { route }))
    }

    /// The arcs of the cheapest route, and the least that the source must hold for it.
    fn cheapest_arcs(&mut self, query: Query<F>, supply: F, amount: F) -> Option<(Vec<ArcId>, F)> {
        let (graph, source, target) = (self.graph, query.source().get(), query.target().get());
        if amount > supply || amount.is_infinite() || self.avoided.has_node(query.target()) {
            return None;
        }
        let backward = self.backward.get_or_insert_with(|| Backward {
            incoming: Incoming::of(graph),
            frontier: QueuedLabels::new(graph.node_count(), F::neg_infinity(), self.options.heap),
        });
        let frontier = &mut backward.frontier;
        frontier.clear();
        frontier.record(target, -amount, NONE);
        frontier.enqueue(target, -amount);
        self.work = Work::default();
        while let Some((node, label)) = frontier.pop().filter(|top| top.1 > frontier.label(source))
        {
            let row = backward.incoming.row(node);
            self.work.nodes += 1;
            self.work.arcs += row.len() as u64;
            for &(tail, arc) in row {
                let (capacity, factor) = (
                    graph.capacities()[arc.index()],
                    graph.factors()[arc.index()],
                );
                if label <= frontier.label(tail) || factor.is_zero() {
                    continue;
                }
                let need = least_input(factor, -label);
                let fits = need <= capacity.lesser(supply);
                if fits && -need > frontier.label(tail) && self.avoided.allows(arc, tail) {
                    frontier.record(tail, -need, arc.get());
                    frontier.enqueue(tail, -need);
                }
            }
        }
        let (labels, least) = (&frontier.labels, -frontier.label(source));
        let next = |arc: &ArcId| labels.parent(graph.heads()[arc.index()]);
        least.is_finite().then(|| {
            (
                core::iter::successors(labels.parent(source), next).collect(),
                least,
            )
        })
    }
}

/// The least float `x` with `factor · x ≥ output` after rounding. Being exact here makes whatever
/// `solve` delivers deliverable.
fn least_input<F: Real>(factor: F, output: F) -> F {
    let mut input = output / factor;
    while factor * input < output {
        input = input.next_up();
    }
    while factor * input.next_down() >= output {
        input = input.next_down();
    }
    input
}
