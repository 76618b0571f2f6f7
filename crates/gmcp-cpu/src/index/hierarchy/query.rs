//! Searches the hierarchy with no queue: labels are pushed up the ancestors of one end, and then
//! pulled down those of the other. Ancestors differ in depth, so that is what labels are kept by.

use alloc::{boxed::Box, vec::Vec};
use core::hint::select_unpredictable;

use gmcp_graph::{NodeId, Query, Real};

use super::shape::Tree;
use super::tables::{DEPTHS, Shortcut, Tables};
use super::{DOWN, UP};
use crate::engine::{Engine, Found, Limits};
use crate::memory::filled;
use crate::rows::Rows;
use crate::search::{NONE, prefetch, source_label};
use crate::ties::penalised;
use crate::{SolveError, Work};

/// The label of a node that nothing reaches. Products keep it apart from one that underflows.
const UNREACHED: f64 = f64::NEG_INFINITY;

/// How labels cross shortcuts.
trait Goal: Copy {
    /// The way of the shortcuts that the first label climbs: `UP` if it is at the source.
    const CLIMBS: usize;

    /// Whether an amount depends on the hops so far. If not, few origins need ever be known.
    const COUNTS_HOPS: bool;

    /// The amount at a node with this label.
    fn amount(self, label: f64, hops: u32) -> f64;

    fn cross(label: f64, amount: f64, shortcut: &Shortcut) -> f64;
}

/// A label is what a node holds.
#[derive(Clone, Copy)]
struct Most;

impl Goal for Most {
    const CLIMBS: usize = UP;
    const COUNTS_HOPS: bool = false;

    #[inline(always)]
    fn amount(self, label: f64, _: u32) -> f64 {
        label
    }

    #[inline(always)]
    fn cross(label: f64, _: f64, shortcut: &Shortcut) -> f64 {
        (shortcut.efficiency * label).lesser(shortcut.most)
    }
}

/// A label is the efficiency to the target, less the penalty for each arc.
#[derive(Clone, Copy)]
struct Least {
    demand: f64,
}

impl Goal for Least {
    const CLIMBS: usize = DOWN;
    const COUNTS_HOPS: bool = true;

    #[inline(always)]
    fn amount(self, label: f64, hops: u32) -> f64 {
        penalised(self.demand, hops) / label
    }

    #[inline(always)]
    fn cross(label: f64, amount: f64, shortcut: &Shortcut) -> f64 {
        let value = label * penalised(shortcut.efficiency, shortcut.hops());
        select_unpredictable(shortcut.most >= amount, value, UNREACHED)
    }
}

/// The last shortcut on the way to an ancestor, and the depth at its other end.
#[derive(Clone, Copy)]
struct Origin {
    shortcut: u32,
    depth: u32,
}

/// The ancestors of one end, and what is known of each. All go by depth.
struct Ladder {
    places: Vec<u32>,
    labels: [f64; DEPTHS],
    amounts: [f64; DEPTHS],
    hops: [u32; DEPTHS],
    /// Only a climb keeps them.
    origins: [Origin; DEPTHS],
}

impl Ladder {
    fn new() -> Box<Self> {
        Box::new(Self {
            places: Vec::new(),
            labels: [UNREACHED; _],
            amounts: [0.0; _],
            hops: [0; _],
            origins: [Origin {
                shortcut: 0,
                depth: 0,
            }; _],
        })
    }

    /// Lists the ancestors of `node`, and starts loading their `rows`.
    fn raise(&mut self, tree: &Tree, node: NodeId, rows: &Rows<Shortcut>) {
        self.places.clear();
        let mut place = tree.places[node.index()];
        while let Some(node) = tree.nodes.get(place as usize) {
            prefetch(&rows.entries, rows.offsets[place as usize] as usize);
            self.places.push(place);
            place = node.parent;
        }
        self.places.reverse();
    }

    /// Pushes `first` up from the lowest. Returns how many shortcuts its rows have.
    #[inline(never)]
    fn climb<G: Goal>(&mut self, goal: G, first: f64, rows: &Rows<Shortcut>) -> usize {
        let (lowest, mut read) = (self.places.len() - 1, 0);
        self.labels[..lowest].fill(UNREACHED);
        (self.labels[lowest], self.hops[lowest]) = (first, 0);
        for (depth, &place) in self.places.iter().enumerate().rev() {
            fetch_row(rows, self.places.get(depth.wrapping_sub(2)));
            let label = self.labels[depth];
            if label == UNREACHED {
                continue;
            }
            if G::COUNTS_HOPS && depth < lowest {
                let origin = self.origins[depth];
                self.hops[depth] = self.hops[origin.depth as usize]
                    + rows.entries[origin.shortcut as usize].hops();
            }
            let amount = goal.amount(label, self.hops[depth]);
            read += rows.row(place).len();
            for (id, shortcut) in useful(rows, place, amount) {
                let (offer, above) = (G::cross(label, amount, shortcut), shortcut.depth());
                if offer > self.labels[above] {
                    self.labels[above] = offer;
                    self.origins[above] = Origin {
                        shortcut: id,
                        depth: depth as u32,
                    };
                }
            }
        }
        read
    }

    /// Pulls labels down from the highest, unless `climbed` has one as good.
    #[inline(never)]
    fn descend<G: Goal>(&mut self, goal: G, climbed: &Self, rows: &Rows<Shortcut>) -> usize {
        let (mut largest, mut read) = (0.0, 0);
        for (depth, &place) in self.places.iter().enumerate() {
            fetch_row(rows, self.places.get(depth + 2));
            read += rows.row(place).len();
            let (mut label, mut last) = (climbed.label_of(depth, place), NONE);
            for (id, shortcut) in useful(rows, place, largest) {
                let offer = self.offer::<G>(shortcut);
                last = select_unpredictable(offer > label, id, last);
                label = offer.greater(label);
            }
            if G::COUNTS_HOPS {
                let last = rows.entries.get(last as usize);
                self.hops[depth] = last.map_or(climbed.hops[depth], |last| {
                    self.hops[last.depth()] + last.hops()
                });
            }
            let amount = goal.amount(label, self.hops[depth]);
            (self.labels[depth], self.amounts[depth]) = (label, amount);
            largest = amount.greater(largest);
        }
        read
    }

    /// The label of the node at `place`, if it is an ancestor.
    #[inline(always)]
    fn label_of(&self, depth: usize, place: u32) -> f64 {
        match self.places.get(depth) == Some(&place) {
            true => self.labels[depth],
            false => UNREACHED,
        }
    }

    /// What comes down `shortcut`.
    #[inline(always)]
    fn offer<G: Goal>(&self, shortcut: &Shortcut) -> f64 {
        G::cross(
            self.labels[shortcut.depth()],
            self.amounts[shortcut.depth()],
            shortcut,
        )
    }

    /// After a descent, the shortcut that gave an ancestor its label, unless `climbed` did.
    fn descended_by<G: Goal>(
        &self,
        depth: usize,
        climbed: &Self,
        rows: &Rows<Shortcut>,
    ) -> Option<Origin> {
        let (place, label) = (self.places[depth], self.labels[depth]);
        if label == climbed.label_of(depth, place) {
            return None;
        }
        let (id, shortcut) = useful(rows, place, f64::INFINITY)
            .find(|(_, shortcut)| self.offer::<G>(shortcut) == label)?;
        Some(Origin {
            shortcut: id,
            depth: shortcut.depth() as u32,
        })
    }
}

pub(super) struct Climber<'a> {
    tree: &'a Tree,
    tables: &'a Tables,
    /// For the end that is climbed from, and the one that is descended to.
    ladders: [Box<Ladder>; 2],
    shortcuts: Vec<(usize, u32)>,
    stack: Vec<u32>,
    read: usize,
}

impl<'a> Climber<'a> {
    pub(super) fn new(tree: &'a Tree, tables: &'a Tables) -> Self {
        Self {
            tree,
            tables,
            ladders: [Ladder::new(), Ladder::new()],
            shortcuts: Vec::new(),
            stack: Vec::new(),
            read: 0,
        }
    }

    /// The best walk between `ends`, in the order in which labels pass them, if its label `serves`.
    fn search<G: Goal>(
        &mut self,
        goal: G,
        ends: [NodeId; 2],
        first: f64,
        serves: impl Fn(f64) -> bool,
    ) -> Found {
        let ([start, end], ways) = (&mut self.ladders, [G::CLIMBS, 1 - G::CLIMBS]);
        let rows = ways.map(|way| &self.tables.shortcuts[way]);
        start.raise(self.tree, ends[0], rows[0]);
        end.raise(self.tree, ends[1], rows[1]);
        self.read = start.climb(goal, first, rows[0]) + end.descend(goal, start, rows[1]);
        let mut depth = end.places.len() - 1;
        if end.labels[depth] == UNREACHED || !serves(end.amounts[depth]) {
            return Found::Nothing;
        }
        if end.labels[depth] <= f64::FLOOR {
            return Found::Undecided;
        }
        self.shortcuts.clear();
        while let Some(origin) = end.descended_by::<G>(depth, start, rows[1]) {
            self.shortcuts.push((ways[1], origin.shortcut));
            depth = origin.depth as usize;
        }
        while depth + 1 < start.places.len() {
            self.shortcuts
                .push((ways[0], start.origins[depth].shortcut));
            depth = start.origins[depth].depth as usize;
        }
        if G::CLIMBS == UP {
            self.shortcuts.reverse();
        }
        Found::Walk(self.tables.unpack(&self.shortcuts, &mut self.stack))
    }

    /// Whether the hierarchy can take this on. Its shortcuts cannot avoid anything.
    fn begin(&mut self, ends: [NodeId; 2], limits: &Limits) -> bool {
        self.read = 0;
        !limits.avoids_anything()
            && ends
                .iter()
                .all(|node| node.index() < self.tree.places.len())
    }
}

/// The shortcuts of `node` that can matter if no more than `amount` is to cross them.
#[inline(always)]
fn useful(rows: &Rows<Shortcut>, node: u32, amount: f64) -> impl Iterator<Item = (u32, &Shortcut)> {
    let (shortcuts, amount) = (
        (rows.offsets[node as usize]..).zip(rows.row(node)),
        amount as f32,
    );
    shortcuts.take_while(move |(_, shortcut)| shortcut.threshold <= amount)
}

#[inline(always)]
fn fetch_row(rows: &Rows<Shortcut>, node: Option<&u32>) {
    let start = node.map_or(0, |&node| rows.offsets[node as usize] as usize);
    (1..6).for_each(|line| prefetch(&rows.entries, start + line * 64 / size_of::<Shortcut>()));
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
            true => self.search(goal, ends, 1.0, |need| need <= supply),
            false => Found::Undecided,
        })
    }

    /// After the climb, one sweep over every shortcut down, from the top.
    fn everywhere(&mut self, source: NodeId, supply: f64) -> Result<Option<Vec<f64>>, SolveError> {
        if !self.begin([source; 2], &Limits::default()) || supply == 0.0 {
            return Ok(None);
        }
        let ([up, rows], start) = (&self.tables.shortcuts, &mut self.ladders[0]);
        start.raise(self.tree, source, up);
        self.read = start.climb(Most, source_label(supply), up) + rows.entries.len();
        let mut held = filled(self.tree.nodes.len(), 0.0)?;
        // The labels of the present node's ancestors, and the largest down to each.
        let (mut labels, mut largest) = ([UNREACHED; DEPTHS], [0.0; DEPTHS + 1]);
        for ((place, node), &depth) in (0..).zip(&self.tree.nodes).zip(&self.tree.depths) {
            let depth = usize::from(depth) % DEPTHS;
            let mut label = start.label_of(depth, place);
            for (_, shortcut) in useful(rows, place, largest[depth]) {
                label = (shortcut.efficiency * labels[shortcut.depth()])
                    .lesser(shortcut.most)
                    .greater(label);
            }
            (labels[depth], largest[depth + 1]) = (label, label.greater(largest[depth]));
            held[node.id as usize] = if label < 0.0 {
                0.0
            } else {
                label.greater(f64::FLOOR)
            };
        }
        Ok(Some(held))
    }

    fn last_work(&self) -> Work {
        // A shortcut takes longer than an arc that vector instructions discard.
        Work {
            arcs: 3 * self.read as u64,
            ..Work::default()
        }
    }
}
