//! Chances, and what attempts teach.

use gmcp_lightning::Question::{Amount, Max};
use gmcp_lightning::{
    Balance, ChannelId, Error, Graph, Obstacle, Payment, Price, Router, Status, verify,
};

use crate::{amounts, ask, best, channels, graph, key, obstacle, pay, policy};

fn id(channel: u64) -> ChannelId {
    ChannelId::new(channel)
}

/// From 0 to 2 through 1: on by channel 2, which is free and narrow, or by 3, which is wide.
fn narrow_or_wide() -> Graph {
    let mut graph = graph([
        policy(1, 0, 1),
        policy(2, 1, 2),
        policy(3, 1, 2).with_fee(50, 0),
    ]);
    for (channel, capacity) in [(1, 3999), (2, 999), (3, 7999)] {
        assert!(graph.set_capacity(id(channel), capacity));
    }
    graph
}

#[test]
fn an_attempt_cost_buys_a_likelier_route() {
    let graph = narrow_or_wide();
    let cheap = best(&graph, &pay(0, 2), Amount(500));
    assert_eq!(
        (channels(&cheap), cheap.chance()),
        (vec![1, 2], 0.875 * 0.5)
    );
    let weighing = |msat| pay(0, 2).with_attempt_cost(Price::new(msat, 0));
    // 50 msat of fees save 1.049 attempts.
    assert_eq!(best(&graph, &weighing(47), Amount(500)), cheap);
    let likely = best(&graph, &weighing(48), Amount(500));
    assert_eq!(
        (channels(&likely), likely.chance()),
        (vec![1, 3], 0.8625 * 0.9375)
    );
    let list = Router::new().trade_off(&graph, &pay(0, 2), 500).unwrap();
    assert_eq!(list.routes(), [cheap, likely]);
    assert_eq!(list.status(), Status::Optimal);

    let listed = pay(0, 2).with_balances([Balance::new(id(1), 600)]);
    assert_eq!(best(&graph, &listed, Amount(500)).chance(), 0.5);
    assert_eq!(Payment::ATTEMPT_COST.of(1_000_000_000), 1_100_000);
}

#[test]
fn failures_narrow_the_bounds_until_no_route_is_left() {
    let (mut graph, payment) = (narrow_or_wide(), pay(0, 2));
    let first = best(&graph, &payment, Amount(500));
    graph.learn_failure(first.hops(), id(2)).unwrap();
    assert_eq!(graph.liquidity(id(1), 0), Some(500..=3999));
    assert_eq!(graph.liquidity(id(2), 0), Some(0..=499));
    assert_eq!(graph.liquidity(id(2), 1), None);
    assert_eq!(best(&graph, &payment, Amount(250)).chance(), 0.5);
    let stale = verify(&graph, &payment, Amount(500), &first).unwrap_err();
    assert_eq!(stale.channel(), id(2));

    let second = best(&graph, &payment, Amount(500));
    graph.learn_failure(second.hops(), id(3)).unwrap();
    // Gossip leaves what was learnt as it is.
    graph.update(policy(3, 1, 2).with_fee(1, 0)).unwrap();
    assert_eq!(obstacle(&graph, &payment, Amount(500)), Obstacle::Liquidity);
    let too_large = obstacle(&graph, &payment, Amount(5000));
    assert!(matches!(too_large, Obstacle::TooLarge { .. }));
    assert_eq!(graph.liquidities().count(), 3);
    assert!(graph.remove(id(3)));
    assert_eq!(graph.liquidities().count(), 2);
    graph.forget_liquidity();
    assert_eq!(best(&graph, &payment, Amount(500)).chance(), first.chance());
}

#[test]
fn a_payment_moves_liquidity_and_overrules_what_it_contradicts() {
    let mut graph = narrow_or_wide();
    let route = best(&graph, &pay(0, 2), Amount(500));
    graph.set_liquidity(id(1), 0, 700..=900).unwrap();
    graph.set_liquidity(id(2), 0, 0..=100).unwrap();
    graph.learn_success(route.hops()).unwrap();
    assert_eq!(graph.liquidity(id(1), 0), Some(200..=400));
    assert_eq!(graph.liquidity(id(2), 0), Some(0..=499));
    assert_eq!(graph.liquidity(id(2), 1), Some(500..=999));

    graph.set_liquidity(id(1), 0, 700..=900).unwrap();
    graph.learn_failure(route.hops(), id(1)).unwrap();
    assert_eq!(graph.liquidity(id(1), 0), Some(0..=499));
}

#[test]
fn a_private_channel_is_certain_until_it_fails() {
    let mut graph = Graph::new();
    let payment = pay(0, 2).with_hints([policy(8, 0, 1), policy(9, 1, 2)]);
    let route = best(&graph, &payment, Amount(100));
    assert_eq!(route.chance(), 1.0);
    graph.learn_failure(route.hops(), id(9)).unwrap();
    assert_eq!(best(&graph, &payment, Amount(25)).chance(), 0.75);
    assert_eq!(amounts(&best(&graph, &payment, Max)), [99, 99]);
    assert_eq!(obstacle(&graph, &payment, Amount(100)), Obstacle::Liquidity);
}

#[test]
fn a_chance_too_small_for_a_double_still_has_its_route() {
    let graph = graph((0..30).map(|at| policy(at as u64, at, at + 1).with_maximum(1 << 60)));
    let payment = pay(0, 30).with_max_hops(30);
    let payment = payment.with_attempt_cost(Price::new(u64::MAX, u32::MAX));
    assert_eq!(best(&graph, &payment, Amount(1 << 60)).chance(), 0.0);
}

#[test]
fn a_circular_route_pays_the_peer_that_it_returns_by() {
    let graph = graph([
        policy(1, 0, 1).with_fee(900, 0),
        policy(1, 1, 0),
        policy(2, 1, 2).with_fee(10, 0),
        policy(3, 2, 0).with_fee(5, 0),
        policy(3, 0, 2).with_inbound_fee(70, 0),
    ]);
    let route = best(&graph, &pay(0, 0).with_out_channel(id(1)), Amount(100));
    assert_eq!(channels(&route), [1, 2, 3]);
    assert_eq!(amounts(&route), [115, 105, 100]);
    assert_eq!(route.hops()[2].to(), key(0));
    let other_way = pay(0, 0).with_in_channel(id(1));
    assert!(verify(&graph, &other_way, Amount(100), &route).is_err());
    let capped = pay(0, 0)
        .with_out_channel(id(1))
        .with_max_fee(Price::new(14, 0));
    assert!(verify(&graph, &capped, Amount(100), &route).is_err());
}

#[test]
fn a_share_close_to_the_rate_ends_with_a_route_and_a_bound() {
    let graph = graph([
        policy(1, 0, 1).with_maximum(1 << 40),
        policy(2, 1, 2).with_fee(0, 10_001),
        policy(3, 1, 2).with_maximum(5_000_000),
    ]);
    let within = |ppm| pay(0, 2).with_max_fee(Price::new(0, ppm));
    assert_eq!(best(&graph, &within(9000), Max).delivered_msat(), 5_000_000);
    let answer = ask(&graph, &within(10_000), Max);
    assert!(answer.bound_msat().unwrap() >= 5_000_000);
    assert!(answer.route().unwrap().delivered_msat() >= 2_500_000);
}

#[test]
fn senseless_channels_and_bounds_are_errors() {
    let mut graph = narrow_or_wide();
    let error = |payment: Payment, question| {
        let answer = Router::new().ask(&graph, &payment, question);
        answer.unwrap_err().to_string()
    };
    let circle = pay(0, 0).with_out_channel(id(1)).with_in_channel(id(1));
    assert!(error(circle, Max).contains("the same channel"));
    assert!(error(pay(0, 2).with_out_channel(id(2)), Max).contains("sender has no channel"));
    assert!(error(pay(0, 2).with_in_channel(id(7)), Max).contains("payee has no channel"));
    let weighing = pay(0, 2).with_attempt_cost(Payment::ATTEMPT_COST);
    assert!(error(weighing, Max).contains("a given amount"));

    let route = best(&graph, &pay(0, 2), Amount(1));
    let learnt = graph.learn_failure(route.hops(), id(3));
    assert!(matches!(learnt, Err(Error::NotOnRoute { .. })));
    for (direction, least) in [(2, 0), (0, 6)] {
        let set = graph.set_liquidity(id(1), direction, least..=5);
        assert!(matches!(set, Err(Error::InvalidLiquidity { .. })));
    }
    assert!(!graph.set_capacity(id(7), 1));
    assert_eq!([2, 7].map(|it| graph.capacity(id(it))), [Some(999), None]);
    assert_eq!(graph.liquidities().count(), 0);
}
