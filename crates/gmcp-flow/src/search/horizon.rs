//! Keeps the search to the few residual arcs whose reduced cost may soon be 0.
//!
//! Give each node two *levels*: `π` for its outgoing arcs, and `−π` for its incoming ones. The
//! reduced cost of an arc is then its cost plus the levels of its two ends. Each level has a lower
//! bound, its *floor*. If an arc's cost plus the two floors is positive, so is its reduced cost, and
//! the search may ignore it. A level falls only while the node's tree grows. When it reaches the
//! floor, the tree pauses to lower that floor and take in the arcs that now matter.
//!
//! Arcs are ignored in two ways:
//!
//! - An arc is not in the adjacency lists until the floor at one of its ends is below minus half its
//!   cost. Nodes *admit* their arcs most efficient first, and most arcs of a dense network never
//!   get in.
//! - When a node's list is scanned again and again, the floors at the node and its neighbours are
//!   raised. Its arcs of high reduced cost then become *dormant*, and scans skip them.

use super::links::Link;
use super::state::Search;
use crate::cost::{Cost, MAX_COST};
use crate::direction::Direction;
use crate::error::Result;
use crate::network::Network;
use crate::residual::ResidualArc;

/// The arcs that a node admits at first. Each later batch doubles the total.
const FIRST_BATCH: usize = 8;

/// A list with no more active links than this is not worth shortening.
const SHORT_LIST: usize = 6;

/// A floor that no level reaches.
const BOTTOM: Cost = -6 * MAX_COST;

/// A floor is put at least this far below its level, which covers the tie-breaking terms in the
/// costs of a thousand arcs.
const LEAST_MARGIN: Cost = 1 << 12;

/// The most that a freed node's level is lowered at once: the cost of a factor of 1/e. Without a
/// limit, the level of a dead end would fall towards [`BOTTOM`].
const MOST_LOWERING: Cost = MAX_COST / 700;

impl Search {
    /// Lowers the floor that the tree node `node` is about to reach. The links that become active are
    /// put after those that were.
    pub(super) fn lower_floor(&mut self, side: Direction, node: u32) -> Result<()> {
        // Act as if the level were at the floor already. Growing the tree to get it there would let
        // the potentials of a tree that can reach nothing more drift without bound.
        let level = side
            .orient(self.potential(node))
            .min(self.horizons[side][node as usize].floor);
        if level <= self.horizons[side][node as usize].lowest_floor {
            self.admit(side, node)?;
        }
        let active = self.links.active(side, node).len();
        let count = self.links.all(side, node).len();
        let [own, others] = side.own_and_other(&mut self.horizons);
        let horizon = &mut own[node as usize];
        if active == count {
            horizon.floor = horizon.lowest_floor;
            return Ok(());
        }
        self.work += count - active;
        // A link must be active once this plus the node's own floor is no longer positive.
        let threshold = |link: &Link| link.cost + others[link.node as usize].floor;
        let least = self.links.all(side, node)[active..]
            .iter()
            .map(threshold)
            .min();
        // The margin grows fourfold, or more if no link would become active. `shorten_list` divides
        // it by eight.
        horizon.margin = (4 * horizon.margin)
            .max(least.unwrap_or(0) + level)
            .clamp(LEAST_MARGIN, MAX_COST);
        horizon.floor = horizon.lowest_floor.max(level - horizon.margin);
        horizon.scanned = 0;
        for place in active..count {
            let link = self.links.all(side, node)[place];
            if threshold(&link) + horizon.floor <= 0 {
                self.links.activate(side, node, link);
            }
        }
        Ok(())
    }

    /// A search that goes on from the flow in `network`, for which `potentials` leave no reduced cost
    /// negative. It sees every arc from the start.
    pub(crate) fn resume(network: Network, potentials: Vec<Cost>) -> Result<Self> {
        let mut search = Self::new(network)?;
        search.potentials = potentials;
        for index in 0..2 * search.network.arcs.len() as u32 {
            (search.links).list(&search.network, ResidualArc::numbered(index))?;
        }
        for horizon in search.horizons.iter_mut().flatten() {
            (horizon.floor, horizon.lowest_floor) = (BOTTOM, BOTTOM);
        }
        Ok(search)
    }

    /// Admits every arc on one side of `node`, and removes its floor. The caller must saturate any of
    /// them that are dormant.
    pub(super) fn admit_all(&mut self, side: Direction, node: u32) -> Result<()> {
        while self.horizons[side][node as usize].lowest_floor != BOTTOM {
            self.admit(side, node)?;
        }
        self.horizons[side][node as usize].floor = BOTTOM;
        Ok(())
    }

    /// Adds the next batch of the most efficient arcs of `node` to the adjacency lists.
    fn admit(&mut self, side: Direction, node: u32) -> Result<()> {
        let horizon = &mut self.horizons[side][node as usize];
        let admitted = horizon.admitted as usize;
        let waiting = &mut self.network.incident[side].of_mut(node)[admitted..];
        let batch = admitted.max(FIRST_BATCH).min(waiting.len());
        horizon.admitted += batch as u32;
        horizon.lowest_floor = if batch < waiting.len() {
            let (_, next, _) = waiting.select_nth_unstable_by_key(batch, |arc| arc.rank);
            -next.least_cost() / 2
        } else {
            BOTTOM
        };
        let batch = &self.network.incident[side].of(node)[admitted..][..batch];
        batch
            .iter()
            .try_for_each(|arc| self.links.admit(&self.network, arc.id))
    }

    /// Counts a scan of a list that is about to happen. Once the scans have cost more than shortening
    /// the list would, it is shortened.
    #[inline]
    pub(super) fn count_scan(&mut self, side: Direction, node: u32) {
        let active = self.links.active(side, node).len();
        self.work += active + 1;
        if active > SHORT_LIST {
            let scanned = &mut self.horizons[side][node as usize].scanned;
            *scanned = scanned.saturating_add(active as u32);
            if *scanned as usize > 4 * active + self.links.all(side, node).len() {
                self.shorten_list(side, node);
            }
        }
    }

    /// Raises the floor of `node`, and makes its links of high reduced cost dormant.
    #[cold]
    fn shorten_list(&mut self, side: Direction, node: u32) {
        let level = side.orient(self.potential(node));
        let horizon = &mut self.horizons[side][node as usize];
        (horizon.margin, horizon.scanned) = ((horizon.margin / 8).max(LEAST_MARGIN), 0);
        let margin = horizon.margin;
        self.raise_floor(side, node, level - margin);
        for place in (0..self.links.active(side, node).len()).rev() {
            let link = self.links.active(side, node)[place];
            let far_level = side.reversed().orient(self.potential(link.node));
            let reduced_cost = link.cost + level + far_level;
            if reduced_cost > 2 * margin {
                self.raise_floor(side.reversed(), link.node, far_level - reduced_cost / 2);
                self.links.deactivate(side, node, link);
            }
        }
    }

    fn raise_floor(&mut self, side: Direction, node: u32, floor: Cost) {
        let horizon = &mut self.horizons[side][node as usize];
        if floor > horizon.floor {
            horizon.floor = floor;
            if self.trees[side].has(node) {
                self.queue_tree_node(side, node);
            }
        }
    }

    /// Lowers the level of the freed `node` by seven eighths of what its reduced costs allow. The arc
    /// from its old parent would otherwise keep a reduced cost of 0, and the node would rejoin the
    /// tree whenever that parent does, even if it leads nowhere.
    #[inline]
    pub(super) fn lower_level(&mut self, side: Direction, node: u32) {
        let level = side.orient(self.potentials[node as usize]);
        let links = self.links.active(side, node);
        self.work += links.len();
        let reduced_costs = links
            .iter()
            .map(|link| link.cost + level - side.orient(self.potential(link.node)));
        let to_floor = level - self.horizons[side][node as usize].floor;
        let least = reduced_costs.fold(to_floor.min(MOST_LOWERING), Cost::min);
        self.potentials[node as usize] = side.orient(level - least + least / 8);
    }

    /// Queues a tree node for the radius at which its level reaches its floor.
    #[inline]
    pub(super) fn queue_tree_node(&mut self, side: Direction, node: u32) {
        let tree = &mut self.trees[side];
        match self.horizons[side][node as usize].floor {
            BOTTOM => tree.frontier.remove(node),
            floor => (tree.frontier).set(node, tree.distances[node as usize] - floor),
        }
    }
}
