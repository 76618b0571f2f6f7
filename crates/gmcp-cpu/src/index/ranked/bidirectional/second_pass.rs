//! The second pass of the bidirectional search, which makes it exact on truncated lists.
//!
//! In a dense graph the first pass reads only the ranked lists, and notes each that may have lacked
//! a useful arc. If one still may, given the answer, the search runs again for a better route.
//! Where a list is incomplete, the forward side now reads the node's whole row in the graph. The
//! backward side cannot, since the graph has no rows by head. So it keeps an upper bound on the
//! keys that the omitted arcs would have put in its queue. The stopping criterion uses that bound
//! when it exceeds the queue's top, and then only the forward side advances.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, Real};

use super::state::{BidirectionalSearch, Item};
use crate::base::NONE;
use crate::index::ranked::arcs::{ArcList, Order};
use crate::index::ranked::bags::GiveUp;
use crate::index::ranked::objective::Objective;

impl<F: Real, O: Objective<F>> BidirectionalSearch<'_, F, O> {
    /// The best walk in the whole graph, if that beats `best`.
    #[inline(never)]
    pub(super) fn second_pass(&mut self) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        let (forward, backward) = if O::SCALAR_IS_FORWARD { (0, 1) } else { (1, 0) };
        let (mut omitted, mut last_best) = (F::zero(), self.best);
        let mut graph_row = Vec::new();
        loop {
            // A better route can make omitted arcs irrelevant, which lowers their bound.
            if last_best < self.best {
                let incomplete = self.space.incomplete.iter();
                let keys = incomplete.map(|&(item, _)| self.omitted_key(item));
                (omitted, last_best) = (keys.fold(F::zero(), F::greater), self.best);
            }
            let queued = [
                self.space.scalar_queue.peek(),
                self.space.pareto_queue.peek(),
            ];
            let [(entry, label), (pair, efficiency)] =
                queued.map(|top| top.unwrap_or((NONE, F::zero())));
            let mut tops = [label, efficiency];
            let backward_is_blocked = tops[backward] <= omitted;
            tops[backward] = tops[backward].greater(omitted);
            if tops.contains(&F::zero()) || self.can_stop(tops) {
                return Ok(self.walk());
            }
            let item = [Item::Scalar(entry, label), Item::Pareto(pair, tops[0])];
            let side = if backward_is_blocked || self.cost(forward, 0) <= self.cost(backward, 0) {
                forward
            } else {
                backward
            };
            let (item, node) = (item[side], self.node_of(item[side]));
            let mut list = self.list(item);
            if !list.is_complete && self.is_live(item) {
                if side == forward {
                    let length = self.graph.row(node.into()).len();
                    graph_row.clear();
                    graph_row.try_reserve(length)?;
                    self.filter(item).read_graph_row(
                        self.graph,
                        node,
                        self.space.simd,
                        &mut graph_row,
                    );
                    self.works[side].arcs += length as u64 / 4;
                    list = ArcList {
                        arcs: &graph_row,
                        order: Order::Unranked,
                        is_complete: true,
                    };
                } else {
                    let [by_most, by_factor] =
                        self.sides[side].both_lists(node, &self.filter(item));
                    self.pop(item);
                    self.relax(item, tops, by_most)?;
                    self.relax(item, tops, by_factor)?;
                    omitted = omitted.greater(self.omitted_key(item));
                    continue;
                }
            }
            self.settle(item, tops, list)?;
        }
    }

    pub(super) fn needs_second_pass(&self) -> bool {
        let may_lack_arcs = |&(item, order): &(Item<F>, Order)| {
            let lists = self
                .side_of(item)
                .both_lists(self.node_of(item), &self.filter(item));
            self.can_matter(item)
                && lists
                    .iter()
                    .any(|list| list.order == order && !list.is_complete)
        };
        self.best < self.upper_bound && self.space.incomplete.iter().any(may_lack_arcs)
    }

    /// An upper bound on the queue key of a label made from `item` by an arc that both of its lists
    /// omit, or 0 if no such label can matter. It is divided by the largest factor, since it stands
    /// for that arc, which the stopping criterion counts again.
    fn omitted_key(&self, item: Item<F>) -> F {
        if !self.can_matter(item) || self.list(item).is_complete {
            return F::zero();
        }
        let key = match item {
            Item::Scalar(_, label) => label,
            Item::Pareto(pair, _) => self.space.bags.get(pair).efficiency,
        };
        let [_, factor] = self.side_of(item).omitted(self.node_of(item));
        (key * (factor / self.graph.max_factor())).greater(F::FLOOR)
    }
}
