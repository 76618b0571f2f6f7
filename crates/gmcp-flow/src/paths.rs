//! Splits a flow without cycles into paths, and keeps them in O(m) memory.
//!
//! Each node uses up its arcs one after another, so an arc serves a run of consecutive paths, and
//! the number of a path is enough to retrace it. A node's smallest arcs come first, and its largest
//! takes whatever is left: rounding then falls where it is harmless, and makes no path of its own.

use gmcp_graph::{ArcId, GraphView, transfer};

use crate::error::Result;
use crate::memory::{Groups, collected, filled, push, reserved};
use crate::network::{Arc, Network};

/// An arc is used up when no more than this share of its flow is left.
const USED_UP: f64 = 1e-11;

#[derive(Clone, Copy, Debug, Default)]
struct Exit {
    arc: u32,
    head: u32,
    /// The number of the first path that finds it used up.
    until: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    number: u32,
    pub(crate) source: u32,
    pub(crate) sent: f64,
    pub(crate) delivered: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Paths {
    exits: Groups<Exit>,
    origin: u32,
    pub(crate) largest_first: Vec<Path>,
}

impl Paths {
    /// Splits a balanced flow, in time linear in the paths' total length.
    pub(crate) fn new(graph: GraphView<'_>, network: &Network) -> Result<Self> {
        let until = u32::MAX;
        let carrying = network.carrying();
        let exits = collected(
            carrying.map(|(&Arc { tail, head, .. }, arc)| (tail, Exit { arc, head, until })),
        )?;
        let mut paths = Self {
            exits: Groups::new(network.node_count(), exits.iter().copied())?,
            origin: network.origin,
            largest_first: Vec::new(),
        };
        let flow = |exit: &Exit| network.arcs[exit.arc as usize].flow;
        for node in 0..network.sink {
            (paths.exits.of_mut(node)).sort_unstable_by(|a, b| flow(a).total_cmp(&flow(b)));
        }
        paths.split(graph, network)?;
        (paths.largest_first).sort_unstable_by(|a, b| {
            (b.delivered.total_cmp(&a.delivered)).then(a.number.cmp(&b.number))
        });
        Ok(paths)
    }

    fn split(&mut self, graph: GraphView<'_>, network: &Network) -> Result<()> {
        let arc = |exit: &Exit| &network.arcs[exit.arc as usize];
        // Each node's current exit, and how much of that is taken.
        let mut cursors = filled(network.node_count(), (0, 0.0))?;
        // The nodes that can limit a path, and the share of what is sent that reaches each.
        let mut limiting = reserved(network.node_count())?;
        let origin = network.origin;
        while let Some(first) = self.exits.of(origin).get(cursors[origin as usize].0) {
            let (mut node, mut share) = (origin, 1.0);
            let mut path = Path {
                number: self.largest_first.len() as u32,
                source: first.head,
                sent: f64::INFINITY,
                delivered: 0.0,
            };
            while let (place, taken) = cursors[node as usize]
                && let Some(exit) = self.exits.of(node).get(place)
            {
                if node == origin || place + 1 < self.exits.of(node).len() {
                    path.sent = path.sent.min((arc(exit).flow - taken) / share);
                    limiting.push((node, share));
                }
                (node, share) = (exit.head, share * arc(exit).factor);
            }
            for (node, share) in limiting.drain(..) {
                let (place, taken) = &mut cursors[node as usize];
                let exit = &mut self.exits.of_mut(node)[*place];
                *taken += path.sent * share;
                if *taken >= arc(exit).flow * (1.0 - USED_UP) {
                    exit.until = path.number + 1;
                    (*place, *taken) = (*place + 1, 0.0);
                }
            }
            // As a `Route` works it out, so that their order is right to the last bit.
            path.delivered = self.arcs(graph, path).fold(path.sent, |amount, id| {
                transfer(
                    graph.capacities()[id.index()],
                    graph.factors()[id.index()],
                    amount,
                )
            });
            push(&mut self.largest_first, path)?;
        }
        Ok(())
    }

    /// The arcs of `path` from the origin to the sink.
    pub(crate) fn network_arcs(&self, path: Path) -> impl Iterator<Item = usize> {
        let exit = move |node| {
            let exits = self.exits.of(node);
            exits.get(exits.partition_point(|exit| exit.until <= path.number))
        };
        std::iter::successors(exit(self.origin), move |last| exit(last.head))
            .map(|exit| exit.arc as usize)
    }

    /// Those of them that are in `graph`.
    pub(crate) fn arcs(&self, graph: GraphView<'_>, path: Path) -> impl Iterator<Item = ArcId> {
        let arcs = self
            .network_arcs(path)
            .filter(move |&id| id < graph.arc_count());
        arcs.map(|id| ArcId::new(id as u32))
    }
}
