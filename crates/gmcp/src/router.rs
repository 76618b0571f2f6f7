use std::fmt;
use std::path::Path;
use std::sync::Arc;

use gmcp_cpu::engine::{Engines, Index};
use gmcp_cpu::{ArcRef, Graph, NodeId, Query, Route};
use gmcp_io::{Network, ReadOptions};

use crate::pool::Pool;
use crate::scenario::Scenario;
use crate::{Answer, CancelToken, Method, Result};

/// A node, by its name or by its [`NodeId`]. A bare number is neither, since it could be both.
pub trait Node {
    /// Its id in `network`.
    fn id_in(&self, network: &Network) -> Result<NodeId>;
}

impl Node for NodeId {
    fn id_in(&self, network: &Network) -> Result<NodeId> {
        network.graph().view().check_node(*self)?;
        Ok(*self)
    }
}

impl Node for str {
    fn id_in(&self, network: &Network) -> Result<NodeId> {
        Ok(network.node(self)?)
    }
}

impl Node for String {
    fn id_in(&self, network: &Network) -> Result<NodeId> {
        self.as_str().id_in(network)
    }
}

impl<N: Node + ?Sized> Node for &N {
    fn id_in(&self, network: &Network) -> Result<NodeId> {
        N::id_in(self, network)
    }
}

/// A network with its names, and every question about it.
///
/// It is `Send + Sync`, and clones share the network, the index and the buffers. The index is built
/// on all cores, by the question for which it has begun to pay, or at once by
/// [`prepare`](Self::prepare).
///
/// Every answer follows one rule for ties. Two amounts tie if they differ by no more than 1e-12 of
/// the larger. Of routes whose deliveries tie, the better one sends less; of those that tie again,
/// it has fewer arcs. An amount *arrives* if the delivery is larger or ties with it.
#[derive(Clone)]
pub struct Router {
    pub(crate) pool: Arc<Pool>,
    pub(crate) supply: Option<f64>,
    pub(crate) max_hops: Option<usize>,
    pub(crate) label_memory: usize,
    pub(crate) verifies: bool,
    pub(crate) cancel: Option<CancelToken>,
}

impl Router {
    /// Reads a network in any format. For other options, pass [`io::read`](crate::io::read)'s
    /// network to [`new`](Self::new). See [`Network::warnings`] for what the reader assumed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(gmcp_io::read(path, &ReadOptions::new())?))
    }

    /// A router with no conditions. It prepares nothing yet, so this takes no time.
    pub fn new(network: Network) -> Self {
        let pool = Pool::in_f64(
            Arc::new(Scenario::new(network)),
            Method::default(),
            Index::default(),
        );
        Self {
            pool: Arc::new(pool),
            supply: None,
            max_hops: None,
            label_memory: Index::LABEL_MEMORY,
            verifies: false,
            cancel: None,
        }
    }

    /// This router with an empty index and no lock in common, for the child of a fork.
    #[doc(hidden)]
    pub fn renewed(&self) -> Self {
        let pool = Arc::new(self.pool.renewed());
        Self {
            pool,
            ..self.clone()
        }
    }

    /// The network as the conditions leave it: an avoided arc has capacity 0.
    pub fn network(&self) -> &Network {
        &self.pool.scenario.network
    }

    /// The graph of [`network`](Self::network).
    pub fn graph(&self) -> &Graph {
        self.network().graph()
    }

    /// The capacity of `arc` as it was given. That differs from the graph's only after
    /// [`with_capacity_at_entry`](Self::with_capacity_at_entry).
    pub fn capacity(&self, arc: ArcRef) -> f64 {
        self.pool.scenario.capacity(arc)
    }

    /// Builds the best index for single questions now, rather than when it has begun to pay.
    pub fn prepare(&self) {
        self.pool.prepare();
    }

    /// The index as it is now, which tells its technique and its size.
    pub fn index(&self) -> Index {
        self.pool.index()
    }

    /// The supply of a question. The default of 1, which a network without capacities has, does not
    /// limit the search for a way to meet a demand.
    pub(crate) fn supply_for(&self, demand: Option<f64>) -> f64 {
        match demand {
            Some(_) => self.supply.unwrap_or(f64::INFINITY),
            None => self.supply(),
        }
    }

    /// A valid query. An avoided source gets no supply, or it could still deliver to itself.
    pub(crate) fn query(&self, from: impl Node, to: impl Node, supply: f64) -> Result<Query> {
        let (source, target) = (from.id_in(self.network())?, to.id_in(self.network())?);
        let query = Query::new(source, target).with_supply(supply);
        query.check(self.graph())?;
        Ok(match self.pool.scenario.avoided_nodes.contains(&source) {
            true => query.with_supply(0.0),
            false => query,
        })
    }

    /// Lends `question` the engines, set to this router's conditions. `goes_backward` says that it
    /// also searches from the target, which makes an index pay sooner.
    pub(crate) fn ask<T>(
        &self,
        goes_backward: bool,
        question: impl FnOnce(&mut Engines<'_>) -> Result<T>,
    ) -> Result<T> {
        self.check_cancelled()?;
        self.pool.ask(goes_backward, |engines| {
            self.set_conditions(engines)?;
            // Only a single question gets the flag. A batch checks it between its queries, since
            // its threads would contend for the flag's reference count.
            engines.set_cancel_flag(self.cancel.as_ref().map(|token| token.0.clone()));
            let answer = question(engines);
            engines.set_cancel_flag(None);
            answer
        })
    }

    /// Clones with other conditions share the engines, so every question starts with this.
    pub(crate) fn set_conditions(&self, engines: &mut Engines<'_>) -> Result<()> {
        engines.set_max_hops(self.max_hops);
        self.check_cancelled()
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        self.cancel.as_ref().map_or(Ok(()), CancelToken::check)
    }

    pub(crate) fn answer(&self, query: Query, route: Option<Route>) -> Answer {
        Answer::new(self.pool.scenario.clone(), query, self.max_hops, route)
    }
}

/// The most that can arrive.
pub(crate) fn most(engines: &mut Engines<'_>, query: Query) -> Result<f64> {
    Ok(engines.solve(query)?.map_or(0.0, |route| route.delivered()))
}

/// The most that each node can receive from the query's source.
pub(crate) fn reach(engines: &mut Engines<'_>, query: Query) -> Result<Vec<f64>> {
    Ok(engines.reach(query.source(), query.supply())?)
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router")
            .field("nodes", &self.graph().node_count())
            .field("arcs", &self.graph().arc_count())
            .field("index", &self.index().technique())
            .field("supply", &self.supply())
            .field("max_hops", &self.max_hops)
            .finish_non_exhaustive()
    }
}
