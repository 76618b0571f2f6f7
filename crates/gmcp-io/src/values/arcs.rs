//! Gathers links whose values are read, and settles which ways each goes.

use super::direction::Way;
use crate::limits::{self, MAX_ARCS};
use crate::network::links::{ArcValues, FileLink, LinkBuilder};
use crate::{Graph, NodeId, ReadError, ReadOptions};
use gmcp_graph::memory::collected;

/// Links that are held back are stored in chunks, each freed as the graph takes its links. A chunk
/// of this size goes back to the system, so the peak of memory stays low.
const CHUNK_LINKS: usize = 1 << 20;

/// All that a file says of one link but its ends.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) values: ArcValues,
    /// The values for the way back, if it has its own.
    pub(crate) back: Option<ArcValues>,
    pub(crate) way: Way,
    /// Whether the graph around it is undirected, where a file can nest graphs.
    pub(crate) in_undirected_graph: bool,
}

/// A [`Reading`] with its ends. Its way back, which few links have, is kept apart.
struct Unsettled {
    ends: [NodeId; 2],
    values: ArcValues,
    has_back: bool,
    way: Way,
    in_undirected_graph: bool,
}

/// Aligned so that the thread that adds arcs shares no cache line with the one that reads values.
#[repr(align(128))]
pub(crate) struct Arcs {
    builder: LinkBuilder,
    waiting: Vec<Vec<Unsettled>>,
    backs: Vec<ArcValues>,
    /// Whether an option makes every link go both ways.
    is_forced: bool,
    /// Whether links wait because the rest of the file may bear on their ends or their graph.
    pub(crate) is_deferring: bool,
    /// Whether links wait because they have a `oneway` column: a map of streets may list each
    /// two-way street in both directions, which shows only at the end.
    pub(crate) are_streets: bool,
    /// Whether the links that do not say otherwise go both ways.
    pub(crate) is_undirected: bool,
    /// Whether some link does not say for itself which ways it goes.
    pub(crate) has_unstated: bool,
    has_directed_graph: bool,
    /// An undirected edge counts once.
    pub(crate) count: u64,
}

impl Arcs {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            builder: LinkBuilder::new(options.gains),
            waiting: Vec::new(),
            backs: Vec::new(),
            is_forced: options.undirected,
            is_deferring: false,
            are_streets: false,
            is_undirected: false,
            has_unstated: false,
            has_directed_graph: false,
            count: 0,
        }
    }

    /// The fast path, for a file in which no link is held back or has a direction of its own.
    #[inline(always)]
    pub(crate) fn add_plain(
        &mut self,
        ends: [NodeId; 2],
        values: ArcValues,
    ) -> Result<(), ReadError> {
        self.count += 1;
        limits::check("arcs", self.count, MAX_ARCS)?;
        self.has_directed_graph = true;
        let back = (self.is_forced || self.is_undirected).then_some(values);
        Ok(self.builder.add(FileLink::new(ends, values, back))?)
    }

    pub(crate) fn add(&mut self, ends: [NodeId; 2], reading: Reading) -> Result<(), ReadError> {
        self.count += 1;
        limits::check("arcs", self.count, MAX_ARCS)?;
        let link = Unsettled {
            ends,
            values: reading.values,
            has_back: reading.back.is_some(),
            way: reading.way,
            in_undirected_graph: reading.in_undirected_graph,
        };
        self.has_unstated |= link.way == Way::Unstated && !link.has_back;
        self.has_directed_graph |= !link.in_undirected_graph;
        if !self.is_deferring && !self.are_streets {
            return self.settle(&link, reading.back);
        }
        let unfilled = self.waiting.pop_if(|chunk| chunk.len() < CHUNK_LINKS);
        let mut chunk = unfilled.unwrap_or_default();
        chunk.try_reserve(1)?;
        chunk.push(link);
        self.waiting.push(chunk);
        self.backs.try_reserve(1)?;
        self.backs.extend(reading.back);
        Ok(())
    }

    fn settle(&mut self, link: &Unsettled, back: Option<ArcValues>) -> Result<(), ReadError> {
        let ([from, to], values) = (link.ends, link.values);
        let back = back.unwrap_or(values);
        let is_two_way = match link.way {
            Way::Unstated => self.is_undirected || link.in_undirected_graph || link.has_back,
            way => way == Way::Both,
        };
        Ok(self.builder.add(match link.way {
            _ if is_two_way || self.is_forced => FileLink::new([from, to], values, Some(back)),
            Way::Backward => FileLink::new([to, from], back, None),
            _ => FileLink::new([from, to], values, None),
        })?)
    }

    /// Whether some waiting link has values of its own for the way back.
    pub(crate) fn has_backs(&self) -> bool {
        !self.backs.is_empty()
    }

    /// Gives the waiting links these values, and this way unless they state their own.
    pub(crate) fn fill_waiting(&mut self, capacity: Option<f64>, factor: Option<f64>, way: Way) {
        if capacity.or(factor).is_none() && way == Way::Unstated {
            return;
        }
        for link in self.waiting.iter_mut().flatten() {
            link.values.capacity = capacity.unwrap_or(link.values.capacity);
            link.values.factor = factor.unwrap_or(link.values.factor);
            if link.way == Way::Unstated {
                link.way = way;
            }
        }
    }

    /// Gives the ends of the waiting links other ids.
    pub(crate) fn renumber(&mut self, nodes: &[NodeId]) {
        for link in self.waiting.iter_mut().flatten() {
            link.ends = link.ends.map(|end| nodes[end.index()]);
        }
    }

    /// Whether every link goes both ways unless it says otherwise.
    pub(crate) fn default_to_both_ways(&self) -> bool {
        self.is_forced || self.is_undirected || !self.has_directed_graph
    }

    /// An undirected graph has its ends in any order, so a one-way street in it goes both ways.
    /// Returns how many there are.
    pub(crate) fn open_one_way_streets(&mut self) -> usize {
        let links = self.waiting.iter_mut().flatten();
        let undirected = links.filter(|link| self.is_undirected || link.in_undirected_graph);
        let one_way = undirected.filter(|link| matches!(link.way, Way::Forward | Way::Backward));
        one_way.map(|link| link.way = Way::Both).count()
    }

    /// If each two-way street is listed in both directions, as osmnx lists them, makes each of
    /// those links one arc. Returns whether that was so.
    pub(crate) fn split_repeated_streets(&mut self) -> Result<bool, ReadError> {
        if self.default_to_both_ways() {
            return Ok(false);
        }
        let is_two_way = |link: &Unsettled| link.way == Way::Both && link.ends[0] != link.ends[1];
        let two_way = self.waiting.iter().flatten().filter(|it| is_two_way(it));
        let mut pairs = collected(two_way.map(|link| link.ends))?;
        pairs.sort_unstable();
        let has_mirror = |&[from, to]: &[NodeId; 2]| pairs.binary_search(&[to, from]).is_ok();
        let are_repeated = !pairs.is_empty() && pairs.iter().all(has_mirror);
        for link in self.waiting.iter_mut().flatten() {
            if are_repeated && is_two_way(link) {
                link.way = Way::Forward;
            }
        }
        Ok(are_repeated)
    }

    pub(crate) fn build(mut self, nodes: usize) -> Result<Graph, ReadError> {
        let mut backs = std::mem::take(&mut self.backs).into_iter();
        for link in std::mem::take(&mut self.waiting).into_iter().flatten() {
            self.settle(&link, link.has_back.then(|| backs.next()).flatten())?;
        }
        drop(backs);
        Ok(self.builder.build(nodes)?)
    }
}
