use serde_json::Value;

use crate::{CANAL, Folder, path};

fn paths(routes: &Value) -> Vec<String> {
    routes.as_array().unwrap().iter().map(path).collect()
}

#[test]
fn deliver_says_what_to_send_or_what_is_possible() {
    let folder = Folder::new();
    let cheap = folder.json(&format!("solve {CANAL} --deliver 9.801 --verify"));
    assert_eq!(path(&cheap), "dam pipe farm");
    assert!((cheap["sent"].as_f64().unwrap() - 10.0).abs() < 1e-12);
    assert_eq!(
        path(&folder.json(&format!("solve {CANAL} --deliver 48.6"))),
        "dam canal lock farm"
    );
    let run = folder
        .run(&format!("solve {CANAL} --deliver 50 --json --verify"))
        .expect(1);
    assert!(run.stderr.contains("the most that can arrive is 48.6"));
    assert!(run.json()["most_deliverable"] == 48.6 && run.json()["delivered"] == 0.0);
    folder
        .run(&format!("solve {CANAL} --deliver 10 --supply 10"))
        .expect(1);
}

#[test]
fn routes_come_best_first() {
    let folder = Folder::new();
    let all = [
        "dam canal lock farm",
        "dam river farm",
        "dam canal pipe farm",
        "dam pipe farm",
    ];
    assert_eq!(paths(&folder.json(&format!("routes {CANAL} -k 9"))), all);
    assert_eq!(
        paths(&folder.json(&format!("routes {CANAL} -k 2 --avoid-node river"))),
        [all[0], all[2]]
    );
    let none = folder
        .run("routes canal.csv --from farm --to dam -k 2 --json")
        .expect(1);
    assert_eq!(none.stdout, "[]\n");
}

#[test]
fn the_curve_covers_every_supply() {
    let folder = Folder::new();
    let curve = folder.json(&format!("curve {CANAL} --svg curve.svg"));
    assert_eq!(
        paths(&curve),
        [
            "dam pipe farm",
            "dam canal pipe farm",
            "dam canal lock farm"
        ]
    );
    assert!(curve[0]["supply_from"] == 0.0 && curve[2]["supply_to"] == "inf");
    assert_eq!(curve[1]["supply_to"], curve[2]["supply_from"]);
    assert!(folder.read("curve.svg").contains("route 3: 76.95%"));
}

#[test]
fn any_curve_can_be_plotted() {
    let rows = "a,b,1,1\na,b,1e6,0.5\nb,c,inf,1\nc,d,1e-300,1\nc,e,1e308,1\nc,e,1e-300,1\nd,f,1,1e-300\nc,g,1,1\nc,g,inf,1e-300\n";
    let folder = Folder::new().with("n.csv", format!("from,to,capacity,factor\n{rows}"));
    for (from, to, status) in [
        ("a", "b", 0),
        ("b", "c", 0),
        ("a", "a", 0),
        ("b", "a", 1),
        ("c", "d", 0),
        ("c", "e", 0),
        ("c", "f", 0),
        ("c", "g", 0),
    ] {
        folder
            .run(&format!(
                "curve n.csv --from {from} --to {to} --svg {from}{to}.svg"
            ))
            .expect(status);
        assert!(
            folder
                .read(&format!("{from}{to}.svg"))
                .contains("delivered")
        );
    }
}

#[test]
fn reach_and_batch_print_tables_in_order() {
    let network = "from,to,capacity,factor\na,b,8,0.5\nb,\"c, d\",2,0.5\n";
    let folder = Folder::new()
        .with("n.csv", network)
        .with("q.csv", "from,to\nb,a\na,\"c, d\"\na,b\n");
    let from_a = "from,to,delivered\na,a,inf\na,b,4\na,\"c, d\",1\n";
    assert_eq!(folder.text("reach n.csv --from a"), from_a);
    let all = folder.text("reach n.csv --threads 3");
    assert!(all.starts_with(from_a) && all.lines().count() == 10);
    let answers = "from,to,delivered\nb,a,0\na,\"c, d\",0.75\na,b,1.5\n";
    assert_eq!(
        folder.text("batch n.csv --queries q.csv --supply 3 --threads 2"),
        answers
    );
    folder
        .with("q.csv", "from,to\na,b\na,x\n")
        .assert_error("batch n.csv --queries q.csv", &["line 3", "`x`"]);
}

#[test]
fn batch_warns_of_amounts_and_takes_the_encoding() {
    let folder = Folder::new()
        .with("q.csv", "from,to,amount\nlock,lock,10\n")
        .with("bare.csv", "dam,farm,10\n");
    let run = folder
        .run("batch canal.csv --queries q.csv --avoid-node lock")
        .expect(0);
    assert!(run.stderr.contains("`amount`") && run.stdout.ends_with("lock,lock,0\n"));
    assert!(
        folder
            .run("batch canal.csv --queries bare.csv")
            .expect(0)
            .stderr
            .contains("ignored")
    );

    // 東京 in Shift JIS.
    let folder = folder
        .with("n.csv", b"from,to,capacity\na,\x93\x8c\x8b\x9e,5\n")
        .with("q.csv", b"from,to\na,\x93\x8c\x8b\x9e\n");
    assert!(
        folder
            .text("batch n.csv --queries q.csv --encoding shift_jis")
            .ends_with("a,東京,5\n")
    );
}

#[test]
fn what_an_engine_cannot_answer_falls_to_one_that_can() {
    let run = Folder::new().run(&format!(
        "solve {CANAL} --deliver 9.801 --algorithm 1 --json --verify"
    ));
    assert!(run.stderr.contains("Algorithm 2") && path(&run.expect(0).json()) == "dam pipe farm");
}

#[test]
fn each_query_can_have_its_own_amount() {
    let network = "from,to,capacity,factor\na,b,8,0.5\na,b,2,1\n";
    let queries = "from,to,supply,deliver\na,b,,\na,b,1,\na,b,,3\na,b,5,3\nb,a,,\n";
    let folder = Folder::new().with("n.csv", network).with("q.csv", queries);
    let batch = "batch n.csv --queries q.csv --per-query";
    assert_eq!(
        folder.text(batch),
        "from,to,delivered,sent\na,b,4,8\na,b,1,1\na,b,3,6\na,b,0,0\nb,a,0,0\n"
    );
    assert!(
        folder
            .text(&format!("{batch} --supply 7 --algorithm 1"))
            .contains("sent\na,b,3.5,7\na,b,1,1\n")
    );
    for (cell, message) in [("0", "more than 0"), ("-1", "-1"), ("lots", "lots")] {
        let folder = Folder::new().with(
            "q.csv",
            format!("from,to,deliver\ndam,farm,1\ndam,farm,{cell}\n"),
        );
        folder.assert_error(
            "batch canal.csv --queries q.csv --per-query",
            &["line 3", message],
        );
    }
}

#[test]
fn an_amount_that_is_marked_as_missing_gives_a_warning() {
    let folder = Folder::new().with("q.csv", "from,to,deliver\ndam,farm,\ndam,farm,#N/A\n");
    let run = folder
        .run("batch canal.csv --queries q.csv --per-query")
        .expect(0);
    assert!(
        run.stderr
            .contains("line 3: an amount is marked as missing"),
        "{}",
        run.stderr
    );
}

#[test]
fn every_question_works_with_gains() {
    let folder = Folder::new().with(
        "n.csv",
        "from,to,capacity,factor\ns,t,1000,2\ns,a,1000,1\na,t,100,4\n",
    );
    let question = "n.csv --from s --to t --allow-gains";
    assert_eq!(
        folder.json(&format!("solve {question} --deliver 40 --verify"))["sent"],
        10.0
    );
    assert_eq!(
        paths(&folder.json(&format!("routes {question}"))),
        ["s t", "s a t"]
    );
    assert_eq!(
        paths(&folder.json(&format!("curve {question}"))),
        ["s a t", "s t"]
    );
    let answer = folder.json(&format!("solve {question} --capacity-at-entry --verify"));
    assert!(answer["delivered"] == 2000.0 && answer["arcs"][0]["capacity"] == 1000.0);
}

#[test]
fn outages_are_listed_where_a_best_route_is_hit() {
    let network = "from,to,capacity,factor\na,\"b, c\",8,0.5\n\"b, c\",d,8,1\na,d,1,1\n";
    let queries = "from,to\nd,a\na,d\n\"b, c\",d\n";
    let folder = Folder::new().with("n.csv", network).with("q.csv", queries);
    let rows = |flags: &str| {
        let table = folder.text(&format!("outages n.csv --queries q.csv {flags}"));
        let rows = table.strip_prefix("out,from,to,delivered,baseline\n");
        rows.unwrap().replace("\"b, c\"", "B").replace('\n', " ")
    };
    assert_eq!(rows(""), "0,a,d,1,4 1,a,d,1,4 1,B,d,0,8 ");
    assert_eq!(
        rows("--of nodes --threads 2"),
        "a,a,d,0,4 B,a,d,1,4 B,B,d,0,8 d,a,d,0,4 d,B,d,0,8 "
    );
    assert_eq!(rows("--max-hops 1 --avoid-arc 1"), "2,a,d,0,1 ");
    assert_eq!(
        rows("--undirected"),
        "0,d,a,1,4 0,a,d,1,4 1,d,a,1,4 1,a,d,1,4 1,B,d,1,8 "
    );
    folder.assert_error("outages n.csv --queries q.csv --of links", &["arcs, nodes"]);
    let folder = folder.with("q.csv", "from,to,supply\na,d,1\n");
    let warning = folder.run("outages n.csv --queries q.csv").expect(0).stderr;
    assert!(warning.contains("gmcp batch --per-query"), "{warning}");
}

#[test]
fn verify_says_what_it_proved_and_changes_no_output() {
    let folder = Folder::new().with(
        "q.csv",
        "from,to,deliver\ndam,farm,9\nfarm,dam,\ndam,farm,99\n",
    );
    for (command, status, proved) in [
        (
            "routes canal.csv --from dam --to farm",
            0,
            "distinct and in order",
        ),
        (
            "routes canal.csv --from farm --to dam",
            1,
            "there is no route",
        ),
        (
            "curve canal.csv --from dam --to farm --json",
            0,
            "throughout its range",
        ),
        (
            "curve canal.csv --from farm --to dam",
            1,
            "there is no route",
        ),
        (
            "batch canal.csv --queries q.csv",
            0,
            "no query has a better",
        ),
        (
            "outages canal.csv --queries q.csv",
            0,
            "no query has a better",
        ),
        (
            "batch canal.csv --queries q.csv --per-query",
            0,
            "no query has a better",
        ),
    ] {
        let run = folder.run(&format!("{command} --verify")).expect(status);
        assert!(run.stderr.contains(proved), "{command}: {}", run.stderr);
        assert_eq!(run.stdout, folder.run(command).stdout);
    }
}

#[test]
fn matrix_lists_each_source_with_each_target() {
    let folder = Folder::new()
        .with("s.csv", "node\nlock\ndam\n")
        .with("t.csv", "demand;Node\n1;farm\n2;river\n")
        .with(
            "untidy.csv",
            "\u{feff}# mine\r\n\"Node\"\r\n lock\r\n\r\n\"dam\"",
        )
        .with("spaced.csv", "node\ndam lock\n")
        .with("wide.csv", "node\ndam,lock\n")
        .with("bare.csv", "lock\ndam\n")
        .with("bad.csv", "node\ndam\nmill\n");
    let rows = |flags: &str| {
        let text = folder.text(&format!("matrix canal.csv --targets t.csv {flags}"));
        text.strip_prefix("from,to,delivered\n")
            .unwrap()
            .replace('\n', " ")
    };
    let table = "lock,farm,63 lock,river,0 dam,farm,48.6 dam,river,60 ";
    for flags in [
        "s.csv",
        "untidy.csv --threads 3",
        "s.csv --verify --label-memory 0",
    ] {
        assert_eq!(rows(&format!("--sources {flags}")), table);
    }
    assert_eq!(rows("--sources s.csv --best"), "lock,farm,63 dam,river,60 ");
    assert_eq!(
        rows("--sources s.csv --best --max-hops 1 --avoid-node lock --supply 10"),
        ",farm,0 dam,river,6 "
    );
    assert_eq!(
        folder.text("matrix canal.csv"),
        folder.text("reach canal.csv")
    );
    folder.assert_error(
        "matrix canal.csv --sources bad.csv",
        &["bad.csv", "3", "mill"],
    );
    folder.assert_error(
        "matrix canal.csv --sources - --targets -",
        &["standard input"],
    );
    folder.assert_error(
        "matrix canal.csv --sources bare.csv",
        &["needs one column `node`"],
    );
    folder.assert_error("matrix canal.csv --sources spaced.csv", &["dam lock"]);
    folder.assert_error(
        "matrix canal.csv --sources wide.csv",
        &["wide.csv", "line 2"],
    );
    folder.assert_error("matrix - --targets -", &["standard input"]);
}
