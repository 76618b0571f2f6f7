//! What nodes say of their own channels, of features and of liquidity, and the routes that follow.

use gmcp_lightning::{
    ChannelId, Graph, Question, Request, Route, Router, read_balances, read_graph, read_liquidity,
};
use serde_json::{Value, json};

use crate::{amounts, ask, channels, graph, key, pay, policy, said};

fn name(node: usize) -> String {
    key(node).to_string()
}

fn with(mut record: Value, changes: &Value) -> Value {
    for (field, value) in changes.as_object().unwrap() {
        record[field] = value.clone();
    }
    record
}

/// Node 0's channel 1 to node 1, with 900,000 sat on its side and 100,000 on the other.
fn lnd(changes: &Value) -> Value {
    let channel = json!({"active": true, "remote_pubkey": name(1), "scid": "1",
        "local_balance": "900000", "remote_balance": "100000", "fee_per_kw": "2500",
        "commitment_type": "ANCHORS", "chan_status_flags": "ChanStatusDefault",
        "zero_conf_confirmed_scid": "0", "local_chan_reserve_sat": "10000",
        "remote_constraints": {"chan_reserve_sat": "10000", "dust_limit_sat": "354"}});
    with(channel, changes)
}

fn cln(changes: &Value) -> Value {
    let channel = json!({"peer_id": name(1), "peer_connected": true, "state": "CHANNELD_NORMAL",
        "short_channel_id": "0x0x1", "spendable_msat": 9000, "receivable_msat": 1000});
    with(channel, changes)
}

fn listed(graph: &Graph, channels: &[Value]) -> Request {
    let listing = json!({"channels": channels}).to_string();
    Request::default().with_balances(graph, Some(read_balances(listing.as_bytes()).unwrap()))
}

/// A verified route from node 0.
fn route(graph: &Graph, request: &Request, payee: usize, question: Question) -> Option<Route> {
    let payment = request.payment(key(0), Some(key(payee))).unwrap();
    ask(graph, &payment, question).route().cloned()
}

/// A listing of `channel`, and of a wide channel 2 by which a circular route can leave.
fn in_a_circle(graph: &Graph, channel: Value) -> Request {
    let out =
        json!({"peer_id": name(2), "short_channel_id": "0x0x2", "spendable_msat": 1_u64 << 40});
    let [first, last] = [2, 1].map(|id| Some(ChannelId::new(id)));
    listed(graph, &[channel, out]).with_end_channels(first, last)
}

/// The most that channel 1 carries from node 0, and back to it.
fn both_ways(channel: Value) -> [u64; 2] {
    let graph = graph([policy(3, 2, 1), policy(1, 1, 0)]);
    let out = listed(&graph, std::slice::from_ref(&channel));
    [(out, 1), (in_a_circle(&graph, channel), 0)].map(|(request, payee)| {
        route(&graph, &request, payee, Question::Max).map_or(0, |route| route.delivered_msat())
    })
}

#[test]
fn lnds_channel_keeps_to_its_fee_buffer_and_caps() {
    // With anchors, today's fee is 2.5 × 1124 = 2810 sat and the buffer 5 × (1124 + 344) = 7340.
    let pending = json!([{"incoming": false, "amount": "30"}, {"incoming": true, "amount": "4"}]);
    let capped = |sat: u64, count: u32| json!({"max_pending_amt_msat": sat * 1000, "max_accepted_htlcs": count});
    for (changes, sat) in [
        (json!({}), [890_000, 85_470]),
        (json!({"initiator": true}), [885_470, 90_000]),
        (
            json!({"initiator": true, "commitment_type": "STATIC_REMOTE_KEY"}),
            [886_470, 90_000],
        ),
        (
            json!({"initiator": true, "commitment_type": "SIMPLE_TAPROOT"}),
            [885_860, 90_000],
        ),
        (
            json!({"initiator": true, "pending_htlcs": pending}),
            [884_610, 90_000],
        ),
        (
            json!({"pending_htlcs": pending, "local_constraints": capped(100, 2), "remote_constraints": capped(50, 2)}),
            [70, 46],
        ),
        (
            json!({"pending_htlcs": pending, "local_constraints": capped(100, 1), "remote_constraints": capped(3, 2)}),
            [0, 0],
        ),
        (json!({"chan_status_flags": "ChanStatusBorked"}), [0, 0]),
    ] {
        let changes = lnd(&changes);
        assert_eq!(
            both_ways(changes.clone()),
            sat.map(|sat| sat * 1000),
            "{changes}"
        );
    }
}

#[test]
fn a_peer_that_cannot_pay_for_another_output_takes_only_dust() {
    // One more output costs 2.5 × 172 = 430 sat.
    let most = |kind: &str, sat: u32, dust_limit: u32| {
        let changes = json!({"commitment_type": kind, "remote_balance": sat,
            "local_constraints": {"dust_limit_sat": dust_limit}});
        both_ways(lnd(&changes))[0]
    };
    assert_eq!(most("ANCHORS", 10_430, 546), 890_000_000);
    assert_eq!(most("ANCHORS", 10_429, 546), 353_999);
    // Without anchors, the peer's limit rises by 2.5 × 703 sat, and the sender's by 2.5 × 663.
    assert_eq!(most("STATIC_REMOTE_KEY", 10_429, 546), 2_110_999);
    assert_eq!(most("STATIC_REMOTE_KEY", 10_429, 354), 2_010_999);
}

#[test]
fn core_lightnings_channel_keeps_to_its_caps() {
    let pending = json!([{"direction": "out", "amount_msat": 300}, {"direction": "in", "amount_msat": "40msat"}]);
    for (changes, msat) in [
        (json!({}), [9000, 1000]),
        (
            json!({"htlcs": pending, "maximum_htlc_out_msat": 5000, "max_accepted_htlcs": 2}),
            [5000, 1000],
        ),
        (
            json!({"htlcs": pending, "their_max_htlc_value_in_flight_msat": 5000, "our_max_htlc_value_in_flight_msat": 500}),
            [4700, 460],
        ),
        (
            json!({"their_max_htlc_value_in_flight_msat": 1.8446744073709552e19, "max_total_htlc_in_msat": "600msat"}),
            [9000, 600],
        ),
        (json!({"htlcs": pending, "max_accepted_htlcs": 1}), [0, 0]),
        (json!({"reestablished": false}), [0, 0]),
        (json!({"lost_state": true}), [0, 0]),
    ] {
        assert_eq!(both_ways(cln(&changes)), msat, "{changes}");
    }
}

#[test]
fn a_zero_conf_channel_goes_by_the_id_that_the_graph_has() {
    let alias = 16_000_000 << 40;
    for (known, is_private) in [(1, false), (1, true), (alias, false), (alias, true)] {
        let back = policy(known, 1, 0).with_inbound_fee(5, 0);
        let graph = graph([back, policy(3, 1, 2)]);
        let ids = json!({"scid": alias.to_string(), "zero_conf_confirmed_scid": "1", "private": is_private});
        let request = listed(&graph, &[lnd(&ids)]);
        let found = |request: Request| route(&graph, &request, 2, Question::Amount(100));
        for id in [1, alias].map(ChannelId::new) {
            let route = found(request.clone().with_end_channels(Some(id), None)).unwrap();
            assert_eq!(
                (channels(&route), amounts(&route)),
                (vec![known, 3], vec![105, 100])
            );
            assert_eq!(found(request.clone().avoiding(&[], &[id])), None);
        }
    }
}

#[test]
fn an_active_channel_is_used_though_its_policy_is_disabled() {
    let graph = graph([policy(1, 0, 1).with_enabled(false).with_maximum(700)]);
    for channel in [lnd, cln].map(|listing| listing(&json!({}))) {
        let route = route(&graph, &listed(&graph, &[channel]), 1, Question::Max);
        assert_eq!(amounts(&route.unwrap()), [700]);
    }
    assert_eq!(route(&graph, &Request::default(), 1, Question::Max), None);
}

#[test]
fn a_circle_returns_by_a_private_channel_under_the_peers_alias() {
    let graph = graph([policy(3, 2, 1)]);
    let remote = json!({"htlc_minimum_msat": 1, "htlc_maximum_msat": 900, "cltv_expiry_delta": 6,
        "fee_base_msat": 7, "fee_proportional_millionths": 0});
    let private = json!({"private": true, "alias": {"local": "0x0x8", "remote": "0x0x9"}, "updates": {"remote": remote}});
    let route = route(
        &graph,
        &in_a_circle(&graph, cln(&private)),
        0,
        Question::Max,
    )
    .unwrap();
    assert_eq!(
        (channels(&route), amounts(&route)),
        (vec![2, 3, 9], vec![907, 907, 900])
    );
    assert_eq!(route.cltv(), 6 + 18);
}

#[test]
fn a_circle_chooses_among_private_ways_back() {
    let graph = graph([policy(3, 2, 1), policy(4, 2, 3)]);
    // Both peers have chosen the same alias.
    let private = |id: &str, peer: usize, fee: u32, receivable: u32| {
        let remote = json!({"htlc_minimum_msat": 1, "htlc_maximum_msat": 9000, "cltv_expiry_delta": 6,
            "fee_base_msat": fee, "fee_proportional_millionths": 0});
        cln(
            &json!({"short_channel_id": id, "peer_id": name(peer), "receivable_msat": receivable,
            "private": true, "alias": {"remote": "0x0x9"}, "updates": {"remote": remote}}),
        )
    };
    let out = cln(&json!({"short_channel_id": "0x0x2", "peer_id": name(2)}));
    let listing = [
        private("0x0x1", 1, 5, 100),
        private("0x0x5", 3, 7, 800),
        out,
    ];
    let request = listed(&graph, &listing).with_end_channels(Some(ChannelId::new(2)), None);
    let found = |avoided: &[ChannelId], question| {
        let route = route(&graph, &request.clone().avoiding(&[], avoided), 0, question)?;
        Some((channels(&route), route.sent_msat()))
    };
    let (one, five) = (ChannelId::new(1), ChannelId::new(5));
    assert_eq!(
        found(&[], Question::Amount(100)),
        Some((vec![2, 3, 9], 105))
    );
    assert_eq!(found(&[], Question::Max), Some((vec![2, 4, 9], 807)));
    assert_eq!(
        found(&[one], Question::Amount(100)),
        Some((vec![2, 4, 9], 107))
    );
    assert_eq!(found(&[one, five], Question::Max), None);
    let by_an_avoided = request
        .with_end_channels(None, Some(one))
        .avoiding(&[], &[one]);
    assert!(route(&graph, &by_an_avoided, 0, Question::Max).is_none());
}

#[test]
fn a_circle_that_its_last_channel_blocks_says_how() {
    let (public, private) = (
        graph([policy(3, 2, 1), policy(1, 1, 0)]),
        graph([policy(3, 2, 1)]),
    );
    for (graph, changes, part) in [
        (
            &public,
            json!({"peer_connected": false}),
            "channel 0x0x1 as open and online",
        ),
        (
            &public,
            json!({"receivable_msat": 99}),
            "0x0x1 carries at most 99 msat",
        ),
        (&private, json!({}), "the peer's policy for channel 0x0x1"),
    ] {
        let request = in_a_circle(graph, cln(&changes));
        let payment = request.payment(key(0), Some(key(0))).unwrap();
        let report = request.answer(
            &mut Router::new(),
            graph,
            &payment,
            Question::Amount(100),
            false,
        );
        let warnings = said(&report.unwrap().warnings);
        assert!(
            warnings.len() == 1 && warnings[0].contains(part),
            "{warnings:?}"
        );
    }
}

#[test]
fn listpeers_without_channels_names_its_successor() {
    let peer = json!({"id": name(1), "connected": true, "num_channels": 1});
    let listing = json!({"peers": [peer]}).to_string();
    let said = read_balances(listing.as_bytes()).unwrap_err().to_string();
    assert!(said.contains("lightning-cli listpeerchannels"), "{said}");
}

fn edge(channel: u64, from: usize, to: usize, policy: Value) -> Value {
    json!({"channel_id": channel, "node1_pub": name(from), "node2_pub": name(to), "node1_policy": policy})
}

#[test]
fn a_node_that_requires_an_unknown_feature_forwards_nothing() {
    let unknown = format!("1{}", "0".repeat(25));
    for (features, relays) in [
        (
            json!({"100": {"is_required": true, "is_known": false}}),
            false,
        ),
        (json!({"100": {}}), false),
        (
            json!({"100": {"is_known": true}, "101": {"is_known": false}, "14": {}}),
            true,
        ),
        (json!(unknown), false),
        (json!(unknown.replace('1', "a")), true),
        (json!("8898880a8a59a1"), true),
        (json!(null), true),
    ] {
        let nodes = [json!({"pub_key": name(1), "features": features})];
        let edges = [edge(1, 0, 1, json!({})), edge(2, 1, 2, json!({}))];
        let dump = json!({"nodes": nodes, "edges": edges}).to_string();
        let graph = read_graph(dump.as_bytes()).unwrap();
        let found = [(0, 2), (0, 1), (1, 2)].map(|(from, to)| {
            let payment = pay(from, to);
            let report = Request::default().answer(
                &mut Router::new(),
                &graph,
                &payment,
                Question::Max,
                false,
            );
            report
                .map(|it| (it.routes.len(), it.warnings.len()))
                .unwrap()
        });
        let expected = [(usize::from(relays), 0), (1, usize::from(!relays)), (1, 0)];
        assert_eq!(found, expected, "{features}");
    }
}

#[test]
fn a_channel_that_requires_any_feature_is_not_used() {
    let is_enabled = |features: &str| {
        let direction = json!({"source": name(0), "destination": name(1), "short_channel_id": "0x0x1",
            "active": true, "base_fee_millisatoshi": 0, "fee_per_millionth": 0, "delay": 6, "features": features});
        let graph = read_graph(json!({"channels": [direction]}).to_string().as_bytes());
        graph.unwrap().policies().all(|policy| policy.is_enabled())
    };
    assert_eq!(["", "0200", "0100"].map(is_enabled), [true, true, false]);
}

#[test]
fn an_older_lnd_shows_inbound_fees_as_a_custom_record() {
    let inbound_fee = |record: &str| {
        let edges = [edge(1, 0, 1, json!({"custom_records": {"55555": record}}))];
        let graph = read_graph(json!({"edges": edges}).to_string().as_bytes()).unwrap();
        graph.policies().next().unwrap().inbound_fee()
    };
    assert_eq!(
        ["fffffffb0000000c", "0c"].map(inbound_fee),
        [(-5, 12), (0, 0)]
    );
}

/// The warnings of a file, and the bounds that it gives to a graph with a pair of parallel channels.
fn liquidity(file: impl AsRef<[u8]>) -> Result<(Vec<String>, Vec<String>), String> {
    let mut graph = graph([policy(1, 0, 1), policy(2, 0, 1), policy(2, 1, 0)]);
    let read = read_liquidity(&mut graph, file.as_ref());
    let mut bounds = Vec::from_iter(graph.liquidities().map(|(channel, direction, msat)| {
        format!("{channel}/{direction} {msat:?}").replace(&u64::MAX.to_string(), "")
    }));
    bounds.sort();
    assert!(read.is_ok() || bounds.is_empty());
    Ok((said(&read.map_err(|error| error.to_string())?), bounds))
}

#[test]
fn a_table_gives_bounds_by_channel_and_direction() {
    let table = "MAX_MSAT;min_msat;channel;direction\n9.000,0;;0x0x1;0\n;2e3;2;1\n9007199254740993;5;0:0:7;1\n";
    let (warnings, bounds) = liquidity(table).unwrap();
    assert_eq!(
        bounds,
        [
            "0x0x1/0 0..=9000",
            "0x0x2/1 2000..=",
            "0x0x7/1 5..=9007199254740993"
        ]
    );
    assert_eq!(
        warnings,
        ["the graph lacks the channel in 1 of the rows, such as 0x0x7"]
    );
    for (row, part) in [
        ("0x0x2,2,0,5", "the direction is `2`"),
        ("0x0x2,,0,5", "the direction is ``"),
        ("0x2,0,0,5", "`0x2`: a channel is"),
        ("0x0x2,0,6,5", "min_msat is above max_msat"),
        ("0x0x2,0,0,5.5", "max_msat is `5.5`"),
        ("0x0x2,0,-1,5", "min_msat is `-1`"),
        ("0x0x2,0,0,1e17", "max_msat is `1e17`"),
        ("0x0x2,0,0,20.000", "may group digits"),
        ("0x0x1,0,0,6", "an earlier row"),
    ] {
        let said = liquidity(format!(
            "channel,direction,min_msat,max_msat\n0x0x1,0,0,5\n{row}\n"
        ));
        let said = said.unwrap_err();
        assert!(said.contains("line 3") && said.contains(part), "{said}");
    }
    let said = liquidity("no table").unwrap_err();
    assert!(said.contains("min_msat") && !said.contains("--"), "{said}");
}

#[test]
fn lnds_history_of_a_pair_bounds_each_of_its_channels() {
    let file = |from: usize, history: Value| {
        json!({"pairs": [{"node_from": name(from), "node_to": name(1), "history": history}]})
            .to_string()
    };
    let history = |failure: [u64; 2], success: [u64; 2]| {
        json!({"fail_time": failure[0].to_string(), "fail_amt_sat": failure[1] / 1000, "fail_amt_msat": failure[1],
            "success_time": success[0], "success_amt_msat": success[1].to_string()})
    };
    for (history, msat) in [
        (history([5, 9500], [4, 2000]), "2000..=9499"),
        (history([0, 0], [4, 2000]), "2000..="),
        (history([5, 0], [4, 2000]), "0..=0"),
        (history([3, 1000], [4, 2000]), "2000..="),
        (json!({"fail_time": "5", "fail_amt_sat": "7"}), "0..=6999"),
    ] {
        let marked = format!("\u{feff}{}", file(0, history));
        let utf_16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_be_bytes));
        let bounds = vec![format!("0x0x1/0 {msat}"), format!("0x0x2/0 {msat}")];
        assert_eq!(liquidity(utf_16), Ok((vec![], bounds)));
    }
    assert!(liquidity(file(7, json!({}))).unwrap().0[0].contains("none of the pairs"));
    assert!(
        liquidity(r#"{"channels": []}"#)
            .unwrap_err()
            .contains("lncli querymc")
    );
}
