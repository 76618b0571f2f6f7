//! Grows the two trees until they meet.

use super::links::Link;
use super::state::{Imbalance, Roots, Search};
use super::tree::Tree;
use crate::cost::{Cost, MAX_COST, UNREACHED};
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::{FlowError, Result};
use crate::network::SNAP;
use crate::queue::Queue;

impl Search {
    /// Starts afresh from other roots, with the same flow and potentials.
    pub(crate) fn restart(&mut self, roots: &Roots) -> Result<()> {
        self.clear_trees()?;
        for side in Direction::BOTH {
            for &(node, left) in &roots[side] {
                let negligible = if left.is_finite() { left * SNAP } else { 0.0 };
                self.imbalances[node as usize] = Imbalance { left, negligible };
                let tree = &mut self.trees[side];
                tree.labels[node as usize] = side.orient(self.potentials[node as usize]);
                tree.parents[node as usize] = Link::NONE;
                self.settle(side, node)?;
            }
        }
        Ok(())
    }

    pub(super) fn clear_trees(&mut self) -> Result<()> {
        if self.work > 0 {
            let node_count = self.network.node_count();
            self.potentials = self.potentials()?;
            self.trees = [Tree::new(node_count)?, Tree::new(node_count)?];
            self.meetings = Queue::new(node_count)?;
            self.imbalances.fill(Imbalance::default());
        }
        // One search moves a potential by `MAX_COST` at most, but many could make it overflow.
        if self.potentials.iter().any(|it| it.abs() > 3 * MAX_COST) {
            return Err(FlowError::OutOfRange);
        }
        Ok(())
    }

    /// Grows the trees until a path between their roots has reduced cost 0, and returns the node on
    /// it where they meet. There is none if every path costs more than [`MAX_COST`].
    pub(super) fn find_shortest_path(&mut self) -> Result<Option<u32>> {
        loop {
            let is_forward = self.trees[Forward].effort() <= self.trees[Backward].effort();
            let side = if is_forward { Forward } else { Backward };
            let other_radius = self.trees[side.reversed()].radius;
            let meeting = self.meetings.first().filter(|&(cost, _)| cost < MAX_COST);
            // The usual stopping rule: the two radii add up to the cost of the best path seen.
            let last_radius = meeting.map_or(MAX_COST, |(cost, _)| cost) - other_radius;
            match (self.trees[side].frontier.first(), meeting) {
                (Some((radius, node)), _) if radius < last_radius => {
                    self.grow(side, node, radius)?
                }
                (_, None) => return Ok(None),
                (_, Some((cost, node))) => {
                    if self.confirm_meeting(node, cost) {
                        self.trees[side].radius = last_radius;
                        return Ok(Some(node));
                    }
                }
            }
        }
    }

    /// Takes the first node of a tree's queue. It may belong to the other tree by now, have reached
    /// its floor (see `horizon.rs`), be ready to settle, or have a label that is out of date.
    #[inline]
    fn grow(&mut self, side: Direction, node: u32, radius: Cost) -> Result<()> {
        let is_taken = self.trees[side.reversed()].has(node);
        let tree = &mut self.trees[side];
        if is_taken {
            tree.frontier.remove(node);
        } else if tree.has(node) {
            let known = self.links.active(side, node).len();
            self.activate_more(side, node)?;
            self.relax(side, node, known);
        } else if tree.is_label_current(node) {
            tree.radius = radius;
            tree.attach(node);
            self.settle(side, node)?;
        } else {
            self.relabel(side, node);
            self.queue_free(side, node);
        }
        Ok(())
    }

    /// Adds `node` to a tree, with its label as its distance.
    fn settle(&mut self, side: Direction, node: u32) -> Result<()> {
        self.count_scan(side, node);
        let tree = &mut self.trees[side];
        let distance = tree.labels[node as usize];
        tree.distances[node as usize] = distance;
        tree.settled += 1;
        if distance - tree.radius <= self.horizons[side][node as usize].floor {
            self.activate_more(side, node)?;
        }
        self.relax(side, node, 0);
        Ok(())
    }

    /// Lowers the floor of the tree node `node`, so that more of its links are active.
    fn activate_more(&mut self, side: Direction, node: u32) -> Result<()> {
        let known = self.links.active(side, node).len();
        self.lower_floor(side, node)?;
        // The other tree's nodes were scanned without these links, so relax them on their behalf.
        let other = &mut self.trees[side.reversed()];
        for &link in &self.links.active(side, node)[known..] {
            let label = other.distances[link.node as usize] + link.cost;
            if other.has(link.node) && label < other.labels[node as usize] {
                other.labels[node as usize] = label;
                other.parents[node as usize] = link;
            }
        }
        Ok(())
    }

    /// Relaxes the active links of the tree node `node` from number `first` on, and queues the node.
    #[inline]
    fn relax(&mut self, side: Direction, node: u32, first: usize) {
        self.queue_tree_node(side, node);
        self.queue_meeting(node);
        let tree = &mut self.trees[side];
        let distance = tree.distances[node as usize];
        for link in &self.links.active(side, node)[first..] {
            let (neighbour, label) = (link.node as usize, distance + link.cost);
            if label < tree.labels[neighbour] {
                tree.labels[neighbour] = label;
                tree.parents[neighbour] = Link { node, ..*link };
                tree.frontier
                    .set(link.node, label - side.orient(self.potentials[neighbour]));
            }
        }
    }

    #[inline]
    pub(super) fn relabel(&mut self, side: Direction, node: u32) {
        self.count_scan(side.reversed(), node);
        self.trees[side].relabel(node, self.links.active(side.reversed(), node));
    }

    /// Queues a free node for the radius at which it would join the tree.
    #[inline]
    pub(super) fn queue_free(&mut self, side: Direction, node: u32) {
        let tree = &mut self.trees[side];
        match tree.labels[node as usize] {
            UNREACHED => tree.frontier.remove(node),
            label => (tree.frontier).set(node, label - side.orient(self.potentials[node as usize])),
        }
    }

    #[inline]
    fn queue_meeting(&mut self, node: u32) {
        match self.trees.each_ref().map(|tree| tree.labels[node as usize]) {
            [UNREACHED, _] | [_, UNREACHED] => self.meetings.remove(node),
            [before, after] => self.meetings.set(node, before + after),
        }
    }

    /// Whether a path of this cost still runs through the tree node `node`. If not, the node is
    /// queued again with its true cost.
    fn confirm_meeting(&mut self, node: u32, cost: Cost) -> bool {
        let other = self.tree_of(node).map_or(Forward, Direction::reversed);
        if !self.trees[other].is_label_current(node) {
            self.relabel(other, node);
        }
        self.queue_meeting(node);
        let [before, after] = self.trees.each_ref().map(|tree| tree.labels[node as usize]);
        before + after == cost
    }
}
