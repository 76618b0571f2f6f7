use serde_json::json;

use crate::{CANAL, Folder, path};

#[test]
fn json_has_the_documented_form() {
    let folder = Folder::new().with("n.csv", "from,to,capacity,factor\nb,c,inf,1\na,b,5,0.9\n");
    let hop = json!({"index": 1, "from": "a", "to": "b", "capacity": 5.0, "factor": 0.9,
        "flow_in": 5.0, "flow_out": 4.5, "saturated": true});
    let expected = json!({"source": "a", "target": "b", "supply": "inf", "delivered": 4.5, "sent": 5.0,
        "efficiency": 0.9, "path": ["a", "b"], "arcs": [hop]});
    assert_eq!(folder.json("solve n.csv --from a --to b"), expected);
    assert_eq!(
        folder.json("solve n.csv --from b --to c")["delivered"],
        "inf"
    );

    let still = folder.json("solve n.csv --from a --to a --supply 3");
    assert_eq!(
        (path(&still), &still["delivered"], &still["arcs"]),
        ("a".into(), &json!(3.0), &json!([]))
    );
    let none = folder
        .run("solve n.csv --from c --to a --json --verify")
        .expect(1)
        .json();
    assert_eq!(
        (path(&none), &none["delivered"], &none["arcs"]),
        ("".into(), &json!(0.0), &json!([]))
    );
}

#[test]
fn the_widest_the_most_reliable_and_the_best_route_differ() {
    let folder = Folder::new();
    for (flag, route, delivered) in [
        ("", "dam canal lock farm", 48.6),
        ("--widest", "dam river farm", 100.0),
        ("--most-reliable", "dam pipe farm", 0.99 * 0.99),
    ] {
        let answer = folder.json(&format!("solve {CANAL} {flag} --verify"));
        assert_eq!(
            (path(&answer).as_str(), &answer["delivered"]),
            (route, &json!(delivered))
        );
    }
}

/// Asserts that the solver that `flags` picks honours the supply and what is avoided.
pub(crate) fn assert_solver(flags: &str) {
    let folder = Folder::new();
    for (condition, route) in [
        ("", "dam canal lock farm"),
        ("--supply 10", "dam pipe farm"),
        ("--avoid-node lock", "dam river farm"),
        ("--avoid-arc 0,5", "dam canal pipe farm"),
        ("--precision f32", "dam canal lock farm"),
    ] {
        let answer = folder.json(&format!("solve {CANAL} {flags} {condition} --verify"));
        assert_eq!(path(&answer), route, "{flags} {condition}");
        assert_eq!(answer["rounds"].is_u64(), flags.contains("--algorithm 1"));
    }
}

#[test]
fn every_cpu_solver_gives_the_same_routes() {
    for heap in ["4-ary", "binary", "pairing", "fibonacci", "scan"] {
        assert_solver(&format!("--heap {heap}"));
    }
    for flags in [
        "--portable",
        "--algorithm 2 --device cpu",
        "--algorithm 1",
        "--algorithm 1 --one-arc-per-round",
    ] {
        assert_solver(flags);
    }
}

#[test]
fn without_capacities_the_supply_is_1_unless_an_amount_must_arrive() {
    let folder = Folder::new().with("n.csv", "from,to,factor\n-1,-2,0.5\n");
    assert_eq!(
        folder.json("solve n.csv --from -1 --to -2")["delivered"],
        0.5
    );
    assert_eq!(
        folder.json("solve n.csv --from -1 --to -2 --deliver 4")["sent"],
        8.0
    );
}

#[test]
fn underflow_is_a_route_with_a_warning() {
    let folder = Folder::new().with(
        "n.csv",
        "from,to,capacity,factor\na,b,1,1e-200\nb,c,1,1e-200\n",
    );
    let run = folder
        .run("solve n.csv --from a --to c --json --verify")
        .expect(0);
    assert!(run.stderr.contains("too small") && run.json()["underflows"] == true);
    assert!(
        folder
            .text("solve n.csv --from a --to c")
            .contains("delivers <2.3e-308")
    );
    assert!(
        folder
            .run("reach n.csv --from a")
            .expect(0)
            .stderr
            .contains("too small")
    );
}

#[test]
fn gains_need_a_flag_and_no_cycle_on_the_way() {
    let rates = "from,to,capacity,factor\neur,usd,110,1.1\nusd,yen,inf,150\nyen,gold,inf,1\n";
    let arbitrage = format!("{rates}yen,usd,inf,0.007\n");
    let folder = Folder::new()
        .with("n.csv", rates)
        .with("cycle.csv", arbitrage);
    let question = "--from eur --to gold --allow-gains";
    folder.assert_error(
        "solve n.csv --from eur --to gold",
        &["line 2", "--allow-gains"],
    );
    assert_eq!(
        folder.json(&format!("solve n.csv {question} --verify"))["delivered"],
        16500.0
    );
    assert!(
        folder
            .text("reach n.csv --allow-gains")
            .contains("eur,gold,16500")
    );
    folder.assert_error(
        &format!("solve cycle.csv {question}"),
        &["usd → yen → usd", "arcs 1, 3", "1.05"],
    );
    assert_eq!(
        folder.json(&format!("solve cycle.csv {question} --avoid-arc 3"))["delivered"],
        16500.0
    );
    folder.assert_error(
        &format!("solve n.csv {question} --algorithm 1"),
        &["Algorithm 1", "gains"],
    );
    folder.assert_error(
        &format!("solve n.csv {question} --heap scan"),
        &["Algorithm 2", "gains"],
    );
}

#[test]
fn hostile_names_stay_text() {
    let folder = Folder::new().with(
        "n.csv",
        "from,to,capacity\n=1+1,\"<b>\"\"\\N&lt;\x1b[2J\",5\n",
    );
    let question = "n.csv --from =1+1 --to '<b>\"\\N&lt;\x1b[2J'";
    assert_eq!(
        folder.json(&format!("solve {question}"))["target"],
        "<b>\"\\N&lt;\x1b[2J"
    );
    assert!(folder.text("reach n.csv").contains("\n'=1+1,"));
    assert!(
        folder
            .text(&format!("solve {question} --dot"))
            .contains(r#"label="<b>\"\\N&amp;lt;\\u{1b}[2J""#)
    );
    for command in ["solve", "routes", "curve --svg c.svg"] {
        assert!(
            !folder
                .text(&format!("{command} {question}"))
                .contains('\x1b')
        );
    }
    let svg = folder.read("c.svg");
    assert!(svg.contains("&lt;b&gt;") && !svg.contains('\x1b'));
}

#[test]
#[ignore = "needs Graphviz; cargo xtask test runs it"]
fn graphviz_draws_a_long_route_in_a_large_network_compactly() {
    let folder = Folder::new();
    folder.text("generate --grid 80x80 -o grid.gmcp");
    let dot = folder.text("solve grid.gmcp --from 0 --to 6399 --dot");
    let folder = folder.with("route.dot", dot);
    let mut graphviz = std::process::Command::new("dot");
    let run = crate::Run::of(graphviz.arg("-Tsvg").arg(folder.path("route.dot"))).expect(0);
    assert_eq!(run.stderr, "");
    assert!(
        ["bottleneck", " hops", ">6399<"]
            .iter()
            .all(|text| run.stdout.contains(text))
    );
    assert!((10..60).contains(&run.stdout.matches("class=\"node\"").count()));
}

#[test]
fn of_routes_that_tie_the_cheapest_is_printed() {
    let rows = "s,a,1000,0.5\ns,a,20,1\na,t,10,1\nt,z,inf,0.01\nt,z,inf,0.99\n";
    let folder = Folder::new().with("n.csv", format!("from,to,capacity,factor\n{rows}"));
    assert_eq!(
        folder.json("solve n.csv --from s --to t --verify")["sent"],
        10.0
    );
    assert_eq!(
        folder.json("solve n.csv --from t --to z --verify")["efficiency"],
        0.99
    );
}
