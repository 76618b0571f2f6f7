//! Removes *dust* from the answer. Where two capacities on a path are equal but for rounding, the
//! first augmentation saturates one, and a later path may carry just the difference.

use gmcp_graph::memory::{filled, push, reserved};

use crate::error::Result;
use crate::network::{Network, SNAP, TIE};
use crate::paths::{Path, Paths};

/// A path is not dust, however small, if it carries at least this share of the flow of a saturated
/// arc, a source or a target. That limit is then small itself, and the path is no rounding error.
const OWN_SHARE: f64 = 1e-6;

/// How much of the delivery may be dropped as dust. What is delivered and what is sent must both
/// still tie with the optimum, and `must_arrive` must still arrive.
pub(crate) fn budget(network: &Network, sending_prices: &[f64], must_arrive: f64) -> f64 {
    let sending = network.source_arcs().iter().filter(|arc| arc.flow > 0.0);
    let efficiencies = sending.map(|arc| sending_prices[arc.head as usize]);
    let last_efficiency = efficiencies.fold(1.0, f64::min);
    let to_spare = network.delivered() - must_arrive * (1.0 - TIE);
    (TIE * last_efficiency * network.sent())
        .min(TIE * network.delivered())
        .min(to_spare)
        / 2.0
}

/// Whether some arc that is not full carries as little as dust would.
pub(crate) fn is_likely(network: &Network, budget: f64) -> bool {
    (network.carrying()).any(|(arc, _)| arc.flow <= budget && arc.flow < arc.capacity)
}

/// Drops the smallest paths of dust, as long as together they deliver no more than `budget`.
pub(crate) fn sweep(network: &mut Network, paths: &mut Paths, mut budget: f64) -> Result<()> {
    let is_dust = |path: Path| {
        !amounts(network, paths, path).any(|(id, amount)| {
            let arc = &network.arcs[id];
            let is_limit = arc.flow == arc.capacity || id >= network.supplies.start;
            is_limit && amount >= arc.flow * OWN_SHARE
        })
    };
    let mut dropped = Vec::new();
    for (place, &path) in paths.largest_first.iter().enumerate().rev() {
        if path.delivered <= budget && is_dust(path) {
            budget -= path.delivered;
            push(&mut dropped, place)?;
        }
    }
    if dropped.is_empty() {
        return Ok(());
    }

    // For each arc, the flow of the paths that are kept, and that of the dust.
    let mut shares = filled(network.arcs.len(), [0.0; 2])?;
    let mut kept = reserved(paths.largest_first.len())?;
    for (place, &path) in paths.largest_first.iter().enumerate() {
        let is_dropped = dropped.pop_if(|next| *next == place).is_some();
        for (id, amount) in amounts(network, paths, path) {
            shares[id][usize::from(is_dropped)] += amount;
        }
        kept.extend((!is_dropped).then_some(path));
    }
    for (arc, [staying, dust]) in network.arcs.iter_mut().zip(shares) {
        // Work from the smaller of the two sums, which has the smaller rounding error.
        if dust > staying {
            arc.flow = staying;
        } else if dust > arc.flow * SNAP {
            arc.flow -= dust;
        }
    }
    paths.largest_first = kept;
    Ok(())
}

/// The network's arcs on `path`, each with what enters it.
fn amounts(network: &Network, paths: &Paths, path: Path) -> impl Iterator<Item = (usize, f64)> {
    paths.network_arcs(path).scan(path.sent, |amount, id| {
        let entering = *amount;
        *amount *= network.arcs[id].factor;
        Some((id, entering))
    })
}
