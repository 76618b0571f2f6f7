//! Flow decomposition: splits a flow without cycles into paths, and keeps them in O(m) memory.
//!
//! Paths are numbered as they are split off. Each node uses up its outgoing arcs one after another,
//! so an arc serves a range of numbers, and a path can be retraced from its number alone. A node's
//! smallest arcs come first, and its largest takes whatever is left. Rounding errors then fall on
//! the arc where they matter least, and make no extra path.

use gmcp_graph::{ArcId, GraphView, transfer};

use crate::error::Result;
use crate::memory::{Groups, collected, filled, push, reserved};
use crate::network::{Arc, Network};

/// An arc is used up when no more than this share of its flow is left.
const USED_UP: f64 = 1e-11;

/// A sum that keeps its rounding error, after Kahan and Neumaier. At a node with many arcs, the
/// errors of a plain sum would all fall on the last one.
#[derive(Clone, Copy, Default)]
struct KahanSum {
    rounded: f64,
    error: f64,
}

impl KahanSum {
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
struct OutArc {
    arc: u32,
    head: u32,
    /// Paths with this number or a higher one take a later arc.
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
    out_arcs: Groups<OutArc>,
    super_source: u32,
    pub(crate) largest_first: Vec<Path>,
}

impl Paths {
    /// Splits a balanced flow, in time linear in the paths' total length.
    pub(crate) fn new(graph: GraphView<'_>, network: &Network) -> Result<Self> {
        let until = u32::MAX;
        let carrying = network.carrying();
        let out_arcs = collected(
            carrying.map(|(&Arc { tail, head, .. }, arc)| (tail, OutArc { arc, head, until })),
        )?;
        let mut paths = Self {
            out_arcs: Groups::new(network.node_count(), out_arcs.iter().copied())?,
            super_source: network.super_source,
            largest_first: Vec::new(),
        };
        let flow = |out: &OutArc| network.arcs[out.arc as usize].flow;
        for node in 0..network.super_sink {
            (paths.out_arcs.of_mut(node)).sort_unstable_by(|a, b| flow(a).total_cmp(&flow(b)));
        }
        paths.split(graph, network)?;
        (paths.largest_first).sort_unstable_by(|a, b| {
            (b.delivered.total_cmp(&a.delivered)).then(a.number.cmp(&b.number))
        });
        Ok(paths)
    }

    /// For each node, the ratio of inflow to outflow, which differs from 1 by rounding. Scaling its
    /// outgoing flows by this spreads the error over them. Nodes are taken in topological order.
    fn corrections(&self, network: &Network) -> Result<Vec<f64>> {
        let mut corrections = filled(network.node_count(), 1.0)?;
        let mut arriving = filled(network.node_count(), (0u32, KahanSum::default()))?;
        (network.carrying()).for_each(|(arc, _)| arriving[arc.head as usize].0 += 1);
        let mut ready = reserved(network.node_count())?;
        ready.push(self.super_source);
        while let Some(node) = ready.pop() {
            let out_arcs = self.out_arcs.of(node).iter();
            let arcs = out_arcs.map(|out| &network.arcs[out.arc as usize]);
            let mut leaving = KahanSum::default();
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
        let arc = |out: &OutArc| &network.arcs[out.arc as usize];
        let corrections = self.corrections(network)?;
        let quota = |out: &OutArc| arc(out).flow * corrections[arc(out).tail as usize];
        // For each node, the outgoing arc now in use, and how much of its flow earlier paths took.
        let mut cursors = filled(network.node_count(), (0, KahanSum::default()))?;
        // The nodes that can limit a path, and the share of what is sent that reaches each.
        let mut limiting = reserved(network.node_count())?;
        let super_source = network.super_source;
        while let Some(first) = self
            .out_arcs
            .of(super_source)
            .get(cursors[super_source as usize].0)
        {
            let (mut node, mut share) = (super_source, 1.0);
            let mut path = Path {
                number: self.largest_first.len() as u32,
                source: first.head,
                sent: f64::INFINITY,
                delivered: 0.0,
            };
            while let (place, taken) = cursors[node as usize]
                && let Some(out) = self.out_arcs.of(node).get(place)
            {
                if node == super_source || place + 1 < self.out_arcs.of(node).len() {
                    let left = quota(out) - taken.rounded - taken.error;
                    path.sent = path.sent.min(left / share);
                    limiting.push((node, share));
                }
                (node, share) = (out.head, share * arc(out).factor);
            }
            for (node, share) in limiting.drain(..) {
                let (place, taken) = &mut cursors[node as usize];
                let out = &mut self.out_arcs.of_mut(node)[*place];
                taken.add(path.sent * share);
                if taken.value() >= quota(out) * (1.0 - USED_UP) {
                    out.until = path.number + 1;
                    (*place, *taken) = (*place + 1, KahanSum::default());
                }
            }
            // Use a `Route`'s arithmetic, so that the sorted order matches the routes to the last bit.
            let (capacities, factors) = (graph.capacities(), graph.factors());
            path.delivered = self.arcs(graph, path).fold(path.sent, |amount, id| {
                transfer(capacities[id.index()], factors[id.index()], amount)
            });
            push(&mut self.largest_first, path)?;
        }
        Ok(())
    }

    /// The arcs of `path` from the super source to the super sink.
    pub(crate) fn network_arcs(&self, path: Path) -> impl Iterator<Item = usize> {
        let out = move |node| {
            let out_arcs = self.out_arcs.of(node);
            out_arcs.get(out_arcs.partition_point(|out| out.until <= path.number))
        };
        std::iter::successors(out(self.super_source), move |last| out(last.head))
            .map(|out| out.arc as usize)
    }

    /// Those of them that are in `graph`.
    pub(crate) fn arcs(&self, graph: GraphView<'_>, path: Path) -> impl Iterator<Item = ArcId> {
        let ids = self.network_arcs(path).map(|id| ArcId::new(id as u32));
        ids.filter(move |id| id.index() < graph.arc_count())
    }
}
