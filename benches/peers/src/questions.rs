//! Batches on all cores, and the questions that no peer answers.

use anyhow::{Result, ensure};
use gmcp_cpu::{Prepared, Query, SolveError, Solver, solve_batch};
use rayon::ThreadPoolBuilder;

use crate::networks::Network;
use crate::report::Figure::{Count, Ratio, Seconds};
use crate::report::Figures;
use crate::timing::{time, time_queries};

/// A batch is timed this often, in turns on one thread and on all, and the medians are compared.
const RUNS: usize = 5;

/// As many queries as one thread answers in about three seconds.
pub(crate) fn batch_size(network: &Network, prepared: &Prepared<'_>) -> Result<usize> {
    let mut solver = prepared.solver();
    let sample = time_queries(&network.pairs(50, 0), network.supply, |query| {
        solver.solve(query)
    })?;
    Ok(((3.0 / sample.seconds) as usize).next_multiple_of(100))
}

/// A whole `solve_batch`, preparing included, on one thread and on all.
pub(crate) fn batch(network: &Network, pairs: &[[u32; 2]]) -> Result<Figures> {
    let query =
        |&[source, target]: &[u32; 2]| Query::new(source, target).with_supply(network.supply);
    let queries: Vec<Query> = pairs.iter().map(query).collect();
    let on_threads = |threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        let run = || {
            solve_batch(&network.graph, &queries, |route| {
                route.map(|r| r.delivered())
            })
        };
        let (answers, seconds) = time(|| pool.install(run));
        anyhow::Ok((answers?, seconds))
    };
    let threads = rayon::current_num_threads();
    let (mut serial, mut parallel) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let ((expected, one), (answers, all)) = (on_threads(1)?, on_threads(threads)?);
        ensure!(
            answers == expected,
            "the answers depend on the number of threads"
        );
        serial.push(one);
        parallel.push(all);
    }
    let [one, all] = [serial, parallel].map(|mut seconds| {
        seconds.sort_by(f64::total_cmp);
        seconds[RUNS / 2]
    });
    Ok(vec![
        ("Queries", Count(pairs.len() as f64)),
        ("One thread", Seconds(one)),
        ("Threads", Count(threads as f64)),
        ("Speed-up", Ratio(one / all)),
    ])
}

/// The slowest of each kind of question, each on a new solver, as the command line asks them.
pub(crate) fn slowest(network: &Network, pairs: &[[u32; 2]]) -> Result<Figures> {
    type Question = fn(&mut Solver<'_>, Query, f64) -> Result<(), SolveError>;
    let questions: [(&str, Question); 4] = [
        ("Supply", |solver, query, half| {
            solver.solve(query.with_supply(half)).map(drop)
        }),
        ("Deliver", |solver, query, half| {
            solver.deliver(query, half).map(drop)
        }),
        ("Curve", |solver, query, _| solver.curve(query).map(drop)),
        ("10 routes", |solver, query, _| {
            solver.routes(query, 10).map(drop)
        }),
    ];
    let mut slowest = [0.0_f64; 4];
    for &[source, target] in pairs {
        let query = Query::new(source, target).with_supply(network.supply);
        let Some(route) = gmcp_cpu::solve(&network.graph, query)? else {
            continue;
        };
        for ((_, ask), slowest) in questions.iter().zip(&mut slowest) {
            let half = route.delivered() / 2.0;
            let (answer, seconds) = time(|| ask(&mut Solver::new(&network.graph), query, half));
            answer?;
            *slowest = slowest.max(seconds);
        }
    }
    Ok(questions
        .iter()
        .zip(slowest)
        .map(|((name, _), seconds)| (*name, Seconds(seconds)))
        .collect())
}
