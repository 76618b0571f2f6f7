//! Augments along the most efficient path until none is left, after Onaga and Truemper.
//!
//! Efficiencies only fall, so at every stage the flow is the cheapest for what it delivers. One
//! loop therefore answers every question, and may stop anywhere.

use std::ops::ControlFlow;

use gmcp_graph::{ArcId, GraphView, NodeId};

use crate::balance::rebalance;
use crate::error::Result;
use crate::memory::{collected, filled, push};
use crate::network::{Network, SNAP};
use crate::paths::Paths;
use crate::prices::Residual;
use crate::progress::most_to_come;
use crate::search::{Augmented, Limits, Search};
use crate::{ArcFlow, Flow, FlowError, Problem, Progress, Status};

/// A delivery that falls short by no more than this share has arrived, as in the checker.
const TIE: f64 = 1e-12;

/// A report costs one pass over the arcs, and waits for this many passes' worth of searching.
const PASSES_PER_REPORT: usize = 4;

/// Each repair leaves errors 1e-13 times as large, so this many span the range of `f64`.
const MOST_REPAIRS: usize = 50;

type Observer<'o> = &'o mut dyn FnMut(Progress) -> ControlFlow<()>;

/// Why augmenting has ended.
#[derive(Clone, Copy, PartialEq)]
enum End {
    NoPath,
    Delivered,
    Unlimited,
    Stopped,
}

struct Run<'o> {
    search: Search,
    /// The amount to deliver, or infinity.
    goal: f64,
    upper_bound: f64,
    observer: Option<Observer<'o>>,
}

pub(crate) fn solve<'g>(
    graph: GraphView<'g>,
    problem: &Problem,
    observer: Option<Observer<'_>>,
) -> Result<Flow<'g>> {
    problem.check(graph)?;
    let goal = problem.delivery.unwrap_or(f64::INFINITY);
    let mut run = Run {
        search: Search::new(Network::new(graph, problem)?)?,
        goal,
        upper_bound: goal,
        observer,
    };
    let end = run.finish()?;
    if std::env::var_os("W").is_some() {
        eprintln!("work {}", run.search.work);
    }
    let (network, potentials) = run.search.into_parts()?;

    let (sent, delivered) = (network.sent(), network.delivered());
    let status = match end {
        End::Unlimited => Status::Unlimited,
        _ if !sent.is_finite() => return Err(FlowError::OutOfRange),
        End::Stopped => Status::Stopped,
        _ if problem.delivery.is_some() && delivered < goal * (1.0 - TIE) => Status::Short,
        _ => Status::Optimal,
    };
    let residual = Residual::new(&network, &potentials)?;
    let is_free = match end {
        End::NoPath => residual.supplied()?,
        _ => filled(network.node_count(), false)?,
    };
    if is_free[network.sink as usize] {
        // A path is left that is too inefficient for the search.
        return Err(FlowError::OutOfRange);
    }
    let (sending_prices, bottlenecks) = match end {
        End::Unlimited => (filled(graph.node_count(), 1.0)?, Vec::new()),
        _ => residual.appraise(graph, &is_free)?,
    };
    let delivery_prices = (sending_prices.iter().zip(is_free))
        .map(|(&price, is_free)| if is_free { 0.0 } else { price });
    let sources = network.arcs[network.supplies.clone()].iter();
    let targets = network.arcs[network.demands.clone()].iter();
    Ok(Flow {
        graph,
        status,
        sent,
        delivered,
        upper_bound: if end == End::Stopped {
            run.upper_bound.max(delivered)
        } else {
            delivered
        },
        sources: collected(sources.map(|arc| (NodeId::new(arc.head), arc.flow)))?,
        targets: collected(targets.map(|arc| (NodeId::new(arc.tail), arc.flow)))?,
        arcs: arc_flows(graph, &network)?,
        paths: Paths::new(&network)?,
        bottlenecks,
        delivery_prices: collected(delivery_prices)?,
        sending_prices,
    })
}

impl Run<'_> {
    /// Augments and repairs until the flow is both final and balanced.
    fn finish(&mut self) -> Result<End> {
        let mut end = self.augment()?;
        for _ in 0..MOST_REPAIRS {
            if end == End::Unlimited || !rebalance(&mut self.search)? {
                return Ok(end);
            }
            if end != End::Stopped {
                let Network { origin, sink, .. } = self.search.network;
                self.search.restart([origin, sink])?;
                end = self.augment()?;
            }
        }
        Err(FlowError::OutOfRange)
    }

    fn augment(&mut self) -> Result<End> {
        let network = &self.search.network;
        let interval = PASSES_PER_REPORT * (network.arcs.len() + network.node_count());
        let mut next_report = self.search.work;
        let mut delivered = network.delivered();
        while delivered < self.goal * (1.0 - SNAP) {
            if let Some(observer) = &mut self.observer
                && self.search.work >= next_report
            {
                next_report = self.search.work + interval;
                let bound = delivered + most_to_come(&self.search)?;
                self.upper_bound = self.upper_bound.min(bound);
                let upper_bound = self.upper_bound;
                if observer(Progress {
                    delivered,
                    upper_bound,
                })
                .is_break()
                {
                    return Ok(End::Stopped);
                }
            }
            let limits = Limits {
                sent: f64::INFINITY,
                delivered: self.goal - delivered,
            };
            match self.search.augment(limits)? {
                Augmented::By {
                    delivered: more, ..
                } => delivered += more,
                Augmented::WithoutLimit => return Ok(End::Unlimited),
                Augmented::NoPath => return Ok(End::NoPath),
            }
        }
        Ok(End::Delivered)
    }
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
