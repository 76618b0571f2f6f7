//! A potential for a graph with no hierarchy, from backward shortest-path trees.
//!
//! A tree gives each node its best efficiency to the target, among the paths that can deliver some
//! *demand*. The first tree has the lowest. Where capacities make that too loose, trees with larger
//! demands are added: a path that is more efficient than such a tree's delivers less than its demand.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, Query, Real};

use super::limits::Limits;
use super::potential::{Pair, Potential};
use super::ties::exceeds;
use crate::base::{Incoming, SolveError, filled};
use crate::search::{FourAry, Queue, arc_penalty, penalised};

/// The first tree, and the latest others.
const MOST_TREES: usize = 3;

/// A gain makes the search correct labels, and a gain cycle would do so for ever. It gives up after
/// taking each node this often on average.
const PASSES: usize = 4;

pub(crate) struct Trees<'a, F> {
    graph: GraphView<'a, F>,
    query: Query<F>,
    limits: &'a Limits,
    /// In order of age.
    trees: Vec<Tree<F>>,
    pairs: Vec<Pair<F>>,
}

struct Tree<F> {
    demand: F,
    /// Each node's efficiency, 0 if it has no path, and the fewest arcs that tie with that.
    labels: Vec<(F, u32)>,
}

impl<'a, F: Real> Trees<'a, F> {
    /// The potential for routes that deliver at least `demand`. `None` if a gain cycle leaves
    /// efficiencies without a bound.
    pub(crate) fn new(
        (graph, incoming): (GraphView<'a, F>, &Incoming),
        (query, limits): (Query<F>, &'a Limits),
        demand: F,
    ) -> Result<Option<Self>, SolveError> {
        let mut trees = Self {
            graph,
            query,
            limits,
            trees: Vec::new(),
            pairs: Vec::new(),
        };
        Ok(trees.grow(incoming, demand)?.then_some(trees))
    }

    /// Whether a tree for `demand` would tell anything new.
    pub(crate) fn lacks(&self, demand: F) -> bool {
        let differs = |tree: &Tree<F>| exceeds(demand, tree.demand) || exceeds(tree.demand, demand);
        demand > F::FLOOR && self.trees.iter().all(differs)
    }

    /// Tightens the bounds on routes that deliver at least `demand`. Returns whether that changed any.
    pub(crate) fn tighten(&mut self, incoming: &Incoming, demand: F) -> Result<bool, SolveError> {
        if !self.lacks(demand) {
            return Ok(false);
        }
        if self.trees.len() == MOST_TREES {
            self.trees.remove(1);
        }
        self.grow(incoming, demand)
    }

    /// Adds the tree for `demand`, and returns whether its search came to an end.
    fn grow(&mut self, incoming: &Incoming, demand: F) -> Result<bool, SolveError> {
        let (graph, target) = (self.graph, self.query.target().get());
        let mut labels = filled(graph.node_count(), (F::zero(), 0))?;
        let pair = |(efficiency, hops)| Pair {
            efficiency,
            most: F::infinity(),
            hops,
        };
        // A label is corrected only if it gains more than rounding can explain.
        let margin = match graph.has_gains() {
            true => F::one() + arc_penalty(),
            false => F::one() + F::nearest(8.0) * F::epsilon(),
        };
        labels[target as usize] = (F::one(), 0);
        let node_count = graph.node_count();
        let mut queue = FourAry::new(node_count)?;
        queue.raise(target, F::one());
        let mut keys = filled(graph.node_count(), F::zero())?;
        for _ in 0..=PASSES * graph.node_count() {
            let Some((node, _)) = queue.pop() else {
                self.trees.push(Tree { demand, labels });
                return Ok(true);
            };
            let onward = pair(labels[node as usize]);
            if onward.efficiency.is_infinite() {
                break;
            }
            if node == self.query.source().get() {
                continue;
            }
            for &(tail, arc) in incoming.row(node) {
                let (capacity, factor) = (graph.capacities(), graph.factors());
                let step = Pair::of_arc(capacity[arc.index()], factor[arc.index()]);
                let Some(offer) = step.map(|step| step.then(onward)) else {
                    continue;
                };
                let old = pair(labels[tail as usize]);
                let improves = offer.efficiency > old.efficiency * margin
                    || offer.hops < old.hops && !exceeds(old.efficiency, offer.efficiency);
                let is_simple = tail != target && tail != node;
                if improves && offer.most >= demand && is_simple && self.limits.allows(arc, tail) {
                    let mut label = old;
                    label.cover(offer);
                    labels[tail as usize] = (label.efficiency, label.hops);
                    // The queue cannot lower a key.
                    let key = &mut keys[tail as usize];
                    *key = penalised(label.efficiency, label.hops).greater(*key);
                    queue.raise(tail, *key);
                }
            }
        }
        Ok(false)
    }
}

impl<F: Real> Potential<F> for Trees<'_, F> {
    fn pairs(&mut self, node: u32) -> &[Pair<F>] {
        self.pairs.clear();
        for tree in &self.trees {
            let (efficiency, hops) = tree.labels[node as usize];
            // The tree with the next larger demand covers the paths that meet that.
            let demands = self.trees.iter().map(|other| other.demand);
            let larger = demands.filter(|&demand| demand > tree.demand);
            if efficiency > F::zero() {
                self.pairs.push(Pair {
                    efficiency,
                    most: larger.fold(F::infinity(), F::lesser),
                    hops,
                });
            }
        }
        &self.pairs
    }
}
