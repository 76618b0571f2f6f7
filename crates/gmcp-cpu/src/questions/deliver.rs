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

/// A route meets a demand that it misses by this many epsilons: 100 · 0.57 is 56.999… in floats.
const ROUNDINGS: f64 = 8.0;

/// The arcs by head, and a frontier whose labels are negated needs.
#[derive(Clone, Debug)]
pub(crate) struct Backward<F: Real> {
    incoming: Incoming,
    frontier: QueuedLabels<F>,
}

impl<F: Real> Solver<'_, F> {
    /// The route that delivers `demand`, up to rounding, for the least sent, or `None` if none can within the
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
    pub fn deliver(&mut self, query: Query<F>, demand: F) -> Result<Option<Route<F>>, SolveError> {
        refuse_gains(self.graph, "the search for the least to send")?;
        self.begin(query)?;
        if demand.is_nan() || demand <= F::zero() {
            let value = demand.widen();
            return Err(SolveError::InvalidDemand { value });
        }
        let nearly = demand * (F::one() - F::nearest(ROUNDINGS) * F::epsilon());
        if let Some(arcs) = self.cheapest_arcs(query, nearly) {
            return self.send_just_enough(query, &arcs, demand).map(Some);
        }
        // Needs are finite, so the search misses a route that needs more than `F` can hold.
        let fullest = if query.supply().is_infinite() {
            self.solve(query)?
        } else {
            None
        };
        self.forget();
        match fullest.filter(|route| route.delivered() >= demand) {
            Some(_) if demand.is_finite() => Err(SolveError::OutOfRange {
                node: query.source(),
            }),
            unlimited => Ok(unlimited),
        }
    }

    /// Of the routes that deliver most, the one that sends least. Routes that share their last
    /// bottleneck all deliver the same, however much they lose before it.
    ///
    /// It is [`solve`](Self::solve), whose certificate it keeps, and then the search of
    /// [`deliver`](Self::deliver).
    ///
    /// ```
    /// use gmcp_cpu::{Graph, Query, Solver};
    ///
    /// let graph = Graph::from_arcs([(0, 1, 900.0, 0.5), (0, 1, 20.0, 1.0), (1, 2, 10.0, 1.0)])?;
    /// let route = Solver::new(&graph).solve_cheapest(Query::new(0, 2))?.unwrap();
    /// assert_eq!((route.sent(), route.delivered()), (10.0, 10.0));
    /// # Ok::<(), gmcp_cpu::SolveError>(())
    /// ```
    pub fn solve_cheapest(&mut self, query: Query<F>) -> Result<Option<Route<F>>, SolveError> {
        let Some(fullest) = self.solve(query)? else {
            return Ok(None);
        };
        let arcs = if fullest.underflows() {
            None
        } else {
            self.cheapest_arcs(query, fullest.delivered())
        };
        let along = |arcs| Route::along(self.graph, query.source(), arcs, query.supply());
        let cheapest = arcs.map(along).transpose()?;
        Ok(cheapest
            .filter(|route| route.sent() < fullest.sent())
            .or(Some(fullest)))
    }

    /// Sends what `demand` takes, or all that the arcs and the supply allow if that is a hair less.
    fn send_just_enough(
        &self,
        query: Query<F>,
        arcs: &[ArcId],
        demand: F,
    ) -> Result<Route<F>, SolveError> {
        let send = |sent: F| {
            Route::along(
                self.graph,
                query.source(),
                arcs.iter().copied(),
                sent.lesser(query.supply()),
            )
        };
        let factors = arcs
            .iter()
            .rev()
            .map(|arc| self.graph.factors()[arc.index()]);
        let least = factors.fold(source_label(demand), |need, factor| {
            least_input(factor, need)
        });
        let route = send(least)?;
        // The least float can be 4.999… where 5 is meant; prefer the plain quotient if it serves.
        let quotient = send(demand / route.efficiency())?;
        Ok(if quotient.delivered() == demand {
            quotient
        } else {
            route
        })
    }

    /// The arcs of the cheapest route that delivers `amount`, to the bit.
    pub(super) fn cheapest_arcs(&mut self, query: Query<F>, amount: F) -> Option<Vec<ArcId>> {
        let (supply, amount) = (source_label(query.supply()), source_label(amount));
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
        let labels = &frontier.labels;
        let next = |arc: &ArcId| labels.parent(graph.heads()[arc.index()]);
        let is_reached = labels.get(source).is_finite();
        is_reached.then(|| core::iter::successors(labels.parent(source), next).collect())
    }
}

/// The least float `x` with `factor · x ≥ output` after rounding. Being exact here makes whatever
/// `solve` delivers deliverable.
fn least_input<F: Real>(factor: F, output: F) -> F {
    let mut input = output / factor;
    while factor * input < output {
        input = input.next_up();
    }
    while output.is_finite() && factor * input.next_down() >= output {
        input = input.next_down();
    }
    input
}
