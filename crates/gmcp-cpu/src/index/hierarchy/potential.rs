//! The hierarchy as a potential for A*, after Strasser and Zeitz's CH-Potentials (2021).
//!
//! One upward sweep from the goal gives each of its ancestors a Pareto set of paths. Any other
//! node's set follows from those of its higher neighbours. It is worked out when a search first asks
//! for it, and is kept as long as the goal stays the same.

use alloc::vec::Vec;

use gmcp_graph::{Query, Real};

use super::chordal::{DEPTHS, DOWN, EliminationTree, UP};
use super::query::relevant;
use super::search_graph::{SearchGraph, Shortcut};
use crate::base::{NONE, SolveError, filled, reserved};
use crate::engine::{Pair, Potential, exceeds};

/// Beyond this many pairs, the narrowest two become one that covers both.
const LARGEST_SET: usize = 16;

/// The bound on any path at all, for when memory runs out.
const ANY_PATH: &[Pair<f64>] = &[Pair {
    efficiency: 1.0,
    most: f64::INFINITY,
    hops: 0,
}];

/// What a potential is for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::index) struct Aim {
    pub(in crate::index) query: Query,
    /// Whether the goal is the source.
    pub(in crate::index) is_backward: bool,
    /// Paths need not be told apart by what they deliver beyond this.
    pub(in crate::index) ceiling: f64,
    /// Whether each node needs only its widest path, as in a backward search for the most.
    pub(in crate::index) is_scalar: bool,
}

/// Where a set starts and ends among the pairs of all sets.
type Span = [u32; 2];

const UNKNOWN: Span = [NONE; 2];

/// For each direction and shortcut, the place of its higher node. Queries need only its depth.
pub(super) type HigherEnds = [Vec<u32>; 2];

pub(super) fn higher_ends(
    tree: &EliminationTree,
    search_graph: &SearchGraph,
) -> Result<HigherEnds, SolveError> {
    let of_direction = |direction: usize| {
        let rows = &search_graph.shortcuts[direction];
        let (mut ends, mut ancestors) = (reserved(rows.entries.len())?, filled(DEPTHS, NONE)?);
        for (place, &depth) in (0..).zip(&tree.depths) {
            ancestors[usize::from(depth)] = place;
            ends.extend(rows.row(place).iter().map(|it| ancestors[it.depth()]));
        }
        Ok::<_, SolveError>(ends)
    };
    Ok([of_direction(UP)?, of_direction(DOWN)?])
}

pub(in crate::index) struct HierarchyPotential<'a> {
    tree: &'a EliminationTree,
    search_graph: &'a SearchGraph,
    higher_ends: &'a HigherEnds,
    aim: Option<Aim>,
    /// By depth, the place of each ancestor of the goal, and its set from the upward sweep.
    swept: Vec<(u32, Vec<Pair<f64>>)>,
    /// By place.
    spans: Vec<Span>,
    known: Vec<u32>,
    pairs: Vec<Pair<f64>>,
    /// Places that wait for the sets of higher ones, each with its first shortcut that may lack one.
    waiting: Vec<(u32, u32)>,
    open: Vec<Pair<f64>>,
}

impl<'a> HierarchyPotential<'a> {
    pub(super) fn new(
        tree: &'a EliminationTree,
        search_graph: &'a SearchGraph,
        higher_ends: &'a HigherEnds,
    ) -> Result<Self, SolveError> {
        Ok(Self {
            tree,
            search_graph,
            higher_ends,
            aim: None,
            swept: Vec::new(),
            spans: filled(tree.nodes.len(), UNKNOWN)?,
            known: Vec::new(),
            pairs: Vec::new(),
            waiting: Vec::new(),
            open: Vec::new(),
        })
    }

    /// Makes the upward sweep, unless the aim is the same as before.
    pub(in crate::index) fn aim_at(&mut self, aim: Aim) {
        if self.aim.replace(aim) == Some(aim) {
            return;
        }
        for place in self.known.drain(..) {
            self.spans[place as usize] = UNKNOWN;
        }
        self.pairs.clear();
        let (goal, most, direction) = match aim.is_backward {
            true => (aim.query.source(), aim.query.supply(), UP),
            false => (aim.query.target(), aim.ceiling, DOWN),
        };
        let mut place = self.tree.places[goal.index()];
        let lowest = usize::from(self.tree.depths[place as usize]);
        self.swept.resize(lowest + 1, (NONE, Vec::new()));
        self.swept.iter_mut().for_each(|(_, set)| set.clear());
        self.swept[lowest].1.push(Pair::empty(most));
        for depth in (0..=lowest).rev() {
            let (above, own) = self.swept.split_at_mut(depth);
            let (own_place, set) = &mut own[0];
            *own_place = place;
            let rows = &self.search_graph.shortcuts[direction];
            if !set.is_empty() {
                for (_, shortcut) in relevant(rows, place, aim.amount(set)) {
                    aim.extend(&mut above[shortcut.depth()].1, set, shortcut);
                }
            }
            place = self.tree.nodes[place as usize].parent;
        }
    }

    /// Works out the set at `place`, after those that it depends on. `None` if memory runs out.
    #[inline(never)]
    fn work_out(&mut self, place: u32) -> Option<Span> {
        let aim = self.aim?;
        let direction = if aim.is_backward { DOWN } else { UP };
        let (rows, ends) = (
            &self.search_graph.shortcuts[direction],
            &self.higher_ends[direction],
        );
        self.waiting.clear();
        let (mut place, mut first) = (place, rows.offsets[place as usize]);
        loop {
            let last = rows.offsets[place as usize + 1];
            let is_unknown = |&id: &u32| self.spans[ends[id as usize] as usize][0] == NONE;
            if let Some(id) = (first..last).find(is_unknown) {
                self.waiting.push((place, id + 1));
                place = ends[id as usize];
                first = rows.offsets[place as usize];
                continue;
            }
            self.open.clear();
            let depth = usize::from(self.tree.depths[place as usize]);
            if let Some((_, set)) = self.swept.get(depth).filter(|swept| swept.0 == place) {
                self.open.extend_from_slice(set);
            }
            let row = rows.row(place).iter();
            for (shortcut, &end) in row.zip(&ends[rows.offsets[place as usize] as usize..]) {
                let higher = set_at(&self.pairs, self.spans[end as usize]);
                aim.extend(&mut self.open, higher, shortcut);
            }
            let end = u32::try_from(self.pairs.len() + self.open.len()).ok()?;
            self.pairs.try_reserve(self.open.len()).ok()?;
            self.known.try_reserve(1).ok()?;
            let span = [self.pairs.len() as u32, end];
            // Most sets have one pair, and a call to copy memory would cost more.
            match self.open[..] {
                [only] => self.pairs.push(only),
                _ => self.pairs.extend_from_slice(&self.open),
            }
            self.known.push(place);
            self.spans[place as usize] = span;
            let Some(lower) = self.waiting.pop() else {
                return Some(span);
            };
            (place, first) = lower;
        }
    }
}

impl Potential<f64> for HierarchyPotential<'_> {
    fn pairs(&mut self, node: u32) -> &[Pair<f64>] {
        let place = self.tree.places[node as usize];
        let known = Some(self.spans[place as usize]).filter(|&span| span != UNKNOWN);
        match known.or_else(|| self.work_out(place)) {
            Some(span) => set_at(&self.pairs, span),
            None => ANY_PATH,
        }
    }
}

#[inline(always)]
fn set_at(pairs: &[Pair<f64>], [start, end]: Span) -> &[Pair<f64>] {
    &pairs[start as usize..end as usize]
}

impl Aim {
    /// The most that a node with this `set` can receive, or has any use for.
    #[inline(always)]
    fn amount(&self, set: &[Pair<f64>]) -> f64 {
        set.last().map_or(0.0, |widest| match self.is_backward {
            true => widest.most,
            false => (self.ceiling / widest.efficiency).lesser(self.query.supply()),
        })
    }

    /// Adds to `set` the paths of `shorter`, each with `shortcut` at its end far from the goal.
    #[inline(always)]
    fn extend(&self, set: &mut Vec<Pair<f64>>, shorter: &[Pair<f64>], shortcut: &Shortcut) {
        let (step, supply) = (shortcut.pair(), self.query.supply());
        // No node holds more than the supply.
        let first_step = Pair::empty(supply).then(step);
        let extended = |path: Pair<f64>| match self.is_backward {
            true => path.then(step),
            false => first_step.then(path),
        };
        let (Some(&first), Some(&widest)) = (shorter.first(), shorter.last()) else {
            return;
        };
        // Most shortcuts add nothing, even with the best of both ends of their set.
        let ideal = extended(Pair {
            most: widest.most,
            ..first
        });
        if self.is_scalar {
            let rank = |pair: &Pair<f64>| (pair.most, pair.efficiency);
            match set.first_mut() {
                Some(old) if rank(old) >= rank(&ideal) => {}
                Some(old) => *old = ideal,
                None => set.push(ideal),
            }
            return;
        }
        let is_better =
            |old: &Pair<f64>| old.most >= ideal.most && exceeds(old.efficiency, ideal.efficiency);
        if set.iter().any(is_better) {
            return;
        }
        if shorter.len() == 1 && set.is_empty() {
            return set.push(ideal);
        }
        let mut last = None::<Pair<f64>>;
        for longer in shorter.iter().copied().map(extended) {
            // Once the shortcut is the bottleneck, the other paths only lose more.
            if last.is_some_and(|last| {
                longer.most <= last.most && exceeds(last.efficiency, longer.efficiency)
            }) {
                break;
            }
            last = Some(longer);
            insert(set, longer);
        }
    }
}

/// Adds `new` to a set that is in order of falling efficiency and rising `most`.
#[inline(always)]
fn insert(set: &mut Vec<Pair<f64>>, mut new: Pair<f64>) {
    let mut position = 0;
    // Efficiencies that differ by rounding alone would only fill the set.
    let clearly_more = new.efficiency * (1.0 + 8.0 * f64::EPSILON);
    while let Some(old) = set.get_mut(position) {
        if old.most >= new.most && old.efficiency >= new.efficiency {
            old.cover(new);
            return;
        }
        if old.efficiency <= clearly_more {
            break;
        }
        position += 1;
    }
    let clearly_less = new.efficiency * (1.0 - 8.0 * f64::EPSILON);
    let is_covered = |old: &&Pair<f64>| old.most <= new.most || old.efficiency >= clearly_less;
    let end = position + set[position..].iter().take_while(is_covered).count();
    if end == position {
        set.insert(position, new);
        if set.len() > LARGEST_SET {
            let narrowest = set.remove(0);
            set[0].cover(narrowest);
        }
        return;
    }
    set[position..end].iter().for_each(|&old| new.cover(old));
    set[position] = new;
    if end > position + 1 {
        set.drain(position + 1..end);
    }
}
