//! A small, balanced node separator: inertial flow, with hop counts in place of coordinates.
//!
//! The difference of a node's hops from two far-apart nodes serves as an axis. The first nodes
//! along it are sources and the last are sinks, and a maximum flow gives the minimum node cut
//! between them. Of several axes and shares of terminals, the cut with the fewest nodes per node of
//! its smaller side wins.

use alloc::vec::Vec;

use crate::base::{NONE, Rows, collected, cores, filled, reserved};

/// Each node's neighbours, with no loops or repeats.
pub(super) type Neighbours = Rows<u32>;

/// A flow that needs more passes over the graph than this is given up.
const MOST_PASSES: usize = 64;

/// The predecessor of a node at which a path of the flow starts.
const START: u32 = NONE - 1;

/// A separator that is not empty, or `None` if each that is tried has more than `largest` nodes.
pub(super) fn find(graph: &Neighbours, largest: usize) -> Option<Vec<u32>> {
    // Large parts are few and their cuts matter most, so they get more attempts. A share is the
    // percentage of the nodes that are sources, and as many are sinks.
    let (axis_count, shares): (usize, &[usize]) = match graph.len() {
        0..24 => (1, &[25]),
        24..96 => (2, &[25]),
        96..300 => (3, &[25]),
        _ => (4, &[20, 30, 40]),
    };
    let mut nearest = filled(graph.len(), NONE).ok()?;
    let mut one_end = graph.len() as u32 - 1;
    let axes = (0..axis_count).map(|_| {
        let (from_one, other_end) = hops_from(graph, one_end)?;
        let (from_other, _) = hops_from(graph, other_end)?;
        let hops = || from_one.iter().zip(&from_other);
        for (nearest, (&one, &other)) in nearest.iter_mut().zip(hops()) {
            *nearest = one.min(other).min(*nearest);
        }
        // The next axis starts far from all the ends so far.
        one_end = (0..)
            .zip(&nearest)
            .max_by_key(|(_, hops)| **hops)
            .map_or(0, |(node, _)| node);
        let position = |(node, (&one, &other))| (one as i32 - other as i32, node);
        collected((0_u32..).zip(hops()).map(position)).ok()
    });
    let axes = axes.collect::<Option<Vec<Vec<(i32, u32)>>>>()?;
    let attempts =
        (0..axis_count).flat_map(|axis| (0..shares.len()).map(move |share| (axis, share)));
    let cuts = cores::map(
        graph.entries.len(),
        attempts.collect(),
        |(axis, share): (usize, usize)| {
            // A flow finds the least cut that is nearest its sources, so try both directions.
            let sign = if (axis + share) % 2 == 0 { 1 } else { -1 };
            let axis = axes[axis]
                .iter()
                .map(|&(position, node)| (sign * position, node));
            cut_across(graph, collected(axis).ok()?, shares[share], largest)
        },
    )
    .ok()?;
    let sparser = |(one, one_side): &(Vec<u32>, usize), (other, other_side): &(Vec<u32>, usize)| {
        (one.len() * (other_side + 1)).cmp(&(other.len() * (one_side + 1)))
    };
    cuts.into_iter()
        .flatten()
        .min_by(sparser)
        .map(|(cut, _)| cut)
}

/// Each node's hops from `start`, and a farthest node.
fn hops_from(graph: &Neighbours, start: u32) -> Option<(Vec<u32>, u32)> {
    // One cell more, since the loop writes before it knows whether a node is new.
    let (mut hops, mut queue) = (
        filled(graph.len(), NONE).ok()?,
        filled(graph.len() + 1, start).ok()?,
    );
    hops[start as usize] = 0;
    let (mut place, mut length) = (0, 1);
    while place < length {
        let next = hops[queue[place] as usize] + 1;
        for &other in graph.row(queue[place]) {
            let known = &mut hops[other as usize];
            queue[length] = other;
            length += usize::from(*known == NONE);
            *known = next.min(*known);
        }
        place += 1;
    }
    Some((hops, queue[length - 1]))
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A source with no neighbour but sources, which no path needs.
    InnerSource,
    Source,
    Middle,
    Sink,
}

/// A node of the flow network. It is split into an entrance and an exit, with capacity 1 between.
#[derive(Clone, Copy)]
struct Node {
    role: Role,
    /// The node before it on its path, `START`, or `NONE` if it is on none.
    before: u32,
    /// The last passes that reached the entrance and the exit.
    entered_in: u8,
    left_in: u8,
    /// The exit from which the entrance was reached, and the other way round.
    entered_from: u32,
    left_from: u32,
}

/// The minimum cut between the first and last `share` of `axis`, and the size of its smaller side.
fn cut_across(
    graph: &Neighbours,
    mut axis: Vec<(i32, u32)>,
    share: usize,
    largest: usize,
) -> Option<(Vec<u32>, usize)> {
    let (count, outer) = (axis.len(), (axis.len() * share / 100).max(1));
    axis.select_nth_unstable(outer);
    axis[outer..].select_nth_unstable(count - 2 * outer);
    let middle = Node {
        role: Role::Middle,
        before: NONE,
        entered_in: 0,
        left_in: 0,
        entered_from: NONE,
        left_from: NONE,
    };
    let mut nodes = filled(count, middle).ok()?;
    for (&(_, source), &(_, sink)) in axis.iter().zip(axis.iter().rev()).take(outer) {
        (nodes[source as usize].role, nodes[sink as usize].role) = (Role::InnerSource, Role::Sink);
    }
    let is_source = |node: &u32| nodes[*node as usize].role == Role::InnerSource;
    let sources =
        (0..count as u32).filter(|node| is_source(node) && !graph.row(*node).iter().all(is_source));
    let sources = collected(sources).ok()?;
    sources
        .iter()
        .for_each(|&node| nodes[node as usize].role = Role::Source);

    let mut flow = Flow {
        graph,
        nodes,
        queue: reserved(count).ok()?,
        pass: 0,
    };
    let mut paths = 0;
    while let found @ 1.. = flow.add_paths(&sources)? {
        paths += found;
        if paths > largest || usize::from(flow.pass) >= MOST_PASSES {
            return None;
        }
    }
    let is_cut =
        |(_, node): &(u32, &Node)| node.entered_in == flow.pass && node.left_in != flow.pass;
    let cut: Vec<u32> = (0..)
        .zip(&flow.nodes)
        .filter(is_cut)
        .map(|(node, _)| node)
        .collect();
    let near_side = flow.queue.len() + outer - sources.len();
    Some((cut, near_side.min(count - near_side - paths)))
}

struct Flow<'g> {
    graph: &'g Neighbours,
    nodes: Vec<Node>,
    /// The exits reached, each with the number of its tree.
    queue: Vec<(u32, u32)>,
    pass: u8,
}

impl Flow<'_> {
    /// Grows a breadth-first tree in the residual network from each source at once, and augments
    /// along a path for each that reaches a sink. Returns how many did.
    fn add_paths(&mut self, sources: &[u32]) -> Option<usize> {
        self.pass += 1;
        self.queue.clear();
        for (tree, &source) in (0..).zip(sources) {
            self.enter(source, START, tree);
        }
        let (mut ends, mut place) = (filled(sources.len(), NONE).ok()?, 0);
        while let Some(&(node, tree)) = self.queue.get(place) {
            place += 1;
            let Node { role, before, .. } = self.nodes[node as usize];
            if ends[tree as usize] != NONE {
                continue;
            }
            if role == Role::Sink {
                ends[tree as usize] = node;
                continue;
            }
            for &other in self.graph.row(node) {
                self.enter(other, node, tree);
            }
            if before != NONE {
                self.enter(node, node, tree);
            }
        }
        ends.retain(|&end| end != NONE);
        for mut exit in ends.iter().copied() {
            while exit != START {
                let entrance = self.nodes[exit as usize].left_from;
                let node = &mut self.nodes[entrance as usize];
                exit = node.entered_from;
                node.before = if exit == entrance { NONE } else { exit };
            }
        }
        Some(ends.len())
    }

    /// Reaches the entrance of `id`. From there the residual network leads to its own exit or, if a
    /// path uses the node, back to the exit of its predecessor.
    #[inline(always)]
    fn enter(&mut self, id: u32, from: u32, tree: u32) {
        let node = &mut self.nodes[id as usize];
        if node.entered_in == self.pass || node.role == Role::InnerSource {
            return;
        }
        (node.entered_in, node.entered_from) = (self.pass, from);
        let exit = if node.before == NONE { id } else { node.before };
        if let Some(next) = self
            .nodes
            .get_mut(exit as usize)
            .filter(|next| next.left_in != self.pass)
        {
            (next.left_in, next.left_from) = (self.pass, id);
            self.queue.push((exit, tree));
        }
    }
}
