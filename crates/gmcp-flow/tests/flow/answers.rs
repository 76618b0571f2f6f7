//! Answers worked out by hand, and refusals.

use gmcp_flow::{ArcId, Flow, FlowError, Graph, GraphBuilder, NodeId, Problem, Status};
use gmcp_graph::Gains;
use gmcp_milp_check::flow::Verdict;

use crate::cases::{Case, INF, assert_close};

fn graph(arcs: &[(u32, u32, f64, f64)]) -> Graph {
    Graph::from_arcs(arcs.iter().copied()).unwrap()
}

fn totals(flow: &Flow<'_>) -> (Status, f64, f64) {
    (flow.status(), flow.sent(), flow.delivered())
}

fn paths(flow: &Flow<'_>) -> Vec<(Vec<u32>, f64)> {
    let paths = flow.paths();
    paths
        .map(|path| (path.nodes().map(NodeId::get).collect(), path.delivered()))
        .collect()
}

/// The best path, 0 1 2 3, blocks the two that are best together.
fn crossing() -> Graph {
    graph(&[
        (0, 1, 4.0, 1.0),
        (0, 2, 8.0, 0.5),
        (1, 2, 9.0, 1.0),
        (1, 3, 9.0, 0.25),
        (2, 3, 4.0, 1.0),
    ])
}

#[test]
fn the_best_path_gives_way_to_the_best_flow() {
    let graph = crossing();
    let flow = Problem::between(0, 3).solve(&graph).unwrap();
    assert_eq!(totals(&flow), (Status::Optimal, 12.0, 5.0));
    assert_eq!(paths(&flow), [(vec![0, 2, 3], 4.0), (vec![0, 1, 3], 1.0)]);
}

#[test]
fn a_supply_and_a_delivery_are_two_sides_of_one_curve() {
    let graph = crossing();
    let supplied = |supply| Problem::new().with_source(0, supply).with_target(3, INF);
    for (sent, delivered) in [(2.0, 2.0), (4.0, 4.0), (8.0, 4.5), (12.0, 5.0)] {
        for problem in [supplied(sent), supplied(INF).with_delivery(delivered)] {
            assert_eq!(
                totals(&problem.solve(&graph).unwrap()),
                (Status::Optimal, sent, delivered)
            );
        }
    }
    let short = supplied(8.0).with_delivery(5.0).solve(&graph).unwrap();
    assert_eq!(totals(&short), (Status::Short, 8.0, 4.5));
}

#[test]
fn a_delivery_that_rounding_misses_has_arrived() {
    let graph = graph(&[(0, 1, 100.0, 0.57)]);
    let status = |amount| {
        Problem::between(0, 1)
            .with_delivery(amount)
            .solve(&graph)
            .unwrap()
            .status()
    };
    assert_eq!(
        [status(57.0), status(57.000001)],
        [Status::Optimal, Status::Short]
    );
}

#[test]
fn avoided_nodes_and_arcs_carry_nothing() {
    let graph = crossing();
    let delivered = |problem: Problem| problem.solve(&graph).unwrap().delivered();
    assert_eq!(delivered(Problem::between(0, 3).avoiding_node(2)), 1.0);
    assert_eq!(
        delivered(Problem::between(0, 3).avoiding_arc(ArcId::new(3))),
        4.0
    );
    assert_eq!(delivered(Problem::between(0, 3).avoiding_node(0)), 0.0);
    assert_eq!(delivered(Problem::between(3, 3).avoiding_node(3)), 0.0);
}

#[test]
fn a_source_that_is_a_target_serves_itself_first() {
    let graph = graph(&[(0, 1, 10.0, 0.5)]);
    let problem = Problem::new().with_source(0, 3.0).with_source(0, 2.0);
    let flow = problem
        .with_target(0, 3.0)
        .with_target(1, 9.0)
        .solve(&graph)
        .unwrap();
    assert_eq!(paths(&flow), [(vec![0], 3.0), (vec![0, 1], 1.0)]);
    assert_eq!(flow.sources(), [(NodeId::new(0), 5.0)]);
}

#[test]
fn an_unlimited_flow_shows_its_most_efficient_path() {
    let graph = graph(&[
        (0, 2, 5.0, 1.0),
        (0, 2, INF, 0.1),
        (0, 1, INF, 0.5),
        (1, 2, INF, 0.5),
    ]);
    let flow = Problem::between(0, 2).solve(&graph).unwrap();
    assert_eq!(totals(&flow), (Status::Unlimited, INF, INF));
    assert_eq!(paths(&flow), [(vec![0, 1, 2], INF)]);
    let limited = Problem::between(0, 2)
        .with_delivery(6.0)
        .solve(&graph)
        .unwrap();
    assert_eq!(totals(&limited), (Status::Optimal, 9.0, 6.0));
}

#[test]
fn of_two_equal_arcs_in_a_row_neither_is_a_bottleneck() {
    let worths = |second| {
        let graph = graph(&[(0, 1, 8.0, 0.5), (1, 2, second, 0.5)]);
        let flow = Problem::between(0, 2).solve(&graph).unwrap();
        let bottlenecks = flow.bottlenecks().iter();
        bottlenecks
            .map(|b| (b.arc().input_index(), b.worth()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [worths(3.0), worths(4.0), worths(5.0)],
        [vec![(1, 0.5)], vec![], vec![(0, 0.25)]]
    );
}

#[test]
fn a_tiny_arc_between_huge_ones_is_not_crossed_to_and_fro() {
    let arcs = [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(from, to)| (from, to, 1e15, 1.0));
    let graph = graph(&[&arcs[..], &[(1, 2, 1e-12, 1.0), (2, 1, 1e-12, 1.0)]].concat());
    let flow = Problem::between(0, 3).solve(&graph).unwrap();
    assert_eq!((flow.delivered(), flow.paths().len()), (2e15, 2));
}

#[test]
fn a_small_flow_outlives_a_huge_one_that_shared_its_arc() {
    // 1e15 passes from 1 to 2 and is taken back, which in floating point takes the 0.01 with it.
    let graph = graph(&[
        (0, 1, 1e15, 1.0),
        (1, 2, INF, 1.0),
        (2, 4, 0.01, 1.0),
        (2, 3, INF, 1.0),
        (3, 4, 1e15, 1e-12),
        (1, 4, INF, 1e-13),
        (0, 3, INF, 0.5),
    ]);
    let case = Case::between(graph, 0, 4);
    let flow = case.solve();
    assert_close(flow.delivered(), 1100.01, 1e-12);
    assert_eq!(case.verdict(&flow), Verdict::Optimal);
}

#[test]
fn what_is_left_of_a_near_tie_is_no_path_but_a_tiny_arc_is() {
    let near_tie = [
        (0, 2, 1e9, 1.0),
        (0, 1, 1.0 + 1e-9, 1.0),
        (1, 2, 1.0, 1.0),
        (1, 2, 5.0, 0.5),
    ];
    let case = Case::between(
        graph(&[&near_tie[..], &[(0, 2, 1e-12, 1.0)]].concat()),
        0,
        2,
    );
    let flow = case.solve();
    assert_eq!(
        paths(&flow),
        [(vec![0, 2], 1e9), (vec![0, 1, 2], 1.0), (vec![0, 2], 1e-12)]
    );
    assert_eq!(
        (flow.arcs().len(), case.verdict(&flow)),
        (4, Verdict::Optimal)
    );
}

#[test]
fn what_f64_cannot_hold_is_an_error() {
    let chain =
        |length| Graph::from_arcs((0..length).map(|node| (node, node + 1, 1.0, 1e-12))).unwrap();
    assert_close(
        Problem::between(0, 25)
            .solve(&chain(25))
            .unwrap()
            .delivered(),
        1e-300,
        1e-12,
    );
    assert_eq!(
        Problem::between(0, 26).solve(&chain(26)).err(),
        Some(FlowError::OutOfRange)
    );
    // A long dead end does no harm.
    assert_eq!(
        Problem::between(1, 0)
            .solve(&chain(500))
            .unwrap()
            .delivered(),
        0.0
    );
    let huge = graph(&[(0, 1, f64::MAX, 1.0), (0, 1, f64::MAX, 1.0)]);
    assert_eq!(
        Problem::between(0, 1).solve(&huge).err(),
        Some(FlowError::OutOfRange)
    );
}

#[test]
fn bad_questions_are_refused_by_name() {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.add_arc(1, 0, 1.0, 0.5).unwrap();
    builder.add_arc(0, 1, 1.0, 1.5).unwrap();
    let graph = builder.build().unwrap();
    let lossy = || Problem::between(1, 0).avoiding_arc(ArcId::new(0));
    assert_eq!(lossy().solve(&graph).unwrap().delivered(), 0.5);
    for (problem, message) in [
        (Problem::between(1, 0), "gains: arc 1 has factor 1.5"),
        (lossy().with_source(2, 1.0), "no node 2"),
        (lossy().with_target(3, 1.0), "no node 3"),
        (lossy().avoiding_node(4), "no node 4"),
        (lossy().avoiding_arc(ArcId::new(2)), "no arc 2"),
        (lossy().with_source(0, -1.0), "the supply is -1"),
        (lossy().with_target(1, f64::NAN), "node 1 has demand NaN"),
        (lossy().with_delivery(0.0), "the amount to deliver is 0"),
    ] {
        let error = problem.solve(&graph).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// The figures of the worked example in docs/flow.md, and of its picture.
#[test]
fn the_manuals_example_takes_flow_back_in_its_third_step() {
    let [s, a, b, t] = [0, 1, 2, 3];
    let graph = Graph::from_arcs([
        (s, a, 50.0, 0.8),
        (s, b, 40.0, 0.4),
        (a, b, 100.0, 0.8),
        (a, t, 100.0, 0.5),
        (b, t, 24.0, 1.0),
    ])
    .unwrap();
    let rounded = |value: f64| (value * 1e9).round() / 1e9;
    for (delivered, sent, expected) in [
        (24.0, 37.5, [37.5, 0.0, 30.0, 0.0, 24.0]),
        (29.0, 50.0, [50.0, 0.0, 30.0, 10.0, 24.0]),
        (39.0, 90.0, [50.0, 40.0, 10.0, 30.0, 24.0]),
    ] {
        let problem = Problem::between(s, t).with_delivery(delivered);
        let flow = problem.solve(&graph).unwrap();
        let mut flows = [0.0; 5];
        for carried in flow.arcs() {
            flows[carried.arc().input_index()] = rounded(carried.flow_in());
        }
        assert_eq!((rounded(flow.sent()), flows), (sent, expected));
    }

    let flow = Problem::between(s, t).solve(&graph).unwrap();
    assert_eq!(rounded(flow.delivered()), 39.0);
    let prices = Vec::from_iter(flow.delivery_prices().iter().copied().map(rounded));
    assert_eq!(prices, [0.0, 0.5, 0.625, 1.0]);
    let prices = Vec::from_iter(flow.sending_prices().iter().copied().map(rounded));
    assert_eq!(prices, [0.25, 0.5, 0.625, 1.0]);
    let bottlenecks = flow.bottlenecks().iter();
    let worths = bottlenecks.map(|it| (it.arc().input_index(), rounded(it.worth())));
    assert_eq!(Vec::from_iter(worths), [(0, 0.4), (4, 0.375), (1, 0.25)]);
}
