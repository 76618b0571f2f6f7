//! The network that is solved: the graph's arcs with their flows, between one origin and one sink.
//!
//! A lossless arc leads from the origin to each source, with the supply as its capacity, and from
//! each target to the sink, with the demand.

use std::ops::Range;

use gmcp_graph::{ArcId, GraphView, NodeId};

use crate::error::Result;
use crate::length::{self, Length};
use crate::memory::{Groups, collected, filled, reserved};
use crate::{FlowError, Problem};

/// An amount that is within this share of a limit has reached it. The rest is rounding, and would
/// draw ever smaller augmentations.
pub(crate) const SNAP: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    /// 0 if the arc is avoided or useless.
    pub(crate) capacity: f64,
    pub(crate) factor: f64,
    /// What enters.
    pub(crate) flow: f64,
}

/// A way to move flow: along an arc, or against it by undoing some of its flow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step(u32);

impl Step {
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn along(arc: u32) -> Self {
        Self(2 * arc)
    }

    pub(crate) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn arc(self) -> usize {
        self.index() / 2
    }

    fn is_along(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

/// An arc as seen from one end, with enough to pass it over without looking it up.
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
        // The subtraction has rounded small factors away.
        (1.0 - f64::from_bits(u64::from(self.rank) << 32)).max(1e-3)
    }

    /// No arc of this rank or a later one is shorter.
    pub(crate) fn least_length(self) -> Length {
        let length = length::along(self.best_factor());
        length - (length >> 20)
    }
}

pub(crate) struct Network {
    /// The graph's arcs by id, then those of the sources, then those of the targets.
    pub(crate) arcs: Vec<Arc>,
    pub(crate) supplies: Range<usize>,
    pub(crate) demands: Range<usize>,
    pub(crate) origin: u32,
    pub(crate) sink: u32,
    /// The open arcs that leave each node, and those that enter it.
    pub(crate) incident: [Groups<Incident>; 2],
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
        let (origin, sink) = (node_count as u32 - 2, node_count as u32 - 1);

        let mut is_avoided = filled(node_count, false)?;
        for node in &problem.avoided_nodes {
            is_avoided[node.index()] = true;
        }
        let arc = |tail: u32, head: u32, capacity, factor| {
            let is_closed = is_avoided[tail as usize] || is_avoided[head as usize];
            let is_useless = factor == 0.0 || (tail == head && factor <= 1.0);
            Arc {
                tail,
                head,
                capacity: if is_closed || is_useless {
                    0.0
                } else {
                    capacity
                },
                factor,
                flow: 0.0,
            }
        };
        let mut arcs = reserved(demands.end)?;
        for tail in graph.nodes() {
            let row = graph.arcs_from(tail);
            arcs.extend(row.map(|a| arc(tail.get(), a.head().get(), a.capacity(), a.factor())));
        }
        arcs.extend((sources.iter()).map(|&(node, supply)| arc(origin, node.get(), supply, 1.0)));
        arcs.extend((targets.iter()).map(|&(node, demand)| arc(node.get(), sink, demand, 1.0)));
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
            origin,
            sink,
            incident,
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.sink as usize + 1
    }

    pub(crate) fn delivered(&self) -> f64 {
        total(&self.arcs[self.demands.clone()])
    }

    pub(crate) fn sent(&self) -> f64 {
        total(&self.arcs[self.supplies.clone()])
    }

    /// The arcs that have flow, with their numbers.
    pub(crate) fn carrying(&self) -> impl Iterator<Item = (&Arc, u32)> + Clone {
        self.arcs.iter().zip(0..).filter(|(arc, _)| arc.flow > 0.0)
    }

    /// Where `step` starts and ends.
    #[inline]
    pub(crate) fn ends(&self, step: Step) -> [u32; 2] {
        let Arc { tail, head, .. } = self.arcs[step.arc()];
        if step.is_along() {
            [tail, head]
        } else {
            [head, tail]
        }
    }

    #[inline]
    pub(crate) fn length(&self, step: Step) -> Length {
        let along = length::along(self.arcs[step.arc()].factor);
        if step.is_along() {
            along
        } else {
            length::opposite(along)
        }
    }

    /// The most that may enter `step`.
    #[inline]
    pub(crate) fn room(&self, step: Step) -> f64 {
        let arc = &self.arcs[step.arc()];
        if step.is_along() {
            arc.capacity - arc.flow
        } else {
            arc.flow * arc.factor
        }
    }

    #[inline]
    pub(crate) fn is_open(&self, step: Step) -> bool {
        let arc = &self.arcs[step.arc()];
        if step.is_along() {
            arc.flow < arc.capacity
        } else {
            arc.flow > 0.0
        }
    }

    /// What leaves `step` when `amount` enters it.
    #[inline]
    pub(crate) fn across(&self, step: Step, amount: f64) -> f64 {
        let factor = self.arcs[step.arc()].factor;
        if step.is_along() {
            amount * factor
        } else {
            amount / factor
        }
    }

    /// Lets `amount` enter `step`.
    pub(crate) fn send(&mut self, step: Step, amount: f64) {
        let arc = &mut self.arcs[step.arc()];
        if step.is_along() {
            let flow = arc.flow + amount;
            let is_full = flow >= arc.capacity * (1.0 - SNAP);
            arc.flow = if is_full { arc.capacity } else { flow };
        } else {
            let flow = arc.flow - amount / arc.factor;
            arc.flow = if flow <= arc.flow * SNAP { 0.0 } else { flow };
        }
    }
}

fn total(arcs: &[Arc]) -> f64 {
    arcs.iter().fold(0.0, |sum, arc| sum + arc.flow)
}

/// One entry for each node, in order of id.
fn merged(terminals: &[(NodeId, f64)]) -> Result<Vec<(NodeId, f64)>> {
    let mut merged = collected(terminals.iter().copied())?;
    merged.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    merged.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
    Ok(merged)
}
