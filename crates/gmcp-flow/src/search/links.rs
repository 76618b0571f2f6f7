//! Each node's open steps, in both directions. A list has its *near* links first, then the far ones.

use crate::direction::Direction;
use crate::error::Result;
use crate::length::{self, Length};
use crate::memory::filled;
use crate::network::{Network, Step};

const UNLISTED: u32 = u32::MAX;

/// A step as seen from one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) length: Length,
    /// The other end.
    pub(super) node: u32,
    pub(super) step: Step,
}

impl Link {
    pub(super) const NONE: Self = Self {
        length: 0,
        node: 0,
        step: Step::NONE,
    };
}

/// Where a node's links are. A list that is full moves to the end, with twice the room.
#[derive(Clone, Copy, Default)]
struct List {
    start: usize,
    near: u32,
    count: u32,
    room: u32,
}

pub(super) struct Links {
    links: Vec<Link>,
    /// The steps that leave each node, and those that enter it.
    lists: Vec<[List; 2]>,
    /// Each step's place in its two lists.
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
    pub(super) fn near(&self, side: Direction, node: u32) -> &[Link] {
        let list = self.lists[node as usize][side];
        &self.links[list.start..][..list.near as usize]
    }

    #[inline]
    pub(super) fn all(&self, side: Direction, node: u32) -> &[Link] {
        let list = self.lists[node as usize][side];
        &self.links[list.start..][..list.count as usize]
    }

    /// Lists an arc that has no flow as near, unless it is listed or closed.
    #[inline]
    pub(super) fn admit(&mut self, network: &Network, arc: u32) -> Result<()> {
        let step = Step::along(arc);
        if self.has(step) || self.has(step.opposite()) || !network.is_open(step) {
            return Ok(());
        }
        self.insert(step, network.ends(step), network.length(step))
    }

    /// Follows a change of flow over `step`, which was listed. Returns whether it has closed.
    pub(super) fn update(&mut self, network: &Network, step: Step) -> Result<bool> {
        let [start, end] = network.ends(step);
        if !self.has(step.opposite()) && network.is_open(step.opposite()) {
            let place = self.places[step.index()][Direction::Forward] as usize;
            let length = length::opposite(self.all(Direction::Forward, start)[place].length);
            self.insert(step.opposite(), [end, start], length)?;
        }
        if network.is_open(step) {
            return Ok(false);
        }
        for (side, node) in Direction::BOTH.into_iter().zip([start, end]) {
            self.make_far(side, node, step);
            let list = &mut self.lists[node as usize][side];
            list.count -= 1;
            let last = list.count;
            self.swap(side, node, step, last);
        }
        self.places[step.index()] = [UNLISTED; 2];
        Ok(true)
    }

    /// Makes a far link of `node` near, at both its ends.
    pub(super) fn promote(&mut self, side: Direction, node: u32, link: Link) {
        self.make_near(side, node, link.step);
        self.make_near(side.reversed(), link.node, link.step);
    }

    pub(super) fn demote(&mut self, side: Direction, node: u32, link: Link) {
        self.make_far(side, node, link.step);
        self.make_far(side.reversed(), link.node, link.step);
    }

    fn has(&self, step: Step) -> bool {
        self.places[step.index()][0] != UNLISTED
    }

    #[inline]
    fn insert(&mut self, step: Step, ends: [u32; 2], length: Length) -> Result<()> {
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
            self.links[list.start + list.count as usize] = Link { length, node, step };
            self.places[step.index()][side] = list.count;
            list.count += 1;
            self.make_near(side, ends[side], step);
        }
        Ok(())
    }

    #[inline]
    fn make_near(&mut self, side: Direction, node: u32, step: Step) {
        let list = &mut self.lists[node as usize][side];
        list.near += 1;
        let last_near = list.near - 1;
        self.swap(side, node, step, last_near);
    }

    #[inline]
    fn make_far(&mut self, side: Direction, node: u32, step: Step) {
        let list = &mut self.lists[node as usize][side];
        if self.places[step.index()][side] < list.near {
            list.near -= 1;
            let first_far = list.near;
            self.swap(side, node, step, first_far);
        }
    }

    /// Moves `step` to `place` in a list, and the link that was there to where `step` was.
    #[inline]
    fn swap(&mut self, side: Direction, node: u32, step: Step, place: u32) {
        let old = std::mem::replace(&mut self.places[step.index()][side], place);
        if old != place {
            let links = &mut self.links[self.lists[node as usize][side].start..];
            links.swap(old as usize, place as usize);
            self.places[links[old as usize].step.index()][side] = old;
        }
    }
}
