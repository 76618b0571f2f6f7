//! Hop limits, and limits on memory.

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

/// Between the limit at which the file cannot be read and that at which everything fits, no limit
/// makes the command abort, and some leave room for the plain search but not the index.
#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_and_an_index_is_optional() {
    let queries: String = (1..40)
        .map(|node| format!("{node},{}\n", 999 * node))
        .collect();
    let folder = Folder::new().with("q.csv", queries);
    folder.text("generate --nodes 200000 --probability 0.00003 -o n.gmcp");
    let limited = |arguments: &str, megabytes: usize| {
        let script = format!("ulimit -v {}; exec \"$0\" {arguments}", 1024 * megabytes);
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_gmcp")])
            .current_dir(folder.path(""));
        // Each further arena would reserve 64 MB of address space.
        shell
            .env("MALLOC_ARENA_MAX", "1")
            .env("RAYON_NUM_THREADS", "2")
            .output()
            .unwrap()
    };
    // Below this the program cannot even start. Where that is depends on the size of its code.
    let starts = |&megabytes: &usize| limited("info canal.csv", megabytes).status.success();
    let starting = (16..200).step_by(4).find(starts).unwrap();
    let least_for = |arguments: &str| {
        let expected = folder.text(arguments);
        let mut succeeding = (starting..200).step_by(4).filter(|&megabytes| {
            let output = limited(arguments, megabytes);
            let message = String::from_utf8_lossy(&output.stderr);
            match output.status.code() {
                Some(0) => assert_eq!(output.stdout, expected.as_bytes()),
                Some(2) => assert!(
                    message.contains("memory") || message.contains("threads"),
                    "{message}"
                ),
                _ => panic!("{arguments}, in {megabytes} MB: {message}"),
            }
            output.status.success()
        });
        succeeding.next().unwrap()
    };
    let loading = least_for("info n.gmcp");
    assert!(loading > starting);
    assert!(least_for("solve n.gmcp --from 1 --to 2 --verify") > loading);
    // The index alone takes 58 MB.
    assert!(least_for("batch n.gmcp --queries q.csv") < loading + 40);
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
