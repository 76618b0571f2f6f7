use gmcp_oracle::{Case, Rng, STYLES, check};

use super::*;

fn matches_enumeration<F: Real>(case: Case) {
    let graph = case.graph::<F>();
    let answers = |device| Solvers::new(device, &graph, BOTH_FORMS).answers(case.query());
    let native = answers(&NATIVE);
    for route in &native {
        case.assert_best(route.as_ref());
    }
    assert_eq!(answers(&GPU_SHAPED), native);
}

#[test]
fn small_networks_match_enumeration_in_f64() {
    check(600, matches_enumeration::<f64> as fn(Case));
}

#[test]
fn small_networks_match_enumeration_in_f32() {
    check(600, matches_enumeration::<f32> as fn(Case));
}

/// Reused solvers against fresh ones of another shape, on short rows, long rows and both.
fn larger_networks<F: Real>() {
    let mut rng = Rng::new(1);
    for style in 0..STYLES {
        for (nodes, arcs) in [(3_000, 9_000), (300, 9_000), (400, 60_000)] {
            let graph = rng.graph::<F>(nodes, arcs, style);
            let mut reused = Solvers::new(&NATIVE, &graph, DEFAULT_FORM);
            for _ in 0..6 {
                let query = Query::new(rng.below(nodes), rng.below(nodes));
                let query = query.with_supply(F::nearest(rng.supply()));
                let mut fresh = Solvers::new(&GPU_SHAPED, &graph, DEFAULT_FORM);
                assert_eq!(reused.answers(query), fresh.answers(query));
            }
        }
    }
}

#[test]
fn larger_networks_get_one_route_on_any_device_in_f64() {
    larger_networks::<f64>();
}

#[test]
fn larger_networks_get_one_route_on_any_device_in_f32() {
    larger_networks::<f32>();
}
