//! Searches the hierarchy with no queue: labels are pushed up the ancestors of one end, and then
//! pulled down those of the other. Ancestors differ in depth, so that is what labels are kept by.

use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;

use gmcp_graph::{NodeId, Query, Real};

use super::shape::Shape;
use super::tables::{Shortcut, Tables};
use super::{DOWN, UP};
use crate::engine::{Engine, Found, Limits};
use crate::memory::filled;
use crate::search::{NONE, prefetch, source_label};
use crate::ties::penalised;
use crate::{SolveError, Work};

/// The label of a node that nothing reaches. Products keep it apart from one that underflows.
const UNREACHED: f64 = f64::NEG_INFINITY;

/// How labels cross shortcuts.
trait Goal: Copy {
    /// The way of the shortcuts that the first label climbs: `UP` if it is at the source.
    const CLIMBS: usize;

    /// What a shortcut must be able to deliver to a node with this label.
    fn need(self, label: f64, hops: u32) -> f64;

    fn cross(from: &Label, shortcut: &Shortcut) -> f64;
}

/// A label is what a node holds.
#[derive(Clone, Copy)]
struct Most;

impl Goal for Most {
    const CLIMBS: usize = UP;

    #[inline(always)]
    fn need(self, _: f64, _: u32) -> f64 {
        0.0
    }

    #[inline(always)]
    fn cross(from: &Label, shortcut: &Shortcut) -> f64 {
        (shortcut.efficiency * from.value).lesser(shortcut.most)
    }
}

/// A label is the efficiency to the target, less the penalty for each arc.
#[derive(Clone, Copy)]
struct Least {
    demand: f64,
}

impl Goal for Least {
    const CLIMBS: usize = DOWN;

    #[inline(always)]
    fn need(self, label: f64, hops: u32) -> f64 {
        penalised(self.demand, hops) / label
    }

    #[inline(always)]
    fn cross(from: &Label, shortcut: &Shortcut) -> f64 {
        let value = from.value * penalised(shortcut.efficiency, shortcut.hops);
        // As a minimum, so that it needs no branch.
        value.lesser(f64::INFINITY.copysign(if shortcut.most >= from.need {
            1.0
        } else {
            -1.0
        }))
    }
}

#[derive(Clone, Copy)]
struct Label {
    value: f64,
    need: f64,
    /// The shortcut that gave it, or `NONE`, and the depth at that one's other end.
    via: [u32; 2],
    hops: u32,
}

const NO_LABEL: Label = Label {
    value: UNREACHED,
    need: 0.0,
    via: [NONE; 2],
    hops: 0,
};

pub(super) struct Climber<'a> {
    shape: &'a Shape,
    tables: &'a Tables,
    /// By depth, for the end that is climbed from and the one that is descended to.
    ancestors: [Vec<u32>; 2],
    labels: [Vec<Label>; 2],
    shortcuts: Vec<(usize, u32)>,
    pieces: [Vec<u32>; 2],
    work: Work,
}

impl<'a> Climber<'a> {
    pub(super) fn new(shape: &'a Shape, tables: &'a Tables) -> Self {
        Self {
            shape,
            tables,
            ancestors: Default::default(),
            labels: [(); 2].map(|()| vec![NO_LABEL; shape.height()]),
            shortcuts: Vec::new(),
            pieces: Default::default(),
            work: Work::default(),
        }
    }

    /// Lists the ancestors of `node`, and starts loading their shortcuts of one `way`.
    fn list_ancestors(&mut self, end: usize, node: NodeId, way: usize) {
        let (shape, ancestors) = (self.shape, &mut self.ancestors[end]);
        ancestors.clear();
        for node in
            core::iter::successors(Some(shape.ranks[node.index()]), |&node| shape.parent(node))
        {
            prefetch(self.tables.shortcuts[way].row(node), 0);
            ancestors.push(node);
        }
        ancestors.reverse();
    }

    fn climb<G: Goal>(&mut self, goal: G, first: f64) {
        let (ancestors, rows) = (&self.ancestors[0], &self.tables.shortcuts[G::CLIMBS]);
        let labels = &mut self.labels[0][..ancestors.len()];
        labels.fill(NO_LABEL);
        labels[ancestors.len() - 1].value = first;
        for (depth, &node) in ancestors.iter().enumerate().rev() {
            let mut label = labels[depth];
            if label.value == UNREACHED {
                continue;
            }
            if let Some(shortcut) = rows.entries.get(label.via[0] as usize) {
                label.hops = labels[label.via[1] as usize]
                    .hops
                    .saturating_add(shortcut.hops);
            }
            label.need = goal.need(label.value, label.hops);
            labels[depth] = label;
            self.work.arcs += rows.row(node).len() as u64;
            for (id, shortcut) in (rows.offsets[node as usize]..).zip(rows.row(node)) {
                let (offer, above) = (
                    G::cross(&label, shortcut),
                    &mut labels[shortcut.depth as usize],
                );
                above.via =
                    select_unpredictable(offer > above.value, [id, depth as u32], above.via);
                above.value = offer.greater(above.value);
            }
        }
    }

    /// Returns the last label. One that came straight from the climb has no shortcut.
    fn descend<G: Goal>(&mut self, goal: G) -> Label {
        let rows = &self.tables.shortcuts[1 - G::CLIMBS];
        let [climbed, labels] = &mut self.labels;
        let mut label = NO_LABEL;
        for (depth, &node) in self.ancestors[1].iter().enumerate() {
            let is_shared = self.ancestors[0].get(depth) == Some(&node);
            label = if is_shared {
                Label {
                    via: [NONE; 2],
                    ..climbed[depth]
                }
            } else {
                NO_LABEL
            };
            let (mut value, mut via) = (label.value, NONE);
            self.work.arcs += rows.row(node).len() as u64;
            for (id, shortcut) in (rows.offsets[node as usize]..).zip(rows.row(node)) {
                let offer = G::cross(&labels[shortcut.depth as usize], shortcut);
                via = select_unpredictable(offer > value, id, via);
                value = offer.greater(value);
            }
            if let Some(shortcut) = rows.entries.get(via as usize) {
                let hops = labels[shortcut.depth as usize]
                    .hops
                    .saturating_add(shortcut.hops);
                label = Label {
                    value,
                    need: goal.need(value, hops),
                    via: [via, shortcut.depth],
                    hops,
                };
            }
            labels[depth] = label;
        }
        label
    }

    /// The best walk between `ends`, in the order in which labels pass them, if its label `serves`.
    fn search<G: Goal>(
        &mut self,
        goal: G,
        ends: [NodeId; 2],
        first: f64,
        serves: impl Fn(&Label) -> bool,
    ) -> Found {
        self.list_ancestors(0, ends[0], G::CLIMBS);
        self.list_ancestors(1, ends[1], 1 - G::CLIMBS);
        self.climb(goal, first);
        let last = self.descend(goal);
        if last.value == UNREACHED || !serves(&last) {
            return Found::Nothing;
        }
        if last.value <= f64::FLOOR {
            return Found::Undecided;
        }
        self.shortcuts.clear();
        let mut depth = self.ancestors[1].len() - 1;
        for (labels, way) in [
            (&self.labels[1], 1 - G::CLIMBS),
            (&self.labels[0], G::CLIMBS),
        ] {
            while labels[depth].via[0] != NONE {
                let [shortcut, from] = labels[depth].via;
                self.shortcuts.push((way, shortcut));
                depth = from as usize;
            }
        }
        if G::CLIMBS == UP {
            self.shortcuts.reverse();
        }
        Found::Walk(self.tables.unpack(&self.shortcuts, &mut self.pieces))
    }

    /// Whether the hierarchy can take this on. Its shortcuts cannot avoid anything.
    fn begin(&mut self, ends: [NodeId; 2], limits: &Limits) -> bool {
        self.work = Work::default();
        !limits.avoids_anything()
            && ends
                .iter()
                .all(|node| node.index() < self.shape.ranks.len())
    }
}

impl Engine for Climber<'_> {
    fn most(&mut self, query: Query, limits: &Limits) -> Result<Found, SolveError> {
        let ends = [query.source(), query.target()];
        Ok(match self.begin(ends, limits) {
            true => self.search(Most, ends, source_label(query.supply()), |_| {
                query.supply() > 0.0
            }),
            false => Found::Undecided,
        })
    }

    fn least(&mut self, query: Query, amount: f64, limits: &Limits) -> Result<Found, SolveError> {
        let (ends, supply) = (
            [query.target(), query.source()],
            source_label(query.supply()),
        );
        let goal = Least {
            demand: source_label(amount),
        };
        Ok(match self.begin(ends, limits) {
            true => self.search(goal, ends, 1.0, |label| label.need <= supply),
            false => Found::Undecided,
        })
    }

    /// After the climb, one sweep over every shortcut down, from the top.
    fn everywhere(&mut self, source: NodeId, supply: f64) -> Result<Option<Vec<f64>>, SolveError> {
        if !self.begin([source; 2], &Limits::default()) || supply == 0.0 {
            return Ok(None);
        }
        self.list_ancestors(0, source, UP);
        self.climb(Most, source_label(supply));
        let mut held = filled(self.shape.nodes.len(), UNREACHED)?;
        for (&node, label) in self.ancestors[0].iter().zip(&self.labels[0]) {
            held[self.shape.nodes[node as usize] as usize] = label.value;
        }
        let shortcuts = &self.tables.shortcuts[DOWN].entries;
        for (shortcut, &[from, to]) in shortcuts.iter().zip(&self.tables.ends).rev() {
            let offer = (shortcut.efficiency * held[from as usize]).lesser(shortcut.most);
            held[to as usize] = offer.greater(held[to as usize]);
        }
        self.work.arcs += shortcuts.len() as u64;
        for amount in &mut held {
            *amount = if *amount < 0.0 {
                0.0
            } else {
                amount.greater(f64::FLOOR)
            };
        }
        Ok(Some(held))
    }

    fn last_work(&self) -> Work {
        // A shortcut takes longer than an arc that vector instructions discard.
        Work {
            arcs: 4 * self.work.arcs,
            ..self.work
        }
    }
}
