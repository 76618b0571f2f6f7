//! The search from both ends.
//!
//! Forward labels are taken largest first, and suffixes most efficient first. Whenever a node gains
//! either, it is tried against what the other side has there.
//!
//! Why it may stop: on any route, let `v` be the first node that the forward side has not expanded,
//! and `w` the last whose suffix the backward side has not. Both have been labelled. Unless `v`
//! comes before `w`, some node has both halves, so a route as good has been tried. Otherwise at
//! least one arc lies between them, and the route delivers at most
//! `top label · largest factor · top efficiency`.

use alloc::{vec, vec::Vec};

use gmcp_graph::{ArcId, Query, Real};

use super::suffixes::{GiveUp, Suffix, Suffixes};
use super::tier::{Link, Tier};
use crate::Work;
use crate::queue::MaxHeap;
use crate::rows::Rows;
use crate::search::{NONE, prefetch, source_label};

/// What expanding a node costs beyond its arcs, in arcs.
const NODE_COST: u64 = 8;

pub(super) enum Outcome {
    /// An optimal walk.
    Found(Vec<ArcId>),
    Nothing,
    /// The tier or the suffixes ran out; ask the plain search.
    Undecided,
}

/// What both sides know of a node, together so that one cache miss fetches it.
#[derive(Clone, Copy, Debug)]
struct Node<F> {
    label: F,
    /// The step in `Meet::steps` that gave the label.
    step: u32,
    suffixes: u32,
}

impl<F: Real> Node<F> {
    const UNTOUCHED: Self = Self {
        label: F::ZERO,
        step: NONE,
        suffixes: NONE,
    };
}

/// The last arc of a prefix.
#[derive(Clone, Copy, Debug)]
struct Step {
    node: u32,
    arc: u32,
    before: u32,
}

/// The best that is waiting on each side, and the best arc that can lie between.
#[derive(Clone, Copy)]
struct Tops<F> {
    label: F,
    max_factor: F,
    efficiency: F,
}

impl<F: Real> Tops<F> {
    /// The most that a route can deliver if it has not been tried.
    #[inline(always)]
    fn bound(self) -> F {
        (self.label * self.max_factor * self.efficiency).greater(F::FLOOR)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Meet<F> {
    nodes: Vec<Node<F>>,
    steps: Vec<Step>,
    suffixes: Suffixes<F>,
    /// Steps by label and suffixes by efficiency. Outdated entries are skipped when they come up.
    forward: MaxHeap<F>,
    backward: MaxHeap<F>,
    forward_work: Work,
    backward_work: Work,
    /// The best delivery so far, and the step and suffix that give it.
    best: F,
    meeting: Option<(u32, u32)>,
}

impl<F: Real> Meet<F> {
    pub(super) fn new(node_count: usize) -> Self {
        Self {
            nodes: vec![Node::UNTOUCHED; node_count],
            steps: Vec::new(),
            suffixes: Suffixes::default(),
            forward: MaxHeap::default(),
            backward: MaxHeap::default(),
            forward_work: Work::default(),
            backward_work: Work::default(),
            best: F::zero(),
            meeting: None,
        }
    }

    pub(super) fn work(&self) -> Work {
        let mut work = self.forward_work;
        work += self.backward_work;
        work
    }

    pub(super) fn search(&mut self, tier: &Tier<F>, query: Query<F>, max_factor: F) -> Outcome {
        let (source, target) = (query.source().get(), query.target().get());
        let supply = source_label(query.supply());
        self.clear();
        if supply.is_zero() {
            return Outcome::Nothing;
        }
        if source == target {
            return Outcome::Found(Vec::new());
        }
        let blind_spot = tier.blind_spot(supply);
        self.best = blind_spot;
        self.start(source, supply, target);
        // No route delivers more than the best arc into the target.
        let limit = tier
            .entering
            .row(target)
            .first()
            .map_or(F::zero(), |link| link.most);

        while let (Some((step, label)), Some((suffix, efficiency))) =
            (self.forward.peek(), self.backward.peek())
        {
            let tops = Tops {
                label,
                efficiency,
                max_factor,
            };
            if tops.bound().lesser(limit) <= self.best {
                break;
            }
            // Each side's next row loads while the other side works.
            let leaving = fetch_row(&tier.leaving, self.steps[step as usize].node);
            let entering = fetch_row(&tier.entering, self.suffixes.get(suffix).node);
            // Neither side gets far ahead in work, so the two cost about twice the better one.
            if cost(self.forward_work, leaving) <= cost(self.backward_work, entering) {
                self.forward.pop();
                self.extend_prefix(step, &tier.leaving, tops);
            } else {
                self.backward.pop();
                if self.extend_suffix(suffix, &tier.entering, tops).is_err() {
                    return Outcome::Undecided;
                }
            }
        }
        match self.meeting {
            Some((step, suffix)) => Outcome::Found(self.walk(step, suffix)),
            None if blind_spot.is_zero() => Outcome::Nothing,
            None => Outcome::Undecided,
        }
    }

    fn clear(&mut self) {
        let stepped = self.steps.drain(..).map(|step| step.node);
        for node in stepped.chain(self.suffixes.drain_nodes()) {
            self.nodes[node as usize] = Node::UNTOUCHED;
        }
        self.forward.clear();
        self.backward.clear();
        (self.forward_work, self.backward_work) = Default::default();
        self.meeting = None;
    }

    fn start(&mut self, source: u32, supply: F, target: u32) {
        self.steps.push(Step {
            node: source,
            arc: NONE,
            before: NONE,
        });
        self.nodes[source as usize] = Node {
            label: supply,
            step: 0,
            suffixes: NONE,
        };
        self.forward.push(0, supply);
        let arrival = Suffix {
            efficiency: F::one(),
            most: F::infinity(),
            node: target,
            arc: NONE,
            rest: NONE,
        };
        let list = &mut self.nodes[target as usize].suffixes;
        if let Ok(Some(id)) = self.suffixes.insert(list, arrival, supply) {
            self.backward.push(id, F::one());
        }
    }

    /// Relaxes the arcs after the step that has the top label.
    #[inline(always)]
    fn extend_prefix(&mut self, before: u32, rows: &Rows<Link<F>>, tops: Tops<F>) {
        self.forward_work.nodes += 1;
        let tail = self.steps[before as usize].node;
        if self.nodes[tail as usize].step != before {
            return;
        }
        for link in self.fetch_nodes(rows.row(tail)) {
            if link.most <= self.best {
                break;
            }
            self.forward_work.arcs += 1;
            let label = link.transfer(tops.label);
            let node = &mut self.nodes[link.other_end as usize];
            if label <= node.label.greater(self.best) {
                continue;
            }
            let step = self.steps.len() as u32;
            self.steps.push(Step {
                node: link.other_end,
                arc: link.arc,
                before,
            });
            (node.label, node.step) = (label, step);
            for (id, suffix) in self.suffixes.list(node.suffixes) {
                if suffix.transfer(label) > self.best {
                    (self.best, self.meeting) = (suffix.transfer(label), Some((step, id)));
                }
            }
            if (Tops { label, ..tops }).bound() > self.best {
                self.forward.push(step, label);
                prefetch(&rows.offsets, link.other_end as usize);
            }
        }
    }

    /// Relaxes the arcs before the suffix that has the top efficiency.
    #[inline(always)]
    fn extend_suffix(
        &mut self,
        rest: u32,
        rows: &Rows<Link<F>>,
        tops: Tops<F>,
    ) -> Result<(), GiveUp> {
        self.backward_work.nodes += 1;
        let after = self.suffixes.get(rest);
        // The node's label is final, and has been tried with this suffix: no other prefix is better.
        if self.nodes[after.node as usize].label >= tops.label {
            return Ok(());
        }
        for link in self.fetch_nodes(rows.row(after.node)) {
            let most = after.transfer(link.most);
            if most <= self.best {
                break;
            }
            self.backward_work.arcs += 1;
            let efficiency = after.efficiency * link.factor;
            // An efficiency held at the floor would overstate what a large amount delivers.
            if efficiency < F::FLOOR {
                return Err(GiveUp);
            }
            let suffix = Suffix {
                efficiency,
                most,
                node: link.other_end,
                arc: link.arc,
                rest,
            };
            let node = &mut self.nodes[link.other_end as usize];
            let ceiling = tops.label.greater(node.label);
            if suffix.transfer(ceiling) <= self.best {
                continue;
            }
            let Some(id) = self.suffixes.insert(&mut node.suffixes, suffix, ceiling)? else {
                continue;
            };
            if node.step != NONE && suffix.transfer(node.label) > self.best {
                (self.best, self.meeting) = (suffix.transfer(node.label), Some((node.step, id)));
            }
            if suffix.transfer(ceiling * tops.max_factor) > self.best {
                self.backward.push(id, efficiency);
                prefetch(&rows.offsets, link.other_end as usize);
            }
        }
        Ok(())
    }

    /// Starts loading the nodes that a row begins with, so that their cache misses overlap.
    #[inline(always)]
    fn fetch_nodes<'t>(&self, row: &'t [Link<F>]) -> &'t [Link<F>] {
        for link in row.iter().take(8) {
            prefetch(&self.nodes, link.other_end as usize);
        }
        row
    }

    fn walk(&self, step: u32, suffix: u32) -> Vec<ArcId> {
        let before = |step: &&Step| self.steps.get(step.before as usize);
        let steps = core::iter::successors(self.steps.get(step as usize), before);
        let steps = steps.filter(|step| step.arc != NONE);
        let mut arcs: Vec<ArcId> = steps.map(|step| ArcId::new(step.arc)).collect();
        arcs.reverse();
        arcs.extend(self.suffixes.arcs(suffix));
        arcs
    }
}

/// A node's row, whose first three cache lines start loading.
#[inline(always)]
fn fetch_row<F: Real>(rows: &Rows<Link<F>>, node: u32) -> &[Link<F>] {
    let row = rows.row(node);
    for line in 0..3 {
        prefetch(row, line * 64 / size_of::<Link<F>>());
    }
    row
}

/// What a side will have cost once it has read `row`, in arcs.
fn cost<F>(work: Work, row: &[Link<F>]) -> u64 {
    NODE_COST * work.nodes + work.arcs + row.len() as u64
}
