//! Seeded pairs of nodes, and how a router is timed on them.

use anyhow::Result;
use gmcp::{NodeId, Router};
use gmcp_bench::{Random, Timed};
use rayon::ThreadPoolBuilder;

/// Answers may differ by this share: 1e-12 for a tie, and as much for the rounding of a long route.
pub(crate) const TOLERANCE: f64 = 2e-12;

/// A source and a target.
pub(crate) type Pair = (NodeId, NodeId);

/// Pairs of distinct nodes, each equally likely.
pub(crate) fn pairs(node_count: usize, count: usize, seed: u64) -> Vec<Pair> {
    let mut random = Random::new(seed);
    let mut node = || NodeId::new(random.below(node_count as u64) as u32);
    let pairs = std::iter::repeat_with(|| (node(), node()));
    pairs.filter(|(from, to)| from != to).take(count).collect()
}

/// `Router::solve` on each pair, which builds the route and applies the rule for ties.
pub(crate) fn time_solve(router: &Router, pairs: &[Pair]) -> Result<Timed> {
    time_warm(pairs, |pairs| {
        let solve = |(from, to): &Pair| Ok(router.solve(from, to)?.delivered());
        pairs.iter().map(solve).collect()
    })
}

/// `Router::batch` on one thread, which gives the deliveries alone.
pub(crate) fn time_batch(router: &Router, pairs: &[Pair]) -> Result<Timed> {
    on_threads(1, || time_warm(pairs, |pairs| Ok(router.batch(pairs)?)))
}

/// Does `work` with no more than this many threads.
pub(crate) fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
    pool.install(work)
}

/// Times each pair once, after warming up on some of them reversed: a repeated query would find its
/// arcs in the cache.
fn time_warm(pairs: &[Pair], answer: impl Fn(&[Pair]) -> Result<Vec<f64>>) -> Result<Timed> {
    let some = &pairs[..pairs.len().div_ceil(4)];
    answer(&Vec::from_iter(some.iter().map(|&(from, to)| (to, from))))?;
    Timed::run(pairs.len(), || answer(pairs))
}
