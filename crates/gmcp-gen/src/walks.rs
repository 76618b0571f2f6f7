//! The random elementary paths and cycles that are laid into a network.

use crate::GenerateError;
use crate::limits::reserved;
use crate::random::{Random, Stream};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Walks {
    pub(crate) nodes: usize,
    pub(crate) paths: usize,
    pub(crate) cycles: usize,
    pub(crate) max_length: usize,
}

impl Walks {
    /// Calls `visit` with the nodes of each path and cycle. A cycle ends with its first node.
    pub(crate) fn for_each(
        &self,
        seed: u64,
        mut visit: impl FnMut(&[u32]) -> Result<(), GenerateError>,
    ) -> Result<(), GenerateError> {
        if self.paths == 0 && self.cycles == 0 {
            return Ok(());
        }
        let target = self.nodes as u32 - 1;
        // Shuffling a prefix of any permutation gives a uniform sample, so one array serves every
        // walk. Its spare last place makes room for the node that ends a walk.
        let mut order = reserved(self.nodes + 1)?;
        let mut close = |order: &mut [u32], length: usize, end: u32| {
            let displaced = std::mem::replace(&mut order[length], end);
            let visited = visit(&order[..=length]);
            order[length] = displaced;
            visited
        };

        // Stepping to unused nodes until the target is drawn puts it at a uniform place.
        order.extend(0..=target);
        let mut random = Random::new(seed, Stream::Paths);
        for _ in 0..self.paths {
            let length = 1 + random.below(self.longest_path() as u64) as usize;
            shuffle_prefix(&mut order[1..target as usize], length - 1, &mut random);
            close(&mut order, length, target)?;
        }

        order.clear();
        order.extend((0..=target).chain([0]));
        let mut random = Random::new(seed, Stream::Cycles);
        for _ in 0..self.cycles {
            let length = 2 + random.below(self.longest_cycle() as u64 - 1) as usize;
            shuffle_prefix(&mut order[..self.nodes], length, &mut random);
            let first = order[0];
            close(&mut order, length, first)?;
        }
        Ok(())
    }

    fn longest_path(&self) -> usize {
        self.max_length.min(self.nodes.saturating_sub(1))
    }

    fn longest_cycle(&self) -> usize {
        self.max_length.min(self.nodes)
    }

    /// The expected total length, in which an arc counts each time it is used.
    pub(crate) fn expected_steps(&self) -> f64 {
        self.paths as f64 * (1.0 + self.longest_path() as f64) / 2.0
            + self.cycles as f64 * (2.0 + self.longest_cycle() as f64) / 2.0
    }

    /// A bound on the variance of the total length.
    pub(crate) fn step_variance(&self) -> f64 {
        let longest = self.longest_cycle() as f64;
        (self.paths as f64 + self.cycles as f64) * longest * longest / 12.0
    }

    /// The expected number of distinct arcs.
    pub(crate) fn expected_arcs(&self) -> f64 {
        if self.nodes < 2 || self.max_length == 0 {
            return 0.0;
        }
        let (n, longest) = (self.nodes as f64, self.longest_path() as f64);
        let on_a_cycle = (2.0 + self.longest_cycle() as f64) / 2.0 / (n * (n - 1.0));
        // Each kind of node pair: how many there are, and how many of them one path uses.
        let direct = (1.0, 1.0 / longest);
        let first_or_last = (2.0 * (n - 2.0), 2.0 * (1.0 - 1.0 / longest));
        let inner = (
            (n - 2.0) * (n - 3.0),
            (longest - 1.0) * (longest - 2.0) / (2.0 * longest),
        );
        let backward = (2.0 * n - 3.0, 0.0);
        let covered = |(pairs, used): (f64, f64)| {
            let log_missed =
                log_never(used / pairs, self.paths) + log_never(on_a_cycle, self.cycles);
            pairs * -libm::expm1(log_missed)
        };
        let kinds = [direct, first_or_last, inner, backward].into_iter();
        kinds.filter(|&(pairs, _)| pairs > 0.0).map(covered).sum()
    }
}

/// The logarithm of the chance that an event happens in none of `trials`.
fn log_never(chance: f64, trials: usize) -> f64 {
    match trials {
        0 => 0.0,
        _ => trials as f64 * libm::log1p(-chance),
    }
}

/// The first `length` steps of a Fisher–Yates shuffle.
fn shuffle_prefix(nodes: &mut [u32], length: usize, random: &mut Random) {
    for place in 0..length {
        let pick = place + random.below((nodes.len() - place) as u64) as usize;
        nodes.swap(place, pick);
    }
}
