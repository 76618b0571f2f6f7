//! Everything that can be wrong with a flow, short of a better one existing.

use std::collections::HashMap;

use gmcp_graph::{ArcRef, GraphView, NodeId};

use super::fault::Audit;
use super::{Claim, Error, Model, zeros};
use crate::arithmetic::{Tolerance, times};
use crate::{ClaimedHop, Place};

/// For the constraints, whose sums may have millions of terms.
pub(super) const CONSTRAINTS: f64 = 1e-10;

/// The graph's arcs that a claim names.
pub(super) struct NamedArcs(HashMap<(usize, NodeId, NodeId), Option<ArcRef>>);

impl NamedArcs {
    pub(super) fn new(graph: GraphView<'_>, claim: &Claim) -> Result<Self, Error> {
        let mut arcs = HashMap::new();
        arcs.try_reserve(claim.arcs.len())?;
        let mut is_left = zeros::<bool>(graph.node_count())?;
        for hop in claim
            .arcs
            .iter()
            .filter(|hop| hop.from.index() < graph.node_count())
        {
            // The index is not enough, since both directions of an edge share one.
            arcs.insert((hop.index, hop.from, hop.to), None);
            is_left[hop.from.index()] = true;
        }
        let tails = graph.nodes().filter(|node| is_left[node.index()]);
        for arc in tails.flat_map(|tail| graph.arcs_from(tail)) {
            if let Some(slot) = arcs.get_mut(&(arc.input_index(), arc.tail(), arc.head())) {
                *slot = Some(arc);
            }
        }
        Ok(Self(arcs))
    }

    /// Compares what `hop` says with its arc, and adds it to `tally`.
    pub(super) fn enter(
        &self,
        hop: &ClaimedHop,
        unknown: &'static str,
        tally: &mut Tally,
        audit: &mut Audit,
    ) -> Option<ArcRef> {
        let (index, tail, head) = (hop.index, hop.from, hop.to);
        let place = Place::Arc { index, tail, head };
        let arc = self.0.get(&(index, tail, head)).copied().flatten();
        audit.require(arc.is_some(), place, unknown);
        let arc = arc?;
        let (capacity, factor) = (arc.capacity(), arc.factor());
        audit.within(hop.flow_in, f64::INFINITY, place, "a flow is no amount");
        audit.equal(
            hop.capacity.unwrap_or(capacity),
            capacity,
            place,
            "the capacity is not the network's",
        );
        audit.equal(
            hop.factor.unwrap_or(factor),
            factor,
            place,
            "the factor is not the network's",
        );
        audit.equal(
            hop.flow_out,
            times(factor, hop.flow_in),
            place,
            "the outflow is not the inflow times the factor",
        );
        // Within rounding of the limit, either word is right.
        let is_right = match hop.saturated {
            Some(true) => {
                capacity.is_finite() && Tolerance(CONSTRAINTS).at_most(capacity, hop.flow_in)
            }
            Some(false) => capacity.is_infinite() || hop.flow_in < capacity,
            None => true,
        };
        audit.require(is_right, place, "\"saturated\" does not match the flow");
        add(&mut tally.flows[arc.id().index()], hop.flow_in);
        Some(arc)
    }
}

/// A flow as the variables of the linear program.
pub(super) struct Tally {
    /// By arc.
    pub(super) flows: Vec<f64>,
    /// By node.
    pub(super) sent: Vec<f64>,
    pub(super) received: Vec<f64>,
}

impl Tally {
    pub(super) fn empty(graph: GraphView<'_>) -> Result<Self, Error> {
        Ok(Self {
            flows: zeros(graph.arc_count())?,
            sent: zeros(graph.node_count())?,
            received: zeros(graph.node_count())?,
        })
    }

    pub(super) fn of(
        graph: GraphView<'_>,
        claim: &Claim,
        arcs: &NamedArcs,
        audit: &mut Audit,
    ) -> Result<Self, Error> {
        let mut tally = Self::empty(graph)?;
        for hop in &claim.arcs {
            arcs.enter(hop, "the network has no such arc", &mut tally, audit);
        }
        for (amounts, by_node) in [
            (&claim.sources, &mut tally.sent),
            (&claim.targets, &mut tally.received),
        ] {
            for &(node, amount) in amounts {
                graph.check_node(node)?;
                add(&mut by_node[node.index()], amount);
            }
        }
        Ok(tally)
    }
}

/// Overflow gives NaN, which fails every check. As infinity it would pass for an unlimited flow.
pub(super) fn add(sum: &mut f64, amount: f64) {
    let overflows = sum.is_finite() && amount.is_finite() && (*sum + amount).is_infinite();
    *sum = if overflows { f64::NAN } else { *sum + amount };
}

fn total(amounts: &[f64]) -> f64 {
    let mut sum = 0.0;
    amounts.iter().for_each(|&amount| add(&mut sum, amount));
    sum
}

impl Model<'_> {
    pub(super) fn audit(
        &self,
        claim: &Claim,
        tally: &Tally,
        audit: &mut Audit,
    ) -> Result<(), Error> {
        let mut arriving = zeros::<f64>(self.graph.node_count())?;
        let mut leaving = zeros::<f64>(self.graph.node_count())?;
        let mut arcs_in = zeros::<u32>(self.graph.node_count())?;
        for (arc, &flow) in self
            .graph
            .arcs()
            .zip(&tally.flows)
            .filter(|&(_, &flow)| flow != 0.0)
        {
            audit.within(
                flow,
                arc.capacity(),
                Place::of(arc),
                "the flow exceeds the capacity",
            );
            add(&mut leaving[arc.tail().index()], flow);
            add(&mut arriving[arc.head().index()], times(arc.factor(), flow));
            arcs_in[arc.head().index()] += 1;
        }
        for node in self.graph.nodes() {
            let (place, node) = (Place::Node(node), node.index());
            audit.within(
                tally.sent[node],
                self.supplies[node],
                place,
                "more is sent than the supply",
            );
            audit.within(
                tally.received[node],
                self.demands[node],
                place,
                "more is received than the demand",
            );
            add(&mut arriving[node], tally.sent[node]);
            add(&mut leaving[node], tally.received[node]);
            audit.equal(
                leaving[node],
                arriving[node],
                place,
                "what leaves is not what arrives",
            );
        }
        audit.equal(
            claim.sent,
            total(&tally.sent),
            Place::Whole,
            "the total sent is not what the sources send",
        );
        audit.equal(
            claim.delivered,
            total(&tally.received),
            Place::Whole,
            "the total delivered is not what the targets receive",
        );
        self.refuse_cycles(tally, arcs_in, audit)
    }

    /// A large flow round a cycle would widen the tolerance at its nodes, enough to hide a source.
    fn refuse_cycles(
        &self,
        tally: &Tally,
        mut arcs_in: Vec<u32>,
        audit: &mut Audit,
    ) -> Result<(), Error> {
        let mut ready = Vec::new();
        ready.try_reserve_exact(self.graph.node_count())?;
        ready.extend(self.graph.nodes().filter(|node| arcs_in[node.index()] == 0));
        while let Some(node) = ready.pop() {
            for arc in self
                .graph
                .arcs_from(node)
                .filter(|arc| tally.flows[arc.id().index()] != 0.0)
            {
                arcs_in[arc.head().index()] -= 1;
                if arcs_in[arc.head().index()] == 0 {
                    ready.push(arc.head());
                }
            }
        }
        if let Some(node) = self.graph.nodes().find(|node| arcs_in[node.index()] > 0) {
            audit.require(
                false,
                Place::Node(node),
                "flow runs round a cycle, here or on the way here",
            );
        }
        Ok(())
    }
}
