//! The most that a simple path of at most K arcs delivers, found by the checker itself: labels
//! cannot prove that, since they do not count arcs.

use gmcp_graph::{ArcRef, GraphView, NodeId, Query, Real};

use crate::CheckError;
use crate::arithmetic::{Tolerance, most_arriving};

/// The arcs that a search among gain cycles may look at: a few seconds' worth.
const BUDGET: usize = 1_000_000_000;

/// The most numbers in its table.
const TABLE_LIMIT: usize = 100_000_000;

pub(crate) struct Bounded<'g, F> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) query: Query<F>,
    pub(crate) max_hops: usize,
}

impl<F: Real> Bounded<'_, F> {
    /// What some path delivers that `is_better`, if there is one. Nothing below `threshold` is.
    pub(crate) fn better(
        &self,
        threshold: F,
        is_better: impl Fn(F) -> bool,
    ) -> Result<Option<F>, CheckError> {
        let best_walk = Some(self.best_walk()?).filter(|&amount| is_better(amount));
        // Without gains, a walk does no better than the path within it.
        if best_walk.is_none()
            || !self.graph.has_gains()
            || self.query.source() == self.query.target()
        {
            return Ok(best_walk);
        }
        self.try_paths(
            &self.needs(Tolerance::of_route(self.max_hops).least(threshold))?,
            is_better,
        )
    }

    /// The arcs out of `tail` that a simple path may use.
    fn arcs_from(&self, tail: NodeId) -> impl Iterator<Item = ArcRef<F>> + use<'_, F> {
        let is_usable = move |arc: &ArcRef<F>| {
            tail != self.query.target() && arc.head() != self.query.source() && arc.head() != tail
        };
        self.graph.arcs_from(tail).filter(is_usable)
    }

    /// One round for each arc allowed.
    fn best_walk(&self) -> Result<F, CheckError> {
        let mut held = filled(self.graph.node_count(), F::zero())?;
        held[self.query.source().index()] = self.query.supply();
        let mut listed_in = filled(held.len(), 0)?;
        let (mut risen, mut work) = (vec![self.query.source()], 0);
        for round in 1..=self.max_hops {
            let before: Vec<(NodeId, F)> = risen
                .drain(..)
                .map(|node| (node, held[node.index()]))
                .collect();
            for (tail, available) in before {
                for arc in self.arcs_from(tail) {
                    work += 1;
                    let (head, arriving) = (
                        arc.head().index(),
                        most_arriving(arc.capacity(), arc.factor(), available),
                    );
                    if arriving > held[head] {
                        held[head] = arriving;
                        if std::mem::replace(&mut listed_in[head], round) != round {
                            risen.push(arc.head());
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

    /// For each number of arcs left, the least that each node must hold for a walk to deliver `amount`.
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
            for (fewer, tail) in needs
                .last()
                .iter()
                .flat_map(|fewer| self.graph.nodes().map(move |tail| (fewer, tail)))
            {
                let over = |arc: ArcRef<F>| {
                    let most = most_arriving(arc.capacity(), arc.factor(), F::infinity());
                    let need = fewer[arc.head().index()]
                        .filter(|&need| most > F::zero() && need <= most)?;
                    Some(if need <= F::FLOOR {
                        F::zero()
                    } else {
                        need / arc.factor()
                    })
                };
                let ways = self
                    .arcs_from(tail)
                    .filter_map(over)
                    .chain(row[tail.index()]);
                row[tail.index()] = ways.reduce(F::lesser);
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
            let (head, arriving) = (
                arc.head(),
                most_arriving(arc.capacity(), arc.factor(), *held),
            );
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

fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>, CheckError> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(count)
        .map_err(gmcp_graph::GraphError::from)?;
    items.resize(count, item);
    Ok(items)
}
