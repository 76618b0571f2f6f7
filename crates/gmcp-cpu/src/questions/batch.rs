//! Many questions on all cores. To limit the threads, call these inside a rayon `ThreadPool`.

use alloc::vec::Vec;
use std::sync::{Mutex, PoisonError};

use gmcp_graph::{GraphView, NodeId, Query, Real, Route};
use rayon::prelude::*;

use crate::base::{SolveError, reserved, room_for};
use crate::engine::Reach;
use crate::index::{BUFFER_BYTES, Prepared, is_dense, preparing_cost};
use crate::solvers::{GainSolver, Solver};

/// How many queries are answered plainly before deciding again whether to prepare.
const WAVE: usize = 4;

/// Answers every query on all cores, and returns what `keep` makes of each answer, in order.
///
/// It prepares the graph once the queries so far suggest that this pays, and uses [`GainSolver`]
/// if the graph has gains. It goes by counts of work, not by the clock, so the routes are the same
/// on any number of threads. The error is that of the first query that fails.
///
/// ```
/// use gmcp_cpu::{Graph, Query, solve_batch};
///
/// let graph = Graph::from_arcs([(0, 1, 8.0, 0.5), (1, 2, 2.0, 0.5)])?;
/// let queries = [Query::new(0, 1), Query::new(0, 2), Query::new(2, 0)];
/// let delivered = solve_batch(&graph, &queries, |route| route.map_or(0.0, |r| r.delivered()))?;
/// assert_eq!(delivered, [4.0, 1.0, 0.0]);
/// # Ok::<(), gmcp_cpu::SolveError>(())
/// ```
pub fn solve_batch<'g, F: Real, T: Send>(
    graph: impl Into<GraphView<'g, F>>,
    queries: &[Query<F>],
    keep: impl Fn(Option<Route<F>>) -> T + Sync,
) -> Result<Vec<T>, SolveError> {
    let graph = graph.into();
    if graph.has_gains() {
        let solvers = Pool::new(|| GainSolver::new(graph));
        return solvers.map(queries, |solver, &query| solver.solve(query).map(&keep));
    }
    let plain = Pool::new(|| Solver::new(graph));
    let (mut answers, mut spent) = (reserved(queries.len())?, 0);
    let mut rest = queries;
    while let Some(wave) = rest
        .split_off(..rest.len().min(WAVE))
        .filter(|wave| !wave.is_empty())
    {
        let solved = plain.map(wave, |solver, &query| {
            Ok((keep(solver.solve(query)?), solver.work()))
        })?;
        let cost: u64 = solved.iter().map(|(_, work)| work.cost()).sum();
        answers.extend(solved.into_iter().map(|(answer, _)| answer));
        spent += cost;
        let to_come = (cost / WAVE as u64).saturating_mul(rest.len() as u64);
        if !rest.is_empty() && spent.max(to_come) > preparing_cost(graph) {
            break;
        }
    }
    if rest.is_empty() {
        return Ok(answers);
    }
    // Without room for the index, the plain search goes on.
    let buffers = BUFFER_BYTES * graph.node_count() * rayon::current_num_threads();
    let prepared = Prepared::new(graph).and_then(|prepared| room_for(buffers).map(|()| prepared));
    answers.extend(match prepared {
        Ok(prepared) => {
            drop(plain);
            Pool::new(|| prepared.solver())
                .map(rest, |solver, &query| solver.solve(query).map(&keep))?
        }
        Err(_) => plain.map(rest, |solver, &query| solver.solve(query).map(&keep))?,
    });
    Ok(answers)
}

/// The best deliveries between all pairs of nodes, streamed: n searches of O(m log n), in O(n)
/// memory per thread.
///
/// `keep` turns each source's [`Reach`] into a value, on any thread. `sink` gets those values in
/// order of source, and may stop the run with an error. A graph with gains uses [`GainSolver`].
///
/// ```
/// use gmcp_cpu::{Graph, SolveError, reach_all};
///
/// let graph = Graph::from_capacities([(0, 1, 3.0), (1, 0, 2.0)])?;
/// let mut table = Vec::new();
/// reach_all(&graph, 9.0, |reach| reach.delivered().to_vec(), |row| {
///     table.push(row);
///     Ok::<(), SolveError>(())
/// })?;
/// assert_eq!(table, [[9.0, 3.0], [2.0, 9.0]]);
/// # Ok::<(), SolveError>(())
/// ```
pub fn reach_all<'g, F: Real, T: Send, E: From<SolveError>>(
    graph: impl Into<GraphView<'g, F>>,
    supply: F,
    keep: impl Fn(Reach<'_, F>) -> T + Sync,
    sink: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let graph = graph.into();
    if graph.has_gains() {
        let reach = |solver: &mut GainSolver<'_, F>, &source: &NodeId| {
            solver.reach(source, supply).map(&keep)
        };
        return Pool::new(|| GainSolver::new(graph)).stream(graph.nodes(), reach, sink);
    }
    let prepared = is_dense(graph).then(|| Prepared::new(graph));
    let Some(Ok(prepared)) = prepared else {
        let reach =
            |solver: &mut Solver<'_, F>, &source: &NodeId| solver.reach(source, supply).map(&keep);
        return Pool::new(|| Solver::new(graph)).stream(graph.nodes(), reach, sink);
    };
    let solvers = Pool::new(|| prepared.solver());
    solvers.stream(
        graph.nodes(),
        |solver, &source| solver.reach(source, supply).map(&keep),
        sink,
    )
}

/// Solvers that threads borrow, so that there are never more of them than threads.
struct Pool<S, C> {
    idle: Mutex<Vec<S>>,
    create: C,
}

impl<S: Send, C: Fn() -> S + Sync> Pool<S, C> {
    fn new(create: C) -> Self {
        let idle = Mutex::default();
        Self { idle, create }
    }

    fn map<Q: Sync, T: Send>(
        &self,
        questions: &[Q],
        answer: impl Fn(&mut S, &Q) -> Result<T, SolveError> + Sync,
    ) -> Result<Vec<T>, SolveError> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        // Small enough to balance the load, large enough that the lock is rare.
        let chunk = (questions.len() / (64 * rayon::current_num_threads())).max(1);
        let answer_chunk = |questions: &[Q]| {
            let solver = idle().pop();
            let mut solver = solver.unwrap_or_else(&self.create);
            let answers = questions
                .iter()
                .map(|question| answer(&mut solver, question))
                .collect();
            idle().push(solver);
            answers
        };
        let chunks = questions
            .par_chunks(chunk)
            .with_max_len(1)
            .map(answer_chunk);
        let chunks: Vec<Result<Vec<T>, SolveError>> = chunks.collect();
        let mut answers = reserved(questions.len())?;
        for chunk in chunks {
            answers.extend(chunk?);
        }
        Ok(answers)
    }

    /// Like `map`, but holds only a few answers per thread at a time.
    fn stream<T: Send, E: From<SolveError>>(
        &self,
        mut sources: impl Iterator<Item = NodeId>,
        answer: impl Fn(&mut S, &NodeId) -> Result<T, SolveError> + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            let wave: Vec<NodeId> = sources
                .by_ref()
                .take(8 * rayon::current_num_threads())
                .collect();
            if wave.is_empty() {
                return Ok(());
            }
            self.map(&wave, &answer)?
                .into_iter()
                .try_for_each(&mut sink)?;
        }
    }
}
