//! The router, as a program uses it.

mod cancelling;
mod index;
mod tables;

use gmcp::cpu::algorithm1::Replace;
use gmcp::cpu::{Gains, Heap, Options};
use gmcp::*;
use gmcp_oracle::exact::{Decimals, cheapest, float};
use gmcp_oracle::{Rng, assert_close};

fn canal() -> Router {
    Router::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../examples/canal.csv"
    ))
    .unwrap()
}

fn table(rows: &str) -> Router {
    let text = format!("from,to,capacity,factor\n{rows}");
    let options = ReadOptions::new().with_gains(Gains::Allow);
    Router::new(io::read_from(text.as_bytes(), &options).unwrap())
}

fn numbered(graph: Graph) -> Router {
    Router::new(Network::numbered(graph))
}

fn path(router: &Router) -> String {
    Vec::from_iter(router.solve("dam", "farm").unwrap().path()).join(" ")
}

fn pairs(router: &Router, count: usize) -> Vec<(NodeId, NodeId)> {
    let (mut rng, nodes) = (Rng::new(1), router.graph().node_count() as u32);
    (0..count)
        .map(|_| (rng.below(nodes).into(), rng.below(nodes).into()))
        .collect()
}

#[test]
fn conditions_apply_to_a_clone_alone_and_add_up() {
    let router = canal();
    let without_lock = router.clone().avoiding_nodes(["lock"]).unwrap();
    assert_eq!(path(&without_lock), "dam river farm");
    assert_eq!(
        path(&without_lock.clone().avoiding_arcs([0]).unwrap()),
        "dam canal pipe farm"
    );
    // What is avoided stays closed.
    assert_eq!(
        path(&without_lock.clone().with_capacities([(5, 99.0)]).unwrap()),
        "dam river farm"
    );
    assert_eq!(without_lock.reach("lock").unwrap(), [0.0; 6]);
    assert_eq!(path(&router.clone().with_supply(10.0)), "dam pipe farm");
    assert_eq!(path(&router.clone().with_max_hops(2)), "dam river farm");
    assert_eq!(path(&router.clone().with_max_hops(1)), "");
    assert_eq!(
        path(&router.clone().with_factors([(5, 0.1)]).unwrap()),
        "dam river farm"
    );
    assert_eq!(path(&router), "dam canal lock farm");
}

#[test]
fn mistakes_are_named() {
    for (error, message) in [
        (canal().solve("dan", "farm").err(), "`dam`"),
        (canal().solve(NodeId::new(6), "farm").err(), "no node 6"),
        (
            canal().with_supply(-1.0).solve("dam", "farm").err(),
            "0 or more",
        ),
        (canal().deliver("dam", "farm", 0.0).err(), "more than 0"),
        (canal().avoiding_arcs([8]).err(), "no arc 8"),
        (
            canal().with_capacities([(3, f64::NAN)]).err(),
            "arc 3 has capacity NaN",
        ),
        (canal().with_factors([(3, 1.5)]).err(), "above 1"),
        (
            table("s,a,inf,1\na,b,inf,2\nb,a,inf,1\nb,t,inf,1\n")
                .with_supply(1.0)
                .solve("s", "t")
                .err(),
            "a → b → a",
        ),
    ] {
        let error = error.unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn every_method_gives_the_exact_answer_and_the_checker_agrees() {
    let methods = [
        Method::default(),
        Method::algorithm_1(Replace::AllSaturated),
        Method::algorithm_2().with_options(Options::new().with_heap(Heap::Scan)),
    ];
    for seed in 0..3000 {
        let has_gains = seed % 4 == 3;
        let case = Decimals::seeded(seed, has_gains);
        let (query, max_hops) = (
            case.query(),
            if has_gains || seed % 3 == 0 {
                1 + seed as usize % 5
            } else {
                99
            },
        );
        let (from, to, paths) = (query.source(), query.target(), case.paths(max_hops));
        let mut router = numbered(case.graph())
            .with_supply(query.supply())
            .with_verification();
        if max_hops < 99 {
            router = router.with_max_hops(max_hops);
        }
        if !has_gains {
            router = router.with_method(methods[seed as usize % 4]).unwrap();
        }
        router.prepare();
        let best = router.solve(from, to).unwrap();
        assert_eq!(
            best.route().map(|route| case.judge(route).merit()),
            paths.first().map(|path| path.merit())
        );
        assert_eq!(best.verdict(), Some(&Verdict::Optimal), "{case:?}");
        for part in router.curve(from, to).unwrap() {
            assert_eq!(part.verdict(), Some(&Verdict::Optimal), "{case:?}");
        }
        for amount in paths
            .iter()
            .take(3)
            .flat_map(|path| [path.delivered, path.delivered * 2])
        {
            let answer = router.deliver(from, to, float(amount)).unwrap();
            assert_eq!(answer.verdict(), Some(&Verdict::Optimal), "{case:?}");
            assert_close(
                answer.sent(),
                cheapest(&paths, amount).map_or(0.0, |path| float(amount / path.efficiency)),
            );
        }
        // Each route is judged by how it falls short.
        for (answer, path) in router.routes(from, to, 6).unwrap().iter().zip(&paths) {
            let verdict = router.check(&answer.into()).unwrap();
            let is_expected = match verdict {
                Verdict::DeliversLess { .. } => path.delivered < paths[0].delivered,
                Verdict::SendsMore => {
                    path.delivered == paths[0].delivered && path.efficiency < paths[0].efficiency
                }
                Verdict::Longer { hops, .. } => {
                    hops == paths[0].arcs.len() && hops < path.arcs.len()
                }
                Verdict::Optimal => path.merit() == paths[0].merit(),
                _ => false,
            };
            assert!(is_expected, "{verdict:?} for {path:?} in {case:?}");
        }
    }
}

#[test]
fn false_answers_are_caught() {
    let check =
        |router: &Router, json: &str| router.check(&serde_json::from_str(json).unwrap()).unwrap();
    let refusal = r#"{"source": "s", "target": "t", "demand": 57, "delivered": 0, "sent": 0, "path": [], "arcs": []}"#;
    assert_eq!(
        check(&table("s,t,100,0.57\n"), refusal),
        Verdict::WronglyRefused
    );
    assert_eq!(
        check(&table("s,t,100,0.5699999\n"), refusal),
        Verdict::Optimal
    );

    let long = to_json(&canal().solve("dam", "farm").unwrap()).unwrap();
    let verdict = check(&canal().with_max_hops(2), &long);
    assert!(matches!(&verdict, Verdict::Infeasible(lines) if lines[0].contains("hop limit")));
    let short = to_json(&canal().with_max_hops(2).solve("dam", "farm").unwrap()).unwrap();
    assert_eq!(check(&canal(), &short), Verdict::Optimal);
    assert!(matches!(
        check(&canal().with_max_hops(3), &short),
        Verdict::DeliversLess { .. }
    ));
}

#[test]
fn the_first_release_is_read_and_written_to_the_byte() {
    let stored = include_str!("../answers.json");
    let router = table("\"<s>\"\"\",a,1e16,1e-7\na,t,inf,0.9\n\"<s>\"\"\",t,2,1\n");
    let curve = router.curve("<s>\"", "t").unwrap();
    assert_eq!(to_json(&curve).unwrap(), stored.trim_end());
    let records: Vec<Record> = serde_json::from_str(stored).unwrap();
    assert!(records.iter().cloned().eq(curve.iter().map(Record::from)));
    assert_eq!(router.check(&records[1]).unwrap(), Verdict::Optimal);
}

#[test]
fn a_capacity_can_keep_its_currency() {
    let rates = table("eur,usd,100,1.1\nusd,yen,7,150.3\neur,yen,9,0.5\n");
    assert_eq!(rates.solve("eur", "usd").unwrap().delivered(), 100.0);
    let router = rates.with_capacity_at_entry().unwrap().with_verification();
    let answer = router.solve("eur", "usd").unwrap();
    assert_close(answer.delivered(), 110.0);
    assert_eq!(
        (
            answer.sent(),
            router.capacity(answer.route().unwrap().hops()[0].arc())
        ),
        (100.0, 100.0)
    );

    let router = router.with_capacities([(1, 11.0)]).unwrap();
    let answer = router.solve("eur", "yen").unwrap();
    assert_close(answer.sent(), 10.0);
    assert!(
        to_json(&answer)
            .unwrap()
            .contains(r#""capacity": 11.0, "factor": 150.3, "flow_in": 11.0"#)
    );
    assert_eq!(router.check(&(&answer).into()).unwrap(), Verdict::Optimal);
    assert_eq!(
        router
            .without_losses()
            .unwrap()
            .solve("eur", "yen")
            .unwrap()
            .delivered(),
        11.0
    );
}

#[test]
fn outages_match_an_enumeration_of_paths() {
    use outage::{Element, Of};
    let mut detours = 0;
    for seed in 0..400 {
        let (case, max_hops) = (
            Decimals::seeded(seed, seed % 4 == 3),
            [99, 3][seed as usize % 2],
        );
        let (query, paths) = (case.query(), case.paths(max_hops));
        let mut router = numbered(case.graph()).with_supply(query.supply());
        if max_hops < 99 {
            router = router.with_max_hops(max_hops);
        }
        let arcs = Vec::from_iter(router.graph().arcs());
        let best_without = |out: Element| {
            let is_open = |arc: &ArcRef| match out {
                Element::Arc(index) => arc.input_index() != index,
                Element::Node(node) => arc.tail() != node && arc.head() != node,
            };
            let open = Vec::from_iter(
                arcs.iter()
                    .copied()
                    .filter(is_open)
                    .map(|it| it.input_index()),
            );
            let mut left = paths
                .iter()
                .filter(|path| path.arcs.iter().all(|arc| open.contains(arc)));
            left.next().map_or(0.0, |path| float(path.delivered))
        };
        let baseline = paths.first().map_or(0.0, |path| float(path.delivered));
        let pair = (query.source(), query.target());
        for (of, elements) in [
            (Of::Arcs, Vec::from_iter((0..arcs.len()).map(Element::Arc))),
            (
                Of::Nodes,
                router.graph().nodes().map(Element::Node).collect(),
            ),
        ] {
            let outages = router.outages(&[pair, pair], of).unwrap();
            assert!(outages.is_sorted_by(|a, b| (a.out, a.pair) < (b.out, b.pair)));
            let hits = paths
                .first()
                .map_or(0, |path| path.arcs.len() + usize::from(of == Of::Nodes));
            assert_eq!(outages.len(), 2 * hits, "{case:?}");
            for &out in &elements {
                let row = outages.iter().find(|row| (row.out, row.pair) == (out, 1));
                assert_close(row.map_or(baseline, |row| row.delivered), best_without(out));
                assert_close(row.map_or(baseline, |row| row.baseline), baseline);
            }
            detours += outages.iter().filter(|row| row.delivered > 0.0).count();

            let cases = Vec::from_iter(elements.iter().rev().map(|&out| (out, pair.0, pair.1)));
            for (case, delivered) in cases.iter().zip(router.batch_without(&cases).unwrap()) {
                assert_close(delivered, best_without(case.0));
            }
        }
    }
    assert!(detours > 500, "{detours}");
}

#[test]
fn verification_accepts_right_lists_of_extreme_values() {
    for seed in 0..3000 {
        let case = gmcp_oracle::Case::seeded(seed);
        let query = case.query::<f64>();
        let (from, to) = (query.source(), query.target());
        let plain = numbered(case.graph()).with_supply(query.supply());
        let router = plain.clone().with_verification();
        let lengths = |router: &Router| {
            let lists = [router.routes(from, to, 5), router.curve(from, to)];
            lists.map(|list| {
                list.map(|list| list.len())
                    .map_err(|error| error.to_string())
            })
        };
        assert_eq!(lengths(&router), lengths(&plain), "{case:?}");
    }
}
