//! Fills each join's sets, from the lowest node up.
//!
//! A path between two nodes that passes only lower ones is an arc, or has a highest inner node.
//! That one is joined to both, and its sets are ready.

use alloc::{vec, vec::Vec};
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use gmcp_graph::{GraphView, Real};

use super::pareto::{Effect, Member, insert, insert_composed};
use super::shape::Shape;
use super::tables::DEPTHS;
use super::{DOWN, UP};
use crate::cores;
use crate::memory::room_for;
use crate::rows::Rows;

/// Where capacities stay binding over many hops, as on a nearly lossless grid, sets blow up. On
/// roads and power grids they hold 1 to 2 paths on average, and some dozens at most.
const PATHS_PER_SET: usize = 2;
const LARGEST_SET: usize = 256;

/// Added to the place of a path among those of its own run, until that joins the others.
const OWN: u32 = 1 << 31;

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
    if shape.node_count() != graph.node_count() {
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
        paths_left: AtomicUsize::new(2 * most_paths),
    };
    let mut sets = [UP, DOWN].map(|_| Rows::with_capacity(join_count, join_count * 5 / 4));
    for runs in &shape.stages {
        for filled in cores::map(join_count, runs.clone(), |nodes| inputs.fill(&sets, nodes)) {
            let starts = sets.each_ref().map(|sets| sets.entries.len() as u32);
            for (sets, mut new) in sets.iter_mut().zip(filled?) {
                for path in new.entries.iter_mut().filter(|path| path.hops > 1) {
                    for (part, way) in path.parts.iter_mut().zip([DOWN, UP]) {
                        *part = if *part >= OWN {
                            *part - OWN + starts[way]
                        } else {
                            *part
                        };
                    }
                }
                sets.append(&new);
            }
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
    paths_left: AtomicUsize,
}

fn arcs_by_lower_end(graph: GraphView<'_>, shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let arcs = graph
        .arcs()
        .filter(|arc| arc.tail() != arc.head() && arc.transfer(1.0) > 0.0);
    let ranks = shape.ranks();
    let keyed = arcs.map(|arc| {
        let [tail, head] = [arc.tail(), arc.head()].map(|node| ranks[node.index()]);
        let way = if tail < head { UP } else { DOWN };
        (
            2 * tail.min(head) + way as u32,
            (arc.id().get(), tail.max(head)),
        )
    });
    Rows::group(2 * graph.node_count(), keyed).ok()
}

fn joins_from_below(shape: &Shape) -> Option<Rows<(u32, u32)>> {
    let keyed = (0..shape.node_count() as u32).flat_map(|node| {
        let joins = shape.joins(node);
        // The last join of a node begins no triangle.
        let end = joins.end;
        (joins.start..end.saturating_sub(1))
            .map(move |join| (shape.above.entries[join as usize], (join, end)))
    });
    Rows::group(shape.node_count(), keyed).ok()
}

impl Inputs<'_> {
    /// The sets of the joins of a run of `nodes`, given those of the lower stages.
    fn fill(&self, lower: &Sets, nodes: Range<u32>) -> Option<Sets> {
        let shape = self.shape;
        let first_own = shape.joins(nodes.start).start;
        let mut own: Sets = [UP, DOWN].map(|_| Rows::with_capacity(0, 0));
        let (mut growing, mut slots) = (Vec::<Vec<Path>>::new(), vec![0; DEPTHS]);
        let mut unreported = 0;
        for (node, way) in nodes.clone().flat_map(|node| [(node, UP), (node, DOWN)]) {
            let joins = shape.joins(node);
            growing.resize_with(growing.len().max(joins.len()), Vec::new);
            for (slot, join) in joins.clone().enumerate() {
                slots[shape.depth_above(join)] = slot;
            }
            self.add_arcs(node, way, &mut growing)?;
            for &(to_node, end) in self.below.row(node) {
                let (sets, first, mark) = if to_node < first_own {
                    (lower, 0, 0)
                } else {
                    (&own, first_own, OWN)
                };
                for to_other in to_node + 1..end {
                    let [down, up] = if way == UP {
                        [to_node, to_other]
                    } else {
                        [to_other, to_node]
                    }
                    .map(|join| join - first);
                    let set = &mut growing[slots[shape.depth_above(to_other)]];
                    let (firsts, seconds) = (sets[DOWN].row(down), sets[UP].row(up));
                    insert_composed(set, firsts, seconds, |effect, [first, second]| Path {
                        effect,
                        hops: firsts[first].hops.saturating_add(seconds[second].hops),
                        parts: [
                            mark + sets[DOWN].offsets[down as usize] + first as u32,
                            mark + sets[UP].offsets[up as usize] + second as u32,
                        ],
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
                unreported += set.len();
                own[way].push_row(set.drain(..));
            }
            if unreported > 1024 || node + 1 == nodes.end {
                let count = core::mem::take(&mut unreported);
                self.paths_left
                    .try_update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                        left.checked_sub(count)
                    })
                    .ok()?;
            }
        }
        Some(own)
    }

    fn add_arcs(&self, node: u32, way: usize, sets: &mut [Vec<Path>]) -> Option<()> {
        for &(arc, other) in self.arcs.row(2 * node + way as u32) {
            let (capacity, factor) = (
                self.graph.capacities()[arc as usize],
                self.graph.factors()[arc as usize],
            );
            let effect = Effect::of_arc(capacity * factor, factor);
            // An arc that has no join belongs to another graph.
            let set = &mut sets[self.shape.above.row(node).binary_search(&other).ok()?];
            insert(set, effect, || Path {
                effect,
                hops: 1,
                parts: [arc, 0],
            });
            if set.len() > LARGEST_SET {
                return None;
            }
        }
        Some(())
    }
}
