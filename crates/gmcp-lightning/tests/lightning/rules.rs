//! Each rule on a network small enough to work out by hand.

use gmcp_lightning::Question::{Amount, Budget, Max};
use gmcp_lightning::{Error, Graph, Obstacle, Policy, Router, Status};

use crate::{amounts, ask, best, channels, graph, obstacle, pay, policy};

/// The routing example of BOLT 7: a ring of A, B, C and D.
fn bolt_7() -> Graph {
    let policies = (0..4).flat_map(|node: usize| {
        let (before, after, rank) = ((node + 3) % 4, (node + 1) % 4, node as u32 + 1);
        [
            policy(node as u64, node, after),
            policy(before as u64, node, before),
        ]
        .map(|it| {
            it.with_fee(100 * rank, 1000 * rank)
                .with_cltv_delta(10 * rank as u16)
        })
    });
    graph(policies)
}

#[test]
fn the_example_of_bolt_7() {
    let (graph, amount) = (bolt_7(), Amount(4_999_999));
    assert_eq!(amounts(&best(&graph, &pay(1, 2), amount)), [4_999_999]);
    let by_b = best(&graph, &pay(0, 2), amount);
    assert_eq!(
        (amounts(&by_b), by_b.cltv()),
        (vec![5_010_198, 4_999_999], 20 + 18)
    );
    let by_d = best(&graph, &pay(0, 2).avoiding_nodes([crate::key(1)]), amount);
    assert_eq!(
        (amounts(&by_d), by_d.cltv()),
        (vec![5_020_398, 4_999_999], 40 + 18)
    );

    let delivered = |budget| best(&graph, &pay(0, 2), Budget(budget)).delivered_msat();
    // One msat more would make the fee round up.
    assert_eq!(
        [5_010_197, 5_010_198, 5_010_199, 5_010_200].map(delivered),
        [4_999_998, 4_999_999, 4_999_999, 5_000_000]
    );
}

#[test]
fn fees_over_100_percent() {
    let graph = graph([
        policy(1, 0, 1),
        policy(2, 1, 2).with_fee(u32::MAX, u32::MAX),
    ]);
    let sent = 1_000_000 + 2 * u64::from(u32::MAX);
    assert_eq!(
        best(&graph, &pay(0, 2), Amount(1_000_000)).sent_msat(),
        sent
    );
    assert_eq!(
        best(&graph, &pay(0, 2), Budget(sent)).delivered_msat(),
        1_000_000
    );
    assert_eq!(
        obstacle(&graph, &pay(0, 2), Budget(1 << 32)),
        Obstacle::NothingLeft
    );
}

#[test]
fn the_largest_amounts() {
    let graph = graph([
        policy(1, 0, 1),
        policy(2, 1, 2),
        policy(3, 2, 3).with_fee(0, 1_000_000),
    ]);
    assert_eq!(
        amounts(&best(&graph, &pay(0, 2), Amount(u64::MAX))),
        [u64::MAX; 2]
    );
    assert_eq!(amounts(&best(&graph, &pay(0, 2), Max)), [u64::MAX; 2]);
    let half = u64::MAX / 2;
    assert_eq!(
        amounts(&best(&graph, &pay(0, 3), Max)),
        [2 * half, 2 * half, half]
    );
    let too_large = obstacle(&graph, &pay(0, 3), Amount(half + 1));
    assert!(matches!(too_large, Obstacle::TooLarge { most_msat, .. } if most_msat == Some(half)));
}

#[test]
fn a_surcharge_is_paid_and_a_discount_is_not_claimed() {
    let sent = |base, ppm| {
        let back = |policy: Policy| policy.with_inbound_fee(base, ppm).with_enabled(false);
        let forward = [policy(1, 0, 1), policy(2, 1, 2).with_fee(1000, 0)];
        let graph = graph(
            forward
                .into_iter()
                .chain([policy(1, 1, 0), policy(2, 2, 1)].map(back)),
        );
        best(&graph, &pay(0, 2), Amount(9000)).sent_msat()
    };
    // On the amount and the outgoing fee, and never by the payee.
    assert_eq!(sent(7, 100_000), 10_000 + 7 + 1000);
    assert_eq!(sent(-7, -100_000), 10_000);
}

#[test]
fn padding_meets_a_minimum_but_never_on_the_last_channel() {
    let direct = [
        policy(1, 0, 1).with_minimum(500),
        policy(2, 1, 2).with_fee(1, 0).with_minimum(50),
    ];
    let graph = graph(
        direct
            .into_iter()
            .chain([policy(3, 1, 2).with_fee(900, 0).with_minimum(70)]),
    );
    let padded = best(&graph, &pay(0, 2), Amount(100));
    assert_eq!(
        (amounts(&padded), padded.padding_msat()),
        (vec![500, 100], 399)
    );
    let unpadded = best(&graph, &pay(0, 2).with_padding(false), Amount(100));
    assert_eq!(
        (amounts(&unpadded), channels(&unpadded)),
        (vec![1000, 100], vec![1, 3])
    );
    let too_small = obstacle(&graph, &pay(0, 2), Amount(49));
    assert!(matches!(
        too_small,
        Obstacle::BelowMinimum {
            next_msat: Some(50),
            ..
        }
    ));
}

/// Subset sum: the first channel takes one amount only, and each later step costs 0 or an even fee.
#[test]
fn without_padding_a_hard_network_gets_a_bound() {
    let network = |fees: u64| {
        let first = policy(0, 0, 1)
            .with_minimum(1000 + fees)
            .with_maximum(1000 + fees);
        let steps = (1..=12).flat_map(|node| {
            let step = |channel| policy(2 * node as u64 + channel, node, node + 1);
            [step(0), step(1).with_fee(1 << node, 0)]
        });
        graph(steps.chain([first]))
    };
    let payment = pay(0, 13).with_padding(false);
    assert_eq!(
        best(&network(5462), &payment, Amount(1000)).fee_msat(),
        5462
    );
    assert_eq!(
        ask(&network(5461), &payment, Amount(1000)).status(),
        Status::Impossible
    );
    let hasty = ask(&network(5461), &payment.with_max_labels(100), Amount(1000));
    assert_eq!(
        (hasty.status(), hasty.bound_msat()),
        (Status::Bounded, Some(6461))
    );
}

#[test]
fn without_padding_a_dear_channel_is_found_that_meets_a_minimum() {
    // A thousand million free ways lead on from node 2, and no search can try them all.
    let free =
        (2..32).flat_map(|node| [0, 1].map(|twin| policy(2 * node as u64 + twin, node, node + 1)));
    let start = [
        policy(0, 0, 1).with_minimum(50),
        policy(1, 1, 2),
        policy(2, 31, 32).with_fee(60, 0),
    ];
    let payment = pay(0, 32)
        .with_padding(false)
        .with_max_hops(40)
        .with_max_labels(1000);
    let answer = ask(&graph(free.chain(start)), &payment, Amount(1));
    assert_eq!(
        (answer.route().unwrap().sent_msat(), answer.bound_msat()),
        (61, Some(50))
    );
}

#[test]
fn a_long_chain_needs_its_limits_raised() {
    let graph = graph((0..5000).map(|node| {
        policy(node as u64, node, node + 1)
            .with_fee(1, 0)
            .with_cltv_delta(u16::MAX)
    }));
    assert_eq!(obstacle(&graph, &pay(0, 5000), Amount(1)), Obstacle::Limits);
    let free = pay(0, 5000).with_max_hops(u32::MAX).with_max_cltv(u32::MAX);
    let route = best(&graph, &free, Amount(1));
    assert_eq!(
        (route.sent_msat(), route.cltv()),
        (5000, 4999 * 65_535 + 18)
    );
}

#[test]
fn senseless_questions_are_errors() {
    let error = |payment, question| {
        Router::new()
            .ask(&bolt_7(), &payment, question)
            .unwrap_err()
    };
    assert_eq!(error(pay(0, 0), Max), Error::SameNode);
    assert_eq!(error(pay(0, 2), Amount(0)), Error::ZeroAmount);
    assert_eq!(obstacle(&bolt_7(), &pay(0, 9), Max), Obstacle::NoChannel);
    assert_eq!(
        obstacle(&Graph::new(), &pay(0, 1), Max),
        Obstacle::NoChannel
    );
}

#[test]
fn where_nothing_can_arrive_the_amount_is_not_blamed() {
    let graph = graph([
        policy(1, 0, 1).with_minimum(50),
        policy(2, 1, 2).with_maximum(20),
    ]);
    let avoiding = |node| pay(0, 2).avoiding_nodes([crate::key(node)]);
    for (payment, expected) in [
        (pay(0, 2).with_max_hops(1), Obstacle::Limits),
        (pay(0, 2).with_max_cltv(10), Obstacle::Limits),
        (pay(0, 2).with_padding(false), Obstacle::NeedsPadding),
        (avoiding(0), Obstacle::SenderAvoided),
        (avoiding(2), Obstacle::PayeeAvoided),
    ] {
        for question in [Amount(10), Amount(1000), Max] {
            assert_eq!(obstacle(&graph, &payment, question), expected);
        }
    }
}
