//! Multi-criteria label setting, for when a limit binds or padding is forbidden.
//!
//! It is A* backward from the target, with a Pareto set of labels at each node. The potentials are
//! three distances from the source: lower bounds on the fees, hops and time lock still to come.

use alloc::vec::Vec;
use core::iter;

use super::cost::{Cost, Queue};
use super::goal::{Goal, Minima, Path};
use crate::arc::Arc;
use crate::{Error, memory};

/// Which partial paths go on from a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// Those that no other dominates in need, hops and time lock. This is exact with padding.
    NonDominated,
    /// All that visit no node twice.
    All,
}

pub(super) struct ParetoSearch<'a> {
    goal: Goal<'a>,
    /// No path sends less.
    lower_bound: u64,
    fees: Vec<Cost>,
    hops: Vec<Cost>,
    blocks: Vec<Cost>,
}

/// A path from `node` to the target.
#[derive(Clone, Copy)]
struct Label<'a> {
    need: Cost,
    node: u32,
    hops: u32,
    blocks: u32,
    /// The first arc, and the label of the rest.
    onward: Option<(&'a Arc, u32)>,
}

impl<'a> ParetoSearch<'a> {
    pub(super) fn new(goal: Goal<'a>, lower_bound: u64) -> Result<Self, Error> {
        let step = |arc: &Arc| goal.least_increase(arc, goal.amount);
        // Only nodes before the last arc need bounds, so a search stops two arcs from the limit.
        let goes_on = |hops: Cost, blocks: Cost| {
            hops.max(blocks) < Cost::INFINITE
                && goal.is_within_limits(hops.msat() + 2, blocks.msat())
        };
        let hops = distances(
            goal,
            |_, hops| goes_on(hops, Cost::ZERO),
            |arc| step(arc).map(|_| 1),
        )?;
        let blocks = distances(
            goal,
            |node, blocks| goes_on(hops[node], blocks),
            |arc| step(arc).map(|_| goal.charges(arc).1.into()),
        )?;
        let fees = distances(
            goal,
            |node, _| goes_on(hops[node], blocks[node]),
            |arc| Some(step(arc)?.msat()),
        )?;
        Ok(Self {
            goal,
            lower_bound,
            fees,
            hops,
            blocks,
        })
    }

    /// Passes each valid path that costs less than `limit` to `found`, which returns a new limit.
    /// If `labels_left` runs out, returns a lower bound on what the remaining paths send.
    pub(super) fn search(
        &self,
        keep: Keep,
        mut limit: Cost,
        labels_left: &mut u32,
        mut found: impl FnMut(Path) -> Cost,
    ) -> Result<Option<u64>, Error> {
        let overlay = self.goal.overlay;
        let mut labels = memory::collect([Label {
            need: Cost::of(self.goal.amount),
            node: overlay.target,
            hops: 0,
            blocks: 0,
            onward: None,
        }])?;
        let mut kept = memory::collect(iter::repeat_n(Vec::new(), overlay.node_count()))?;
        let is_dominated = |kept: &[Vec<Label<'_>>], label: &Label<'_>| {
            (kept[label.node as usize].iter()).any(|other| self.dominates(other, label))
        };
        let mut queue = Queue::default();
        queue.push(Cost::of(self.lower_bound), 0)?;
        while let Some((estimate, index)) = queue.pop().filter(|&(cost, _)| cost < limit) {
            let label = labels[index as usize];
            if keep == Keep::NonDominated {
                if is_dominated(&kept, &label) {
                    continue;
                }
                memory::push(&mut kept[label.node as usize], label)?;
            }
            for arc in overlay.entering.of(label.node) {
                let Some((next, next_estimate)) = self.extend(&label, index, arc) else {
                    continue;
                };
                if next_estimate >= limit
                    || is_dominated(&kept, &next)
                    || arcs(&labels, &next).any(|step| step.head == next.node)
                {
                    continue;
                }
                let Some(left) = labels_left.checked_sub(1) else {
                    return Ok(Some(estimate.msat()));
                };
                *labels_left = left;
                if next.node == overlay.source {
                    let (arcs, cost) = (memory::collect(arcs(&labels, &next))?, next.need);
                    limit = found(Path { arcs, cost });
                } else {
                    queue.push(next_estimate, memory::index(labels.len())?)?;
                    memory::push(&mut labels, next)?;
                }
            }
        }
        Ok(None)
    }

    fn dominates(&self, one: &Label<'_>, other: &Label<'_>) -> bool {
        let (less, more) = (one.need.msat(), other.need.msat());
        // Without padding, a need that has reached the lower bound may be what meets a minimum.
        let falls_short = self.goal.minima == Minima::Refuse
            && less < self.lower_bound
            && more >= self.lower_bound;
        less <= more && one.hops <= other.hops && one.blocks <= other.blocks && !falls_short
    }

    /// The label one arc further back, and the least that a whole path through it costs.
    fn extend(&self, label: &Label<'a>, index: u32, arc: &'a Arc) -> Option<(Label<'a>, Cost)> {
        let tail = arc.tail as usize;
        let need = self.goal.need_before(arc, label.need)?;
        let sent = need + self.fees[tail];
        let next = Label {
            need,
            node: arc.tail,
            hops: label.hops + 1,
            blocks: label.blocks.checked_add(self.goal.charges(arc).1)?,
            onward: Some((arc, index)),
        };
        let hops = u64::from(next.hops) + self.hops[tail].msat();
        let blocks = u64::from(next.blocks) + self.blocks[tail].msat();
        (sent < Cost::INFINITE && self.goal.is_within_limits(hops, blocks)).then(|| {
            let ties = Cost::of_hops(hops as u32, blocks as u32);
            (next, Cost::of(sent.msat().max(self.lower_bound)) + ties)
        })
    }
}

fn arcs<'a>(labels: &'a [Label<'a>], label: &Label<'a>) -> impl Iterator<Item = Arc> {
    iter::successors(label.onward, |&(_, rest)| labels[rest as usize].onward).map(|(arc, _)| *arc)
}

/// Each node's distance from the source, as the millisatoshi of a cost, over the arcs that have a
/// `length` and leave a node that `goes_on` at its distance. Avoided nodes stay infinitely far.
pub(super) fn distances(
    goal: Goal<'_>,
    goes_on: impl Fn(usize, Cost) -> bool,
    length: impl Fn(&Arc) -> Option<u64>,
) -> Result<Vec<Cost>, Error> {
    let overlay = goal.overlay;
    let mut distances = memory::collect(iter::repeat_n(Cost::INFINITE, overlay.node_count()))?;
    let set_avoided = |distances: &mut [Cost], distance| {
        (overlay.avoided_nodes.iter()).for_each(|&node| distances[node as usize] = distance);
    };
    set_avoided(&mut distances, Cost::ZERO);
    distances[overlay.source as usize] = Cost::ZERO;
    let mut queue = Queue::default();
    queue.push(Cost::ZERO, overlay.source)?;
    while let Some((distance, node)) = queue.pop() {
        if distance > distances[node as usize] || !goes_on(node as usize, distance) {
            continue;
        }
        for arc in overlay.leaving.of(node) {
            if let Some(further) = length(arc).map(|length| distance + Cost::of(length))
                && further < distances[arc.head as usize]
            {
                distances[arc.head as usize] = further;
                queue.push(further, arc.head)?;
            }
        }
    }
    set_avoided(&mut distances, Cost::INFINITE);
    Ok(distances)
}
