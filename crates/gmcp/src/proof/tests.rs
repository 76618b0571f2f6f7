//! Verification must reject what a faulty solver would give.

use std::sync::Arc;

use crate::pool::Pool;
use crate::{Answer, Error, Graph, Method, Network, NodeId, Request, Result, Router};

/// Parallel arcs from node 0 to node 1, each as its capacity and factor.
fn parallel(arcs: &[(f64, f64)]) -> Router {
    let arcs = arcs
        .iter()
        .map(|&(capacity, factor)| (0, 1, capacity, factor));
    Router::new(Network::numbered(Graph::from_arcs(arcs).unwrap())).with_verification()
}

const FROM: NodeId = NodeId::new(0);
const TO: NodeId = NodeId::new(1);
const ARCS: [(f64, f64); 3] = [(2.0, 1.0), (10.0, 0.5), (40.0, 0.25)];

#[track_caller]
fn assert_rejected<T: std::fmt::Debug>(result: Result<T>, reason: &str) {
    let error = result.unwrap_err();
    assert!(matches!(error, Error::Rejected { .. }), "{error}");
    assert!(error.to_string().contains(reason), "{error}");
}

fn picked(answers: &[Answer], places: &[usize]) -> Vec<Answer> {
    places.iter().map(|&place| answers[place].clone()).collect()
}

#[test]
fn a_wrong_ranking_is_rejected() {
    let router = parallel(&ARCS);
    let routes = router.routes(FROM, TO, 3).unwrap();
    let query = routes[0].query();
    let prove = |list: &[Answer]| router.ask(true, |it| router.prove_ranking(it, query, list));
    assert_rejected(prove(&[]), "10 can be delivered");
    assert_rejected(prove(&routes[1..]), "10 can be delivered");
    assert_rejected(
        prove(&picked(&routes, &[0, 2, 1])),
        "route 3 is out of order",
    );
    assert_rejected(prove(&picked(&routes, &[0, 1, 1])), "route 3 repeats");

    let wider = parallel(&[ARCS[0], (12.0, 0.5), ARCS[2]]);
    let too_full = wider.routes(FROM, TO, 2).unwrap().remove(1);
    let too_full = router
        .ask(true, |it| router.verified(it, too_full))
        .unwrap();
    assert_rejected(
        prove(&[routes[0].clone(), too_full]),
        "route 2 is infeasible",
    );
}

#[test]
fn a_curve_that_lacks_any_route_is_rejected() {
    let router = parallel(&ARCS);
    let curve = router.curve(FROM, TO).unwrap();
    let query = curve[0].query();
    let prove = |list: &[Answer]| router.ask(true, |it| router.prove_curve(it, query, list));
    assert_rejected(prove(&[]), "10 can be delivered");
    for places in [[1, 2], [0, 2], [0, 1]] {
        assert_rejected(prove(&picked(&curve, &places)), "do not meet");
    }
    // These curves have no gaps, and each of their routes is the cheapest for what it delivers.
    for missed in 0..ARCS.len() {
        let partial = router.clone().avoiding_arcs([missed]).unwrap();
        assert_rejected(prove(&partial.curve(FROM, TO).unwrap()), "can be delivered");
    }
}

#[test]
fn answers_from_a_faulty_index_are_rejected() {
    let sound = Router::new(Network::numbered(
        gmcp_gen::Roads::new(50).generate(4).unwrap(),
    ));
    sound.prepare();
    let far = NodeId::new(sound.graph().node_count() as u32 / 2);
    let best = sound.solve(FROM, far).unwrap();
    let hops = best.route().unwrap().hops();
    let middle = hops[hops.len() / 2].arc().input_index();
    // The index is not told that this arc has become narrow, so it goes on choosing it.
    let narrowed = sound.clone().with_capacities([(middle, 1e-3)]).unwrap();
    let pool = Pool::in_f64(
        narrowed.pool.scenario.clone(),
        Method::default(),
        sound.index(),
    );
    let faulty = Router {
        pool: Arc::new(pool),
        ..narrowed
    };
    assert!(faulty.batch(&[(FROM, far)]).unwrap()[0] <= 1e-3);

    let (faulty, reason) = (faulty.with_verification(), "can be delivered");
    assert_rejected(faulty.batch(&[(FROM, far)]), reason);
    assert_rejected(faulty.routes(FROM, far, 1), reason);
    assert_rejected(faulty.curve(FROM, far), "");
    assert_rejected(
        faulty.outages(&[(FROM, far)], crate::outage::Of::Arcs),
        reason,
    );
    let requests = [Request::new(FROM, far)];
    assert_rejected(
        faulty.try_batch_with(&requests, |it| it.require_optimal()),
        reason,
    );
}
