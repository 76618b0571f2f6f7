//! The search from both ends.
//!
//! One side has a label per node, taken largest first. The other has stretches, taken most
//! efficient first. Whenever a node gains either, it is tried against what the other side has there.
//!
//! Why it may stop: on any route, let `v` be the first node that the labels have not expanded, and
//! `w` the last whose stretch has not been. Both have been reached. Unless `v` comes before `w`,
//! some node has both halves, so a route as good has been tried. Otherwise at least one arc lies
//! between them, and the route is worth at most `top label · largest factor · top efficiency`.
//!
//! In a dense graph a first pass reads only the tier's lists, and notes each that may have lacked an
//! arc. If one still may, given the answer, a second pass looks for a better route. There the
//! forward side reads on in the graph's own row. The backward side cannot, so what a list of its
//! leaves out counts as waiting in its queue for ever, and the forward side goes on until that
//! cannot matter.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use super::goals::Goal;
use super::stretches::{GiveUp, Stretch, Stretches};
use super::tier::{Listing, Order, Side, Tier, Wanted};
use crate::engine::{Found, Limits};
use crate::memory::filled;
use crate::queue::MaxHeap;
use crate::search::{NONE, prefetch};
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

    /// The best walk in the whole graph, if that beats `best`.
    #[inline(never)]
    fn make_sure(&mut self) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        let (forward, backward) = if G::LABELS_GO_FORWARD { (0, 1) } else { (1, 0) };
        let (mut unread, mut known_at) = (F::zero(), self.best);
        let mut sifted = Vec::new();
        loop {
            if known_at < self.best {
                let doubts = self
                    .meet
                    .doubts
                    .iter()
                    .map(|&(taken, _)| self.left_unread(taken));
                (unread, known_at) = (doubts.fold(F::zero(), F::greater), self.best);
            }
            let queued = [self.meet.step_queue.peek(), self.meet.stretch_queue.peek()];
            let [(step, label), (stretch, efficiency)] =
                queued.map(|top| top.unwrap_or((NONE, F::zero())));
            let mut tops = [label, efficiency];
            let is_held_up = tops[backward] <= unread;
            tops[backward] = tops[backward].greater(unread);
            if tops.contains(&F::zero()) || self.is_decided(tops) {
                return Ok(self.walk());
            }
            let taken = [Taken::Step(step, label), Taken::Stretch(stretch, tops[0])];
            let side = if is_held_up || self.cost(forward, 0) <= self.cost(backward, 0) {
                forward
            } else {
                backward
            };
            let (taken, node) = (taken[side], self.node_of(taken[side]));
            let mut listing = self.list(taken);
            if !listing.is_whole && self.is_live(taken) {
                if side == forward {
                    let length = self.graph.row(node.into()).len();
                    sifted.clear();
                    sifted.try_reserve(length)?;
                    self.wanted(taken)
                        .sift(self.graph, node, self.meet.simd, &mut sifted);
                    self.works[side].arcs += length as u64 / 4;
                    listing = Listing {
                        arcs: &sifted,
                        order: Order::Unranked,
                        is_whole: true,
                    };
                } else {
                    let [by_most, by_factor] =
                        self.sides[side].both_lists(node, &self.wanted(taken));
                    self.pop(taken);
                    self.extend(taken, tops, by_most)?;
                    self.extend(taken, tops, by_factor)?;
                    unread = unread.greater(self.left_unread(taken));
                    continue;
                }
            }
            self.take(taken, tops, listing)?;
        }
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

    fn is_in_doubt(&self) -> bool {
        let is_doubtful = |&(taken, order): &(Taken<F>, Order)| {
            let lists = self
                .side_of(taken)
                .both_lists(self.node_of(taken), &self.wanted(taken));
            self.can_matter(taken)
                && lists
                    .iter()
                    .any(|list| list.order == order && !list.is_whole)
        };
        self.best < self.limit && self.meet.doubts.iter().any(is_doubtful)
    }

    /// The place in its queue of what both lists of `taken` leave out: 0 if that cannot matter.
    fn left_unread(&self, taken: Taken<F>) -> F {
        if !self.can_matter(taken) || self.list(taken).is_whole {
            return F::zero();
        }
        let key = match taken {
            Taken::Step(_, label) => label,
            Taken::Stretch(stretch, _) => self.meet.stretches.get(stretch).efficiency,
        };
        let [_, factor] = self.side_of(taken).left_out(self.node_of(taken));
        (key * (factor / self.graph.max_factor())).greater(F::FLOOR)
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

    #[inline(always)]
    fn extend(
        &mut self,
        taken: Taken<F>,
        tops: [F; 2],
        listing: Listing<'_, F>,
    ) -> Result<(), GiveUp> {
        if !listing.is_whole {
            self.meet.doubts.try_reserve(1)?;
            self.meet.doubts.push((taken, listing.order));
        }
        // Start loading the nodes that the row begins with, so that their cache misses overlap.
        for arc in listing.arcs.iter().take(8) {
            prefetch(&self.meet.nodes, arc.other_end as usize);
        }
        match taken {
            Taken::Step(step, label) => {
                self.extend_label(step, label, listing, self.between * tops[1])
            }
            Taken::Stretch(stretch, top) => self.extend_stretch(stretch, top, listing),
        }
    }

    /// Relaxes the arcs after the top label. No untried rest of a route keeps more than `onward`.
    #[inline(always)]
    fn extend_label(
        &mut self,
        before: u32,
        top: F,
        listing: Listing<'_, F>,
        onward: F,
    ) -> Result<(), GiveUp> {
        let (meet, goal) = (&mut *self.meet, self.goal);
        if meet.steps.len() > (NONE as usize / 2).min(8 * meet.nodes.len() + 4096) {
            return Err(GiveUp);
        }
        meet.steps.try_reserve(listing.arcs.len())?;
        meet.step_queue.try_reserve(listing.arcs.len())?;
        let hops = meet.steps[before as usize].hops;
        for arc in listing.arcs {
            if listing.ends_at(arc, &goal.wanted_after_label(top, self.best)) {
                break;
            }
            self.works[0].arcs += 1;
            let label = goal.cross(top, hops, arc);
            let node = &mut meet.nodes[arc.other_end as usize];
            if label <= node.label.greater(self.best)
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let step = meet.steps.len() as u32;
            meet.steps.push(Step {
                node: arc.other_end,
                arc: arc.arc,
                before,
                hops: hops + 1,
            });
            (node.label, node.step) = (label, step);
            for (id, stretch) in meet.stretches.list(node.stretches) {
                let value = goal.join(&stretch, label, hops + 1);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((step, id)));
                }
            }
            if (label * onward).greater(F::FLOOR) > self.best {
                meet.step_queue.push(step, label);
                prefetch(&self.sides[0].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }

    /// Relaxes the arcs beyond the most efficient stretch. `top` is the top label.
    #[inline(always)]
    fn extend_stretch(&mut self, rest: u32, top: F, listing: Listing<'_, F>) -> Result<(), GiveUp> {
        let (meet, goal) = (&mut *self.meet, self.goal);
        meet.stretch_queue.try_reserve(listing.arcs.len())?;
        let shorter = meet.stretches.get(rest);
        for arc in listing.arcs {
            if listing.ends_at(arc, &goal.wanted_after_stretch(&shorter, top, self.best)) {
                break;
            }
            self.works[1].arcs += 1;
            let efficiency = shorter.efficiency * G::weigh(arc.factor);
            // An efficiency held at the floor would overstate what a large amount delivers.
            if efficiency < F::FLOOR {
                return Err(GiveUp);
            }
            let most = G::lengthen(&shorter, arc);
            let stretch = Stretch {
                efficiency,
                most,
                node: arc.other_end,
                arc: arc.arc,
                rest,
            };
            let node = &mut meet.nodes[arc.other_end as usize];
            let (ceiling, best) = (top.greater(node.label), self.best);
            if goal.bound(&stretch, ceiling) <= best
                || !self.limits.allows(ArcId::new(arc.arc), arc.other_end)
            {
                continue;
            }
            let dominates =
                |one: &Stretch<F>, other: &Stretch<F>| goal.dominates(one, other, ceiling, best);
            let Some(id) = meet
                .stretches
                .insert(&mut node.stretches, stretch, dominates)?
            else {
                continue;
            };
            if node.step != NONE {
                let value = goal.join(&stretch, node.label, meet.steps[node.step as usize].hops);
                if value > self.best {
                    (self.best, self.meeting) = (value, Some((node.step, id)));
                }
            }
            if goal.bound(&stretch, ceiling * self.between) > self.best {
                meet.stretch_queue.push(id, efficiency);
                prefetch(&self.sides[1].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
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
