//! Points against formulation (1), corrupted one constraint at a time.

use gmcp_graph::{ArcId, Gains, Graph, GraphBuilder, NodeId, Query, Route};
use gmcp_milp_check::{CheckError, Model, Place, Point, Rule, Validity, Violation};

const INF: f64 = f64::INFINITY;

/// The path 0 → 1 → 2, with a shortcut, an arc back, and a lossless cycle apart from them.
fn network(scale: f64) -> Graph {
    let arcs = [
        (0, 1, 10.0, 0.5),
        (0, 2, INF, 0.25),
        (1, 2, 4.0, 0.75),
        (2, 0, 9.0, 0.5),
        (2, 1, 9.0, 0.0),
        (3, 4, 1.0, 1.0),
        (4, 3, 1.0, 1.0),
    ];
    Graph::from_arcs(arcs.map(|(from, to, u, p)| (from, to, u * scale, p))).unwrap()
}

fn point(scale: f64, sent: f64, delivered: f64, arcs: &[(u32, f64, f64)]) -> Point {
    let empty = Point::new(sent * scale, delivered * scale);
    arcs.iter().fold(empty, |point, &(arc, x, y)| {
        point.with_arc(ArcId::new(arc), x * scale, y)
    })
}

fn violations(model: Model, point: &Point) -> Vec<Violation> {
    match model.validate(point).unwrap() {
        Validity::Infeasible(violations) => violations,
        _ => Vec::new(),
    }
}

fn rules(model: Model, point: &Point) -> Vec<Rule> {
    violations(model, point)
        .iter()
        .map(Violation::rule)
        .collect()
}

#[test]
fn each_constraint_is_caught_alone_at_every_scale() {
    for scale in (-12..=15).map(|power| 10f64.powi(power)) {
        let graph = network(scale);
        let model =
            |supply: f64| Model::new(&graph, Query::new(0, 2).with_supply(supply * scale)).unwrap();
        let path = |sent: f64| {
            point(
                scale,
                sent,
                0.375 * sent,
                &[(0, sent, 1.0), (2, 0.5 * sent, 1.0)],
            )
        };
        let set = |point: Point, arc: u32, x: f64, y| point.with_arc(ArcId::new(arc), x * scale, y);
        let hair = 1.0 + 1e-10;
        let arcs = [(0, 8.0, 1.0), (2, 4.0, 1.0)];
        let backwards = [(5, -1.0, 1.0), (6, -1.0, 1.0)];

        assert_eq!(rules(model(8.0), &path(8.0 * (1.0 + 1e-13))), []);
        assert_eq!(rules(model(7.0), &path(7.0 * hair)), [Rule::Supply]);
        for (corrupt, expected) in [
            (
                path(8.0).with_objective(3.0 * scale * hair),
                &[Rule::Objective][..],
            ),
            (point(scale, 8.0 * hair, 3.0, &arcs), &[Rule::Balance]),
            (point(scale, 8.0, 3.0 * hair, &arcs), &[Rule::Balance]),
            (point(scale, 8.0, 3.0 / hair, &arcs), &[Rule::Balance]),
            (
                set(point(scale, 9.0, 3.0, &arcs), 0, 9.0, 1.0),
                &[Rule::Balance],
            ),
            (set(path(8.0), 1, 0.0, 1.0), &[Rule::OneArcOut]),
            (path(8.0 * hair), &[Rule::Capacity]),
            (set(path(8.0), 2, 4.0, 0.0), &[Rule::Capacity]),
            (point(scale, 4.0, 1.0, &[(1, 4.0, 0.0)]), &[Rule::Capacity]),
            (
                point(scale, 4.0, 1.0, &[(1, 4.0, 1e-13)]),
                &[Rule::Capacity],
            ),
            (point(scale, 0.0, 0.0, &backwards), &[Rule::NonNegative; 2]),
            (
                point(scale, -4.0, -1.0, &[(1, -4.0, 1.0)]),
                &[Rule::NonNegative; 3],
            ),
            (set(path(8.0), 0, 8.0, 0.9), &[Rule::Binary]),
            (set(path(8.0), 3, 0.0, 2.0), &[Rule::Binary]),
            (set(path(4.0), 2, 2.0, 0.4), &[Rule::Binary, Rule::Capacity]),
        ] {
            assert_eq!(rules(model(INF), &corrupt), expected, "{corrupt:?}");
        }
    }
}

#[test]
fn a_violation_says_where_and_by_how_much() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    let found = violations(
        model,
        &point(1.0, 8.0, 4.5, &[(0, 8.0, 0.875), (2, 6.0, 1.0)]),
    );
    let amounts: Vec<_> = found.iter().map(Violation::amount).collect();
    assert_eq!(amounts, [Some(0.125), Some(2.0), Some(2.0)]);
    assert!(matches!(found[1].place(), Place::Arc { index: 2, .. }));
    assert_eq!(found[2].place(), Place::Node(NodeId::new(1)));
    assert_eq!(
        found[1].describe(|node| ["a", "b", "c"][node.index()]),
        "arc 2 from b to c: (1d) the flow exceeds the capacity (6.0 against 4.0)"
    );
    assert_eq!(
        found[2].to_string(),
        "node 1: (1b) what leaves is not what arrives (6.0 against 4.0)"
    );
}

#[test]
fn feasible_points_are_told_from_paths() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    let shape = |sent, delivered, extra: &[_]| {
        let arcs = [&[(0, 8.0, 1.0), (2, 4.0, 1.0)], extra].concat();
        model.validate(&point(1.0, sent, delivered, &arcs)).unwrap()
    };
    let path = Validity::Path(vec![ArcId::new(0), ArcId::new(2)]);
    assert_eq!(shape(8.0, 3.0, &[]), path);
    // (1c) exempts the target, and idle arcs are no part of the flow.
    assert_eq!(shape(8.0, 3.0, &[(3, 0.0, 1.0), (4, 0.0, 1.0)]), path);
    assert_eq!(
        shape(8.0, 3.0, &[(5, 1.0, 1.0), (6, 1.0, 1.0)]),
        Validity::NotAPath
    );
    assert_eq!(shape(7.0, 1.0, &[(3, 2.0, 1.0)]), Validity::NotAPath);
    assert_eq!(model.validate(&Point::new(0.0, 0.0)), Ok(Validity::NoFlow));

    let dead_end = Model::new(&graph, Query::new(2, 0)).unwrap();
    assert_eq!(
        dead_end.validate(&point(1.0, 1.0, 0.0, &[(4, 1.0, 1.0)])),
        Ok(Validity::NotAPath)
    );
    let in_place = Model::new(&graph, Query::new(1, 1)).unwrap();
    assert_eq!(
        in_place.validate(&Point::new(INF, INF)),
        Ok(Validity::Path(vec![]))
    );
    assert_eq!(rules(in_place, &Point::new(1.0, 2.0)), [Rule::Balance]);
}

#[test]
fn nan_and_infinity_are_never_excused() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    for bad in [f64::NAN, INF, -INF] {
        for corrupt in [
            point(1.0, bad, 1.0, &[(1, 4.0, 1.0)]),
            point(1.0, 4.0, bad, &[(1, 4.0, 1.0)]),
            point(1.0, 4.0, 1.0, &[(1, bad, 1.0)]),
            point(1.0, 4.0, 1.0, &[(1, 4.0, bad)]),
            point(1.0, 4.0, 1.0, &[(1, 4.0, 1.0)]).with_objective(bad),
        ] {
            assert_ne!(rules(model, &corrupt), [], "{corrupt:?}");
        }
    }
    assert_eq!(rules(model, &point(1.0, INF, INF, &[(1, INF, 1.0)])), []);
}

#[test]
fn an_underflow_is_held_at_the_floor_and_is_not_zero() {
    let graph = Graph::from_arcs([(0, 1, 1e-200, 1e-200)]).unwrap();
    let model = Model::new(&graph, Query::new(0, 1)).unwrap();
    let delivering = |amount| rules(model, &point(1.0, 1e-200, amount, &[(0, 1e-200, 1.0)]));
    assert_eq!(delivering(f64::MIN_POSITIVE), []);
    assert_eq!(delivering(1e-320), []);
    assert_eq!(delivering(0.0), [Rule::Balance]);
    assert_eq!(delivering(2.0 * f64::MIN_POSITIVE), [Rule::Balance]);
}

#[test]
fn with_a_gain_the_capacity_limits_what_arrives() {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.add_arc(0, 1, 6.0, 3.0).unwrap();
    let graph = builder.build().unwrap();
    let model = Model::new(&graph, Query::new(0, 1)).unwrap();
    let lifted = Point::from(&Route::along(&graph, 0, [ArcId::new(0)], INF).unwrap());
    assert_eq!((lifted.sent(), lifted.delivered()), (2.0, 6.0));
    assert!(lifted.arcs().eq([(ArcId::new(0), 2.0, 1.0)]));
    assert_eq!(rules(model, &lifted), []);
    assert_eq!(
        rules(model, &point(1.0, 3.0, 9.0, &[(0, 3.0, 1.0)])),
        [Rule::Capacity]
    );
}

#[test]
fn the_tolerance_can_be_widened_within_reason() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    let rough = point(
        1.0,
        4.0,
        1.000_000_1,
        &[(0, 0.0, 1e-7), (1, 4.0, 0.999_999_9)],
    );
    assert_ne!(rules(model, &rough), []);
    assert_eq!(rules(model.with_tolerance(1e-6), &rough), []);
    for bad in [-1e-9, 0.5, f64::NAN] {
        let result = model.with_tolerance(bad).validate(&rough);
        assert!(matches!(result, Err(CheckError::InvalidTolerance { .. })));
    }
}

#[test]
fn unknown_nodes_and_arcs_are_errors() {
    let graph = network(1.0);
    assert!(matches!(
        Model::new(&graph, Query::new(0, 5)),
        Err(CheckError::Graph(_))
    ));
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    let result = model.validate(&point(1.0, 0.0, 0.0, &[(7, 0.0, 0.0)]));
    assert!(matches!(result, Err(CheckError::Graph(_))));
}

#[test]
fn an_unlimited_arc_may_be_idle() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    assert_eq!(
        model.validate(&point(1.0, 0.0, 0.0, &[(1, 0.0, 0.0)])),
        Ok(Validity::NoFlow)
    );
}

#[test]
fn flows_that_meet_at_a_node_add_up() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    let both_ways = [(0, 8.0, 1.0), (1, 4.0, 1.0), (2, 4.0, 1.0)];
    let delivering = |amount| rules(model, &point(1.0, 12.0, amount, &both_ways));
    assert_eq!(delivering(4.0), [Rule::OneArcOut]);
    assert_eq!(delivering(3.5), [Rule::OneArcOut, Rule::Balance]);
}

#[test]
fn a_nan_breaks_no_unrelated_rule() {
    let graph = network(1.0);
    let model = Model::new(&graph, Query::new(0, 2)).unwrap();
    for corrupt in [Point::new(f64::NAN, 0.0), Point::new(0.0, f64::NAN)] {
        assert_eq!(rules(model, &corrupt), [Rule::NonNegative, Rule::Balance]);
    }
}

#[test]
fn f32_flows_may_miss_by_a_few_epsilons() {
    let graph = Graph::from_arcs([(0, 1, 1f32, 1.0)]).unwrap();
    let model = Model::new(&graph, Query::new(0, 1)).unwrap();
    for (epsilons, is_path) in [(8.0, true), (32.0, false)] {
        let point =
            Point::new(1.0, 1.0 + epsilons * f32::EPSILON).with_arc(ArcId::new(0), 1.0, 1.0);
        assert_eq!(
            matches!(model.validate(&point), Ok(Validity::Path(_))),
            is_path
        );
    }
}
