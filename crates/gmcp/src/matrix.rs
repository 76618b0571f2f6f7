//! Tables of many sources by many targets.
//!
//! Rows come from the engines one by one until the index has a hierarchy or hub labels, and then
//! in vector lanes.

use gmcp_cpu::NodeId;
use gmcp_cpu::engine::{BestSources, Engines, Index, ManyToMany};

use crate::memory::{copied, reserved};
use crate::router::{most, reach};
use crate::{Error, Node, Result, Router, collected};

/// With fewer sources, lanes do not pay for a row that has an eighth of the nodes.
const FEWEST_FOR_LONG_ROWS: usize = 4;

/// The best sources are read off a table of at most so many cells, or with lanes so many a node.
/// For a larger one, a search is faster.
const SMALL_TABLE: usize = 16;
const CELLS_PER_NODE: usize = 64;

/// The sources and targets of a table, which are valid. With no `targets` its rows are those of
/// [`Router::reach`].
#[derive(Clone, Copy)]
struct Ends<'a> {
    sources: &'a [NodeId],
    targets: Option<&'a [NodeId]>,
}

/// These use all cores, and build the index as soon as the rows to come repay it. Their results are
/// the same on any number of threads. They break no ties between routes.
impl Router {
    /// The most that each source can deliver to each target, row after row: that from `sources[i]`
    /// to `targets[j]` is at `i * targets.len() + j`. It is 0 if nothing arrives.
    ///
    /// With verification, it proves each delivery as [`batch`](Self::batch) does.
    pub fn matrix(&self, sources: &[impl Node], targets: &[impl Node]) -> Result<Vec<f64>> {
        let (sources, targets) = (&self.ids(sources)?, Some(&self.ids(targets)?[..]));
        self.table(Ends { sources, targets })
    }

    /// [`matrix`](Self::matrix), streamed. `keep` turns a source and its row into a value, on any
    /// thread. `sink` gets those values in order, and may stop the run with an error.
    pub fn matrix_rows<T: Send, E: From<Error>>(
        &self,
        sources: &[impl Node],
        targets: &[impl Node],
        keep: impl Fn(NodeId, &[f64]) -> T + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sources, targets) = (&self.ids(sources)?, Some(&self.ids(targets)?[..]));
        self.stream(Ends { sources, targets }, &keep, &mut sink)
    }

    /// [`reach`](Self::reach) from each of `sources`, row after row.
    pub fn reach_from(&self, sources: &[impl Node]) -> Result<Vec<f64>> {
        let (sources, targets) = (&self.ids(sources)?, None);
        self.table(Ends { sources, targets })
    }

    /// [`reach`](Self::reach) from every node, streamed in O(n) memory per thread.
    ///
    /// `keep` turns a source and its deliveries into a value, on any thread. `sink` gets those
    /// values in order of source, and may stop the run with an error.
    pub fn reach_all<T: Send, E: From<Error>>(
        &self,
        keep: impl Fn(NodeId, Vec<f64>) -> T + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sources, targets) = (&self.all_nodes()?, None);
        let keep = |source, row: &[f64]| Ok(keep(source, copied(row)?));
        let mut sink = |kept: Result<T>| sink(kept?);
        self.stream(Ends { sources, targets }, &keep, &mut sink)
    }

    /// For each target, the source that can deliver most to it and how much, or `None` if nothing
    /// arrives. Of sources whose deliveries tie, it is the first in `sources`.
    pub fn best_sources(
        &self,
        sources: &[impl Node],
        targets: &[impl Node],
    ) -> Result<Vec<Option<(NodeId, f64)>>> {
        self.best_of(&self.ids(sources)?, &self.ids(targets)?)
    }

    /// As [`prepare`](Self::prepare), and also builds hub labels now if they suit the network. They
    /// serve only tables and large batches, which otherwise build them when that pays.
    pub fn prepare_tables(&self) {
        self.prepare();
        self.pool.index_for_lanes(u64::MAX, self.label_memory);
    }

    fn best_of(
        &self,
        sources: &[NodeId],
        targets: &[NodeId],
    ) -> Result<Vec<Option<(NodeId, f64)>>> {
        let graph = self.graph().view();
        let most_cells = match ManyToMany::is_possible(&self.index(), self.label_memory) {
            true => CELLS_PER_NODE * graph.node_count(),
            false => SMALL_TABLE,
        };
        let is_large = sources.len().saturating_mul(targets.len()) > most_cells;
        if is_large && self.allows_lanes() && !self.verifies && !graph.has_gains() {
            self.check_supply(sources.first())?;
            let supplied = &mut sources.iter().map(|&source| match self.check_cancelled() {
                Ok(()) => Ok((source, self.supply_of(source))),
                Err(_) => Err(gmcp_cpu::SolveError::Cancelled),
            });
            return Ok(BestSources::search(graph, supplied, targets)?.0);
        }
        let mut best = BestSources::new(targets.len())?;
        let keep = |source, row: &[f64]| (source, copied(row).map_err(Error::from));
        let add = |(source, row): (_, Result<Vec<f64>>)| row.map(|row| best.add_row(source, &row));
        self.matrix_rows(sources, targets, keep, add)?;
        Ok(best.0)
    }

    fn table(&self, ends: Ends<'_>) -> Result<Vec<f64>> {
        let width = ends.targets.map_or(self.graph().node_count(), <[_]>::len);
        let (mut table, size) = (Vec::new(), ends.sources.len().saturating_mul(width));
        table.try_reserve_exact(size)?;
        let mut append = |row: Vec<f64>| {
            table.extend(row);
            Ok::<(), Error>(())
        };
        let (rest, index) = self.rows_until_lanes(ends, &|_, row| row, &mut append)?;
        if let Some(lanes) = self.lanes(&index) {
            let (done, targets) = (table.len(), self.columns(ends)?);
            table.resize(size, 0.0);
            lanes.fill(rest, &targets, &mut table[done..])?;
        }
        Ok(table)
    }

    fn stream<T: Send, E: From<Error>>(
        &self,
        ends: Ends<'_>,
        keep: &(dyn Fn(NodeId, &[f64]) -> T + Sync),
        sink: &mut dyn FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (rest, index) = self.rows_until_lanes(ends, &|source, row| keep(source, &row), sink)?;
        let Some(lanes) = self.lanes(&index) else {
            return Ok(());
        };
        let fail = |error| Error::from(error).into();
        lanes.stream((rest, &self.columns(ends)?), keep, sink, fail)
    }

    /// Returns the sources that are left for lanes, and the index that has them.
    fn rows_until_lanes<'a, T: Send, E: From<Error>>(
        &self,
        ends: Ends<'a>,
        keep: &(dyn Fn(NodeId, Vec<f64>) -> T + Sync),
        sink: &mut dyn FnMut(T) -> Result<(), E>,
    ) -> Result<(&'a [NodeId], Index), E> {
        let node_count = self.graph().node_count();
        let width = ends.targets.map_or(node_count, <[_]>::len);
        let proves = self.verifies && ends.targets.is_some();
        let lanes_pay = ends.sources.len() >= FEWEST_FOR_LONG_ROWS || 8 * width < node_count;
        let wants_lanes = lanes_pay && !proves && self.allows_lanes();
        let label_memory = wants_lanes.then_some(self.label_memory);
        let row = |engines: &mut Engines<'_>, &source: &NodeId| {
            Ok(keep(source, self.row(engines, source, ends.targets)?))
        };
        // The index is built between waves, so their length must not depend on the threads.
        let waves = (ends.sources, ((1 << 22) / width.max(1)).clamp(16, 256));
        self.check_supply(ends.sources.first())?;
        self.pool
            .ask_until_lanes(label_memory, waves, proves, row, sink)
    }

    /// What `source` can deliver to each of `targets`, or to every node.
    pub(crate) fn row(
        &self,
        engines: &mut Engines<'_>,
        source: NodeId,
        targets: Option<&[NodeId]>,
    ) -> Result<Vec<f64>> {
        self.set_conditions(engines)?;
        match targets {
            None => reach(engines, self.query(source, source, self.supply())?),
            Some(targets) if self.verifies => {
                let mut row = reserved(targets.len())?;
                for &target in targets {
                    self.check_cancelled()?;
                    row.push(self.delivery(engines, (source, target))?);
                }
                Ok(row)
            }
            Some(targets) => Ok(engines.row(source, self.supply_of(source), targets)?),
        }
    }

    /// What `pair` delivers, with a proof if the router verifies.
    pub(crate) fn delivery(
        &self,
        engines: &mut Engines<'_>,
        pair: (NodeId, NodeId),
    ) -> Result<f64> {
        let query = self.query(pair.0, pair.1, self.supply())?;
        if !self.verifies {
            return most(engines, query);
        }
        let answer = self.answer_best(engines, query)?;
        answer.require_optimal().map(|()| answer.delivered())
    }

    /// Lanes count no hops, and another method than the default wants its own engines.
    pub(crate) fn allows_lanes(&self) -> bool {
        self.max_hops.is_none() && self.pool.method.builds_index()
    }

    pub(crate) fn lanes<'a>(&'a self, index: &'a Index) -> Option<ManyToMany<'a>> {
        let cancel = self.cancel.as_ref().map(|token| &*token.0);
        let supply_of = Box::new(|source| self.supply_of(source));
        ManyToMany::new((index, self.label_memory), supply_of, cancel)
    }

    /// Fails if there is a `source` and the supply is not valid.
    pub(crate) fn check_supply(&self, source: Option<&NodeId>) -> Result<()> {
        source.map_or(Ok(()), |it| self.query(it, it, self.supply()).map(drop))
    }

    /// The supply of a valid question from `source`.
    fn supply_of(&self, source: NodeId) -> f64 {
        let query = self.query(source, source, self.supply());
        query.map_or(0.0, |query| query.supply())
    }

    fn columns(&self, ends: Ends<'_>) -> Result<Vec<NodeId>> {
        (ends.targets).map_or_else(|| self.all_nodes(), |it| Ok(copied(it)?))
    }

    fn all_nodes(&self) -> Result<Vec<NodeId>> {
        Ok(collected(
            (0..self.graph().node_count() as u32).map(NodeId::new),
        )?)
    }

    fn ids(&self, nodes: &[impl Node]) -> Result<Vec<NodeId>> {
        let mut ids = reserved(nodes.len())?;
        for node in nodes {
            ids.push(node.id_in(self.network())?);
        }
        Ok(ids)
    }
}
