//! What a payer adds to the graph: names, balances and hints.

use gmcp_lightning::Question::{Amount, Max};
use gmcp_lightning::{Balance, ChannelId, Error, Names, Obstacle, Router};

use crate::{amounts, best, channels, graph, key, obstacle, pay, policy};

fn balance(channel: u64, spendable: u64) -> Balance {
    Balance::new(ChannelId::new(channel), spendable)
}

#[test]
fn a_private_wallet_pays_a_private_shop() {
    let graph = graph([policy(1, 1, 2).with_fee(10, 0)]);
    let payment = pay(0, 4)
        .with_balances([balance(7, 500).with_peer(key(1)), balance(6, 900)])
        .with_hints([
            policy(8, 2, 3).with_fee(5, 0),
            policy(9, 3, 4).with_fee(1, 0),
        ]);
    let route = best(&graph, &payment, Max);
    assert_eq!(channels(&route), [7, 1, 8, 9]);
    assert_eq!(amounts(&route), [500, 490, 485, 484]);
    assert_eq!(obstacle(&graph, &pay(1, 4), Max), Obstacle::NoChannel);
}

#[test]
fn a_hint_does_not_override_a_public_policy() {
    let graph = graph([
        policy(1, 0, 1),
        policy(2, 1, 2).with_fee(10, 0).with_maximum(90),
    ]);
    let payment = pay(0, 2).with_hints([policy(2, 1, 2)]);
    assert_eq!(amounts(&best(&graph, &payment, Max)), [100, 90]);
}

#[test]
fn a_balance_adds_a_minimum_and_must_be_the_senders() {
    let graph = graph([policy(1, 0, 1), policy(2, 1, 2)]);
    let payment = pay(0, 2).with_balances([balance(1, 500).with_minimum(30)]);
    assert_eq!(amounts(&best(&graph, &payment, Amount(20))), [30, 20]);
    for foreign in [balance(2, 500), balance(1, 500).with_peer(key(2))] {
        let answer = Router::new().ask(&graph, &pay(0, 2).with_balances([foreign]), Max);
        assert!(matches!(answer, Err(Error::ForeignBalance { .. })));
    }
}

#[test]
fn an_alias_cannot_pose_as_a_key() {
    let mut graph = graph([policy(1, 0x10, 0x11), policy(2, 0x20, 0x30)]);
    let aliases = [
        (0x10, "shop"),
        (0x11, "020000002"),
        (0x20, "twin"),
        (0x30, "twin"),
        (0x40, "020000004"),
        (0x70, "03864ef025fde8fb"),
        (0x80, "03cab"),
    ];
    for (node, alias) in aliases {
        graph.set_alias(key(node), alias).unwrap();
    }
    graph.set_alias(key(0x50), &key(0x10).to_string()).unwrap();
    graph.set_alias(key(0x60), &key(0x99).to_string()).unwrap();
    let names = Names::new(&graph).unwrap();
    let whole = key(0x10).to_string();
    for (name, node) in [
        ("shop", 0x10),
        (&whole, 0x10),
        ("03cab", 0x80),
        ("020000002", 0x20),
        ("020000003", 0x30),
        ("020000004", 0x40),
    ] {
        assert_eq!(names.find(name), Ok(key(node)), "{name}");
    }
    for name in ["twin", "020000001"] {
        assert!(
            matches!(names.find(name), Err(Error::AmbiguousName { count: 2, .. })),
            "{name}"
        );
    }
    for name in [
        "",
        "Shop",
        "03",
        "03864ef025fde8fb",
        "é",
        &key(0x99).to_string(),
        &format!("{whole}0"),
    ] {
        assert_eq!(names.find(name), Err(Error::UnknownName), "{name}");
    }
}

#[test]
fn channel_ids_in_every_spelling() {
    for text in ["754x1x0", "754:1:0", "829031767408640"] {
        assert_eq!(text.parse::<ChannelId>().unwrap().to_string(), "754x1x0");
    }
    assert_eq!(
        "16777215x16777215x65535".parse(),
        Ok(ChannelId::new(u64::MAX))
    );
    for text in [
        "",
        "1x2",
        "1x2x3x4",
        "16777216x0x0",
        "0x0x65536",
        "-1",
        "18446744073709551616",
    ] {
        assert_eq!(
            text.parse::<ChannelId>(),
            Err(Error::InvalidChannel),
            "{text}"
        );
    }
}
