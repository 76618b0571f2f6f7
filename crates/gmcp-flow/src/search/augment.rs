//! Sends flow along the path where the trees meet, and repairs them.

use gmcp_graph::memory::push;

use super::links::Link;
use super::state::Search;
use crate::FlowError;
use crate::cost::UNREACHED;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::residual::ResidualArc;

/// Why augmenting has ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    NoPath,
    /// Nothing limits the last path. It is now the only one with flow.
    Unlimited,
    /// The observer has asked for it.
    Stopped,
    /// The search has done all the work that it may.
    Tired,
}

impl Search {
    /// Sends as much as fits along the most efficient augmenting path between the roots.
    /// Returns `None` if more may follow.
    pub(crate) fn augment(&mut self) -> Result<Option<End>> {
        let Some(node) = self.find_shortest_path()? else {
            return Ok(Some(End::NoPath));
        };
        let residuals = |side: Direction| self.trees[side].ancestry(node).map(|link| link.residual);
        self.path.clear();
        self.path.extend(residuals(Forward));
        self.path.reverse();
        self.path.extend(residuals(Backward));
        self.work += self.path.len();

        let outermost = [self.path.first(), self.path.last()];
        let root =
            |side: Direction| outermost[side].map_or(node, |&it| self.network.ends(it)[side]);
        let roots = Direction::BOTH.map(root);
        let limits = roots.map(|root| self.imbalances[root as usize].left);
        let (bottleneck, amount) = self.bottleneck(limits);
        if amount == f64::INFINITY {
            self.network.arcs.iter_mut().for_each(|arc| arc.flow = 0.0);
            (self.path.iter()).for_each(|&residual| self.network.send(residual, amount));
            return Ok(Some(End::Unlimited));
        }
        // Amounts are worked out from the bottleneck in both directions, so that it saturates exactly.
        let (mut sent, mut delivered) = (amount, amount);
        let (before, after) = self.path.split_at(bottleneck);
        for &residual in before.iter().rev() {
            sent = in_range(self.network.transfer(residual.reverse(), sent))?;
            self.network.send(residual, sent);
        }
        for &residual in after {
            self.network.send(residual, delivered);
            delivered = in_range(self.network.transfer(residual, delivered))?;
        }
        self.repair_trees(roots, [sent, delivered])?;
        Ok(None)
    }

    /// The place on the path that limits it, and the amount there. `limits` are the excess of its
    /// first node and the deficit of its last.
    fn bottleneck(&self, limits: [f64; 2]) -> (usize, f64) {
        let (mut bottleneck, mut amount) = ((0, limits[Forward]), limits[Forward]);
        for (place, &residual) in self.path.iter().enumerate() {
            let capacity = self.network.residual_capacity(residual);
            if capacity < amount {
                (bottleneck, amount) = ((place, capacity), capacity);
            }
            amount = self.network.transfer(residual, amount);
        }
        if limits[Backward] < amount {
            bottleneck = (self.path.len(), limits[Backward]);
        }
        bottleneck
    }

    /// Finds the *orphans*: roots that are used up, and nodes whose arc to their parent is now
    /// saturated. Each gets a new parent, or is set free with its subtree.
    fn repair_trees(&mut self, roots: [u32; 2], amounts: [f64; 2]) -> Result<()> {
        let mut orphans = Vec::new();
        for side in Direction::BOTH {
            let imbalance = &mut self.imbalances[roots[side] as usize];
            imbalance.left -= amounts[side];
            if imbalance.left <= imbalance.negligible {
                imbalance.left = 0.0;
                push(&mut orphans, (side, roots[side]))?;
            }
        }
        for &residual in &self.path {
            if !self.links.update(&self.network, residual)? {
                continue;
            }
            let ends = self.network.ends(residual);
            for side in Direction::BOTH {
                let (tree, node) = (&mut self.trees[side], ends[side.reversed()]);
                if tree.parents[node as usize].residual == residual {
                    if tree.has(node) {
                        tree.detach(node);
                        push(&mut orphans, (side, node))?;
                    }
                    tree.parents[node as usize].residual = ResidualArc::NONE;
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

    /// Gives the orphan `node` another parent that leaves its distance the same, if there is one. Its
    /// whole subtree then stays in the tree.
    fn adopt(&mut self, side: Direction, node: u32) -> bool {
        let tree = &mut self.trees[side];
        let links = self.links.active(side.reversed(), node);
        self.work += links.len();
        let distance = tree.distances[node as usize];
        let is_fit = |link: &&Link| {
            tree.distances[link.node as usize] + link.cost == distance
                && tree.ancestry(link.node).all(|above| above.node != node)
        };
        let Some(&link) = links.iter().find(is_fit) else {
            return false;
        };
        tree.parents[node as usize] = link;
        tree.attach(node);
        true
    }

    /// Takes `top` and its subtree out of the tree.
    fn set_free(&mut self, side: Direction, top: u32) {
        let tree = &mut self.trees[side];
        tree.dissolve(top, &mut self.subtree);

        for &node in &self.subtree {
            let distance = std::mem::replace(&mut tree.distances[node as usize], UNREACHED);
            self.potentials[node as usize] = side.orient(distance - tree.radius);
        }
        // Children come first: lowering their potentials lets their parents' go lower too.
        for place in (0..self.subtree.len()).rev() {
            let node = self.subtree[place];
            self.lower_level(side, node);
            self.relabel(side, node);
            self.queue_free(Forward, node);
            self.queue_free(Backward, node);
            self.meetings.remove(node);
        }
    }
}

fn in_range(amount: f64) -> Result<f64> {
    (amount.is_normal().then_some(amount)).ok_or(FlowError::OutOfRange)
}
