//! Tables, large batches and hub labels.

use super::*;

fn roads() -> Router {
    numbered(gmcp_gen::Roads::new(20).generate(1).unwrap())
}

#[track_caller]
fn assert_all_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    (found.iter().zip(expected)).for_each(|(&found, &expected)| assert_close(found, expected));
}

#[test]
fn tables_and_shared_batches_obey_every_condition_with_any_index() {
    type Condition = fn(Router) -> Result<Router>;
    let conditions: [Condition; 9] = [
        Ok,
        |router| Ok(router.with_supply(30.0)),
        |router| Ok(router.with_supply(0.0)),
        |router| Ok(router.with_max_hops(12)),
        |router| router.avoiding_arcs((0..900).step_by(9)),
        |router| router.avoiding_nodes((0..300).step_by(11).map(NodeId::new)),
        |router| router.without_losses(),
        |router| router.with_method(Method::algorithm_1(Replace::AllSaturated)),
        |router| {
            let with_gain = router.graph().clone().with_values(Gains::Allow, |arc| {
                let is_first = arc.id().index() == 0;
                (
                    arc.capacity(),
                    if is_first { 1.000_001 } else { arc.factor() },
                )
            });
            Ok(numbered(with_gain?))
        },
    ];
    let (sources, targets): (Vec<_>, Vec<_>) = pairs(&roads(), 40).into_iter().unzip();
    let targets = [&targets[..9], &[NodeId::new(11)]].concat();
    let sources = [&sources[..], &[NodeId::new(11), sources[0]]].concat();
    let row = |&source| targets.iter().map(move |&target| (source, target));
    let cells = Vec::from_iter(sources.iter().flat_map(row));
    let prepared = roads();
    prepared.prepare();
    assert_eq!(prepared.index().technique(), "hierarchy");
    for condition in conditions {
        let plain = condition(roads()).unwrap();
        let plain = plain
            .with_method(Method::default().with_options(Options::new()))
            .unwrap();
        let expected = plain.batch(&cells).unwrap();
        let renewed = condition(prepared.clone()).unwrap();
        renewed.prepare();
        let others = [roads(), prepared.clone()].map(|router| condition(router).unwrap());
        for router in others.into_iter().chain([renewed]) {
            assert_all_close(&router.matrix(&sources, &targets).unwrap(), &expected);
            assert_all_close(&router.batch(&cells).unwrap(), &expected);
            let mut streamed = Vec::new();
            let sink = |row: Vec<f64>| {
                streamed.extend(row);
                Ok::<(), Error>(())
            };
            (router.matrix_rows(&sources, &targets, |_, row| row.to_vec(), sink)).unwrap();
            assert_all_close(&streamed, &expected);
            let best = router.best_sources(&sources, &targets).unwrap();
            for (column, best) in best.into_iter().enumerate() {
                let column = || expected[column..].iter().step_by(targets.len()).copied();
                let most = column().fold(0.0, f64::max);
                let first = column().position(|it| it > 0.0 && it >= most * (1.0 - 1e-12));
                assert_eq!(best.map(|best| best.0), first.map(|row| sources[row]));
                assert_close(best.map_or(0.0, |best| best.1), most);
            }
        }
    }
}

#[test]
fn a_table_or_a_batch_changes_to_lanes_midway_alike_on_any_threads() {
    let (all, cells) = (
        Vec::from_iter(roads().graph().nodes()),
        pairs(&roads(), 5000),
    );
    let plain = roads().with_method(Method::algorithm_2()).unwrap();
    let table = plain.reach_from(&all).unwrap();
    let cell = |(from, to): &(NodeId, NodeId)| table[from.index() * all.len() + to.index()];
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let routers = [roads(), roads(), roads()];
        let found = pool.unwrap().install(|| {
            let mut streamed = Vec::new();
            let sink = |row: Vec<f64>| {
                streamed.extend(row);
                Ok::<(), Error>(())
            };
            routers[0].reach_all(|_, row| row, sink).unwrap();
            let matrix = routers[1].matrix(&all, &all).unwrap();
            [streamed, matrix, routers[2].batch(&cells).unwrap()]
        });
        assert!(
            routers
                .iter()
                .all(|it| it.index().technique() == "hierarchy")
        );
        found
    });
    assert!(one == three);
    assert_all_close(&one[0], &table);
    assert_all_close(&one[1], &table);
    assert_all_close(&one[2], &Vec::from_iter(cells.iter().map(cell)));
}

#[test]
fn a_batch_with_one_source_costs_too_little_to_build_an_index() {
    let (router, source) = (roads(), NodeId::new(5));
    let cells = Vec::from_iter(pairs(&router, 2000).iter().map(|pair| (source, pair.1)));
    let found = router.batch(&cells).unwrap();
    assert_eq!(router.index().technique(), "none");
    let row = router.reach(source).unwrap();
    assert!(
        found
            .into_iter()
            .eq(cells.iter().map(|cell| row[cell.1.index()]))
    );
}

#[test]
fn tables_refuse_bad_questions_and_stop_when_cancelled() {
    let router = roads();
    router.prepare();
    let (some, token) = (
        Vec::from_iter(router.graph().nodes()),
        CancelToken::default(),
    );
    token.cancel();
    let errors = |router: Router, targets: &[NodeId]| {
        let cells = Vec::from_iter(some.iter().map(|&source| (source, targets[0])));
        [
            router.matrix(&some, targets).unwrap_err(),
            router.best_sources(&some, targets).unwrap_err(),
            router.batch(&cells).unwrap_err(),
        ]
        .map(|error| error.to_string())
    };
    for targets in [&some[..], &some[..2]] {
        let invalid = errors(router.clone().with_supply(f64::NAN), targets);
        assert!(
            invalid.iter().all(|it| it.contains("supply")),
            "{invalid:?}"
        );
        let cancelled = errors(router.clone().with_cancellation(token.clone()), targets);
        assert!(
            cancelled
                .iter()
                .all(|it| *it == Error::Cancelled.to_string())
        );
    }
    let unknown = errors(router.clone(), &[NodeId::new(9999)]);
    assert!(unknown.iter().all(|it| it.contains("9999")), "{unknown:?}");
    let proved = canal()
        .with_verification()
        .matrix(&["dam"], &["farm", "dam"]);
    assert_eq!(proved.unwrap(), [48.6, f64::INFINITY]);
}

#[test]
fn a_grouped_batch_fails_at_its_first_pair_that_a_gain_cycle_stops() {
    let cycle = |[s, a, b, t]: [&str; 4]| {
        format!("{s},{a},1,1\n{a},{b},99,2\n{b},{a},99,2\n{b},{t},99,1\n")
    };
    let arcs = cycle(["s", "a", "b", "t"]) + &cycle(["u", "x", "y", "v"]) + "s,c,4,0.5\n";
    let (router, mut cells) = (table(&arcs), vec![("s", "c"); 40]);
    assert_eq!(router.batch(&cells).unwrap(), [2.0; 40]);
    cells.extend([("u", "v"), ("s", "t")]);
    assert_eq!(
        router.batch(&cells).unwrap_err().to_string(),
        router.solve("u", "v").unwrap_err().to_string()
    );
}

/// Each node has links to a few earlier ones, and mostly to the very first, which are the widest.
fn small_world() -> Router {
    let (rng, mut arcs) = (&mut Rng::new(1), Vec::new());
    for node in (1..3000).flat_map(|node| [node; 3]) {
        let hub = (f64::from(node) * rng.between(0.0, 1.0).powi(5)) as u32;
        let capacity = rng.between(1.0, 2.0) / f64::from(node);
        arcs.extend(
            [(node, hub), (hub, node)]
                .map(|(from, to)| (from, to, capacity, rng.between(0.99, 1.0))),
        );
    }
    numbered(Graph::from_arcs(arcs).unwrap())
}

#[test]
fn hub_labels_for_tables_are_built_only_if_they_pay_and_within_their_memory() {
    let (sources, targets): (Vec<_>, Vec<_>) = pairs(&small_world(), 1500).into_iter().unzip();
    let (router, limited) = (small_world(), small_world().with_label_memory(100_000));
    router.prepare();
    router.matrix(&sources[..10], &targets).unwrap();
    assert_eq!(router.index().technique(), "tier");
    let table = router.matrix(&sources, &targets).unwrap();
    assert_eq!(router.index().technique(), "hub labels");
    limited.prepare_tables();
    assert_eq!(limited.index().technique(), "tier");
    let rows = limited.matrix(&sources[1450..], &targets).unwrap();
    assert_all_close(&table[1450 * 1500..], &rows);

    let cells = pairs(&router, 100);
    let avoiding = |router: &Router| router.clone().avoiding_nodes([NodeId::new(0)]).unwrap();
    for [router, plain] in [
        [&router, &limited].map(|it| it.clone().with_supply(1e-3)),
        [&router, &limited].map(|it| it.clone().with_max_hops(2)),
        [&router, &limited].map(avoiding),
    ] {
        router.prepare_tables();
        assert_eq!(router.index().technique(), "hub labels");
        assert_all_close(
            &router.batch(&cells).unwrap(),
            &plain.batch(&cells).unwrap(),
        );
    }
}

#[test]
fn hub_labels_answer_routes_once_that_pays() {
    let (router, limited) = (small_world(), small_world().with_label_memory(100_000));
    let requests = pairs(&router, 60_000)
        .into_iter()
        .map(|(from, to)| Request::new(from, to));
    let requests = Vec::from_iter(requests);
    let summary = |answer: Answer| {
        [
            answer.delivered(),
            answer.sent(),
            answer.path().count() as f64,
        ]
    };
    let first = limited.batch_with(&requests[..5000], summary).unwrap();
    router.batch_with(&requests[..1000], summary).unwrap();
    assert_eq!(router.index().technique(), "tier");
    let (mut asked, mut last) = (0, Vec::new());
    while router.index().technique() != "hub labels" {
        last = router.batch_with(&requests, summary).unwrap();
        asked += requests.len();
        assert!(asked < 300_000);
    }
    assert_eq!(last.len(), requests.len());
    let labelled = router.batch_with(&requests[..5000], summary).unwrap();
    assert_all_close(labelled.as_flattened(), first.as_flattened());

    // They serve tables too, and leave what they do not know to the ranked arcs.
    let cells = pairs(&router, 100);
    assert_all_close(
        &router.batch(&cells).unwrap(),
        &limited.batch(&cells).unwrap(),
    );
    let [found, expected] = [&router, &limited].map(|router| {
        let routes = router.routes(cells[0].0, cells[0].1, 5).unwrap();
        Vec::from_iter(routes.iter().map(Answer::delivered))
    });
    assert_all_close(&found, &expected);
}
