//! Chooses between the two methods. Augmenting paths are far faster while a few suffice, and nothing
//! cheap tells beforehand whether they will. So they go first, and hand over to the simplex after a
//! fixed amount of work.

use gmcp_graph::GraphView;
use gmcp_graph::memory::{filled, reserved};

use crate::acyclic::Acyclic;
use crate::balance::imbalances;
use crate::cost::{self, Cost};
use crate::direction::Direction::Forward;
use crate::error::Result;
use crate::network::{Network, TIE};
use crate::progress::Watch;
use crate::run::{MOST_ROUNDS, Run};
use crate::search::{End, Search};
use crate::{FlowError, Problem, simplex};

/// The search may look at this many links for each arc and node. It gets less time if there are no
/// losses, since the other method is then quicker.
const PATIENCE: usize = 10;
const LOSSLESS_PATIENCE: usize = 4;

/// A balanced flow without cycles.
pub(crate) struct Solution {
    pub(crate) network: Network,
    /// They leave no reduced cost negative, if the `end` is that there is no path.
    pub(crate) potentials: Vec<Cost>,
    pub(crate) end: End,
    pub(crate) has_few_paths: bool,
}

pub(crate) fn find(
    graph: GraphView<'_>,
    problem: &Problem,
    goal: f64,
    watch: &mut Watch<'_>,
) -> Result<Solution> {
    let network = Network::new(graph, problem)?;
    let is_lossless = network.arcs.iter().all(|arc| arc.factor == 1.0);
    let patience = if is_lossless {
        LOSSLESS_PATIENCE
    } else {
        PATIENCE
    };
    let usual = patience.saturating_mul(network.arcs.len() + network.node_count());
    let first = by_search(network, goal, watch, problem.hand_over.unwrap_or(usual))?;
    if first.end != End::Tired {
        return Ok(first);
    }
    let mut network = first.network;
    if goal.is_infinite() && has_unlimited_path(&network)? {
        // The answer is the best such path, which the other arcs would only delay.
        for arc in &mut network.arcs {
            arc.flow = 0.0;
            if arc.capacity.is_finite() {
                arc.capacity = 0.0;
            }
        }
    } else {
        match by_simplex(network, goal, watch) {
            Err(FlowError::OutOfRange) if problem.hand_over.is_none() => {}
            result => return result,
        }
        network = Network::new(graph, problem)?;
    }
    by_search(network, goal, watch, usize::MAX)
}

fn by_search(
    network: Network,
    goal: f64,
    watch: &mut Watch<'_>,
    most_work: usize,
) -> Result<Solution> {
    let mut run = Run::new(Search::new(network)?, goal, watch, most_work);
    let end = run.start()?;
    let earlier = run.before_head_start;
    let (mut network, potentials) = run.search.into_parts()?;
    if end == End::Stopped || end == End::Tired && watch.is_watched() {
        simplex::make_feasible(&mut network, goal)?;
        if !earlier.is_empty() && network.delivered() < watch.bounds.delivered {
            (network.arcs.iter_mut().zip(earlier)).for_each(|(arc, flow)| arc.flow = flow);
            simplex::make_feasible(&mut network, goal)?;
        }
    }
    Ok(Solution {
        network,
        potentials,
        end,
        has_few_paths: true,
    })
}

/// The simplex's flow, with its cycles cancelled. The search mends what rounding has left.
fn by_simplex(mut network: Network, goal: f64, watch: &mut Watch<'_>) -> Result<Solution> {
    let solution = |network, potentials, end| Solution {
        network,
        potentials,
        end,
        has_few_paths: false,
    };
    let Some(mut potentials) = simplex::optimise(&mut network, goal, watch)? else {
        let potentials = filled(network.node_count(), 0)?;
        return Ok(solution(network, potentials, End::Stopped));
    };
    network.round_trip = cost::SIMPLEX_ROUND_TRIP;
    for round in 0..MOST_ROUNDS {
        let node_count = network.node_count();
        let acyclic = Acyclic::new(&mut network.arcs, node_count, network.super_source)?;
        let delivered = network.delivered();
        if !delivered.is_finite() || delivered > goal * (1.0 + TIE / 2.0) {
            break;
        }
        let may_be_short = round == 0 && goal.is_finite() && delivered < goal * (1.0 - TIE / 2.0);
        let is_mended = round > 0 && !acyclic.had_cycles;
        if is_mended || !may_be_short && imbalances(&network)?.iter().all(Vec::is_empty) {
            return Ok(solution(network, potentials, End::NoPath));
        }
        let mut unwatched = Watch::new(goal, None);
        let search = Search::resume(network, potentials)?;
        let mut run = Run::new(search, goal, &mut unwatched, usize::MAX);
        run.finish(None)?;
        (network, potentials) = run.search.into_parts()?;
    }
    Err(FlowError::OutOfRange)
}

/// Whether arcs of infinite capacity lead from the super source to the super sink.
fn has_unlimited_path(network: &Network) -> Result<bool> {
    let mut is_reached = filled(network.node_count(), false)?;
    let mut waiting = reserved(network.node_count())?;
    waiting.push(network.super_source);
    while let Some(node) = waiting.pop() {
        for arc in network.incident[Forward].of(node) {
            if network.arcs[arc.id as usize].capacity.is_infinite()
                && !std::mem::replace(&mut is_reached[arc.far_end as usize], true)
            {
                waiting.push(arc.far_end);
            }
        }
    }
    Ok(is_reached[network.super_sink as usize])
}
