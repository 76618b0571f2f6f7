//! The upward and downward search graphs: the shortcuts that perfect customisation leaves, laid out
//! for queries, and what unpacks them into arcs.

use alloc::vec::Vec;

use gmcp_graph::ArcId;

use super::chordal::{ChordalSupergraph, DEPTH_BITS, DEPTHS, DOWN, UP};
use super::customise::{Path, Sets};
use super::witness::Thresholds;
use crate::base::{NONE, Rows, cores, prefetch, push, reserved};
use crate::engine::Pair;

/// A *piece* is a path to unpack: an arc id with this bit set, or else an index into `halves`.
const ARC: u32 = 1 << 31;

/// A path between a node and one of its ancestors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    /// A more efficient path delivers this much, so this one matters only for larger amounts.
    pub(super) threshold: f32,
    hops_and_depth: u32,
}

impl Shortcut {
    fn new(path: &Path, threshold: f32, depth: u32) -> Option<Self> {
        let hops = path.hops.checked_mul(DEPTHS as u32)?;
        let (efficiency, most) = (path.weight.efficiency, path.weight.most);
        Some(Self {
            efficiency,
            most,
            threshold,
            hops_and_depth: hops | depth,
        })
    }

    #[inline(always)]
    pub(super) fn pair(&self) -> Pair<f64> {
        Pair {
            efficiency: self.efficiency,
            most: self.most,
            hops: self.hops(),
        }
    }

    /// The ancestor's depth.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.hops_and_depth as usize % DEPTHS
    }

    #[inline(always)]
    pub(super) fn hops(&self) -> u32 {
        self.hops_and_depth >> DEPTH_BITS
    }
}

#[derive(Debug)]
pub(super) struct SearchGraph {
    /// For each direction, a row for each place in the elimination tree, sorted by rising
    /// threshold. A shortcut is in the row of its lower node, and its id is its position among the
    /// entries.
    pub(super) shortcuts: [Rows<Shortcut>; 2],
    /// The piece that each shortcut is, and the two that each piece of several arcs is made of.
    pieces: [Vec<u32>; 2],
    halves: Vec<[u32; 2]>,
}

impl SearchGraph {
    pub(super) fn new(
        chordal: &ChordalSupergraph,
        sets: &Sets,
        thresholds: &Thresholds,
    ) -> Option<Self> {
        let ranks = chordal.ranks()?;
        let lay_out = |direction: usize| lay_out(chordal, &ranks, sets, thresholds, direction);
        let (up, down) = cores::join(
            chordal.upward.entries.len(),
            || lay_out(UP),
            || lay_out(DOWN),
        );
        let ((up, mut up_pieces), (down, mut down_pieces)) = (up?, down?);
        // A piece is stored before its halves, so that unpacking a long path reads nearby memory.
        let mut halves = Vec::new();
        let mut made = reserved(sets.member_count as usize).ok()?;
        for block in &sets.blocks {
            made.extend(
                block
                    .sets
                    .entries
                    .iter()
                    .map(|path| match path.parts(block) {
                        [arc, _] if path.hops == 1 => [arc | ARC, NONE],
                        halves => halves,
                    }),
            );
        }
        for path in up_pieces.iter_mut().chain(&mut down_pieces) {
            *path = piece(&mut halves, &mut made, *path)?;
        }
        halves.shrink_to_fit();
        (halves.len() < ARC as usize).then_some(Self {
            shortcuts: [up, down],
            pieces: [up_pieces, down_pieces],
            halves,
        })
    }

    /// The arcs of `shortcuts`, each given with its direction, in order. `None` if memory runs out.
    pub(super) fn unpack(
        &self,
        shortcuts: &[(usize, u32)],
        stack: &mut Vec<u32>,
    ) -> Option<Vec<ArcId>> {
        let mut hops = 0;
        for &(direction, id) in shortcuts.iter().rev() {
            hops += self.shortcuts[direction].entries[id as usize].hops() as usize;
            stack.push(self.pieces[direction][id as usize]);
            prefetch(&self.halves, self.pieces[direction][id as usize] as usize);
        }
        let mut arcs = reserved(hops).inspect_err(|_| stack.clear()).ok()?;
        while let Some(mut piece) = stack.pop() {
            while piece & ARC == 0 {
                let [first, second] = self.halves[piece as usize];
                prefetch(
                    &self.halves,
                    (second & (second >> 31).wrapping_sub(1)) as usize,
                );
                stack.push(second);
                piece = first;
            }
            arcs.push(ArcId::new(piece & !ARC));
        }
        Some(arcs)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let of_direction = |direction: usize| {
            self.shortcuts[direction].memory_bytes() + size_of_val(&self.pieces[direction][..])
        };
        of_direction(UP) + of_direction(DOWN) + size_of_val(&self.halves[..])
    }
}

/// The shortcuts of one direction, and the id of the path that each stands for.
fn lay_out(
    chordal: &ChordalSupergraph,
    ranks: &[u32],
    sets: &Sets,
    thresholds: &Thresholds,
    direction: usize,
) -> Option<(Rows<Shortcut>, Vec<u32>)> {
    // This counts both directions, but pages that are never written take no memory.
    let count = thresholds
        .iter()
        .filter(|threshold| !threshold.is_nan())
        .count();
    let mut shortcuts = Rows::with_capacity(ranks.len(), count)?;
    let mut paths = reserved(count).ok()?;
    let mut row = Vec::new();
    for node in &chordal.tree.nodes {
        let rank = ranks[node.id as usize];
        let (edges, above) = (chordal.edges(rank), chordal.upward.row(rank));
        let block = sets.block_of(edges.start);
        for (edge, &higher) in edges.zip(above) {
            let (set, first) = block.set(edge, direction);
            for (id, path) in (block.first_member + first..).zip(set) {
                let threshold = thresholds[id as usize];
                if !threshold.is_nan() {
                    row.push((
                        Shortcut::new(path, threshold, chordal.depth(higher) as u32)?,
                        id,
                    ));
                }
            }
        }
        row.sort_unstable_by_key(|(shortcut, place)| (shortcut.threshold.to_bits(), *place));
        paths.extend(row.iter().map(|&(_, place)| place));
        shortcuts.push_row(row.drain(..).map(|(shortcut, _)| shortcut));
    }
    shortcuts.entries.shrink_to_fit();
    paths.shrink_to_fit();
    Some((shortcuts, paths))
}

/// The piece for a path. `made` has each path's parts, or its piece and `NONE` once it has one. The
/// recursion is no deeper than the tree is high.
fn piece(halves: &mut Vec<[u32; 2]>, made: &mut [[u32; 2]], path: u32) -> Option<u32> {
    let [first, second] = made[path as usize];
    if second == NONE {
        return Some(first);
    }
    let own = halves.len() as u32;
    made[path as usize] = [own, NONE];
    push(halves, [NONE; 2]).ok()?;
    halves[own as usize] = [piece(halves, made, first)?, piece(halves, made, second)?];
    Some(own)
}
