use gmcp_graph::{ArcId, GraphView, NodeId, Real, transfer};

use super::bounds::Bounds;
use super::simd::Simd;
use crate::base::{NONE, Work, prefetch};

/// The labels and queue of a search, wherever they are stored. An unreached node has the worst label.
pub(crate) trait Frontier<L> {
    /// Filtering a row with vector instructions takes 4 KiB of stack. Only a constant is sure to
    /// keep that code out of a microcontroller's build.
    const MAY_USE_SIMD: bool = true;

    fn label(&self, node: u32) -> L;

    /// Gives `node` a better label, which arrives over the arc `parent`.
    fn record(&mut self, node: u32, label: L, parent: u32);

    fn enqueue(&mut self, node: u32, label: L);

    fn pop(&mut self) -> Option<(u32, L)>;
}

/// How a search sees the arcs.
pub(crate) trait ArcView<F> {
    /// Maps the capacity of an arc that leaves `tail` to the capacity that the search assumes.
    #[inline(always)]
    fn capacities_at(&self, _tail: NodeId) -> impl Fn(F) -> F + Copy {
        |capacity| capacity
    }

    /// Asked only of arcs that would improve a label, so it may be slow.
    fn allows(&self, arc: ArcId, head: u32) -> bool;
}

/// Every arc as it is.
pub(crate) struct Unrestricted;

impl<F> ArcView<F> for Unrestricted {
    #[inline(always)]
    fn allows(&self, _: ArcId, _: u32) -> bool {
        true
    }
}

/// The source's label: the supply, raised to [`Real::FLOOR`] if it is positive and below that.
pub(crate) fn source_label<F: Real>(supply: F) -> F {
    transfer(F::infinity(), F::one(), supply)
}

/// Dijkstra's search in progress. Its owner calls [`step`](Self::step) until that ends it.
pub(crate) struct Dijkstra<'a, F, S, R> {
    graph: GraphView<'a, F>,
    pub(crate) frontier: &'a mut S,
    view: &'a R,
    /// `None` reads arc by arc.
    simd: Option<Simd>,
    target: u32,
    prunes: bool,
    bounds: Bounds<F>,
    pub(crate) work: Work,
}

impl<'a, F: Real, S: Frontier<F>, R: ArcView<F>> Dijkstra<'a, F, S, R> {
    /// A pruning search over an empty frontier, for one target or for all.
    pub(crate) fn new(
        graph: GraphView<'a, F>,
        frontier: &'a mut S,
        view: &'a R,
        target: Option<NodeId>,
    ) -> Self {
        Self {
            graph,
            frontier,
            view,
            simd: None,
            target: target.map_or(NONE, NodeId::get),
            prunes: true,
            bounds: Bounds::new(F::zero(), graph.max_factor()),
            work: Work::default(),
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn with_options(self, options: super::options::Options) -> Self {
        Self {
            simd: Some(options.simd),
            prunes: options.pruning == super::options::Pruning::On,
            ..self
        }
    }

    /// Makes `node` a source, with `label` as its supply.
    pub(crate) fn seed(&mut self, node: NodeId, label: F) {
        if self.improves(node.get(), label) {
            self.accept(node.get(), label, NONE);
        }
    }

    /// Declares that deliveries of `best` or less are of no interest.
    pub(crate) fn prune_up_to(&mut self, best: F) {
        if self.prunes {
            self.bounds = Bounds::new(best, self.graph.max_factor());
        }
    }

    /// Settles the node with the largest label and relaxes its arcs. `None` ends the search.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Option<NodeId> {
        let (node, amount) = self.frontier.pop()?;
        if node == self.target || amount <= self.bounds.to_expand {
            return None;
        }
        let node = NodeId::new(node);
        let row = self.graph.row(node);
        let assumed = self.view.capacities_at(node);
        self.work.nodes += 1;
        self.work.arcs += row.len() as u64;

        let (heads, capacities, factors) = (row.heads(), row.capacities(), row.factors());
        let offer_at = |at: usize| transfer(assumed(capacities[at]), factors[at], amount);
        let threshold = self.bounds.to_record;
        if !Simd::pays_for(row) {
            // Which arcs improve a label is a coin toss, so find that out without branching.
            let mut improving = 0_u32;
            for (at, &head) in heads.iter().enumerate() {
                improving |= u32::from(self.improves(head, offer_at(at))) << at;
            }
            while improving != 0 {
                let at = improving.trailing_zeros() as usize;
                self.relax(row.arc_id(at), heads[at], offer_at(at));
                improving &= improving - 1;
            }
        } else if S::MAY_USE_SIMD
            && let Some(simd) = self.simd.filter(|_| threshold > F::zero())
        {
            // A threshold of 0 is left to the loop below: the filter would drop products that
            // underflow.
            let beats_threshold = move |u: F, p: F| p * assumed(u).lesser(amount) > threshold;
            simd.filter_row(row, beats_threshold, |at| {
                self.relax(row.arc_id(at), heads[at], offer_at(at))
            });
        } else {
            for (at, &head) in heads.iter().enumerate() {
                self.relax(row.arc_id(at), head, offer_at(at));
            }
        }
        Some(node)
    }

    #[inline(always)]
    fn relax(&mut self, arc: ArcId, head: u32, offer: F) {
        if self.improves(head, offer) && self.view.allows(arc, head) {
            self.accept(head, offer, arc.get());
        }
    }

    #[inline(always)]
    fn improves(&self, node: u32, offer: F) -> bool {
        offer > self.frontier.label(node).greater(self.bounds.to_record)
    }

    #[inline(always)]
    fn accept(&mut self, node: u32, label: F, parent: u32) {
        self.frontier.record(node, label, parent);
        if node == self.target {
            self.prune_up_to(label);
        }
        if label > self.bounds.to_expand {
            self.frontier.enqueue(node, label);
            // By the time the node is settled, its arcs are in the cache.
            let row = self.graph.offsets()[node as usize] as usize;
            prefetch(self.graph.heads(), row);
            prefetch(self.graph.capacities(), row);
            prefetch(self.graph.factors(), row);
        }
    }
}
