//! Perfect customisation: finds the shortcuts that no best route needs, from the highest node down.
//!
//! Any walk from a node to an ancestor starts with a shortcut to a higher neighbour, and the best
//! walks between those neighbours are already known. Such a walk is a *witness* against a shortcut
//! if it is as wide, as efficient, and has a strictly better score. Putting it in the shortcut's
//! place improves a route, so no best route uses the shortcut.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::chordal::{ChordalSupergraph, DOWN, UP};
use super::customise::{Path, Sets};
use super::pareto::{ParetoSet, Weight, ideal};
use super::store::{Block, Store};
use crate::base::{cores, filled};

/// Fewer witnesses only prune less, so a set of them is cut to this length.
const MOST_WITNESSES: usize = 32;

/// For each path, the most that a witness with a better score delivers, rounded down. The path is
/// useful only for larger amounts. NaN marks one that is never useful.
pub(super) type Thresholds = Vec<f32>;

/// The best walks along each edge. They are found from the last edge to the first, so this store
/// numbers the edges backward.
type Witnesses = Store<Weight>;

pub(super) fn perfect_customisation(
    chordal: &ChordalSupergraph,
    sets: &Sets,
) -> Option<Thresholds> {
    let mut witnesses = Witnesses::EMPTY;
    let mut thresholds = filled(sets.member_count as usize, f32::NAN).ok()?;
    let (mut remaining, mut blocks) = (&mut thresholds[..], sets.blocks.iter().rev());
    for level in chordal.levels.iter().rev() {
        let mut jobs = Vec::new();
        for (nodes, block) in level.iter().rev().zip(&mut blocks) {
            let own;
            (remaining, own) = remaining.split_at_mut(block.first_member as usize);
            jobs.push((nodes.clone(), block, own));
        }
        let customise_block =
            |(nodes, block, own)| customise_block(chordal, &witnesses, nodes, block, own);
        for found in cores::map(chordal.upward.entries.len(), jobs, customise_block).ok()? {
            witnesses.push(found?);
        }
    }
    Some(thresholds)
}

/// Sets the thresholds of the `paths` of a block of `nodes`, and returns its witnesses, given those
/// of the higher levels.
fn customise_block(
    chordal: &ChordalSupergraph,
    higher: &Witnesses,
    nodes: Range<u32>,
    paths: &Block<Path>,
    thresholds: &mut [f32],
) -> Option<Block<Weight>> {
    let edge_count = chordal.upward.entries.len() as u32;
    let all = chordal.edges_of_all(nodes.clone());
    let mut found = Block::new(edge_count - all.end..edge_count - all.start)?;
    let (mut open_sets, mut best_first, mut clique) =
        (Vec::new(), Vec::new(), UpperClique::default());
    for node in nodes.rev() {
        let edges = chordal.edges(node);
        if open_sets.len() < edges.len() {
            open_sets.resize(edges.len(), [ParetoSet::EMPTY; 2]);
        }
        let open_sets = &mut open_sets[..edges.len()];
        let block_of = |number| higher.block_or(&found, number);
        clique.fill(chordal, node, block_of);
        for direction in [UP, DOWN] {
            let own = |slot: usize| paths.set(edges.start + slot as u32, direction).0;
            for (slot, sets) in open_sets.iter_mut().enumerate() {
                sets[direction].seed(own(slot).iter().map(|path| path.weight));
                let best = own(slot).first();
                best_first.extend(best.map(|best| (Reverse(best.weight.score.to_bits()), slot)));
            }
            // The best paths rule out most of the others, which then need not be extended.
            best_first.sort_unstable();
            for (_, via) in best_first.drain(..) {
                let witnesses = open_sets[via][direction].members();
                if own(via)
                    .iter()
                    .any(|path| witness_most(path, witnesses) < path.weight.most)
                {
                    clique.follow(own(via), via, direction, open_sets, block_of);
                }
            }
        }
        for (edge, sets) in edges.zip(open_sets).rev() {
            for (direction, set) in sets.iter_mut().enumerate() {
                let ((own, first), witnesses) = (paths.set(edge, direction), set.members());
                for (path, threshold) in own.iter().zip(&mut thresholds[first as usize..]) {
                    let witness_most = witness_most(path, witnesses);
                    if witness_most < path.weight.most {
                        *threshold = (witness_most as f32).next_down().max(0.0);
                    }
                }
                found.push(&witnesses[..witnesses.len().min(MOST_WITNESSES)])?;
                set.clear();
            }
        }
    }
    Some(found)
}

/// A node's higher neighbours form a clique. This is a square table of the witnesses between them.
#[derive(Default)]
struct UpperClique {
    /// The ideal point of each set, and the number of its edge in [`Witnesses`].
    cells: Vec<(Weight, u32)>,
}

impl UpperClique {
    #[inline(always)]
    fn fill<'a>(
        &mut self,
        chordal: &ChordalSupergraph,
        node: u32,
        block_of: impl Fn(u32) -> &'a Block<Weight>,
    ) {
        let above = chordal.upward.row(node);
        let last_edge = chordal.upward.entries.len() as u32;
        let count = above.len();
        if self.cells.len() < count * count {
            self.cells.resize(count * count, (Weight::NOTHING, 0));
        }
        for (low, &lower) in above.iter().enumerate().take(count.saturating_sub(1)) {
            let row = chordal.upward.row(lower);
            let first = last_edge - chordal.edges(lower).end;
            let ideals = &block_of(first).ideals(first)[..row.len()];
            let mut place = 0;
            for (high, &higher) in above.iter().enumerate().skip(low + 1) {
                while row[place] != higher {
                    place += 1;
                }
                let back = row.len() - 1 - place;
                self.cells[low * count + high] = (ideals[back][UP], first + back as u32);
                self.cells[high * count + low] = (ideals[back][DOWN], first + back as u32);
                place += 1;
            }
        }
    }

    /// Extends the `paths` between the node and its neighbour `via` to each of its other
    /// neighbours.
    #[inline(always)]
    fn follow<'a>(
        &self,
        paths: &[Path],
        via: usize,
        direction: usize,
        open_sets: &mut [[ParetoSet<Weight>; 2]],
        block_of: impl Fn(u32) -> &'a Block<Weight>,
    ) {
        let (near, count) = (ideal(paths), open_sets.len());
        for (slot, sets) in open_sets.iter_mut().enumerate() {
            let [from, to] = if direction == UP {
                [via, slot]
            } else {
                [slot, via]
            };
            let (far, number) = self.cells[from * count + to];
            let best = if direction == UP {
                near.then(far)
            } else {
                far.then(near)
            };
            if !sets[direction].ends_dominate(best) & (slot != via) {
                let onward = block_of(number)
                    .set(number, if from < to { UP } else { DOWN })
                    .0;
                match direction {
                    UP => sets[direction].insert_composed(paths, onward, |weight, _| weight),
                    _ => sets[direction].insert_composed(onward, paths, |weight, _| weight),
                }
            }
        }
    }
}

/// The most that a witness with a better score than `path` delivers.
fn witness_most(path: &Path, witnesses: &[Weight]) -> f64 {
    // It must be better by more than rounding, or two paths that tie could rule each other out.
    let to_beat = path.weight.score * (1.0 + 8.0 * f64::from(path.hops) * f64::EPSILON);
    let better = witnesses
        .iter()
        .take_while(|witness| witness.score > to_beat && witness.regret(path.weight) == 0.0);
    better.last().map_or(0.0, |witness| witness.most)
}
