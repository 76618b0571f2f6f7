//! Timed answers, and their comparison.

use std::time::Instant;

use anyhow::{Result, ensure};
use gmcp_cpu::{Query, Route, SolveError};

/// The deliveries of some queries, and the mean time that one took.
pub(crate) struct Timed {
    pub(crate) seconds: f64,
    pub(crate) delivered: Vec<f64>,
}

impl Timed {
    /// Fails unless the answers are the same, up to the rounding of a long route.
    pub(crate) fn agree_with(&self, peer: &Self) -> Result<()> {
        ensure!(
            self.delivered.len() == peer.delivered.len(),
            "the answers differ in number"
        );
        for (index, (ours, theirs)) in self.delivered.iter().zip(&peer.delivered).enumerate() {
            // The peers let a product underflow to 0.
            let tolerance = (1e-12 * ours.min(*theirs)).max(f64::MIN_POSITIVE);
            let agrees = ours == theirs || (ours - theirs).abs() <= tolerance;
            ensure!(
                agrees,
                "answer {index} is {ours}, but the peer says {theirs}"
            );
        }
        Ok(())
    }

    /// How many times as fast as `peer` this is, provided that the answers agree.
    pub(crate) fn speedup_over(&self, peer: &Self) -> Result<f64> {
        self.agree_with(peer)?;
        Ok(peer.seconds / self.seconds)
    }
}

pub(crate) fn time<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}

/// Times each query once, after warming the solver on the same pairs reversed: a repeated query
/// would find its arcs in the cache.
pub(crate) fn time_queries(
    pairs: &[[u32; 2]],
    supply: f64,
    mut solve: impl FnMut(Query) -> Result<Option<Route>, SolveError>,
) -> Result<Timed> {
    let mut delivered = |source, target| {
        let route = solve(Query::new(source, target).with_supply(supply))?;
        Ok(route.map_or(0.0, |route| route.delivered()))
    };
    for &[source, target] in &pairs[..pairs.len().div_ceil(4)] {
        delivered(target, source)?;
    }
    let answers = pairs
        .iter()
        .map(|&[source, target]| delivered(source, target));
    let (delivered, seconds) = time(|| answers.collect::<Result<_>>());
    Ok(Timed {
        seconds: seconds / pairs.len() as f64,
        delivered: delivered?,
    })
}
