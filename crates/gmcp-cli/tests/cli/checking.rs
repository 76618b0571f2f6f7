use serde_json::{Value, json};

use crate::{CANAL, Folder, Run};

fn check(answer: &Value, flags: &str) -> Run {
    let folder = Folder::new().with("answer.json", answer.to_string());
    folder.run(&format!("check canal.csv answer.json {flags}"))
}

#[test]
fn whatever_solve_prints_is_optimal() {
    for question in [
        CANAL,
        "canal.csv --from farm --to dam",
        "canal.csv --from dam --to dam",
    ] {
        for flags in [
            "",
            "--supply 10",
            "--deliver 19.7",
            "--deliver 99",
            "--algorithm 1",
        ] {
            let answer = Folder::new()
                .run(&format!("solve {question} {flags} --json"))
                .json();
            assert!(
                check(&answer, "").expect(0).stdout.starts_with("optimal"),
                "{answer}"
            );
        }
    }
}

#[test]
fn a_lesser_answer_is_feasible_but_not_optimal() {
    let folder = Folder::new();
    let second = &folder.json(&format!("routes {CANAL} -k 2"))[1];
    assert_eq!(
        check(second, "").expect(1).stdout,
        "feasible but not optimal: 48.6 can be delivered\n"
    );
    check(second, "--avoid-node lock").expect(0);
    check(
        &folder.json(&format!("solve {CANAL} --supply 10")),
        "--supply inf",
    )
    .expect(1);
    let none = json!({"source": "dam", "target": "farm", "delivered": 0, "sent": 0, "path": [], "arcs": []});
    assert!(check(&none, "").expect(1).stdout.contains("not optimal"));
}

#[test]
fn any_false_statement_is_infeasible() {
    let answer = Folder::new().json(&format!("solve {CANAL}"));
    for (pointer, value) in [
        ("/delivered", json!(50)),
        ("/sent", json!(60)),
        ("/supply", json!(60)),
        ("/efficiency", json!(0.9)),
        ("/path/1", json!("pipe")),
        ("/arcs/1/index", json!(99)),
        ("/arcs/1/capacity", json!(61)),
        ("/arcs/1/factor", json!(0.91)),
        ("/arcs/1/flow_in", json!(61)),
        ("/arcs/1/flow_out", json!(55)),
        ("/arcs/1/saturated", json!(false)),
    ] {
        let mut false_answer = answer.clone();
        *false_answer.pointer_mut(pointer).unwrap() = value;
        assert!(
            check(&false_answer, "")
                .expect(1)
                .stdout
                .starts_with("infeasible:\n"),
            "{pointer}"
        );
    }
}

#[test]
fn answers_are_read_as_shells_save_them() {
    let answer = Folder::new().text(&format!("solve {CANAL} --json"));
    let marked = format!("\u{feff}{answer}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [marked.into_bytes(), utf16] {
        assert!(
            Folder::new()
                .with("a.json", saved)
                .text("check canal.csv a.json")
                .starts_with("optimal")
        );
    }
    for (saved, message) in [
        ("{\n", "line 2"),
        ("[]", "one route"),
        (&answer.replace("48.6", "\"x\""), "number"),
    ] {
        Folder::new()
            .with("a.json", saved)
            .assert_error("check canal.csv a.json", &["a.json", message]);
    }
}

#[test]
fn milp_writes_a_model_or_says_why_not() {
    let folder = Folder::new().with("open.csv", "from,to,capacity\na,b,inf\n");
    folder.text(&format!("milp {CANAL} -o model.lp"));
    folder.text(&format!("milp {CANAL} -o model.MPS"));
    assert!(
        folder.read("model.lp").contains("Maximize")
            && folder.read("model.MPS").contains("COLUMNS")
    );
    folder.assert_error("milp open.csv --from a --to b -o open.lp", &["unbounded"]);
    assert!(!folder.path("open.lp").exists());
}

#[test]
fn the_most_deliverable_is_checked_too() {
    let mut answer = Folder::new()
        .run(&format!("solve {CANAL} --deliver 50 --json"))
        .json();
    answer["most_deliverable"] = json!(3);
    assert!(check(&answer, "").expect(1).stdout.contains("48.6, not 3"));
}

#[test]
fn milp_warns_of_capacities_that_defeat_a_solvers_tolerance() {
    let folder = Folder::new().with("n.csv", "from,to,capacity\na,b,4e9\nb,c,1000\n");
    assert!(
        folder
            .run("milp n.csv --from a --to c -o m.lp")
            .expect(0)
            .stderr
            .contains("integrality")
    );
    assert_eq!(
        folder
            .run(&format!("milp {CANAL} -o m.lp"))
            .expect(0)
            .stderr,
        ""
    );
}

#[test]
fn the_rule_for_ties_holds_for_check() {
    let rows = "s,t,100,0.57\ns,a,10000,0.01\na,t,57,1\ns,b,100,1\nb,t,100,0.57\n";
    let folder = Folder::new().with("n.csv", format!("from,to,capacity,factor\n{rows}"));
    let mut routes = folder.json("routes n.csv --from s --to t");
    let check = |answer: &Value| {
        std::fs::write(folder.path("a.json"), answer.to_string()).unwrap();
        folder.run("check n.csv a.json")
    };
    assert_eq!(
        check(&routes[0]).expect(0).stdout,
        "optimal: no route delivers more\n"
    );
    assert!(
        check(&routes[1])
            .expect(0)
            .stdout
            .contains("a single arc ties")
    );
    assert!(check(&routes[2]).expect(1).stdout.contains("for less sent"));
    routes[2]["demand"] = json!(57);
    assert!(
        check(&routes[2])
            .expect(1)
            .stdout
            .contains("a better way to deliver 57")
    );
}
