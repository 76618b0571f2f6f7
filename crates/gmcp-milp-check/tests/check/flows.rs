//! The proof of a flow accepts the optimum at any scale, and catches each kind of corruption.

use gmcp_milp_check::flow::{Claim, Error, Model, Verdict};
use gmcp_milp_check::{ClaimedHop, Gains, Graph, GraphBuilder, Query};

const INF: f64 = f64::INFINITY;
const SCALES: [f64; 3] = [1e-12, 1.0, 1e15];

/// From 0 to 3, at most 6 arrives. The two arcs into 3 fill, and arc 1 is the dear way to node 1.
const ARCS: [(u32, u32, f64, f64); 7] = [
    (0, 1, INF, 0.5),
    (0, 1, INF, 0.25),
    (1, 2, 100.0, 1.0),
    (1, 3, 4.0, 0.5),
    (2, 1, INF, 1.0),
    (2, 3, 8.0, 0.5),
    (4, 3, 9.0, 1.0),
];
const BEST: [f64; 7] = [24.0, 0.0, 8.0, 4.0, 0.0, 8.0, 0.0];
const DELIVERY_PRICES: [f64; 5] = [0.0, 0.0, 0.0, 1.0, 1.0];
const SENDING_PRICES: [f64; 5] = [0.25, 0.5, 0.5, 1.0, 1.0];

fn graph(scale: f64) -> Graph {
    Graph::from_arcs(ARCS.map(|(from, to, capacity, factor)| (from, to, capacity * scale, factor)))
        .unwrap()
}

fn model(graph: &Graph) -> Model<'_> {
    Model::new(graph, [(0, INF)], [(3, INF)]).unwrap()
}

fn hop(index: usize, flow: f64) -> ClaimedHop {
    let (from, to, _, factor) = ARCS[index];
    ClaimedHop::new(index, from, to, flow, flow * factor)
}

/// These flows, with the totals that they imply.
fn claim(flows: [f64; 7], scale: f64) -> Claim {
    let flows = flows.map(|flow| flow * scale);
    let (sent, delivered) = (flows[0] + flows[1], 0.5 * (flows[3] + flows[5]) + flows[6]);
    Claim::new(sent, delivered)
        .with_terminals([(0, sent)], [(3, delivered)])
        .with_arcs((0..7).map(|index| hop(index, flows[index])))
}

fn judge(model: &Model<'_>, claim: &Claim) -> Verdict {
    model
        .check(claim, &DELIVERY_PRICES, &SENDING_PRICES)
        .unwrap()
}

#[track_caller]
fn assert_fault(verdict: Verdict, expected: &str) {
    let Verdict::Infeasible(faults) = verdict else {
        panic!("{verdict:?}, not {expected}");
    };
    assert!(
        faults
            .iter()
            .any(|fault| fault.to_string().contains(expected)),
        "{faults:?}"
    );
}

#[test]
fn the_optimum_is_proved_and_any_change_to_one_arc_is_not() {
    for scale in SCALES {
        let graph = graph(scale);
        assert_eq!(judge(&model(&graph), &claim(BEST, scale)), Verdict::Optimal);
        for (index, change) in
            (0..7).flat_map(|index| [(index, 1e-7), (index, -1e-7), (index, f64::NAN)])
        {
            let mut flows = BEST;
            flows[index] += change;
            let verdict = judge(&model(&graph), &claim(flows, scale));
            assert!(
                matches!(verdict, Verdict::Infeasible(_)),
                "arc {index}: {verdict:?}"
            );
        }
    }
}

#[test]
fn a_feasible_flow_that_delivers_less_or_sends_more_is_not_optimal() {
    for scale in SCALES {
        let graph = graph(scale);
        let judge = |flows| judge(&model(&graph), &claim(flows, scale));
        let is = |bound: f64, expected: f64| (bound / scale - expected).abs() < 1e-12;
        let less = judge([24.0 - 2e-6, 0.0, 8.0, 4.0 - 1e-6, 0.0, 8.0, 0.0]);
        assert!(matches!(less, Verdict::MayDeliverMore { bound, .. } if is(bound, 6.0)));
        let nothing = judge([0.0; 7]);
        assert!(matches!(nothing, Verdict::MayDeliverMore { bound, .. } if is(bound, 6.0)));
        let dearer = judge([24.0 - 1e-6, 2e-6, 8.0, 4.0, 0.0, 8.0, 0.0]);
        assert!(matches!(dearer, Verdict::MaySendLess { bound, .. } if is(bound, 24.0)));
    }
}

#[test]
fn no_prices_prove_a_wasteful_or_a_short_flow() {
    let graph = graph(1.0);
    let wasteful = claim([0.0, 48.0, 8.0, 4.0, 0.0, 8.0, 0.0], 1.0);
    let short = claim([16.0, 0.0, 8.0, 0.0, 0.0, 8.0, 0.0], 1.0);
    let values = [0.0, 1e-320, 1e-300, 0.125, 0.25, 0.5, 1.0, 1e300];
    for number in 0..values.len().pow(4) {
        let mut prices = [1.0; 5];
        (0..4).for_each(|node| prices[node] = values[number >> (3 * node) & 7]);
        let check = |claim, delivery: &[f64], sending: &[f64]| {
            model(&graph).check(claim, delivery, sending).unwrap()
        };
        assert_ne!(
            check(&wasteful, &DELIVERY_PRICES, &prices),
            Verdict::Optimal,
            "{prices:?}"
        );
        assert_ne!(
            check(&short, &prices, &SENDING_PRICES),
            Verdict::Optimal,
            "{prices:?}"
        );
    }
}

#[test]
fn corrupted_prices_prove_nothing() {
    let graph = graph(1.0);
    let check = |delivery: &[f64], sending: &[f64]| {
        model(&graph).check(&claim(BEST, 1.0), delivery, sending)
    };
    for node in 0..5 {
        let (mut delivery, mut sending) = (DELIVERY_PRICES, SENDING_PRICES);
        delivery[node] = (delivery[node] - 1e-6).abs();
        sending[node] -= 1e-6;
        assert!(matches!(
            check(&delivery, &SENDING_PRICES),
            Ok(Verdict::MayDeliverMore { .. })
        ));
        assert!(matches!(
            check(&DELIVERY_PRICES, &sending),
            Ok(Verdict::MaySendLess { .. })
        ));
        for bad in [-1.0, INF, f64::NAN] {
            sending[node] = bad;
            assert!(matches!(
                check(&DELIVERY_PRICES, &sending),
                Err(Error::InvalidPrice { .. })
            ));
        }
    }
    assert!(matches!(
        check(&[1.0], &SENDING_PRICES),
        Err(Error::PriceCount { .. })
    ));
    // Rounding in a price, times an infinite capacity, is no gap.
    let noisy = [0.25, 0.5 + 1e-15, 0.5, 1.0 - 1e-15, 1.0];
    assert_eq!(check(&DELIVERY_PRICES, &noisy), Ok(Verdict::Optimal));
}

#[test]
fn each_fault_is_named() {
    let graph = graph(1.0);
    let (best, free) = (claim(BEST, 1.0), model(&graph));
    let with = |extra: ClaimedHop| {
        best.clone()
            .with_arcs((0..7).map(|index| hop(index, BEST[index])).chain([extra]))
    };
    for (claim, expected) in [
        (
            claim([26.0, 0.0, 8.0, 5.0, 0.0, 8.0, 0.0], 1.0),
            "arc 3 from 1 to 3: the flow exceeds the capacity (5.0 against 4.0)",
        ),
        (
            claim([24.0, 0.0, 9.0, 4.0, 1.0, 8.0, 0.0], 1.0),
            "round a cycle",
        ),
        (
            claim([24.0, 0.0, 8.0, 4.0, 0.0, 8.0, 1e-30], 1.0),
            "node 4: what leaves is not what arrives",
        ),
        (with(hop(3, 4.0)), "exceeds the capacity"),
        (with(hop(1, -1.0)), "not 0 or more"),
        (with(ClaimedHop::new(0, 0, 2, 0.0, 0.0)), "no such arc"),
        (with(ClaimedHop::new(0, 99, 1, 0.0, 0.0)), "no such arc"),
        (with(ClaimedHop::new(0, 0, 1, 0.0, 1.0)), "the outflow"),
        (with(hop(3, 0.0).with_capacity(5.0)), "the capacity is not"),
        (with(hop(3, 0.0).with_factor(1.0)), "the factor is not"),
        (with(hop(3, 0.0).with_saturated(true)), "saturated"),
        (
            best.clone()
                .with_terminals([(0, 20.0), (1, 2.0)], [(3, 6.0)]),
            "node 1: more is sent than the supply",
        ),
        (
            best.clone().with_terminals([(0, 23.0)], [(3, 6.0)]),
            "the total sent",
        ),
        (
            best.clone().with_terminals([(0, 24.0)], [(3, 7.0)]),
            "the total delivered",
        ),
    ] {
        assert_fault(judge(&free, &claim), expected);
    }
    let limited = Model::new(&graph, [(0, 23.0)], [(3, 5.0)]).unwrap();
    assert_fault(judge(&limited, &best), "more is sent than the supply");
    assert_fault(judge(&limited, &best), "more is received than the demand");
}

#[test]
fn a_delivery_is_met_exactly_or_shown_to_be_out_of_reach() {
    let graph = graph(1.0);
    let judge = |amount, flows| {
        judge(
            &model(&graph).with_delivery(amount).unwrap(),
            &claim(flows, 1.0),
        )
    };
    let two = [8.0, 0.0, 0.0, 4.0, 0.0, 0.0, 0.0];
    assert_eq!(
        [judge(2.0, two), judge(7.0, BEST)],
        [Verdict::Optimal, Verdict::Optimal]
    );
    assert!(matches!(judge(2.0, BEST), Verdict::MaySendLess { .. }));
    assert!(matches!(
        judge(2.000001, two),
        Verdict::MayDeliverMore { .. }
    ));
}

#[test]
fn only_an_unlimited_path_shows_an_unlimited_flow() {
    let check = |capacity, flows: &[f64]| {
        let graph = Graph::from_arcs([(0, 1, capacity, 1.0); 2]).unwrap();
        let arcs = flows
            .iter()
            .enumerate()
            .map(|(index, &flow)| ClaimedHop::new(index, 0, 1, flow, flow));
        let claim = Claim::new(INF, INF)
            .with_terminals([(0, INF)], [(1, INF)])
            .with_arcs(arcs);
        Model::new(&graph, [(0, INF)], [(1, INF)])
            .unwrap()
            .check(&claim, &[1.0; 2], &[1.0; 2])
            .unwrap()
    };
    assert_eq!(check(INF, &[INF]), Verdict::Optimal);
    assert_fault(check(f64::MAX, &[INF]), "exceeds the capacity");
    assert_fault(
        check(f64::MAX, &[f64::MAX; 2]),
        "what leaves is not what arrives",
    );
}

#[test]
fn paths_must_add_up_to_the_flow() {
    let graph = graph(1.0);
    let path = |nodes: &[u32], hops: &[ClaimedHop], sent, delivered| {
        gmcp_milp_check::Claim::new(Query::new(0, 3))
            .with_path(nodes.to_vec())
            .with_hops(hops.to_vec())
            .with_sent(sent)
            .with_delivered(delivered)
    };
    let long = path(
        &[0, 1, 2, 3],
        &[hop(0, 16.0), hop(2, 8.0), hop(5, 8.0)],
        16.0,
        4.0,
    );
    let short = path(&[0, 1, 3], &[hop(0, 8.0), hop(3, 4.0)], 8.0, 2.0);
    let faults = |second| {
        model(&graph)
            .check_paths(&claim(BEST, 1.0), [long.clone(), second])
            .unwrap()
    };
    assert_eq!(faults(short.clone()), []);
    for (second, expected) in [
        (long.clone(), "arc 3 from 1 to 3: the paths do not add up"),
        (
            short.clone().with_delivered(3.0),
            "path 2: node 3: what leaves",
        ),
        (short.clone().with_sent(9.0), "path 2: node 0: what leaves"),
        (
            short.clone().with_path([0, 2, 3]),
            "does not list the nodes",
        ),
        (short.clone().with_efficiency(0.5), "the efficiency"),
        (
            short.clone().with_hops([hop(0, 8.0), hop(5, 4.0)]),
            "does not start here",
        ),
        (short.clone().with_hops([hop(0, 8.0)]), "not at its target"),
        (
            path(&[0, 1, 3], &[hop(0, 0.0), hop(3, 0.0)], 0.0, 0.0),
            "delivers nothing",
        ),
    ] {
        assert_fault(Verdict::Infeasible(faults(second)), expected);
    }
}

#[test]
fn gains_and_bad_amounts_are_refused() {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.add_arc(0, 1, 1.0, 1.5).unwrap();
    let error = |graph: &Graph, supply, target| {
        Model::new(graph, [(0, supply)], [target])
            .unwrap_err()
            .to_string()
    };
    assert!(error(&builder.build().unwrap(), 1.0, (1, 1.0)).contains("arc 0 has factor 1.5"));
    assert!(error(&graph(1.0), -1.0, (1, 1.0)).contains("the supply is -1"));
    assert!(error(&graph(1.0), 1.0, (1, -2.0)).contains("the demand is -2"));
    assert!(error(&graph(1.0), 1.0, (9, 1.0)).contains("no node 9"));
}

#[test]
fn the_program_is_written_as_documented() {
    let graph = Graph::from_arcs([(0, 1, 10.0, 0.5), (1, 1, 1.0, 1.0)]).unwrap();
    let model = Model::new(&graph, [(0, 8.0)], [(1, INF)]).unwrap();
    let mut text = Vec::new();
    model
        .with_delivery(3.0)
        .unwrap()
        .write_lp(&mut text)
        .unwrap();
    let expected = "\\ x0: input arc 0 from node 0 to node 1
Minimize
 z: vs
Subject To
 balance0: + 1.0 x0 - 1.0 s0 = 0
 balance1: - 0.5 x0 + 1.0 t1 = 0
 sending: + 1.0 s0 - 1.0 vs = 0
 delivery: + 1.0 t1 - 1.0 vt = 0
Bounds
 0 <= x0 <= 10.0
 0 <= s0 <= 8.0
 vt = 3.0
End
";
    assert!(
        text.ends_with(expected.as_bytes()),
        "{}",
        String::from_utf8_lossy(&text)
    );
}
