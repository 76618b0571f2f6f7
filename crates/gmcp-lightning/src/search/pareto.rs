//! Multi-criteria label setting, for when one label per node is not enough: the chance counts, a
//! limit binds, or padding is forbidden.
//!
//! It is A* backward from the target, with a Pareto set of labels at each node. A larger need never
//! costs less further back, and never has a better chance there. So with padding, a label that
//! another dominates can be dropped, whatever the objective.

use alloc::vec::Vec;
use core::iter;

use hashbrown::HashMap;

use super::cost::{Cost, Queue};
use super::goal::{Goal, Minima, Path};
use super::potentials::Potentials;
use crate::arc::Arc;
use crate::{Error, memory};

/// Which partial paths go on from a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// Those that no other dominates in need, chance, hops and time lock, as far as these count.
    NonDominated,
    /// All that visit no node twice.
    All,
}

/// What a search minimises, and the paths that it has found so far.
pub(super) trait Objective {
    const WEIGHS_CHANCE: bool = true;

    /// Only labels with a lower key can lead to a better path.
    fn limit(&self) -> Cost;

    /// A lower bound on the objective for all paths that end in `label`.
    fn key(&self, label: &Label<'_>) -> Cost;

    /// Takes a valid path whose key is below the limit.
    fn accept(&mut self, path: Path) -> Result<(), Error>;

    /// A quick test of whether a better path can pass `node`.
    fn may_pass(&self, _node: u32) -> bool {
        true
    }

    /// The most that the next arc's fee can be on a better path that ends in `label`.
    fn room(&self, _label: &Label<'_>) -> u64 {
        u64::MAX
    }
}

/// Minimises what is sent. `found` takes each path below the limit, and returns a new limit.
pub(super) struct LeastSent<F> {
    pub(super) limit: Cost,
    pub(super) found: F,
}

impl<F: FnMut(Path) -> Cost> Objective for LeastSent<F> {
    const WEIGHS_CHANCE: bool = false;

    fn limit(&self) -> Cost {
        self.limit
    }

    fn key(&self, label: &Label<'_>) -> Cost {
        label.estimate
    }

    fn accept(&mut self, path: Path) -> Result<(), Error> {
        self.limit = (self.found)(path);
        Ok(())
    }
}

/// A path from `node` to the target.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub(super) node: u32,
    pub(super) criteria: Criteria,
    /// The least that a whole path costs if it ends in this one.
    pub(super) estimate: Cost,
    /// The first arc, and the label of the rest.
    onward: Option<(&'a Arc, u32)>,
}

#[derive(Clone, Copy)]
pub(super) struct Criteria {
    pub(super) need: u64,
    /// It stays 1 unless the objective weighs it.
    pub(super) chance: f64,
    hops: u32,
    blocks: u32,
}

pub(super) struct ParetoSearch<'a> {
    pub(super) goal: Goal<'a>,
    /// No path sends less.
    pub(super) lower_bound: u64,
    pub(super) potentials: Potentials,
}

impl<'a> ParetoSearch<'a> {
    pub(super) fn new(goal: Goal<'a>, lower_bound: u64) -> Result<Self, Error> {
        Ok(Self {
            goal,
            lower_bound,
            potentials: Potentials::new(goal, |_| true)?,
        })
    }

    /// Gives `objective` its best paths. If `labels_left` runs out, returns a lower bound on the
    /// keys of the paths that were not tried, as millisatoshi.
    pub(super) fn solve(
        &self,
        objective: &mut impl Objective,
        labels_left: &mut u32,
    ) -> Result<Option<u64>, Error> {
        let bound = self.search(Keep::NonDominated, objective, labels_left)?;
        if self.goal.minima != Minima::Refuse {
            return Ok(bound);
        }
        // A dominated label may be just what meets a minimum, so the search above proved nothing.
        self.search(Keep::All, objective, labels_left)
    }

    pub(super) fn search<O: Objective>(
        &self,
        keep: Keep,
        objective: &mut O,
        labels_left: &mut u32,
    ) -> Result<Option<u64>, Error> {
        let overlay = self.goal.overlay;
        let mut labels = memory::collect([Label {
            node: overlay.target,
            criteria: Criteria {
                need: self.goal.amount,
                chance: 1.0,
                hops: 0,
                blocks: 0,
            },
            estimate: Cost::of(self.lower_bound),
            onward: None,
        }])?;
        let mut kept = HashMap::new();
        let is_dominated = |kept: &HashMap<u32, Vec<Criteria>>, label: &Label<'_>| {
            let mut others = kept.get(&label.node).into_iter().flatten().rev();
            others.any(|other| self.dominates(other, &label.criteria))
        };
        let mut queue = Queue::default();
        queue.push(objective.key(&labels[0]), 0)?;
        while let Some((key, index)) = queue.pop().filter(|&(key, _)| key < objective.limit()) {
            let label = labels[index as usize];
            // The paths that were found since the label was queued may have raised its key.
            if objective.key(&label) >= objective.limit() || is_dominated(&kept, &label) {
                continue;
            }
            if keep == Keep::NonDominated {
                kept.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
                memory::push(kept.entry(label.node).or_default(), label.criteria)?;
            }
            let (row, mut has_run_out) = (overlay.entering.of(label.node), false);
            row.scan(label.criteria.need, objective.room(&label), |_, arc| {
                if objective.may_pass(arc.tail)
                    && let Some(next) = self.extend::<O>(&label, index, arc)
                    && let next_key = objective.key(&next)
                    && next_key < objective.limit()
                    && !is_dominated(&kept, &next)
                    && arcs(&labels, &next).all(|step| step.head != next.node)
                {
                    if *labels_left == 0 {
                        has_run_out = true;
                        return Ok(());
                    }
                    *labels_left -= 1;
                    if next.node == overlay.source {
                        let (arcs, cost) = (memory::collect(arcs(&labels, &next))?, next.estimate);
                        return objective.accept(Path { arcs, cost });
                    }
                    queue.push(next_key, memory::index(labels.len())?)?;
                    memory::push(&mut labels, next)?;
                }
                Ok(())
            })?;
            if has_run_out {
                return Ok(Some(key.msat()));
            }
        }
        Ok(None)
    }

    fn dominates(&self, one: &Criteria, other: &Criteria) -> bool {
        // Without padding, a need that has reached the lower bound may be what meets a minimum.
        let falls_short = self.goal.minima == Minima::Refuse
            && (one.need < self.lower_bound && other.need >= self.lower_bound);
        let is_no_longer = one.hops <= other.hops && one.blocks <= other.blocks;
        (one.need <= other.need && one.chance >= other.chance)
            && (is_no_longer || !self.goal.has_limits)
            && !falls_short
    }

    /// The label one arc further back, if a valid path can end in it.
    #[inline]
    fn extend<O: Objective>(
        &self,
        label: &Label<'a>,
        index: u32,
        arc: &'a Arc,
    ) -> Option<Label<'a>> {
        let (goal, mut criteria) = (self.goal, label.criteria);
        let carried = goal.carried(arc, criteria.need)?;
        let (fee, delta) = goal.charges(arc);
        criteria.need = fee.added_to(carried)?;
        criteria.hops += 1;
        criteria.blocks = criteria.blocks.saturating_add(delta);
        if O::WEIGHS_CHANCE {
            criteria.chance *= arc.liquidity.chance(carried);
        }
        let [fees, loss, hops, blocks] = self.potentials.of(arc.tail);
        let sent = Cost::of(criteria.need) + fees;
        let hops = u64::from(criteria.hops) + hops.msat();
        let blocks = u64::from(criteria.blocks) + blocks.msat();
        let fits = Cost::of(criteria.need) + fees.max(loss) < Cost::above(goal.most_sent());
        let is_valid = fits && goal.is_within_limits(hops, blocks);
        is_valid.then(|| Label {
            node: arc.tail,
            criteria,
            estimate: Cost::of(sent.msat().max(self.lower_bound))
                + Cost::of_hops(hops as u32, blocks as u32),
            onward: Some((arc, index)),
        })
    }
}

fn arcs<'a>(labels: &'a [Label<'a>], label: &Label<'a>) -> impl Iterator<Item = Arc> {
    iter::successors(label.onward, |&(_, rest)| labels[rest as usize].onward).map(|(arc, _)| *arc)
}
