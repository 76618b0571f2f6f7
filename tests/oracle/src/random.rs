//! Seeded numbers and networks.

use gmcp_graph::{Gains, Graph, GraphBuilder, Real};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// Seeded random numbers.
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The stream with this seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A whole number in `0..bound`.
    pub fn below(&mut self, bound: u32) -> u32 {
        (self.0.next_u64() % u64::from(bound)) as u32
    }

    /// A number between `low` and `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    /// A capacity and a factor, in one of [`STYLES`] styles: from continuous to rich in ties,
    /// lossless arcs, zeros and infinities.
    pub fn arc_values(&mut self, style: u32) -> (f64, f64) {
        const INF: f64 = f64::INFINITY;
        match style % STYLES {
            0 => (self.between(1.0, 10.0), self.between(0.1, 1.0)),
            1 => (f64::from(1 + self.below(10)), self.between(0.1, 0.99)),
            2 => (
                self.pick(&[0.0, 1.0, 2.0, 4.0, 8.0, INF]),
                self.pick(&[0.0, 0.25, 0.5, 1.0, 1.0]),
            ),
            3 => (self.pick(&[1.0, 2.0, 3.0, INF]), 1.0),
            4 => (
                self.pick(&[INF, INF, 5.0]),
                self.pick(&[0.7, 0.9, 0.99, 1.0]),
            ),
            _ => (
                self.between(0.0, 12.0).exp(),
                1.0 - self.between(0.0, 0.3).powi(3),
            ),
        }
    }

    /// A supply, which is unlimited half the time.
    pub fn supply(&mut self) -> f64 {
        let limited = [0.0, 0.5, 1.0, 3.0, 4.0, self.between(0.1, 20.0)];
        if self.below(2) == 0 {
            f64::INFINITY
        } else {
            self.pick(&limited)
        }
    }

    /// A random graph, too large to enumerate, with values in the given style.
    pub fn graph<F: Real>(&mut self, node_count: u32, arc_count: u32, style: u32) -> Graph<F> {
        let arcs = (0..arc_count).map(|_| {
            let (capacity, factor) = self.arc_values(style);
            (
                self.below(node_count),
                self.below(node_count),
                capacity,
                factor,
            )
        });
        build(node_count, arcs)
    }
}

/// The number of styles of [`Rng::arc_values`].
pub const STYLES: u32 = 6;

pub(crate) fn build<F: Real>(
    node_count: u32,
    arcs: impl Iterator<Item = (u32, u32, f64, f64)>,
) -> Graph<F> {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.ensure_nodes(node_count as usize);
    for (from, to, capacity, factor) in arcs {
        builder
            .add_arc(from, to, F::nearest(capacity), F::nearest(factor))
            .unwrap();
    }
    builder.build().unwrap()
}
