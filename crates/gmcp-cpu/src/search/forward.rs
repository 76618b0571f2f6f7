use gmcp_graph::{ArcId, GraphView, NodeId, Real, transfer};

use super::{Bounds, NONE, Simd, prefetch};

/// The labels and queue of a search, wherever they are stored. An unreached node has the worst label.
pub(crate) trait Frontier<L> {
    /// Sifting a row takes 4 KiB of stack. Only a constant is sure to keep that out of a small device.
    const MAY_SIFT: bool = true;

    fn label(&self, node: u32) -> L;

    /// Gives `node` a better label, which arrives over the arc `parent`.
    fn record(&mut self, node: u32, label: L, parent: u32);

    fn enqueue(&mut self, node: u32, label: L);

    fn pop(&mut self) -> Option<(u32, L)>;
}

/// How a search sees the arcs.
pub(crate) trait Lens<F> {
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

impl<F> Lens<F> for Unrestricted {
    #[inline(always)]
    fn allows(&self, _: ArcId, _: u32) -> bool {
        true
    }
}

/// What a query cost, in counts that do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub(crate) nodes: u64,
    pub(crate) arcs: u64,
    #[cfg(feature = "alloc")]
    pub(crate) rounds: u64,
}

impl Work {
    /// How often a node's arcs were read.
    pub fn nodes_expanded(&self) -> u64 {
        self.nodes
    }

    /// How many arcs were read.
    pub fn arcs_read(&self) -> u64 {
        self.arcs
    }

    /// How many rounds Algorithm 1 made as an [`Engine`](crate::engine::Engine).
    #[cfg(feature = "alloc")]
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// Roughly the nanoseconds that this takes, to weigh against the cost of an index.
    #[cfg(feature = "rayon")]
    pub fn cost(&self) -> u64 {
        self.arcs / 2 + 50 * self.nodes
    }
}

/// A search in progress, which its owner steps.
pub(crate) struct Search<'a, F, S, R> {
    graph: GraphView<'a, F>,
    pub(crate) frontier: &'a mut S,
    lens: &'a R,
    /// `None` reads arc by arc.
    simd: Option<Simd>,
    target: u32,
    prunes: bool,
    bounds: Bounds<F>,
    pub(crate) work: Work,
}

impl<'a, F: Real, S: Frontier<F>, R: Lens<F>> Search<'a, F, S, R> {
    /// A pruning search over an empty frontier, for one target or for all.
    pub(crate) fn new(
        graph: GraphView<'a, F>,
        frontier: &'a mut S,
        lens: &'a R,
        target: Option<NodeId>,
    ) -> Self {
        Self {
            graph,
            frontier,
            lens,
            simd: None,
            target: target.map_or(NONE, NodeId::get),
            prunes: true,
            bounds: Bounds::new(F::zero(), graph.max_factor()),
            work: Work::default(),
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn with_options(self, options: crate::Options) -> Self {
        Self {
            simd: Some(options.simd),
            prunes: options.pruning == crate::Pruning::On,
            ..self
        }
    }

    /// Starts paths at `node`, with `label` in hand.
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
        let assumed = self.lens.capacities_at(node);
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
        } else if S::MAY_SIFT
            && let Some(simd) = self.simd.filter(|_| threshold > F::zero())
        {
            // Not against a threshold of 0, where the sieve would drop the products that underflow.
            let beats_threshold = move |u: F, p: F| p * assumed(u).lesser(amount) > threshold;
            simd.sift(row, beats_threshold, |at| {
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
        if self.improves(head, offer) && self.lens.allows(arc, head) {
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

impl core::ops::AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.arcs += other.arcs;
        #[cfg(feature = "alloc")]
        {
            self.rounds += other.rounds;
        }
    }
}
