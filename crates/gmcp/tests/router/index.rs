//! Building the index, and sharing it among threads.

use super::*;

#[test]
fn the_index_is_built_when_it_pays_however_a_batch_begins() {
    let router = numbered(gmcp_gen::Roads::new(60).generate(1).unwrap());
    router.batch(&pairs(&router, 2)).unwrap();
    router
        .batch(&[(NodeId::new(0), NodeId::new(0)); 500])
        .unwrap();
    assert_eq!(router.index().technique(), "none");
    let trivial_first = [
        vec![(NodeId::new(0), NodeId::new(0)); 500],
        pairs(&router, 1000),
    ]
    .concat();
    router.batch(&trivial_first).unwrap();
    assert_eq!(router.index().technique(), "hierarchy");

    let router = numbered(router.graph().clone());
    let mut techniques = Vec::new();
    for (from, to) in pairs(&router, 1000) {
        router.solve(from, to).unwrap();
        techniques.push(router.index().technique());
    }
    techniques.dedup();
    assert_eq!(techniques, ["none", "tier", "hierarchy"]);
}

#[test]
fn batches_are_the_same_on_any_number_of_threads() {
    let graph: Graph = gmcp_gen::Roads::new(40).generate(2).unwrap();
    let on_threads = |threads| {
        let (router, pool) = (
            numbered(graph.clone()),
            rayon::ThreadPoolBuilder::new().num_threads(threads).build(),
        );
        let requests = (0..)
            .zip(pairs(&router, 1500))
            .map(|(place, (from, to))| match place % 3 {
                0 => Request::new(from, to),
                1 => Request::new(from, to).with_supply(90.0),
                _ => Request::new(from, to).with_demand(f64::from(place)),
            });
        let requests: Vec<_> = requests.collect();
        pool.unwrap()
            .install(|| router.batch_with(&requests, |answer| answer.route().cloned()))
            .unwrap()
    };
    let routes = on_threads(1);
    assert!(routes == on_threads(3));
    let plain = numbered(graph.clone())
        .with_method(Method::algorithm_2())
        .unwrap();
    for ((from, to), route) in pairs(&plain, 1500).into_iter().zip(routes).step_by(3) {
        assert_close(
            route.unwrap().delivered(),
            plain.solve(from, to).unwrap().delivered(),
        );
    }
    let error = canal()
        .batch(&[("dam", "farm"), ("x", "farm"), ("y", "farm")])
        .unwrap_err();
    assert!(error.to_string().contains("`x`"));
}

#[test]
fn threads_share_a_router_while_it_builds_its_index() {
    let router = numbered(gmcp_gen::Roads::new(50).generate(3).unwrap());
    let plain = router.clone().with_method(Method::algorithm_2()).unwrap();
    let pairs = pairs(&router, 400);
    let expected = plain.batch(&pairs).unwrap();
    std::thread::scope(|scope| {
        for prepares in [false, false, true] {
            let (router, pairs, expected) = (router.clone(), &pairs, &expected);
            scope.spawn(move || {
                for (place, (&(from, to), &expected)) in pairs.iter().zip(expected).enumerate() {
                    assert_close(router.solve(from, to).unwrap().delivered(), expected);
                    if prepares && place == 20 {
                        router.prepare();
                        assert_eq!(router.index().technique(), "hierarchy");
                    }
                }
            });
        }
    });
}

#[test]
fn new_values_reach_the_index() {
    let router = numbered(gmcp_gen::Roads::new(50).generate(4).unwrap());
    router.prepare();
    let (from, to) = pairs(&router, 1)[0];
    let first = router.solve(from, to).unwrap().route().unwrap().hops()[0].arc();
    let closed = router.clone().avoiding_arcs([first.input_index()]).unwrap();
    assert_eq!(closed.index().technique(), "outdated hierarchy");
    let detour = closed.solve(from, to).unwrap();
    assert!(detour.route().unwrap().arcs().all(|arc| arc != first.id()));
    let widened = closed.with_capacities([(0, 1e9)]).unwrap();
    assert_eq!(widened.index().technique(), "none");

    let derated = (0..router.graph().arc_count())
        .step_by(3)
        .map(|arc| (arc, (arc % 7 * 40) as f64));
    let changed = router.clone().with_capacities(derated).unwrap();
    changed.prepare();
    assert_eq!(changed.index().technique(), "hierarchy");
    let (pairs, plain) = (
        pairs(&router, 100),
        changed.clone().with_method(Method::algorithm_2()).unwrap(),
    );
    let found = changed.batch(&pairs).unwrap();
    assert_ne!(found, router.batch(&pairs).unwrap());
    for (found, expected) in found.into_iter().zip(plain.batch(&pairs).unwrap()) {
        assert_close(found, expected);
    }
}
