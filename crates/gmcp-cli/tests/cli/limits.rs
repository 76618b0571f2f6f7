//! Hop limits.

use crate::{CANAL, Folder, path};

#[test]
fn every_question_takes_a_hop_limit() {
    let folder = Folder::new().with("q.csv", "from,to\ndam,farm\n");
    let answer = folder.json(&format!("solve {CANAL} --max-hops 2 --verify"));
    assert!(path(&answer) == "dam river farm" && answer["max_hops"] == 2);
    let folder = folder.with("a.json", answer.to_string());
    assert!(folder.text("check canal.csv a.json").starts_with("optimal"));
    folder
        .run(&format!("solve {CANAL} --max-hops 2 --deliver 45 --verify"))
        .expect(1);
    for command in ["routes", "curve"] {
        let routes = folder.json(&format!("{command} {CANAL} --max-hops 2"));
        assert_eq!(routes.as_array().unwrap().len(), 2);
    }
    for command in [
        "batch canal.csv --queries q.csv",
        "reach canal.csv --from dam",
        "reach canal.csv",
    ] {
        assert!(
            folder
                .text(&format!("{command} --max-hops 2"))
                .contains("\ndam,farm,42\n")
        );
    }
}

#[test]
fn a_hop_limit_tames_a_gain_cycle() {
    let folder = Folder::new().with(
        "n.csv",
        "from,to,factor\ns,a,1\na,b,1.0837\nb,a,0.922765\nb,t,1\n",
    );
    let question = "solve n.csv --from s --to t --allow-gains";
    folder.assert_error(question, &["a → b → a", "--max-hops"]);
    assert_eq!(
        folder.json(&format!("{question} --max-hops 5 --verify"))["delivered"],
        1.0837
    );
}

#[test]
fn what_holds_only_under_a_hop_limit_says_so() {
    let folder = Folder::new();
    let run = folder.run(&format!("solve {CANAL} --max-hops 1")).expect(1);
    assert_eq!(
        run.stdout,
        "nothing can be delivered from dam to farm over a single arc\n"
    );
    let answer = folder.text(&format!("solve {CANAL} --max-hops 2 --json"));
    let verdict = folder.with("a.json", answer).text("check canal.csv a.json");
    assert_eq!(verdict, "optimal: no route delivers more within 2 arcs\n");
}
