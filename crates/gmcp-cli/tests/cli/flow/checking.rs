//! Flows in `gmcp check` and `gmcp milp`.

use serde_json::{Value, json};

use super::{CANAL, TABLES, assert_close};
use crate::Folder;

fn without(mut flow: Value, members: &[&str]) -> Value {
    flow.as_object_mut()
        .unwrap()
        .retain(|key, _| !members.contains(&key.as_str()));
    flow
}

#[test]
fn check_catches_each_corruption() {
    let folder = Folder::with_examples();
    let flow = folder.flow(CANAL, 0);
    for (pointer, value, status, words) in [
        ("/delivered", json!(111), 1, "the total delivered"),
        (
            "/arcs/0/flow_in",
            json!(101),
            1,
            "arc 0 from dam to river: the flow exceeds the capacity",
        ),
        ("/arcs/0/to", json!("farm"), 1, "no such arc"),
        ("/paths/1/sent", json!(1), 1, "path 2: node dam"),
        ("/paths", json!([]), 1, "the paths do not add up"),
        (
            "/prices/0/delivery",
            json!(0.5),
            1,
            "the prices do not prove",
        ),
        ("/prices/1/sending", json!(-1), 1, "the prices do not prove"),
        ("/prices", json!([]), 1, "the prices do not prove"),
        ("/prices/0/node", json!("mill"), 2, "flow.json"),
        ("/source", json!("canal"), 2, "must agree"),
        (
            "/sent",
            json!("much"),
            2,
            "not an answer from `gmcp flow --json`",
        ),
    ] {
        let mut corrupted = flow.clone();
        *corrupted.pointer_mut(pointer).unwrap() = value;
        folder.check(&corrupted, "", status, words);
    }
    folder.check(&flow, "--supply 100", 1, "more is sent than the supply");
    folder.check(&flow, "--avoid-node lock", 1, "exceeds the capacity");
    folder.check(&flow, "--max-hops 9", 2, "--max-hops");
}

#[test]
fn check_needs_only_the_paths_and_knows_a_worse_flow() {
    let folder = Folder::with_examples();
    let bare = |flags| {
        let extras = [
            "supply",
            "sources",
            "targets",
            "arcs",
            "bottlenecks",
            "prices",
        ];
        without(folder.flow(&format!("{CANAL} {flags}"), 0), &extras)
    };
    folder.check(&bare(""), "", 0, "optimal: no flow delivers more");
    folder.check(
        &bare("--supply 10"),
        "",
        1,
        "not optimal: 110.4 can be delivered",
    );
    folder.check(
        &bare("--deliver 5 --avoid-node pipe"),
        "",
        1,
        "a better way to deliver 5",
    );
}

#[test]
fn a_flow_without_paths_is_judged_by_its_arcs() {
    let folder = Folder::with_examples();
    let mut flow = folder.flow(&format!("{CANAL} --no-paths"), 0);
    assert_eq!(flow, without(folder.flow(CANAL, 0), &["paths"]));
    folder.check(&flow, "", 0, "optimal");
    flow["arcs"][0]["flow_in"] = json!(101);
    folder.check(&flow, "", 1, "the flow exceeds the capacity");
    folder.check(&without(flow, &["arcs"]), "", 1, "infeasible");
    let text = folder.gmcp(&format!("flow {CANAL} --no-paths"), 0, "bottleneck");
    assert!(!text.contains("path"), "{text}");
}

#[test]
fn check_judges_a_stated_maximum_and_names_the_supply() {
    let folder = Folder::with_examples();
    let mut met = folder.flow(&format!("{CANAL} --deliver 10"), 0);
    met["most_deliverable"] = json!(10);
    folder.check(&met, "", 1, "the most deliverable is 110.4, not 10");
    let mut short = folder.flow(&format!("{CANAL} --deliver 200"), 1);
    short["most_deliverable"] = json!(110.4 + 1e-12);
    folder.check(&short, "", 0, "optimal");
    let supplied = folder.flow(&format!("{CANAL} --supply 10"), 0);
    folder.check(&supplied, "", 0, "for less, from a supply of 10");
    folder.check(&supplied, "--supply 20", 1, "from a supply of 20");
    folder.check(&folder.flow(TABLES, 0), "", 0, "from a supply of 130");
}

#[test]
#[ignore = "needs cbc (coinor-cbc) and dot (graphviz); cargo xtask test runs it"]
fn other_programs_read_the_model_and_the_picture() {
    let folder = Folder::with_examples();
    for (question, member) in [
        (CANAL.into(), "delivered"),
        (TABLES.into(), "delivered"),
        (format!("{TABLES} --deliver 70"), "sent"),
    ] {
        for model in ["flow.lp", "flow.mps"] {
            folder.gmcp(&format!("milp {question} --flow -o {model}"), 0, "");
            let (_, log, _) = folder.run_program("cbc", &format!("{model} solve"));
            let optimum = log
                .split("Optimal objective ")
                .nth(1)
                .expect(&log)
                .split(' ')
                .next()
                .unwrap();
            assert_close(
                &folder.flow(&question, 0)[member],
                optimum.parse::<f64>().unwrap().abs(),
            );
        }
        folder.write(
            "flow.dot",
            folder.gmcp(&format!("flow {question} --dot"), 0, "digraph"),
        );
        let (status, svg, complaints) = folder.run_program("dot", "-Tsvg flow.dot");
        assert!(
            status == 0 && complaints.is_empty() && svg.contains("delivers"),
            "{complaints}"
        );
    }
}

#[test]
fn one_supply_cannot_stand_for_those_of_several_sources() {
    let folder = Folder::with_examples();
    folder.check(&folder.flow(TABLES, 0), "--supply 5", 2, "has 2 sources");
}

#[test]
fn a_program_of_tiny_amounts_can_be_scaled() {
    let folder = Folder::with_examples();
    folder.write("tiny.csv", "from,to,capacity,factor\ns,t,2e-9,0.5\n");
    let export = "milp tiny.csv --from s --to t --flow --deliver 5e-10 -o -";
    folder.gmcp(export, 0, "--scale 1e-12");
    let program = folder.gmcp(&format!("{export} --scale 1e-9"), 0, "in units of 1e-9");
    assert!(
        program.contains("x0 <= 2.0\n") && program.contains("vt = 0.5\n"),
        "{program}"
    );
    folder.gmcp(
        &format!("{export} --scale 1e300"),
        2,
        "cannot be put in units",
    );
}

#[test]
fn demands_do_not_meet_the_default_supply_unnoticed() {
    let folder = Folder::with_examples();
    folder.write("lossy.csv", "from,to,factor\ndam,farm,0.5\ndam,lock,0.5\n");
    let flow = "flow lossy.csv --from dam --targets examples/canal-targets.csv";
    folder.gmcp(flow, 0, "the supply is 1");
}
