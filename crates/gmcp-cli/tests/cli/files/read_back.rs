//! Other programs read what gmcp writes, and must find the same in it.

use std::process::Command;

use crate::{Folder, Run};

/// Debian's packages are for its own Python.
const PYTHON: &str = "/usr/bin/python3";

fn run(program: &str, arguments: &[&str], folder: &Folder) -> String {
    let mut command = Command::new(program);
    command.args(arguments).env("PYTHONUTF8", "1");
    Run::of(command.current_dir(folder.path("")))
        .expect(0)
        .stdout
}

fn assert_read_back(library: &str, file: &str, capacity: &str) {
    for (ways, expected) in [
        (["true", "true"], "R&D>Zürich 5 0.5; Zürich>007 C 0.25"),
        (
            ["false", "true"],
            "R&D>Zürich 5 0.5; Zürich>007 C 0.25; Zürich>R&D 5 0.5",
        ),
        (
            ["false", "false"],
            "007>Zürich C 0.25; R&D>Zürich 5 0.5; Zürich>007 C 0.25; Zürich>R&D 5 0.5",
        ),
    ] {
        let [first, second] = ways;
        let table = format!(
            "from,to,capacity,factor,directed\nR&D,Zürich,5,0.5,{first}\nZürich,007,{capacity},0.25,{second}\n"
        );
        let folder = Folder::new().with("n.csv", table);
        folder.text(&format!("convert n.csv -o {file}"));
        let found = run(
            PYTHON,
            &["-c", include_str!("read_back.py"), library, file],
            &folder,
        );
        assert_eq!(found.trim(), expected.replace('C', capacity));
    }
}

#[test]
#[ignore = "needs networkx (python3-networkx); cargo xtask test runs it"]
fn networkx_reads_graphml_and_json() {
    assert_read_back("networkx", "n.graphml", "inf");
    assert_read_back("networkx", "n.json", "1e+20");
}

#[test]
#[ignore = "needs igraph (python3-igraph); cargo xtask test runs it"]
fn igraph_reads_graphml() {
    assert_read_back("igraph", "n.graphml", "inf");
}

/// Its maximum flow from `s` to `t` is 7.
fn with_dimacs() -> Folder {
    let folder = Folder::new().with("n.csv", "from,to,capacity\na,t,4\ns,a,9\ns,t,3\n");
    let conversion = folder.run("convert n.csv -o n.max --from s --to t");
    assert_eq!(conversion.expect(0).stderr, "");
    folder
}

#[test]
#[ignore = "needs igraph (python3-igraph); cargo xtask test runs it"]
fn igraph_reads_dimacs() {
    let program = "import igraph; g = igraph.Graph.Read_DIMACS('n.max', True); \
                   print(g.maxflow_value(g['source'], g['target'], 'capacity'))";
    assert_eq!(run(PYTHON, &["-c", program], &with_dimacs()).trim(), "7.0");
}

fn glpk_optimum(format: &str, file: &str, folder: &Folder) -> f64 {
    run("glpsol", &[format, file, "--write", "solution"], folder);
    let solution = folder.read("solution");
    let status = solution.lines().find(|line| line.starts_with("s "));
    status.unwrap().rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs glpsol (glpk-utils); cargo xtask test runs it"]
fn glpk_reads_dimacs_and_a_scaled_model() {
    assert_eq!(glpk_optimum("--maxflow", "n.max", &with_dimacs()), 7.0);
    let folder = Folder::new().with(
        "n.csv",
        "from,to,capacity,factor\ns,a,2e9,0.9\na,t,1e9,0.5\n",
    );
    folder.text("milp n.csv --from s --to t -o m.lp --scale auto");
    folder.text("milp n.csv --from s --to t -o m.mps --scale 1e9 --supply 1e9");
    assert_eq!(glpk_optimum("--lp", "m.lp", &folder), 500.0);
    assert_eq!(glpk_optimum("--freemps", "m.mps", &folder), -0.45);
}
