//! Relaxing the arcs of a label, and combining each new label with those of the other side.

use gmcp_graph::{ArcId, Real};

use super::state::{BidirectionalSearch, Item, TreeEntry};
use crate::base::{NONE, prefetch};
use crate::index::ranked::arcs::ArcList;
use crate::index::ranked::bags::{GiveUp, ParetoLabel};
use crate::index::ranked::objective::Objective;

impl<F: Real, O: Objective<F>> BidirectionalSearch<'_, F, O> {
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        item: Item<F>,
        tops: [F; 2],
        list: ArcList<'_, F>,
    ) -> Result<(), GiveUp> {
        self.pop(item);
        if self.is_live(item) {
            self.relax(item, tops, list)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(super) fn relax(
        &mut self,
        item: Item<F>,
        tops: [F; 2],
        list: ArcList<'_, F>,
    ) -> Result<(), GiveUp> {
        if !list.is_complete {
            self.space.incomplete.try_reserve(1)?;
            self.space.incomplete.push((item, list.order));
        }
        // Start loading the nodes that the row begins with, so that their cache misses overlap.
        for arc in list.arcs.iter().take(8) {
            prefetch(&self.space.nodes, arc.other_end as usize);
        }
        match item {
            Item::Scalar(entry, label) => {
                self.relax_scalar(entry, label, list, self.max_factor * tops[1])
            }
            Item::Pareto(pair, top) => self.relax_pareto(pair, top, list),
        }
    }

    /// Relaxes the arcs of the top scalar label. `onward` bounds the efficiency of any rest of a
    /// route that has not been tried.
    #[inline(always)]
    fn relax_scalar(
        &mut self,
        before: u32,
        top: F,
        list: ArcList<'_, F>,
        onward: F,
    ) -> Result<(), GiveUp> {
        let (space, objective) = (&mut *self.space, self.objective);
        if space.tree.len() > (NONE as usize / 2).min(8 * space.nodes.len() + 4096) {
            return Err(GiveUp);
        }
        space.tree.try_reserve(list.arcs.len())?;
        space.scalar_queue.try_reserve(list.arcs.len())?;
        let hops = space.tree[before as usize].hops;
        for arc in list.arcs {
            if list.ends_at(arc, &objective.filter_for_label(top, self.best)) {
                break;
            }
            self.works[0].arcs += 1;
            let label = objective.cross(top, hops, arc);
            let node = &mut space.nodes[arc.other_end as usize];
            if label <= node.label.greater(self.best)
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let entry = space.tree.len() as u32;
            space.tree.push(TreeEntry {
                node: arc.other_end,
                arc: arc.arc,
                before,
                hops: hops + 1,
            });
            (node.label, node.entry) = (label, entry);
            for (id, pair) in space.bags.bag(node.bag) {
                let value = objective.combine(&pair, label, hops + 1);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((entry, id)));
                }
            }
            if (label * onward).greater(F::FLOOR) > self.best {
                space.scalar_queue.push(entry, label);
                prefetch(&self.sides[0].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }

    /// Relaxes the arcs of the most efficient Pareto label. `top` is the top scalar label.
    #[inline(always)]
    fn relax_pareto(&mut self, rest: u32, top: F, list: ArcList<'_, F>) -> Result<(), GiveUp> {
        let (space, objective) = (&mut *self.space, self.objective);
        space.pareto_queue.try_reserve(list.arcs.len())?;
        let shorter = space.bags.get(rest);
        for arc in list.arcs {
            if list.ends_at(arc, &objective.filter_for_pair(&shorter, top, self.best)) {
                break;
            }
            self.works[1].arcs += 1;
            let efficiency = shorter.efficiency * O::weigh(arc.factor);
            // An efficiency held at the floor would overstate what a large amount delivers.
            if efficiency < F::FLOOR {
                return Err(GiveUp);
            }
            let most = O::extended_most(&shorter, arc);
            let pair = ParetoLabel {
                efficiency,
                most,
                node: arc.other_end,
                arc: arc.arc,
                rest,
            };
            let node = &mut space.nodes[arc.other_end as usize];
            let (ceiling, best) = (top.greater(node.label), self.best);
            if objective.bound(&pair, ceiling) <= best
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let dominates = |one: &ParetoLabel<F>, other: &ParetoLabel<F>| {
                objective.dominates(one, other, ceiling, best)
            };
            let Some(id) = space.bags.insert(&mut node.bag, pair, dominates)? else {
                continue;
            };
            if node.entry != NONE {
                let value =
                    objective.combine(&pair, node.label, space.tree[node.entry as usize].hops);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((node.entry, id)));
                }
            }
            if objective.bound(&pair, ceiling * self.max_factor) > self.best {
                space.pareto_queue.push(id, efficiency);
                prefetch(&self.sides[1].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }
}
