use gmcp_graph::{Graph, Query, Real};
use quickcheck::{Arbitrary, Gen};

use crate::random::{Rng, STYLES, build};

/// A question on a network that is small enough to enumerate.
#[derive(Clone, Debug)]
pub struct Case {
    /// The nodes are `0..node_count`.
    pub node_count: u32,
    /// `(from, to, capacity, factor)`, with parallel arcs and self-loops.
    pub arcs: Vec<(u32, u32, f64, f64)>,
    /// Where routes start.
    pub source: u32,
    /// Where routes end; sometimes the source.
    pub target: u32,
    /// What the source has.
    pub supply: f64,
}

impl Case {
    /// The case with this seed.
    pub fn seeded(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let node_count = rng.pick(&[1, 2, 3, 4, 5, 6, 6, 7, 7, 8, 8, 9]);
        let style = rng.below(STYLES);
        let arcs = (0..rng.below(4 * node_count) + node_count / 2).map(|_| {
            let (capacity, factor) = rng.arc_values(style);
            (
                rng.below(node_count),
                rng.below(node_count),
                capacity,
                factor,
            )
        });
        Self {
            node_count,
            arcs: arcs.collect(),
            source: rng.below(node_count),
            target: rng.below(node_count),
            supply: rng.supply(),
        }
    }

    /// The network as a graph.
    pub fn graph<F: Real>(&self) -> Graph<F> {
        build(self.node_count, self.arcs.iter().copied())
    }

    /// The question as a query.
    pub fn query<F: Real>(&self) -> Query<F> {
        Query::new(self.source, self.target).with_supply(F::nearest(self.supply))
    }
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        // quickcheck favours a few special integers, so mix several.
        let draws = (0..4).map(|_| u64::arbitrary(source));
        Self::seeded(draws.fold(0, |seed: u64, draw| seed.rotate_left(17) ^ draw))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        Box::new((0..case.arcs.len()).map(move |dropped| {
            let mut smaller = case.clone();
            smaller.arcs.remove(dropped);
            smaller
        }))
    }
}
