//! Everything that can be wrong with a claimed flow, except that a better one exists.

use gmcp_graph::memory::{filled, reserved};
use gmcp_graph::{ArcRef, GraphView, NodeId};

use super::fault::Audit;
use super::{Claim, Error, Model};
use crate::arithmetic::{Tolerance, times};
use crate::named_arcs::NamedArcs;
use crate::{ClaimedHop, Place};

/// The tolerance for the constraints. It is wider than a route's, since a node's balance may add up
/// millions of terms.
pub(super) const CONSTRAINTS: f64 = 1e-10;

pub(super) const UNBALANCED: &str = "what leaves is not what arrives";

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
            flows: filled(graph.arc_count(), 0.0)?,
            sent: filled(graph.node_count(), 0.0)?,
            received: filled(graph.node_count(), 0.0)?,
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
            audit.place = hop.place();
            match arcs.get(hop) {
                Some(arc) => tally.enter(hop, arc, audit),
                None => audit.require(false, "the network has no such arc"),
            }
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

    /// Compares what `hop` states with its `arc`, and adds its flow.
    pub(super) fn enter(&mut self, hop: &ClaimedHop, arc: ArcRef, audit: &mut Audit) {
        let (capacity, factor, flow) = (arc.capacity(), arc.factor(), hop.flow_in);
        audit.within(flow, f64::INFINITY, "a flow is no amount");
        if let Some(stated) = hop.capacity {
            audit.equal(stated, capacity, "the capacity is not the network's");
        }
        if let Some(stated) = hop.factor {
            audit.equal(stated, factor, "the factor is not the network's");
        }
        let complaint = "the outflow is not the inflow times the factor";
        audit.equal(hop.flow_out, times(factor, flow), complaint);
        // Within rounding of the limit, the arc may be called saturated or not.
        let is_right = match hop.saturated {
            Some(true) => capacity.is_finite() && Tolerance(CONSTRAINTS).at_most(capacity, flow),
            Some(false) => capacity.is_infinite() || flow < capacity,
            None => true,
        };
        audit.require(is_right, "\"saturated\" does not match the flow");
        add(&mut self.flows[arc.id().index()], flow);
    }
}

/// Adds `amount` to `sum`. An overflow gives NaN, which fails every test, since infinity would pass
/// for an unlimited flow.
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
    /// Tests the capacities, the supplies and demands, each node's balance and the totals.
    pub(super) fn audit(
        &self,
        claim: &Claim,
        tally: &Tally,
        audit: &mut Audit,
    ) -> Result<(), Error> {
        let mut arriving = filled(self.graph.node_count(), 0.0)?;
        let mut leaving = filled(self.graph.node_count(), 0.0)?;
        let mut arcs_in = filled(self.graph.node_count(), 0)?;
        let flows = self.graph.arcs().zip(&tally.flows);
        for (arc, &flow) in flows.filter(|&(_, &flow)| flow != 0.0) {
            audit.place = Place::of(arc);
            audit.within(flow, arc.capacity(), "the flow exceeds the capacity");
            add(&mut leaving[arc.tail().index()], flow);
            add(&mut arriving[arc.head().index()], times(arc.factor(), flow));
            arcs_in[arc.head().index()] += 1;
        }
        for node in self.graph.nodes() {
            audit.place = Place::Node(node);
            let node = node.index();
            let (sent, supply) = (tally.sent[node], self.supplies[node]);
            let (received, demand) = (tally.received[node], self.demands[node]);
            audit.within(sent, supply, "more is sent than the supply");
            audit.within(received, demand, "more is received than the demand");
            add(&mut arriving[node], sent);
            add(&mut leaving[node], received);
            audit.equal(leaving[node], arriving[node], UNBALANCED);
        }
        audit.place = Place::Whole;
        let complaint = "the total sent is not what the sources send";
        audit.equal(claim.sent, total(&tally.sent), complaint);
        let complaint = "the total delivered is not what the targets receive";
        audit.equal(claim.delivered, total(&tally.received), complaint);
        if let Some(node) = self.node_after_cycle(tally, arcs_in)? {
            // A large flow round a cycle would widen the relative tolerance at its nodes, enough to
            // hide flow that comes from nowhere.
            audit.place = Place::Node(node);
            audit.require(false, "flow runs round a cycle, here or on the way here");
        }
        Ok(())
    }

    /// A node on a cycle of flow or downstream of one: a topological sort never gets to those.
    /// `arcs_in` counts the arcs that bring flow to each node.
    fn node_after_cycle(
        &self,
        tally: &Tally,
        mut arcs_in: Vec<u32>,
    ) -> Result<Option<NodeId>, Error> {
        let mut ready = reserved(self.graph.node_count())?;
        ready.extend(self.graph.nodes().filter(|node| arcs_in[node.index()] == 0));
        let has_flow = |arc: &ArcRef| tally.flows[arc.id().index()] != 0.0;
        while let Some(node) = ready.pop() {
            for arc in self.graph.arcs_from(node).filter(has_flow) {
                arcs_in[arc.head().index()] -= 1;
                if arcs_in[arc.head().index()] == 0 {
                    ready.push(arc.head());
                }
            }
        }
        Ok(self.graph.nodes().find(|node| arcs_in[node.index()] > 0))
    }
}
