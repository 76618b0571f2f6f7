//! The network that is solved: the graph's arcs with their flows, between a super source and a
//! super sink.
//!
//! A lossless arc leads from the super source to each source, with the supply as its capacity, and
//! from each target to the super sink, with the demand.

use std::ops::Range;

use gmcp_graph::memory::{copied, filled, reserved};
use gmcp_graph::{ArcId, GraphView, NodeId};

use crate::cost::{self, Cost};
use crate::error::Result;
use crate::groups::Groups;
use crate::residual::ResidualArc;
use crate::{FlowError, Problem};

/// A delivery that falls short by no more than this share has arrived, as in the checker.
pub(crate) const TIE: f64 = 1e-12;

/// An amount that is within this share of a limit is set to that limit. The difference is rounding,
/// and would otherwise cause ever smaller augmentations.
pub(crate) const SNAP: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    /// 0 if the arc is avoided or useless.
    pub(crate) capacity: f64,
    pub(crate) factor: f64,
    /// What enters the arc. Its head gets this times the factor.
    pub(crate) flow: f64,
}

impl Arc {
    pub(crate) fn lossless(tail: u32, head: u32, capacity: f64) -> Self {
        Self {
            tail,
            head,
            capacity,
            factor: 1.0,
            flow: 0.0,
        }
    }

    /// Adds its flow to the sums of what leaves each node and what enters it.
    #[inline]
    pub(crate) fn add_to(&self, sums: &mut [[f64; 2]]) {
        sums[self.tail as usize][0] += self.flow;
        sums[self.head as usize][1] += self.flow * self.factor;
    }

    /// The tail and the head of `residual`, which is one of this arc's two.
    #[inline]
    pub(crate) fn ends(&self, residual: ResidualArc) -> [u32; 2] {
        residual.choose([self.tail, self.head], [self.head, self.tail])
    }

    /// The most that may still enter `residual`.
    #[inline]
    pub(crate) fn residual_capacity(&self, residual: ResidualArc) -> f64 {
        residual.choose(self.capacity - self.flow, self.flow * self.factor)
    }

    /// Whether `residual` has capacity left, and so is part of the residual network.
    #[inline]
    pub(crate) fn is_open(&self, residual: ResidualArc) -> bool {
        residual.choose(self.flow < self.capacity, self.flow > 0.0)
    }

    /// What leaves `residual` when `amount` enters it.
    #[inline]
    pub(crate) fn transfer(&self, residual: ResidualArc, amount: f64) -> f64 {
        let factor = self.factor;
        if residual.is_forward() {
            amount * factor
        } else {
            amount / factor
        }
    }

    /// Lets `amount` enter `residual`.
    #[inline]
    pub(crate) fn send(&mut self, residual: ResidualArc, amount: f64) {
        if residual.is_forward() {
            let flow = self.flow + amount;
            let is_full = flow >= self.capacity * (1.0 - SNAP);
            self.flow = if is_full { self.capacity } else { flow };
        } else {
            let flow = self.flow - amount / self.factor;
            self.flow = if flow <= self.flow * SNAP { 0.0 } else { flow };
        }
    }
}

/// An entry of a node's adjacency list. Its rank often rules the arc out without a look at its data.
#[derive(Clone, Copy, Default)]
pub(crate) struct Incident {
    /// The leading bits of `1 − factor`, so that efficient arcs sort first.
    pub(crate) rank: u32,
    pub(crate) id: u32,
    pub(crate) far_end: u32,
}

impl Incident {
    #[inline]
    fn new(arc: &Arc, id: u32, far_end: u32) -> Self {
        let rank = ((1.0 - arc.factor).to_bits() >> 32) as u32;
        Self { rank, id, far_end }
    }

    /// No arc of this rank or a later one has a larger factor, except by a share of 1e-13.
    #[inline]
    pub(crate) fn best_factor(self) -> f64 {
        // `1 − factor` keeps too few digits of a small factor, so all of those count as 1e-3.
        (1.0 - f64::from_bits(u64::from(self.rank) << 32)).max(1e-3)
    }

    /// No arc of this rank or a later one costs less.
    pub(crate) fn least_cost(self) -> Cost {
        let cost = cost::of_factor(self.best_factor());
        cost - (cost >> 20)
    }
}

pub(crate) struct Network {
    /// The graph's arcs by id, then those of the sources, then those of the targets.
    pub(crate) arcs: Vec<Arc>,
    pub(crate) supplies: Range<usize>,
    pub(crate) demands: Range<usize>,
    pub(crate) super_source: u32,
    pub(crate) super_sink: u32,
    /// The arcs with some capacity that leave each node, and those that enter it.
    pub(crate) incident: [Groups<Incident>; 2],
    /// What an arc and its reverse cost together.
    pub(crate) round_trip: Cost,
}

impl Network {
    pub(crate) fn new(graph: GraphView<'_>, problem: &Problem) -> Result<Self> {
        let (sources, targets) = (merged(&problem.sources)?, merged(&problem.targets)?);
        let supplies = graph.arc_count()..graph.arc_count() + sources.len();
        let demands = supplies.end..supplies.end + targets.len();
        let node_count = graph.node_count() + 2;
        if demands.end >= i32::MAX as usize || node_count >= u32::MAX as usize {
            return Err(FlowError::TooLarge);
        }
        let (super_source, super_sink) = (node_count as u32 - 2, node_count as u32 - 1);

        let mut is_avoided = filled(node_count, false)?;
        for node in &problem.avoided_nodes {
            is_avoided[node.index()] = true;
        }
        let arc = |tail: u32, head: u32, capacity, factor| {
            let is_closed = is_avoided[tail as usize] || is_avoided[head as usize];
            let is_useless = factor == 0.0 || (tail == head && factor <= 1.0);
            let is_open = !is_closed && !is_useless;
            Arc {
                tail,
                head,
                capacity: if is_open { capacity } else { 0.0 },
                factor,
                flow: 0.0,
            }
        };
        let mut arcs = reserved(demands.end)?;
        for tail in graph.nodes() {
            let row = graph.arcs_from(tail);
            arcs.extend(row.map(|a| arc(tail.get(), a.head().get(), a.capacity(), a.factor())));
        }
        arcs.extend(
            (sources.iter()).map(|&(node, supply)| arc(super_source, node.get(), supply, 1.0)),
        );
        arcs.extend(
            (targets.iter()).map(|&(node, demand)| arc(node.get(), super_sink, demand, 1.0)),
        );
        for avoided in &problem.avoided_arcs {
            arcs[avoided.index()].capacity = 0.0;
        }

        let open = (arcs.iter().zip(0u32..)).filter(|(arc, _)| arc.capacity > 0.0);
        if graph.has_gains()
            && let Some((_, id)) = open.clone().find(|(arc, _)| arc.factor > 1.0)
        {
            let arc = graph.arc(ArcId::new(id))?;
            return Err(FlowError::Gains { arc });
        }
        let leaving = open
            .clone()
            .map(|(arc, id)| (arc.tail, Incident::new(arc, id, arc.head)));
        let entering = open.map(|(arc, id)| (arc.head, Incident::new(arc, id, arc.tail)));
        let incident = [
            Groups::new(node_count, leaving)?,
            Groups::new(node_count, entering)?,
        ];
        Ok(Self {
            arcs,
            supplies,
            demands,
            super_source,
            super_sink,
            incident,
            round_trip: cost::ROUND_TRIP,
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.super_sink as usize + 1
    }

    /// The arcs from the super source to the sources.
    pub(crate) fn source_arcs(&self) -> &[Arc] {
        &self.arcs[self.supplies.clone()]
    }

    /// The arcs from the targets to the super sink.
    pub(crate) fn target_arcs(&self) -> &[Arc] {
        &self.arcs[self.demands.clone()]
    }

    pub(crate) fn delivered(&self) -> f64 {
        total(self.target_arcs())
    }

    pub(crate) fn sent(&self) -> f64 {
        total(self.source_arcs())
    }

    /// The arcs that have flow, with their numbers.
    pub(crate) fn carrying(&self) -> impl Iterator<Item = (&Arc, u32)> + Clone {
        self.arcs.iter().zip(0..).filter(|(arc, _)| arc.flow > 0.0)
    }

    /// The tail and the head of `residual`.
    #[inline]
    pub(crate) fn ends(&self, residual: ResidualArc) -> [u32; 2] {
        self.arcs[residual.arc()].ends(residual)
    }

    #[inline]
    pub(crate) fn cost(&self, residual: ResidualArc) -> Cost {
        let forward = cost::of_factor(self.arcs[residual.arc()].factor);
        residual.choose(forward, self.round_trip - forward)
    }

    #[inline]
    pub(crate) fn residual_capacity(&self, residual: ResidualArc) -> f64 {
        self.arcs[residual.arc()].residual_capacity(residual)
    }

    #[inline]
    pub(crate) fn is_open(&self, residual: ResidualArc) -> bool {
        self.arcs[residual.arc()].is_open(residual)
    }

    #[inline]
    pub(crate) fn transfer(&self, residual: ResidualArc, amount: f64) -> f64 {
        self.arcs[residual.arc()].transfer(residual, amount)
    }

    pub(crate) fn send(&mut self, residual: ResidualArc, amount: f64) {
        self.arcs[residual.arc()].send(residual, amount);
    }

    /// Copies the flows of `arcs`, which start with the network's own.
    pub(crate) fn take_flows(&mut self, arcs: &[Arc]) {
        (self.arcs.iter_mut().zip(arcs)).for_each(|(own, arc)| own.flow = arc.flow);
    }
}

fn total(arcs: &[Arc]) -> f64 {
    arcs.iter().fold(0.0, |sum, arc| sum + arc.flow)
}

/// One entry for each node, in order of id.
fn merged(terminals: &[(NodeId, f64)]) -> Result<Vec<(NodeId, f64)>> {
    let mut merged = copied(terminals)?;
    merged.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    merged.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
    Ok(merged)
}
