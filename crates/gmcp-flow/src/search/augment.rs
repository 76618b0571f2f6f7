//! Sends flow along the path where the trees meet, and mends them.

use super::Search;
use super::links::Link;
use crate::FlowError;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::length::UNREACHED;
use crate::network::Step;

pub(crate) enum Augmented {
    Finitely,
    /// Nothing limits the path. It is now the only one with flow.
    WithoutLimit,
    NoPath,
}

impl Search {
    /// Fills the most efficient open path between the roots.
    pub(crate) fn augment(&mut self) -> Result<Augmented> {
        let Some(node) = self.meet()? else {
            return Ok(Augmented::NoPath);
        };
        let steps = |side: Direction| self.trees[side].ancestry(node).map(|link| link.step);
        self.path.clear();
        self.path.extend(steps(Forward));
        self.path.reverse();
        self.path.extend(steps(Backward));
        self.work += self.path.len();

        let ends =
            |step: Option<&Step>, side| step.map_or(node, |&step| self.network.ends(step)[side]);
        let roots = [
            ends(self.path.first(), Forward),
            ends(self.path.last(), Backward),
        ];
        let (narrowest, amount) = self.narrowest(roots.map(|root| self.quotas[root as usize].left));
        if amount == f64::INFINITY {
            self.network.arcs.iter_mut().for_each(|arc| arc.flow = 0.0);
            (self.path.iter()).for_each(|&step| self.network.send(step, amount));
            return Ok(Augmented::WithoutLimit);
        }
        // Amounts are worked out from the narrowest place, so that it fills exactly.
        let (mut sent, mut delivered) = (amount, amount);
        let (before, after) = self.path.split_at(narrowest);
        for &step in before.iter().rev() {
            sent = in_range(self.network.across(step.opposite(), sent))?;
            self.network.send(step, sent);
        }
        for &step in after {
            self.network.send(step, delivered);
            delivered = in_range(self.network.across(step, delivered))?;
        }
        self.mend(roots, [sent, delivered])?;
        Ok(Augmented::Finitely)
    }

    /// The place on the path that limits it, and the amount there.
    fn narrowest(&self, limits: [f64; 2]) -> (usize, f64) {
        let (mut narrowest, mut amount) = ((0, limits[Forward]), limits[Forward]);
        for (place, &step) in self.path.iter().enumerate() {
            let room = self.network.room(step);
            if room < amount {
                (narrowest, amount) = ((place, room), room);
            }
            amount = self.network.across(step, amount);
        }
        if limits[Backward] < amount {
            narrowest = (self.path.len(), limits[Backward]);
        }
        narrowest
    }

    fn mend(&mut self, roots: [u32; 2], amounts: [f64; 2]) -> Result<()> {
        let mut orphans = Vec::new();
        for side in Direction::BOTH {
            let quota = &mut self.quotas[roots[side] as usize];
            quota.left -= amounts[side];
            if quota.left <= quota.negligible {
                quota.left = 0.0;
                crate::memory::push(&mut orphans, (side, roots[side]))?;
            }
        }
        for &step in &self.path {
            if !self.links.update(&self.network, step)? {
                continue;
            }
            let ends = self.network.ends(step);
            for side in Direction::BOTH {
                let (tree, node) = (&mut self.trees[side], ends[side.reversed()]);
                if tree.parents[node as usize].step == step {
                    if tree.has(node) {
                        tree.detach(node);
                        crate::memory::push(&mut orphans, (side, node))?;
                    }
                    tree.parents[node as usize].step = Step::NONE;
                }
            }
        }
        for (side, node) in orphans {
            if !self.adopt(side, node) {
                self.set_free(side, node);
            }
        }
        Ok(())
    }

    /// Hangs `node` from another member at the same distance, which saves its whole branch.
    fn adopt(&mut self, side: Direction, node: u32) -> bool {
        let tree = &mut self.trees[side];
        let links = self.links.near(side.reversed(), node);
        self.work += links.len();
        let distance = tree.distances[node as usize];
        let is_fit = |link: &&Link| {
            tree.distances[link.node as usize] + link.length == distance
                && tree.ancestry(link.node).all(|above| above.node != node)
        };
        let Some(&link) = links.iter().find(is_fit) else {
            return false;
        };
        tree.parents[node as usize] = link;
        tree.attach(node);
        true
    }

    fn set_free(&mut self, side: Direction, top: u32) {
        let tree = &mut self.trees[side];
        self.branch.clear();
        tree.dissolve(top, &mut self.branch);

        for &node in &self.branch {
            let distance = std::mem::replace(&mut tree.distances[node as usize], UNREACHED);
            self.potentials[node as usize] = side.orient(distance - tree.radius);
        }
        // Children first, which makes room for their parents.
        for place in (0..self.branch.len()).rev() {
            let node = self.branch[place];
            self.loosen(side, node);
            self.renew_offer(side, node);
            self.queue_free(Forward, node);
            self.queue_free(Backward, node);
            self.meetings.remove(node);
        }
    }
}

fn in_range(amount: f64) -> Result<f64> {
    (amount.is_normal().then_some(amount)).ok_or(FlowError::OutOfRange)
}
