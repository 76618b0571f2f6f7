//! Times, their statistics, and ratios that count only if the answers agree.

use std::time::Instant;

use anyhow::{Result, ensure};

/// The result of `work`, and the seconds that it took.
pub fn time<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}

/// The least of the times that `runs` calls of `seconds` give.
pub fn fastest(runs: usize, mut seconds: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |least, _| Ok(seconds()?.min(least)))
}

/// The value that `share` of the others lie below, interpolated between neighbours. There must be
/// at least one.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place as usize], sorted[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

/// The middle one of `values`.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(&Vec::from_iter(values), 0.5)
}

/// The mean that suits ratios.
pub fn geometric_mean(values: &[f64]) -> f64 {
    let logarithms: f64 = values.iter().copied().map(f64::ln).sum();
    (logarithms / values.len() as f64).exp()
}

/// Fails unless each of our answers is within the share `tolerance` of the peer's.
pub fn agree(ours: &[f64], theirs: &[f64], tolerance: f64) -> Result<()> {
    ensure!(ours.len() == theirs.len(), "the answers differ in number");
    for (index, (ours, theirs)) in ours.iter().zip(theirs).enumerate() {
        // The peers let a product underflow to 0.
        let allowed = (tolerance * ours.min(*theirs)).max(f64::MIN_POSITIVE);
        ensure!(
            ours == theirs || (ours - theirs).abs() <= allowed,
            "answer {index} is {ours}, but the peer says {theirs}"
        );
    }
    Ok(())
}

/// The answers to some queries, with their time.
pub struct Timed {
    /// The mean time of one query.
    pub seconds: f64,
    /// In the order of the queries.
    pub answers: Vec<f64>,
}

impl Timed {
    /// Times `work`, which answers `count` queries.
    pub fn run(count: usize, work: impl FnOnce() -> Result<Vec<f64>>) -> Result<Self> {
        let (answers, seconds) = time(work);
        Ok(Self {
            seconds: seconds / count as f64,
            answers: answers?,
        })
    }

    /// How many times as fast as `peer` this is, provided that the answers [`agree`].
    pub fn speedup_over(&self, peer: &Self, tolerance: f64) -> Result<f64> {
        agree(&self.answers, &peer.answers, tolerance)?;
        Ok(peer.seconds / self.seconds)
    }
}

#[cfg(test)]
mod tests;
