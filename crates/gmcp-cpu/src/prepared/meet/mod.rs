//! The search from both ends.
//!
//! One side has a label per node, taken largest first. The other has stretches, taken most
//! efficient first. Whenever a node gains either, it is tried against what the other side has there.
//!
//! Why it may stop: on any route, let `v` be the first node that the labels have not expanded, and
//! `w` the last whose stretch has not been. Both have been reached. Unless `v` comes before `w`,
//! some node has both halves, so a route as good has been tried. Otherwise at least one arc lies
//! between them, and the route is worth at most `top label · largest factor · top efficiency`.

mod doubts;
mod extend;

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use super::goals::Goal;
use super::stretches::{GiveUp, Stretch, Stretches};
use super::tier::{Listing, Order, Side, Tier, Wanted};
use crate::engine::{Found, Limits};
use crate::memory::filled;
use crate::queue::MaxHeap;
use crate::search::NONE;
use crate::{Simd, SolveError, Work};

/// What expanding a node costs beyond its arcs, in arcs.
const NODE_COST: u64 = 8;

/// What both sides know of a node, together so that one cache miss fetches it.
#[derive(Clone, Copy, Debug)]
struct Node<F> {
    label: F,
    /// The step that gave the label.
    step: u32,
    stretches: u32,
}

impl<F: Real> Node<F> {
    const UNTOUCHED: Self = Self {
        label: F::ZERO,
        step: NONE,
        stretches: NONE,
    };
}

/// The last arc of the walk behind a label.
#[derive(Clone, Copy, Debug)]
struct Step {
    node: u32,
    arc: u32,
    before: u32,
    hops: u32,
}

/// A step or a stretch, with the top label when it was taken.
#[derive(Clone, Copy, Debug)]
enum Taken<F> {
    Step(u32, F),
    Stretch(u32, F),
}

/// The buffers of the search.
#[derive(Clone, Debug)]
pub(super) struct Meet<F> {
    nodes: Vec<Node<F>>,
    steps: Vec<Step>,
    stretches: Stretches<F>,
    /// Outdated entries are skipped when they come up.
    step_queue: MaxHeap<F>,
    stretch_queue: MaxHeap<F>,
    /// Those whose lists may have lacked an arc, each with the list that was read.
    doubts: Vec<(Taken<F>, Order)>,
    simd: Simd,
}

impl<F: Real> Meet<F> {
    pub(super) fn new(node_count: usize) -> Result<Self, SolveError> {
        Ok(Self {
            nodes: filled(node_count, Node::UNTOUCHED)?,
            steps: Vec::new(),
            stretches: Stretches::default(),
            step_queue: MaxHeap::default(),
            stretch_queue: MaxHeap::default(),
            doubts: Vec::new(),
            simd: Simd::default(),
        })
    }

    /// The best walk between two different nodes. No route is worth more than `limit`.
    pub(super) fn search<G: Goal<F>>(
        &mut self,
        (graph, tier): (GraphView<'_, F>, &Tier<F>),
        (query, limits): (Query<F>, &Limits),
        goal: G,
        limit: F,
    ) -> (Found, Work) {
        let mut ends = [
            (query.source().get(), &tier.leaving),
            (query.target().get(), &tier.entering),
        ];
        if !G::LABELS_GO_FORWARD {
            ends.reverse();
        }
        let mut pass = Pass {
            meet: self,
            graph,
            limits,
            goal,
            limit,
            between: G::weigh(graph.max_factor()),
            starts: ends.map(|end| end.0),
            sides: ends.map(|end| end.1),
            best: goal.start()[2],
            meeting: None,
            works: Default::default(),
        };
        let found = pass.skim().and_then(|first| match pass.is_in_doubt() {
            true => Ok(pass.make_sure()?.or(first)),
            false => Ok(first),
        });
        let [mut work, other] = pass.works;
        work += other;
        // Efficiencies that were held at the floor cannot be told apart.
        let found = found
            .ok()
            .filter(|walk| G::LABELS_GO_FORWARD || walk.is_none() || pass.best > F::FLOOR);
        (found.map_or(Found::Undecided, Found::from), work)
    }
}

/// A search in progress. Of each pair, the first is for the labels and the second for the stretches.
struct Pass<'a, F, G> {
    meet: &'a mut Meet<F>,
    graph: GraphView<'a, F>,
    limits: &'a Limits,
    goal: G,
    limit: F,
    /// No arc keeps more than this share.
    between: F,
    starts: [u32; 2],
    sides: [&'a Side<F>; 2],
    works: [Work; 2],
    /// The best value so far, and the step and stretch that give it.
    best: F,
    meeting: Option<(u32, u32)>,
}

impl<'a, F: Real, G: Goal<F>> Pass<'a, F, G> {
    /// The best walk in the tier's lists.
    fn skim(&mut self) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        while let (Some(step), Some(stretch)) =
            (self.meet.step_queue.peek(), self.meet.stretch_queue.peek())
        {
            let tops = [step.1, stretch.1];
            if self.is_decided(tops) {
                break;
            }
            // Each side's next row loads while the other side works.
            let taken = [
                Taken::Step(step.0, step.1),
                Taken::Stretch(stretch.0, step.1),
            ];
            let listings = [self.list(taken[0]), self.list(taken[1])];
            listings.iter().for_each(Listing::prefetch);
            // Neither side gets far ahead in work, so the two cost about twice the better one.
            if self.cost(0, listings[0].arcs.len()) <= self.cost(1, listings[1].arcs.len()) {
                self.take(taken[0], tops, listings[0])?;
            } else {
                self.take(taken[1], tops, listings[1])?;
            }
        }
        Ok(self.walk())
    }

    /// Whether no route that has not been tried can beat `best`.
    #[inline(always)]
    fn is_decided(&self, [label, efficiency]: [F; 2]) -> bool {
        let untried = (label * self.between * efficiency).greater(F::FLOOR);
        untried.lesser(self.limit) <= self.best
    }

    /// What a side will have cost once it has read so many more arcs.
    #[inline(always)]
    fn cost(&self, side: usize, arcs: usize) -> u64 {
        NODE_COST * self.works[side].nodes + self.works[side].arcs + arcs as u64
    }

    fn start(&mut self) -> Result<(), GiveUp> {
        let meet = &mut *self.meet;
        let stepped = meet.steps.drain(..).map(|step| step.node);
        for node in stepped.chain(meet.stretches.drain_nodes()) {
            meet.nodes[node as usize] = Node::UNTOUCHED;
        }
        meet.step_queue.clear();
        meet.stretch_queue.clear();
        meet.doubts.clear();
        self.meeting = None;

        let ([label, most, _], [node, other]) = (self.goal.start(), self.starts);
        meet.steps.push(Step {
            node,
            arc: NONE,
            before: NONE,
            hops: 0,
        });
        meet.nodes[node as usize] = Node {
            label,
            step: 0,
            stretches: NONE,
        };
        meet.step_queue.push(0, label);
        let empty = Stretch {
            efficiency: F::one(),
            most,
            node: other,
            arc: NONE,
            rest: NONE,
        };
        meet.stretches
            .insert(&mut meet.nodes[other as usize].stretches, empty, |_, _| {
                false
            })?;
        meet.stretch_queue.push(0, F::one());
        Ok(())
    }

    #[inline(always)]
    fn side_of(&self, taken: Taken<F>) -> &'a Side<F> {
        self.sides[usize::from(matches!(taken, Taken::Stretch(..)))]
    }

    #[inline(always)]
    fn node_of(&self, taken: Taken<F>) -> u32 {
        match taken {
            Taken::Step(step, _) => self.meet.steps[step as usize].node,
            Taken::Stretch(stretch, _) => self.meet.stretches.get(stretch).node,
        }
    }

    #[inline(always)]
    fn wanted(&self, taken: Taken<F>) -> Wanted<F> {
        match taken {
            Taken::Step(_, label) => self.goal.wanted_after_label(label, self.best),
            Taken::Stretch(stretch, ceiling) => self.goal.wanted_after_stretch(
                &self.meet.stretches.get(stretch),
                ceiling,
                self.best,
            ),
        }
    }

    #[inline(always)]
    fn list(&self, taken: Taken<F>) -> Listing<'a, F> {
        self.side_of(taken)
            .list(self.node_of(taken), || self.wanted(taken))
    }

    #[inline(always)]
    fn can_matter(&self, taken: Taken<F>) -> bool {
        match taken {
            Taken::Step(_, label) => label > self.best,
            Taken::Stretch(stretch, ceiling) => {
                self.goal.bound(&self.meet.stretches.get(stretch), ceiling) > self.best
            }
        }
    }

    /// Whether what has come to the top of a queue needs expanding.
    #[inline(always)]
    fn is_live(&self, taken: Taken<F>) -> bool {
        let node = &self.meet.nodes[self.node_of(taken) as usize];
        match taken {
            Taken::Step(step, _) => node.step == step,
            // A label that is final has been tried with the stretch, and no other is better.
            Taken::Stretch(_, top) => node.label < top && self.can_matter(taken),
        }
    }

    #[inline(always)]
    fn take(
        &mut self,
        taken: Taken<F>,
        tops: [F; 2],
        listing: Listing<'_, F>,
    ) -> Result<(), GiveUp> {
        self.pop(taken);
        if self.is_live(taken) {
            self.extend(taken, tops, listing)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn pop(&mut self, taken: Taken<F>) {
        let (queue, work) = match taken {
            Taken::Step(..) => (&mut self.meet.step_queue, &mut self.works[0]),
            Taken::Stretch(..) => (&mut self.meet.stretch_queue, &mut self.works[1]),
        };
        queue.pop();
        work.nodes += 1;
    }

    fn walk(&self) -> Option<Vec<ArcId>> {
        let (step, stretch) = self.meeting?;
        let all = &self.meet.steps;
        let steps =
            core::iter::successors(all.get(step as usize), |step| all.get(step.before as usize));
        let steps = steps.filter(|step| step.arc != NONE);
        let mut arcs: Vec<ArcId> = steps.map(|step| ArcId::new(step.arc)).collect();
        arcs.reverse();
        arcs.extend(self.meet.stretches.arcs(stretch));
        if !G::LABELS_GO_FORWARD {
            arcs.reverse();
        }
        Some(arcs)
    }
}
