//! Running out of memory is an error, for every command and at any limit.

use std::fmt::Write;
use std::process::{Command, Output};

use crate::Folder;

fn limited(folder: &Folder, arguments: &str, kibibytes: usize) -> Output {
    let script = format!("ulimit -v {kibibytes}; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_gmcp")]);
    shell.current_dir(folder.path("")).output().unwrap()
}

/// The least limit, in steps of `step` KiB, at which a command succeeds. Below that it must fail
/// with an error that names memory, and leave no file behind.
fn least_limit(folder: &Folder, arguments: &str, step: usize) -> usize {
    // Below this the program cannot even start. Where that is depends on the size of its code.
    let limits = Vec::from_iter((0..200_000).step_by(128));
    let starting =
        limits[limits.partition_point(|&it| !limited(folder, "-V", it).status.success())];
    let mut succeeding = (starting + 256..500_000).step_by(step).filter(|&limit| {
        let output = limited(folder, arguments, limit);
        let message = String::from_utf8_lossy(&output.stderr);
        let is_refused = output.status.code() == Some(2) && message.contains("memory");
        assert!(
            output.status.success() || is_refused,
            "{arguments}, in {limit} KiB: {message}"
        );
        output.status.success()
    });
    let least = succeeding.next().unwrap();
    assert!(least > starting + 256, "{arguments} never ran out");
    let mut files = std::fs::read_dir(folder.path("")).unwrap();
    assert!(files.all(|file| !file.unwrap().path().to_string_lossy().ends_with(".partial")));
    least
}

fn lines(header: &str, count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(format!("{header}\n"), |mut text, at| {
        writeln!(text, "{}", line(at)).unwrap();
        text
    })
}

#[test]
fn reading_and_writing() {
    let folder = Folder::new();
    for file in ["n.csv", "n.gmcp", "n.json.gz"] {
        least_limit(
            &folder,
            &format!("generate --nodes 20000 --degree 6 -o {file}"),
            300,
        );
        least_limit(&folder, &format!("info {file}"), 300);
    }
    least_limit(&folder, "convert n.gmcp -o n.graphml", 300);
}

#[test]
fn every_question() {
    let folder = Folder::new()
        .with(
            "q.csv",
            lines("from,to", 150, |at| format!("{at},{}", 9999 - 61 * at)),
        )
        .with("few.csv", "from,to\n0,9999\n")
        .with("nodes.csv", lines("node", 70, |at| (at * 140).to_string()));
    folder.text("generate --roads 100 -o n.gmcp");
    for question in [
        "solve --deliver 1 --verify --avoid-node 50",
        "solve --algorithm 1 --heap binary",
        "routes -k 20 --verify --json",
        "curve --verify --svg curve.svg",
        "flow --verify --json",
        "milp -o n.lp",
    ] {
        least_limit(
            &folder,
            &format!("{question} n.gmcp --from 0 --to 9999"),
            300,
        );
    }
    for question in [
        "batch --queries q.csv",
        "reach --from 0 --max-hops 50",
        "matrix --sources nodes.csv --targets nodes.csv",
        "outages --queries few.csv",
    ] {
        least_limit(&folder, &format!("{question} n.gmcp"), 300);
    }
}

/// Each hop of a long route brings small allocations.
#[test]
fn long_answers_and_their_checks() {
    let chain = lines("from,to,capacity", 12_000, |at| {
        format!("{at},{},5", at + 1)
    });
    let mut folder = Folder::new().with("n.csv", chain);
    folder.text("convert n.csv -o n.gmcp");
    for command in ["solve", "flow"] {
        let question = format!("{command} n.gmcp --from 0 --to 12000");
        least_limit(&folder, &question, 700);
        least_limit(&folder, &format!("{question} --json"), 1500);
        let answer = folder.text(&format!("{question} --json"));
        folder = folder.with("a.json", answer);
        least_limit(&folder, "check n.gmcp a.json", 1500);
    }
}

#[test]
fn lightning_queries() {
    let dump = std::fs::read(crate::repository().join("examples/lightning/describegraph.json"));
    let queries = lines("from,to,question,amount_msat", 10_000, |at| {
        format!("wallet,shop,least,{}", 1000 + at)
    });
    let folder = Folder::new()
        .with("g.json", dump.unwrap())
        .with("q.csv", queries);
    least_limit(&folder, "lightning g.json --queries q.csv", 200);
}

#[test]
fn an_index_is_optional() {
    let queries = lines("from,to", 40, |at| format!("{at},{}", 999 * at));
    let folder = Folder::new().with("q.csv", queries);
    folder.text("generate --nodes 200000 --probability 0.00003 -o n.gmcp");
    let (batch, loading) = (
        "batch n.gmcp --queries q.csv",
        least_limit(&folder, "info n.gmcp", 4096),
    );
    // The index alone takes 58 MB. Whatever part of it fits, the answers come.
    let expected = folder.text(batch);
    for megabytes in [20, 45, 70] {
        let output = limited(&folder, batch, loading + 1024 * megabytes);
        assert_eq!(
            String::from_utf8_lossy(&output.stdout),
            expected,
            "{megabytes} MB more"
        );
    }
}
