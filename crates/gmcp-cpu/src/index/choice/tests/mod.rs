//! Each technique against the plain search and against exact enumeration, and each of its guards.

use alloc::{vec, vec::Vec};

use gmcp_graph::{Graph, GraphBuilder, Route};
use gmcp_oracle::exact::{Decimals, cheapest, float, front};
use gmcp_oracle::{Rng, STYLES};

mod avoiding;
mod guards;

use super::*;
use crate::engine::Engines;
use crate::solvers::Solver;

fn try_hierarchy(graph: &Graph) -> Option<Technique> {
    hierarchy(graph.view(), Arc::new(ChordalSupergraph::of(graph.view())?))
}

/// Every technique that does not give way, whether or not it would be chosen.
fn techniques(graph: &Graph) -> Vec<Technique> {
    let ranked = Arc::new(RankedGraph::new(graph.view()).unwrap());
    let mut all = vec![Technique::Ranked(ranked.clone())];
    if !is_dense(graph.view()) {
        all.push(Technique::Landmarks(
            ranked.clone(),
            Arc::new(Landmarks::new(&ranked).unwrap()),
        ));
        all.extend(try_hierarchy(graph));
        let budget = Budget {
            cost: 100_000_000,
            bytes: usize::MAX,
        };
        let labels = crate::index::hub_labels::build::<f64, true>(graph.view(), budget);
        all.extend(labels.map(|labels| Technique::Labelled(ranked, Arc::new(labels))));
    }
    all
}

fn engines<'a>(technique: &'a Technique, graph: &'a Graph) -> Engines<'a> {
    Engines::new(graph)
        .with(technique.engine(graph.view()))
        .with(Solver::new(graph))
}

fn finished(graph: &Graph, mut index: Index) -> Index {
    while index.step_cost(graph.view()).is_some() {
        index = index.step(graph.view());
    }
    index
}

/// A lattice that has each of its arcs with a chance of `tenths`, so some are one-way.
fn lattice(
    rng: &mut Rng,
    [width, height]: [u32; 2],
    tenths: u32,
    mut values: impl FnMut(&mut Rng) -> (f64, f64),
) -> Graph {
    let mut builder = GraphBuilder::new();
    builder.ensure_nodes((width * height) as usize);
    for node in 0..width * height {
        let right = (node % width + 1 < width).then_some(node + 1);
        let below = (node + width < width * height).then_some(node + width);
        for other in right.into_iter().chain(below) {
            for (from, to) in [(node, other), (other, node)] {
                let (capacity, factor) = values(rng);
                if rng.below(10) < tenths {
                    builder.add_arc(from, to, capacity, factor).unwrap();
                }
            }
        }
    }
    builder.build().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        found == expected || (found / expected - 1.0).abs() < 1e-12,
        "{found} for {expected}"
    );
}

#[track_caller]
fn assert_as_good(found: Option<&Route>, expected: Option<&Route>) {
    assert_eq!(found.is_some(), expected.is_some());
    if let Some((found, expected)) = found.zip(expected) {
        assert_eq!(
            (found.source(), found.target()),
            (expected.source(), expected.target())
        );
        assert_near(found.delivered(), expected.delivered());
        if !expected.underflows() {
            assert_near(found.efficiency(), expected.efficiency());
            assert_eq!(found.hops().len(), expected.hops().len());
        }
    }
}

/// Compares every question, and returns the share of searches that `technique` decided itself.
fn compare(graph: &Graph, technique: &Technique, rng: &mut Rng, queries: u32) -> f64 {
    let (mut fast, mut plain) = (engines(technique, graph), Solver::new(graph));
    let (mut alone, nodes, mut decided) =
        (technique.engine(graph.view()), graph.node_count() as u32, 0);
    for round in 0..queries {
        let query = Query::new(rng.below(nodes), rng.below(nodes)).with_supply(rng.supply());
        let best = plain.solve_cheapest(query).unwrap();
        assert_as_good(fast.solve_cheapest(query).unwrap().as_ref(), best.as_ref());
        let most = best.map_or(1.0, |route| route.delivered());
        for amount in [most, 0.6 * most, 1.01 * most, 1e-3]
            .into_iter()
            .filter(|&amount| amount > 1e-100)
        {
            match (fast.deliver(query, amount), plain.deliver(query, amount)) {
                (Ok(found), Ok(expected)) => assert_as_good(found.as_ref(), expected.as_ref()),
                (found, expected) => assert_eq!(found, expected),
            }
        }
        let searches = [
            alone.most(query, &Limits::default()),
            alone.least(query, 0.6 * most, &Limits::default()),
        ];
        decided += searches
            .iter()
            .filter(|&found| *found != Ok(Found::Undecided))
            .count();
        if round % 8 == 0 {
            let found = fast.reach(query.source(), query.supply()).unwrap();
            let expected = plain
                .reach(query.source(), query.supply())
                .unwrap()
                .delivered();
            assert_eq!(found.len(), expected.len());
            found
                .iter()
                .zip(expected)
                .for_each(|(&found, &expected)| assert_near(found, expected));
            let (found, expected) = (
                fast.routes(query, 3).unwrap(),
                plain.routes(query, 3).unwrap(),
            );
            (0..3).for_each(|place| assert_as_good(found.get(place), expected.get(place)));
        }
    }
    decided as f64 / f64::from(2 * queries)
}

#[test]
fn every_technique_agrees_with_the_plain_search() {
    let (mut hierarchies, mut labelled) = (0, 0);
    for (seed, style) in (0..3 * STYLES).map(|seed| (seed.into(), seed % STYLES)) {
        let rng = &mut Rng::new(seed);
        let values = |rng: &mut Rng| rng.arc_values(style);
        let graphs = [
            lattice(rng, [12, 10], 10, values),
            lattice(rng, [20, 15], 6, values),
            lattice(rng, [60, 2], 9, values),
            rng.graph(80, 130, style),
            rng.graph(15, 150, style),
        ];
        for graph in &graphs {
            for technique in techniques(graph) {
                hierarchies += usize::from(matches!(technique, Technique::Hierarchy(_)));
                labelled += usize::from(matches!(technique, Technique::Labelled(..)));
                assert!(compare(graph, &technique, rng, 60) > 0.9, "seed {seed}");
            }
        }
    }
    assert!(hierarchies.min(labelled) > 75, "{hierarchies}, {labelled}");
}

#[test]
fn the_truncated_lists_of_a_dense_graph_decide_for_any_supply_and_any_skew() {
    for style in 0..STYLES {
        let rng = &mut Rng::new(style.into());
        let even: Graph = rng.graph(120, 100_000, style);
        // Nodes limit capacity, some are lossy, and the arcs of others are few.
        let sizes: Vec<f64> = (0..120).map(|_| 1.0 / rng.between(0.001, 1.0)).collect();
        let skewed = even
            .arcs()
            .filter(|arc| arc.head().get() % 9 != 0 || arc.id().get() % 200 == 0)
            .map(|arc| {
                let (tail, head) = (arc.tail().get(), arc.head().get());
                let size = sizes[tail as usize].min(sizes[head as usize]);
                (
                    tail,
                    head,
                    arc.capacity().min(20.0) * size,
                    arc.factor() * if tail % 7 == 0 { 0.3 } else { 1.0 },
                )
            });
        for graph in [&Graph::from_arcs(skewed).unwrap(), &even] {
            assert!(is_dense(graph.view()));
            assert!(
                compare(graph, &techniques(graph)[0], rng, 40) > 0.9,
                "style {style}"
            );
        }
    }
}

#[test]
fn a_row_that_runs_out_is_read_on() {
    // The only way on from the source is its worst arc, and the only way in is the target's.
    let rng = &mut Rng::new(1);
    let mut good = |from, to| (from, to, rng.between(50.0, 99.0), rng.between(0.9, 1.0));
    let decoys: Vec<_> = (0..3000)
        .flat_map(|_| [good(0, 3), good(4, 2), good(1, 3), good(4, 1)])
        .collect();
    let graph = Graph::from_arcs(
        decoys
            .into_iter()
            .chain([(0, 1, 4.0, 0.5), (1, 2, 4.0, 0.5)]),
    )
    .unwrap();
    let technique = &techniques(&graph)[0];
    let (mut engine, query) = (technique.engine(graph.view()), Query::new(0, 2));
    for found in [
        engine.most(query, &Limits::default()),
        engine.least(query, 1.0, &Limits::default()),
    ] {
        assert!(matches!(found, Ok(Found::Walk(arcs)) if arcs.len() == 2));
    }
    assert_eq!(engine.everywhere(0.into(), 4.0).unwrap().unwrap()[2], 1.0);
}

#[test]
fn every_technique_breaks_ties_as_exact_arithmetic_does() {
    for case in (0..1500).map(|seed| Decimals::seeded(seed, false)) {
        let (graph, query, paths) = (case.graph(), case.query(), case.paths(usize::MAX));
        for technique in techniques(&graph) {
            let mut engines = engines(&technique, &graph);
            let merit = |route: &Route| case.judge(route).merit();
            let routes = engines.routes(query, 4).unwrap();
            assert!(
                routes
                    .iter()
                    .map(merit)
                    .eq(paths.iter().take(4).map(|path| path.merit())),
                "{case:?}"
            );
            let curve = engines.curve(query).unwrap();
            let curve = curve.iter().map(|segment| merit(segment.route()));
            assert!(
                curve.eq(front(&paths).iter().map(|path| path.merit())),
                "{case:?}"
            );
            for amount in paths.iter().take(5).map(|path| path.delivered) {
                let found = case.judge(&engines.deliver(query, float(amount)).unwrap().unwrap());
                let best = cheapest(&paths, amount).unwrap();
                assert_eq!(
                    (found.efficiency, found.arcs.len()),
                    (best.efficiency, best.arcs.len())
                );
            }
        }
    }
}

#[test]
fn underflow_makes_a_technique_give_way_and_never_lose_a_route() {
    let mut gave_way = 0;
    for seed in 0..30 {
        let rng = &mut Rng::new(seed);
        let tiny = [1e-8, 1e-30, 1e-90][seed as usize % 3];
        let graph = lattice(rng, [14, 3], 9, |rng| {
            (
                rng.pick(&[1e-300, 1.0, 2.0, 9.0]),
                tiny * rng.between(0.1, 1.0),
            )
        });
        let all = techniques(&graph);
        gave_way += usize::from(all.len() < 3);
        all.iter()
            .for_each(|technique| _ = compare(&graph, technique, rng, 30));
    }
    assert!(gave_way >= 10);
    // Here no shortcut underflows, but a query does.
    let graph = Graph::from_factors((0..8).map(|node| (node, node + 1, 1e-30))).unwrap();
    let technique = try_hierarchy(&graph).unwrap();
    let (mut engine, query) = (
        technique.engine(graph.view()),
        Query::new(0, 8).with_supply(1e-200),
    );
    assert_eq!(engine.most(query, &Limits::default()), Ok(Found::Undecided));
    assert_eq!(
        engine.everywhere(0.into(), 1e-200).unwrap().unwrap()[8],
        f64::MIN_POSITIVE
    );
}

#[test]
fn the_hierarchy_gives_way_to_large_cuts_much_fill_and_large_sets() {
    let rng = &mut Rng::new(1);
    assert!(ChordalSupergraph::of(rng.graph(3000, 18_000, 1).view()).is_none());
    // Its cuts are within the limit, and its triangles are not.
    assert!(
        ChordalSupergraph::of(lattice(rng, [70, 70], 10, |rng| rng.arc_values(1)).view()).is_none()
    );

    let trade_off = |width: f64| (1.0 + width, 1.0 - 1e-4 * width * width);
    let lossless = lattice(rng, [200, 8], 10, |rng| trade_off(rng.between(0.0, 9.0)));
    assert!(ChordalSupergraph::of(lossless.view()).is_some() && try_hierarchy(&lossless).is_none());
    let parallel =
        (0..300).map(|width| (0, 1, 1.0 + f64::from(width), 1.0 - 1e-3 * f64::from(width)));
    assert!(try_hierarchy(&Graph::from_arcs(parallel.clone().take(30)).unwrap()).is_some());
    assert!(try_hierarchy(&Graph::from_arcs(parallel).unwrap()).is_none());
}

#[test]
fn each_kind_of_graph_gets_its_technique_on_any_number_of_threads() {
    let rng = &mut Rng::new(1);
    for (graph, expected) in [
        (gmcp_gen::Roads::new(80).generate(1).unwrap(), "hierarchy"),
        (
            lattice(rng, [90, 90], 10, |rng| rng.arc_values(1)),
            "landmarks",
        ),
        (rng.graph(20_000, 120_000, 1), "tier"),
        (rng.graph(100, 90_000, 1), "tier"),
    ] {
        let on_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let index = pool.install(|| finished(&graph, Index::default()));
            let mut engines = engines(&index.technique, &graph);
            let routes: Vec<_> = (1..50)
                .map(|node| engines.solve(Query::new(node, 2 * node)).unwrap())
                .collect();
            (index.technique(), index.memory_bytes(), routes)
        };
        let alone = on_threads(1);
        assert_eq!(alone.0, expected);
        assert!(alone == on_threads(3));
    }
}

#[test]
fn new_values_keep_the_order() {
    let roads: Graph = gmcp_gen::Roads::new(50).generate(1).unwrap();
    // An arc that is closed at first must be able to open.
    let closed = roads
        .clone()
        .with_closed_arcs(|arc| arc.id().get() % 11 == 0);
    let first = finished(&closed, Index::default());
    let renewed = finished(&roads, first.for_new_values().for_new_values());
    let (Technique::Hierarchy(old), Technique::Hierarchy(new)) =
        (&first.technique, &renewed.technique)
    else {
        panic!("{} and then {}", first.technique(), renewed.technique());
    };
    assert!(Arc::ptr_eq(&old.chordal(), &new.chordal()));
    compare(&roads, &renewed.technique, &mut Rng::new(1), 60);

    // The order of another graph is of no use, and does no harm.
    let other: Graph = Rng::new(1).graph(2500, 7000, 1);
    compare(
        &other,
        &finished(&other, first.for_new_values()).technique,
        &mut Rng::new(1),
        20,
    );
    assert_eq!(
        first
            .engine(other.view())
            .most(Query::new(0, 1), &Limits::default()),
        Ok(Found::Undecided)
    );
}

#[test]
fn a_hierarchy_goes_on_answering_after_values_fall() {
    let mut graph: Graph = gmcp_gen::Roads::new(50).generate(1).unwrap();
    let mut index = finished(&graph, Index::default());
    for (remainder, capacity) in [(0, 0.0), (1, 90.0)] {
        let is_lowered = |arc: &gmcp_graph::ArcRef| arc.id().get() % 300 == remainder;
        index = index.for_lower_values(graph.arcs().filter(is_lowered).map(|arc| arc.id()));
        let values = |arc: gmcp_graph::ArcRef| {
            (
                if is_lowered(&arc) {
                    capacity
                } else {
                    arc.capacity()
                },
                arc.factor(),
            )
        };
        graph = graph
            .with_values(gmcp_graph::Gains::Refuse, values)
            .unwrap();
        let decided = compare(&graph, &index.technique, &mut Rng::new(1), 100);
        assert!(decided > 0.97, "{decided}");
    }
    assert_eq!(finished(&graph, index).technique(), "hierarchy");
}

#[test]
fn a_graph_with_nothing_to_index_is_no_trouble() {
    assert_eq!(
        finished(&Graph::default(), Index::default()).technique(),
        "tier"
    );
    for arcs in [&[][..], &[(0, 0, 1.0)], &[(0, 2, 0.0)]] {
        let mut builder = GraphBuilder::new();
        builder.ensure_nodes(1);
        for &(from, to, capacity) in arcs {
            builder.add_arc(from, to, capacity, 1.0).unwrap();
        }
        let graph = builder.build().unwrap();
        for technique in techniques(&graph) {
            compare(&graph, &technique, &mut Rng::new(1), 10);
        }
    }
}
