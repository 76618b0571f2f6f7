//! Fills each join's sets, from the lowest level up.
//!
//! A path between two nodes that passes only lower ones is an arc, or has a highest inner node.
//! That one is joined to both, and its sets are ready.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use gmcp_graph::{GraphView, Real};

use super::pareto::{Effect, Member, compose, insert};
use super::shape::Shape;
use super::{DOWN, UP};
use crate::cores;
use crate::memory::room_for;
use crate::rows::Rows;

/// Where capacities stay binding over many hops, as on a nearly lossless grid, sets blow up. On
/// roads and power grids they hold 1 to 1.4 paths on average, and a few dozen at most.
const PATHS_PER_SET: usize = 2;
const LARGEST_SET: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub(super) effect: Effect,
    pub(super) hops: u32,
    /// For one hop, the arc. Otherwise its two halves: a path down, and then one up.
    pub(super) parts: [u32; 2],
}

impl Member for Path {
    #[inline(always)]
    fn effect(&self) -> Effect {
        self.effect
    }
}

/// The set of each join, up and down. A path is named by its place among the entries.
pub(super) type Sets = [Rows<Path>; 2];

pub(super) fn customise(graph: GraphView<'_>, shape: &Shape) -> Option<Sets> {
    let join_count = shape.above.entries.len();
    let most_paths = PATHS_PER_SET * join_count + graph.arc_count();
    if shape.nodes.len() != graph.node_count() {
        return None;
    }
    // This covers the later steps too.
    room_for((4 * size_of::<Path>()).saturating_mul(most_paths)).ok()?;
    let (arcs, below) = cores::join(
        join_count,
        || arcs_by_lower_end(graph, shape),
        || joins_from_below(shape),
    );
    let inputs = Inputs {
        graph,
        shape,
        arcs: arcs?,
        below: below?,
    };
    let mut sets = [UP, DOWN].map(|_| Rows::with_capacity(join_count, join_count * 5 / 4));
    for (work, pieces) in shape.levels() {
        let tasks: Vec<_> = pieces
            .into_iter()
            .flat_map(|nodes| [(UP, nodes.clone()), (DOWN, nodes)])
            .collect();
        let filled = cores::map(work, tasks, |(way, nodes)| {
            Some((way, inputs.fill(&sets, way, nodes)?))
        });
        for piece in filled {
            let (way, rows) = piece?;
            if sets[way].entries.len() + rows.entries.len() > most_paths {
                return None;
            }
            sets[way].append(&rows);
        }
    }
    Some(sets)
}

struct Inputs<'a> {
    graph: GraphView<'a>,
    shape: &'a Shape,
    /// Per node and way, the arcs to or from higher nodes, each with that node.
    arcs: Rows<(u32, u32)>,
    /// Per node, the joins that end there, each with the end of its lower node's joins.
    below: Rows<(u32, u32)>,
}

fn arcs_by_lower_end(graph: GraphView<'_>, shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let arcs = graph
        .arcs()
        .filter(|arc| arc.tail() != arc.head() && arc.transfer(1.0) > 0.0);
    let keyed = arcs.map(|arc| {
        let [tail, head] = [arc.tail(), arc.head()].map(|node| shape.ranks[node.index()]);
        let way = if tail < head { UP } else { DOWN };
        (
            2 * tail.min(head) + way as u32,
            (arc.id().get(), tail.max(head)),
        )
    });
    Rows::group(2 * graph.node_count(), keyed).ok()
}

fn joins_from_below(shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let keyed = (0..shape.nodes.len() as u32).flat_map(|node| {
        let joins = shape.joins(node);
        // The last join of a node begins no triangle.
        let end = joins.end;
        (joins.start..end.saturating_sub(1))
            .map(move |join| (shape.above.entries[join as usize], (join, end)))
    });
    Rows::group(shape.nodes.len(), keyed).ok()
}

impl Inputs<'_> {
    /// The sets of the joins of `nodes`, one way.
    fn fill(&self, sets: &Sets, way: usize, nodes: Range<u32>) -> Option<Rows<Path>> {
        let shape = self.shape;
        let mut filled = Rows::with_capacity(0, 0);
        let (mut growing, mut slots) = (Vec::<Vec<Path>>::new(), vec![0; shape.height()]);
        for node in nodes {
            let joins = shape.joins(node);
            growing.resize_with(growing.len().max(joins.len()), Vec::new);
            for (slot, join) in joins.clone().enumerate() {
                slots[shape.depth_above(join)] = slot;
            }
            for &(arc, other) in self.arcs.row(2 * node + way as u32) {
                let (capacity, factor) = (
                    self.graph.capacities()[arc as usize],
                    self.graph.factors()[arc as usize],
                );
                let effect = Effect::of_arc(capacity * factor, factor);
                // An arc that has no join belongs to another graph.
                let set = &mut growing[shape.above.row(node).binary_search(&other).ok()?];
                insert(set, effect, || Path {
                    effect,
                    hops: 1,
                    parts: [arc, 0],
                });
                if set.len() > LARGEST_SET {
                    return None;
                }
            }
            for &(to_node, end) in self.below.row(node) {
                for to_other in to_node + 1..end {
                    let [down, up] = if way == UP {
                        [to_node, to_other]
                    } else {
                        [to_other, to_node]
                    };
                    let set = &mut growing[slots[shape.depth_above(to_other)]];
                    let (firsts, seconds) = (sets[DOWN].row(down), sets[UP].row(up));
                    compose(firsts, seconds, |effect, [first, second]| {
                        insert(set, effect, || Path {
                            effect,
                            hops: firsts[first].hops.saturating_add(seconds[second].hops),
                            parts: [
                                sets[DOWN].offsets[down as usize] + first as u32,
                                sets[UP].offsets[up as usize] + second as u32,
                            ],
                        });
                    });
                    if set.len() > LARGEST_SET {
                        return None;
                    }
                }
            }
            for set in &mut growing[..joins.len()] {
                // Paths that underflow could not be told apart.
                if set
                    .iter()
                    .any(|path| path.effect.rank.lesser(path.effect.most) < f64::FLOOR)
                {
                    return None;
                }
                filled.push_row(set.drain(..));
            }
        }
        Some(filled)
    }
}
