//! Many questions on all cores. To limit the threads, call these inside a rayon `ThreadPool`.

#[cfg(test)]
mod tests;

use alloc::{boxed::Box, vec::Vec};
use std::sync::OnceLock;

use gmcp_graph::{GraphView, NodeId, Query, Real, Route};

use super::chain::Engines;
use super::pool::{Pool, Workers};
use super::table::ManyToMany;
use crate::base::{SolveError, reserved};
use crate::engine::Reach;
use crate::index::Index;

/// Answers every query on all cores, and returns what `keep` makes of each answer, in order.
///
/// It builds each step of an [`Index`] once the queries suggest that this pays; in `f32`, only the
/// first. It goes by counts of work, not by the clock, so the routes are the same on any number of
/// threads. The graph may have gains. The error is that of the first query that fails.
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
    solve_in(Borrowing(graph.into(), &Default::default()), queries, keep)
}

fn solve_in<F: Real, T: Send>(
    workers: Borrowing<'_, F>,
    queries: &[Query<F>],
    keep: impl Fn(Option<Route<F>>) -> T + Sync,
) -> Result<Vec<T>, SolveError> {
    let pool = Pool::new(workers, Index::default());
    let mut answers = reserved(queries.len())?;
    let solve = |engines: &mut Engines<'_, F>, &query: &_| engines.solve(query).map(&keep);
    pool.ask_all((queries, usize::MAX), false, solve, |answer| {
        answers.push(answer);
        Ok::<(), SolveError>(())
    })?;
    Ok(answers)
}

/// The best deliveries between all pairs of nodes, streamed: n searches of O(m log n), in O(n)
/// memory per thread, with an index if that pays, as in [`solve_batch`].
///
/// `keep` turns each source's [`Reach`] into a value, on any thread. `sink` gets those values in
/// order of source, and may stop the run with an error.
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
    mut sink: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let (graph, indexes) = (graph.into(), Default::default());
    let pool = Pool::new(Borrowing(graph, &indexes), Index::default());
    let sources: Vec<NodeId> = graph.nodes().collect();
    let reach =
        |engines: &mut Engines<'_, F>, &source: &_| engines.with_reach(source, supply, &keep);
    // A wave's answers are held at once, and each may have a value for every node.
    let longest_wave = ((1 << 22) / sources.len().max(1)).clamp(16, 256);
    let (memory, waves) = (Index::LABEL_MEMORY, (&sources[..], longest_wave));
    let (rest, index) = pool.ask_until_lanes(Some(memory), waves, false, reach, &mut sink)?;
    let Some(lanes) = ManyToMany::new((&index, memory), Box::new(|_| supply.widen()), None) else {
        return Ok(());
    };
    let keep_row = |source, row: &[f64]| {
        let mut delivered = reserved(row.len())?;
        delivered.extend(row.iter().map(|&amount| F::nearest(amount)));
        let (start, tree) = ((source, supply), OnceLock::new());
        Ok(keep(Reach::without_tree(graph, start, &delivered, &tree)))
    };
    let sink = |kept: Result<T, SolveError>| sink(kept?);
    lanes.stream((rest, &sources), keep_row, sink, E::from)
}

/// Workers that borrow the graph, and the index as it was after each step.
struct Borrowing<'a, F>(
    GraphView<'a, F>,
    &'a [OnceLock<Index>; Index::MOST_STEPS + 1],
);

impl<'a, F: Real> Workers for Borrowing<'a, F> {
    type Real = F;
    type Worker = Engines<'a, F>;
    type Error = SolveError;

    fn graph(&self) -> GraphView<'_, F> {
        self.0
    }

    fn create(&self, index: Index, steps: usize) -> Result<Engines<'a, F>, SolveError> {
        Ok(Engines::fastest(
            self.0,
            self.1[steps].get_or_init(|| index),
        ))
    }

    fn lend<T>(worker: &mut Engines<'a, F>, to: impl FnOnce(&mut Engines<'_, F>) -> T) -> T {
        to(worker)
    }

    fn is_out_of_memory(error: &SolveError) -> bool {
        *error == SolveError::OutOfMemory
    }
}
