//! Distances from the source, which a backward A* search takes as its potentials.

use alloc::vec::Vec;
use core::iter;

use super::cost::{Cost, Queue};
use super::goal::Goal;
use crate::arc::Arc;
use crate::{Error, memory};

/// For each node, lower bounds on what a path from the source adds. An empty list stands for zeros.
#[derive(Default)]
pub(super) struct Potentials {
    fees: Vec<Cost>,
    hops: Vec<Cost>,
    blocks: Vec<Cost>,
    /// How much less than the most that may be sent can reach the node, after fees and maxima.
    losses: Vec<Cost>,
}

impl Potentials {
    /// The bounds for paths through the nodes that they `may_pass`.
    pub(super) fn new(goal: Goal<'_>, may_pass: impl Fn(u32) -> bool) -> Result<Self, Error> {
        let most_fees = goal.most_sent().saturating_sub(goal.amount);
        let step = |arc: &Arc| {
            let increase = may_pass(arc.head).then(|| goal.least_increase(arc, goal.amount))??;
            Some(increase.msat()).filter(|&fee| fee <= most_fees)
        };
        // Only nodes before the last arc need bounds, so a search stops two arcs from the limit.
        let goes_on = |hops: Cost, blocks: Cost| {
            hops.max(blocks) < Cost::INFINITE
                && goal.is_within_limits(hops.msat() + 2, blocks.msat())
        };
        let (mut hops, mut blocks) = (Vec::new(), Vec::new());
        if goal.has_limits {
            hops = distances(
                goal,
                |_, hops| goes_on(hops, Cost::ZERO),
                |arc| step(arc).map(|_| 1),
            )?;
            blocks = distances(
                goal,
                |node, blocks| goes_on(at(&hops, node), blocks),
                |arc| step(arc).map(|_| goal.charges(arc).1.into()),
            )?;
        }
        let fees = distances(
            goal,
            |node, fees| fees.msat() <= most_fees && goes_on(at(&hops, node), at(&blocks, node)),
            step,
        )?;
        Ok(Self {
            fees,
            hops,
            blocks,
            losses: Vec::new(),
        })
    }

    /// Adds the bounds that count where a channel that every path takes is almost too narrow.
    pub(super) fn with_losses(self, goal: Goal<'_>) -> Result<Self, Error> {
        let losses = label_setting(
            goal,
            |node, _| at(&self.fees, node) < Cost::INFINITE,
            |arc, loss| {
                let after_fee = loss + Cost::of(goal.least_increase(arc, goal.amount)?.msat());
                Some(after_fee.max(Cost::of(goal.most_sent().saturating_sub(arc.maximum))))
            },
        )?;
        Ok(Self { losses, ..self })
    }

    /// The bounds on fees, losses, hops and blocks, each as the millisatoshi of a cost.
    #[inline]
    pub(super) fn of(&self, node: u32) -> [Cost; 4] {
        [&self.fees, &self.losses, &self.hops, &self.blocks].map(|distances| at(distances, node))
    }
}

#[inline]
fn at(distances: &[Cost], node: u32) -> Cost {
    distances.get(node as usize).copied().unwrap_or(Cost::ZERO)
}

/// Each node's distance from the source, as the millisatoshi of a cost, over the arcs that have a
/// `length` and leave a node that `goes_on` at its distance. Closed nodes stay infinitely far.
pub(super) fn distances(
    goal: Goal<'_>,
    goes_on: impl Fn(u32, Cost) -> bool,
    length: impl Fn(&Arc) -> Option<u64>,
) -> Result<Vec<Cost>, Error> {
    label_setting(goal, goes_on, |arc, distance| {
        Some(distance + Cost::of(length(arc)?))
    })
}

/// Dijkstra's method, for any distance `beyond` an arc that grows with the one before it.
fn label_setting(
    goal: Goal<'_>,
    goes_on: impl Fn(u32, Cost) -> bool,
    beyond: impl Fn(&Arc, Cost) -> Option<Cost>,
) -> Result<Vec<Cost>, Error> {
    let overlay = goal.overlay;
    let mut distances = memory::collect(iter::repeat_n(Cost::INFINITE, overlay.node_count()))?;
    let set_closed = |distances: &mut [Cost], distance| {
        (overlay.closed.iter()).for_each(|&node| distances[node as usize] = distance);
    };
    set_closed(&mut distances, Cost::ZERO);
    distances[overlay.source as usize] = Cost::ZERO;
    let mut queue = Queue::default();
    queue.push(Cost::ZERO, overlay.source)?;
    while let Some((distance, node)) = queue.pop() {
        if distance > distances[node as usize] || !goes_on(node, distance) {
            continue;
        }
        for arc in overlay.leaving.of(node).iter() {
            if distance < distances[arc.head as usize]
                && let Some(further) = beyond(arc, distance)
                && further < distances[arc.head as usize]
            {
                distances[arc.head as usize] = further;
                queue.push(further, arc.head)?;
            }
        }
    }
    set_closed(&mut distances, Cost::INFINITE);
    Ok(distances)
}
