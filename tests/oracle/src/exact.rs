//! Networks of short decimals, and the rule for ties in exact rational arithmetic.
//!
//! Many of their routes tie on paper and differ in the last bits of a float.

use std::cmp::Reverse;

use gmcp_graph::{Graph, Query, Route};
use num_rational::Ratio;

use crate::random::{Rng, build};

/// An exact amount. Seven factors of two digits stay well within its range.
pub type Exact = Ratio<i128>;

const CAPACITIES: [i128; 12] = [57, 57, 100, 100, 19, 30, 21, 70, 63, 300, 5700, 10_000];
const PERCENTAGES: [i128; 14] = [100, 100, 100, 57, 57, 19, 30, 70, 21, 90, 63, 10, 1, 3];

/// The float that a file's decimal would be read as.
pub fn float(amount: Exact) -> f64 {
    *amount.numer() as f64 / *amount.denom() as f64
}

/// A question on a small network of decimals, from node 0 to the last.
#[derive(Clone, Debug)]
pub struct Decimals {
    node_count: u32,
    arcs: Vec<(u32, u32, Exact, Exact)>,
    supply: Option<Exact>,
}

/// A simple path with its exact worth.
#[derive(Clone, Debug, PartialEq)]
pub struct ExactPath {
    /// Its arcs, by their place in the input.
    pub arcs: Vec<usize>,
    /// What it delivers of the supply.
    pub delivered: Exact,
    /// The product of its factors.
    pub efficiency: Exact,
}

impl ExactPath {
    /// Greater for the better route: it delivers more, or sends less, or has fewer arcs.
    pub fn merit(&self) -> (Exact, Exact, Reverse<usize>) {
        (self.delivered, self.efficiency, Reverse(self.arcs.len()))
    }
}

impl Decimals {
    /// The network with this seed. With `gains`, some factors are 2, 3 or 10.
    pub fn seeded(seed: u64, gains: bool) -> Self {
        let mut rng = Rng::new(seed);
        let node_count = 3 + rng.below(5);
        let arcs = (0..2 * node_count + rng.below(3 * node_count)).map(|_| {
            let percentage = match gains && rng.below(6) == 0 {
                true => rng.pick(&[200, 300, 1000]),
                false => rng.pick(&PERCENTAGES),
            };
            let capacity = Exact::from(rng.pick(&CAPACITIES));
            (
                rng.below(node_count),
                rng.below(node_count),
                capacity,
                Exact::new(percentage, 100),
            )
        });
        let arcs = arcs.collect();
        let supply = rng
            .pick(&[None, None, Some(100), Some(10)])
            .map(Exact::from);
        Self {
            node_count,
            arcs,
            supply,
        }
    }

    /// The network in floats.
    pub fn graph(&self) -> Graph {
        let arcs = self.arcs.iter();
        build(
            self.node_count,
            arcs.map(|&(from, to, u, p)| (from, to, float(u), float(p))),
        )
    }

    /// The question in floats.
    pub fn query(&self) -> Query {
        Query::new(0, self.node_count - 1).with_supply(self.supply.map_or(f64::INFINITY, float))
    }

    /// Every simple path of at most `max_hops` arcs, best first.
    pub fn paths(&self, max_hops: usize) -> Vec<ExactPath> {
        let (mut open, mut complete) = (vec![(vec![0], vec![])], vec![]);
        while let Some((nodes, arcs)) = open.pop() {
            let last = nodes[nodes.len() - 1];
            if last == self.node_count - 1 {
                complete.push(self.path(arcs));
                continue;
            }
            for (index, &(from, to, ..)) in self.arcs.iter().enumerate() {
                if from == last && !nodes.contains(&to) && arcs.len() < max_hops {
                    open.push(([&nodes[..], &[to]].concat(), [&arcs[..], &[index]].concat()));
                }
            }
        }
        complete.sort_by_cached_key(|path| Reverse(path.merit()));
        complete
    }

    /// What a solver's route is worth on paper.
    pub fn judge(&self, route: &Route) -> ExactPath {
        assert_eq!(
            (route.source(), route.target()),
            (self.query().source(), self.query().target())
        );
        self.path(
            route
                .hops()
                .iter()
                .map(|hop| hop.arc().input_index())
                .collect(),
        )
    }

    fn path(&self, arcs: Vec<usize>) -> ExactPath {
        let (mut held, mut efficiency) = (self.supply, Exact::from(1));
        for &(_, _, capacity, factor) in arcs.iter().map(|&index| &self.arcs[index]) {
            held = Some((held.map_or(capacity, |held| held.min(capacity)) * factor).min(capacity));
            efficiency *= factor;
        }
        ExactPath {
            arcs,
            delivered: held.unwrap(),
            efficiency,
        }
    }
}

/// Of `paths`, the best on which `amount` arrives.
pub fn cheapest(paths: &[ExactPath], amount: Exact) -> Option<&ExactPath> {
    let able = paths.iter().filter(|path| path.delivered >= amount);
    able.max_by_key(|path| (path.efficiency, Reverse(path.arcs.len())))
}

/// Of `paths`, which are best first, those that are best for some supply, most efficient first.
pub fn front(paths: &[ExactPath]) -> Vec<&ExactPath> {
    let mut front: Vec<&ExactPath> = vec![];
    for path in paths {
        if front
            .first()
            .is_none_or(|fuller| path.efficiency > fuller.efficiency)
        {
            front.insert(0, path);
        }
    }
    front
}
