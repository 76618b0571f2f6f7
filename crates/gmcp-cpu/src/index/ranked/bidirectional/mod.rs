//! A bidirectional search.
//!
//! The side that knows the amount has one scalar label per node, and settles the largest first. The
//! other side has bags of Pareto labels, and settles the most efficient first. Whenever a node
//! gains a label of either kind, that is combined with what the other side has there.
//!
//! The stopping criterion: on any route, let `v` be the first node that the scalar side has not
//! settled, and `w` the last that the Pareto side has not. Both have been reached. Unless `v` comes
//! before `w`, some node has both halves, so a route as good has been tried. Otherwise at least one
//! arc lies between them, and the route is worth at most `top label · largest factor · top
//! efficiency`, where *top* means first in its queue.

mod relax;
mod second_pass;
mod state;

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use super::adjacency::RankedGraph;
use super::arcs::ArcList;
use super::bags::GiveUp;
use super::objective::Objective;
use crate::base::Work;
use crate::engine::{Found, Limits};
pub(super) use state::SearchSpace;
use state::{BidirectionalSearch, Item};

impl<F: Real> SearchSpace<F> {
    /// Whether the longest walks of the two sides in the last search add up to more than `hops`.
    pub(super) fn went_beyond(&self, hops: u32) -> bool {
        let scalar = self.tree.iter().map(|entry| entry.hops).max().unwrap_or(0);
        (hops.checked_sub(scalar)).is_none_or(|left| self.bags.has_longer_than(left as usize))
    }

    /// The best walk between two different nodes. No route is worth more than `upper_bound`.
    pub(super) fn search<O: Objective<F>>(
        &mut self,
        (graph, ranked): (GraphView<'_, F>, &RankedGraph<F>),
        (query, limits): (Query<F>, &Limits),
        objective: O,
        upper_bound: F,
    ) -> (Found, Work) {
        let mut ends = [
            (query.source().get(), &ranked.leaving),
            (query.target().get(), &ranked.entering),
        ];
        if !O::SCALAR_IS_FORWARD {
            ends.reverse();
        }
        let [_, _, below_any_route] = objective.start();
        let mut search = BidirectionalSearch {
            space: self,
            graph,
            limits,
            objective,
            upper_bound,
            max_factor: O::weigh(graph.max_factor()),
            starts: ends.map(|end| end.0),
            sides: ends.map(|end| end.1),
            best: below_any_route,
            meeting: None,
            works: Default::default(),
        };
        let found = search
            .first_pass()
            .and_then(|first| match search.needs_second_pass() {
                true => Ok(search.second_pass()?.or(first)),
                false => Ok(first),
            });
        let [mut work, other] = search.works;
        work += other;
        // Efficiencies that were held at the floor cannot be told apart.
        let found = found
            .ok()
            .filter(|walk| O::SCALAR_IS_FORWARD || walk.is_none() || search.best > F::FLOOR);
        (found.map_or(Found::Undecided, Found::from), work)
    }
}

impl<F: Real, O: Objective<F>> BidirectionalSearch<'_, F, O> {
    /// The best walk over the ranked lists alone.
    fn first_pass(&mut self) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        while let (Some(entry), Some(pair)) = (
            self.space.scalar_queue.peek(),
            self.space.pareto_queue.peek(),
        ) {
            let tops = [entry.1, pair.1];
            if self.can_stop(tops) {
                break;
            }
            // Each side's next row loads while the other side works.
            let item = [
                Item::Scalar(entry.0, entry.1),
                Item::Pareto(pair.0, entry.1),
            ];
            let lists = [self.list(item[0]), self.list(item[1])];
            lists.iter().for_each(ArcList::prefetch);
            // Neither side gets far ahead in work, so the two cost about twice the better one.
            if self.cost(0, lists[0].arcs.len()) <= self.cost(1, lists[1].arcs.len()) {
                self.settle(item[0], tops, lists[0])?;
            } else {
                self.settle(item[1], tops, lists[1])?;
            }
        }
        Ok(self.walk())
    }
}
