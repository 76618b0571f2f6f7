//! The router against the oracle.

use std::collections::BTreeMap;

use gmcp_lightning::{
    Balance, Graph, Obstacle, Payment, Policy, Question, Route, Router, Status, verify,
};

use crate::oracle::{Random, Step, blocks, least_sent, sent, simple_paths, steps};
use crate::{graph, key, pay};

/// A payment on a small network, with every route that keeps its limits.
struct Case {
    graph: Graph,
    payment: Payment,
    question: Question,
    paths: Vec<Vec<Step>>,
    is_connected: bool,
    may_pad: bool,
    has_minima: bool,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let (nodes, has_minima) = (3 + random.below(6), random.below(4) > 0);
        let channels = nodes + random.below(10);
        let mut policies = random.network(nodes, channels, 1, has_minima);
        let (from, to) = random.pair(nodes);
        let max_hops = random.pick(&[1, 2, 3, 4, 20, 20]);
        let max_cltv = random.pick(&[17, 18, 36, 60, 80, 2016, 2016]);
        let may_pad = random.below(3) > 0;
        let payment = (pay(from, to).with_max_hops(max_hops))
            .with_max_cltv(max_cltv)
            .with_padding(may_pad);
        let (graph, payment) = match random.below(3) {
            0 => with_private_knowledge(random, &mut policies, payment, from, nodes),
            _ => (graph(policies.clone()), payment),
        };
        let amount = random.pick(&[1, 5, 10, 19, 20, 24, 25, 38, 40, 55]);
        let mut paths = simple_paths(&steps(&policies), key(from), key(to));
        let is_connected = !paths.is_empty();
        paths.retain(|path| path.len() as u32 <= max_hops && blocks(path) + 18 <= max_cltv);
        let exact = Question::Amount(amount);
        Self {
            graph,
            payment,
            question: random.pick(&[exact, exact, Question::Budget(amount), Question::Max]),
            paths,
            is_connected,
            may_pad,
            has_minima,
        }
    }

    /// What the best route delivers and sends, its hops and its time lock. No channel carries
    /// more than 100, so every amount can be tried.
    fn best(&self, question: Question) -> Option<(u64, u64, usize, u32)> {
        let (amounts, budget) = match question {
            Question::Amount(amount) => (amount..=amount, 100),
            Question::Budget(budget) => (1..=100, budget),
            _ => (1..=100, 100),
        };
        amounts.rev().find_map(|amount| {
            let routes = self.paths.iter().filter_map(|path| {
                let sent = sent(path, amount, self.may_pad).filter(|&sent| sent <= budget)?;
                Some((amount, sent, path.len(), blocks(path) + 18))
            });
            routes.min()
        })
    }
}

/// Moves a channel from the graph to a hint, avoids a node and a channel, and perhaps gives
/// balances. `policies` become the network as the payer then sees it.
fn with_private_knowledge(
    random: &mut Random,
    policies: &mut Vec<Policy>,
    mut payment: Payment,
    from: usize,
    nodes: usize,
) -> (Graph, Payment) {
    let hint = random.pick(policies).with_inbound_fee(0, 0);
    policies.retain(|policy| policy.channel() != hint.channel());
    let graph = graph(policies.clone());
    policies.push(hint);
    let (node, channel) = (
        key(random.below(3 * nodes)),
        random.pick(policies).channel(),
    );
    payment = (payment.with_hints([hint]).avoiding_nodes([node])).avoiding_channels([channel]);
    if random.below(2) == 0 {
        let mut balances = Vec::new();
        for own in policies.iter_mut().filter(|it| it.from() == key(from)) {
            if *own == hint || random.below(4) == 0 {
                *own = own.with_enabled(false);
            } else {
                let spendable = random.below(110) as u64;
                balances.push(Balance::new(own.channel(), spendable));
                *own = own.with_maximum(own.maximum().min(spendable));
            }
        }
        payment = payment.with_balances(balances);
    }
    policies.retain(|it| it.channel() != channel && it.from() != node && it.to() != node);
    (graph, payment)
}

fn figures(route: &Route) -> (u64, u64, usize, u32) {
    (
        route.delivered_msat(),
        route.sent_msat(),
        route.hops().len(),
        route.cltv(),
    )
}

#[test]
fn small_networks_agree_with_enumeration() {
    let (mut router, mut seen) = (Router::new(), BTreeMap::new());
    for seed in 0..30_000 {
        let case = Case::new(seed);
        let (graph, payment, question) = (&case.graph, &case.payment, case.question);
        let answer = router.ask(graph, payment, question).unwrap();
        let kind = if let Some(expected) = case.best(question) {
            assert_eq!(answer.status(), Status::Optimal, "seed {seed}");
            let route = answer.route().unwrap();
            assert_eq!(
                verify(graph, payment, question, route),
                Ok(()),
                "seed {seed}"
            );
            let found = figures(route);
            assert_eq!((found.0, found.1), (expected.0, expected.1), "seed {seed}");
            assert!(case.has_minima || found == expected, "seed {seed}");
            if route.padding_msat() > 0 {
                "padded"
            } else {
                "plain"
            }
        } else {
            assert_eq!(answer.status(), Status::Impossible, "seed {seed}");
            check_obstacle(
                &case,
                router.explain(graph, payment, question).unwrap(),
                seed,
            )
        };
        *seen.entry(kind).or_insert(0) += 1;
    }
    assert_eq!(seen.len(), 9, "{seen:?}");
    assert!(seen.values().all(|&count| count >= 10), "{seen:?}");
}

fn check_obstacle(case: &Case, obstacle: Obstacle, seed: u64) -> &'static str {
    let delivered = |question| case.best(question).map(|best| best.0);
    let is_cut_off = matches!(
        obstacle,
        Obstacle::NoChannel
            | Obstacle::EndChannels
            | Obstacle::SenderAvoided
            | Obstacle::PayeeAvoided
    );
    assert_eq!(is_cut_off, !case.is_connected, "seed {seed}");
    let is_hopeless = || delivered(Question::Max).is_none();
    let assert_a_route = |lifted: Payment| {
        let has_route = |question| crate::ask(&case.graph, &lifted, question).route().is_some();
        assert!(
            has_route(case.question) || is_hopeless() && has_route(Question::Max),
            "seed {seed}"
        );
    };
    match (obstacle, case.question) {
        (Obstacle::NoChannel | Obstacle::EndChannels, _) => "no channel",
        (Obstacle::SenderAvoided | Obstacle::PayeeAvoided, _) => "avoided",
        (Obstacle::NeedsPadding, _) => {
            assert_a_route(case.payment.clone().with_padding(true));
            "padding"
        }
        (Obstacle::Limits, _) => {
            let free = (case.payment.clone().with_padding(true))
                .with_max_hops(20)
                .with_max_cltv(2016);
            assert_a_route(free);
            "limits"
        }
        (Obstacle::TooLarge { most_msat, .. }, Question::Amount(amount)) => {
            assert_eq!(most_msat, delivered(Question::Max), "seed {seed}");
            assert!(most_msat.is_some_and(|most| most < amount), "seed {seed}");
            "too large"
        }
        (Obstacle::BelowMinimum { next_msat, .. }, question) => {
            assert!(case.has_minima, "seed {seed}");
            if let (Question::Amount(amount), true) = (question, case.may_pad) {
                let next = (amount..=100).find_map(|next| delivered(Question::Amount(next)));
                assert_eq!(next_msat, next, "seed {seed}");
            }
            "minimum"
        }
        (Obstacle::NothingLeft, Question::Budget(_) | Question::Max) => "nothing left",
        (Obstacle::NothingLeft, _) if is_hopeless() => "nothing left",
        other => panic!("seed {seed}: {other:?}"),
    }
}

#[test]
fn a_search_that_is_cut_short_claims_only_what_is_true() {
    let (mut router, mut bounded) = (Router::new(), 0);
    for seed in 0..15_000 {
        let case = Case::new(seed);
        let payment = case.payment.clone().with_max_labels(seed as u32 % 6);
        let answer = router.ask(&case.graph, &payment, case.question).unwrap();
        if let Some(route) = answer.route() {
            assert_eq!(verify(&case.graph, &payment, case.question, route), Ok(()));
        }
        // Less is better.
        let score = |(delivered, sent, ..): (u64, u64, usize, u32)| match case.question {
            Question::Amount(_) => sent as i64,
            _ => -(delivered as i64),
        };
        let expected = case.best(case.question).map(score);
        if let Some(bound) = answer.bound_msat() {
            let bound = score((bound, bound, 0, 0));
            assert!(expected.is_none_or(|best| bound <= best), "seed {seed}");
            bounded += 1;
        } else {
            assert_eq!(
                answer.route().map(figures).map(score),
                expected,
                "seed {seed}"
            );
        }
    }
    assert!(bounded > 100, "{bounded}");
}

/// Here the two searches prune each other, as they cannot on a few nodes.
#[test]
fn larger_networks_agree_with_bellman_and_ford() {
    let (mut router, mut routes) = (Router::new(), 0);
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let (nodes, scale) = (
            20 + random.below(100),
            random.pick(&[1, 1000, u64::MAX / 100]),
        );
        let channels = nodes * (2 + random.below(4));
        let policies = random.network(nodes, channels, scale, true);
        let (steps, graph) = (steps(&policies), graph(policies));
        for _ in 0..10 {
            let (from, to) = random.pair(nodes);
            let payment = pay(from, to).with_max_hops(200).with_max_cltv(u32::MAX);
            let least = |amount| least_sent(&steps, key(from), key(to), amount);
            let amount = random.pick(&[1, 9, 20, 24, 39, 40, 59]) * scale;
            let mut route = |question| {
                let route = router
                    .ask(&graph, &payment, question)
                    .unwrap()
                    .route()?
                    .clone();
                assert_eq!(verify(&graph, &payment, question, &route), Ok(()));
                routes += 1;
                Some(route)
            };
            let found = route(Question::Amount(amount));
            assert_eq!(found.map(|it| it.sent_msat()), least(amount), "seed {seed}");

            let budget = random.pick(&[amount, u64::MAX]);
            let found = route(Question::Budget(budget));
            let most = found.as_ref().map_or(0, Route::delivered_msat);
            assert!(
                found.is_none_or(|it| Some(it.sent_msat()) == least(most)),
                "seed {seed}"
            );
            // If more could arrive, so could one of these.
            let last_steps = steps.iter().filter(|step| step.policy.to() == key(to));
            for more in last_steps.map(|step| step.policy.minimum().max(most + 1)) {
                assert!(least(more).is_none_or(|sent| sent > budget), "seed {seed}");
            }
        }
    }
    assert!(routes > 1500, "{routes}");
}
