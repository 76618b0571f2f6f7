//! Runs the pass and then the simplex, and keeps the observer informed.

use gmcp_graph::memory::{collected, copied};

use super::basis::Basis;
use super::bounds::{keep_if_better, most_deliverable};
use super::circulation::{Circulation, TIER, tier};
use super::pivot::Pricing;
use super::preflow::{Preflow, Widths};
use crate::FlowError;
use crate::acyclic::Acyclic;
use crate::cost::{Cost, MAX_COST};
use crate::error::Result;
use crate::network::{Arc, Network};
use crate::progress::Watch;
use crate::residual::ResidualArc;

/// The rounds that the pass gets in its first direction. It then starts again in the other with
/// twice as many, and so on. After the last attempt the simplex takes the flow as it is.
const FIRST_ROUNDS: usize = 64;
const ATTEMPTS: usize = 4;

/// Rounding voids the proof that the simplex ends, so it gives up after this many pivots for each
/// arc and node.
const MOST_PIVOTS: usize = 200;

/// Gives `network` an optimal flow, which may have lossless cycles and rounding errors, and returns
/// potentials for it. If the observer stops it, there are none, and the flow is a feasible one.
///
/// If there is an observer, the flow in `network` must be feasible.
///
/// It fails with `OutOfRange` if its numbers do not suffice, which those of the search still may.
pub(crate) fn optimise(
    network: &mut Network,
    goal: f64,
    watch: &mut Watch<'_>,
) -> Result<Option<Vec<Cost>>> {
    if network.arcs.len() + network.node_count() >= i32::MAX as usize {
        return Err(FlowError::OutOfRange);
    }
    let circulation = Circulation::new(network, goal)?;
    let mut driver = Driver {
        network,
        watch,
        work: 0,
        next_report: 0,
        next_bounds: 0,
    };
    let Some(mut basis) = driver.first_basis(circulation)? else {
        return Ok(None);
    };
    if !driver.pivot_to_optimum(&mut basis)? {
        return Ok(None);
    }
    network.take_flows(&basis.circulation.arcs);
    potentials(network, &basis, goal).map(Some)
}

/// The flows on a circulation's arcs, and its labels.
type Snapshot = Result<(Vec<Arc>, Vec<Cost>)>;

struct Driver<'d, 'o> {
    /// It holds the best feasible flow so far.
    network: &'d mut Network,
    watch: &'d mut Watch<'o>,
    work: usize,
    next_report: usize,
    next_bounds: usize,
}

impl Driver<'_, '_> {
    fn first_basis(&mut self, mut circulation: Circulation) -> Result<Option<Basis>> {
        let widths = Widths::new(&circulation)?;
        let mut direction = widths.better_direction();
        let nodes = 0..circulation.node_count as u32;
        for attempt in 0..ATTEMPTS {
            let mut preflow = Preflow::new(&circulation, &widths, direction)?;
            let mut rounds = FIRST_ROUNDS << attempt;
            while rounds > 0 && preflow.round()? {
                rounds -= 1;
                self.work += std::mem::take(&mut preflow.work);
                let snapshot = || {
                    let mut arcs = copied(&circulation.arcs)?;
                    preflow.write_flows(&mut arcs);
                    Ok((
                        arcs,
                        collected(nodes.clone().map(|node| preflow.label(node)))?,
                    ))
                };
                if self.is_stopped(&snapshot)? {
                    return Ok(None);
                }
            }
            if rounds > 0 || attempt + 1 == ATTEMPTS {
                preflow.write_flows(&mut circulation.arcs);
                break;
            }
            direction = direction.reversed();
        }
        let arcs = &mut circulation.arcs;
        let acyclic = Acyclic::new(arcs, circulation.node_count, circulation.ground)?;
        acyclic.trim_deficits(arcs)?;
        acyclic.trim_excesses(arcs)?;
        Basis::new(circulation).map(Some)
    }

    /// Returns whether it got there before the observer stopped it.
    fn pivot_to_optimum(&mut self, basis: &mut Basis) -> Result<bool> {
        let (node_count, mut pricing) = (basis.branches.len(), Pricing::new(basis.first_spill));
        for step in 1..MOST_PIVOTS * basis.circulation.arcs.len() {
            match pricing.entering(basis) {
                Some((arc, reduced)) => basis.pivot(arc, reduced)?,
                None if basis.settle(true)? => {}
                None => return Ok(true),
            }
            if step % node_count == 0 {
                basis.settle(false)?;
            }
            self.work += std::mem::take(&mut basis.work);
            let snapshot = || {
                let labels = (0..node_count as u32).map(|node| basis.label(node));
                let arcs = copied(&basis.circulation.arcs[..basis.first_spill])?;
                Ok((arcs, collected(labels)?))
            };
            if self.is_stopped(&snapshot)? {
                return Ok(false);
            }
        }
        Err(FlowError::OutOfRange)
    }

    /// Reports if that is due. New bounds take many passes over the arcs, so they are worked out
    /// only when the work has grown by half, and at a stop.
    fn is_stopped(&mut self, snapshot: &dyn Fn() -> Snapshot) -> Result<bool> {
        if !self.watch.is_watched() || self.work < self.next_report {
            return Ok(false);
        }
        let interval = Watch::interval(self.network);
        self.next_report = self.work + interval;
        if self.work >= self.next_bounds {
            self.next_bounds = self.work + (self.work / 2).max(16 * interval);
            self.tighten_bounds(snapshot)?;
        }
        let is_stopped = self.watch.report().is_break();
        if is_stopped {
            self.tighten_bounds(snapshot)?;
        }
        Ok(is_stopped)
    }

    fn tighten_bounds(&mut self, snapshot: &dyn Fn() -> Snapshot) -> Result<()> {
        let (arcs, labels) = snapshot()?;
        let to_beat = self.network.delivered();
        keep_if_better(self.network, arcs, to_beat)?;
        let most = most_deliverable(self.network, &labels)?;
        self.watch.tighten(self.network.delivered(), most);
        Ok(())
    }
}

/// The labels as the search's potentials. The tiers move as close together as they can without
/// making a reduced cost negative.
fn potentials(network: &Network, basis: &Basis, goal: f64) -> Result<Vec<Cost>> {
    let mut labels = collected((0..=network.super_sink).map(|node| basis.label(node)))?;
    labels[network.super_source as usize] = TIER;
    if goal.is_infinite() {
        labels[network.super_sink as usize] = 0;
    }
    let is_in_range = |&label: &Cost| {
        (0..3).contains(&tier(label)) && (label - tier(label) * TIER).abs() <= MAX_COST
    };
    if !labels.iter().all(is_in_range) {
        return Err(FlowError::OutOfRange);
    }
    // How far each tier must lie above each lower one.
    let mut gaps = [[0; 3]; 3];
    for (arc, id) in network.arcs.iter().zip(0..) {
        let forward = ResidualArc::forward(id);
        let [tail, head] = [arc.tail, arc.head].map(|node| labels[node as usize]);
        let length = basis.circulation.lengths[id as usize].max(0);
        let (residual, [low, high], length) = match tier(tail) < tier(head) {
            true => (forward, [tail, head], length),
            false => (forward.reverse(), [head, tail], -length),
        };
        if tier(low) < tier(high) && arc.is_open(residual) {
            let gap = &mut gaps[tier(low) as usize][tier(high) as usize];
            *gap = (*gap).max((tier(high) - tier(low)) * TIER - (length + high - low));
        }
    }
    let bases = [0, gaps[0][1], gaps[0][2].max(gaps[0][1] + gaps[1][2])];
    for label in &mut labels {
        *label = tier(*label) * TIER - *label - bases[tier(*label) as usize];
    }
    Ok(labels)
}
