//! Real MILP solvers read the exported files, and must find what the algorithms find.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::common::{GAINS, LOSSES, best_delivery};
use gmcp_cpu::{Algorithm1, Solver};
use gmcp_graph::{Graph, Query, Route};
use gmcp_milp_check::{ExportError, Model};

/// Runs `program` in `folder` and returns what it wrote to the file `solution`.
fn run(program: &str, arguments: &[&str], folder: &Path) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{log}");
    let path = folder.join("solution");
    let solution = fs::read_to_string(&path).unwrap_or_else(|_| panic!("no solution: {log}"));
    fs::remove_file(path).unwrap();
    solution
}

fn cbc(file: &str, folder: &Path) -> f64 {
    let solution = run("cbc", &[file, "solve", "solution", "solution"], folder);
    let status = solution.lines().next().unwrap();
    let objective = status.strip_prefix("Optimal - objective value ");
    objective.expect(status).parse().unwrap()
}

fn glpsol(file: &str, folder: &Path) -> f64 {
    let format = if file.ends_with(".lp") {
        "--lp"
    } else {
        "--freemps"
    };
    let solution = run("glpsol", &[format, file, "--write", "solution"], folder);
    let status = solution
        .lines()
        .find(|line| line.starts_with("s "))
        .unwrap();
    match status.split(' ').collect::<Vec<_>>()[..] {
        // A network without arcs has no binary variables, and so a basic solution.
        [_, "mip", _, _, "o", objective] | [_, "bas", _, _, "f", "f", objective] => {
            objective.parse().unwrap()
        }
        _ => panic!("{status}"),
    }
}

/// Solves both files of a case, unless the model is rightly found to be unbounded.
fn assert_optimum(solve: fn(&str, &Path) -> f64, graph: &Graph, query: Query, expected: &[f64]) {
    let folder = tempfile::tempdir().unwrap();
    let create = |name| File::create(folder.path().join(name)).unwrap();
    let model = Model::new(graph, query).unwrap();
    if let Err(ExportError::Unbounded) = model.capacity_bound() {
        return assert!(expected.iter().all(|optimum| optimum.is_infinite()));
    }
    model.write_lp(create("model.lp")).unwrap();
    model.write_mps(create("model.mps")).unwrap();
    for found in [
        solve("model.lp", folder.path()),
        -solve("model.mps", folder.path()),
    ] {
        let agrees = |optimum: &f64| (found - optimum).abs() <= 1e-6 * (1.0 + found);
        let text = || fs::read_to_string(folder.path().join("model.lp")).unwrap();
        assert!(
            expected.iter().all(agrees),
            "{found} against {expected:?} for\n{}",
            text()
        );
    }
}

fn assert_agreement(solve: fn(&str, &Path) -> f64) {
    let delivered = |route: Option<Route>| route.map_or(0.0, |route| route.delivered());
    for seed in 0..300 {
        let (graph, query) = LOSSES.case(seed);
        let first = delivered(Algorithm1::new(&graph).solve(query).unwrap());
        let second = delivered(Solver::new(&graph).solve(query).unwrap());
        assert_optimum(solve, &graph, query, &[first, second]);
    }
    // Enumeration also knows the answer where there are gain cycles.
    for seed in 0..100 {
        let (graph, query) = GAINS.case(seed);
        assert_optimum(solve, &graph, query, &[best_delivery(&graph, query)]);
    }
}

#[test]
#[ignore = "needs cbc (coinor-cbc); cargo xtask test runs it"]
fn cbc_agrees_with_both_algorithms() {
    assert_agreement(cbc);
}

#[test]
#[ignore = "needs glpsol (glpk-utils); cargo xtask test runs it"]
fn glpsol_agrees_with_both_algorithms() {
    assert_agreement(glpsol);
}
