//! A router's engines, in the pool of `gmcp-cpu`, which lends them to threads and builds the index.

use std::ops::Deref;
use std::sync::Arc;

use gmcp_cpu::engine::{self, Engines, Index, Workers};
use gmcp_cpu::{Graph, GraphView};

use crate::scenario::Scenario;
use crate::{Error, Method, Result};

/// What the engines are made from.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) method: Method,
    /// The graph in `f32`, if the method wants that.
    pub(crate) narrow: Option<Arc<Graph<f32>>>,
}

self_cell::self_cell! {
    /// One thread's engines, with all that they borrow.
    pub(crate) struct Worker {
        owner: (Setup, Index),
        #[not_covariant]
        dependent: Engines,
    }
}

impl Workers for Setup {
    type Real = f64;
    type Worker = Worker;
    type Error = Error;

    fn graph(&self) -> GraphView<'_> {
        self.scenario.graph()
    }

    fn create(&self, index: Index, _: usize) -> Result<Worker> {
        Worker::try_new((self.clone(), index), |(setup, index)| {
            let narrow = setup.narrow.as_ref().map(|graph| graph.view());
            setup.method.engines(setup.graph(), narrow, index)
        })
    }

    fn lend<T>(worker: &mut Worker, to: impl FnOnce(&mut Engines<'_>) -> T) -> T {
        worker.with_dependent_mut(|_, engines| to(engines))
    }

    fn is_out_of_memory(error: &Error) -> bool {
        matches!(error, Error::OutOfMemory)
    }

    fn builds_index(&self) -> bool {
        self.method.builds_index()
    }

    fn uses_threads(&self) -> bool {
        self.method.uses_threads()
    }
}

/// The pool, with errors that name their nodes.
pub(crate) struct Pool(engine::Pool<Setup>);

impl Deref for Pool {
    type Target = Setup;

    fn deref(&self) -> &Setup {
        &self.0.workers
    }
}

impl Pool {
    pub(crate) fn new(scenario: Arc<Scenario>, method: Method, index: Index) -> Result<Self> {
        let narrow = method.is_f32.then(|| scenario.graph().to_graph());
        let narrow = narrow.transpose()?.map(Arc::new);
        let mut pool = Self::in_f64(scenario, method, index);
        pool.0.workers.narrow = narrow;
        Ok(pool)
    }

    pub(crate) fn in_f64(scenario: Arc<Scenario>, method: Method, index: Index) -> Self {
        let setup = Setup {
            scenario,
            method,
            narrow: None,
        };
        Self(engine::Pool::new(setup, index))
    }

    pub(crate) fn renewed(&self) -> Self {
        Self(engine::Pool::new(self.0.workers.clone(), Index::default()))
    }

    pub(crate) fn index(&self) -> Index {
        self.0.index()
    }

    pub(crate) fn prepare(&self) {
        self.0.prepare();
    }

    /// See [`engine::Pool::index_for_lanes`].
    pub(crate) fn index_for_lanes(&self, to_come: u64, label_memory: usize) -> Option<Index> {
        self.0.index_for_lanes(to_come, label_memory)
    }

    /// See [`engine::Pool::pay_for_routes`].
    pub(crate) fn pay_for_routes(&self, cost: u64, to_come: u64, label_memory: usize) {
        self.0.pay_for_routes(cost, to_come, label_memory);
    }

    /// See [`engine::Pool::ask`].
    pub(crate) fn ask<T>(
        &self,
        goes_backward: bool,
        question: impl FnOnce(&mut Engines<'_>) -> Result<T>,
    ) -> Result<T> {
        let answer = self.0.ask(goes_backward, question);
        answer.map_err(|error| error.named(&self.scenario.network))
    }

    /// See [`engine::Pool::ask_until_lanes`].
    pub(crate) fn ask_until_lanes<'q, Q: Sync, T: Send, E: From<Error>>(
        &self,
        label_memory: Option<usize>,
        waves: (&'q [Q], usize),
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_>, &Q) -> Result<T> + Sync,
        sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(&'q [Q], Index), E> {
        let question = |engines: &mut Engines<'_>, item: &Q| {
            question(engines, item).map_err(|error| error.named(&self.scenario.network))
        };
        (self.0).ask_until_lanes(label_memory, waves, goes_backward, question, sink)
    }
}
