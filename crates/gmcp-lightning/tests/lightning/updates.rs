//! Single updates, and what `verify` says of a route that they have overtaken.

use gmcp_lightning::Question::{Amount, Budget, Max};
use gmcp_lightning::{Balance, ChannelId, Error, Graph, Payment, Policy, Question, verify};

use crate::oracle::Random;
use crate::{ask, best, graph, key, pay, policy};

#[test]
fn an_updated_graph_answers_as_a_rebuilt_one() {
    let mut routes = 0;
    for seed in 0..20 {
        let random = &mut Random::new(seed);
        let possible = random.network(10, 30, 1, false);
        let (mut updated, mut current) = (Graph::new(), Vec::<Policy>::new());
        for _ in 0..200 {
            let direction = random.pick(&possible);
            let (channel, count) = (direction.channel(), current.len());
            if random.below(6) == 0 {
                current.retain(|it| it.channel() != channel);
                assert_eq!(updated.remove(channel), current.len() < count);
            } else {
                let changed = random.terms(direction, 1, false);
                current.retain(|it| (it.channel(), it.from()) != (channel, changed.from()));
                current.push(changed);
                updated.update(changed).unwrap();
                assert_eq!(updated.policy(channel, changed.from()), Some(changed));
            }
            assert_eq!(updated.policies().count(), current.len());
            let ((from, to), question) = (random.pair(10), random.pick(&[Amount(15), Max]));
            let [found, expected] = [&updated, &graph(current.clone())].map(|graph| {
                let answer = ask(graph, &pay(from, to), question);
                (answer.route()).map(|it| (it.delivered_msat(), it.sent_msat(), it.cltv()))
            });
            assert_eq!(found, expected, "seed {seed}");
            routes += usize::from(found.is_some());
        }
    }
    assert!(routes > 2000, "{routes}");
}

#[test]
fn a_channel_keeps_its_two_ends() {
    let mut graph = graph([policy(1, 0, 1)]);
    assert!(matches!(
        graph.update(policy(1, 0, 2)),
        Err(Error::OtherEnds { .. })
    ));
    assert!(matches!(
        graph.update(policy(2, 1, 1)),
        Err(Error::Loop { .. })
    ));
    assert_eq!(Vec::from_iter(graph.policies()), [policy(1, 0, 1)]);
    let twice = Graph::from_policies([policy(1, 0, 1), policy(1, 0, 1).with_fee(1, 0)]);
    assert!(matches!(twice, Err(Error::TwoPolicies { .. })));
}

#[test]
fn verify_names_each_broken_rule() {
    let last = policy(2, 1, 2).with_fee(10, 0).with_cltv_delta(40);
    let network = graph([policy(1, 0, 1), last]);
    let route = best(&network, &pay(0, 2), Amount(100));
    let refusal = |graph: &Graph, payment: Payment, question: Question| {
        verify(graph, &payment, question, &route)
            .unwrap_err()
            .to_string()
    };
    for (update, rule) in [
        (last.with_fee(11, 0), "0x0x2, the fee is too low"),
        (last.with_fee(10, 10_000), "fee is too low"),
        (policy(1, 1, 0).with_inbound_fee(1, 0), "fee is too low"),
        (last.with_fee(9, 0), "padded"),
        (last.with_cltv_delta(41), "delta is too short"),
        (last.with_minimum(101), "below the minimum"),
        (
            policy(1, 0, 1).with_maximum(109),
            "0x0x1, the amount is above",
        ),
        (last.with_enabled(false), "disabled"),
    ] {
        let mut updated = network.clone();
        updated.update(update).unwrap();
        let said = refusal(&updated, pay(0, 2).with_padding(false), Amount(100));
        assert!(said.contains(rule), "{said}");
    }
    let first = ChannelId::new(1);
    for (payment, question, rule) in [
        (pay(3, 2), Max, "the sender is another"),
        (pay(0, 1), Max, "the payee is another"),
        (pay(0, 2), Amount(99), "wrong amount"),
        (pay(0, 2), Budget(109), "budget"),
        (pay(0, 2).with_max_hops(1), Max, "too many hops"),
        (pay(0, 2).with_max_cltv(57), Max, "too long"),
        (pay(0, 2).with_final_cltv(19), Max, "final delta"),
        (pay(0, 2).avoiding_nodes([key(1)]), Max, "avoided"),
        (pay(0, 2).avoiding_channels([first]), Max, "avoided"),
        (
            pay(0, 2).with_balances([Balance::new(first, 109)]),
            Max,
            "cannot spend",
        ),
    ] {
        let said = refusal(&network, payment, question);
        assert!(said.contains(rule), "{said}");
    }
    assert!(refusal(&graph([last]), pay(0, 2), Max).contains("no policy"));
}
