//! The adjacency lists of the residual network, outgoing and incoming. A list has its *active* links
//! first, and then the *dormant* ones, which the search skips.

use gmcp_graph::memory::filled;

use crate::cost::Cost;
use crate::direction::Direction;
use crate::error::Result;
use crate::network::Network;
use crate::residual::ResidualArc;

const UNLISTED: u32 = u32::MAX;

/// A residual arc as seen from one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) cost: Cost,
    /// The other end.
    pub(super) node: u32,
    pub(super) residual: ResidualArc,
}

impl Link {
    pub(super) const NONE: Self = Self {
        cost: 0,
        node: 0,
        residual: ResidualArc::NONE,
    };
}

/// Where a node's links are. A list that is full moves to the end of the array, with twice the room.
#[derive(Clone, Copy, Default)]
struct List {
    start: usize,
    active: u32,
    count: u32,
    room: u32,
}

pub(super) struct Links {
    links: Vec<Link>,
    /// The residual arcs that leave each node, and those that enter it.
    lists: Vec<[List; 2]>,
    /// Each residual arc's place in its two lists.
    places: Vec<[u32; 2]>,
}

impl Links {
    pub(super) fn new(network: &Network) -> Result<Self> {
        Ok(Self {
            links: Vec::new(),
            lists: filled(network.node_count(), Default::default())?,
            places: filled(2 * network.arcs.len(), [UNLISTED; 2])?,
        })
    }

    #[inline]
    pub(super) fn active(&self, side: Direction, node: u32) -> &[Link] {
        let list = self.lists[node as usize][side];
        &self.links[list.start..][..list.active as usize]
    }

    #[inline]
    pub(super) fn all(&self, side: Direction, node: u32) -> &[Link] {
        let list = self.lists[node as usize][side];
        &self.links[list.start..][..list.count as usize]
    }

    /// Adds an arc that has no flow as an active link, unless it is listed already or has no capacity.
    #[inline]
    pub(super) fn admit(&mut self, network: &Network, arc: u32) -> Result<()> {
        let residual = ResidualArc::forward(arc);
        if self.has(residual) || self.has(residual.reverse()) {
            return Ok(());
        }
        self.list(network, residual)
    }

    /// Adds `residual` as an active link, if it has capacity. It must not be listed yet.
    #[inline]
    pub(super) fn list(&mut self, network: &Network, residual: ResidualArc) -> Result<()> {
        match network.is_open(residual) {
            true => self.insert(residual, network.ends(residual), network.cost(residual)),
            false => Ok(()),
        }
    }

    /// Updates the lists after flow was sent over the listed arc `residual`: its reverse is added, and
    /// it is removed if it is saturated. Returns whether it was removed.
    pub(super) fn update(&mut self, network: &Network, residual: ResidualArc) -> Result<bool> {
        let [start, end] = network.ends(residual);
        if !self.has(residual.reverse()) && network.is_open(residual.reverse()) {
            let place = self.places[residual.index()][Direction::Forward] as usize;
            let cost = network.round_trip - self.all(Direction::Forward, start)[place].cost;
            self.insert(residual.reverse(), [end, start], cost)?;
        }
        if network.is_open(residual) {
            return Ok(false);
        }
        for (side, node) in Direction::BOTH.into_iter().zip([start, end]) {
            self.make_dormant(side, node, residual);
            let list = &mut self.lists[node as usize][side];
            list.count -= 1;
            let last = list.count;
            self.swap(side, node, residual, last);
        }
        self.places[residual.index()] = [UNLISTED; 2];
        Ok(true)
    }

    /// Makes a dormant link of `node` active, at both its ends.
    pub(super) fn activate(&mut self, side: Direction, node: u32, link: Link) {
        self.make_active(side, node, link.residual);
        self.make_active(side.reversed(), link.node, link.residual);
    }

    pub(super) fn deactivate(&mut self, side: Direction, node: u32, link: Link) {
        self.make_dormant(side, node, link.residual);
        self.make_dormant(side.reversed(), link.node, link.residual);
    }

    fn has(&self, residual: ResidualArc) -> bool {
        self.places[residual.index()][0] != UNLISTED
    }

    #[inline]
    fn insert(&mut self, residual: ResidualArc, ends: [u32; 2], cost: Cost) -> Result<()> {
        for side in Direction::BOTH {
            let list = &mut self.lists[ends[side] as usize][side];
            if list.count == list.room {
                let (start, room) = (self.links.len(), list.room.saturating_mul(2).max(4));
                self.links.try_reserve(room as usize)?;
                (self.links).extend_from_within(list.start..list.start + list.count as usize);
                self.links.resize(start + room as usize, Link::NONE);
                (list.start, list.room) = (start, room);
            }
            let node = ends[side.reversed()];
            self.links[list.start + list.count as usize] = Link {
                cost,
                node,
                residual,
            };
            self.places[residual.index()][side] = list.count;
            list.count += 1;
            self.make_active(side, ends[side], residual);
        }
        Ok(())
    }

    #[inline]
    fn make_active(&mut self, side: Direction, node: u32, residual: ResidualArc) {
        let list = &mut self.lists[node as usize][side];
        list.active += 1;
        let last_active = list.active - 1;
        self.swap(side, node, residual, last_active);
    }

    #[inline]
    fn make_dormant(&mut self, side: Direction, node: u32, residual: ResidualArc) {
        let list = &mut self.lists[node as usize][side];
        if self.places[residual.index()][side] < list.active {
            list.active -= 1;
            let first_dormant = list.active;
            self.swap(side, node, residual, first_dormant);
        }
    }

    /// Moves `residual` to `place` in a list, and the link that was there to where `residual` was.
    #[inline]
    fn swap(&mut self, side: Direction, node: u32, residual: ResidualArc, place: u32) {
        let old = std::mem::replace(&mut self.places[residual.index()][side], place);
        if old != place {
            let links = &mut self.links[self.lists[node as usize][side].start..];
            links.swap(old as usize, place as usize);
            self.places[links[old as usize].residual.index()][side] = old;
        }
    }
}
