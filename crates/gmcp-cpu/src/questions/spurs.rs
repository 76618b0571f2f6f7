//! The spur searches of Yen's method, by A* with a backward shortest-path tree as the potential.
//!
//! One search back from the target gives each node its most efficient path there, among those that
//! can deliver a *demand* which every wanted route meets. That bounds any route that leaves a
//! prefix. A* then searches on efficiency alone, and ends at the first node whose tree path avoids
//! the prefix. If the route so found delivers as much as its bound, it is the best of its spur.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Query, Real, Route, transfer};

use crate::base::{Incoming, NONE, SolveError, filled};
use crate::engine::{Limits, Merit, exceeds};
use crate::search::{AStarLabels, HopLabel, Offer, penalised, settle};

/// The routes that follow a route for `fixed` arcs, to `node`, and then take any but `arc`.
pub(super) struct Spur<'s, F> {
    pub(super) fixed: usize,
    pub(super) node: NodeId,
    pub(super) arc: ArcId,
    /// Further arcs that those routes must not take from `node`.
    banned: &'s [ArcId],
    /// What the prefix delivers, and its efficiency.
    pub(super) held: F,
    efficiency: F,
    /// No route of the spur that meets the demand is better than this.
    pub(super) bound: Merit<F>,
}

impl<'s, F: Real> Spur<'s, F> {
    /// A spur for each hop of `route`, whose merit is `bound`.
    pub(super) fn all(
        route: &Route<F>,
        supply: F,
        bound: Merit<F>,
        banned: &'s [ArcId],
    ) -> Vec<Self> {
        let (mut held, mut efficiency) = (supply, F::one());
        let spur = |(fixed, arc): (usize, ArcRef<F>)| {
            let (node, id) = (arc.tail(), arc.id());
            let spur = Self {
                fixed,
                node,
                arc: id,
                banned,
                held,
                efficiency,
                bound,
            };
            held = arc.transfer(held);
            efficiency = transfer(F::infinity(), arc.factor(), efficiency);
            spur
        };
        route
            .hops()
            .iter()
            .map(|hop| hop.arc())
            .enumerate()
            .map(spur)
            .collect()
    }

    /// The bound on routes whose rest is no more efficient than `rest`, and that deliver at most
    /// `most`.
    fn bound_with(&self, rest: HopLabel<F>, most: F) -> Merit<F> {
        Merit {
            delivered: transfer(F::infinity(), rest.value, self.held).lesser(most),
            efficiency: transfer(F::infinity(), rest.value, self.efficiency),
            hops: self.fixed + rest.hops as usize,
        }
    }
}

pub(super) enum SpurResult<F> {
    Best(Route<F>),
    NoneWanted,
    /// Only a full search can tell.
    Unknown,
}

pub(super) struct SpurSearch<'g, F> {
    tree: BackwardTree<'g, F>,
    search: AStarLabels<F>,
    /// Per node, the earliest place on the present route that its tree path visits, once computed.
    first_visits: Vec<Option<u32>>,
    known: Vec<u32>,
}

/// Each node's most efficient path to the target.
struct BackwardTree<'g, F> {
    graph: GraphView<'g, F>,
    target: u32,
    limits: Limits,
    incoming: Incoming,
    demand: F,
    labels: AStarLabels<F>,
    /// Per node, its place on the present route, or `NONE`.
    places: Vec<u32>,
    placed: Vec<NodeId>,
}

impl<'g, F: Real> SpurSearch<'g, F> {
    /// Whether to build the tree. In a dense graph it costs more than a short route's spur
    /// searches.
    pub(super) fn pays_off(graph: GraphView<'_, F>, route: &Route<F>) -> bool {
        let degree = graph.arc_count() / graph.node_count();
        !graph.has_gains() && degree <= 8 * route.hops().len()
    }

    pub(super) fn new(
        graph: GraphView<'g, F>,
        target: NodeId,
        limits: &Limits,
    ) -> Result<Self, SolveError> {
        let node_count = graph.node_count();
        let mut tree = BackwardTree {
            graph,
            target: target.get(),
            limits: limits.clone(),
            incoming: Incoming::of(graph)?,
            demand: F::zero(),
            labels: AStarLabels::new(node_count)?,
            places: filled(node_count, NONE)?,
            placed: Vec::new(),
        };
        tree.search();
        Ok(Self {
            tree,
            search: AStarLabels::new(node_count)?,
            first_visits: filled(node_count, None)?,
            known: Vec::new(),
        })
    }

    /// Declares that only routes that deliver `amount` are wanted. Returns whether that raises the
    /// demand, after which spurs must be ranked again.
    pub(super) fn demand(&mut self, amount: F) -> bool {
        let is_higher = amount > F::FLOOR && exceeds(amount, self.tree.demand);
        if is_higher {
            self.tree.demand = amount;
            self.tree.search();
        }
        is_higher
    }

    /// Tightens the bounds of the spurs of `route`, drops those that lead nowhere, and puts the
    /// most promising last.
    pub(super) fn rank(&mut self, route: &Route<F>, spurs: &mut Vec<Spur<'_, F>>) {
        for node in self.known.drain(..) {
            self.first_visits[node as usize] = None;
        }
        self.tree.follow(route);
        spurs.retain_mut(|spur| {
            let (mut rest, mut most) = (HopLabel::new(F::zero()), F::zero());
            for arc in self.tree.arcs_from(spur, spur.node) {
                let onward = self.tree.labels.get(arc.head().get());
                most = most.greater(transfer(
                    F::infinity(),
                    onward.value,
                    arc.transfer(spur.held),
                ));
                if onward.times(arc.factor()) > rest {
                    rest = onward.times(arc.factor());
                }
            }
            spur.bound = spur.bound_with(rest, most.lesser(spur.bound.delivered));
            most > F::zero()
        });
        // Deliveries are cut to single precision, so that efficiency decides where they differ only
        // by rounding.
        spurs.sort_by_cached_key(|Spur { bound, .. }| {
            let efficiency = penalised(bound.efficiency, bound.hops as u32).widen();
            (
                bound.delivered.widen().to_bits() >> 29,
                efficiency.to_bits(),
            )
        });
    }

    /// Looks for the best route of a ranked `spur` of `route`, as long as its bound `is_wanted`.
    pub(super) fn find(
        &mut self,
        query: Query<F>,
        route: &Route<F>,
        spur: &Spur<'_, F>,
        is_wanted: impl Fn(Merit<F>) -> bool,
    ) -> Result<SpurResult<F>, SolveError> {
        let tree = &self.tree;
        let whole = |node: u32, label: HopLabel<F>| {
            let onward = tree.labels.get(node);
            let value = transfer(F::infinity(), onward.value, label.value);
            HopLabel {
                value,
                hops: label.hops + onward.hops,
            }
        };
        let (start, mut found) = (spur.node.get(), None);
        let is_done = |_: &_, node, label| {
            if node == start {
                return false;
            }
            let bound = spur.bound_with(whole(node, label), spur.bound.delivered);
            if !is_wanted(bound) {
                return true;
            }
            let first_visit = tree.first_visit(node, &mut self.first_visits, &mut self.known);
            found = (first_visit as usize > spur.fixed).then_some((node, bound));
            found.is_some()
        };
        let key = |node, label| whole(node, label).score();
        settle(
            &mut self.search.start(start, F::one(), key),
            is_done,
            |node, label| {
                tree.arcs_from(spur, NodeId::new(node))
                    .map(move |arc| Offer {
                        node: arc.head().get(),
                        arc: arc.id().get(),
                        label: label.times(arc.factor()),
                    })
            },
        );
        let Some((node, bound)) = found else {
            return Ok(SpurResult::NoneWanted);
        };

        let graph = tree.graph;
        let tail = |arc| graph.arc(arc).map_or(start, |arc| arc.tail().get());
        let detour = self.search.trace(node, tail).into_iter().rev();
        let onward = tree.labels.trace(node, |arc| graph.heads()[arc.index()]);
        let arcs = route.arcs().take(spur.fixed).chain(detour).chain(onward);
        let route = Route::along(graph, query.source(), arcs, query.supply())?;
        let is_best =
            !exceeds(bound.delivered, route.delivered()) && tree.limits.allows_hops(bound.hops);
        Ok(if is_best {
            SpurResult::Best(route)
        } else {
            SpurResult::Unknown
        })
    }
}

impl<F: Real> BackwardTree<'_, F> {
    fn search(&mut self) {
        let (graph, demand, limits) = (self.graph, self.demand, &self.limits);
        let offer = |(tail, arc): (u32, ArcId), onward: HopLabel<F>| {
            let capacity = graph.capacities()[arc.index()];
            let factor = graph.factors()[arc.index()];
            let most = transfer(capacity, factor, F::infinity());
            (meets(most, onward, demand) && limits.allows(arc, tail)).then(|| Offer {
                node: tail,
                arc: arc.get(),
                label: onward.times(factor),
            })
        };
        settle(
            &mut self
                .labels
                .start(self.target, F::one(), |_, onward| onward.score()),
            |_, _, _| false,
            |node, onward| {
                let entering = self.incoming.row(node).iter();
                entering.filter_map(move |&arc| offer(arc, onward))
            },
        );
    }

    /// Makes `route` the present route.
    fn follow(&mut self, route: &Route<F>) {
        for node in self.placed.drain(..) {
            self.places[node.index()] = NONE;
        }
        self.placed.extend(route.nodes());
        for (place, node) in (0..).zip(&self.placed) {
            self.places[node.index()] = place;
        }
    }

    /// The arcs out of `node` that a wanted route of `spur` may take.
    fn arcs_from<'a>(
        &'a self,
        spur: &'a Spur<'_, F>,
        node: NodeId,
    ) -> impl Iterator<Item = ArcRef<F>> + 'a {
        self.graph.arcs_from(node).filter(move |arc| {
            let (id, head) = (arc.id(), arc.head().get());
            let is_banned = node == spur.node && (id == spur.arc || spur.banned.contains(&id));
            self.places[head as usize] as usize > spur.fixed
                && meets(arc.transfer(spur.held), self.labels.get(head), self.demand)
                && self.limits.allows(id, head)
                && !is_banned
        })
    }

    /// The earliest place on the route that the tree path from `node` visits. There is always one,
    /// since both end at the target.
    fn first_visit(&self, node: u32, memo: &mut [Option<u32>], known: &mut Vec<u32>) -> u32 {
        let (unknown_from, mut next) = (known.len(), Some(node));
        while let Some(node) = next.filter(|&node| memo[node as usize].is_none()) {
            known.push(node);
            next = self
                .labels
                .parent(node)
                .map(|arc| self.graph.heads()[arc.index()]);
        }
        let mut first = next.and_then(|node| memo[node as usize]).unwrap_or(NONE);
        for &node in known[unknown_from..].iter().rev() {
            first = first.min(self.places[node as usize]);
            memo[node as usize] = Some(first);
        }
        first
    }
}

/// Whether `held` can deliver something over the path `onward`, and at least `demand`.
fn meets<F: Real>(held: F, onward: HopLabel<F>, demand: F) -> bool {
    let delivered = transfer(F::infinity(), onward.value, held);
    delivered > F::zero() && delivered >= demand
}
