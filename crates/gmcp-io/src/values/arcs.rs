//! Gathers links whose values are read, and settles which ways each goes.

use super::direction::Way;
use crate::limits::{self, MAX_ARCS};
use crate::network::links::{ArcValues, FileLink, LinkBuilder};
use crate::{Graph, NodeId, ReadError, ReadOptions};

/// Links wait in chunks, so that the graph can grow into the memory that they give up.
const CHUNK_LINKS: usize = 1 << 16;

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

/// A [`Reading`] with its ends. Its way back, which few links have, is in [`Arcs::backs`].
struct Waiting {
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
    waiting: Vec<Vec<Waiting>>,
    backs: Vec<ArcValues>,
    /// Whether an option makes every link go both ways.
    is_forced: bool,
    /// Whether the links that do not say otherwise go both ways.
    pub(crate) is_undirected: bool,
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
            is_undirected: false,
            count: 0,
        }
    }

    /// Adds a link of a file that has said all it will about directions.
    #[inline(always)]
    pub(crate) fn add(&mut self, ends: [NodeId; 2], values: ArcValues) -> Result<(), ReadError> {
        self.count += 1;
        limits::check("arcs", self.count, MAX_ARCS)?;
        let back = (self.is_forced || self.is_undirected).then_some(values);
        Ok(self.builder.add(FileLink::new(ends, values, back))?)
    }

    /// Keeps a link until the end of the file, which may bear on its ends or its direction. A
    /// file's links are all held or all added.
    pub(crate) fn hold(&mut self, ends: [NodeId; 2], link: Reading) -> Result<(), ReadError> {
        if (self.count as usize).is_multiple_of(CHUNK_LINKS) {
            let mut chunk = Vec::new();
            chunk.try_reserve_exact(CHUNK_LINKS)?;
            self.waiting.try_reserve(1)?;
            self.waiting.push(chunk);
        }
        self.waiting[self.count as usize / CHUNK_LINKS].push(Waiting {
            ends,
            values: link.values,
            has_back: link.back.is_some(),
            way: link.way,
            in_undirected_graph: link.in_undirected_graph,
        });
        self.backs.try_reserve(1)?;
        self.backs.extend(link.back);
        self.count += 1;
        limits::check("arcs", self.count, MAX_ARCS)
    }

    /// Gives the ends of the held links other ids.
    pub(crate) fn renumber(&mut self, nodes: &[NodeId]) {
        for link in self.waiting.iter_mut().flatten() {
            link.ends = link.ends.map(|end| nodes[end.index()]);
        }
    }

    /// Whether there are held links, and each says for itself which ways it goes.
    pub(crate) fn are_all_stated(&self) -> bool {
        let mut links = self.waiting.iter().flatten();
        self.count > 0 && links.all(|link| link.way != Way::Unstated || link.has_back)
    }

    /// Whether every link goes both ways unless it says otherwise.
    pub(crate) fn default_to_both_ways(&self) -> bool {
        let mut links = self.waiting.iter().flatten();
        self.is_forced || self.is_undirected || links.all(|link| link.in_undirected_graph)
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
        let is_two_way = |link: &Waiting| link.way == Way::Both && link.ends[0] != link.ends[1];
        let two_way = || {
            self.waiting
                .iter()
                .flatten()
                .filter(|link| is_two_way(link))
        };
        let mut pairs = Vec::new();
        pairs.try_reserve_exact(two_way().count())?;
        pairs.extend(two_way().map(|link| link.ends));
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
        let mut backs = self.backs.into_iter();
        for link in self.waiting.into_iter().flatten() {
            let ([from, to], values) = (link.ends, link.values);
            let back = link.has_back.then(|| backs.next()).flatten();
            let is_edge = self.is_undirected || link.in_undirected_graph || link.has_back;
            let back = back.unwrap_or(values);
            self.builder.add(match link.way {
                _ if self.is_forced => FileLink::new([from, to], values, Some(back)),
                Way::Both => FileLink::new([from, to], values, Some(back)),
                Way::Unstated => FileLink::new([from, to], values, is_edge.then_some(back)),
                Way::Forward => FileLink::new([from, to], values, None),
                Way::Backward => FileLink::new([to, from], back, None),
            })?;
        }
        drop(backs);
        Ok(self.builder.build(nodes)?)
    }
}
