//! The engines that threads borrow, and the decision to build an index.
//!
//! A step of the index is taken once searches have cost as much as it would. As in the ski-rental
//! problem, the total is then at most about twice that of the best choice in hindsight. A batch
//! also looks ahead. Costs are counts, not times, so the decisions are the same on every run and
//! any number of threads.

#![expect(missing_docs, reason = "only the `gmcp` crate sees these")]

use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use gmcp_graph::{GraphView, Real};

use super::chain::Engines;
use super::table::ManyToMany;
use crate::base::{SolveError, Work, cores, reserved};
use crate::index::Index;

/// A backward search first groups the arcs by head, at about this cost each.
const COST_PER_ARC_BY_HEAD: u64 = 10;

/// A batch runs in waves of at least this many queries, and weighs the next step between them.
const SHORTEST_WAVE: usize = 4;

/// If a further step already seems to pay, so many queries show whether the last one has changed
/// that.
const TRIAL_WAVE: usize = 16;

/// A short search on the ranked arcs waits on the cache, and takes about so many times its cost.
const SHORT_SEARCH_WEIGHT: u64 = 4;

/// How a [`Pool`] makes its workers: one thread's [`Engines`], with whatever they borrow.
pub trait Workers: Sync {
    type Real: Real;
    type Worker: Send;
    type Error: From<SolveError> + Send;

    fn graph(&self) -> GraphView<'_, Self::Real>;

    /// A worker for `index`, which has taken so many `steps` in this pool.
    fn create(&self, index: Index, steps: usize) -> Result<Self::Worker, Self::Error>;

    fn lend<T>(worker: &mut Self::Worker, to: impl FnOnce(&mut Engines<'_, Self::Real>) -> T) -> T;

    fn is_out_of_memory(error: &Self::Error) -> bool;

    fn builds_index(&self) -> bool {
        true
    }

    fn uses_threads(&self) -> bool {
        true
    }
}

/// The one pool, behind [`solve_batch`](crate::solve_batch) and the `Router` of `gmcp`.
pub struct Pool<W: Workers> {
    pub workers: W,
    state: Mutex<State<W::Worker>>,
    /// Held while a step is taken.
    stepping: Mutex<()>,
    /// Held while hub labels are built. That takes one thread, so any other may wait for it.
    labelling: Mutex<()>,
    /// What the searches for single routes have cost, and the sum at which to try labels for them.
    spent_on_routes: AtomicU64,
    route_labels_due: AtomicU64,
}

struct State<Worker> {
    index: Index,
    steps: usize,
    /// What the next step costs, unless there is none or it is under way.
    step_cost: Option<u64>,
    /// What searches have cost since the last step.
    spent: u64,
    /// What the searches that hub labels would have spared have cost.
    spent_on_rows: u64,
    idle: Vec<Worker>,
}

// Other crates share one copy of a generic method only if it is never inlined.
impl<W: Workers> Pool<W> {
    pub fn new(workers: W, index: Index) -> Self {
        let step_cost = Self::step_cost(&workers, &index);
        let state = Mutex::new(State {
            index,
            steps: 0,
            step_cost,
            spent: 0,
            spent_on_rows: 0,
            idle: Vec::new(),
        });
        Self {
            spent_on_routes: AtomicU64::new(0),
            route_labels_due: Index::route_labels_cost(workers.graph()).into(),
            workers,
            state,
            stepping: Mutex::default(),
            labelling: Mutex::default(),
        }
    }

    pub fn index(&self) -> Index {
        self.state().index.clone()
    }

    /// Takes every step that is left, after any that another thread is taking.
    #[inline(never)]
    pub fn prepare(&self) {
        // A thread of rayon's must not wait: it may be inside that very step.
        let can_wait = rayon::current_thread_index().is_none();
        let is_finished = || Self::step_cost(&self.workers, &self.index()).is_none();
        while self.step_if_it_pays(u64::MAX) || can_wait && !is_finished() {
            if can_wait {
                drop(self.stepping.lock());
            }
        }
    }

    /// The index, if [`ManyToMany`] can use it. It first gets hub labels of at most `bytes`, if
    /// they cost less than the rows so far or than those `to_come`.
    #[inline(never)]
    pub fn index_for_lanes(&self, to_come: u64, bytes: usize) -> Option<Index> {
        let graph = self.workers.graph();
        let due = || {
            let state = self.state();
            let budget = (state.index).label_budget(graph, state.spent_on_rows.max(to_come), bytes);
            Some((
                state.index.clone(),
                budget.filter(|_| self.workers.builds_index())?,
            ))
        };
        if due().is_some() {
            let _labelling = self.labelling.lock();
            if let Some((index, budget)) = due() {
                let index = index.with_labels(graph, budget);
                self.state().index = index;
            }
        }
        Some(self.index()).filter(|index| ManyToMany::is_possible(index, bytes))
    }

    /// Notes the `cost` of searches for routes. The index gets hub labels for routes, of at most
    /// `bytes`, once those cost less than such searches so far or than those `to_come`.
    pub fn pay_for_routes(&self, cost: u64, to_come: u64, bytes: usize) {
        let spent = self.spent_on_routes.fetch_add(cost, Relaxed) + cost;
        let worth = spent.max(to_come).saturating_mul(SHORT_SEARCH_WEIGHT);
        let due = self.route_labels_due.load(Relaxed);
        // One thread tries, while the others go on.
        let claim = || (self.route_labels_due).compare_exchange(due, u64::MAX, Relaxed, Relaxed);
        if worth > due && self.workers.builds_index() && claim().is_ok() {
            self.label_routes(worth, bytes);
        }
    }

    #[inline(never)]
    fn label_routes(&self, worth: u64, bytes: usize) {
        while self.step_if_it_pays(worth) {}
        let (graph, _labelling) = (self.workers.graph(), self.labelling.lock());
        if let Some(index) = self.index().with_route_labels(graph, worth, bytes) {
            let mut state = self.state();
            (state.index, state.steps) = (index, state.steps + 1);
            state.idle.clear();
        } else if worth < 4 * Index::route_labels_cost(graph) {
            self.route_labels_due.store(2 * worth, Relaxed);
        }
    }

    /// Lends `question` the engines. `goes_backward` says that it searches from the target too.
    pub fn ask<T>(
        &self,
        goes_backward: bool,
        question: impl FnOnce(&mut Engines<'_, W::Real>) -> Result<T, W::Error>,
    ) -> Result<T, W::Error> {
        self.step_if_it_pays(self.backward_cost(goes_backward));
        let (mut worker, steps) = self.borrow()?;
        let (answer, work) = W::lend(&mut worker, |engines| (question(engines), engines.work()));
        self.give_back(worker, steps, work.cost());
        // The next question then has more room.
        self.gives_up_index_for(&answer);
        answer
    }

    /// Asks about every item on all cores, in waves of at most `longest_wave`, and hands `sink` the
    /// answers in order. The error is that of the first item that fails.
    pub fn ask_all<Q: Sync, T: Send, E: From<W::Error>>(
        &self,
        waves: (&[Q], usize),
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_, W::Real>, &Q) -> Result<T, W::Error> + Sync,
        sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        (self.ask_until_lanes(None, waves, goes_backward, question, sink)).map(drop)
    }

    /// As [`ask_all`](Self::ask_all), for a caller that can leave the rest to [`ManyToMany`] if it
    /// gives the `label_memory` for that. Returns the items that are left and the index for them,
    /// or no items and an empty index.
    pub fn ask_until_lanes<'q, Q: Sync, T: Send, E: From<W::Error>>(
        &self,
        label_memory: Option<usize>,
        (mut items, longest_wave): (&'q [Q], usize),
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_, W::Real>, &Q) -> Result<T, W::Error> + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(&'q [Q], Index), E> {
        let dearest_query = Work::of_whole(self.workers.graph()).cost().max(1);
        let (mut to_come, count) = (self.backward_cost(goes_backward), items.len());
        while !items.is_empty() {
            self.step_if_it_pays(to_come);
            if let Some(index) = label_memory.and_then(|bytes| self.index_for_lanes(to_come, bytes))
            {
                return Ok((items, index));
            }
            let step_cost = self.state().step_cost;
            let spent_before = self.state().spent;
            // A wave is so short that it cannot waste much more than the step costs.
            let mut length = step_cost.map_or(usize::MAX, |cost| (cost / dearest_query) as usize);
            if step_cost.is_some_and(|cost| to_come > cost) {
                length = length.min(TRIAL_WAVE);
            } else if label_memory.is_some() {
                // Hub labels may pay yet, so waves only double.
                length = length.min(TRIAL_WAVE.max(count - items.len()));
            }
            let wave;
            (wave, items) =
                items.split_at(length.max(SHORTEST_WAVE).min(longest_wave).min(items.len()));
            for answers in self.answer_wave(wave, &question) {
                answers?.into_iter().try_for_each(&mut sink)?;
            }
            let mut state = self.state();
            let spent = state.spent.saturating_sub(spent_before);
            if label_memory.is_some() {
                state.spent_on_rows = state.spent_on_rows.saturating_add(spent);
            }
            to_come = (spent / wave.len() as u64).saturating_mul(items.len() as u64);
        }
        Ok((items, Index::default()))
    }

    fn answer_wave<Q: Sync, T: Send>(
        &self,
        wave: &[Q],
        question: &(impl Fn(&mut Engines<'_, W::Real>, &Q) -> Result<T, W::Error> + Sync),
    ) -> Vec<Result<Vec<T>, W::Error>> {
        let answer_chunk = |chunk: &[Q]| {
            let (mut answers, mut cost) = (reserved(chunk.len()).map_err(SolveError::from)?, 0);
            let (mut worker, steps) = self.borrow()?;
            for item in chunk {
                let (answer, work) = W::lend(&mut worker, |engines| {
                    (question(engines, item), engines.work())
                });
                answers.push(answer?);
                cost += work.cost();
            }
            self.give_back(worker, steps, cost);
            Ok(answers)
        };
        if !self.workers.uses_threads() {
            return vec![answer_chunk(wave)];
        }
        // Chunks are small enough to balance the load, and large enough that the lock is rare.
        let length = (wave.len() / (64 * cores::count())).max(1);
        let mut results = match cores::spread(wave.chunks(length), answer_chunk) {
            Ok(results) => results,
            Err(error) => return vec![Err(SolveError::from(error).into())],
        };
        for (result, chunk) in results.iter_mut().zip(wave.chunks(length)) {
            // There may be room for one worker, if not for all.
            if result.as_ref().is_err_and(W::is_out_of_memory) {
                self.state().idle.truncate(1);
                *result = answer_chunk(chunk);
            }
            if self.gives_up_index_for(result) {
                *result = answer_chunk(chunk);
            }
        }
        results
    }

    /// Drops the index for good if `result` lacked memory: one that leaves no room for searching is
    /// worse than none.
    fn gives_up_index_for<T>(&self, result: &Result<T, W::Error>) -> bool {
        result.as_ref().is_err_and(W::is_out_of_memory) && self.give_up_index()
    }

    #[inline(never)]
    fn give_up_index(&self) -> bool {
        let mut state = self.state();
        if state.index.memory_bytes() == 0 {
            return false;
        }
        (state.index, state.step_cost) = (Index::default(), None);
        state.steps += 1;
        state.idle.clear();
        true
    }

    fn backward_cost(&self, goes_backward: bool) -> u64 {
        u64::from(goes_backward) * COST_PER_ARC_BY_HEAD * self.workers.graph().arc_count() as u64
    }

    #[inline(never)]
    fn step_cost(workers: &W, index: &Index) -> Option<u64> {
        let cost = index.step_cost_in(workers.graph());
        cost.filter(|_| workers.builds_index())
    }

    /// Takes the next step if it costs less than the searches so far, or than those `to_come`.
    /// Meanwhile other threads go on with the index as it is.
    #[inline(never)]
    fn step_if_it_pays(&self, to_come: u64) -> bool {
        let mut state = self.state();
        let budget = state.spent.max(to_come);
        if state.step_cost.take_if(|cost| budget > *cost).is_none() {
            return false;
        }
        let index = state.index.clone();
        state.idle.clear();
        let stepping = self.stepping.lock();
        drop(state);
        let index = index.step_in(self.workers.graph());
        let mut state = self.state();
        state.step_cost = Self::step_cost(&self.workers, &index);
        (state.index, state.steps, state.spent) = (index, state.steps + 1, 0);
        state.idle.clear();
        drop(stepping);
        true
    }

    /// A worker, and the steps that its index has taken.
    #[inline(never)]
    fn borrow(&self) -> Result<(W::Worker, usize), W::Error> {
        let mut state = self.state();
        if let Some(worker) = state.idle.pop() {
            return Ok((worker, state.steps));
        }
        let (index, steps) = (state.index.clone(), state.steps);
        drop(state);
        Ok((self.workers.create(index, steps)?, steps))
    }

    /// Keeps the worker for the next question, unless the index has moved on since.
    #[inline(never)]
    fn give_back(&self, worker: W::Worker, steps: usize, cost: u64) {
        let mut state = self.state();
        if steps == state.steps {
            state.spent = state.spent.saturating_add(cost);
            state.idle.push(worker);
        }
    }

    fn state(&self) -> MutexGuard<'_, State<W::Worker>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
