//! The most that a simple path of at most K arcs delivers, found by the checker itself: labels
//! cannot prove that, since they do not count arcs.

use gmcp_graph::memory::{collected, filled, push};
use gmcp_graph::{ArcRef, GraphView, NodeId, Query, Real};

use crate::CheckError;
use crate::arithmetic::{Tolerance, most_arriving};

/// The arcs that a search among gain cycles may look at: a few seconds' worth.
const BUDGET: usize = 1_000_000_000;

/// The most numbers that the table of [`HopLimitedSearch::needs`] may hold.
const TABLE_LIMIT: usize = 100_000_000;

pub(crate) struct HopLimitedSearch<'g, F> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) query: Query<F>,
    pub(crate) max_hops: usize,
}

impl<F: Real> HopLimitedSearch<'_, F> {
    /// The delivery of some simple path that `is_better` accepts, if there is one. `is_better` must
    /// refuse every amount below `threshold`.
    pub(crate) fn better(
        &self,
        threshold: F,
        is_better: impl Fn(F) -> bool,
    ) -> Result<Option<F>, CheckError> {
        let best_walk = Some(self.best_walk()?).filter(|&amount| is_better(amount));
        // Without gains, a walk does no better than the simple path left when its cycles are cut out.
        if best_walk.is_none()
            || !self.graph.has_gains()
            || self.query.source() == self.query.target()
        {
            return Ok(best_walk);
        }
        let needs = self.needs(Tolerance::of_route(self.max_hops).least(threshold))?;
        self.try_paths(&needs, is_better)
    }

    /// The arcs out of `tail` that a simple path may use.
    fn arcs_from(&self, tail: NodeId) -> impl Iterator<Item = ArcRef<F>> + use<'_, F> {
        let is_usable = move |arc: &ArcRef<F>| {
            tail != self.query.target() && arc.head() != self.query.source() && arc.head() != tail
        };
        self.graph.arcs_from(tail).filter(is_usable)
    }

    /// The most that a walk delivers, by Bellman and Ford's method: one round for each arc allowed.
    fn best_walk(&self) -> Result<F, CheckError> {
        let mut held = filled(self.graph.node_count(), F::zero())?;
        held[self.query.source().index()] = self.query.supply();
        let mut listed_in = filled(held.len(), 0)?;
        let (mut risen, mut work) = (vec![self.query.source()], 0);
        for round in 1..=self.max_hops {
            let before = collected(risen.drain(..).map(|node| (node, held[node.index()])))?;
            for (tail, available) in before {
                for arc in self.arcs_from(tail) {
                    work += 1;
                    let head = arc.head().index();
                    let arriving = most_arriving(arc.capacity(), arc.factor(), available);
                    if arriving > held[head] {
                        held[head] = arriving;
                        if std::mem::replace(&mut listed_in[head], round) != round {
                            push(&mut risen, arc.head())?;
                        }
                    }
                }
            }
            if risen.is_empty() {
                break;
            }
            if work > BUDGET && self.graph.has_gains() {
                return Err(CheckError::TooMuchWork);
            }
        }
        Ok(held[self.query.target().index()])
    }

    /// A table by the number of arcs left, and then by node: the least that the node must hold for
    /// some walk from it to deliver `amount`.
    fn needs(&self, amount: F) -> Result<Vec<Vec<Option<F>>>, CheckError> {
        let (node_count, arc_count) = (self.graph.node_count(), self.graph.arc_count());
        if self.max_hops.saturating_mul(node_count) > TABLE_LIMIT
            || self.max_hops.saturating_mul(arc_count) > BUDGET
        {
            return Err(CheckError::TooMuchWork);
        }
        let mut needs: Vec<Vec<Option<F>>> = Vec::new();
        for _ in 0..self.max_hops {
            let mut row = filled(node_count, None)?;
            row[self.query.target().index()] = Some(amount);
            if let Some(fewer) = needs.last() {
                for tail in self.graph.nodes() {
                    let over = |arc: ArcRef<F>| need_before(arc, fewer[arc.head().index()]?);
                    let ways = self.arcs_from(tail).filter_map(over);
                    row[tail.index()] = ways.chain(row[tail.index()]).reduce(F::lesser);
                }
            }
            needs.push(row);
        }
        Ok(needs)
    }

    /// Tries every simple path that `needs` does not rule out, depth first.
    fn try_paths(
        &self,
        needs: &[Vec<Option<F>>],
        is_better: impl Fn(F) -> bool,
    ) -> Result<Option<F>, CheckError> {
        let source = self.query.source();
        let mut is_on_path = filled(self.graph.node_count(), false)?;
        let mut path = vec![(source, self.query.supply(), self.arcs_from(source))];
        for _ in 0..BUDGET {
            let hops_left = self.max_hops.saturating_sub(path.len());
            let Some((tail, held, untried)) = path.last_mut() else {
                return Ok(None);
            };
            let Some(arc) = untried.next() else {
                is_on_path[tail.index()] = false;
                path.pop();
                continue;
            };
            let head = arc.head();
            let arriving = most_arriving(arc.capacity(), arc.factor(), *held);
            if head == self.query.target() {
                if is_better(arriving) {
                    return Ok(Some(arriving));
                }
            } else if !is_on_path[head.index()]
                && needs[hops_left][head.index()].is_some_and(|need| need <= arriving)
            {
                is_on_path[head.index()] = true;
                path.push((head, arriving, self.arcs_from(head)));
            }
        }
        Err(CheckError::TooMuchWork)
    }
}

/// The least that must enter `arc` for `need` to arrive, if that can.
fn need_before<F: Real>(arc: ArcRef<F>, need: F) -> Option<F> {
    let most = most_arriving(arc.capacity(), arc.factor(), F::infinity());
    let can_arrive = most > F::zero() && need <= most;
    can_arrive.then(|| match need <= F::FLOOR {
        true => F::zero(),
        false => need / arc.factor(),
    })
}
