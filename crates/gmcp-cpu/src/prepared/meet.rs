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
//! forward side reads on in the graph's own row, and the backward side waits for it.

use alloc::vec::Vec;

use gmcp_graph::{ArcId, GraphView, Query, Real};

use super::goals::Goal;
use super::stretches::{GiveUp, Stretch, Stretches};
use super::tier::{Listing, Order, RankedArc, Side, Tier, Wanted};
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
    /// Those whose lists may have lacked an arc.
    doubts: Vec<Taken<F>>,
    sifted: Vec<RankedArc<F>>,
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
            sifted: Vec::new(),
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
            starts: ends.map(|end| end.0),
            sides: ends.map(|end| end.1),
            best: goal.start()[2],
            meeting: None,
            works: Default::default(),
        };
        let found = pass.run(false).and_then(|first| match pass.is_in_doubt() {
            true => Ok(pass.run(true)?.or(first)),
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
    starts: [u32; 2],
    sides: [&'a Side<F>; 2],
    works: [Work; 2],
    /// The best value so far, and the step and stretch that give it.
    best: F,
    meeting: Option<(u32, u32)>,
}

impl<'a, F: Real, G: Goal<F>> Pass<'a, F, G> {
    /// The best walk that beats `best`. Unless it `is_thorough`, it reads only the tier.
    fn run(&mut self, is_thorough: bool) -> Result<Option<Vec<ArcId>>, GiveUp> {
        self.start()?;
        let between = G::weigh(self.graph.max_factor());
        while let (Some((step, label)), Some((stretch, efficiency))) =
            (self.meet.step_queue.peek(), self.meet.stretch_queue.peek())
        {
            let untried = (label * between * efficiency).greater(F::FLOOR);
            if untried.lesser(self.limit) <= self.best {
                break;
            }
            // Each side's next row loads while the other side works.
            let taken = [Taken::Step(step, label), Taken::Stretch(stretch, label)];
            let listings = [self.list(taken[0]), self.list(taken[1])];
            listings.iter().for_each(Listing::prefetch);
            // Neither side gets far ahead in work, so the two cost about twice the better one.
            let cost = |side: usize| {
                let (work, listing) = (self.works[side], &listings[side]);
                let arcs = match is_thorough && !listing.is_whole && self.is_live(taken[side]) {
                    false => listing.arcs.len(),
                    true if (side == 0) == G::LABELS_GO_FORWARD => self.row_length(taken[side]) / 4,
                    true => return u64::MAX,
                };
                NODE_COST * work.nodes + work.arcs + arcs as u64
            };
            if cost(0) <= cost(1) {
                self.meet.step_queue.pop();
                self.works[0].nodes += 1;
                self.read(taken[0], listings[0], is_thorough, |pass, listing| {
                    pass.extend_label(step, label, listing, between * efficiency)
                })?;
            } else {
                self.meet.stretch_queue.pop();
                self.works[1].nodes += 1;
                self.read(taken[1], listings[1], is_thorough, |pass, listing| {
                    pass.extend_stretch(stretch, label, listing, between)
                })?;
            }
        }
        Ok(self.meeting.map(|(step, stretch)| self.walk(step, stretch)))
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
        let is_doubtful = |&taken: &Taken<F>| self.can_matter(taken) && !self.list(taken).is_whole;
        self.best < self.limit && self.meet.doubts.iter().any(is_doubtful)
    }

    #[inline(always)]
    fn node_of(&self, taken: Taken<F>) -> u32 {
        match taken {
            Taken::Step(step, _) => self.meet.steps[step as usize].node,
            Taken::Stretch(stretch, _) => self.meet.stretches.get(stretch).node,
        }
    }

    fn row_length(&self, taken: Taken<F>) -> usize {
        self.graph.row(self.node_of(taken).into()).len()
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
        let side = self.sides[usize::from(matches!(taken, Taken::Stretch(..)))];
        side.list(self.node_of(taken), || self.wanted(taken))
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

    /// Hands `extend` the listing, or the graph's own row if that may lack an arc and must not.
    #[inline(always)]
    fn read(
        &mut self,
        taken: Taken<F>,
        listing: Listing<'_, F>,
        is_thorough: bool,
        extend: impl FnOnce(&mut Self, Listing<'_, F>) -> Result<(), GiveUp>,
    ) -> Result<(), GiveUp> {
        if !self.is_live(taken) {
            return Ok(());
        }
        let mut sifted = None;
        if !listing.is_whole && is_thorough {
            let arcs = sifted.insert(core::mem::take(&mut self.meet.sifted));
            arcs.clear();
            arcs.try_reserve(self.row_length(taken))?;
            self.wanted(taken)
                .sift(self.graph, self.node_of(taken), self.meet.simd, arcs);
            self.works[usize::from(!G::LABELS_GO_FORWARD)].arcs +=
                self.row_length(taken) as u64 / 4;
        } else if !listing.is_whole {
            self.meet.doubts.try_reserve(1)?;
            self.meet.doubts.push(taken);
        }
        let listing = sifted.as_ref().map_or(listing, |arcs| Listing {
            arcs,
            order: Order::Unranked,
            is_whole: true,
        });
        // Start loading the nodes that the row begins with, so that their cache misses overlap.
        for arc in listing.arcs.iter().take(8) {
            prefetch(&self.meet.nodes, arc.other_end as usize);
        }
        let extended = extend(self, listing);
        if let Some(arcs) = sifted {
            self.meet.sifted = arcs;
        }
        extended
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

    /// Relaxes the arcs beyond the most efficient stretch. `top` is the top label, and no arc keeps
    /// more than `between`.
    #[inline(always)]
    fn extend_stretch(
        &mut self,
        rest: u32,
        top: F,
        listing: Listing<'_, F>,
        between: F,
    ) -> Result<(), GiveUp> {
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
            if goal.bound(&stretch, ceiling * between) > self.best {
                meet.stretch_queue.push(id, efficiency);
                prefetch(&self.sides[1].by_most.offsets, arc.other_end as usize);
            }
        }
        Ok(())
    }

    fn walk(&self, step: u32, stretch: u32) -> Vec<ArcId> {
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
        arcs
    }
}
