//! Networks on which an index could change an answer, with the right answers.

use super::*;

/// A chain of `hops` arcs from node 0 to node 1, whose inner nodes start at `first`.
fn chain(first: u32, hops: u32, factor: f64) -> impl Iterator<Item = (u32, u32, f64, f64)> {
    let node = move |place| match place {
        0 => 0,
        _ if place == hops => 1,
        _ => first + place - 1,
    };
    (0..hops).map(move |place| (node(place), node(place + 1), 1.0, factor))
}

/// Three chains beside one arc that keeps `share` of what they do.
fn chains_beside_an_arc(hops: u32, factor: f64, share: f64) -> Graph {
    let chains = (0..3).flat_map(|number| chain(2 + number * (hops - 1), hops, factor));
    let arc = (0, 1, 1.0, factor.powi(hops as i32) * share);
    Graph::from_arcs(chains.chain([arc])).unwrap()
}

#[test]
fn a_huge_supply_gets_through_where_the_efficiency_underflows() {
    let graph = Graph::from_factors((0..40).map(|node| (node, node + 1, 1e-9))).unwrap();
    let query = Query::new(0, 40).with_supply(1e300);
    let all = techniques(&graph);
    assert_eq!(all.len(), 4);
    for technique in &all {
        let mut engines = engines(technique, &graph);
        assert_near(engines.solve(query).unwrap().unwrap().delivered(), 1e-60);
        assert_near(
            engines.deliver(query, 1e-70).unwrap().unwrap().sent(),
            1e290,
        );
        assert_eq!(engines.deliver(query, 1e-50), Ok(None));
        let mut alone = technique.engine(graph.view());
        let found = alone.least(query, 1e-70, &Limits::default());
        assert_eq!(found, Ok(Found::Undecided));
    }
}

#[test]
fn every_technique_agrees_on_huge_supplies_and_tiny_factors() {
    let mut hierarchies = 0;
    for seed in 0..24 {
        let rng = &mut Rng::new(seed);
        let graph = lattice(rng, [45, 2], 10, |rng| {
            let capacity = rng.pick(&[f64::INFINITY, f64::INFINITY, 1e305, 1e250]);
            (capacity, 1e-8 * rng.between(0.1, 1.0))
        });
        let mut plain = Solver::new(&graph);
        for technique in techniques(&graph) {
            hierarchies += usize::from(matches!(technique, Technique::Hierarchy(_)));
            let mut fast = engines(&technique, &graph);
            for _ in 0..10 {
                let supply = rng.pick(&[1e300, 1e200, f64::MAX]);
                let query = Query::new(rng.below(8), 44 - rng.below(8)).with_supply(supply);
                let most = plain.solve(query).unwrap().unwrap().delivered();
                assert_near(fast.solve(query).unwrap().unwrap().delivered(), most);
                for amount in [most, 1e-9 * most, 2.0 * most] {
                    let sent = |route: Option<Route>| route.map_or(0.0, |route| route.sent());
                    let expected = sent(plain.deliver(query, amount).unwrap());
                    assert_near(sent(fast.deliver(query, amount).unwrap()), expected);
                }
            }
        }
    }
    assert!(hierarchies > 12, "{hierarchies}");
}

#[test]
fn a_long_route_beats_a_short_one_that_loses_more_than_the_tolerance() {
    for (hops, factor, loss) in [(300, 1.0, 5e-12), (300, 0.999, 5e-12), (2000, 1.0, 2e-12)] {
        let graph = chains_beside_an_arc(hops, factor, 1.0 - loss);
        let (query, best) = (Query::new(0, 1), factor.powi(hops as i32));
        let all = techniques(&graph);
        assert_eq!(all.len(), 4);
        for technique in all.iter().chain([&Technique::None]) {
            let mut engines = engines(technique, &graph);
            assert_near(engines.solve(query).unwrap().unwrap().delivered(), best);
            assert_near(engines.reach(0, 1.0).unwrap()[1], best);
            assert_near(
                engines.deliver(query, 0.5).unwrap().unwrap().sent(),
                0.5 / best,
            );
            let routes = engines.routes(query, 5).unwrap();
            let lengths = routes.iter().map(|route| route.hops().len() as u32);
            assert_eq!(Vec::from_iter(lengths), [hops, hops, hops, 1]);
        }
    }
}

#[test]
fn the_guards_against_the_penalty_fire_only_where_it_would_cost_a_route() {
    for (share, fires) in [(1.0 - 5e-12, true), (1.0, false), (1.0 - 1e-9, false)] {
        let graph = chains_beside_an_arc(300, 1.0, share);
        let all = techniques(&graph);
        let Technique::Hierarchy(hierarchy) = &all[2] else {
            panic!("chains suit a hierarchy");
        };
        assert_eq!(hierarchy.breaks_ties(), !fires);
        for technique in [&all[0], &all[2]] {
            let mut alone = technique.engine(graph.view());
            let found = alone.least(Query::new(0, 1), 0.5, &Limits::default());
            assert_eq!(found == Ok(Found::Undecided), fires);
        }
    }
}

#[test]
fn a_route_that_ties_within_the_tolerance_wins_by_its_length() {
    let graph = chains_beside_an_arc(300, 1.0, 1.0 - 1e-13);
    for technique in techniques(&graph) {
        let route = engines(&technique, &graph).solve_cheapest(Query::new(0, 1));
        assert_eq!(route.unwrap().unwrap().hops().len(), 1);
    }
}

#[test]
fn small_losses_in_a_row_add_up() {
    // Each pair of nodes is joined by ten lossless arcs, and by one that loses less than they are
    // penalised.
    let arcs = (0..600).flat_map(|node| {
        let bypass = (node % 10 == 0).then_some((node, node + 10, 1.0, 1.0 - 2e-13));
        [(node, node + 1, 1.0, 1.0)].into_iter().chain(bypass)
    });
    let graph = Graph::from_arcs(arcs).unwrap();
    for technique in techniques(&graph) {
        let (mut engines, query) = (engines(&technique, &graph), Query::new(0, 600));
        assert_near(engines.solve(query).unwrap().unwrap().delivered(), 1.0);
        let sent = engines.deliver(query, 0.5).unwrap().unwrap().sent();
        assert!(sent < 0.5 * (1.0 + 1.01e-12), "{sent}");
    }
}

#[test]
fn labels_for_routes_keep_within_their_budget_and_give_way_to_underflow() {
    let rng = &mut Rng::new(1);
    let graph: Graph = rng.graph(300, 900, 0);
    let ranked = Index::default().followed_by(graph.view(), ranked(graph.view()), NextStep::None);
    let labelled = |worth, bytes| ranked.with_route_labels(graph.view(), worth, bytes);
    let bytes = labelled(u64::MAX, usize::MAX).unwrap().memory_bytes();
    assert!(labelled(u64::MAX, bytes / 2).is_none());
    assert!(labelled(Index::route_labels_cost(graph.view()) / 2, usize::MAX).is_none());

    // Each half is a label, and only their product underflows.
    let graph = Graph::from_factors([(0, 1, 1e-200), (1, 2, 1e-200), (1, 3, 1.0)]).unwrap();
    let all = techniques(&graph);
    let labels = all.iter().find(|it| matches!(it, Technique::Labelled(..)));
    let query = Query::new(0, 2).with_supply(1e300);
    assert_eq!(labels.unwrap().engine(graph.view()).delivery(query), None);
    let route = engines(labels.unwrap(), &graph).solve_cheapest(query);
    assert_near(route.unwrap().unwrap().delivered(), 1e-100);
}

#[test]
fn what_one_query_has_found_prunes_only_that_query() {
    let graph = lattice(&mut Rng::new(2), [12, 10], 10, |rng| rng.arc_values(0));
    let hierarchy = try_hierarchy(&graph).unwrap();
    let (mut fast, mut plain) = (engines(&hierarchy, &graph), Solver::new(&graph));
    let query = Query::new(0, 119);
    let most = plain.solve(query).unwrap().unwrap().delivered();
    for before in [
        query.with_supply(1e-9),
        Query::new(119, 0),
        Query::new(1, 119),
        query,
    ] {
        fast.solve(before).unwrap();
        let [found, expected] = [fast.deliver(query, most), plain.deliver(query, most)];
        assert_as_good(found.unwrap().as_ref(), expected.unwrap().as_ref());
    }
}
