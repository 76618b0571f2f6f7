//! Fee limits, chances, end channels and circular routes, against enumeration.

use std::collections::{BTreeMap, HashMap};

use gmcp_lightning::{
    Balance, ChannelId, Graph, NodeKey, Obstacle, Payment, Policy, Price, Question, Route, Router,
    Status, verify,
};

use crate::oracle::{Random, Step, blocks, carried, least_weight, simple_paths, steps};
use crate::{graph, key, pay};

/// The least and the most liquidity of each direction, by its channel and the node that it leaves.
type Bounds = HashMap<(ChannelId, NodeKey), (u64, u64)>;

/// Gives channels capacities, and some directions narrower bounds.
fn with_liquidity(random: &mut Random, policies: &[Policy], scale: u64) -> (Graph, Bounds) {
    let (mut graph, mut capacities, mut bounds) =
        (graph(policies.to_vec()), HashMap::new(), Bounds::new());
    for policy in policies {
        let (channel, drawn) = (policy.channel(), random.pick(&[60, 100, 100, 300, 5000]));
        let capacity = *capacities.entry(channel).or_insert(drawn * scale);
        assert!(graph.set_capacity(channel, capacity));
        let mut known = (0, capacity);
        if random.below(4) == 0 {
            let [one, other] = [(); 2].map(|()| capacity.min(random.below(120) as u64 * scale));
            known = (one.min(other), one.max(other));
            let direction = u8::from(policy.from() > policy.to());
            (graph.set_liquidity(channel, direction, known.0..=known.1)).unwrap();
        }
        bounds.insert((channel, policy.from()), known);
    }
    (graph, bounds)
}

fn chance(bounds: &Bounds, policy: &Policy, amount: u64) -> f64 {
    let (least, most) = bounds[&(policy.channel(), policy.from())];
    let chance = (most as f64 + 1.0 - amount as f64) / ((most - least) as f64 + 1.0);
    chance.clamp(0.0, 1.0)
}

/// A payment on a small network, with every path that keeps its limits and its end channels.
struct Case {
    graph: Graph,
    payment: Payment,
    paths: Vec<Vec<Step>>,
    bounds: Bounds,
    amount: u64,
    /// The base and the parts per million.
    max_fee: (u64, u64),
    may_pad: bool,
    is_circular: bool,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let (nodes, has_minima) = (3 + random.below(5), random.below(3) > 0);
        let channels = nodes + 2 + random.below(10);
        let mut policies = random.network(nodes, channels, 1, has_minima);
        let (from, other) = random.pair(nodes);
        let to = random.pick(&[other, other, other, from]);
        let (max_hops, max_cltv) = (random.pick(&[2, 3, 20, 20]), random.pick(&[60, 2016, 2016]));
        let may_pad = random.below(4) > 0;
        let mut payment = (pay(from, to).with_max_hops(max_hops))
            .with_max_cltv(max_cltv)
            .with_padding(may_pad);

        // The last channel is private, and its hint has a maximum but no capacity.
        let hint = policies[policies.len() - 1].with_inbound_fee(0, 0);
        policies.retain(|policy| policy.channel() != hint.channel());
        let (graph, mut bounds) = with_liquidity(random, &policies, 1);
        bounds.insert((hint.channel(), hint.from()), (0, hint.maximum()));
        policies.push(hint);
        payment = payment.with_hints([hint]);

        let mut end_channel = |node: usize, is_needed: bool| {
            let at_node = |policy: &&Policy| [policy.from(), policy.to()].contains(&key(node));
            let own: Vec<_> = policies.iter().filter(at_node).collect();
            let is_given = !own.is_empty() && (is_needed || random.below(4) == 0);
            is_given.then(|| random.pick(&own).channel())
        };
        let first = end_channel(from, from == to && seed.is_multiple_of(2));
        let last = end_channel(to, from == to && first.is_none());
        if from == to && first == last {
            return Self::new(seed + (1 << 32));
        }
        payment = first.into_iter().fold(payment, Payment::with_out_channel);
        payment = last.into_iter().fold(payment, Payment::with_in_channel);
        if random.below(3) == 0 {
            let balances = balances(random, &policies, &mut bounds, key(from), hint);
            payment = payment.with_balances(balances);
        }
        let mut max_fee = (u64::MAX / 2, 0);
        if random.below(2) == 0 {
            max_fee = random.pick(&[(0, 0), (3, 0), (12, 0), (0, 100_000), (2, 300_000)]);
            payment = payment.with_max_fee(Price::new(max_fee.0, max_fee.1 as u32));
        }

        let (steps, mut paths) = (steps(&policies), Vec::new());
        for step in steps.iter().filter(|it| it.policy.from() == key(from)) {
            let mut rest = steps.clone();
            rest.retain(|it| it.policy.from() != key(from));
            rest.retain(|it| it.policy.channel() != step.policy.channel());
            let onward = simple_paths(&rest, step.policy.to(), key(to));
            paths.extend(onward.into_iter().map(|path| [vec![*step], path].concat()));
        }
        paths.retain(|path| {
            (path.len() as u32 <= max_hops && blocks(path) + 18 <= max_cltv)
                && first.is_none_or(|it| it == path[0].policy.channel())
                && last.is_none_or(|it| it == path[path.len() - 1].policy.channel())
        });
        Self {
            graph,
            payment,
            paths,
            bounds,
            amount: random.pick(&[1, 5, 10, 19, 20, 24, 25, 38]),
            max_fee,
            may_pad,
            is_circular: from == to,
        }
    }

    /// The fee and the chance of every route that delivers `amount`, whatever the fee limit.
    fn unlimited_routes(&self, amount: u64) -> impl Iterator<Item = (u64, f64)> {
        self.paths.iter().filter_map(move |path| {
            let amounts = carried(path, amount, self.may_pad)?;
            let hops = path.iter().zip(&amounts);
            let chances = hops.map(|(step, &amount)| chance(&self.bounds, &step.policy, amount));
            Some((amounts[0] - amount, chances.product())).filter(|&(_, chance)| chance > 0.0)
        })
    }

    fn routes(&self, amount: u64) -> impl Iterator<Item = (u64, f64)> {
        let max_fee = self.max_fee.0 + amount * self.max_fee.1 / 1_000_000;
        (self.unlimited_routes(amount)).filter(move |&(fee, _)| fee <= max_fee)
    }

    /// The fee and the chance of `route`, which must be those of a valid one.
    fn checked(&self, route: &Route, question: Question) -> (u64, f64) {
        verify(&self.graph, &self.payment, question, route).unwrap();
        let found = (route.fee_msat(), route.chance());
        let mut routes = self.routes(route.delivered_msat());
        assert!(routes.any(|it| is_same(it, found)), "{route:?}");
        found
    }

    /// The fees and chances that no other beats, cheapest first.
    fn front(&self) -> Vec<(u64, f64)> {
        let mut routes: Vec<_> = self.routes(self.amount).collect();
        routes.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        routes.dedup_by(|dearer, kept| dearer.1 < kept.1 || is_close(dearer.1, kept.1));
        routes
    }
}

/// Lists the sender's public channels, and makes `bounds` say what the sender then knows.
fn balances(
    random: &mut Random,
    policies: &[Policy],
    bounds: &mut Bounds,
    sender: NodeKey,
    hint: Policy,
) -> Vec<Balance> {
    let mut listed = BTreeMap::new();
    let is_own = |policy: &&Policy| policy.from() == sender;
    for own in policies.iter().filter(is_own).filter(|&&it| it != hint) {
        listed.insert(own.channel(), [(); 2].map(|()| random.below(110) as u64));
    }
    for policy in policies {
        if let Some(side) = [policy.from(), policy.to()]
            .iter()
            .position(|&end| end == sender)
        {
            let known = bounds.get_mut(&(policy.channel(), policy.from())).unwrap();
            let most = (listed.get(&policy.channel())).map_or(0, |it| it[side].min(known.1));
            *known = (most, most);
        }
    }
    let balance =
        |(channel, [out, back]): (_, [u64; 2])| Balance::new(channel, out).with_receivable(back);
    listed.into_iter().map(balance).collect()
}

fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-12 * one.max(other)
}

fn is_same(one: (u64, f64), other: (u64, f64)) -> bool {
    one.0 == other.0 && is_close(one.1, other.1)
}

#[test]
fn the_three_questions_keep_to_fee_limits_liquidity_and_end_channels() {
    let (mut router, mut circular, mut too_dear) = (Router::new(), 0, 0);
    for seed in 0..6000 {
        let case = Case::new(seed);
        let (question, amounts, budget) = match seed % 4 {
            0 => (Question::Max, 1..=100, 100),
            1 => (Question::Budget(2 * case.amount), 1..=100, 2 * case.amount),
            _ => (
                Question::Amount(case.amount),
                case.amount..=case.amount,
                100,
            ),
        };
        let expected = amounts.rev().find_map(|amount| {
            let fee = case.routes(amount).map(|(fee, _)| fee).min()?;
            (amount + fee <= budget).then_some((amount, fee))
        });
        let answer = router.ask(&case.graph, &case.payment, question).unwrap();
        assert_ne!(answer.status(), Status::Bounded, "seed {seed}");
        let found = (answer.route()).map(|it| (it.delivered_msat(), case.checked(it, question).0));
        assert_eq!(found, expected, "seed {seed}");
        circular += usize::from(case.is_circular && found.is_some());

        if found.is_none() && question == Question::Amount(case.amount) {
            let least = match router.explain(&case.graph, &case.payment, question) {
                Ok(Obstacle::FeeLimit { least_msat, .. }) => least_msat,
                other => other.map(|_| None).unwrap(),
            };
            let fees = case.unlimited_routes(case.amount).map(|(fee, _)| fee);
            assert_eq!(least, fees.min(), "seed {seed}");
            too_dear += usize::from(least.is_some());
        }
    }
    assert!(circular > 200 && too_dear > 100, "{circular} {too_dear}");
}

#[test]
fn an_attempt_cost_is_minimised_or_truly_bounded() {
    let (mut router, mut dearer, mut bounded) = (Router::new(), 0, 0);
    for seed in 0..20_000 {
        let case = Case::new(seed);
        let (cost, question) = (
            [1, 10, 40, 1000][seed as usize % 4],
            Question::Amount(case.amount),
        );
        let weight = |(fee, chance): (u64, f64)| fee as f64 + cost as f64 / chance;
        let expected = case.routes(case.amount).map(weight).reduce(f64::min);
        let payment = case.payment.clone().with_attempt_cost(Price::new(cost, 0));
        for max_labels in [Payment::MAX_LABELS, seed as u32 % 5] {
            let payment = payment.clone().with_max_labels(max_labels);
            let answer = router.ask(&case.graph, &payment, question).unwrap();
            let found = answer.route().map(|route| case.checked(route, question));
            if let Some(bound) = answer.bound_msat() {
                let is_true = |least| (bound - case.amount) as f64 <= least * (1.0 + 1e-12);
                assert!(
                    max_labels < 5 && expected.is_none_or(is_true),
                    "seed {seed}"
                );
                bounded += 1;
            } else if let Some(found) = found {
                assert!(is_close(weight(found), expected.unwrap()), "seed {seed}");
                dearer += usize::from(case.routes(case.amount).any(|(fee, _)| fee < found.0));
            } else {
                assert_eq!(expected, None, "seed {seed}");
            }
        }
    }
    assert!(dearer > 500 && bounded > 100, "{dearer} {bounded}");
}

#[test]
fn the_trade_off_is_complete_up_to_its_bound() {
    let (mut router, mut long, mut bounded) = (Router::new(), 0, 0);
    for seed in 0..15_000 {
        let case = Case::new(seed);
        for max_labels in [Payment::MAX_LABELS, seed as u32 % 8] {
            let payment = case.payment.clone().with_max_labels(max_labels);
            let list = router
                .trade_off(&case.graph, &payment, case.amount)
                .unwrap();
            let checked = |route| case.checked(route, Question::Amount(case.amount));
            let mut fronts = [list.routes().iter().map(checked).collect(), case.front()];
            if let Some(bound) = list.bound_msat() {
                assert!(max_labels < 8, "seed {seed}");
                for front in &mut fronts {
                    front.retain(|&(fee, _)| case.amount + fee < bound);
                }
                bounded += 1;
            }
            let [found, expected] = fronts;
            assert_eq!(found.len(), expected.len(), "seed {seed}");
            long += usize::from(found.len() > 2);
            let mut pairs = found.into_iter().zip(expected);
            assert!(pairs.all(|(a, b)| is_same(a, b)), "seed {seed}");
        }
    }
    assert!(long > 50 && bounded > 100, "{long} {bounded}");
}

/// Here the corridor leaves out most nodes, as it cannot on a few.
#[test]
fn larger_networks_agree_with_label_correcting() {
    let (mut router, mut routes) = (Router::new(), 0);
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let (nodes, scale) = (20 + random.below(80), random.pick(&[1, 1000, 1 << 40]));
        let channels = nodes * (2 + random.below(4));
        let policies = random.network(nodes, channels, scale, true);
        let (graph, bounds) = with_liquidity(random, &policies, scale);
        let steps = steps(&policies);
        for _ in 0..8 {
            let (from, to) = random.pair(nodes);
            let amount = random.pick(&[1, 9, 20, 24, 39]) * scale;
            let cost = random.pick(&[1, 10, 100, 10_000]) * scale;
            let chance = |policy: &Policy, amount| chance(&bounds, policy, amount);
            let expected = least_weight(&steps, [key(from), key(to)], amount, cost, chance);
            let payment = (pay(from, to).with_max_hops(200).with_max_cltv(u32::MAX))
                .with_attempt_cost(Price::new(cost, 0));
            let weight = |route: &Route| route.fee_msat() as f64 + cost as f64 / route.chance();
            let answer = router
                .ask(&graph, &payment, Question::Amount(amount))
                .unwrap();
            let list = router.trade_off(&graph, &payment, amount).unwrap();
            let listed = list.routes().iter().map(weight).reduce(f64::min);
            for found in [answer.route().map(weight), listed] {
                assert_eq!(found.is_some(), expected.is_some(), "seed {seed}");
                let is_least = found.zip(expected).is_none_or(|(a, b)| is_close(a, b));
                assert!(is_least, "seed {seed}: {found:?} {expected:?}");
            }
            routes += usize::from(expected.is_some());
        }
    }
    assert!(routes > 400, "{routes}");
}
