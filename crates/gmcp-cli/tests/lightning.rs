//! `gmcp lightning`, as a user runs it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const PAY: &str = "describegraph.json --from wallet --to shop";
const HUB: &str = "029e0d97dd5ba7609c1a5e785a0bc58306ddb32c1aae241b83986c6573674e9881";
const SHOP: &str = "028d9001d32c6a703d95921a77115050f33dd823d3f1730bd35215dcbecad6dc20";

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap()
}

/// Runs the command among the examples, and returns its status, output and notes.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_gmcp"))
        .current_dir(repository("examples/lightning"))
        .arg("lightning")
        .args(shlex::split(arguments).unwrap())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A run that fails early closes the pipe.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, notes] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code().unwrap(), out, notes)
}

#[track_caller]
fn json(arguments: &str, input: &str, status: i32) -> Value {
    let (found, out, notes) = run(arguments, input);
    assert_eq!(found, status, "{notes}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn the_manual_and_the_help_are_true() {
    let page = read("docs/lightning.md");
    let blocks = page.split("```console").skip(1);
    let runs: Vec<&str> = blocks
        .flat_map(|rest| {
            rest.split("```")
                .next()
                .unwrap()
                .split("\n$ gmcp lightning ")
                .skip(1)
        })
        .collect();
    assert!(!runs.is_empty());
    for transcript in runs {
        let (arguments, printed) = transcript.split_once('\n').unwrap();
        let invoice = read("examples/lightning/invoice.txt");
        let (_, out, notes) = run(&arguments.replace("$(cat invoice.txt)", &invoice), "");
        assert_eq!((out + &notes).trim(), printed.trim());
    }
    assert!(page.contains(&read("examples/lightning/liquidity.csv")));
    let help = run("--help", "").1;
    let examples: Vec<&str> = help.split("\n  gmcp lightning ").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert_eq!(run(example.lines().next().unwrap(), "").0, 0, "{example}");
    }
}

#[test]
fn routes_as_the_nodes_take_them() {
    let pay = format!("{PAY} --amount 20000sat --final-cltv 20");
    let hops = json!([
        {"id": HUB, "channel": "800000x1x0", "direction": 1, "amount_msat": 20_002_000, "delay": 60, "style": "tlv"},
        {"id": SHOP, "channel": "800000x2x0", "direction": 1, "amount_msat": 20_000_000, "delay": 20, "style": "tlv"},
    ]);
    assert_eq!(json(&format!("{pay} --route-for cln"), "", 0), hops);
    let mut answer = json(&format!("{pay} --json"), "", 0);
    let chance = answer.as_object_mut().unwrap().remove("chance").unwrap();
    // The two channels hold 100,000 and 50,000 sat.
    assert!((chance.as_f64().unwrap() - 0.79998 * 0.6).abs() < 1e-7);
    assert_eq!(
        answer,
        json!({"status": "optimal", "sent_msat": 20_002_000, "delivered_msat": 20_000_000,
            "fee_msat": 2000, "padding_msat": 0, "route": hops})
    );
    assert_eq!(
        json(&format!("{pay} --route-for lnd --height 900000"), "", 0),
        json!({"routes": [{"total_time_lock": 900_060, "total_amt_msat": "20002000", "total_fees_msat": "2000", "hops": [
            {"chan_id": "879609302220865536", "pub_key": HUB, "amt_to_forward_msat": "20000000", "fee_msat": "2000", "expiry": 900_020},
            {"chan_id": "879609302220931072", "pub_key": SHOP, "amt_to_forward_msat": "20000000", "fee_msat": "0", "expiry": 900_020},
        ]}]})
    );
}

#[test]
fn each_rule_changes_the_answer() {
    for (flags, status, sent) in [
        ("--amount 1sat", "optimal", 5000),
        ("--amount 0.00000001BTC --no-padding", "optimal", 6000),
        (
            "--amount 1000msat --avoid-node 'cheap hub'",
            "optimal",
            6000,
        ),
        (
            "--amount 1.000sats --avoid-channel 879609302220931072",
            "optimal",
            6000,
        ),
        ("--max --max-cltv 161", "optimal", 49_504_950),
        (
            "--amount 20000sat --attempt-cost auto",
            "optimal",
            20_015_000,
        ),
        (
            "--amount 20000sat --attempt-cost 1sat",
            "optimal",
            20_002_000,
        ),
        (
            "--amount 20000sat --attempt-cost auto --max-fee 0.07%",
            "optimal",
            20_002_000,
        ),
        ("--amount 20000sat --max-fee 1999msat", "impossible", 0),
        (
            "--amount 20000sat --out-channel 800000x3x0",
            "optimal",
            20_015_000,
        ),
        (
            "--amount 20000sat --in-channel 800000x4x0",
            "optimal",
            20_015_000,
        ),
        (
            "--amount 20000sat --liquidity liquidity.csv",
            "optimal",
            20_015_000,
        ),
        ("--max --max-hops 1", "impossible", 0),
        ("--budget 4sat", "impossible", 0),
        ("--amount 1sat --no-padding --max-labels 0", "bounded", 0),
    ] {
        let answer = json(
            &format!("{PAY} {flags} --json --verify"),
            "",
            i32::from(sent == 0),
        );
        assert_eq!(
            (&answer["status"], &answer["sent_msat"]),
            (&json!(status), &json!(sent)),
            "{flags}"
        );
        assert_eq!(answer["reason"].is_string(), sent == 0);
    }
    let (status, out, notes) = run(
        &format!("{PAY} --amount 1msat --route-for cln --avoid-channel 1x1x1"),
        "",
    );
    assert_eq!((status, out.as_str()), (1, ""));
    assert!(
        notes.contains("no channel 1x1x1") && notes.contains("below a minimum"),
        "{notes}"
    );
}

#[test]
fn an_invoice_is_paid_from_a_private_channel() {
    let invoice = read("crates/gmcp-lightning/tests/lightning/invoice.txt");
    let entry = "029e03a901b85534ff1e92c43c74431f7ce72046060fcf7a95c37e148f78c77255";
    let listing = json!({"channels": [{"peer_id": entry, "short_channel_id": "1x1x1", "spendable_msat": 3_000_000_000_u64}]}).to_string();
    let pay = format!(
        "describegraph.json --from {} --invoice {} --balances -",
        "03".repeat(33),
        invoice.trim()
    );
    let routes = json(
        &format!("{pay} --route-for lnd --height 100 --verify"),
        &listing,
        0,
    );
    let route = &routes["routes"][0];
    assert_eq!(route["total_amt_msat"], "2000100004");
    let record = json!({"payment_addr": "11".repeat(32), "total_amt_msat": "2000000000"});
    let records = [0, 1, 2].map(|hop| &route["hops"][hop]["mpp_record"]);
    assert_eq!(records, [&Value::Null, &Value::Null, &record]);

    let notes = run(&format!("{pay} --amount 1sat"), &listing).2;
    assert!(
        notes.contains("has expired") && notes.contains("is for 2000000000 msat"),
        "{notes}"
    );
    assert!(
        run(&format!("{pay} --final-cltv 9"), &listing)
            .2
            .contains("below the 18 blocks")
    );
}

#[test]
fn a_key_that_no_file_has_is_never_passed_over() {
    let (typo, peer) = (SHOP.replace("dc20", "dc21"), "03".repeat(33));
    let listing = json!({"channels": [{"peer_id": peer, "short_channel_id": "1x1x1", "spendable_msat": 5000}]}).to_string();
    let invoice = read("examples/lightning/invoice.txt");
    let by_invoice = format!("--invoice {}", invoice.trim());
    for (flags, status, part) in [
        (format!("--from wallet --to {peer} --balances -"), 0, ""),
        (
            format!("--from wallet --to shop --balances - --avoid-node {peer}"),
            1,
            "",
        ),
        (
            format!("--from {typo} --to {peer} --balances -"),
            0,
            "warning: --from",
        ),
        (format!("--from {typo} {by_invoice}"), 2, "--from"),
        (format!("--from wallet --to {typo} --balances -"), 2, "--to"),
        (
            format!("--from wallet --to {peer} --balances - --avoid-node {typo}"),
            2,
            "--avoid-node",
        ),
        (
            format!("--from wallet {by_invoice} --avoid-node {typo}"),
            2,
            "--avoid-node",
        ),
    ] {
        let (found, _, notes) = run(&format!("describegraph.json --max {flags}"), &listing);
        assert_eq!(found, status, "{flags}: {notes}");
        assert!(notes.contains(part), "{flags}: {notes}");
        assert_eq!(notes.contains(&typo), !part.is_empty(), "{flags}: {notes}");
    }
}

#[test]
fn aliases_stay_text() {
    let dump =
        read("examples/lightning/describegraph.json").replace("\"shop\"", r#""=1\u001b[2J\n""#);
    let (status, out, _) = run("- --from wallet --to 028d --max", &dump);
    assert_eq!(status, 0);
    assert!(out.ends_with("=1\\u{1b}[2J\\n\n"), "{out}");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("queries.csv");
    fs::write(
        &path,
        "from,to,question,amount_msat\nwallet,=1+1,least,1000\n",
    )
    .unwrap();
    let dump = dump.replace(r"=1\u001b[2J\n", "=1+1");
    let out = run(&format!("- --queries '{}'", path.display()), &dump).1;
    assert!(out.ends_with("\nwallet,'=1+1,least,1000,5000\n"), "{out}");
}

#[test]
fn a_row_of_queries_may_have_its_own_limits() {
    let rows = "from,to,question,amount_msat,answer_msat,max_hops,max_cltv\n\
        wallet,shop,most,,7,,\nwallet,shop,most,,7,1,\nwallet,shop,most,,7,,162\n";
    let (status, out, notes) = run(
        "describegraph.json --queries - --max-cltv 100 --verify",
        rows,
    );
    let answers: Vec<_> = out
        .lines()
        .filter_map(|row| row.rsplit(',').next())
        .collect();
    assert_eq!(answers, ["answer_msat", "49500000", "none", "1979005498"]);
    assert_eq!((status, notes.lines().count()), (0, 1), "{notes}");
}

#[test]
fn errors_name_their_cause() {
    let row = |row: &str| format!("from,to,question,amount_msat\nwallet,shop,most,\n{row}\n");
    let queries = "describegraph.json --queries -";
    for (arguments, input, part) in [
        (format!("{PAY} --amount 5"), "", "needs its unit"),
        (format!("{PAY} --amount -5sat"), "", "is digits"),
        (format!("{PAY} --amount .sat"), "", "is digits"),
        (format!("{PAY} --amount 0.0001sat"), "", "whole number"),
        (format!("{PAY} --budget 184467441btc"), "", "below 2^64"),
        (format!("{PAY} --amount 0sat"), "", "at least 1 msat"),
        (PAY.into(), "", "--budget"),
        (format!("{PAY} --max --max-fee 5"), "", "50sat+1%"),
        (
            format!("{PAY} --max --attempt-cost auto"),
            "",
            "cannot be used",
        ),
        (format!("{PAY} --max --trade-off"), "", "cannot be used"),
        (
            format!("{PAY} --max --out-channel 800000x2x0"),
            "",
            "--out-channel: the sender",
        ),
        (
            format!("{PAY} --max --in-channel 800000x1x0"),
            "",
            "--in-channel: the payee",
        ),
        (
            format!("{PAY} --max --liquidity queries.csv"),
            "",
            "queries.csv: line 1",
        ),
        (
            format!("{queries} --attempt-cost auto"),
            &row(""),
            "line 2: --attempt-cost",
        ),
        (format!("{PAY} --max --route-for lnd"), "", "--height"),
        (
            format!("{PAY} --max --route-for lnd --height 4294967295"),
            "",
            "32 bits",
        ),
        (
            format!("{PAY} --max --avoid-node 02"),
            "",
            "--avoid-node: `02`: 4 nodes",
        ),
        (
            format!("{PAY} --max --balances describegraph.json"),
            "",
            "listpeerchannels",
        ),
        (
            "describegraph.json --from wallet --to sho --max".into(),
            "",
            "--to: `sho`: no node",
        ),
        (
            "describegraph.json --from shop --to 028d --max".into(),
            "",
            "same node",
        ),
        (
            "describegraph.json --from shop --invoice lnbc1".into(),
            "",
            "BOLT 11",
        ),
        (
            "describegraph.json --from shop --to wallet --max --balances balances.json".into(),
            "",
            "not the sender's",
        ),
        (
            "missing.json --from a --to b --max".into(),
            "",
            "missing.json",
        ),
        (
            "- --from a --to b --max".into(),
            "{\"edges\": [\n",
            "standard input: the file is cut short at line 2",
        ),
        ("- --queries -".into(), "", "only one of the two"),
        (queries.into(), &row("wallet,shop,best,1"), "line 3"),
        (
            queries.into(),
            &row("wallet,shop,least,1.5"),
            "amount_msat is `1.5`",
        ),
        (
            queries.into(),
            &row("wallet,shop,least,"),
            "at least 1 msat",
        ),
        (queries.into(), &row("wallet,shed,most,"), "`shed`: no node"),
    ] {
        let (status, out, notes) = run(&arguments, input);
        assert_eq!((status, out.as_str()), (2, ""), "{arguments}");
        assert!(notes.contains(part), "{arguments}: {notes}");
    }
}

#[test]
fn a_ruinous_route_is_shown_but_not_exported() {
    let dump = read("examples/lightning/describegraph.json");
    let dump = dump.replace(r#""min_htlc": "5000""#, r#""min_htlc": "90000000""#);
    let pay = "- --from wallet --to shop --amount 1sat --out-channel 800000x1x0";
    let (status, _, notes) = run(pay, &dump);
    assert!(
        status == 0 && notes.contains("--max-fee sets a limit"),
        "{notes}"
    );
    for software in ["cln", "lnd --height 1"] {
        let (status, out, notes) = run(&format!("{pay} --route-for {software}"), &dump);
        assert_eq!((status, out.as_str()), (1, ""));
        assert!(
            notes.contains("89999000 msat in fees") && notes.contains("--max-fee"),
            "{notes}"
        );
    }
    let allowed = json(
        &format!("{pay} --route-for cln --max-fee 0.001btc"),
        &dump,
        0,
    );
    assert_eq!(allowed[0]["amount_msat"], 90_000_000);
}

#[test]
fn an_export_warns_of_what_the_payee_would_refuse() {
    for (flags, expected) in [
        ("cln", [true, false]),
        ("cln --final-cltv 83", [false, false]),
        ("lnd --height 1 --final-cltv 83", [false, true]),
    ] {
        let notes = run(&format!("{PAY} --max --route-for {flags}"), "").2;
        assert_eq!(
            ["--final-cltv", "secret"].map(|part| notes.contains(part)),
            expected,
            "{notes}"
        );
    }
}

#[test]
fn a_trade_off_in_json_is_an_array_of_answers() {
    let pay = format!("{PAY} --amount 20000sat --json");
    let best = ["", "--attempt-cost 1btc"].map(|flag| json(&format!("{pay} {flag}"), "", 0));
    assert_eq!(
        json(&format!("{pay} --trade-off --verify"), "", 0),
        json!(best)
    );
    assert_eq!(
        json(&format!("{pay} --trade-off --max-hops 1"), "", 1),
        json!([])
    );
}

#[test]
fn what_has_no_effect_or_is_in_the_way_is_named() {
    let excessive = "channel,direction,min_msat,max_msat\n800000x2x0,1,50000001,\n";
    for (flags, input, status, part) in [
        ("--route-for cln --height 5", "", 0, "--height is ignored"),
        (
            "--liquidity -",
            excessive,
            0,
            "cut to the capacity in 1 of the rows",
        ),
        (
            "--out-channel 800000x1x0 --in-channel 800000x4x0",
            "",
            1,
            "the given first or last channel",
        ),
    ] {
        let (found, out, notes) = run(&format!("{PAY} --amount 20000sat {flags}"), input);
        assert_eq!(found, status, "{notes}");
        assert!((out + &notes).contains(part), "{flags}: {notes}");
    }
}

#[test]
fn a_circular_route_is_exported_with_the_sender_last() {
    let circle = "triangle.json --from me --to me --amount 100000sat --in-channel 800001x3x0";
    let hops = json(&format!("{circle} --route-for cln --verify"), "", 0);
    let routes = json(&format!("{circle} --route-for lnd --height 1"), "", 0);
    let dump: Value = serde_json::from_str(&read("examples/lightning/triangle.json")).unwrap();
    let me = &dump["nodes"][0]["pub_key"];
    assert_eq!(
        [&hops[2]["id"], &routes["routes"][0]["hops"][2]["pub_key"]],
        [me, me]
    );
    assert_eq!(routes["routes"][0]["total_fees_msat"], "12000");
}

#[test]
fn whole_numbers_in_queries_may_be_spelled_in_any_way() {
    let rows = "from,to,question,amount_msat,max_hops\nwallet,shop,least,20000000.0,2.0\n\
        wallet,shop,least,2e7,NA\nwallet,shop,least,\"20,000,000\",\n";
    let (status, out, notes) = run("describegraph.json --queries -", rows);
    assert_eq!(
        (status, out.matches(",20002000\n").count()),
        (0, 3),
        "{notes}"
    );
}
