//! The paths that survive pruning, laid out for queries.

use alloc::{vec, vec::Vec};

use gmcp_graph::ArcId;

use super::customise::Sets;
use super::shape::Shape;
use super::{DOWN, UP};
use crate::rows::Rows;
use crate::search::NONE;

/// Marks a piece that is one arc, not a place in `Tables::halves`.
const ARC: u32 = 1 << 31;

/// A path between a node and its ancestor at `depth`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub(super) efficiency: f64,
    pub(super) most: f64,
    pub(super) depth: u32,
    pub(super) hops: u32,
}

#[derive(Debug)]
pub(super) struct Tables {
    /// By rank of the lower node. A shortcut is named by its place among the entries.
    pub(super) shortcuts: [Rows<Shortcut>; 2],
    /// The ids of the nodes that each shortcut down leaves and enters.
    pub(super) ends: Vec<[u32; 2]>,
    /// The piece that each shortcut is, and the two that each piece of several arcs is made of.
    pieces: [Vec<u32>; 2],
    halves: Vec<[u32; 2]>,
}

impl Tables {
    pub(super) fn new(shape: &Shape, sets: &Sets, kept: &[Vec<bool>; 2]) -> Option<Self> {
        let counts = kept
            .each_ref()
            .map(|kept| kept.iter().filter(|&&is_kept| is_kept).count());
        let mut tables = Self {
            shortcuts: counts.map(|count| Rows::with_capacity(shape.nodes.len(), count)),
            ends: Vec::with_capacity(counts[DOWN]),
            pieces: counts.map(Vec::with_capacity),
            halves: Vec::new(),
        };
        let mut survivors = [
            Vec::with_capacity(counts[UP]),
            Vec::with_capacity(counts[DOWN]),
        ];
        for way in [UP, DOWN] {
            let (sets, shortcuts) = (&sets[way], &mut tables.shortcuts[way]);
            for (node, &id) in (0..).zip(&shape.nodes) {
                for (join, &higher) in shape.joins(node).zip(shape.above.row(node)) {
                    let paths = (sets.offsets[join as usize]..).zip(sets.row(join));
                    for (place, path) in paths.filter(|&(place, _)| kept[way][place as usize]) {
                        let (efficiency, most) = (path.effect.efficiency, path.effect.most);
                        let depth = shape.depths[higher as usize];
                        shortcuts.entries.push(Shortcut {
                            efficiency,
                            most,
                            depth,
                            hops: path.hops,
                        });
                        survivors[way].push(place);
                        if way == DOWN {
                            tables.ends.push([shape.nodes[higher as usize], id]);
                        }
                    }
                }
                shortcuts.push_row([]);
            }
        }
        // The highest first, so that the pieces of a long path lie together.
        let mut made = sets.each_ref().map(|sets| vec![NONE; sets.entries.len()]);
        for way in [UP, DOWN] {
            for &path in survivors[way].iter().rev() {
                let piece = tables.piece(sets, &mut made, way, path);
                tables.pieces[way].push(piece);
            }
            tables.pieces[way].reverse();
        }
        tables.halves.shrink_to_fit();
        (tables.halves.len() < ARC as usize).then_some(tables)
    }

    /// The recursion is no deeper than the tree is high.
    fn piece(&mut self, sets: &Sets, made: &mut [Vec<u32>; 2], way: usize, place: u32) -> u32 {
        if made[way][place as usize] != NONE {
            return made[way][place as usize];
        }
        let path = &sets[way].entries[place as usize];
        let mut piece = path.parts[0] | ARC;
        if path.hops > 1 {
            piece = self.halves.len() as u32;
            self.halves.push([NONE; 2]);
            self.halves[piece as usize] = [
                self.piece(sets, made, DOWN, path.parts[0]),
                self.piece(sets, made, UP, path.parts[1]),
            ];
        }
        made[way][place as usize] = piece;
        piece
    }

    /// The arcs of `shortcuts`, each given with its way, in order. `pieces` is scratch space.
    pub(super) fn unpack(
        &self,
        shortcuts: &[(usize, u32)],
        pieces: &mut [Vec<u32>; 2],
    ) -> Vec<ArcId> {
        let [now, next] = pieces;
        now.clear();
        now.extend(
            shortcuts
                .iter()
                .map(|&(way, id)| self.pieces[way][id as usize]),
        );
        let hops = shortcuts
            .iter()
            .map(|&(way, id)| self.shortcuts[way].entries[id as usize].hops as usize);
        let mut arcs = Vec::with_capacity(hops.sum());
        next.clear();
        next.extend(now.iter().rev());
        while let Some(mut piece) = next.pop() {
            while piece & ARC == 0 {
                let [first, second] = self.halves[piece as usize];
                next.push(second);
                piece = first;
            }
            arcs.push(ArcId::new(piece & !ARC));
        }
        arcs
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let of_way =
            |way: usize| self.shortcuts[way].memory_bytes() + size_of_val(&self.pieces[way][..]);
        of_way(UP) + of_way(DOWN) + size_of_val(&self.ends[..]) + size_of_val(&self.halves[..])
    }
}
