//! Batches get the index that pays, and give the plain search's answers with it.

use gmcp_graph::Graph;
use gmcp_oracle::{Rng, assert_close};

use super::*;
use crate::solvers::Solver;

fn roads() -> Graph {
    gmcp_gen::Roads::new(50).generate(1).unwrap()
}

fn delivered<F: Real>(route: Option<Route<F>>) -> f64 {
    route.map_or(0.0, |route| route.delivered().widen())
}

/// The techniques that a batch of `count` queries searches with, in order.
fn techniques<F: Real>(graph: &Graph<F>, count: usize, tolerance: f64) -> Vec<&'static str> {
    let (mut rng, nodes) = (Rng::new(1), graph.node_count() as u32);
    let query = |_| Query::new(rng.below(nodes), rng.below(nodes));
    let queries: Vec<Query<F>> = (0..count).map(query).collect();
    let indexes = Default::default();
    let found = solve_in(Borrowing(graph.view(), &indexes), &queries, delivered).unwrap();
    assert_eq!(found.len(), count);
    let mut plain = Solver::new(graph);
    for (&query, found) in queries.iter().zip(found).step_by(7) {
        let expected = delivered(plain.solve(query).unwrap());
        assert!(found == expected || (found / expected - 1.0).abs() < tolerance);
    }
    let used = indexes.iter().filter_map(OnceLock::get);
    used.map(Index::technique).collect()
}

#[test]
fn a_batch_builds_the_steps_that_pay() {
    let roads = roads();
    assert_eq!(techniques(&roads, 2, 1e-12), ["none"]);
    assert_eq!(
        techniques(&roads, 2000, 1e-12),
        ["none", "tier", "hierarchy"]
    );
    let narrow: Graph<f32> = roads.view().to_graph().unwrap();
    assert_eq!(techniques(&narrow, 2000, 1e-4), ["none", "tier"]);
}

#[test]
fn all_pairs_get_the_hierarchy_and_still_have_routes() {
    let (roads, mut from_hierarchy) = (roads(), 0);
    let check = |reach: Reach<'_>| {
        if reach.source().get().is_multiple_of(100) {
            let mut plain = Solver::new(&roads);
            let expected = plain.reach(reach.source(), 50.0).unwrap().delivered();
            for node in roads.nodes().step_by(13) {
                assert_close(reach.delivered()[node.index()], expected[node.index()]);
                assert_close(
                    delivered(reach.route(node).unwrap()),
                    expected[node.index()],
                );
            }
            return alloc::format!("{reach:?}").contains("OnDemand");
        }
        false
    };
    reach_all(&roads, 50.0, check, |has_no_tree| {
        from_hierarchy += usize::from(has_no_tree);
        Ok::<(), SolveError>(())
    })
    .unwrap();
    assert!(from_hierarchy >= 20, "{from_hierarchy}");
}

#[test]
fn other_engines_hand_over_the_tree_that_they_have() {
    let graph: Graph = Rng::new(1).graph(30, 20_000, 1);
    for index in [Index::default(), Index::default().step(graph.view())] {
        let describe = |reach: Reach<'_>| alloc::format!("{reach:?}");
        let reach = Engines::fastest(graph.view(), &index).with_reach(0.into(), 1.0, describe);
        assert!(reach.unwrap().contains("Known"));
    }
}
