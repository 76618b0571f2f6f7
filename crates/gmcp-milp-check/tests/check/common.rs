//! Seeded small networks, and all their routes by enumeration.

use gmcp_graph::{ArcId, Gains, Graph, GraphBuilder, NodeId, Query, Real, Route};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The values that a network's arcs and supply are picked from.
pub(crate) struct Palette<'a> {
    pub(crate) amounts: &'a [f64],
    pub(crate) factors: &'a [f64],
}

pub(crate) const LOSSES: Palette = Palette {
    amounts: &[
        0.0,
        1.0,
        2.0,
        3.3,
        5.0,
        7.0,
        10.0,
        42.5,
        f64::INFINITY,
        f64::INFINITY,
    ],
    factors: &[0.0, 0.1, 0.3, 0.5, 0.55, 0.7, 0.8, 0.9, 0.99, 1.0, 1.0],
};

pub(crate) const GAINS: Palette = Palette {
    factors: &[0.0, 0.2, 0.3, 0.5, 0.7, 1.0 / 1.1, 1.0, 1.1, 1.5, 3.0],
    ..LOSSES
};

impl Palette<'_> {
    /// A network with parallel arcs, self-loops and undirected edges, and a query on it.
    pub(crate) fn case<F: Real>(&self, seed: u64) -> (Graph<F>, Query<F>) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let nodes = rng.random_range(2..=7u32);
        let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
        builder.ensure_nodes(nodes as usize);
        for _ in 0..rng.random_range(0..=4 * nodes) {
            let (from, to) = (rng.random_range(0..nodes), rng.random_range(0..nodes));
            let capacity = F::nearest(*self.amounts.choose(&mut rng).unwrap());
            let factor = F::nearest(*self.factors.choose(&mut rng).unwrap());
            if rng.random_bool(0.2) {
                builder.add_edge(from, to, capacity, factor).unwrap();
            } else {
                builder.add_arc(from, to, capacity, factor).unwrap();
            }
        }
        let source = rng.random_range(0..nodes);
        let mut query = Query::new(source, (source + u32::from(rng.random_bool(0.95))) % nodes);
        if rng.random_bool(0.4) {
            query = query.with_supply(F::nearest(*self.amounts.choose(&mut rng).unwrap()));
        }
        (builder.build().unwrap(), query)
    }
}

/// Every simple route from source to target, even those that deliver nothing.
pub(crate) fn all_routes<F: Real>(graph: &Graph<F>, query: Query<F>) -> Vec<Route<F>> {
    let mut routes = Vec::new();
    let mut open: Vec<(NodeId, Vec<ArcId>)> = vec![(query.source(), Vec::new())];
    while let Some((node, arcs)) = open.pop() {
        match Route::along(graph, query.source(), arcs.iter().copied(), query.supply()) {
            Ok(route) if node == query.target() => routes.push(route),
            Ok(_) => {
                let onward = graph.view().arcs_from(node);
                open.extend(onward.map(|arc| (arc.head(), [&arcs[..], &[arc.id()]].concat())));
            }
            Err(_repeated_node) => {}
        }
    }
    routes
}

pub(crate) fn best_delivery<F: Real>(graph: &Graph<F>, query: Query<F>) -> F {
    let routes = all_routes(graph, query);
    routes.iter().map(Route::delivered).fold(F::zero(), F::max)
}
