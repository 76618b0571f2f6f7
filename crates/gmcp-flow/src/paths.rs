//! Flow decomposition: splits a flow without cycles into paths, and keeps them in O(m) memory.
//!
//! Paths are numbered as they are split off. Each node uses up its outgoing arcs one after another,
//! so an arc serves a range of numbers, and a path can be retraced from its number alone. A node's
//! smallest arcs come first, and its largest takes whatever is left. Rounding errors then fall on
//! the arc where they matter least, and make no extra path.

use std::sync::OnceLock;

use gmcp_graph::memory::{collected, filled, push, reserved};
use gmcp_graph::{ArcId, GraphView, transfer};

use crate::error::Result;
use crate::groups::Groups;
use crate::network::Arc;

/// An arc is used up when no more than this share of its flow is left.
const USED_UP: f64 = 1e-11;

/// Retracing all paths may take this many steps for each arc, or [`FEW_STEPS`] in all.
const STEPS_PER_ARC: usize = 256;
const FEW_STEPS: usize = 1 << 22;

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

/// A flow that is split when its paths are first asked for.
#[derive(Clone, Debug)]
pub(crate) struct LazyPaths {
    arcs: Vec<Arc>,
    paths: OnceLock<Paths>,
}

impl LazyPaths {
    pub(crate) fn of(arcs: Vec<Arc>) -> Self {
        let paths = OnceLock::new();
        Self { arcs, paths }
    }

    pub(crate) fn get(&self, graph: GraphView<'_>) -> Result<&Paths> {
        if let Some(paths) = self.paths.get() {
            return Ok(paths);
        }
        let paths = Paths::new(graph, &self.arcs)?;
        Ok(self.paths.get_or_init(|| paths))
    }
}

impl From<Paths> for LazyPaths {
    fn from(paths: Paths) -> Self {
        Self {
            arcs: Vec::new(),
            paths: paths.into(),
        }
    }
}

/// Where all further paths go from a node. Once a node is at its last arc it limits no path, so a
/// run of such nodes is passed in one step.
#[derive(Clone, Copy)]
struct Shortcut {
    to: u32,
    hops: u32,
    factor: f64,
}

impl Paths {
    /// Splits the balanced flow on a network's `arcs`, in time at most linear in the paths' total length.
    pub(crate) fn new(graph: GraphView<'_>, arcs: &[Arc]) -> Result<Self> {
        let (until, super_source) = (u32::MAX, graph.node_count() as u32);
        let carrying = arcs.iter().zip(0..).filter(|(arc, _)| arc.flow > 0.0);
        let out_arcs = collected(
            carrying.map(|(&Arc { tail, head, .. }, arc)| (tail, OutArc { arc, head, until })),
        )?;
        let mut paths = Self {
            out_arcs: Groups::new(graph.node_count() + 2, out_arcs.iter().copied())?,
            super_source,
            largest_first: Vec::new(),
        };
        let flow = |out: &OutArc| arcs[out.arc as usize].flow;
        for node in 0..=super_source {
            (paths.out_arcs.of_mut(node)).sort_unstable_by(|a, b| flow(a).total_cmp(&flow(b)));
        }
        let hops = paths.split(arcs)?;
        if hops <= FEW_STEPS.max(STEPS_PER_ARC * out_arcs.len()) {
            paths.retrace(graph);
        }
        (paths.largest_first).sort_unstable_by(|a, b| {
            (b.delivered.total_cmp(&a.delivered)).then(a.number.cmp(&b.number))
        });
        Ok(paths)
    }

    fn node_count(&self) -> usize {
        self.super_source as usize + 2
    }

    /// Works out the deliveries with a `Route`'s arithmetic, so that the sorted order matches the
    /// routes to the last bit.
    fn retrace(&mut self, graph: GraphView<'_>) {
        let (capacities, factors) = (graph.capacities(), graph.factors());
        for place in 0..self.largest_first.len() {
            let path = self.largest_first[place];
            self.largest_first[place].delivered =
                self.arcs(graph, path).fold(path.sent, |amount, id| {
                    transfer(capacities[id.index()], factors[id.index()], amount)
                });
        }
    }

    /// For each node, the ratio of inflow to outflow, which differs from 1 by rounding. Scaling its
    /// outgoing flows by this spreads the error over them. Nodes are taken in topological order.
    fn corrections(&self, all: &[Arc]) -> Result<Vec<f64>> {
        let mut corrections = filled(self.node_count(), 1.0)?;
        let mut arriving = filled(self.node_count(), (0u32, KahanSum::default()))?;
        (all.iter().filter(|arc| arc.flow > 0.0))
            .for_each(|arc| arriving[arc.head as usize].0 += 1);
        let mut ready = reserved(self.node_count())?;
        ready.push(self.super_source);
        while let Some(node) = ready.pop() {
            let out_arcs = self.out_arcs.of(node).iter();
            let arcs = out_arcs.map(|out| &all[out.arc as usize]);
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

    /// Returns the paths' total length.
    fn split(&mut self, arcs: &[Arc]) -> Result<usize> {
        let arc = |out: &OutArc| &arcs[out.arc as usize];
        let corrections = self.corrections(arcs)?;
        let quota = |out: &OutArc| arc(out).flow * corrections[arc(out).tail as usize];
        // For each node, the outgoing arc now in use, and how much of its flow earlier paths took.
        let mut cursors = filled(self.node_count(), (0, KahanSum::default()))?;
        // The nodes that can limit a path, and the share of what is sent that reaches each.
        let mut limiting = reserved(self.node_count())?;
        let (super_source, mut hops) = (self.super_source, 0);
        let mut shortcuts: Vec<Option<Shortcut>> = filled(self.node_count(), None)?;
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
                let mut step = Shortcut {
                    to: out.head,
                    hops: 1,
                    factor: arc(out).factor,
                };
                if node == super_source || place + 1 < self.out_arcs.of(node).len() {
                    let left = quota(out) - taken.rounded - taken.error;
                    path.sent = path.sent.min(left / share);
                    limiting.push((node, share));
                } else {
                    step = shortcuts[node as usize].unwrap_or(step);
                    if let Some(next) = shortcuts[step.to as usize] {
                        step = Shortcut {
                            to: next.to,
                            hops: step.hops + next.hops,
                            factor: step.factor * next.factor,
                        };
                    }
                    shortcuts[node as usize] = Some(step);
                }
                (node, share) = (step.to, share * step.factor);
                hops += step.hops as usize;
            }
            path.delivered = path.sent * share;
            for (node, share) in limiting.drain(..) {
                let (place, taken) = &mut cursors[node as usize];
                let out = &mut self.out_arcs.of_mut(node)[*place];
                taken.add(path.sent * share);
                if taken.value() >= quota(out) * (1.0 - USED_UP) {
                    out.until = path.number + 1;
                    (*place, *taken) = (*place + 1, KahanSum::default());
                }
            }
            push(&mut self.largest_first, path)?;
        }
        Ok(hops)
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
