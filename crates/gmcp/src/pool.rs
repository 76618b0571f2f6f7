//! The engines that threads borrow, and the decision to build an index.
//!
//! A step of the index is taken once searches have cost as much as it would, so the total is at
//! most about twice that of the best choice in hindsight. A batch also looks ahead. Costs are
//! counts, not times, so the decisions are the same on every run and any number of threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gmcp_cpu::Graph;
use gmcp_cpu::engine::{Engines, Index};
use rayon::prelude::*;

use crate::scenario::Scenario;
use crate::{Error, Method, Result};

/// A backward search first indexes the arcs by head, at about this cost each.
const COST_PER_ARC_BY_HEAD: u64 = 10;

/// A batch decides again after no fewer queries than this.
const SHORTEST_WAVE: usize = 4;

/// What a worker's engines borrow.
struct Parts {
    scenario: Arc<Scenario>,
    narrow: Option<Arc<Graph<f32>>>,
    index: Index,
    /// The steps that the index had taken.
    steps: usize,
}

self_cell::self_cell! {
    struct Worker {
        owner: Parts,
        #[not_covariant]
        dependent: Engines,
    }
}

pub(crate) struct Pool {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) method: Method,
    /// The graph in `f32`, if the method wants that.
    pub(crate) narrow: Option<Arc<Graph<f32>>>,
    state: Mutex<State>,
    /// Held while a step is taken.
    stepping: Mutex<()>,
}

#[derive(Default)]
struct State {
    index: Index,
    steps: usize,
    /// What the next step costs, unless there is none or it is under way.
    step_cost: Option<u64>,
    /// What searches have cost since the last.
    spent: u64,
    idle: Vec<Worker>,
}

impl Pool {
    pub(crate) fn new(scenario: Arc<Scenario>, method: Method, index: Index) -> Result<Self> {
        let narrow = method
            .is_f32
            .then(|| scenario.graph().to_graph())
            .transpose()?;
        Ok(Self {
            narrow: narrow.map(Arc::new),
            ..Self::in_f64(scenario, method, index)
        })
    }

    pub(crate) fn in_f64(scenario: Arc<Scenario>, method: Method, index: Index) -> Self {
        let step_cost = index
            .step_cost(scenario.graph())
            .filter(|_| method.builds_index());
        let state = Mutex::new(State {
            index,
            step_cost,
            ..State::default()
        });
        Self {
            scenario,
            method,
            narrow: None,
            state,
            stepping: Mutex::default(),
        }
    }

    pub(crate) fn index(&self) -> Index {
        self.state().index.clone()
    }

    /// Takes every step that is left, after any that another thread is taking.
    pub(crate) fn prepare(&self) {
        // A thread of rayon's must not wait: it may be inside that very step.
        let can_wait = rayon::current_thread_index().is_none();
        let is_finished = || {
            !self.method.builds_index() || self.index().step_cost(self.scenario.graph()).is_none()
        };
        while self.step_if(|_, _| true) || can_wait && !is_finished() {
            if can_wait {
                drop(self.stepping.lock());
            }
        }
    }

    /// Lends `question` the engines. `goes_backward` says that it searches from the target too.
    pub(crate) fn ask<T>(
        &self,
        goes_backward: bool,
        question: impl FnOnce(&mut Engines<'_>) -> Result<T>,
    ) -> Result<T> {
        let to_come = self.backward_cost(goes_backward);
        self.step_if(|spent, cost| spent.max(to_come) > cost);
        let mut worker = self.borrow()?;
        let (answer, cost) =
            worker.with_dependent_mut(|_, engines| (question(engines), engines.work().cost()));
        self.give_back(worker, cost);
        answer.map_err(|error| error.named(&self.scenario.network))
    }

    /// Asks about every item on all cores, in waves of at most `longest_wave`, and hands `sink` the
    /// answers in order. The error is that of the first item that fails.
    pub(crate) fn ask_all<Q: Sync, T: Send, E: From<Error>>(
        &self,
        (mut items, longest_wave): (&[Q], usize),
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_>, &Q) -> Result<T> + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let graph = self.scenario.graph();
        let dearest_query = (graph.arc_count() / 2 + 50 * graph.node_count()).max(1) as u64;
        let mut to_come = self.backward_cost(goes_backward);
        while !items.is_empty() {
            self.step_if(|spent, cost| spent.max(to_come) > cost);
            let (step_cost, spent_before) = self.costs();
            // Short enough that a wave cannot waste much more than the step costs.
            let length = step_cost.map_or(usize::MAX, |cost| (cost / dearest_query) as usize);
            let wave;
            (wave, items) =
                items.split_at(length.max(SHORTEST_WAVE).min(longest_wave).min(items.len()));
            for answers in self.answer_wave(wave, &question) {
                let answers = answers.map_err(|error| error.named(&self.scenario.network))?;
                answers.into_iter().try_for_each(&mut sink)?;
            }
            let mean = self.costs().1.saturating_sub(spent_before) / wave.len() as u64;
            to_come = mean.saturating_mul(items.len() as u64);
        }
        Ok(())
    }

    fn answer_wave<Q: Sync, T: Send>(
        &self,
        wave: &[Q],
        question: &(impl Fn(&mut Engines<'_>, &Q) -> Result<T> + Sync),
    ) -> Vec<Result<Vec<T>>> {
        let answer_chunk = |chunk: &[Q]| {
            let (mut answers, mut cost) = (Vec::new(), 0);
            answers.try_reserve_exact(chunk.len())?;
            let mut worker = self.borrow()?;
            worker.with_dependent_mut(|_, engines| {
                chunk.iter().try_for_each(|item| {
                    answers.push(question(engines, item)?);
                    cost += engines.work().cost();
                    Ok::<(), Error>(())
                })
            })?;
            self.give_back(worker, cost);
            Ok(answers)
        };
        if !self.method.uses_threads() {
            return vec![answer_chunk(wave)];
        }
        // Small enough to balance the load, large enough that the lock is rare.
        let length = (wave.len() / (64 * rayon::current_num_threads())).max(1);
        let answers: Vec<_> = wave
            .par_chunks(length)
            .with_max_len(1)
            .map(answer_chunk)
            .collect();
        // There may be room for one worker, if not for all.
        let retry = |(answers, chunk)| match answers {
            Err(Error::OutOfMemory) => {
                self.state().idle.truncate(1);
                answer_chunk(chunk)
            }
            answers => answers,
        };
        answers
            .into_iter()
            .zip(wave.chunks(length))
            .map(retry)
            .collect()
    }

    fn backward_cost(&self, goes_backward: bool) -> u64 {
        u64::from(goes_backward) * COST_PER_ARC_BY_HEAD * self.scenario.graph().arc_count() as u64
    }

    /// Takes the next step if it `pays`, given what was spent and what it costs. Meanwhile other
    /// threads go on with the index as it is.
    fn step_if(&self, pays: impl Fn(u64, u64) -> bool) -> bool {
        let mut state = self.state();
        let spent = state.spent;
        if state.step_cost.take_if(|cost| pays(spent, *cost)).is_none() {
            return false;
        }
        let index = state.index.clone();
        state.idle.clear();
        let stepping = self.stepping.lock();
        drop(state);
        let graph = self.scenario.graph();
        let index = index.step(graph);
        let mut state = self.state();
        *state = State {
            step_cost: index.step_cost(graph),
            index,
            steps: state.steps + 1,
            ..State::default()
        };
        drop(stepping);
        true
    }

    fn borrow(&self) -> Result<Worker> {
        let mut state = self.state();
        if let Some(worker) = state.idle.pop() {
            return Ok(worker);
        }
        let (scenario, narrow) = (self.scenario.clone(), self.narrow.clone());
        let parts = Parts {
            scenario,
            narrow,
            index: state.index.clone(),
            steps: state.steps,
        };
        drop(state);
        Worker::try_new(parts, |parts| {
            let narrow = parts.narrow.as_ref().map(|graph| graph.view());
            self.method
                .engines(parts.scenario.graph(), narrow, &parts.index)
        })
    }

    fn give_back(&self, worker: Worker, cost: u64) {
        let mut state = self.state();
        if worker.borrow_owner().steps == state.steps {
            state.spent = state.spent.saturating_add(cost);
            state.idle.push(worker);
        }
    }

    fn costs(&self) -> (Option<u64>, u64) {
        let state = self.state();
        (state.step_cost, state.spent)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
