//! From a problem to its answer.

use std::ops::ControlFlow;

use gmcp_graph::memory::{collected, filled, push};
use gmcp_graph::{ArcId, GraphView, NodeId};

use crate::dust;
use crate::error::Result;
use crate::methods::{self, Solution};
use crate::network::{Network, TIE};
use crate::paths::{LazyPaths, Paths};
use crate::prices::ResidualNetwork;
use crate::progress::{Observer, Watch};
use crate::search::End;
use crate::{ArcFlow, Flow, FlowError, Problem, Progress, Status};

/// A delivery that is short by less than this share may be so only by the nodes' rounding errors.
const NEAR_MISS: f64 = 1e-9;

impl Problem {
    /// Finds the flow, in O(n + m) memory: by augmenting paths if a few suffice, and otherwise by a
    /// network simplex. No polynomial bounds the time.
    pub fn solve<'g>(
        &self,
        graph: impl Into<GraphView<'g>>,
    ) -> std::result::Result<Flow<'g>, FlowError> {
        solve(graph.into(), self, None)
    }

    /// Like [`solve`](Self::solve), and shows `observer` the bounds whenever the search has
    /// done as much work as a few passes over the arcs. If it breaks, the answer is the flow so
    /// far, with status [`Stopped`](Status::Stopped).
    pub fn solve_with_progress<'g>(
        &self,
        graph: impl Into<GraphView<'g>>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> std::result::Result<Flow<'g>, FlowError> {
        solve(graph.into(), self, Some(&mut observer))
    }
}

fn solve<'g>(
    graph: GraphView<'g>,
    problem: &Problem,
    observer: Option<Observer<'_>>,
) -> Result<Flow<'g>> {
    problem.check(graph)?;
    let goal = problem.delivery.unwrap_or(f64::INFINITY);
    let mut watch = Watch::new(goal, observer);
    let flow = answer(graph, problem, goal, &mut watch)?;
    if flow.status == Status::Short && flow.delivered >= goal * (1.0 - NEAR_MISS) {
        // Rounding differs from run to run, but the maximum that one has found must not be refused.
        let most = answer(graph, problem, f64::INFINITY, &mut watch)?;
        if most.status == Status::Optimal && most.delivered <= goal * (1.0 + TIE) {
            return Ok(most);
        }
    }
    Ok(flow)
}

/// The flow that delivers `goal` or, if it cannot, the most.
fn answer<'g>(
    graph: GraphView<'g>,
    problem: &Problem,
    goal: f64,
    watch: &mut Watch<'_>,
) -> Result<Flow<'g>> {
    let Solution {
        mut network,
        potentials,
        end,
        has_few_paths,
    } = methods::find(graph, problem, goal, watch)?;
    let arrived = (problem.delivery).filter(|goal| network.delivered() >= goal * (1.0 - TIE));
    let status = match end {
        End::Unlimited => Status::Unlimited,
        _ if !network.sent().is_finite() => return Err(FlowError::OutOfRange),
        End::Stopped | End::Tired => Status::Stopped,
        End::NoPath if problem.delivery.is_some() && arrived.is_none() => Status::Short,
        End::NoPath => Status::Optimal,
    };
    let residual = ResidualNetwork::new(&network, &potentials)?;
    let is_supplied = match end {
        End::NoPath if arrived.is_none() => residual.supplied()?,
        _ => filled(network.node_count(), false)?,
    };
    if is_supplied[network.super_sink as usize] {
        // An augmenting path remains, whose cost is too high for the search to represent.
        return Err(FlowError::OutOfRange);
    }
    let (sending_prices, bottlenecks) = match end {
        End::Unlimited | End::Stopped | End::Tired => {
            (filled(graph.node_count(), 1.0)?, Vec::new())
        }
        End::NoPath => residual.prices_and_bottlenecks(graph, &is_supplied)?,
    };
    let must_arrive = arrived.filter(|_| end == End::NoPath);
    let budget = dust::budget(&network, &sending_prices, must_arrive.unwrap_or(0.0));
    let mut paths = None;
    if has_few_paths || dust::is_likely(&network, budget) {
        let paths = paths.insert(Paths::new(graph, &network.arcs)?);
        dust::sweep(&mut network, paths, budget)?;
    }

    let (sent, delivered) = (network.sent(), network.delivered());
    let delivery_prices = (sending_prices.iter().zip(is_supplied))
        .map(|(&price, is_supplied)| if is_supplied { 0.0 } else { price });
    let sources = network.source_arcs().iter();
    let targets = network.target_arcs().iter();
    Ok(Flow {
        graph,
        status,
        sent,
        delivered,
        upper_bound: if end == End::Stopped {
            watch.bounds.upper_bound.max(delivered)
        } else {
            delivered
        },
        sources: collected(sources.map(|arc| (NodeId::new(arc.head), arc.flow)))?,
        targets: collected(targets.map(|arc| (NodeId::new(arc.tail), arc.flow)))?,
        arcs: arc_flows(graph, &network)?,
        paths: paths.map_or_else(|| LazyPaths::of(network.arcs), LazyPaths::from),
        bottlenecks,
        delivery_prices: collected(delivery_prices)?,
        sending_prices,
    })
}

fn arc_flows(graph: GraphView<'_>, network: &Network) -> Result<Vec<ArcFlow>> {
    let mut flows = Vec::new();
    for (carrier, id) in network.carrying() {
        // The arcs of sources and targets are not the graph's.
        if let Some(arc) = graph.arc_from(NodeId::new(carrier.tail), ArcId::new(id)) {
            let flow_in = carrier.flow;
            push(&mut flows, ArcFlow { arc, flow_in })?;
        }
    }
    Ok(flows)
}
