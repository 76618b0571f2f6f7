//! A step of the network simplex. A residual arc of negative reduced length *enters* the tree, and
//! closes a cycle with it. Flow goes round that from its *apex*, the node nearest the ground, until
//! an arc fills. That one *leaves*.

use super::basis::{Basis, Branch};
use crate::FlowError;
use crate::cost::Cost;
use crate::error::Result;
use crate::network::SNAP;
use crate::residual::ResidualArc;

/// Arcs are priced in runs of this many, which are next to each other in memory.
const RUN: usize = 16;

/// Looks for an entering arc, a block of about √m at a time. The runs of a block are spread over
/// the network, since neighbouring arcs tend to be all good or all bad.
pub(super) struct Pricing {
    runs: usize,
    stride: usize,
    next: usize,
    block: usize,
}

impl Pricing {
    pub(super) fn new(arc_count: usize) -> Self {
        let runs = arc_count.div_ceil(RUN);
        let block = arc_count.isqrt().div_ceil(RUN);
        Self {
            runs,
            stride: runs.div_ceil(block),
            next: 0,
            block,
        }
    }

    /// The best arc of the next block that has any, with its reduced length.
    pub(super) fn entering(&mut self, basis: &mut Basis) -> Option<(ResidualArc, Cost)> {
        let (arcs, lengths) = (&basis.circulation.arcs, &basis.circulation.lengths);
        let mut best = (ResidualArc::NONE, 0);
        for scanned in 1..=self.runs {
            let run = RUN * self.next..basis.first_spill.min(RUN * (self.next + 1));
            for ((arc, length), id) in
                (arcs[run.clone()].iter().zip(&lengths[run.clone()])).zip(run)
            {
                let [tail, head] = [arc.tail, arc.head].map(|node| basis.labels[node as usize]);
                let reduced = length.wrapping_add(head).wrapping_sub(tail);
                let more = reduced & -Cost::from(arc.flow < arc.capacity);
                let less = reduced.wrapping_neg() & -Cost::from(arc.flow > 0.0);
                if more.min(less) < best.1 {
                    let forward = ResidualArc::forward(id as u32);
                    let residual = if more < less {
                        forward
                    } else {
                        forward.reverse()
                    };
                    best = (residual, more.min(less));
                }
            }
            basis.work += RUN;
            self.next += self.stride;
            if self.next >= self.runs {
                self.next = (self.next + 1) % self.stride;
            }
            if best.1 < 0 && scanned >= self.block {
                break;
            }
        }
        (best.1 < 0).then_some(best)
    }
}

/// One side of the cycle, from an end of the entering arc up to the apex.
struct Side {
    node: u32,
    /// What passes `node` for each unit that goes into the entering arc.
    share: f64,
    /// The most units that this side allows, and the node below the arc that says so.
    most: f64,
    limiting: u32,
}

impl Basis {
    /// Sends flow round the cycle of `entering`, and exchanges that for an arc that is then full.
    pub(super) fn pivot(&mut self, entering: ResidualArc, reduced: Cost) -> Result<()> {
        let arc = self.circulation.arcs[entering.arc()];
        let [start, end] = arc.ends(entering);
        let side = |node, share| Side {
            node,
            share,
            most: f64::INFINITY,
            limiting: node,
        };
        let (mut before, mut after) = (side(start, 1.0), side(end, arc.transfer(entering, 1.0)));
        // Of arcs that fill together, the last from the apex leaves: the tree stays strongly feasible.
        while before.node != after.node {
            let [down, up] = [before.node, after.node].map(|node| self.branches[node as usize]);
            if down.size < up.size {
                let arc = &self.circulation.arcs[down.up.arc()];
                before.share = arc.transfer(down.up, before.share);
                let most = arc.residual_capacity(down.up.reverse()) / before.share;
                if most < before.most * (1.0 - SNAP) {
                    (before.most, before.limiting) = (most, before.node);
                }
                before.node = down.parent;
            } else {
                let arc = &self.circulation.arcs[up.up.arc()];
                let most = arc.residual_capacity(up.up) / after.share;
                if most <= after.most * (1.0 + SNAP) {
                    (after.most, after.limiting) = (most.min(after.most), after.node);
                }
                (after.node, after.share) = (up.parent, arc.transfer(up.up, after.share));
            }
            self.work += 2;
        }
        let (apex, own) = (before.node, arc.residual_capacity(entering));
        let amount = own.min(before.most).min(after.most);
        if !(amount.is_finite() && before.share.is_normal() && after.share.is_normal()) {
            return Err(FlowError::OutOfRange);
        }
        if amount > 0.0 {
            self.send_round(entering, apex, amount);
        }

        let is_full = |most: f64| most <= amount * (1.0 + SNAP);
        if is_full(after.most) {
            self.fill(self.branches[after.limiting as usize].up);
            let shift = reduced.wrapping_neg();
            self.exchange(after.limiting, entering.reverse(), apex, shift);
        } else if is_full(own) {
            self.fill(entering);
        } else {
            self.fill(self.branches[before.limiting as usize].up.reverse());
            self.exchange(before.limiting, entering, apex, reduced);
        }
        Ok(())
    }

    fn fill(&mut self, residual: ResidualArc) {
        let arc = &mut self.circulation.arcs[residual.arc()];
        arc.flow = residual.choose(arc.capacity, 0.0);
    }

    /// Lets `amount` go into `entering`, from the apex and back to it.
    fn send_round(&mut self, entering: ResidualArc, apex: u32, amount: f64) {
        let arcs = &mut self.circulation.arcs;
        let [mut start, mut end] = arcs[entering.arc()].ends(entering);
        arcs[entering.arc()].send(entering, amount);
        let (mut needed, mut arriving) = (amount, arcs[entering.arc()].transfer(entering, amount));
        while start != apex {
            let Branch { parent, up, .. } = self.branches[start as usize];
            needed = arcs[up.arc()].transfer(up, needed);
            arcs[up.arc()].send(up.reverse(), needed);
            start = parent;
        }
        while end != apex {
            let Branch { parent, up, .. } = self.branches[end as usize];
            arcs[up.arc()].send(up, arriving);
            (end, arriving) = (parent, arcs[up.arc()].transfer(up, arriving));
        }
    }

    /// Cuts off the subtree of `top`, and hangs it from the residual arc `up`, which starts in it.
    /// Its labels rise by `shift`.
    fn exchange(&mut self, top: u32, up: ResidualArc, apex: u32, shift: Cost) {
        let [bottom, parent] = self.circulation.arcs[up.arc()].ends(up);
        let cut = self.branches[top as usize];
        for (mut node, change) in [(cut.parent, cut.size.wrapping_neg()), (parent, cut.size)] {
            while node != apex {
                let branch = &mut self.branches[node as usize];
                (node, branch.size) = (branch.parent, branch.size.wrapping_add(change));
            }
        }
        self.detach(top);
        // Lowering all the other labels has the same effect, and may be less work.
        match cut.size as usize <= self.branches.len() / 2 {
            true => self.shift(top, shift),
            false => self.shift(self.circulation.ground, shift.wrapping_neg()),
        }
        // The path from `bottom` to `top` turns over.
        let (mut node, mut branch) = (bottom, Branch { parent, up, ..cut });
        loop {
            if node != top {
                self.detach(node);
            }
            let old = std::mem::replace(&mut self.branches[node as usize], branch);
            self.attach(node);
            if node == top {
                return;
            }
            branch = Branch {
                parent: node,
                up: old.up.reverse(),
                size: cut.size - old.size,
            };
            node = old.parent;
        }
    }
}
