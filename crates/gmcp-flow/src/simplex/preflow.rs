//! One pass of Goldberg and Tarjan's ε-push-relabel, with the real factors. It only gives the simplex
//! a good start, so the answer does not depend on its accuracy.
//!
//! The sources' arcs are filled, and each node *pushes* its excess along residual arcs of negative
//! reduced length. If it has none, it is *relabelled*, so that the least of them is `−ε`. The pass can
//! also run backward: the targets' arcs are filled, and it is deficits that move.

use std::collections::VecDeque;

use gmcp_graph::memory::{filled, reserved};

use super::circulation::{Circulation, STRANDED, TIER};
use crate::cost::Cost;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::network::{Arc, SNAP};
use crate::queue::Queue;

/// A node that was relabelled this often waits for the next update of all labels. An excess that is
/// shut in would otherwise go round and round, while the labels rise by ε at a time.
const MOST_RELABELS: u8 = 16;

/// No arc takes more than this many times what the narrower end of the network can.
const HEADROOM: f64 = 4.0;

/// A residual arc, in the direction of the pass.
#[derive(Clone, Copy, Default)]
struct Edge {
    length: Cost,
    room: f64,
    factor: f64,
    to: u32,
    reverse: u32,
}

#[derive(Clone, Copy, Default)]
struct Node {
    excess: f64,
    /// The edges before this one are of no use until the node is relabelled.
    current: u32,
    relabels: u8,
    is_waiting: bool,
}

/// What can leave each node and enter it, and from that the most that can be sent and received.
pub(super) struct Widths {
    of_nodes: Vec<[f64; 2]>,
    of_ends: [f64; 2],
    most_on_an_arc: f64,
}

impl Widths {
    pub(super) fn new(circulation: &Circulation) -> Result<Self> {
        let mut of_nodes = filled(circulation.node_count, [0.0; 2])?;
        let (ground, mut finite) = (circulation.ground, 0.0);
        let open = circulation.arcs.iter().filter(|arc| arc.capacity > 0.0);
        for arc in open.clone() {
            of_nodes[arc.tail as usize][Forward] += arc.capacity;
            of_nodes[arc.head as usize][Backward] += arc.capacity * arc.factor;
            if arc.capacity.is_finite() {
                finite += arc.capacity;
            }
        }
        let mut of_ends = [0.0; 2];
        for arc in open {
            if arc.tail == ground {
                of_ends[Forward] += arc.capacity.min(of_nodes[arc.head as usize][Forward]);
            } else if arc.head == ground {
                of_ends[Backward] += arc.capacity.min(of_nodes[arc.tail as usize][Backward]);
            }
        }
        let narrowest = of_ends[Forward].min(of_ends[Backward]).min(finite);
        Ok(Self {
            of_nodes,
            of_ends,
            most_on_an_arc: (HEADROOM * narrowest).min(1e290),
        })
    }

    /// Less has to be sent back if the pass starts at the narrower end.
    pub(super) fn better_direction(&self) -> Direction {
        match self.of_ends[Backward] < self.of_ends[Forward] / 2.0 {
            true => Backward,
            false => Forward,
        }
    }
}

pub(super) struct Preflow {
    /// The edges looked at so far.
    pub(super) work: usize,
    direction: Direction,
    ground: u32,
    /// 0 if there are no losses.
    epsilon: Cost,
    most_on_an_arc: f64,
    /// Where each node's edges start, and where each arc's own edge is.
    starts: Vec<u32>,
    places: Vec<u32>,
    edges: Vec<Edge>,
    nodes: Vec<Node>,
    labels: Vec<Cost>,
    active: VecDeque<u32>,
    /// The nodes that the last update reached, each after the one that it leads to.
    reached: Vec<u32>,
}

impl Preflow {
    pub(super) fn new(
        circulation: &Circulation,
        widths: &Widths,
        direction: Direction,
    ) -> Result<Self> {
        let (node_count, ground) = (circulation.node_count, circulation.ground);
        let mut starts = filled(node_count + 1, 0u32)?;
        for arc in circulation.arcs.iter().filter(|arc| arc.capacity > 0.0) {
            starts[arc.tail as usize] += 1;
            starts[arc.head as usize] += 1;
        }
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut edges = filled(starts[node_count] as usize, Edge::default())?;
        let mut places = filled(circulation.arcs.len(), 0)?;
        for (id, arc) in circulation.arcs.iter().enumerate().rev() {
            if arc.capacity == 0.0 {
                continue;
            }
            let [from, to] = [[arc.tail, arc.head], [arc.head, arc.tail]][direction];
            let [place, reverse] = [from, to].map(|node| {
                starts[node as usize] -= 1;
                starts[node as usize]
            });
            let length = match from == ground {
                true => -TIER,
                false => circulation.lengths[id].max(0),
            };
            let factors = [arc.factor, arc.factor.recip()];
            edges[place as usize] = Edge {
                length,
                room: arc.capacity.min(widths.most_on_an_arc) * [1.0, arc.factor][direction],
                factor: factors[direction],
                to,
                reverse,
            };
            edges[reverse as usize] = Edge {
                length: -length,
                room: 0.0,
                factor: factors[direction.reversed()],
                to: from,
                reverse: place,
            };
            places[id] = place;
        }
        let mut preflow = Self {
            work: 0,
            direction,
            ground,
            epsilon: epsilon(&circulation.lengths),
            most_on_an_arc: widths.most_on_an_arc,
            starts,
            places,
            edges,
            nodes: filled(node_count, Node::default())?,
            labels: filled(node_count, 0)?,
            active: reserved(node_count)?.into(),
            reached: reserved(node_count)?,
        };
        preflow.fill_terminals(widths);
        Ok(preflow)
    }

    #[inline]
    fn edges_of(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    /// Fills the arcs from the ground. A terminal that has enough for all its own arcs fills those.
    fn fill_terminals(&mut self, widths: &Widths) {
        for place in self.edges_of(self.ground) {
            let Edge { to, mut room, .. } = self.edges[place];
            if self.edges[place].length < 0 && room >= widths.of_nodes[to as usize][self.direction]
            {
                room = 0.0;
                for onward in self.edges_of(to) {
                    let edge = self.edges[onward];
                    if edge.length >= 0 && self.labels[edge.to as usize] == 0 {
                        room += edge.room;
                        self.push(onward, edge.room);
                    }
                }
                self.labels[to as usize] = TIER;
                self.nodes[to as usize].excess -= room;
            }
            if self.edges[place].length < 0 {
                self.push(place, room);
            }
        }
    }

    #[inline]
    fn push(&mut self, place: usize, amount: f64) {
        let edge = &mut self.edges[place];
        let left = edge.room - amount;
        edge.room = if left > edge.room * SNAP { left } else { 0.0 };
        let (to, reverse, arriving) = (edge.to, edge.reverse, amount * edge.factor);
        self.edges[reverse as usize].room += arriving;
        self.nodes[to as usize].excess += arriving;
    }

    /// Updates all labels, and then pushes for about as long as that took. Returns whether any
    /// excess could still move.
    pub(super) fn round(&mut self) -> Result<bool> {
        self.reached.clear();
        match self.epsilon {
            0 => self.update_by_hops(),
            _ => self.update_by_lengths()?,
        }
        self.active.clear();
        for (node, &start) in self.nodes.iter_mut().zip(&self.starts) {
            (node.current, node.relabels, node.is_waiting) = (start, 0, false);
        }
        self.nodes[self.ground as usize].is_waiting = true;
        // The farthest go first, and gather the others' excesses on their way.
        for place in (0..self.reached.len()).rev() {
            self.activate(self.reached[place]);
        }
        let has_excess = !self.active.is_empty();
        self.work += self.edges.len();
        let end = self.work + 12 * self.nodes.len() + self.edges.len();
        while self.work < end
            && let Some(node) = self.active.pop_front()
        {
            self.discharge(node);
        }
        Ok(has_excess)
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        let state = &mut self.nodes[node as usize];
        if !state.is_waiting && state.excess > 0.0 {
            state.is_waiting = true;
            self.active.push_back(node);
        }
    }

    /// Pushes the excess of `node` away, unless that takes too many relabels.
    fn discharge(&mut self, node: u32) {
        let (mut state, edges) = (self.nodes[node as usize], self.edges_of(node));
        let negligible = state.excess * SNAP;
        'relabelled: while state.relabels < MOST_RELABELS {
            let label = self.labels[node as usize];
            for place in state.current as usize..edges.end {
                let edge = self.edges[place];
                if edge.room > 0.0 && edge.length + self.labels[edge.to as usize] < label {
                    let amount = state.excess.min(edge.room);
                    self.push(place, amount);
                    self.activate(edge.to);
                    self.work += 1;
                    state.excess -= amount;
                    if state.excess <= negligible {
                        (state.excess, state.is_waiting) = (0.0, false);
                        state.current = place as u32;
                        break 'relabelled;
                    }
                }
            }
            let mut least = STRANDED;
            for edge in &self.edges[edges.clone()] {
                let through = edge.length + self.labels[edge.to as usize];
                least = least.min(if edge.room > 0.0 { through } else { STRANDED });
            }
            self.labels[node as usize] = (least + self.epsilon.max(1)).clamp(-TIER, STRANDED);
            self.work += edges.len() + 4;
            (state.current, state.relabels) = (edges.start as u32, state.relabels + 1);
            if self.epsilon == 0 && least >= TIER / 2 {
                break;
            }
        }
        self.nodes[node as usize] = state;
    }

    /// Without losses a breadth-first search will do. An excess that cannot arrive stays where it is,
    /// since every way back is as good as any other.
    fn update_by_hops(&mut self) {
        self.labels.fill(STRANDED);
        self.labels[self.ground as usize] = 0;
        self.reached.push(self.ground);
        let mut visited = 0;
        while let Some(&node) = self.reached.get(visited) {
            visited += 1;
            for edge in &self.edges[self.edges_of(node)] {
                if self.labels[edge.to as usize] == STRANDED
                    && edge.length == 0
                    && self.edges[edge.reverse as usize].room > 0.0
                {
                    self.labels[edge.to as usize] = self.labels[node as usize] + 1;
                    self.reached.push(edge.to);
                }
            }
        }
    }

    /// Raises each label to the node's distance from the ground, with ε added to every length. This
    /// is Dijkstra's algorithm on how far the labels rise, and it ends at the last excess.
    fn update_by_lengths(&mut self) -> Result<()> {
        let mut rises = filled(self.nodes.len(), STRANDED)?;
        let mut queue = Queue::new(self.nodes.len())?;
        self.nodes[self.ground as usize].excess = 0.0;
        let mut awaited = self.nodes.iter().filter(|node| node.excess > 0.0).count();
        let mut radius = 0;
        rises[self.ground as usize] = 0;
        queue.set(self.ground, 0);
        while awaited > 0 {
            let Some((rise, node)) = queue.first() else {
                radius = STRANDED;
                break;
            };
            radius = rise;
            queue.remove(node);
            self.reached.push(node);
            awaited -= usize::from(self.nodes[node as usize].excess > 0.0);
            let base = self.labels[node as usize] + self.epsilon;
            for edge in &self.edges[self.edges_of(node)] {
                let far = edge.to as usize;
                let through = rise + (base - edge.length - self.labels[far]).max(0);
                if through < rises[far] && self.edges[edge.reverse as usize].room > 0.0 {
                    rises[far] = through;
                    queue.set(edge.to, through);
                }
            }
        }
        for (label, rise) in self.labels.iter_mut().zip(rises) {
            *label = (*label + rise.min(radius)).min(STRANDED);
        }
        Ok(())
    }

    /// Gives the circulation's `arcs` their flows, which need not be balanced.
    pub(super) fn write_flows(&self, arcs: &mut [Arc]) {
        for (arc, &place) in arcs.iter_mut().zip(&self.places) {
            if arc.capacity > 0.0 {
                let edge = self.edges[place as usize];
                let flow =
                    self.edges[edge.reverse as usize].room / [arc.factor, 1.0][self.direction];
                let is_full = edge.room == 0.0 && arc.capacity <= self.most_on_an_arc;
                arc.flow = match is_full {
                    true => arc.capacity,
                    false => flow.min(arc.capacity).min(2.0 * self.most_on_an_arc),
                };
            }
        }
    }

    /// The label of `node` as the circulation means it, whichever way the pass ran.
    pub(super) fn label(&self, node: u32) -> Cost {
        match (self.direction, self.labels[node as usize]) {
            (Forward, label) => label,
            (Backward, label) if label == STRANDED || node == self.ground => 0,
            (Backward, label) => TIER - label,
        }
    }
}

/// A power of two near an eighth of the ninth decile of the positive lengths, or 0 if there are none.
/// A smaller ε makes the pass slower, and a larger one leaves more to the simplex.
fn epsilon(lengths: &[Cost]) -> Cost {
    let mut counts = [0usize; 64];
    for &length in lengths.iter().filter(|&&length| length > 0) {
        counts[(length / 6).max(1).ilog2() as usize] += 1;
    }
    let mut above = counts.iter().sum::<usize>() / 10;
    for (power, &count) in counts.iter().enumerate().rev() {
        if count > above {
            return 1 << power;
        }
        above -= count;
    }
    0
}
