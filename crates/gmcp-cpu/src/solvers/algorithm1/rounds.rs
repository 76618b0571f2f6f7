use alloc::vec::Vec;

use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Query, Real, transfer};

use super::back_end::{ShortestPaths, Tree};
use super::prefixes::{Prefix, Prefixes};
use crate::base::{NONE, SolveError, filled, reserve, reserved, zeroed};
use crate::search::{Labels, Simd, source_label};

/// Which arcs a round of [`Algorithm1`](super::Algorithm1) replaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replace {
    /// Every arc that the flows along the shortest-path tree can saturate.
    #[default]
    AllSaturated,
    /// The last saturated arc of the shortest path, as the paper prints it.
    OneArc,
}

/// What Algorithm 1 remembers between rounds, and the round itself. An artificial arc is kept as a
/// *seed*: a label with which its head starts the next search.
#[derive(Clone, Debug)]
pub(super) struct Rounds<F> {
    target: NodeId,
    simd: Simd,
    tree: Tree<F>,
    /// Per node, what its best artificial arc brings, and the walk that it stands for.
    seeds: Labels<F>,
    seed_prefixes: Vec<Prefix>,
    prefixes: Prefixes,
    /// Per node, the capacity up to which its arcs have been replaced.
    replaced_up_to: Labels<F>,
    /// Per node of this round's tree: what arrives when capacities count, the node before it, and
    /// the walk to it, which is built on demand.
    flows: Labels<F>,
    tails: Vec<u32>,
    tree_prefixes: Vec<Option<Prefix>>,
    pending: Vec<ArcRef<F>>,
    unlinked: Vec<u32>,
    raised: Vec<u32>,
    saturated: Vec<usize>,
}

impl<F: Real> Rounds<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        let labels = || Labels::new(node_count, F::zero());
        Ok(Self {
            target: NodeId::new(0),
            simd: Simd::default(),
            tree: Tree { labels: labels()? },
            seeds: labels()?,
            seed_prefixes: filled(node_count, Prefix::EMPTY)?,
            prefixes: Prefixes::default(),
            replaced_up_to: labels()?,
            flows: labels()?,
            tails: zeroed(node_count)?,
            tree_prefixes: filled(node_count, None)?,
            pending: reserved(node_count)?,
            unlinked: reserved(node_count)?,
            raised: Vec::new(),
            saturated: Vec::new(),
        })
    }

    /// Turns the source's arcs into seeds, which leaves the source a dead end.
    pub(super) fn begin(
        &mut self,
        back_end: &mut impl ShortestPaths<F>,
        query: Query<F>,
    ) -> Result<(), SolveError> {
        back_end.reset();
        self.seeds.clear();
        self.prefixes.clear();
        self.replaced_up_to.clear();
        self.raised.clear();
        self.target = query.target();
        let (source, supply) = (query.source(), source_label(query.supply()));
        self.make_room(back_end.graph().row(source).heads().len() + 1)?;
        self.raise_seed(source.get(), supply, |_| Prefix::EMPTY);
        for arc in back_end.graph().arcs_from(source) {
            let prefix = |this: &mut Self| this.prefixes.extend(Prefix::EMPTY, arc.id());
            self.raise_seed(arc.head().get(), arc.transfer(supply), prefix);
        }
        self.replaced_up_to.set(source.get(), F::infinity(), NONE);
        back_end.remove_arcs_up_to(source, F::infinity());
        Ok(())
    }

    /// Room for so many artificial arcs, and for the prefixes that lead to them.
    fn make_room(&mut self, arcs: usize) -> Result<(), SolveError> {
        reserve(&mut self.raised, arcs)?;
        reserve(&mut self.saturated, arcs)?;
        self.prefixes.reserve(arcs + self.tails.len())
    }

    /// Searches once and replaces arcs. Returns whether the search found the answer.
    pub(super) fn run_round<P: ShortestPaths<F>>(
        &mut self,
        back_end: &mut P,
        replace: Replace,
    ) -> Result<bool, P::Error> {
        self.raised.sort_unstable();
        self.raised.dedup();
        for node in self.raised.drain(..) {
            back_end.raise_seed(NodeId::new(node), self.seeds.get(node));
        }
        self.tree.labels.clear();
        self.flows.clear();
        back_end.search(self.target, &mut self.tree)?;
        self.make_room(1)?;

        let target = self.target.get();
        let estimate = self.tree.labels.get(target);
        if estimate.is_zero() || self.flow_to(back_end.graph(), target)? >= estimate {
            return Ok(true);
        }
        let progressed = match replace {
            Replace::AllSaturated => self.replace_all_saturated(back_end)?,
            Replace::OneArc => self.replace_last_saturated(back_end),
        };
        // The flow fell short of the estimate, so in a true tree some capacity limited it.
        if !progressed {
            return Err(SolveError::BrokenTree.into());
        }
        Ok(false)
    }

    /// The optimal walk, after the last round.
    pub(super) fn best_walk(&mut self) -> Option<Result<Vec<ArcId>, SolveError>> {
        let target = self.target.get();
        let prefix = (self.flows.get(target) > F::zero()).then(|| self.prefix_to(target))?;
        Some(self.prefixes.arcs(prefix))
    }

    /// The last search overestimates every arc, so its labels satisfy the optimality condition.
    pub(super) fn certificate(&self, graph: GraphView<'_, F>) -> Vec<F> {
        self.tree.labels.certificate(graph, self.target).collect()
    }

    fn replace_last_saturated(&mut self, back_end: &mut impl ShortestPaths<F>) -> bool {
        let mut head = self.target.get();
        while let Some(arc) = self.flows.parent(head) {
            let tail = self.tails[head as usize];
            let graph = back_end.graph();
            if graph.capacities()[arc.index()] <= self.flows.get(tail) {
                self.add_artificial_arc(graph, tail, arc);
                back_end.remove_arc(arc);
                return true;
            }
            head = tail;
        }
        false
    }

    fn replace_all_saturated(
        &mut self,
        back_end: &mut impl ShortestPaths<F>,
    ) -> Result<bool, SolveError> {
        // All flows are computed before any seed changes, since they start from the search's seeds.
        for place in 0..self.tree.labels.reached().len() {
            self.flow_to(back_end.graph(), self.tree.labels.reached()[place])?;
        }
        let mut progressed = false;
        for place in 0..self.flows.reached().len() {
            let node = self.flows.reached()[place];
            let flow = self.flows.get(node);
            if flow > self.replaced_up_to.get(node) {
                self.make_room(back_end.graph().row(NodeId::new(node)).heads().len())?;
                self.add_artificial_arcs(back_end.graph(), node, flow);
                self.replaced_up_to.set(node, flow, NONE);
                back_end.remove_arcs_up_to(NodeId::new(node), flow);
                progressed = true;
            }
        }
        Ok(progressed)
    }

    /// Adds an artificial arc for each arc of `tail` that `flow` saturates and that can beat the
    /// target's seed.
    fn add_artificial_arcs(&mut self, graph: GraphView<'_, F>, tail: u32, flow: F) {
        let row = graph.row(NodeId::new(tail));
        let done = self.replaced_up_to.get(tail);
        let delivered = self.seeds.get(self.target.get());
        if transfer(flow, graph.max_factor(), flow) <= delivered {
            return;
        }
        // A threshold of −1 lets through the products that underflow to 0.
        let threshold = if delivered.is_zero() {
            -F::one()
        } else {
            delivered
        };
        let test = move |u: F, p: F| (u > done) & (u <= flow) & (u * p > threshold);
        let mut saturated = core::mem::take(&mut self.saturated);
        self.simd.filter_row(row, test, |at| saturated.push(at));
        for at in saturated.drain(..) {
            self.add_artificial_arc(graph, tail, row.arc_id(at));
        }
        self.saturated = saturated;
    }

    fn add_artificial_arc(&mut self, graph: GraphView<'_, F>, tail: u32, arc: ArcId) {
        let at = arc.index();
        let label = transfer(graph.capacities()[at], graph.factors()[at], F::infinity());
        self.raise_seed(graph.heads()[at], label, |this| {
            let prefix = this.prefix_to(tail);
            this.prefixes.extend(prefix, arc)
        });
    }

    fn raise_seed(&mut self, node: u32, label: F, prefix: impl FnOnce(&mut Self) -> Prefix) {
        if label > self.seeds.get(node) {
            self.seed_prefixes[node as usize] = prefix(self);
            self.seeds.set(node, label, NONE);
            self.raised.push(node);
        }
    }

    /// What really arrives at `node` along the tree. It also checks the back end's tree on the way.
    fn flow_to(&mut self, graph: GraphView<'_, F>, mut node: u32) -> Result<F, SolveError> {
        self.pending.clear();
        while self.flows.get(node).is_zero() {
            if self.tree.labels.get(node).is_zero() || self.pending.len() >= graph.node_count() {
                return Err(SolveError::BrokenTree);
            }
            if let Some(parent) = self.tree.labels.parent(node) {
                let arc = graph
                    .arc(parent)
                    .ok()
                    .filter(|arc| arc.head().get() == node);
                let arc = arc.ok_or(SolveError::BrokenTree)?;
                self.pending.push(arc);
                node = arc.tail().get();
            } else if self.seeds.get(node) == self.tree.labels.get(node) {
                self.flows.set(node, self.seeds.get(node), NONE);
                self.tree_prefixes[node as usize] = Some(self.seed_prefixes[node as usize]);
            } else {
                return Err(SolveError::BrokenTree);
            }
        }
        let mut flow = self.flows.get(node);
        while let Some(arc) = self.pending.pop() {
            flow = arc.transfer(flow);
            self.flows.set(arc.head().get(), flow, arc.id().get());
            self.tails[arc.head().index()] = arc.tail().get();
            self.tree_prefixes[arc.head().index()] = None;
        }
        Ok(flow)
    }

    /// The walk along the tree to a node whose flow is known.
    fn prefix_to(&mut self, mut node: u32) -> Prefix {
        let mut prefix = loop {
            if let Some(prefix) = self.tree_prefixes[node as usize] {
                break prefix;
            }
            self.unlinked.push(node);
            node = self.tails[node as usize];
        };
        while let Some(node) = self.unlinked.pop() {
            if let Some(arc) = self.flows.parent(node) {
                prefix = self.prefixes.extend(prefix, arc);
            }
            self.tree_prefixes[node as usize] = Some(prefix);
        }
        prefix
    }
}
