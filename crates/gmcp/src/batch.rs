//! Many questions on all cores. To limit the threads, ask inside a rayon `ThreadPool`.

use gmcp_cpu::NodeId;
use gmcp_cpu::engine::Engines;

use crate::router::{most, reach};
use crate::{Answer, Error, Node, Result, Router};

/// A batch is answered in waves, whose answers are then copied to the result. This limits the copy.
const LONGEST_WAVE: usize = 1 << 18;

/// One question of [`Router::batch_with`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request<N = NodeId> {
    from: N,
    to: N,
    supply: Option<f64>,
    demand: Option<f64>,
}

impl<N: Node> Request<N> {
    /// Asks as [`Router::solve`] does.
    pub fn new(from: N, to: N) -> Self {
        Self {
            from,
            to,
            supply: None,
            demand: None,
        }
    }

    /// Limits what the source can send, in place of the router's supply.
    #[must_use]
    pub fn with_supply(self, supply: f64) -> Self {
        Self {
            supply: Some(supply),
            ..self
        }
    }

    /// Asks as [`Router::deliver`] does.
    #[must_use]
    pub fn with_demand(self, amount: f64) -> Self {
        Self {
            demand: Some(amount),
            ..self
        }
    }
}

/// These use all cores, and build the index as soon as the work to come repays it. Their results are
/// the same on any number of threads. The error is that of the first question that fails.
impl Router {
    /// The most that can be delivered between each pair, in order. It breaks no ties, and so is two
    /// or three times as fast as [`batch_with`](Self::batch_with).
    ///
    /// With verification, it finds and proves each whole route, and [fails](Error::Rejected) at the
    /// first that is not optimal.
    pub fn batch<N: Node + Sync>(&self, pairs: &[(N, N)]) -> Result<Vec<f64>> {
        self.collect(pairs, self.verifies, |engines, (from, to)| {
            let query = self.query(from, to, self.supply())?;
            if !self.verifies {
                return most(engines, query);
            }
            let answer = self.answer_best(engines, query)?;
            answer.require_optimal().map(|()| answer.delivered())
        })
    }

    /// What `keep` makes of the answer to each request, in order.
    pub fn batch_with<N: Node + Sync, T: Send>(
        &self,
        requests: &[Request<N>],
        keep: impl Fn(Answer) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.try_batch_with(requests, |answer| Ok(keep(answer)))
    }

    /// Like [`batch_with`](Self::batch_with), and `keep` may end the batch with an error, such as
    /// that of [`Answer::require_optimal`].
    pub fn try_batch_with<N: Node + Sync, T: Send>(
        &self,
        requests: &[Request<N>],
        keep: impl Fn(Answer) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.collect(requests, true, |engines, request| {
            let supply = request.supply.unwrap_or(self.supply_for(request.demand));
            let query = self.query(&request.from, &request.to, supply)?;
            keep(match request.demand {
                Some(demand) => self.answer_demand(engines, query, demand)?,
                None => self.answer_best(engines, query)?,
            })
        })
    }

    /// [`reach`](Self::reach) from every node, streamed in O(n) memory per thread.
    ///
    /// `keep` turns a source and its deliveries into a value, on any thread. `sink` gets those
    /// values in order of source, and may stop the run with an error.
    pub fn reach_all<T: Send, E: From<Error>>(
        &self,
        keep: impl Fn(NodeId, Vec<f64>) -> T + Sync,
        sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let sources: Vec<NodeId> = self.graph().nodes().collect();
        let row = |engines: &mut Engines<'_>, &source: &NodeId| {
            self.set_conditions(engines)?;
            let query = self.query(source, source, self.supply())?;
            Ok(keep(source, reach(engines, query)?))
        };
        // The index is built between waves, so their length must not depend on the threads.
        let longest_wave = ((1 << 22) / sources.len().max(1)).clamp(16, 256);
        self.pool
            .ask_all((&sources, longest_wave), false, row, sink)
    }

    pub(crate) fn collect<Q: Sync, T: Send>(
        &self,
        items: &[Q],
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_>, &Q) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut answers = Vec::new();
        answers.try_reserve_exact(items.len())?;
        let question = |engines: &mut Engines<'_>, item: &Q| {
            self.set_conditions(engines)?;
            question(engines, item)
        };
        self.pool
            .ask_all((items, LONGEST_WAVE), goes_backward, question, |answer| {
                answers.push(answer);
                Ok::<(), Error>(())
            })?;
        Ok(answers)
    }
}
