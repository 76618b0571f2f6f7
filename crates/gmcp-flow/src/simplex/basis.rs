//! The simplex's basis: a spanning tree whose root is the ground, and whose arcs have the reduced
//! length 0. It is *strongly feasible*: each node can send a little more to its parent.
//!
//! With factors, a basis usually has cycles too, which absorb or make flow. Here none is needed. No
//! optimal flow runs round a lossy cycle, and what a pivot gains is left at a node until `settle`
//! passes it to the ground. What does not fit on the way *spills*, over an artificial arc that is
//! so long that later pivots empty it again.

use gmcp_graph::memory::{filled, reserved};

use super::circulation::{Circulation, STRANDED, TIER, tier};
use crate::cost::Cost;
use crate::direction::Direction::{Backward, Forward};
use crate::error::Result;
use crate::groups::Groups;
use crate::network::{Arc, SNAP};
use crate::queue::Queue;
use crate::residual::ResidualArc;

const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) parent: u32,
    /// The residual arc to the parent.
    pub(super) up: ResidualArc,
    /// The nodes in the subtree.
    pub(super) size: u32,
}

/// A node's children form a doubly linked list.
#[derive(Clone, Copy)]
struct Relatives {
    first_child: u32,
    previous: u32,
    next: u32,
}

pub(super) struct Basis {
    pub(super) circulation: Circulation,
    /// The arcs from this one on are for spilling, one for each node.
    pub(super) first_spill: usize,
    pub(super) branches: Vec<Branch>,
    /// Only their differences count, so they may all drift, and wrap round.
    pub(super) labels: Vec<Cost>,
    /// The arcs and nodes looked at so far.
    pub(super) work: usize,
    relatives: Vec<Relatives>,
    /// The subtree that was listed last, parents first.
    listed: Vec<u32>,
}

impl Basis {
    /// Grows a tree from the ground as Dijkstra's algorithm would. But arcs that are partly full come
    /// first, since each that is left out may need a pivot.
    pub(super) fn new(mut circulation: Circulation) -> Result<Self> {
        let (node_count, ground) = (circulation.node_count, circulation.ground);
        let first_spill = circulation.arcs.len();
        let residuals = (0..2 * first_spill as u32).map(ResidualArc::numbered);
        let open = residuals.filter_map(|residual| {
            let arc = &circulation.arcs[residual.arc()];
            (arc.is_open(residual)).then(|| (arc.ends(residual)[Backward], residual))
        });
        let entering = Groups::new(node_count, open)?;
        let mut branches = reserved(node_count)?;
        for node in 0..node_count as u32 {
            (circulation.arcs).push(Arc::lossless(node, ground, f64::INFINITY));
            circulation.lengths.push(STRANDED);
            branches.push(Branch {
                parent: ground,
                up: ResidualArc::forward(first_spill as u32 + node),
                size: 1,
            });
        }

        let mut labels = filled(node_count, 0)?;
        let mut keys = filled(node_count, Cost::MAX)?;
        let mut queue = Queue::new(node_count)?;
        queue.set(ground, 0);
        while let Some((_, node)) = queue.first() {
            queue.remove(node);
            keys[node as usize] = Cost::MIN;
            for &up in entering.of(node) {
                let arc = &circulation.arcs[up.arc()];
                let child = arc.ends(up)[Forward] as usize;
                let label = (labels[node as usize] + circulation.length(up)).clamp(-TIER, STRANDED);
                // The tiers stay in order, or a node that can deliver might hang from a source.
                let is_partly_full = arc.is_open(up.reverse());
                let key = if is_partly_full {
                    tier(label) * TIER - TIER / 2
                } else {
                    label
                };
                if key < keys[child] {
                    (keys[child], labels[child]) = (key, label);
                    (branches[child].parent, branches[child].up) = (node, up);
                    queue.set(child as u32, key);
                }
            }
        }

        let relatives = Relatives {
            first_child: NOBODY,
            previous: NOBODY,
            next: NOBODY,
        };
        let mut basis = Self {
            circulation,
            first_spill,
            branches,
            labels,
            work: 0,
            relatives: filled(node_count, relatives)?,
            listed: reserved(node_count)?,
        };
        for node in (0..node_count as u32).filter(|&node| node != ground) {
            basis.attach(node);
        }
        basis.measure();
        Ok(basis)
    }

    /// The label of `node`, with the ground's as 0.
    pub(super) fn label(&self, node: u32) -> Cost {
        self.labels[node as usize].wrapping_sub(self.labels[self.circulation.ground as usize])
    }

    /// Makes `node` a child of its branch's parent.
    #[inline]
    pub(super) fn attach(&mut self, node: u32) {
        let parent = self.branches[node as usize].parent as usize;
        let next = std::mem::replace(&mut self.relatives[parent].first_child, node);
        let relatives = &mut self.relatives[node as usize];
        (relatives.previous, relatives.next) = (NOBODY, next);
        if next != NOBODY {
            self.relatives[next as usize].previous = node;
        }
    }

    #[inline]
    pub(super) fn detach(&mut self, node: u32) {
        let Relatives { previous, next, .. } = self.relatives[node as usize];
        let parent = self.branches[node as usize].parent as usize;
        match previous {
            NOBODY => self.relatives[parent].first_child = next,
            _ => self.relatives[previous as usize].next = next,
        }
        if next != NOBODY {
            self.relatives[next as usize].previous = previous;
        }
    }

    /// Adds `shift` to the labels of `top` and its subtree, and lists them.
    pub(super) fn shift(&mut self, top: u32, shift: Cost) {
        self.listed.clear();
        self.listed.push(top);
        self.relatives[top as usize].next = NOBODY;
        let mut visited = 0;
        // Following siblings and children through the list lets the reads of many nodes overlap.
        while let Some(&node) = self.listed.get(visited) {
            visited += 1;
            self.labels[node as usize] = self.labels[node as usize].wrapping_add(shift);
            let relatives = self.relatives[node as usize];
            for relative in [relatives.next, relatives.first_child] {
                if relative != NOBODY {
                    self.listed.push(relative);
                }
            }
        }
        self.work += visited;
    }

    /// Works out all labels and sizes afresh.
    fn measure(&mut self) {
        self.shift(self.circulation.ground, 0);
        self.branches.iter_mut().for_each(|branch| branch.size = 1);
        for &node in &self.listed[1..] {
            let Branch { parent, up, .. } = self.branches[node as usize];
            self.labels[node as usize] =
                self.labels[parent as usize].wrapping_add(self.circulation.length(up));
        }
        for &node in self.listed[1..].iter().rev() {
            let Branch { parent, size, .. } = self.branches[node as usize];
            self.branches[parent as usize].size += size;
        }
    }

    /// Balances each node by the arc to its parent, leaves first. Returns whether any had to spill.
    ///
    /// If the basis `is_optimal`, a flow that only rounding keeps from 0 or from its capacity is
    /// set to that. Earlier, this would cost the tree its strong feasibility.
    pub(super) fn settle(&mut self, is_optimal: bool) -> Result<bool> {
        let ground = self.circulation.ground;
        let mut sums = filled(self.circulation.node_count, [0.0f64; 2])?;
        let is_branch = |node: u32, id| self.branches[node as usize].up.arc() == id;
        for (id, arc) in self.circulation.arcs.iter().enumerate() {
            if arc.flow > 0.0 && !is_branch(arc.tail, id) && !is_branch(arc.head, id) {
                arc.add_to(&mut sums);
            }
        }
        self.work += self.circulation.arcs.len();
        self.shift(ground, 0);
        let mut has_spilled = false;
        for place in (1..self.listed.len()).rev() {
            let node = self.listed[place];
            let up = self.branches[node as usize].up;
            let arc = &mut self.circulation.arcs[up.arc()];
            let [leaving, entering] = sums[node as usize];
            // Both are measured at the arc's tail.
            let unit = up.choose(1.0, arc.factor);
            let wanted = up.choose(entering - leaving, leaving - entering) / unit;
            let rounding = SNAP * leaving.max(entering) / unit;
            if (wanted - arc.flow).abs() > rounding {
                arc.flow = wanted.max(0.0).min(arc.capacity);
            }
            if is_optimal && arc.capacity > 2.0 * rounding {
                if wanted <= rounding {
                    arc.flow = 0.0;
                } else if wanted >= arc.capacity - rounding {
                    arc.flow = arc.capacity;
                }
            }
            arc.add_to(&mut sums);
            let left = up.choose(wanted - arc.capacity, -wanted);
            if left > rounding {
                let spill = self.first_spill + node as usize;
                self.circulation.arcs[spill].flow = left * unit;
                self.detach(node);
                let branch = &mut self.branches[node as usize];
                (branch.parent, branch.up) = (ground, ResidualArc::forward(spill as u32));
                self.attach(node);
                has_spilled = true;
            }
        }
        if has_spilled {
            self.measure();
        }
        Ok(has_spilled)
    }
}
