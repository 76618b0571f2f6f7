//! Dumps and listings, in their old and new spellings.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use gmcp_lightning::{Balance, ChannelId, Policy, ReadError, read_balances, read_graph};

use crate::{key, policy};

const LND: &str = r#"{"nodes": [{"pub_key": $0, "alias": "café\u0000\u0000", "features": {"9": {}}}],
"edges": [{"channel_id": "65537", "node1_pub": $0, "node2_pub": $1, "capacity": "50",
  "node1_policy": {"time_lock_delta": 40, "min_htlc": "1000", "fee_base_msat": "7",
    "fee_rate_milli_msat": "2000000", "disabled": false, "max_htlc_msat": "49000",
    "inbound_fee_base_msat": -5, "inbound_fee_rate_milli_msat": 12},
  "node2_policy": null}], "version": 1.5e3}"#;

/// Puts keys in the place of `$0` and `$1`.
fn with_keys(text: &str) -> String {
    let quoted = |node| format!("\"{}\"", key(node));
    text.replace("$0", &quoted(0)).replace("$1", &quoted(1))
}

fn policies(bytes: impl AsRef<[u8]>) -> Vec<Policy> {
    read_graph(bytes.as_ref()).unwrap().policies().collect()
}

fn error(text: &str) -> String {
    read_graph(with_keys(text).as_bytes())
        .unwrap_err()
        .to_string()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn describegraph_in_any_wrapping() {
    let text = with_keys(LND);
    let expected = (policy(65537, 0, 1).with_fee(7, 2_000_000))
        .with_inbound_fee(-5, 12)
        .with_minimum(1000)
        .with_maximum(49_000)
        .with_cltv_delta(40);
    let marked = format!("\u{feff}{text}");
    let utf_16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [gzip(&text), utf_16, marked.into_bytes(), text.into_bytes()] {
        // A pipe may give as little as one byte.
        let graph = read_graph(bytes[..1].chain(&bytes[1..])).unwrap();
        assert_eq!(Vec::from_iter(graph.policies()), [expected]);
        assert_eq!(graph.alias(key(0)), Some("café"));
    }
}

#[test]
fn old_describegraph_and_unknown_capacity() {
    let edge = |rest: &str| {
        policies(with_keys(&format!(
            r#"{{"edges": [{{"channel_id": 18446744073709551615, "node1_pub": $0, "node2_pub": $1, {rest}}}]}}"#
        )))
    };
    let back = policy(u64::MAX, 1, 0);
    assert_eq!(
        edge(r#""capacity": "50", "node2_policy": {"fee_base_msat": "1"}"#),
        [back.with_fee(1, 0).with_maximum(50_000)]
    );
    assert_eq!(
        edge(r#""capacity": "0", "node2_policy": {"max_htlc_msat": "0", "disabled": true}"#),
        [back.with_enabled(false)]
    );
    assert_eq!(edge(r#""node1_policy": null, "node2_policy": null"#), []);
}

#[test]
fn listchannels_of_every_age() {
    let plain = policy(65537, 0, 1).with_fee(7, 9).with_cltv_delta(6);
    let bounded = plain.with_minimum(3).with_maximum(4000);
    for (fields, expected) in [
        (r#""0:1:1", "satoshis": 5"#, plain.with_maximum(5000)),
        (
            r#""0x1x1", "satoshis": 5, "amount_msat": "5000msat", "htlc_minimum_msat": "3msat", "htlc_maximum_msat": "4000msat""#,
            bounded,
        ),
        (
            r#""0x1x1", "amount_msat": 4000, "htlc_minimum_msat": 3, "htlc_maximum_msat": 9000"#,
            bounded,
        ),
    ] {
        let text = format!(
            r#"{{"channels": [{{"source": $0, "destination": $1, "active": true, "base_fee_millisatoshi": 7, "fee_per_millionth": 9, "delay": 6, "short_channel_id": {fields}}}]}}"#
        );
        assert_eq!(policies(with_keys(&text)), [expected]);
    }
}

#[test]
fn an_alias_may_be_any_bytes() {
    let text = with_keys(r#"{"nodes": [{"nodeid": $0, "alias": "a\ud800?"}], "channels": []}"#);
    let bytes = text
        .bytes()
        .map(|byte| if byte == b'?' { 0xff } else { byte });
    let graph = read_graph(&Vec::from_iter(bytes)[..]).unwrap();
    assert!(graph.alias(key(0)).unwrap().starts_with("a\u{fffd}"));
}

#[test]
fn every_truncation_is_an_error() {
    let text = with_keys(LND);
    for (bytes, shortest) in [(text.as_bytes(), 1), (&gzip(&text), 2)] {
        for end in shortest..bytes.len() {
            let error = read_graph(&bytes[..end]).unwrap_err();
            assert!(
                matches!(error, ReadError::Truncated { .. }),
                "{end}: {error}"
            );
        }
    }
}

#[test]
fn gzip_data_may_not_expand_without_limit() {
    let spaces = gzip(&" ".repeat(1 << 20));
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
    let (start, end) = (gzip(r#"{"channels": ["#), gzip("]}"));
    let file = |middle: Vec<u8>| [&start[..], &middle, &end].concat();
    assert_eq!(policies(file(spaces)), []);

    let bomb = file(encoder.finish().unwrap().repeat(200));
    let said = read_graph(&bomb[..]).unwrap_err().to_string();
    assert!(said.ends_with("gzip data; decompress it first"), "{said}");
}

/// The reader takes 256 KiB at a time.
#[test]
fn any_byte_may_fall_on_the_edge_of_the_window() {
    let text = with_keys(LND);
    let (expected, wrong) = (policies(&text), text.replace(": 12}", ": 1.2}"));
    for inside in 1..text.len() {
        let lines = (1 << 18) - inside;
        let padded = |text: &str| "\n".repeat(lines) + text;
        assert_eq!(policies(padded(&text)), expected);
        let place = format!("line {}, column 67: invalid type", lines + 5);
        let said = read_graph(padded(&wrong).as_bytes())
            .unwrap_err()
            .to_string();
        assert!(said.starts_with(&place), "{said}");
    }
}

#[test]
fn foreign_and_damaged_json_is_named() {
    let edge = r#"{"channel_id": "1", "node1_pub": $0, "node2_pub": $1}"#;
    for (text, part) in [
        ("", "the file is empty"),
        ("from,to\n", "line 1, column 1: `{` is missing"),
        ("[]", "`{` is missing"),
        ("{}", "no `edges` and no `channels`"),
        (r#"{"edges": {}}"#, "`[` is missing"),
        (r#"{"edges": []} {}"#, "column 15: text follows"),
        (r#"{"edges": [],}"#, "column 14"),
        (
            r#"{"nodes": [{"id": 1}], "edges": []}"#,
            "missing field `pub_key`",
        ),
        (
            r#"{"channels": [{"active": true, "chan_id": "1"}]}"#,
            "missing field `source`",
        ),
        (
            &format!(r#"{{"edges": [{edge} {edge}]}}"#),
            "`,` is missing",
        ),
        (
            &format!("{{\"edges\": [{edge},\n {}]}}", edge.replace("$1", "$0")),
            "line 2, column 2: channel 0x0x1 joins",
        ),
        (
            &LND.replace("\"7\"", "\"4294967296\""),
            "line 3, column 91: invalid value",
        ),
        (&LND.replace("\"1000\"", "-1"), "millisatoshi"),
        (
            &LND.replace("\"50\"", "\"50msat\""),
            "whole number of satoshi",
        ),
        (&LND.replace("\"65537\"", "6.7e17"), "a short channel id"),
        (&LND.replace("$1", "\"\\u001b[2J\""), "\\u{1b}[2J"),
        (
            &format!("{{\"a\": \"{}\"}}", "a".repeat(40 << 20)),
            "longer than 16 MiB",
        ),
    ] {
        let said = error(text);
        assert!(
            said.contains(part) && said.contains("lncli describegraph"),
            "{said}"
        );
    }
}

#[test]
fn listings_give_what_can_be_spent() {
    let expected = Balance::new(ChannelId::new(65537), 7000).with_peer(key(1));
    let long_id = format!("\"{}\"", "19".repeat(32));
    for (text, minimum) in [
        (
            r#"{"channels": [{"active": true, "remote_pubkey": $1, "chan_id": "65537", "local_balance": "9", "local_chan_reserve_sat": "2"},
            {"active": false, "remote_pubkey": $1, "chan_id": "2", "local_balance": "9"}]}"#,
            0,
        ),
        (
            r#"{"channels": [{"active": true, "remote_pubkey": $1, "chan_id": $long, "scid": "65537", "local_balance": "9",
            "local_constraints": {"chan_reserve_sat": "2", "min_htlc_msat": "5"}}]}"#,
            5,
        ),
        (
            r#"{"channels": [{"peer_id": $1, "peer_connected": true, "state": "CHANNELD_NORMAL", "alias": {"local": "0x1x1"}, "spendable_msat": 7000, "minimum_htlc_out_msat": 5},
            {"peer_id": $1, "peer_connected": true, "state": "OPENINGD"}]}"#,
            5,
        ),
        (
            r#"{"peers": [{"id": $1, "connected": true, "channels": [{"state": "CHANNELD_NORMAL", "short_channel_id": "0:1:1", "spendable_msatoshi": 7000}]},
            {"id": $0, "connected": false, "channels": [{"state": "CHANNELD_NORMAL", "short_channel_id": "0:1:2", "spendable_msatoshi": 1}]},
            {"id": $0, "connected": true}]}"#,
            0,
        ),
    ] {
        let text = with_keys(text).replace("$long", &long_id);
        assert_eq!(
            read_balances(text.as_bytes()).unwrap(),
            [expected.with_minimum(minimum)]
        );
    }
    let dump = r#"{"channels": [{"short_channel_id": "0x1x1", "active": true, "amount_msat": 5}]}"#;
    let said = read_balances(dump.as_bytes()).unwrap_err().to_string();
    assert!(said.contains("missing field `spendable_msat`"), "{said}");
}

#[test]
fn what_lnd_leaves_out_is_false_or_zero() {
    let text = r#"{"channels": [{"remote_pubkey": $1, "chan_id": "1", "local_balance": "9"},
        {"active": true, "remote_pubkey": $1, "chan_id": "2"}]}"#;
    assert_eq!(
        read_balances(with_keys(text).as_bytes()).unwrap(),
        [Balance::new(ChannelId::new(2), 0).with_peer(key(1))]
    );
}
