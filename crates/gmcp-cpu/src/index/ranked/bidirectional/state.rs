//! The labels and queues of both sides, and the stopping criterion.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Real};

use crate::base::{NONE, SolveError, Work, filled};
use crate::engine::Limits;
use crate::index::ranked::adjacency::Adjacency;
use crate::index::ranked::arcs::{ArcFilter, ArcList, Order};
use crate::index::ranked::bags::{Bags, GiveUp, ParetoLabel};
use crate::index::ranked::objective::Objective;
use crate::search::{MaxHeap, Simd};

/// What expanding a node costs beyond its arcs, in arcs.
const NODE_COST: u64 = 8;

/// What both sides know of a node, together so that one cache miss fetches it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<F> {
    pub(super) label: F,
    /// The label's entry in the search tree, and the node's bag of Pareto labels.
    pub(super) entry: u32,
    pub(super) bag: u32,
}

impl<F: Real> Node<F> {
    const UNTOUCHED: Self = Self {
        label: F::ZERO,
        entry: NONE,
        bag: NONE,
    };
}

/// A scalar label's place in the search tree: its last arc, and the entry before that.
#[derive(Clone, Copy, Debug)]
pub(super) struct TreeEntry {
    pub(super) node: u32,
    pub(super) arc: u32,
    pub(super) before: u32,
    pub(super) hops: u32,
}

/// What a queue yields: the id of a tree entry or of a Pareto label, with the top scalar label at
/// that time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item<F> {
    Scalar(u32, F),
    Pareto(u32, F),
}

/// The buffers of the search.
#[derive(Clone, Debug)]
pub(crate) struct SearchSpace<F> {
    pub(super) nodes: Vec<Node<F>>,
    pub(super) tree: Vec<TreeEntry>,
    pub(super) bags: Bags<F>,
    /// Outdated entries are skipped when they come up.
    pub(super) scalar_queue: MaxHeap<F>,
    pub(super) pareto_queue: MaxHeap<F>,
    /// The items that were relaxed over a list that may have lacked a useful arc, and which list.
    pub(super) incomplete: Vec<(Item<F>, Order)>,
    pub(super) simd: Simd,
}

impl<F: Real> SearchSpace<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            nodes: filled(node_count, Node::UNTOUCHED)?,
            tree: Vec::new(),
            bags: Bags::default(),
            scalar_queue: MaxHeap::default(),
            pareto_queue: MaxHeap::default(),
            incomplete: Vec::new(),
            simd: Simd::default(),
        })
    }
}

/// A search in progress. In each array of two, the scalar side is first and the Pareto side second.
pub(super) struct BidirectionalSearch<'a, F, O> {
    pub(super) space: &'a mut SearchSpace<F>,
    pub(super) graph: GraphView<'a, F>,
    pub(super) limits: &'a Limits,
    pub(super) objective: O,
    /// No route is worth more than this.
    pub(super) upper_bound: F,
    /// No arc keeps more than this share.
    pub(super) max_factor: F,
    pub(super) starts: [u32; 2],
    pub(super) sides: [&'a Adjacency<F>; 2],
    pub(super) works: [Work; 2],
    /// The best value so far, and the tree entry and Pareto label that meet to give it.
    pub(super) best: F,
    pub(super) meeting: Option<(u32, u32)>,
}

impl<'a, F: Real, O: Objective<F>> BidirectionalSearch<'a, F, O> {
    /// Whether no route that has not been tried can beat `best`.
    #[inline(always)]
    pub(super) fn can_stop(&self, [label, efficiency]: [F; 2]) -> bool {
        let untried = (label * self.max_factor * efficiency).greater(F::FLOOR);
        untried.lesser(self.upper_bound) <= self.best
    }

    /// What a side will have cost once it has read so many more arcs.
    #[inline(always)]
    pub(super) fn cost(&self, side: usize, arcs: usize) -> u64 {
        NODE_COST * self.works[side].nodes + self.works[side].arcs + arcs as u64
    }

    pub(super) fn start(&mut self) -> Result<(), GiveUp> {
        let space = &mut *self.space;
        let labelled = space.tree.drain(..).map(|entry| entry.node);
        for node in labelled.chain(space.bags.drain_nodes()) {
            space.nodes[node as usize] = Node::UNTOUCHED;
        }
        space.scalar_queue.clear();
        space.pareto_queue.clear();
        space.incomplete.clear();
        self.meeting = None;

        let ([label, most, _], [node, other]) = (self.objective.start(), self.starts);
        space.tree.push(TreeEntry {
            node,
            arc: NONE,
            before: NONE,
            hops: 0,
        });
        space.nodes[node as usize] = Node {
            label,
            entry: 0,
            bag: NONE,
        };
        space.scalar_queue.push(0, label);
        let empty = ParetoLabel {
            efficiency: F::one(),
            most,
            node: other,
            arc: NONE,
            rest: NONE,
        };
        space
            .bags
            .insert(&mut space.nodes[other as usize].bag, empty, |_, _| false)?;
        space.pareto_queue.push(0, F::one());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn side_of(&self, item: Item<F>) -> &'a Adjacency<F> {
        self.sides[usize::from(matches!(item, Item::Pareto(..)))]
    }

    #[inline(always)]
    pub(super) fn node_of(&self, item: Item<F>) -> u32 {
        match item {
            Item::Scalar(entry, _) => self.space.tree[entry as usize].node,
            Item::Pareto(pair, _) => self.space.bags.get(pair).node,
        }
    }

    #[inline(always)]
    pub(super) fn filter(&self, item: Item<F>) -> ArcFilter<F> {
        match item {
            Item::Scalar(_, label) => self.objective.filter_for_label(label, self.best),
            Item::Pareto(pair, ceiling) => {
                self.objective
                    .filter_for_pair(&self.space.bags.get(pair), ceiling, self.best)
            }
        }
    }

    #[inline(always)]
    pub(super) fn list(&self, item: Item<F>) -> ArcList<'a, F> {
        self.side_of(item)
            .list(self.node_of(item), || self.filter(item))
    }

    #[inline(always)]
    pub(super) fn can_matter(&self, item: Item<F>) -> bool {
        match item {
            Item::Scalar(_, label) => label > self.best,
            Item::Pareto(pair, ceiling) => {
                self.objective.bound(&self.space.bags.get(pair), ceiling) > self.best
            }
        }
    }

    /// Whether what has come to the top of a queue needs expanding.
    #[inline(always)]
    pub(super) fn is_live(&self, item: Item<F>) -> bool {
        let node = &self.space.nodes[self.node_of(item) as usize];
        match item {
            Item::Scalar(entry, _) => node.entry == entry,
            // A settled scalar label has been combined with this one, and no later one is better.
            Item::Pareto(_, top) => node.label < top && self.can_matter(item),
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, item: Item<F>) {
        let (queue, work) = match item {
            Item::Scalar(..) => (&mut self.space.scalar_queue, &mut self.works[0]),
            Item::Pareto(..) => (&mut self.space.pareto_queue, &mut self.works[1]),
        };
        queue.pop();
        work.nodes += 1;
    }

    pub(super) fn walk(&self) -> Option<Vec<ArcId>> {
        let (entry, pair) = self.meeting?;
        let all = &self.space.tree;
        let tree = core::iter::successors(all.get(entry as usize), |entry| {
            all.get(entry.before as usize)
        });
        let tree = tree.filter(|entry| entry.arc != NONE);
        let mut arcs: Vec<ArcId> = tree.map(|entry| ArcId::new(entry.arc)).collect();
        arcs.reverse();
        arcs.extend(self.space.bags.arcs(pair));
        if !O::SCALAR_IS_FORWARD {
            arcs.reverse();
        }
        Some(arcs)
    }
}
