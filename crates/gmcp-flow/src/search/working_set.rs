//! The open steps that the search looks at. Most arcs of a dense network never get here.
//!
//! An arc from `u` to `v` is tight when its length is `π(v) − π(u)`. Potentials start at 0, so
//! first `−π(u)` or `π(v)` has to reach half of that length. Each node therefore admits its arcs,
//! most efficient first, as its own potential moves, and no arc is missed.

use crate::error::Result;
use crate::length::{self, Length};
use crate::memory::filled;
use crate::network::{Direction, Network, Step};

/// The arcs that a node admits at first. Each later batch doubles the total.
const FIRST_BATCH: usize = 8;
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
    count: u32,
    room: u32,
}

pub(super) struct WorkingSet {
    links: Vec<Link>,
    /// The steps that leave each node, and those that enter it.
    lists: Vec<[List; 2]>,
    /// Each step's place in its two lists.
    places: Vec<[u32; 2]>,
    /// How many of its incident arcs each node has admitted.
    admitted: Vec<[u32; 2]>,
}

impl WorkingSet {
    pub(super) fn new(network: &Network) -> Result<Self> {
        Ok(Self {
            links: Vec::new(),
            lists: filled(network.node_count(), Default::default())?,
            places: filled(2 * network.arcs.len(), [UNLISTED; 2])?,
            admitted: filled(network.node_count(), [0; 2])?,
        })
    }

    #[inline]
    pub(super) fn links(&self, direction: Direction, node: u32) -> &[Link] {
        let list = self.lists[node as usize][direction];
        &self.links[list.start..][..list.count as usize]
    }

    /// How far the potential of `node` may move from 0 before it must admit more, if it has more.
    #[inline]
    pub(super) fn leeway(
        &self,
        network: &Network,
        direction: Direction,
        node: u32,
    ) -> Option<Length> {
        let admitted = self.admitted[node as usize][direction] as usize;
        let next = network.incident[direction].of(node).get(admitted)?;
        Some(if admitted == 0 {
            0
        } else {
            next.least_length() / 2
        })
    }

    /// Admits the next batch of `node`. The new links come last in its list.
    pub(super) fn admit(
        &mut self,
        network: &mut Network,
        direction: Direction,
        node: u32,
    ) -> Result<()> {
        let admitted = self.admitted[node as usize][direction] as usize;
        let waiting = &mut network.incident[direction].of_mut(node)[admitted..];
        let batch = admitted.max(FIRST_BATCH).min(waiting.len());
        if batch < waiting.len() {
            waiting.select_nth_unstable(batch);
        }
        self.admitted[node as usize][direction] += batch as u32;
        for ranked in &network.incident[direction].of(node)[admitted..][..batch] {
            let step = Step::along(ranked.arc());
            if !self.has(step) && !self.has(step.opposite()) {
                self.insert(step, network.ends(step), network.length(step))?;
            }
        }
        Ok(())
    }

    /// Follows a change of flow over `step`, which was listed. Returns whether it has closed.
    pub(super) fn update(&mut self, network: &Network, step: Step) -> Result<bool> {
        let [start, end] = network.ends(step);
        if !self.has(step.opposite()) && network.is_open(step.opposite()) {
            let place = self.places[step.index()][Direction::Forward] as usize;
            let length = length::opposite(self.links(Direction::Forward, start)[place].length);
            self.insert(step.opposite(), [end, start], length)?;
        }
        let has_closed = !network.is_open(step);
        if has_closed {
            self.remove(step, [start, end]);
        }
        Ok(has_closed)
    }

    fn has(&self, step: Step) -> bool {
        self.places[step.index()][0] != UNLISTED
    }

    fn insert(&mut self, step: Step, ends: [u32; 2], length: Length) -> Result<()> {
        for direction in Direction::BOTH {
            let list = &mut self.lists[ends[direction] as usize][direction];
            if list.count == list.room {
                let (old, start) = (
                    list.start..list.start + list.count as usize,
                    self.links.len(),
                );
                let room = list.room.saturating_mul(2).max(4);
                self.links.try_reserve(room as usize)?;
                self.links.extend_from_within(old);
                self.links.resize(start + room as usize, Link::NONE);
                (list.start, list.room) = (start, room);
            }
            let node = ends[direction.reversed()];
            self.links[list.start + list.count as usize] = Link { length, node, step };
            self.places[step.index()][direction] = list.count;
            list.count += 1;
        }
        Ok(())
    }

    fn remove(&mut self, step: Step, ends: [u32; 2]) {
        for direction in Direction::BOTH {
            let list = &mut self.lists[ends[direction] as usize][direction];
            list.count -= 1;
            let last = self.links[list.start + list.count as usize];
            let place = self.places[step.index()][direction];
            self.links[list.start + place as usize] = last;
            self.places[last.step.index()][direction] = place;
        }
        self.places[step.index()] = [UNLISTED; 2];
    }
}
