//! Many questions on all cores. To limit the threads, ask inside a rayon `ThreadPool`.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gmcp_cpu::NodeId;
use gmcp_cpu::engine::Engines;

use crate::memory::reserved;
use crate::{Answer, Error, Node, Result, Router, collected};

/// A batch of requests looks ahead after so many.
const FIRST_PART: usize = 4096;

/// A batch is answered in waves, whose answers are then copied to the result. This limits the copy.
const LONGEST_WAVE: usize = 1 << 18;

/// Fewer pairs than this share too little to be worth grouping.
const FEWEST_TO_GROUP: usize = 32;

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
    /// The most that can be delivered between each pair, in order. It breaks no ties, and pairs
    /// share their work, so it is far faster than [`batch_with`](Self::batch_with). An unknown node
    /// fails before any search.
    ///
    /// With verification, it finds and proves each whole route, and [fails](Error::Rejected) at the
    /// first that is not optimal.
    pub fn batch<N: Node + Sync>(&self, pairs: &[(N, N)]) -> Result<Vec<f64>> {
        let mut ids = reserved(pairs.len())?;
        for (from, to) in pairs {
            ids.push((from.id_in(self.network())?, to.id_in(self.network())?));
        }
        self.deliveries(&ids)
    }

    fn deliveries(&self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<f64>> {
        let is_groupable = (FEWEST_TO_GROUP..=u32::MAX as usize).contains(&pairs.len());
        if is_groupable && !self.verifies && self.pool.method.builds_index() {
            match self.deliveries_by_source(pairs) {
                // Gains can stop several pairs, and the error is to be that of the first.
                Err(_) if self.graph().has_gains() => {}
                result => return result,
            }
        }
        self.collect(pairs, self.verifies, |engines, &pair| {
            self.delivery(engines, pair)
        })
    }

    /// Takes the pairs of each source as a row of a table.
    fn deliveries_by_source(&self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<f64>> {
        self.check_supply(pairs.first().map(|pair| &pair.0))?;
        let label_memory = self.allows_lanes().then_some(self.label_memory);
        let index = label_memory.and_then(|bytes| self.pool.index_for_lanes(0, bytes));
        if let Some(lanes) = index.as_ref().and_then(|index| self.lanes(index)) {
            return Ok(lanes.pairs(pairs)?);
        }
        // A key is a source and then a position, in one number that is quick to sort.
        let key = |(at, pair): (usize, &(NodeId, _))| u64::from(pair.0.get()) << 32 | at as u64;
        let position = |&key: &u64| key as u32 as usize;
        let mut keys = collected(pairs.iter().enumerate().map(key))?;
        keys.sort_unstable();
        let by_source = || keys.chunk_by(|one, next| one >> 32 == next >> 32);
        let mut groups = reserved(by_source().count())?;
        groups.extend(by_source());

        let row = |engines: &mut Engines<'_>, group: &&[u64]| {
            let targets = collected(group.iter().map(|key| pairs[position(key)].1))?;
            self.row(engines, pairs[position(&group[0])].0, Some(&targets))
        };
        let mut all = collected(std::iter::repeat_n(0.0, pairs.len()))?;
        let mut done = 0;
        let mut store = |found: Vec<f64>| {
            for (key, &delivered) in keys[done..].iter().zip(&found) {
                all[position(key)] = delivered;
            }
            done += found.len();
            Ok::<(), Error>(())
        };
        let waves = (&groups[..], LONGEST_WAVE);
        let (rest, index) =
            (self.pool).ask_until_lanes(label_memory, waves, false, row, &mut store)?;
        if let Some(lanes) = self.lanes(&index) {
            let left = &keys[keys.len() - rest.iter().map(|group| group.len()).sum::<usize>()..];
            store(lanes.pairs(&collected(left.iter().map(|key| pairs[position(key)]))?)?)?;
        }
        Ok(all)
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
        let (mut kept, mut rest) = (reserved(requests.len())?, requests);
        while !rest.is_empty() {
            // Parts double, and each shows whether hub labels would pay for the rest.
            let part;
            (part, rest) = rest.split_at(kept.len().max(FIRST_PART).min(rest.len()));
            let cost = AtomicU64::new(0);
            kept.append(&mut self.collect(part, true, |engines, request| {
                let supply = request.supply.unwrap_or(self.supply_for(request.demand));
                let query = self.query(&request.from, &request.to, supply)?;
                let (answer, own) = self.priced_route(engines, query, request.demand)?;
                cost.fetch_add(own, Relaxed);
                keep(answer)
            })?);
            let cost = cost.into_inner();
            let to_come = (cost / part.len() as u64).saturating_mul(rest.len() as u64);
            self.pool.pay_for_routes(cost, to_come, self.label_memory);
        }
        Ok(kept)
    }

    pub(crate) fn collect<Q: Sync, T: Send>(
        &self,
        items: &[Q],
        goes_backward: bool,
        question: impl Fn(&mut Engines<'_>, &Q) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut answers = reserved(items.len())?;
        let question = |engines: &mut Engines<'_>, item: &Q| {
            self.set_conditions(engines)?;
            question(engines, item)
        };
        let keep = |answer| {
            answers.push(answer);
            Ok::<(), Error>(())
        };
        let waves = (items, LONGEST_WAVE);
        (self.pool).ask_until_lanes(None, waves, goes_backward, question, keep)?;
        Ok(answers)
    }
}
