//! The best simple path of at most K arcs, on any graph.
//!
//! K rounds of Bellman and Ford's method find the best *walk*, in O(K·m). Without gain cycles that
//! is a simple path. If it does visit a node twice, that node becomes *critical*, which forbids a
//! second visit, and the rounds begin again until the best walk is simple. This is decremental
//! state-space relaxation, after Righini and Salani (2008). It can take exponential time, so it has
//! a budget. With no hop limit, the cycle is reported instead.

mod all_targets;
mod bellman_ford;

use alloc::{collections::BTreeMap, vec, vec::Vec};

use fixedbitset::FixedBitSet;
use gmcp_graph::{ArcId, GraphView, NodeId, Query, Real, transfer};

use crate::base::{Incoming, SolveError, Work, bit_set, collected, extend, lazily, push, reserved};
use crate::engine::{Engine, Found, Limits, exceeds};
use crate::search::{arc_penalty, source_label};
pub(crate) use all_targets::reach_within;
use bellman_ford::BellmanFord;

/// A search among gain cycles gives up after this many relaxations and comparisons, which take a
/// few seconds, plus those of `FREE_PASSES` passes over the graph.
const BUDGET: u64 = 500_000_000;
const FREE_PASSES: u64 = 256;

#[derive(Debug)]
pub(crate) struct HopSearch<'g, F> {
    graph: GraphView<'g, F>,
    rounds: Option<BellmanFord<F>>,
    incoming: Option<Incoming>,
}

/// Where a search starts and ends, and how it picks among walks that tie.
struct Ends<F> {
    start: u32,
    label: F,
    goal: Option<u32>,
    prefers_short: bool,
}

/// A walk from the goal back to the start: its arcs, each with its end nearer the goal.
type Trace = Vec<(ArcId, u32)>;

impl<'g, F: Real> HopSearch<'g, F> {
    pub(crate) fn new(graph: GraphView<'g, F>) -> Self {
        Self {
            graph,
            rounds: None,
            incoming: None,
        }
    }

    /// The most that each node can receive.
    pub(crate) fn reach(
        &mut self,
        source: NodeId,
        supply: F,
        limits: &Limits,
    ) -> Result<Vec<F>, SolveError> {
        let graph = self.graph;
        let rounds = self.forward(source, None, supply, limits)?.0;
        let (mut delivered, mut looping) = (reserved(graph.node_count())?, Vec::new());
        for node in graph.nodes() {
            let best = rounds.best_at(node.get());
            delivered.push(best.map_or(F::zero(), |(label, _)| label));
            if graph.has_gains()
                && let Some((_, last)) = best
                && find_loop(&rounds.trace(last)?).is_some()
            {
                push(&mut looping, node)?;
            }
        }
        for target in looping {
            let trace = self.forward(source, Some(target), supply, limits)?.1;
            let arcs = trace.iter().flatten().rev();
            let amount = arcs.fold(source_label(supply), |held, &(arc, _)| {
                cross(graph, arc, held)
            });
            delivered[target.index()] = amount;
        }
        Ok(delivered)
    }

    fn forward(
        &mut self,
        source: NodeId,
        target: Option<NodeId>,
        supply: F,
        limits: &Limits,
    ) -> Result<(&BellmanFord<F>, Option<Trace>), SolveError> {
        let graph = self.graph;
        let ends = Ends {
            start: source.get(),
            label: source_label(supply),
            goal: target.map(NodeId::get),
            prefers_short: false,
        };
        let rounds = rounds_of(&mut self.rounds, graph)?;
        let trace = search(rounds, graph, &ends, limits, |node, held| {
            let arcs = graph.arcs_from(NodeId::new(node));
            arcs.map(move |arc| (arc.id(), arc.head().get(), arc.transfer(held)))
        })?;
        Ok((rounds, trace))
    }
}

impl<F: Real> Engine<F> for HopSearch<'_, F> {
    fn most(&mut self, query: Query<F>, limits: &Limits) -> Result<Found, SolveError> {
        let (_, trace) =
            self.forward(query.source(), Some(query.target()), query.supply(), limits)?;
        Ok(trace
            .map(|trace| collected(trace.iter().rev().map(|last| last.0)))
            .transpose()?
            .into())
    }

    /// A label is the efficiency from its node to the target.
    fn least(&mut self, query: Query<F>, amount: F, limits: &Limits) -> Result<Found, SolveError> {
        let (graph, source, supply) = (self.graph, query.source().get(), query.supply());
        if query.source() == query.target() {
            return Ok((supply >= amount).then(Vec::new).into());
        }
        let ends = Ends {
            start: query.target().get(),
            label: F::one(),
            goal: Some(source),
            prefers_short: true,
        };
        // A gain cycle that the source cannot reach would raise labels in every round.
        let reachable = graph
            .has_gains()
            .then(|| reachable(graph, query))
            .transpose()?;
        let incoming = &*lazily(&mut self.incoming, || Incoming::of(graph))?;
        let offer = |(tail, arc): (u32, ArcId), after: F| {
            let efficiency = transfer(F::infinity(), graph.factors()[arc.index()], after);
            let serves = cross(graph, arc, F::infinity()) * after >= amount
                && (tail != source || supply * efficiency >= amount)
                && reachable.as_ref().is_none_or(|nodes| nodes[tail as usize]);
            (arc, tail, if serves { efficiency } else { F::zero() })
        };
        let rounds = rounds_of(&mut self.rounds, graph)?;
        let trace = search(rounds, graph, &ends, limits, |node, after| {
            incoming.row(node).iter().map(move |&arc| offer(arc, after))
        })?;
        Ok(trace
            .map(|trace| collected(trace.iter().map(|last| last.0)))
            .transpose()?
            .into())
    }

    fn last_work(&self) -> Work {
        // A relaxation takes longer than an arc that vector instructions discard.
        let arcs = self.rounds.as_ref().map_or(0, |rounds| 4 * rounds.work);
        Work {
            arcs,
            ..Work::default()
        }
    }
}

fn rounds_of<'r, F: Real>(
    slot: &'r mut Option<BellmanFord<F>>,
    graph: GraphView<'_, F>,
) -> Result<&'r mut BellmanFord<F>, SolveError> {
    // A cycle that gains by rounding alone must not count.
    let margin = if graph.has_gains() {
        arc_penalty()
    } else {
        F::zero()
    };
    lazily(slot, || {
        BellmanFord::new(graph.node_count(), F::one() + margin)
    })
}

/// The best simple path to the goal. With no goal, it leaves the best walks in `rounds`.
fn search<F: Real, I: Iterator<Item = (ArcId, u32, F)>>(
    rounds: &mut BellmanFord<F>,
    graph: GraphView<'_, F>,
    ends: &Ends<F>,
    limits: &Limits,
    offers: impl Fn(u32, F) -> I,
) -> Result<Option<Trace>, SolveError> {
    let max_hops = limits
        .max_hops
        .unwrap_or(usize::MAX)
        .min(graph.node_count() - 1);
    let (budget, too_much_work) = match graph.has_gains() {
        true => (
            BUDGET + FREE_PASSES * graph.arc_count() as u64,
            SolveError::TooMuchWork { max_hops },
        ),
        false => (u64::MAX, SolveError::OutOfMemory),
    };
    // With no hop limit, twice the rounds let a walk go round any cycle, so that the cycle is
    // found.
    let last_round = limits.max_hops.map_or(2 * max_hops, |_| max_hops);
    rounds.clear_critical();
    loop {
        rounds.start(ends.start, ends.label);
        let arrival =
            |rounds: &BellmanFord<F>| rounds.best_at(ends.goal?).filter(|best| best.0 > F::zero());
        let mut arrivals = Vec::from_iter(arrival(rounds));
        for round in 1..=last_round {
            let best = arrivals
                .last()
                .filter(|_| !graph.has_gains())
                .map_or(F::zero(), |best| best.0);
            let is_of_use = |&(arc, node, label): &(ArcId, u32, F)| {
                let can_go_on = round < last_round || ends.goal.is_none_or(|goal| goal == node);
                can_go_on && label > best && node != ends.start && limits.allows(arc, node)
            };
            let improved = rounds.advance(budget, |node, label| {
                let onward = (Some(node) != ends.goal).then(|| offers(node, label));
                let leaves = move |offer: &(ArcId, u32, F)| offer.1 != node;
                onward
                    .into_iter()
                    .flatten()
                    .filter(leaves)
                    .filter(is_of_use)
            })?;
            if rounds.work > budget {
                return Err(too_much_work);
            }
            let is_better = |new: &(F, u32)| arrivals.last().is_none_or(|last| new.0 > last.0);
            arrivals.extend(arrival(rounds).filter(is_better));
            // Look for a loop now and then, or every remaining round would go round it again.
            let looks = graph.has_gains() && round >= 16 && round.is_power_of_two();
            if !improved
                || looks
                    && ends
                        .pick(rounds, &arrivals)?
                        .is_some_and(|trace| find_loop(&trace).is_some())
            {
                break;
            }
        }
        let trace = ends.pick(rounds, &arrivals)?;
        let Some(cycle) = trace.as_deref().and_then(find_loop) else {
            return Ok(trace);
        };
        if limits.max_hops.is_none() {
            return Err(gain_cycle(graph, cycle));
        }
        if !rounds.make_critical(cycle[0].1) {
            return Err(too_much_work);
        }
    }
}

impl<F: Real> Ends<F> {
    /// The walk to answer with. `arrivals` are the goal's labels, each better and longer than the
    /// last.
    fn pick(
        &self,
        rounds: &BellmanFord<F>,
        arrivals: &[(F, u32)],
    ) -> Result<Option<Trace>, SolveError> {
        let Some(best) = arrivals.last() else {
            return Ok(None);
        };
        let ties = |other: &&(F, u32)| self.prefers_short && !exceeds(best.0, other.0);
        rounds
            .trace(arrivals.iter().find(ties).unwrap_or(best).1)
            .map(Some)
    }
}

/// The first part of `trace` that leads from a node back to it.
fn find_loop(trace: &[(ArcId, u32)]) -> Option<&[(ArcId, u32)]> {
    let mut places = BTreeMap::new();
    let repeat =
        |(place, last): (usize, &(ArcId, u32))| Some(&trace[places.insert(last.1, place)?..place]);
    trace.iter().enumerate().find_map(repeat)
}

fn gain_cycle<F: Real>(graph: GraphView<'_, F>, cycle: &[(ArcId, u32)]) -> SolveError {
    let mut arcs: Vec<ArcId> = cycle.iter().map(|last| last.0).collect();
    // A forward search is traced against the arcs.
    if graph.heads()[cycle[0].0.index()] == cycle[0].1 {
        arcs.reverse();
    }
    let gain = arcs
        .iter()
        .map(|arc| graph.factors()[arc.index()].widen())
        .product();
    SolveError::GainCycle { arcs, gain }
}

/// What `arc` makes of `held`, without looking up its tail.
#[inline]
fn cross<F: Real>(graph: GraphView<'_, F>, arc: ArcId, held: F) -> F {
    let capacity = graph.capacities()[arc.index()];
    let factor = graph.factors()[arc.index()];
    let most = transfer(capacity, factor.lesser(F::one()), F::infinity());
    transfer(F::infinity(), factor, held).lesser(most)
}

/// The nodes that something from the source can reach before the target.
fn reachable<F: Real>(graph: GraphView<'_, F>, query: Query<F>) -> Result<FixedBitSet, SolveError> {
    let node_count = graph.node_count();
    let mut nodes = bit_set(node_count)?;
    nodes.extend([query.source().index(), query.target().index()]);
    let mut stack = vec![query.source()];
    while let Some(node) = stack.pop() {
        let arcs = graph
            .arcs_from(node)
            .filter(|arc| arc.transfer(F::one()) > F::zero());
        extend(
            &mut stack,
            arcs.map(|arc| arc.head())
                .filter(|head| !nodes.put(head.index())),
        )?;
    }
    Ok(nodes)
}
