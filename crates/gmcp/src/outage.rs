//! Outage studies: what some pairs deliver with each arc or node out of service in turn.
//!
//! Taking out what a best route does not use leaves that route the best. So a study searches again
//! only where an outage *hits* a pair's best route. The network and its index stay as they are.
//!
//! ```
//! use gmcp::outage::{Element, Of};
//! use gmcp::{ReadOptions, Router};
//!
//! let table = "from,to,capacity,factor\ndam,lock,10,0.5\nlock,farm,4,0.75\ndam,farm,2,1\n";
//! let router = Router::new(gmcp::io::read_from(table.as_bytes(), &ReadOptions::new())?);
//! let outages = router.outages(&[("dam", "farm")], Of::Arcs)?;
//! assert!(outages.iter().map(|it| it.out).eq([Element::Arc(0), Element::Arc(1)]));
//! assert_eq!((outages[0].baseline, outages[0].delivered), (3.0, 2.0));
//! # Ok::<(), gmcp::Error>(())
//! ```

use gmcp_cpu::{ArcId, NodeId, Query};

use crate::memory::{copied, filled, reserved};
use crate::{Error, Node, Result, Router, collected};

/// What a study takes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Of {
    /// Each arc. Both directions of an undirected link go out together.
    Arcs,
    /// Each node, a pair's own source and target included.
    Nodes,
}

/// One thing that is out of service.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Element {
    /// The arc with this 0-based place in the input.
    Arc(usize),
    /// A node, with all its arcs.
    Node(NodeId),
}

/// An outage that hits the best route of a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// What is out.
    pub out: Element,
    /// The pair's place among those that were asked about.
    pub pair: usize,
    /// The most that the pair still delivers.
    pub delivered: f64,
    /// What it delivers with nothing out.
    pub baseline: f64,
}

/// The first half of a study: where the best routes can be hit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exposure {
    /// What each pair delivers with nothing out.
    pub baselines: Vec<f64>,
    /// Each element of each best route, with the place of that pair, in ascending order.
    pub hits: Vec<(Element, usize)>,
}

/// These use all cores. With verification, each delivery is proved as in [`batch`](Self::batch).
impl Router {
    /// Every outage that hits the best route of a pair, in order of element and then of pair.
    ///
    /// To study only some outages, or to spread the work over machines, call its two halves:
    /// [`exposure`](Self::exposure), and then [`batch_without`](Self::batch_without).
    pub fn outages<N: Node + Sync>(&self, pairs: &[(N, N)], of: Of) -> Result<Vec<Outage>> {
        let Exposure { baselines, hits } = self.exposure(pairs, of)?;
        let cases = (hits.iter()).map(|&(out, pair)| (out, &pairs[pair].0, &pairs[pair].1));
        let deliveries = self.batch_without(&collected(cases)?)?;
        Ok(collected(hits.into_iter().zip(deliveries).map(
            |((out, pair), delivered)| Outage {
                out,
                pair,
                delivered,
                baseline: baselines[pair],
            },
        ))?)
    }

    /// Finds the route of [`solve`](Self::solve) for each pair, and lists its arcs or its nodes.
    pub fn exposure<N: Node + Sync>(&self, pairs: &[(N, N)], of: Of) -> Result<Exposure> {
        let routes = self.collect(pairs, true, |engines, (from, to)| {
            let answer = self.answer_best(engines, self.query(from, to, self.supply())?)?;
            answer.require_optimal()?;
            let used = match (answer.route(), of) {
                (None, _) => Vec::new(),
                (Some(route), Of::Arcs) => collected(
                    route
                        .hops()
                        .iter()
                        .map(|hop| Element::Arc(hop.arc().input_index())),
                )?,
                (Some(route), Of::Nodes) => collected(route.nodes().map(Element::Node))?,
            };
            Ok((answer.delivered(), used))
        })?;
        let mut hits = reserved(routes.iter().map(|(_, used)| used.len()).sum())?;
        for (pair, (_, used)) in routes.iter().enumerate() {
            hits.extend(used.iter().map(|&out| (out, pair)));
        }
        hits.sort_unstable();
        let baselines = collected(routes.iter().map(|&(delivered, _)| delivered))?;
        Ok(Exposure { baselines, hits })
    }

    /// For each `(out, from, to)`, in order, the most that can be delivered while `out` is out.
    pub fn batch_without<N: Node + Sync>(&self, cases: &[(Element, N, N)]) -> Result<Vec<f64>> {
        let arcs = self.arcs_out(cases)?;
        // Cases with the same pair share the bounds that guide their searches, so ask them in a row.
        let mut queries = reserved(cases.len())?;
        for (place, (_, from, to)) in cases.iter().enumerate() {
            queries.push((self.query(from, to, self.supply())?, place));
        }
        queries.sort_unstable_by_key(|&(query, place)| (query.source(), query.target(), place));
        let found = self.collect(&queries, false, |engines, &(query, place)| {
            let route = match cases[place].0 {
                out if self.verifies => return self.proved_without(out, query),
                Element::Node(node) => engines.solve_avoiding(query, &[node], &[])?,
                Element::Arc(index) => {
                    let first = arcs.partition_point(|arc| arc.0 < index);
                    let ids = arcs[first..].iter().take_while(|arc| arc.0 == index);
                    engines.solve_avoiding(query, &[], &Vec::from_iter(ids.map(|arc| arc.1)))?
                }
            };
            Ok(route.map_or(0.0, |route| route.delivered()))
        })?;
        let mut deliveries = copied(&found)?;
        for ((_, place), delivered) in queries.into_iter().zip(found) {
            deliveries[place] = delivered;
        }
        Ok(deliveries)
    }

    /// The checker must see the network as the outage leaves it, so this closes `out` in a copy.
    fn proved_without(&self, out: Element, query: Query) -> Result<f64> {
        let damaged = match out {
            Element::Arc(arc) => self.clone().avoiding_arcs([arc])?,
            Element::Node(node) => self.clone().avoiding_nodes([node])?,
        };
        let answer = damaged.solve(query.source(), query.target())?;
        answer.require_optimal().map(|()| answer.delivered())
    }

    /// The place in the input and the id of each arc that is out in some case, in order of place.
    fn arcs_out<N>(&self, cases: &[(Element, N, N)]) -> Result<Vec<(usize, ArcId)>> {
        let indices = cases.iter().filter_map(|case| match case.0 {
            Element::Arc(index) => Some(index),
            Element::Node(_) => None,
        });
        let arcs = self.graph().arcs();
        let places = arcs.clone().map(|arc| arc.input_index() + 1).max();
        let mut is_out = filled(places.unwrap_or(0), false)?;
        for index in indices.clone() {
            *is_out.get_mut(index).ok_or(Error::UnknownArc { index })? = true;
        }
        let mut out = Vec::new();
        for arc in arcs.filter(|arc| is_out[arc.input_index()]) {
            out.try_reserve(1)?;
            out.push((arc.input_index(), arc.id()));
        }
        out.sort_unstable();
        let is_unknown = |index: &usize| out.binary_search_by_key(index, |arc| arc.0).is_err();
        match indices.clone().find(is_unknown) {
            Some(index) => Err(Error::UnknownArc { index }),
            None => Ok(out),
        }
    }
}
