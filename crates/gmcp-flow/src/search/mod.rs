//! Shortest augmenting paths, from two trees that outlive each augmentation.
//!
//! Every node has a potential `π`, and no open step from `u` to `v` is shorter than `π(v) − π(u)`.
//! The steps of both trees are exactly that long. Growing the forward tree lowers its members'
//! potentials together, and growing the backward tree raises theirs, until a step to a free node or
//! between the trees is tight too. A path of tight steps is a shortest one. When an augmentation
//! closes a step, only the branch behind it is set free, and keeps its potentials.

mod augment;
mod head_start;
mod horizon;
mod links;
mod tree;

use crate::FlowError;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::length::{LONGEST, Length, UNREACHED};
use crate::memory::{collected, filled, reserved};
use crate::network::{Network, SNAP, Step};
use crate::queue::Queue;
pub(crate) use augment::Augmented;
use horizon::Horizon;
use links::{Link, Links};
use tree::Tree;

/// The nodes that have something to give and those that can take, each with its amount.
pub(crate) type Roots = [Vec<(u32, f64)>; 2];

/// What a root may still give or take.
#[derive(Clone, Copy, Default)]
struct Quota {
    left: f64,
    /// So little is rounding.
    negligible: f64,
}

pub(crate) struct Search {
    pub(crate) network: Network,
    /// The links looked at so far.
    pub(crate) work: usize,
    links: Links,
    horizons: [Vec<Horizon>; 2],
    trees: [Tree; 2],
    quotas: Vec<Quota>,
    /// For free nodes. A member's follows from its distance and its tree's radius.
    potentials: Vec<Length>,
    /// Members by the length of a path through them and their offer from the other tree. A step
    /// between the trees counts at the end that joined later, so a root is seldom looked at again.
    meetings: Queue,
    path: Vec<Step>,
    branch: Vec<u32>,
}

impl Search {
    /// A search with no roots yet.
    pub(crate) fn new(network: Network) -> Result<Self> {
        let node_count = network.node_count();
        Ok(Self {
            work: 0,
            links: Links::new(&network)?,
            horizons: [
                filled(node_count, Horizon::default())?,
                filled(node_count, Horizon::default())?,
            ],
            trees: [Tree::new(node_count)?, Tree::new(node_count)?],
            quotas: filled(node_count, Quota::default())?,
            potentials: filled(node_count, 0)?,
            meetings: Queue::new(node_count)?,
            path: reserved(node_count)?,
            branch: reserved(node_count)?,
            network,
        })
    }

    /// Starts afresh from other roots, with the same flow and potentials.
    pub(crate) fn restart(&mut self, roots: &Roots) -> Result<()> {
        self.clear_trees()?;
        for side in Direction::BOTH {
            for &(node, left) in &roots[side] {
                let negligible = if left.is_finite() { left * SNAP } else { 0.0 };
                self.quotas[node as usize] = Quota { left, negligible };
                let tree = &mut self.trees[side];
                tree.offers[node as usize] = side.orient(self.potentials[node as usize]);
                tree.parents[node as usize] = Link::NONE;
                self.join(side, node)?;
            }
        }
        Ok(())
    }

    fn clear_trees(&mut self) -> Result<()> {
        if self.work > 0 {
            let node_count = self.network.node_count();
            self.potentials = self.potentials()?;
            self.trees = [Tree::new(node_count)?, Tree::new(node_count)?];
            self.meetings = Queue::new(node_count)?;
            self.quotas.fill(Quota::default());
        }
        // One search moves them by `LONGEST` at most, but many could take them to overflow.
        if self
            .potentials
            .iter()
            .any(|potential| potential.abs() > 3 * LONGEST)
        {
            return Err(FlowError::OutOfRange);
        }
        Ok(())
    }

    /// The network with its flow, and the potentials.
    pub(crate) fn into_parts(self) -> Result<(Network, Vec<Length>)> {
        let potentials = self.potentials()?;
        Ok((self.network, potentials))
    }

    fn potentials(&self) -> Result<Vec<Length>> {
        collected((0..=self.network.sink).map(|node| self.potential(node)))
    }

    pub(crate) fn potential(&self, node: u32) -> Length {
        self.tree_of(node)
            .map_or(self.potentials[node as usize], |side| {
                let tree = &self.trees[side];
                side.orient(tree.distances[node as usize] - tree.radius)
            })
    }

    #[inline]
    pub(crate) fn tree_of(&self, node: u32) -> Option<Direction> {
        (Direction::BOTH.into_iter()).find(|&side| self.trees[side].has(node))
    }

    /// Grows the trees until a path is tight, and returns a node on it that both lead to. There is
    /// none if every path is longer than [`LONGEST`].
    fn meet(&mut self) -> Result<Option<u32>> {
        loop {
            let is_forward = self.trees[Forward].expense() <= self.trees[Backward].expense();
            let side = if is_forward { Forward } else { Backward };
            let other_radius = self.trees[side.reversed()].radius;
            let meeting = self
                .meetings
                .first()
                .filter(|&(length, _)| length < LONGEST);
            let widest = meeting.map_or(LONGEST, |(length, _)| length) - other_radius;
            match (self.trees[side].frontier.first(), meeting) {
                (Some((radius, node)), _) if radius < widest => self.grow(side, node, radius)?,
                (_, None) => return Ok(None),
                (_, Some((length, node))) => {
                    if self.confirm_meeting(node, length) {
                        self.trees[side].radius = widest;
                        return Ok(Some(node));
                    }
                }
            }
        }
    }

    /// Deals with the first node of a frontier.
    #[inline]
    fn grow(&mut self, side: Direction, node: u32, radius: Length) -> Result<()> {
        let is_taken = self.trees[side.reversed()].has(node);
        let tree = &mut self.trees[side];
        if is_taken {
            tree.frontier.remove(node);
        } else if tree.has(node) {
            let known = self.links.near(side, node).len();
            self.look_further(side, node)?;
            self.extend(side, node, known);
        } else if tree.keeps_offer(node) {
            tree.radius = radius;
            tree.attach(node);
            self.join(side, node)?;
        } else {
            self.renew_offer(side, node);
            self.queue_free(side, node);
        }
        Ok(())
    }

    fn join(&mut self, side: Direction, node: u32) -> Result<()> {
        self.prepare_to_read(side, node);
        let tree = &mut self.trees[side];
        let distance = tree.offers[node as usize];
        tree.distances[node as usize] = distance;
        tree.joins += 1;
        if distance - tree.radius <= self.horizons[side][node as usize].floor {
            self.look_further(side, node)?;
        }
        self.extend(side, node, 0);
        Ok(())
    }

    /// Brings more links of the member `node` into sight.
    fn look_further(&mut self, side: Direction, node: u32) -> Result<()> {
        let known = self.links.near(side, node).len();
        self.widen(side, node)?;
        // The other tree's members have not seen these links, and will not look again.
        let other = &mut self.trees[side.reversed()];
        for &link in &self.links.near(side, node)[known..] {
            let offer = other.distances[link.node as usize] + link.length;
            if other.has(link.node) && offer < other.offers[node as usize] {
                other.offers[node as usize] = offer;
                other.parents[node as usize] = link;
            }
        }
        Ok(())
    }

    /// Offers the member `node` as a parent over its near links from `first` on, and queues it.
    #[inline]
    fn extend(&mut self, side: Direction, node: u32, first: usize) {
        self.queue_member(side, node);
        self.queue_meeting(node);
        let tree = &mut self.trees[side];
        let distance = tree.distances[node as usize];
        for link in &self.links.near(side, node)[first..] {
            let (neighbour, offer) = (link.node as usize, distance + link.length);
            if offer < tree.offers[neighbour] {
                tree.offers[neighbour] = offer;
                tree.parents[neighbour] = Link { node, ..*link };
                tree.frontier
                    .set(link.node, offer - side.orient(self.potentials[neighbour]));
            }
        }
    }

    #[inline]
    fn renew_offer(&mut self, side: Direction, node: u32) {
        self.prepare_to_read(side.reversed(), node);
        self.trees[side].renew_offer(node, self.links.near(side.reversed(), node));
    }

    #[inline]
    fn queue_free(&mut self, side: Direction, node: u32) {
        let tree = &mut self.trees[side];
        match tree.offers[node as usize] {
            UNREACHED => tree.frontier.remove(node),
            offer => tree
                .frontier
                .set(node, offer - side.orient(self.potentials[node as usize])),
        }
    }

    #[inline]
    fn queue_meeting(&mut self, node: u32) {
        match self.trees.each_ref().map(|tree| tree.offers[node as usize]) {
            [UNREACHED, _] | [_, UNREACHED] => self.meetings.remove(node),
            [before, after] => self.meetings.set(node, before + after),
        }
    }

    /// Whether a path of this length runs through the member `node`. If not, it is queued anew.
    fn confirm_meeting(&mut self, node: u32, length: Length) -> bool {
        let other = if self.trees[Forward].has(node) {
            Backward
        } else {
            Forward
        };
        if !self.trees[other].keeps_offer(node) {
            self.renew_offer(other, node);
        }
        self.queue_meeting(node);
        let [before, after] = self.trees.each_ref().map(|tree| tree.offers[node as usize]);
        before + after == length
    }
}
