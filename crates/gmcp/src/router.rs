use std::fmt;
use std::path::Path;
use std::sync::Arc;

use gmcp_cpu::engine::{Engines, Index};
use gmcp_cpu::{ArcRef, Graph, NodeId, Query, Route};
use gmcp_io::{Network, ReadOptions};

use crate::pool::Pool;
use crate::scenario::Scenario;
use crate::{Answer, Method, Result};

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
    pub(crate) verifies: bool,
}

impl Router {
    /// Reads a network in any format. For other options, pass [`io::read`](crate::io::read)'s
    /// network to [`new`](Self::new). See [`Network::warnings`] for what the reader assumed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(gmcp_io::read(path, &ReadOptions::new())?))
    }

    /// A router with no conditions. It takes no time.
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
            verifies: false,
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

    /// Builds the best index now, rather than when it has begun to pay.
    pub fn prepare(&self) {
        self.pool.prepare();
    }

    /// The index so far, for its technique and its size.
    pub fn index(&self) -> Index {
        self.pool.index()
    }

    /// The route that delivers most.
    pub fn solve(&self, from: impl Node, to: impl Node) -> Result<Answer> {
        let query = self.query(from, to, self.supply())?;
        self.ask(true, |engines| self.best(engines, query))
    }

    /// The route on which `amount` arrives for the least sent. Only a supply that was
    /// [given](Self::with_supply) limits that. If there is none, the answer tells the
    /// [most that can arrive](Answer::most_deliverable).
    pub fn deliver(&self, from: impl Node, to: impl Node, amount: f64) -> Result<Answer> {
        let query = self.query(from, to, self.supply.unwrap_or(f64::INFINITY))?;
        self.ask(true, |engines| self.cheapest(engines, query, amount))
    }

    /// Up to `count` routes that deliver something, best first. With verification, the verdict on a
    /// later one says how it falls short of the first.
    pub fn routes(&self, from: impl Node, to: impl Node, count: usize) -> Result<Vec<Answer>> {
        let query = self.query(from, to, self.supply())?;
        self.ask(true, |engines| {
            let routes = engines.routes(query, count)?.into_iter();
            routes
                .map(|route| self.verified(engines, self.answer(query, Some(route))))
                .collect()
        })
    }

    /// The routes that are best for some [range of supplies](Answer::supplies), most efficient
    /// first. With verification, each is proved to be the cheapest for what it delivers.
    pub fn curve(&self, from: impl Node, to: impl Node) -> Result<Vec<Answer>> {
        let query = self.query(from, to, self.supply())?;
        self.ask(true, |engines| {
            let segments = engines.curve(query)?.into_iter();
            let answers = segments.map(|segment| {
                let mut answer = self.answer(query, Some(segment.route().clone()));
                answer.supplies = Some(segment.supplies());
                self.verified(engines, answer)
            });
            answers.collect()
        })
    }

    /// The most that each node can receive, by node id: 0 if nothing.
    pub fn reach(&self, from: impl Node) -> Result<Vec<f64>> {
        let query = self.query(&from, &from, self.supply())?;
        self.ask(false, |engines| {
            Ok(engines.reach(query.source(), query.supply())?)
        })
    }

    /// Nothing starts from a node that is avoided.
    pub(crate) fn query(&self, from: impl Node, to: impl Node, supply: f64) -> Result<Query> {
        let (source, target) = (from.id_in(self.network())?, to.id_in(self.network())?);
        let query = Query::new(source, target).with_supply(supply);
        query.check(self.graph())?;
        Ok(match self.pool.scenario.avoided_nodes.contains(&source) {
            true => query.with_supply(0.0),
            false => query,
        })
    }

    pub(crate) fn ask<T>(
        &self,
        goes_backward: bool,
        question: impl FnOnce(&mut Engines<'_>) -> Result<T>,
    ) -> Result<T> {
        self.pool.ask(goes_backward, |engines| {
            engines.set_max_hops(self.max_hops);
            question(engines)
        })
    }

    pub(crate) fn best(&self, engines: &mut Engines<'_>, query: Query) -> Result<Answer> {
        let mut answer = self.answer(query, engines.solve_cheapest(query)?);
        answer.rounds = Some(engines.work().rounds()).filter(|&rounds| rounds > 0);
        self.verified(engines, answer)
    }

    pub(crate) fn cheapest(
        &self,
        engines: &mut Engines<'_>,
        query: Query,
        demand: f64,
    ) -> Result<Answer> {
        let mut answer = self.answer(query, engines.deliver(query, demand)?);
        answer.demand = Some(demand);
        if answer.route.is_none() {
            answer.most_deliverable = Some(most(engines, query)?);
        }
        self.verified(engines, answer)
    }

    fn answer(&self, query: Query, route: Option<Route>) -> Answer {
        Answer::new(self.pool.scenario.clone(), query, self.max_hops, route)
    }
}

/// The most that can arrive.
pub(crate) fn most(engines: &mut Engines<'_>, query: Query) -> Result<f64> {
    Ok(engines.solve(query)?.map_or(0.0, |route| route.delivered()))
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
