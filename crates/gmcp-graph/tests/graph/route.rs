//! The flows of a route.

use gmcp_graph::*;

const INF: f64 = f64::INFINITY;

fn chain(arcs: &[(f64, f64)], supply: f64) -> Route {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.ensure_nodes(1);
    for (tail, &(capacity, factor)) in (0..).zip(arcs) {
        builder.add_arc(tail, tail + 1, capacity, factor).unwrap();
    }
    let ids = (0..arcs.len() as u32).map(ArcId::new);
    Route::along(&builder.build().unwrap(), 0, ids, supply).unwrap()
}

#[track_caller]
fn assert_flows(arcs: &[(f64, f64)], supply: f64, flows: &[f64], saturated: &[u32]) {
    let route = chain(arcs, supply);
    assert_eq!(
        (route.sent(), route.delivered()),
        (flows[0], flows[arcs.len()])
    );
    for (hop, flows) in route.hops().iter().zip(flows.windows(2)) {
        assert_eq!([hop.flow_in(), hop.flow_out()], flows);
    }
    let full: Vec<u32> = route.saturated().map(|hop| hop.arc().id().get()).collect();
    assert_eq!(full, saturated);
}

#[test]
fn flows_are_the_least_that_achieve_the_delivery() {
    assert_flows(
        &[(20.0, 0.5), (4.0, 0.5), (9.0, 0.5)],
        INF,
        &[8.0, 4.0, 2.0, 1.0],
        &[1],
    );
    assert_flows(&[(8.0, 0.5), (4.0, 0.5)], INF, &[8.0, 4.0, 2.0], &[0, 1]);
    assert_flows(&[(8.0, 0.5), (4.0, 0.5)], 2.0, &[2.0, 1.0, 0.5], &[]);
    assert_flows(&[(INF, 0.5)], INF, &[INF, INF], &[]);
    assert_flows(&[(INF, 0.5), (INF, 0.0)], INF, &[0.0, 0.0, 0.0], &[]);
    assert_flows(&[], 3.0, &[3.0], &[]);
}

#[test]
fn with_a_gain_the_capacity_limits_what_arrives() {
    assert_flows(&[(8.0, 4.0)], INF, &[2.0, 8.0], &[0]);
    assert_flows(&[(8.0, 4.0), (4.0, 1.0)], INF, &[1.0, 4.0, 4.0], &[1]);
}

#[test]
fn underflow_is_held_at_the_floor() {
    let route = chain(&[(5.0, 1e-200), (5.0, 1e-200)], INF);
    assert_eq!(
        (route.sent(), route.delivered(), route.efficiency()),
        (5.0, f64::FLOOR, f64::FLOOR)
    );
    assert!(route.underflows() && !chain(&[(5.0, 1e-200)], INF).underflows());
}

#[test]
fn only_a_simple_path_is_a_route() {
    let graph = Graph::from_capacities([(0, 1, 1.0), (1, 0, 1.0)]).unwrap();
    let along = |source: u32, arcs: &[u32], supply| {
        Route::along(&graph, source, arcs.iter().copied().map(ArcId::new), supply).unwrap_err()
    };
    assert!(matches!(
        along(0, &[1], 1.0),
        GraphError::BrokenRoute { .. }
    ));
    assert!(matches!(
        along(0, &[7], 1.0),
        GraphError::BrokenRoute { .. }
    ));
    assert!(matches!(
        along(0, &[0, 1], 1.0),
        GraphError::RepeatedNode { .. }
    ));
    assert!(matches!(along(2, &[], 1.0), GraphError::UnknownNode { .. }));
    assert!(matches!(
        along(0, &[], f64::NAN),
        GraphError::InvalidSupply { .. }
    ));
}
