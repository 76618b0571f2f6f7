//! Untrusted answers, corrupted one statement at a time.

use gmcp_graph::{ArcId, Graph, GraphBuilder, Query, Route};
use gmcp_milp_check::{CheckError, Claim, ClaimedHop, Rule, Verdict, Violation, check, verify};

const INF: f64 = f64::INFINITY;

/// The best route, 0 → 1 → 2, takes edge 0 backwards. Arc 2 is narrower but loses nothing.
fn network() -> Graph {
    let mut builder = GraphBuilder::new();
    builder.add_edge(2, 1, 4.0, 0.75).unwrap();
    builder.add_edge(0, 1, 10.0, 0.5).unwrap();
    builder.add_arc(0, 2, 2.0, 1.0).unwrap();
    builder.build().unwrap()
}

fn hops(sent: f64) -> [ClaimedHop; 2] {
    [
        ClaimedHop::new(1, 0, 1, sent, 0.5 * sent),
        ClaimedHop::new(0, 1, 2, 0.5 * sent, 0.375 * sent),
    ]
}

fn wide(sent: f64) -> Claim {
    let route = Claim::new(Query::new(0, 2))
        .with_path([0, 1, 2])
        .with_hops(hops(sent));
    route.with_sent(sent).with_delivered(0.375 * sent)
}

fn narrow(query: Query, sent: f64) -> Claim {
    let route = Claim::new(query)
        .with_path([0, 2])
        .with_hops([ClaimedHop::new(2, 0, 2, sent, sent)]);
    route.with_sent(sent).with_delivered(sent)
}

fn judge(claim: &Claim) -> Verdict {
    let supply = claim.certificate_query().supply();
    let middle = 0.5 * supply.min(10.0);
    let labels = [supply, middle, supply.min(2.0).max(0.75 * middle.min(4.0))];
    check(&network(), claim, &labels).unwrap()
}

fn rules(claim: &Claim) -> Vec<Rule> {
    match judge(claim) {
        Verdict::Infeasible(violations) => violations.iter().map(Violation::rule).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn only_the_best_is_optimal() {
    let query = Query::new(0, 2);
    assert_eq!(judge(&wide(8.0)), Verdict::Optimal);
    assert_eq!(judge(&wide(8.0 - 1e-14)), Verdict::Optimal);
    assert_eq!(
        judge(&narrow(query.with_supply(5.0), 2.0)),
        Verdict::Optimal
    );
    for worse in [
        wide(8.0 - 1e-10),
        wide(0.0),
        narrow(query, 2.0),
        Claim::new(query),
    ] {
        assert_eq!(judge(&worse), Verdict::NotOptimal { bound: 3.0 });
    }
}

#[test]
fn each_false_statement_is_caught_alone() {
    let [first, second] = hops(8.0);
    let with_first = |hop| wide(8.0).with_hops([hop, second]);
    let with_second = |hop| wide(8.0).with_hops([first, hop]);
    let true_first = first
        .with_capacity(10.0)
        .with_factor(0.5)
        .with_saturated(false);
    let all_true = wide(8.0).with_hops([true_first, second.with_saturated(true)]);
    assert_eq!(judge(&all_true.with_efficiency(0.375)), Verdict::Optimal);

    for (claim, rule) in [
        (wide(9.0), Rule::Capacity),
        (wide(8.0).with_sent(7.0), Rule::Balance),
        (wide(8.0).with_delivered(3.1), Rule::Balance),
        (
            wide(8.0).with_sent(7.0).with_hops([hops(7.0)[0], second]),
            Rule::Balance,
        ),
        (
            Claim::new(Query::new(0, 2)).with_delivered(3.0),
            Rule::Balance,
        ),
        (narrow(Query::new(0, 2).with_supply(1.0), 2.0), Rule::Supply),
        (wide(8.0).with_demand(3.0 + 1e-10), Rule::Demand),
        (
            with_first(ClaimedHop::new(2, 0, 1, 8.0, 4.0)),
            Rule::ArcExists,
        ),
        (
            with_first(ClaimedHop::new(usize::MAX, 0, 1, 8.0, 4.0)),
            Rule::ArcExists,
        ),
        (wide(8.0).with_path([0, 2]), Rule::StatedPath),
        (wide(8.0).with_path([0; 0]), Rule::StatedPath),
        (with_first(first.with_capacity(INF)), Rule::StatedCapacity),
        (with_first(first.with_factor(0.6)), Rule::StatedFactor),
        (
            with_first(ClaimedHop::new(1, 0, 1, 8.0, 5.0)),
            Rule::StatedOutflow,
        ),
        (
            with_first(ClaimedHop::new(1, 0, 1, 8.0, f64::NAN)),
            Rule::StatedOutflow,
        ),
        (
            with_first(first.with_saturated(true)),
            Rule::StatedSaturation,
        ),
        (
            with_second(second.with_saturated(false)),
            Rule::StatedSaturation,
        ),
        (wide(8.0).with_efficiency(0.4), Rule::StatedEfficiency),
    ] {
        assert_eq!(rules(&claim), [rule], "{claim:?}");
    }
}

#[test]
fn hops_must_form_a_simple_path_even_without_flow() {
    let idle = |arcs: &[(usize, u32, u32)]| {
        let hops = arcs
            .iter()
            .map(|&(index, from, to)| ClaimedHop::new(index, from, to, 0.0, 0.0));
        let path = [0].into_iter().chain(arcs.iter().map(|arc| arc.2));
        rules(&Claim::new(Query::new(0, 2)).with_path(path).with_hops(hops))
    };
    assert_eq!(idle(&[]), [Rule::EndsAtTarget]);
    assert_eq!(idle(&[(1, 0, 1)]), [Rule::EndsAtTarget]);
    assert_eq!(idle(&[(0, 1, 2)]), [Rule::Connected]);
    assert_eq!(idle(&[(2, 0, 2), (0, 2, 1), (0, 1, 2)]), [Rule::Simple]);
    assert_eq!(
        idle(&[(1, 0, 1), (1, 1, 0)]),
        [Rule::Simple, Rule::EndsAtTarget]
    );
    assert_eq!(idle(&[(1, 0, 2)]), [Rule::ArcExists]);
    assert_eq!(idle(&[(1, 0, 99), (0, 99, 2)]), [Rule::ArcExists; 2]);
}

#[test]
fn every_violation_is_reported() {
    let second = hops(9.0)[1].with_factor(1.0);
    let claim = wide(9.0).with_hops([ClaimedHop::new(7, 0, 1, 9.0, 4.5), second]);
    assert_eq!(
        rules(&claim.with_path([2])),
        [
            Rule::ArcExists,
            Rule::StatedFactor,
            Rule::Capacity,
            Rule::StatedPath
        ]
    );
}

#[test]
fn the_least_to_send() {
    let query = Query::new(0, 2);
    for optimal in [
        narrow(query, 1.5).with_demand(1.5),
        narrow(query, 2.0).with_demand(2.0),
        wide(6.0).with_demand(2.25),
        wide(8.0).with_demand(3.0),
        Claim::new(query).with_demand(3.0 + 1e-11),
        Claim::new(query.with_supply(5.0)).with_demand(2.25),
        Claim::new(query).with_demand(0.0),
    ] {
        assert_eq!(judge(&optimal), Verdict::Optimal, "{optimal:?}");
    }
    for worse in [
        wide(4.0).with_demand(1.5),
        wide(6.0 + 1e-7).with_demand(2.25),
        wide(6.0).with_demand(0.0),
        Claim::new(query).with_demand(3.0),
        Claim::new(query).with_demand(3.0 + 1e-14),
    ] {
        assert!(
            matches!(judge(&worse), Verdict::NotOptimal { .. }),
            "{worse:?}"
        );
    }
    for bad in [-1.0, f64::NAN] {
        let result = check(&network(), &wide(8.0).with_demand(bad), &[INF; 3]);
        assert!(matches!(result, Err(CheckError::InvalidDemand { .. })));
    }
}

#[test]
fn any_claim_has_a_valid_certificate_query() {
    let query = Query::new(0, 2).with_supply(5.0);
    for sent in [f64::NAN, -1.0, INF, 6.0] {
        assert_eq!(
            narrow(query, sent).with_demand(1.0).certificate_query(),
            query
        );
    }
}

#[test]
fn a_source_that_is_the_target_delivers_the_supply() {
    let query = Query::new(1, 1).with_supply(5.0);
    let moving = |amount| Claim::new(query).with_sent(amount).with_delivered(amount);
    let judge = |claim: Claim| check(&network(), &claim, &[INF; 3]).unwrap();
    assert_eq!(judge(moving(5.0).with_path([1])), Verdict::Optimal);
    assert_eq!(
        judge(moving(2.0).with_path([1]).with_demand(2.0)),
        Verdict::Optimal
    );
    assert_eq!(judge(moving(0.0)), Verdict::NotOptimal { bound: 5.0 });
    assert!(matches!(
        judge(moving(6.0).with_path([1])),
        Verdict::Infeasible(_)
    ));
    assert!(matches!(judge(moving(5.0)), Verdict::Infeasible(_)));
}

#[test]
fn infinite_deliveries() {
    let graph = Graph::from_arcs([(0, 1, INF, 0.5)]).unwrap();
    let query = Query::new(0, 1);
    let sending = |supply| Route::along(&graph, 0, [ArcId::new(0)], supply).unwrap();
    let judge = |supply| verify(&graph, query, Some(&sending(supply)), &[INF; 2]);
    assert_eq!(judge(INF), Ok(Verdict::Optimal));
    assert_eq!(judge(f64::MAX), Ok(Verdict::NotOptimal { bound: INF }));

    let claim = Claim::from_route(query, Some(&sending(INF)));
    let demanding = claim.clone().with_demand(INF);
    let supply = demanding.certificate_query().supply();
    assert_eq!(
        check(&graph, &demanding, &[supply, 0.5 * supply]),
        Ok(Verdict::Optimal)
    );
    let full = claim.with_hops([ClaimedHop::new(0, 0, 1, INF, INF).with_saturated(true)]);
    assert!(matches!(
        check(&graph, &full, &[INF; 2]),
        Ok(Verdict::Infeasible(_))
    ));
}

#[test]
fn an_infinite_flow_stands_for_one_that_overflows() {
    let graph = Graph::from_arcs([(0, 1, INF, 1e-200)]).unwrap();
    for (delivered, broken_rules) in [(1e200, 0), (1e100, 2)] {
        let hop = ClaimedHop::new(0, 0, 1, INF, delivered);
        let claim = Claim::new(Query::new(0, 1))
            .with_path([0, 1])
            .with_hops([hop]);
        let claim = claim.with_sent(INF).with_delivered(delivered);
        match check(&graph, &claim, &[INF; 2]).unwrap() {
            Verdict::Infeasible(violations) => assert_eq!(violations.len(), broken_rules),
            _ => assert_eq!(broken_rules, 0),
        }
    }
}

#[test]
fn a_long_route_may_round_more_but_not_without_limit() {
    for (hops, shortfall, is_optimal) in
        [(1, 1e-4, false), (1000, 1e-4, true), (60_000, 0.02, false)]
    {
        let graph = Graph::from_arcs((0..hops).map(|node| (node, node + 1, 1f32, 1.0))).unwrap();
        let route = Route::along(&graph, 0, (0..hops).map(ArcId::new), 1.0 - shortfall).unwrap();
        let labels = vec![1.0; graph.node_count()];
        let verdict = verify(
            &graph,
            Query::new(0, hops).with_supply(1.0),
            Some(&route),
            &labels,
        );
        assert_eq!(verdict == Ok(Verdict::Optimal), is_optimal);
    }
}

#[test]
fn labels_that_prove_nothing_are_an_error_unless_the_claim_is_infeasible() {
    let low = [INF, 5.0, 2.0];
    let result = check(&network(), &narrow(Query::new(0, 2), 2.0), &low);
    assert!(matches!(
        result,
        Err(CheckError::LabelTooLow { index: 0, .. })
    ));
    assert!(matches!(
        check(&network(), &wide(9.0), &[]),
        Ok(Verdict::Infeasible(_))
    ));
}

#[test]
fn the_supply_of_a_certificate_is_a_hair_below_what_is_sent() {
    let supply = wide(1.0).with_demand(0.375).certificate_query().supply();
    assert_eq!(supply, 1.0 - 1e-9);
    let narrow = Claim::new(Query::new(0, 0)).with_path([0]).with_sent(1f32);
    let supply = narrow.with_demand(1.0).certificate_query().supply();
    assert_eq!(supply, 1.0 - 32.0 * f32::EPSILON);
}

#[test]
fn rounding_breaks_no_rule() {
    let nearly = 8.0 - 1e-14;
    let [first, second] = hops(nearly);
    let claim = wide(nearly).with_hops([first, second.with_saturated(true)]);
    assert_eq!(judge(&claim.with_demand(3.0)), Verdict::Optimal);
}

#[test]
fn a_route_through_another_graph_is_infeasible() {
    let with_arc = |capacity, factor| Graph::from_arcs([(0, 1, capacity, factor)]).unwrap();
    let route = Route::along(&with_arc(4.0, 0.5), 0, [ArcId::new(0)], 0.0).unwrap();
    for (graph, rule) in [
        (with_arc(5.0, 0.5), Rule::StatedCapacity),
        (with_arc(4.0, 0.6), Rule::StatedFactor),
    ] {
        let verdict = verify(&graph, Query::new(0, 1), Some(&route), &[INF; 2]);
        assert!(matches!(verdict, Ok(Verdict::Infeasible(found)) if found[0].rule() == rule));
    }
}
