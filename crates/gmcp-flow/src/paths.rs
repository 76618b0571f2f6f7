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

/// A sum that keeps its rounding error, which would all fall on the last of a hub's many arcs.
#[derive(Clone, Copy, Default)]
struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    fn add(&mut self, amount: f64) {
        let (larger, smaller) = (self.rounded.max(amount), self.rounded.min(amount));
        self.rounded += amount;
        if self.rounded.is_finite() {
            self.error += smaller - (self.rounded - larger);
        }
    }

    fn value(self) -> f64 {
        self.rounded + self.error
    }
}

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

    /// What each node's exits must be multiplied by, so that they share its imbalance evenly.
    fn corrections(&self, network: &Network) -> Result<Vec<f64>> {
        let mut corrections = filled(network.node_count(), 1.0)?;
        let mut arriving = filled(network.node_count(), (0u32, Sum::default()))?;
        (network.carrying()).for_each(|(arc, _)| arriving[arc.head as usize].0 += 1);
        let mut ready = reserved(network.node_count())?;
        ready.push(self.origin);
        while let Some(node) = ready.pop() {
            let arcs = self
                .exits
                .of(node)
                .iter()
                .map(|exit| &network.arcs[exit.arc as usize]);
            let mut leaving = Sum::default();
            arcs.clone().for_each(|arc| leaving.add(arc.flow));
            let ratio = arriving[node as usize].1.value() / leaving.value();
            let correction = if ratio.is_normal() { ratio } else { 1.0 };
            corrections[node as usize] = correction;
            for arc in arcs {
                let (awaited, sum) = &mut arriving[arc.head as usize];
                sum.add(arc.flow * correction * arc.factor);
                *awaited -= 1;
                if *awaited == 0 {
                    ready.push(arc.head);
                }
            }
        }
        Ok(corrections)
    }

    fn split(&mut self, graph: GraphView<'_>, network: &Network) -> Result<()> {
        let arc = |exit: &Exit| &network.arcs[exit.arc as usize];
        let corrections = self.corrections(network)?;
        let quota = |exit: &Exit| arc(exit).flow * corrections[arc(exit).tail as usize];
        // Each node's current exit, and how much of that is taken.
        let mut cursors = filled(network.node_count(), (0, Sum::default()))?;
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
                    path.sent = path
                        .sent
                        .min((quota(exit) - taken.rounded - taken.error) / share);
                    limiting.push((node, share));
                }
                (node, share) = (exit.head, share * arc(exit).factor);
            }
            for (node, share) in limiting.drain(..) {
                let (place, taken) = &mut cursors[node as usize];
                let exit = &mut self.exits.of_mut(node)[*place];
                taken.add(path.sent * share);
                if taken.value() >= quota(exit) * (1.0 - USED_UP) {
                    exit.until = path.number + 1;
                    (*place, *taken) = (*place + 1, Sum::default());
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
