//! Removes the paths that only carry what is left where two limits almost tie.

use crate::error::Result;
use crate::memory::{collected, filled};
use crate::network::{Network, SNAP};
use crate::paths::{Path, Paths};

/// A path that is this much of a full arc, a source or a target is there for its own sake.
const OWN_SHARE: f64 = 1e-6;

/// Drops the smallest such paths, as long as together they deliver no more than `budget`.
pub(crate) fn sweep(network: &mut Network, paths: &mut Paths, mut budget: f64) -> Result<()> {
    let is_dust = |path: Path| {
        !amounts(network, paths, path).any(|(id, amount)| {
            let arc = &network.arcs[id];
            let is_limit = arc.flow == arc.capacity || id >= network.supplies.start;
            is_limit && amount >= arc.flow * OWN_SHARE
        })
    };
    let kept = paths.largest_first.iter().rev().filter(|path| {
        let is_dropped = path.delivered <= budget && is_dust(**path);
        budget -= if is_dropped { path.delivered } else { 0.0 };
        !is_dropped
    });
    let mut kept = collected(kept.copied())?;
    if kept.len() == paths.largest_first.len() {
        return Ok(());
    }
    // Subtracting would leave rounding behind, so the flows are added up anew.
    let mut flows = filled(network.arcs.len(), 0.0)?;
    for &path in &kept {
        amounts(network, paths, path).for_each(|(id, amount)| flows[id] += amount);
    }
    for (arc, flow) in network.arcs.iter_mut().zip(flows) {
        if flow < arc.flow * (1.0 - SNAP) {
            arc.flow = flow;
        }
    }
    kept.reverse();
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
