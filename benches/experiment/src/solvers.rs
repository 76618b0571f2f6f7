//! The columns of Table 2, and how each is timed.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use gmcp_bench::{median, time};
use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::{Algorithm1, Graph, Options, Query, Real, Route, SolveError, Solver};
use serde::Serialize;

/// Solves per network. Its time is their median.
pub(crate) const REPEATS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Column {
    Algorithm1Cpu,
    Algorithm1Opencl,
    Algorithm2Paper,
    Algorithm2Cpu,
    Algorithm2Opencl,
    Algorithm1OneArc,
}

/// What one solver took on one network.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub(crate) time: Duration,
    pub(crate) arcs_relaxed: u64,
    pub(crate) rounds: Option<usize>,
    pub(crate) launches: Option<u64>,
    pub(crate) upload_time: Option<Duration>,
    /// What the upload is measured against: copying the graph to new memory on the host.
    pub(crate) copy_time: Option<Duration>,
    pub(crate) share_in_one_group: Option<f64>,
    pub(crate) build_time: Option<Duration>,
}

/// A solver's answer, with its proof.
#[derive(Clone, Debug)]
pub(crate) struct Answer<F> {
    pub(crate) route: Option<Route<F>>,
    pub(crate) certificate: Option<Vec<F>>,
}

/// What came of asking a solver.
pub(crate) enum Outcome<F> {
    Solved(Sample, Answer<F>),
    /// It ran out of its time budget, so the sample is a lower bound.
    GaveUp(Sample),
    /// The network does not fit the device, for this reason.
    #[cfg_attr(not(feature = "opencl"), expect(dead_code))]
    Refused(String),
}

/// The median time of [`REPEATS`] solves, and the route that they all give.
pub(crate) fn repeat<F: Real, E: Into<anyhow::Error>>(
    mut solve: impl FnMut() -> Result<Option<Route<F>>, E>,
) -> Result<(Duration, Option<Route<F>>)> {
    let (mut times, mut routes) = (Vec::new(), Vec::new());
    for _ in 0..REPEATS {
        let (route, seconds) = time(&mut solve);
        times.push(seconds);
        routes.push(route.map_err(Into::into)?);
    }
    routes.dedup();
    ensure!(routes.len() == 1, "the same question got different routes");
    Ok((Duration::from_secs_f64(median(times)), routes.remove(0)))
}

pub(crate) fn algorithm_2<F: Real>(
    graph: &Graph<F>,
    query: Query<F>,
    options: Options,
) -> Result<Outcome<F>> {
    let mut solver = Solver::with_options(graph, options);
    let (time, route) = repeat(|| solver.solve(query))?;
    let sample = Sample {
        time,
        arcs_relaxed: solver.work().arcs_read(),
        ..Sample::default()
    };
    let certificate = solver.certificate();
    Ok(Outcome::Solved(sample, Answer { route, certificate }))
}

pub(crate) fn algorithm_1<F: Real>(
    graph: &Graph<F>,
    query: Query<F>,
    options: Options,
) -> Result<Outcome<F>> {
    let mut solver = Algorithm1::with_options(graph, options);
    let (time, route) = repeat(|| solver.solve(query))?;
    let sample = Sample {
        time,
        arcs_relaxed: solver.back_end().work().arcs_read(),
        rounds: Some(solver.rounds()),
        ..Sample::default()
    };
    let certificate = solver.certificate();
    Ok(Outcome::Solved(sample, Answer { route, certificate }))
}

/// Algorithm 1 as printed. It is slow enough that one solve is a fair sample.
pub(crate) fn one_arc<F: Real>(
    graph: &Graph<F>,
    query: Query<F>,
    options: Options,
    budget: Duration,
) -> Result<Outcome<F>> {
    let mut solver = Algorithm1::with_options(graph, options).with_replacement(Replace::OneArc);
    let start = Instant::now();
    let result = solver.solve_while(query, |_| start.elapsed() < budget);
    let sample = Sample {
        time: start.elapsed(),
        arcs_relaxed: solver.back_end().work().arcs_read(),
        rounds: Some(solver.rounds()),
        ..Sample::default()
    };
    if let Err(SolveError::Interrupted { .. }) = result {
        return Ok(Outcome::GaveUp(sample));
    }
    let (route, certificate) = (result?, solver.certificate());
    Ok(Outcome::Solved(sample, Answer { route, certificate }))
}

#[test]
fn a_solver_that_changes_its_answer_fails_the_run() {
    let graph = Graph::from_arcs([(0, 1, 2.0, 0.5)]).unwrap();
    let mut supply = 0.0;
    let fickle = repeat(|| {
        supply += 1.0;
        gmcp_cpu::solve(&graph, Query::new(0, 1).with_supply(supply))
    });
    assert!(fickle.unwrap_err().to_string().contains("different routes"));
}
