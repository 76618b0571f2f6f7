//! The elimination-tree query, which needs no queue, and PHAST for all targets.
//!
//! An upward sweep relaxes the shortcuts of one end's ancestors, from that end to the root. A
//! downward sweep then passes the other end's ancestors, and each takes the best that its shortcuts
//! bring from above. The usual query sweeps up from both ends, but a capacity can be applied only
//! where the amount is known. Ancestors differ in depth, so labels are indexed by depth.

use alloc::{boxed::Box, vec::Vec};
use core::hint::select_unpredictable;

use gmcp_graph::{NodeId, Query, Real};

use super::chordal::{DEPTHS, DOWN, EliminationTree, UP};
use super::fewest_arcs::{FewestArcs, Predecessor, Swept};
use super::search_graph::{SearchGraph, Shortcut};
use crate::base::{Rows, SolveError, Work, filled, prefetch};
use crate::engine::{Found, just_below};
use crate::search::source_label;

/// The label of a node that nothing reaches. Unlike 0, it cannot be mistaken for an underflow.
const UNREACHED: f64 = f64::NEG_INFINITY;

/// Far more than the share by which rounding and ties can make a holding fall short.
const HOLDING_SLACK: f64 = 1e-9;

/// How labels cross shortcuts.
trait Objective: Copy {
    /// The direction of the shortcuts in the upward sweep: `UP` from the source, `DOWN` from the
    /// target.
    const FIRST_DIRECTION: usize;
    /// Whether the upward sweep records how it got each label. That takes a branch for each shortcut.
    const IS_TRACED: bool = true;

    /// The amount at a node with this label.
    fn amount(self, label: f64) -> f64;

    fn cross(label: f64, amount: f64, shortcut: &Shortcut) -> f64;
}

/// A label is what a node holds.
#[derive(Clone, Copy)]
struct MaxDelivery<const IS_TRACED: bool = true>;

impl<const IS_TRACED: bool> Objective for MaxDelivery<IS_TRACED> {
    const FIRST_DIRECTION: usize = UP;
    const IS_TRACED: bool = IS_TRACED;

    #[inline(always)]
    fn amount(self, label: f64) -> f64 {
        label
    }

    #[inline(always)]
    fn cross(label: f64, _: f64, shortcut: &Shortcut) -> f64 {
        (shortcut.efficiency * label).lesser(shortcut.most)
    }
}

/// A label is the efficiency to the target.
#[derive(Clone, Copy)]
struct MinSend {
    demand: f64,
}

impl Objective for MinSend {
    const FIRST_DIRECTION: usize = DOWN;

    #[inline(always)]
    fn amount(self, label: f64) -> f64 {
        self.demand / label
    }

    #[inline(always)]
    fn cross(label: f64, amount: f64, shortcut: &Shortcut) -> f64 {
        let value = label * shortcut.efficiency;
        select_unpredictable(shortcut.most >= amount, value, UNREACHED)
    }
}

/// The ancestors of one end in the elimination tree, and their labels. Every array is indexed by
/// depth.
struct Ancestors {
    places: Vec<u32>,
    labels: [f64; DEPTHS],
    amounts: [f64; DEPTHS],
    /// Whether `amounts` are the most that the source can bring to each. A node that would need
    /// more is then of no use to the search for the least to send.
    has_holdings: bool,
    /// Only the upward sweep records these; the downward one finds them again along the route
    /// alone.
    predecessors: [Predecessor; DEPTHS],
}

impl Ancestors {
    fn new() -> Box<Self> {
        Box::new(Self {
            places: Vec::new(),
            labels: [UNREACHED; _],
            amounts: [0.0; _],
            has_holdings: false,
            predecessors: [Predecessor {
                shortcut: 0,
                depth: 0,
            }; _],
        })
    }

    /// Lists the ancestors of `node`, and starts loading their `rows`.
    fn load(&mut self, tree: &EliminationTree, node: NodeId, rows: &Rows<Shortcut>) {
        self.places.clear();
        self.has_holdings = false;
        let mut place = tree.places[node.index()];
        while let Some(node) = tree.nodes.get(place as usize) {
            prefetch(&rows.entries, rows.offsets[place as usize] as usize);
            self.places.push(place);
            place = node.parent;
        }
        self.places.reverse();
    }

    /// The upward sweep, from the end itself with the label `first`. Returns how many shortcuts it
    /// passed. For the least to send, it lists as `contenders` those that tie or win when they are
    /// read.
    #[inline(never)]
    fn sweep_up<O: Objective>(
        &mut self,
        (objective, first): (O, f64),
        rows: &Rows<Shortcut>,
        contenders: &mut Vec<(u32, u32)>,
    ) -> usize {
        let (lowest, mut read) = (self.places.len() - 1, 0);
        self.labels[..lowest].fill(UNREACHED);
        self.labels[lowest] = first;
        contenders.clear();
        for (depth, &place) in self.places.iter().enumerate().rev() {
            fetch_row(rows, self.places.get(depth.wrapping_sub(2)));
            let label = self.labels[depth];
            if label == UNREACHED {
                continue;
            }
            let amount = objective.amount(label);
            if self.has_holdings && amount * (1.0 - HOLDING_SLACK) > self.amounts[depth] {
                continue;
            }
            read += rows.row(place).len();
            for (id, shortcut) in relevant(rows, place, amount) {
                let (offer, above) = (O::cross(label, amount, shortcut), shortcut.depth());
                if !O::IS_TRACED {
                    self.labels[above] = offer.greater(self.labels[above]);
                } else if O::FIRST_DIRECTION == DOWN {
                    if offer > just_below(self.labels[above]) {
                        self.labels[above] = offer.greater(self.labels[above]);
                        contenders.push((id, depth as u32));
                    }
                } else if offer > self.labels[above] {
                    self.labels[above] = offer;
                    self.predecessors[above] = Predecessor {
                        shortcut: id,
                        depth: depth as u32,
                    };
                }
            }
        }
        read
    }

    /// The downward sweep, from the root. A common ancestor starts with its label from `upward`.
    #[inline(never)]
    fn sweep_down<O: Objective>(
        &mut self,
        objective: O,
        upward: &Self,
        rows: &Rows<Shortcut>,
    ) -> usize {
        let (mut largest, mut read) = (0.0, 0);
        for (depth, &place) in self.places.iter().enumerate() {
            fetch_row(rows, self.places.get(depth + 2));
            read += rows.row(place).len();
            let mut label = upward.label_of(depth, place);
            // Two running maxima, so that one need not wait for the other.
            let (pairs, last) = rows.row(place).as_chunks::<2>();
            let (mut other, limit) = (UNREACHED, largest as f32);
            for pair in pairs.iter().take_while(|pair| pair[0].threshold <= limit) {
                label = self.offer::<O>(&pair[0]).greater(label);
                other = self.offer::<O>(&pair[1]).greater(other);
            }
            label = (last.iter()).fold(label.greater(other), |best, it| {
                self.offer::<O>(it).greater(best)
            });
            let amount = objective.amount(label);
            (self.labels[depth], self.amounts[depth]) = (label, amount);
            largest = amount.greater(largest);
        }
        read
    }

    fn swept(&self) -> Swept<'_> {
        Swept {
            places: &self.places,
            efficiencies: &self.labels[..self.places.len()],
        }
    }

    /// The label of the node at `place`, if it is an ancestor.
    #[inline(always)]
    fn label_of(&self, depth: usize, place: u32) -> f64 {
        match self.places.get(depth) == Some(&place) {
            true => self.labels[depth],
            false => UNREACHED,
        }
    }

    /// The label that `shortcut` brings from its higher node.
    #[inline(always)]
    fn offer<O: Objective>(&self, shortcut: &Shortcut) -> f64 {
        O::cross(
            self.labels[shortcut.depth()],
            self.amounts[shortcut.depth()],
            shortcut,
        )
    }

    /// After the downward sweep, the shortcut that gave an ancestor its label, unless `upward` did.
    fn predecessor_in_sweep_down(
        &self,
        depth: usize,
        upward: &Self,
        rows: &Rows<Shortcut>,
    ) -> Option<Predecessor> {
        let (place, label) = (self.places[depth], self.labels[depth]);
        if label == upward.label_of(depth, place) {
            return None;
        }
        let (id, shortcut) = relevant(rows, place, f64::INFINITY)
            .find(|(_, shortcut)| self.offer::<MaxDelivery>(shortcut) == label)?;
        Some(Predecessor {
            shortcut: id,
            depth: shortcut.depth() as u32,
        })
    }
}

pub(in crate::index) struct EliminationTreeQuery<'a> {
    tree: &'a EliminationTree,
    search_graph: &'a SearchGraph,
    /// Those of the upward sweep, and those of the downward one.
    ancestors: [Box<Ancestors>; 2],
    fewest_arcs: FewestArcs,
    shortcuts: Vec<(usize, u32)>,
    stack: Vec<u32>,
    read: usize,
    /// The query whose most was the last thing that the sweeps found.
    swept: Option<Query>,
}

impl<'a> EliminationTreeQuery<'a> {
    pub(super) fn new(tree: &'a EliminationTree, search_graph: &'a SearchGraph) -> Self {
        Self {
            tree,
            search_graph,
            ancestors: [Ancestors::new(), Ancestors::new()],
            fewest_arcs: FewestArcs::default(),
            shortcuts: Vec::new(),
            stack: Vec::new(),
            read: 0,
            swept: None,
        }
    }

    /// The most that arrives. It is negative if no walk leads to the target.
    pub(in crate::index) fn delivery(&mut self, query: Query) -> f64 {
        self.sweep_for_most(MaxDelivery::<false>, query)
    }

    fn sweep_for_most(&mut self, objective: impl Objective, query: Query) -> f64 {
        self.load::<MaxDelivery>([query.source(), query.target()]);
        self.swept = Some(query);
        self.sweep(objective, source_label(query.supply()))
    }

    /// A walk that delivers most, and what it delivers.
    pub(in crate::index) fn most(&mut self, query: Query) -> (Found, f64) {
        let supply = source_label(query.supply());
        let delivered = self.sweep_for_most(MaxDelivery::<true>, query);
        if delivered == UNREACHED || supply == 0.0 {
            return (Found::Nothing, 0.0);
        }
        if delivered <= f64::FLOOR {
            return (Found::Undecided, f64::FLOOR);
        }
        let ([start, end], rows) = (&self.ancestors, &self.search_graph.shortcuts[DOWN]);
        let mut depth = end.places.len() - 1;
        while let Some(last) = end.predecessor_in_sweep_down(depth, start, rows) {
            self.shortcuts.push((DOWN, last.shortcut));
            depth = last.depth as usize;
        }
        while depth + 1 < start.places.len() {
            let last = start.predecessors[depth];
            self.shortcuts.push((UP, last.shortcut));
            depth = last.depth as usize;
        }
        (self.unpack(), delivered)
    }

    /// Of the walks that deliver `amount`, the most efficient; of those, the shortest.
    pub(in crate::index) fn least(&mut self, query: Query, amount: f64) -> Found {
        let (supply, demand) = (source_label(query.supply()), source_label(amount));
        let ends = |query: Query| [query.target(), query.source()];
        match self.swept.take() {
            Some(last) if ends(last) == ends(query) && last.supply() >= query.supply() => {
                self.ancestors.swap(0, 1);
                // Holdings that underflow bound nothing.
                self.ancestors[0].has_holdings = demand > f64::FLOOR;
            }
            _ => self.load::<MinSend>(ends(query)),
        }
        let efficiency = self.sweep(MinSend { demand }, 1.0);
        let [target, source] = self.ancestors.each_ref().map(|end| end.swept());
        if efficiency <= f64::FLOOR || demand / efficiency > supply {
            // An efficiency that underflows may yet serve, if the supply is huge.
            let mut labels = source.efficiencies.iter().chain(target.efficiencies);
            return match labels.any(|label| (0.0..=f64::FLOOR).contains(label)) {
                true => Found::Undecided,
                false => Found::Nothing,
            };
        }
        let (ends, shortcuts) = ([source, target], &mut self.shortcuts);
        match (self.fewest_arcs).find(self.search_graph, ends, [supply, demand], shortcuts) {
            Some(()) => self.unpack(),
            None => Found::Undecided,
        }
    }

    /// PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2011): after the upward sweep, one downward
    /// sweep over every node, in preorder.
    pub(in crate::index) fn everywhere(
        &mut self,
        source: NodeId,
        supply: f64,
    ) -> Result<Vec<f64>, SolveError> {
        let ([up, rows], start) = (&self.search_graph.shortcuts, &mut self.ancestors[0]);
        self.swept = None;
        start.load(self.tree, source, up);
        let first = (MaxDelivery::<false>, source_label(supply));
        self.read = start.sweep_up(first, up, &mut Vec::new()) + rows.entries.len();
        let mut held = filled(self.tree.nodes.len(), 0.0)?;
        // By depth, the labels of the present node's ancestors, and the largest label above that
        // depth.
        let (mut labels, mut largest) = ([UNREACHED; DEPTHS], [0.0; DEPTHS + 1]);
        for ((place, node), &depth) in (0..).zip(&self.tree.nodes).zip(&self.tree.depths) {
            let depth = usize::from(depth) % DEPTHS;
            let mut label = start.label_of(depth, place);
            for (_, shortcut) in relevant(rows, place, largest[depth]) {
                label =
                    <MaxDelivery>::cross(labels[shortcut.depth()], 0.0, shortcut).greater(label);
            }
            (labels[depth], largest[depth + 1]) = (label, label.greater(largest[depth]));
            held[node.id as usize] = if label < 0.0 {
                0.0
            } else {
                label.greater(f64::FLOOR)
            };
        }
        Ok(held)
    }

    /// What the last query cost. A shortcut takes longer than an arc that vector instructions
    /// discard.
    pub(in crate::index) fn work(&self) -> Work {
        Work {
            arcs: 3 * self.read as u64,
            ..Work::default()
        }
    }

    fn load<O: Objective>(&mut self, ends: [NodeId; 2]) {
        let ([start, end], rows) = (&mut self.ancestors, &self.search_graph.shortcuts);
        start.load(self.tree, ends[0], &rows[O::FIRST_DIRECTION]);
        end.load(self.tree, ends[1], &rows[1 - O::FIRST_DIRECTION]);
    }

    /// Sweeps from the first end, whose label is `first`, and returns the second's label.
    fn sweep<O: Objective>(&mut self, objective: O, first: f64) -> f64 {
        let [start, end] = &mut self.ancestors;
        let directions = [O::FIRST_DIRECTION, 1 - O::FIRST_DIRECTION];
        let rows = directions.map(|direction| &self.search_graph.shortcuts[direction]);
        self.read = start.sweep_up(
            (objective, first),
            rows[0],
            &mut self.fewest_arcs.contenders,
        ) + end.sweep_down(objective, start, rows[1]);
        self.shortcuts.clear();
        end.labels[end.places.len() - 1]
    }

    /// The walk of the shortcuts that were listed, last first.
    fn unpack(&mut self) -> Found {
        self.shortcuts.reverse();
        let arcs = self.search_graph.unpack(&self.shortcuts, &mut self.stack);
        arcs.map_or(Found::Undecided, Found::Walk)
    }
}

/// The shortcuts of `node` that can matter if no more than `amount` is to cross them.
#[inline(always)]
pub(super) fn relevant(
    rows: &Rows<Shortcut>,
    node: u32,
    amount: f64,
) -> impl Iterator<Item = (u32, &Shortcut)> {
    let shortcuts = (rows.offsets[node as usize]..).zip(rows.row(node));
    let amount = amount as f32;
    shortcuts.take_while(move |(_, shortcut)| shortcut.threshold <= amount)
}

/// Prefetches the rest of the row that a sweep is about to reach.
#[inline(always)]
fn fetch_row(rows: &Rows<Shortcut>, node: Option<&u32>) {
    let start = node.map_or(0, |&node| rows.offsets[node as usize] as usize);
    (1..6).for_each(|line| prefetch(&rows.entries, start + line * 64 / size_of::<Shortcut>()));
}
