//! A* with the hierarchy or with trees as its potential, against searches that have no potential.

use gmcp_graph::NodeId;

use super::*;
use crate::engine::Merit;
use crate::solvers::walk;

type Values = fn(&mut Rng) -> (f64, f64);

/// The oracle's styles, and some that keep capacities binding along a route, or underflow.
fn networks() -> impl Iterator<Item = (Graph, Rng)> {
    let further: [Values; 4] = [
        |rng| (rng.pick(&[2.0, 3.0, 9.0]), rng.between(0.97, 1.0)),
        |rng| {
            (
                rng.pick(&[2.0, 3.0, f64::INFINITY]),
                rng.pick(&[1.0, 1.0, 0.9, 0.81]),
            )
        },
        |_| (5.0, 0.99),
        |rng| {
            (
                rng.pick(&[1e-300, 1.0, 1e300]),
                1e-7 * rng.between(0.1, 1.0),
            )
        },
    ];
    (0..STYLES + 4).flat_map(move |style| {
        let values = move |rng: &mut Rng| match style.checked_sub(STYLES) {
            Some(place) => further[place as usize](rng),
            None => rng.arc_values(style),
        };
        let shapes = [([11, 9], 10), ([16, 12], 7), ([50, 2], 9)];
        shapes.map(|(sides, tenths)| {
            let mut rng = Rng::new((100 * style + tenths).into());
            (lattice(&mut rng, sides, tenths, values), rng)
        })
    })
}

fn any_query(graph: &Graph, rng: &mut Rng) -> Query {
    let nodes = graph.node_count() as u32;
    let supplies = [rng.supply(), rng.supply(), f64::INFINITY, 1e300, 1e-305];
    Query::new(rng.below(nodes), rng.below(nodes)).with_supply(rng.pick(&supplies))
}

/// Yen's method with no bounds: a plain search for every spur of every route.
fn merits_by_plain_spurs(graph: &Graph, query: Query, count: usize) -> Vec<Merit<f64>> {
    let first = Solver::new(graph).solve_cheapest(query).unwrap();
    let (mut taken, mut candidates) = (Vec::<Route>::new(), Vec::from_iter(first));
    while taken.len() < count && !candidates.is_empty() {
        let beats = |one: usize, other: usize| {
            Merit::of(&candidates[one]).beats(Merit::of(&candidates[other]))
        };
        let best =
            (0..candidates.len()).reduce(|best, new| if beats(new, best) { new } else { best });
        let route = candidates.swap_remove(best.unwrap());
        taken.push(route.clone());
        let (mut solver, mut held) = (Solver::new(graph), query.supply());
        for (fixed, arc) in route.hops().iter().map(|hop| hop.arc()).enumerate() {
            let prefix = route.arcs().take(fixed);
            for other in taken
                .iter()
                .filter(|it| it.arcs().take(fixed).eq(prefix.clone()))
            {
                solver.avoid_arc(other.hops()[fixed].arc().id()).unwrap();
            }
            let onward = Query::new(arc.tail(), query.target()).with_supply(held);
            if let Some(rest) = solver.solve_cheapest(onward).unwrap() {
                let arcs = prefix.chain(rest.arcs());
                let new = Route::along(graph, query.source(), arcs, query.supply()).unwrap();
                if !candidates.contains(&new) {
                    candidates.push(new);
                }
            }
            solver.avoid_node(arc.tail()).unwrap();
            held = arc.transfer(held);
        }
    }
    taken.iter().map(Merit::of).collect()
}

#[test]
fn the_best_routes_are_those_of_plain_spur_searches() {
    let mut compared = 0;
    for (graph, mut rng) in networks() {
        let all = techniques(&graph);
        for _ in 0..6 {
            let query = any_query(&graph, &mut rng);
            let expected = merits_by_plain_spurs(&graph, query, 7);
            for technique in all.iter().chain([&Technique::None]) {
                let found = engines(technique, &graph).routes(query, 7).unwrap();
                assert_eq!(found.len(), expected.len());
                for (place, (route, &expected)) in found.iter().zip(&expected).enumerate() {
                    let merit = Merit::of(route);
                    assert!(
                        !merit.beats(expected) && !expected.beats(merit),
                        "{merit:?} for {expected:?}"
                    );
                    assert!(!found[..place].contains(route));
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn a_hierarchy_avoids_nodes_and_arcs_as_the_plain_search_does() {
    let (mut searches, mut decided) = (0, 0);
    for (graph, mut rng) in networks() {
        let Some(technique) = try_hierarchy(&graph) else {
            continue;
        };
        let (mut fast, mut alone) = (engines(&technique, &graph), technique.engine(graph.view()));
        for _ in 0..8 {
            let query = any_query(&graph, &mut rng);
            let Some(route) = fast.solve_cheapest(query).unwrap() else {
                continue;
            };
            for hop in route.hops() {
                let (mut plain, mut limits) = (Solver::new(&graph), Limits::default());
                let other = NodeId::new(rng.below(graph.node_count() as u32));
                let (nodes, arcs) = match rng.below(3) {
                    0 => (vec![hop.arc().head()], vec![]),
                    1 => (vec![], vec![hop.arc().id()]),
                    _ => (
                        vec![other],
                        vec![hop.arc().id(), route.hops()[0].arc().id()],
                    ),
                };
                for &node in &nodes {
                    plain.avoid_node(node).unwrap();
                    limits.avoid_node(node);
                }
                for &arc in &arcs {
                    plain.avoid_arc(arc).unwrap();
                    limits.avoid_arc(arc);
                }
                let delivered = |route: Option<Route>| route.map_or(0.0, |route| route.delivered());
                let most = delivered(plain.solve(query).unwrap());
                assert_near(
                    delivered(fast.solve_avoiding(query, &nodes, &arcs).unwrap()),
                    most,
                );

                let amount = rng.pick(&[0.3, 1.0 - 1e-12, 1.01]) * most.max(1e-200);
                let least = |engine: &mut dyn Engine| {
                    let found = engine.least(query, amount, &limits).unwrap();
                    let route = |arcs: Vec<_>| walk::route(graph.view(), query, &arcs).unwrap();
                    (found != Found::Undecided).then(|| found.into_walk().map(route))
                };
                searches += 1;
                if let Some(found) = least(&mut alone) {
                    decided += 1;
                    let expected = least(&mut plain).unwrap();
                    assert_eq!(found.is_some(), expected.is_some());
                    if let Some((found, expected)) = found.zip(expected) {
                        assert_near(found.efficiency(), expected.efficiency());
                        assert_eq!(found.hops().len(), expected.hops().len());
                    }
                }
            }
        }
    }
    assert!(
        searches > 1000 && 10 * decided > 9 * searches,
        "{decided} of {searches}"
    );
}

#[test]
fn an_outage_costs_a_small_part_of_a_search_whatever_was_asked_before() {
    let graph: Graph = gmcp_gen::Roads::new(70).generate(1).unwrap();
    let technique = try_hierarchy(&graph).unwrap();
    let (mut fast, mut plain) = (
        engines(&technique, &graph),
        engines(&Technique::None, &graph),
    );
    let (query, mut steps) = (Query::new(80, 4700), [0, 0]);
    for arc in fast.solve(query).unwrap().unwrap().arcs() {
        let mut fresh = engines(&technique, &graph);
        let expected = fresh.solve_avoiding(query, &[], &[arc]);
        assert_eq!(fast.solve_avoiding(query, &[], &[arc]), expected);
        assert_eq!(fast.work(), fresh.work());
        plain.solve_avoiding(query, &[], &[arc]).unwrap();
        steps[0] += fast.work().nodes_expanded();
        steps[1] += plain.work().nodes_expanded();
    }
    assert!(10 * steps[0] < steps[1], "{steps:?}");
}

#[test]
fn a_search_that_is_misled_from_both_ends_gives_way() {
    // Two lattices that lose little are joined by a wide bridge, which is closed, and by a narrow one.
    let side = lattice(&mut Rng::new(1), [200, 4], 10, |_| (9.0, 1.0));
    let copy = |shift| {
        side.arcs().map(move |arc| {
            (
                arc.tail().get() + shift,
                arc.head().get() + shift,
                9.0,
                0.9999,
            )
        })
    };
    let bridges = [(1, 800, 9.0, 1.0), (2, 802, 1.0, 0.5)];
    let graph = Graph::from_arcs(copy(0).chain(copy(800)).chain(bridges)).unwrap();
    let wide = graph
        .view()
        .arcs_from(1.into())
        .find(|arc| arc.head().get() == 800);
    let (wide, query, mut limits) = (wide.unwrap().id(), Query::new(0, 801), Limits::default());
    limits.avoid_arc(wide);
    let technique = try_hierarchy(&graph).unwrap();
    let mut alone = technique.engine(graph.view());
    let found = alone.most(query, &limits);
    assert_eq!(found, Ok(Found::Undecided), "{:?}", alone.last_work());
    let route = engines(&technique, &graph).solve_avoiding(query, &[], &[wide]);
    assert_near(route.unwrap().unwrap().delivered(), 0.5 * 0.9999);
}
