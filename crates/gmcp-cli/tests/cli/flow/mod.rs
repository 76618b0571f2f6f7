//! `gmcp flow`, as a user runs it.

mod checking;

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, Run, repository};

const CANAL: &str = "examples/canal.csv --from dam --to farm";
const TABLES: &str =
    "examples/canal.csv --sources examples/canal-sources.csv --targets examples/canal-targets.csv";

impl Folder {
    fn with_examples() -> Self {
        let folder = Self::new();
        fs::create_dir(folder.path("examples")).unwrap();
        for name in ["canal", "canal-sources", "canal-targets"] {
            let name = format!("examples/{name}.csv");
            folder.write(&name, fs::read(repository().join(&name)).unwrap());
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// The exit status, standard output and standard error.
    fn run_program(&self, program: &str, arguments: &str) -> (i32, String, String) {
        let arguments = shlex::split(arguments).unwrap();
        let run = Run::of(Command::new(program).current_dir(&self.0).args(arguments));
        (run.status, run.stdout, run.stderr)
    }

    /// Standard output, of a run that must end with `status` and say `words` on either stream.
    #[track_caller]
    fn gmcp(&self, arguments: &str, status: i32, words: &str) -> String {
        let (found, stdout, stderr) = self.run_program(env!("CARGO_BIN_EXE_gmcp"), arguments);
        let says = stdout.contains(words) || stderr.contains(words);
        assert!(
            found == status && says,
            "{arguments}: {found}\n{stdout}{stderr}"
        );
        stdout
    }

    #[track_caller]
    fn flow(&self, arguments: &str, status: i32) -> Value {
        let text = self.gmcp(
            &format!("flow {arguments} --json --verify"),
            status,
            "check: optimal",
        );
        serde_json::from_str(&text).unwrap()
    }

    #[track_caller]
    fn check(&self, flow: &Value, flags: &str, status: i32, words: &str) {
        self.write("flow.json", flow.to_string());
        self.gmcp(
            &format!("check examples/canal.csv flow.json {flags}"),
            status,
            words,
        );
    }
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    assert!(
        (found.as_f64().unwrap() / expected - 1.0).abs() < 1e-9,
        "{found} against {expected}"
    );
}

#[test]
fn the_manual_and_the_help_are_true() {
    let folder = Folder::with_examples();
    let page = fs::read_to_string(repository().join("docs/flow.md")).unwrap();
    let blocks = page
        .split("```console")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let runs = Vec::from_iter(blocks.flat_map(|block| block.split("\n$ gmcp ").skip(1)));
    assert!(runs.len() > 1);
    for (arguments, printed) in runs.iter().map(|run| run.split_once('\n').unwrap()) {
        let (_, stdout, stderr) = folder.run_program(env!("CARGO_BIN_EXE_gmcp"), arguments);
        assert_eq!((stdout + stderr.as_str()).trim(), printed.trim());
    }
    let help = folder.gmcp("flow --help", 0, "  gmcp flow");
    for example in help.lines().filter_map(|line| line.strip_prefix("  gmcp ")) {
        folder.gmcp(&example.replace("canal", "examples/canal"), 0, "farm");
    }
}

#[test]
fn json_has_the_totals_and_each_path_is_a_route() {
    let folder = Folder::with_examples();
    let flow = folder.flow(CANAL, 0);
    assert_eq!(
        [&flow["source"], &flow["target"], &flow["supply"]],
        ["dam", "farm", "inf"]
    );
    assert_close(&flow["delivered"], 42.0 + 48.6 + 19.8);
    assert_close(&flow["sent"], 120.0 + (60.0 + 0.2 / 0.9) / 0.95);
    assert_eq!(
        flow["paths"][0]["path"],
        json!(["dam", "canal", "lock", "farm"])
    );
    assert_eq!(
        flow["bottlenecks"][0],
        json!({"index": 3, "from": "pipe", "to": "farm", "capacity": 20.0, "worth": 0.99})
    );
    assert_eq!(flow["arcs"].as_array().unwrap().len(), 8);
    // The best route for its own share is the first path.
    folder.check(&flow["paths"][0], "", 0, "optimal: no route delivers more");
}

#[test]
fn conditions_apply() {
    let folder = Folder::with_examples();
    for (flags, delivered) in [
        ("--supply 10", 9.801),
        ("--deliver 9.801", 9.801),
        ("--avoid-node canal", 42.0 + 19.602),
        ("--avoid-arc 0,3", 48.6),
        ("--widest", 180.0),
        ("--most-reliable", 0.9801),
        ("--most-reliable --deliver 500", 500.0),
    ] {
        let flow = folder.flow(&format!("{CANAL} {flags}"), 0);
        assert_close(&flow["delivered"], delivered);
        folder.check(
            &flow,
            flags.split("--deliver").next().unwrap(),
            0,
            "optimal",
        );
    }
}

#[test]
fn tables_give_several_sources_and_targets() {
    let folder = Folder::with_examples();
    let flow = folder.flow(TABLES, 0);
    assert_close(
        &flow["delivered"],
        70.4 + 0.42 * (80.0 - (30.0 + 0.2 / 0.9) / 0.95),
    );
    assert!(flow.get("source").is_none() && flow["targets"].as_array().unwrap().len() == 2);
    folder.check(&flow, "", 0, "optimal");

    folder.write("twice.csv", "node;supply\ndam;4,5\ndam;5,5\n");
    assert_close(
        &folder.flow("examples/canal.csv --sources twice.csv --to farm", 0)["delivered"],
        9.801,
    );
    folder.write("bare.csv", "pipe,9.9\nriver,6\n");
    assert_close(
        &folder.flow("examples/canal.csv --from dam --targets bare.csv", 0)["sent"],
        20.0,
    );
    folder.flow(
        "examples/canal.csv --sources bare.csv --targets bare.csv --avoid-node pipe --deliver 7",
        1,
    );
}

#[test]
fn nothing_too_little_and_no_limit_are_each_said() {
    let folder = Folder::with_examples();
    folder.gmcp(
        "flow examples/canal.csv --from farm --to dam",
        1,
        "nothing can be delivered from farm to dam",
    );
    assert_eq!(
        folder.flow("examples/canal.csv --from farm --to dam", 1)["paths"],
        json!([])
    );

    folder.gmcp(
        &format!("flow {CANAL} --deliver 200"),
        1,
        "200 cannot be delivered; the most that can arrive is 110.",
    );
    let short = folder.flow(&format!("{CANAL} --deliver 200"), 1);
    folder.check(&short, "", 0, "optimal");
    folder.flow(
        &format!("{CANAL} --deliver {}", short["most_deliverable"]),
        0,
    );

    let unlimited = format!("{CANAL} --most-reliable --supply inf");
    folder.gmcp(&format!("flow {unlimited}"), 0, "the flow is unlimited");
    let flow = folder.flow(&unlimited, 0);
    assert_eq!(flow["delivered"], "inf");
    folder.check(&flow, "--most-reliable", 0, "optimal");
    folder.check(&flow, "", 1, "infeasible");
}

#[test]
fn a_time_limit_leaves_a_feasible_flow_and_its_gap() {
    let folder = Folder::with_examples();
    let stopped = format!("flow {CANAL} --time-limit 0");
    folder.gmcp(
        &stopped,
        1,
        "stopped early: 0 arrives so far, and at most 152.8 can",
    );
    let flow = folder.gmcp(
        &format!("{stopped} --json --verify"),
        1,
        "check: feasible, but stopped",
    );
    folder.check(
        &serde_json::from_str(&flow).unwrap(),
        "",
        1,
        "not optimal: 110.4 can be delivered",
    );
    folder.flow(&format!("{CANAL} --time-limit 1000"), 0);
}

#[test]
fn bad_questions_are_refused_by_name() {
    let folder = Folder::with_examples();
    folder.write(
        "gains.csv",
        "from,to,capacity,factor\na,b,1,0.5\nb,c,1,1.5\n",
    );
    folder.gmcp(
        "flow gains.csv --from a --to c --allow-gains",
        2,
        "has gains: arc 1 has factor 1.5",
    );
    folder.gmcp(
        "milp gains.csv --from a --to c --allow-gains --flow -o -",
        2,
        "has gains",
    );
    folder.gmcp(
        &format!("flow {CANAL} --max-hops 3"),
        2,
        "--max-hops: a flow cannot have a hop limit",
    );
    folder.gmcp(&format!("flow {CANAL} --deliver 0"), 2, "more than 0");
    folder.gmcp(&format!("flow {TABLES} --supply 1"), 2, "--supply");
    folder.gmcp("flow examples/canal.csv --to farm", 2, "--from");
    folder.gmcp(
        "flow examples/canal.csv --sources - --targets -",
        2,
        "standard input",
    );
    folder.gmcp(&format!("milp {CANAL} --max-hops 3 -o -"), 2, "--max-hops");
    folder.gmcp(
        &format!("milp {CANAL} --flow --max-hops 3 -o -"),
        2,
        "--max-hops",
    );
    folder.gmcp(&format!("milp {CANAL} --deliver 1 -o -"), 2, "--flow");
    for (table, words) in [
        ("node,supply\ndam,1\nmill,2\n", "mill"),
        ("node,supply\ndam,-1\n", "0 or more"),
        ("node,supply\ndam,\n", "the supply is missing"),
        ("node,supply\n", "t.csv"),
    ] {
        folder.write("t.csv", table).gmcp(
            "flow examples/canal.csv --sources t.csv --to farm",
            2,
            words,
        );
    }
}

#[test]
fn text_and_pictures_stay_small_and_keep_names_as_text() {
    let folder = Folder::with_examples();
    let rows: String = (0..200)
        .map(|way| format!("s,m{way},{},1\nm{way},\"t\"\"\x1b\",inf,0.5\n", way + 1))
        .collect();
    folder.write("fan.csv", format!("from,to,capacity,factor\n{rows}"));
    let fan = "flow fan.csv --from s --to 't\"\x1b'";
    let text = folder.gmcp(&format!("{fan} --top 3"), 0, "and 197 more");
    let picture = folder.gmcp(&format!("{fan} --dot"), 0, "the largest 75 are drawn");
    assert!(text.lines().count() < 15 && !text.contains('\x1b') && !picture.contains('\x1b'));
    assert_eq!(
        (
            picture.matches(" -> ").count(),
            picture.matches("bottleneck, worth 0.5").count()
        ),
        (150, 75)
    );
}
