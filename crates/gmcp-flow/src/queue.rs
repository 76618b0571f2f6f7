//! A 4-ary heap of nodes, least key first, whose keys can move both ways.

use gmcp_graph::memory::{filled, reserved};

use crate::cost::Cost;
use crate::error::Result;

const ARITY: usize = 4;
const ABSENT: u32 = u32::MAX;

pub(crate) struct Queue {
    entries: Vec<(Cost, u32)>,
    places: Vec<u32>,
}

impl Queue {
    pub(crate) fn new(node_count: usize) -> Result<Self> {
        Ok(Self {
            entries: reserved(node_count)?,
            places: filled(node_count, ABSENT)?,
        })
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<(Cost, u32)> {
        self.entries.first().copied()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds `node`, or changes its key.
    #[inline]
    pub(crate) fn set(&mut self, node: u32, key: Cost) {
        match self.places[node as usize] {
            ABSENT => {
                self.entries.push((key, node));
                self.rise(self.entries.len() - 1, (key, node));
            }
            place => self.replace(place as usize, (key, node)),
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, node: u32) {
        let place = std::mem::replace(&mut self.places[node as usize], ABSENT);
        if place != ABSENT
            && let Some(last) = self.entries.pop()
            && last.1 != node
        {
            self.replace(place as usize, last);
        }
    }

    #[inline]
    fn replace(&mut self, place: usize, entry: (Cost, u32)) {
        if entry.0 < self.entries[place].0 {
            self.rise(place, entry);
        } else {
            self.sink(place, entry);
        }
    }

    fn rise(&mut self, mut place: usize, entry: (Cost, u32)) {
        while place > 0 && entry.0 < self.entries[(place - 1) / ARITY].0 {
            self.put(place, self.entries[(place - 1) / ARITY]);
            place = (place - 1) / ARITY;
        }
        self.put(place, entry);
    }

    fn sink(&mut self, mut place: usize, entry: (Cost, u32)) {
        while let Some(child) = self.least_child(place)
            && self.entries[child].0 < entry.0
        {
            self.put(place, self.entries[child]);
            place = child;
        }
        self.put(place, entry);
    }

    #[inline]
    fn least_child(&self, place: usize) -> Option<usize> {
        let first = ARITY * place + 1;
        let Some([a, b, c, d]) = self.entries.get(first..)?.first_chunk() else {
            return (first..self.entries.len()).min_by_key(|&child| self.entries[child].0);
        };
        // A tournament, which compiles without branches.
        let (left, right) = (usize::from(b.0 < a.0), 2 + usize::from(d.0 < c.0));
        let is_right = c.0.min(d.0) < a.0.min(b.0);
        Some(first + std::hint::select_unpredictable(is_right, right, left))
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (Cost, u32)) {
        self.entries[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }
}
