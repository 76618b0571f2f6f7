//! A* with Pareto labels, for the best route that avoids something.
//!
//! A label is a partial route, as a [`Pair`]. Joined to the potential of its node, it bounds the
//! merit of every route that completes it. Labels are taken by that bound, first by delivery and
//! then by efficiency, and are dropped unless it beats the best route so far.
//!
//! Closing arcs makes no path better, so a potential for the whole graph stays valid. If it is exact
//! there, the search walks straight to the goal, and spreads only where its way is closed.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::hint::select_unpredictable;

use gmcp_graph::{ArcId, GraphView, Query, Real, Route};

use super::found::Found;
use super::limits::Limits;
use super::potential::{Pair, Potential};
use super::ties::{Merit, exceeds, just_below, tolerance};
use crate::base::{Incoming, NONE, SolveError, Work, extend, filled, reserved};
use crate::search::{penalised, source_label};

/// A step of a budget is expanding a label, reading so many arcs, or comparing so many labels.
const ARCS_PER_STEP: u64 = 6;
const COMPARISONS_PER_STEP: u64 = 32;

/// Which route a search is for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<F> {
    /// Any that delivers most.
    #[cfg_attr(
        not(feature = "rayon"),
        expect(dead_code, reason = "only an index asks for it")
    )]
    Most,
    /// The most efficient of those that deliver the task's `ceiling`.
    Least,
    /// The best by the rule for ties, if it beats this one.
    Best(Option<Merit<F>>),
}

/// What a search starts from, and what it must avoid.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a, F> {
    pub(crate) graph: GraphView<'a, F>,
    /// The arcs by head, if the search runs from the target to the source.
    pub(crate) backward: Option<&'a Incoming>,
    pub(crate) start: u32,
    pub(crate) goal: u32,
    /// The label of `start`.
    pub(crate) first: Pair<F>,
    /// To deliver more than this is impossible, or of no use.
    pub(crate) ceiling: F,
    pub(crate) wanted: Wanted<F>,
    pub(crate) limits: &'a Limits,
    /// So many nodes of the [followed](ParetoSearch::follow) route are closed too.
    pub(crate) closed_nodes: u32,
    /// So are these arcs of `start`.
    pub(crate) banned: &'a [ArcId],
}

impl<'a, F: Real> Task<'a, F> {
    /// A search for a whole route, from its source.
    pub(crate) fn new(
        graph: GraphView<'a, F>,
        (query, limits): (Query<F>, &'a Limits),
        wanted: Wanted<F>,
        ceiling: F,
    ) -> Self {
        Self {
            graph,
            backward: None,
            start: query.source().get(),
            goal: query.target().get(),
            first: Pair::empty(source_label(query.supply())),
            ceiling,
            wanted,
            limits,
            closed_nodes: 0,
            banned: &[],
        }
    }
}

#[derive(Clone, Copy)]
struct Label<F> {
    path: Pair<F>,
    /// No route that completes `path` is better.
    bound: Pair<F>,
    node: u32,
    arc: ArcId,
    before: u32,
    /// The label that was expanded at the same node before this one.
    earlier: u32,
}

#[derive(Clone, Copy)]
struct Node {
    last_expanded: u32,
    /// Its place on the followed route, or `NONE`.
    place: u32,
}

/// The bits of a label's bounds on delivery and efficiency, and its id. So the newest of labels
/// that tie comes first, and the search follows one of many equal routes to its end.
type Key = (u64, u64, u32);

/// The buffers of the search.
pub(crate) struct ParetoSearch<F> {
    nodes: Vec<Node>,
    followed: Vec<u32>,
    labels: Vec<Label<F>>,
    queue: BinaryHeap<Key>,
    /// A label that is as good as the one it was made from skips the queue.
    next: Option<Key>,
    /// What a route must beat.
    to_beat: Option<Merit<F>>,
    comparisons: u64,
    pub(crate) work: Work,
}

/// A search with a potential that is aimed at the target. Only this crate can make or use one.
#[expect(missing_debug_implementations, reason = "it cannot be named outside")]
pub struct Guided<'a, F> {
    pub(crate) search: &'a mut ParetoSearch<F>,
    pub(crate) potential: &'a mut dyn Potential<F>,
}

impl<F: Real> ParetoSearch<F> {
    pub(crate) fn new(node_count: usize) -> Result<Self, SolveError> {
        let unreached = Node {
            last_expanded: NONE,
            place: NONE,
        };
        Ok(Self {
            nodes: filled(node_count, unreached)?,
            followed: Vec::new(),
            labels: Vec::new(),
            queue: BinaryHeap::new(),
            next: None,
            to_beat: None,
            comparisons: 0,
            work: Work::default(),
        })
    }

    /// Numbers the nodes of `route`, so that a task can close any prefix of it at no cost.
    pub(crate) fn follow(&mut self, route: &Route<F>) -> Result<(), SolveError> {
        for node in self.followed.drain(..) {
            self.nodes[node as usize].place = NONE;
        }
        extend(&mut self.followed, route.nodes().map(|node| node.get()))?;
        for (place, &node) in (0..).zip(&self.followed) {
            self.nodes[node as usize].place = place;
        }
        Ok(())
    }

    /// A bound on the routes of `task`, from the arcs of its start alone. `None` if none is wanted.
    pub(crate) fn bound(
        &mut self,
        task: &Task<'_, F>,
        potential: &mut dyn Potential<F>,
    ) -> Result<Option<Merit<F>>, SolveError> {
        self.start(task);
        self.expand(task, potential, (0, 0, 0))?;
        Ok(best_of(self.labels[1..].iter().map(|label| label.bound), task).map(Pair::merit))
    }

    /// The wanted walk, in the order of the search. It is undecided if that takes more than
    /// `budget` steps, or underflows.
    pub(crate) fn run(
        &mut self,
        task: &Task<'_, F>,
        potential: &mut dyn Potential<F>,
        budget: u64,
    ) -> Result<Found, SolveError> {
        self.start(task);
        self.next = Some((u64::MAX, u64::MAX, 0));
        let mut best = None;
        while let Some(key) = self.next.take().or_else(|| self.queue.pop()) {
            let label = self.labels[key.2 as usize];
            if !self.is_wanted(label.bound) || self.is_dominated(task, label.node, label.path) {
                continue;
            }
            if label.node != task.goal {
                let steps = self.work.nodes.max(self.work.arcs / ARCS_PER_STEP);
                if steps + self.comparisons / COMPARISONS_PER_STEP >= budget {
                    return Ok(Found::Undecided);
                }
                self.expand(task, potential, key)?;
                continue;
            }
            let falls_short =
                matches!(task.wanted, Wanted::Least) && label.path.most < task.ceiling;
            if falls_short || label.bound.efficiency.lesser(label.bound.most) <= F::FLOOR {
                return Ok(Found::Undecided);
            }
            (best, self.to_beat) = (Some(label), Some(label.bound.merit()));
            // The keys only approximate the rule for ties, so a better route may be in the queue.
            let is_wanted = |key: &Key| self.is_wanted(self.labels[key.2 as usize].bound);
            if matches!(task.wanted, Wanted::Most) || !self.queue.iter().any(is_wanted) {
                break;
            }
        }
        Ok(best.map(|last| self.trace(last)).transpose()?.into())
    }

    fn start(&mut self, task: &Task<'_, F>) {
        for label in self.labels.drain(..) {
            self.nodes[label.node as usize].last_expanded = NONE;
        }
        self.queue.clear();
        (self.next, self.comparisons, self.work) = (None, 0, Work::default());
        self.to_beat = match task.wanted {
            Wanted::Best(to_beat) => to_beat,
            Wanted::Most | Wanted::Least => None,
        };
        let bound = Pair {
            efficiency: F::infinity(),
            ..Pair::empty(task.ceiling)
        };
        self.labels.push(Label {
            path: task.first,
            bound,
            node: task.start,
            arc: ArcId::new(NONE),
            before: NONE,
            earlier: NONE,
        });
    }

    fn expand(
        &mut self,
        task: &Task<'_, F>,
        potential: &mut dyn Potential<F>,
        key: Key,
    ) -> Result<(), SolveError> {
        let label = &mut self.labels[key.2 as usize];
        let last_expanded = &mut self.nodes[label.node as usize].last_expanded;
        label.earlier = core::mem::replace(last_expanded, key.2);
        let (node, graph) = (label.node, task.graph);
        let (leaving, entering) = match task.backward {
            Some(incoming) => (0..0, incoming.row(node)),
            None => {
                let offsets = &graph.offsets()[node as usize..];
                (offsets[0]..offsets[1], &[][..])
            }
        };
        let count = leaving.len() + entering.len();
        self.labels.try_reserve(count)?;
        self.queue.try_reserve(count)?;
        self.work.nodes += 1;
        self.work.arcs += count as u64;
        let leaving = leaving.map(|arc| (graph.heads()[arc as usize], ArcId::new(arc)));
        for step in leaving.chain(entering.iter().copied()) {
            if let Some(label) = self.extended(task, potential, key.2, step) {
                self.enqueue(label, key);
            }
        }
        Ok(())
    }

    /// The label `before` with one more arc, which leads to `node`, if that can be of use.
    #[inline(always)]
    fn extended(
        &mut self,
        task: &Task<'_, F>,
        potential: &mut dyn Potential<F>,
        before: u32,
        (node, arc): (u32, ArcId),
    ) -> Option<Label<F>> {
        let is_closed = self.nodes[node as usize].place < task.closed_nodes
            || !task.limits.allows(arc, node)
            || before == 0 && task.banned.contains(&arc);
        if is_closed {
            return None;
        }
        let join = |near: Pair<F>, far: Pair<F>| match task.backward {
            Some(_) => far.then(near),
            None => near.then(far),
        };
        let (graph, shorter) = (task.graph, self.labels[before as usize]);
        let step = Pair::of_arc(
            graph.capacities()[arc.index()],
            graph.factors()[arc.index()],
        )?;
        let mut path = join(shorter.path, step);
        if self.is_dominated(task, node, path) {
            return None;
        }
        let route_with = |&rest: &Pair<F>| {
            let mut route = join(path, rest);
            // A bound that fell by rounding alone must keep its place in the queue.
            let is_as_large = route.most >= barely_below(shorter.bound.most);
            route.most = select_unpredictable(is_as_large, shorter.bound.most, route.most);
            route
        };
        let bound = match potential.pairs(node) {
            [only] if !matches!(task.wanted, Wanted::Least) => route_with(only),
            rests => best_of(rests.iter().map(route_with), task)?,
        };
        if !self.is_wanted(bound) {
            return None;
        }
        if task.backward.is_some() {
            path.most = path.most.lesser(bound.most);
        }
        Some(Label {
            path,
            bound,
            node,
            arc,
            before,
            earlier: NONE,
        })
    }

    #[inline(always)]
    fn enqueue(&mut self, label: Label<F>, parent: Key) {
        /// Scores that are so many floats apart differ by rounding alone.
        const ROUNDING: u64 = 32;
        let score = penalised(label.bound.efficiency, label.bound.hops);
        let [most, mut score] = [label.bound.most, score].map(|it| it.widen().to_bits());
        if score.abs_diff(parent.1) <= ROUNDING * (F::epsilon().widen() / f64::EPSILON) as u64 {
            score = parent.1;
        }
        let key = (most, score, self.labels.len() as u32);
        self.labels.push(label);
        let waiting = match (most, score) == (parent.0, parent.1) {
            true => self.next.replace(key),
            false => Some(key),
        };
        if let Some(key) = waiting {
            self.queue.push(key);
        }
    }

    #[inline(always)]
    fn is_wanted(&self, bound: Pair<F>) -> bool {
        self.to_beat.is_none_or(|other| bound.merit().beats(other))
    }

    /// Whether a label that was expanded at `node` is as good as `path`, but for rounding.
    #[inline(always)]
    fn is_dominated(&mut self, task: &Task<'_, F>, node: u32, path: Pair<F>) -> bool {
        let reaches = |one: F, other: F| one >= other * (F::one() - F::nearest(4.0) * F::epsilon());
        let mut id = self.nodes[node as usize].last_expanded;
        while let Some(&Label {
            path: old, earlier, ..
        }) = self.labels.get(id as usize)
        {
            let is_as_efficient = reaches(old.efficiency, path.efficiency);
            let is_as_good = match task.wanted {
                Wanted::Most => is_as_efficient || task.backward.is_none(),
                Wanted::Least | Wanted::Best(_) => {
                    is_as_efficient && old.hops <= path.hops
                        || exceeds(old.efficiency, path.efficiency)
                }
            };
            if is_as_good && reaches(old.most, path.most) {
                return true;
            }
            self.comparisons += 1;
            id = earlier;
        }
        false
    }

    fn trace(&self, last: Label<F>) -> Result<Vec<ArcId>, SolveError> {
        let before = |label: &&Label<F>| self.labels.get(label.before as usize);
        let labels = core::iter::successors(Some(&last), before);
        let mut arcs = reserved(last.path.hops as usize + 1)?;
        arcs.extend(labels.map(|label| label.arc));
        // The first label has no arc.
        arcs.pop();
        arcs.reverse();
        Ok(arcs)
    }
}

/// Less than `amount` by more than rounding, and by far less than the tolerance.
#[inline(always)]
fn barely_below<F: Real>(amount: F) -> F {
    amount * (F::one() - tolerance::<F>() / F::nearest(8.0))
}

/// A bound on the best of `routes`. Only those that tie with the largest delivery can be that one.
#[inline(always)]
fn best_of<F: Real>(
    routes: impl Iterator<Item = Pair<F>> + Clone,
    task: &Task<'_, F>,
) -> Option<Pair<F>> {
    let enough = match task.wanted {
        Wanted::Least => task.ceiling,
        Wanted::Most | Wanted::Best(_) => {
            just_below((routes.clone()).fold(F::zero(), |most, route| route.most.greater(most)))
        }
    };
    let contenders = routes.filter(|route| route.most >= enough);
    contenders.reduce(|mut best, route| {
        best.cover(route);
        best
    })
}
