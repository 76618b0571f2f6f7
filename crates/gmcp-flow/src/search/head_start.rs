//! Saturates all the arcs of the source at once, as a preflow does, or all those of the target.
//!
//! If such arcs saturate one by one, each takes a large subtree with it, which must grow again.
//! Saturated together, they leave an excess or a deficit at each neighbour, and many small trees
//! grow from those. An excess that cannot reach the target is then sent back. No reduced cost turns
//! negative, so the final flow is still optimal.

use gmcp_graph::memory::collected;

use super::state::Search;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::network::Network;
use crate::residual::ResidualArc;

impl Network {
    /// The end whose arcs have less capacity left, and so are likelier to saturate. It must be a
    /// single source or target, which only those arcs limit.
    pub(crate) fn narrower_end(&self) -> Option<Direction> {
        let rooms = Direction::BOTH.map(|side| -> f64 {
            let of_terminal = |terminal| {
                let arcs = self.inner_arcs(side, terminal);
                let inner = arcs.map(|residual| self.capacity_at(side.reversed(), residual));
                self.residual_capacity(terminal).min(inner.sum())
            };
            self.terminal_arcs(side).map(of_terminal).sum()
        });
        let is_forward = rooms[Forward] <= rooms[Backward];
        let side = if is_forward { Forward } else { Backward };
        let mut terminals = self.terminal_arcs(side);
        let is_unlimited = self.residual_capacity(terminals.next()?).is_infinite();
        (is_unlimited && terminals.next().is_none() && rooms[side].is_finite()).then_some(side)
    }

    /// The residual capacity as it counts at the arc's tail (`Forward`), or at its head.
    fn capacity_at(&self, end: Direction, residual: ResidualArc) -> f64 {
        let at_tail = self.residual_capacity(residual);
        [at_tail, self.transfer(residual, at_tail)][end]
    }

    /// The arcs from the super source to the sources, or from the targets to the super sink.
    fn terminal_arcs(&self, side: Direction) -> impl Iterator<Item = ResidualArc> + use<> {
        let arcs = [&self.supplies, &self.demands][side].clone();
        arcs.map(|arc| ResidualArc::forward(arc as u32))
    }

    /// The graph's arcs that leave the source, or enter the target, of the arc `terminal`.
    fn inner_arcs(
        &self,
        side: Direction,
        terminal: ResidualArc,
    ) -> impl Iterator<Item = ResidualArc> {
        let arcs = self.incident[side].of(self.ends(terminal)[side.reversed()]);
        arcs.iter().map(|arc| ResidualArc::forward(arc.id))
    }
}

impl Search {
    /// Saturates the arcs at the [`narrower_end`](Network::narrower_end), whose source or target must
    /// have some flow already. The search must then be restarted.
    pub(crate) fn saturate_end(&mut self, side: Direction) -> Result<()> {
        self.clear_trees()?;
        for terminal in self.network.terminal_arcs(side) {
            let ends = self.network.ends(terminal);
            self.admit_all(side, ends[side.reversed()])?;
            let arcs = self.network.inner_arcs(side, terminal);
            let mut shift = 0;
            for residual in collected(arcs.filter(|&residual| self.network.is_open(residual)))? {
                let [tail, head] = self.network.ends(residual).map(|node| self.potential(node));
                shift = shift.max(self.network.cost(residual) + tail - head);
                let at_terminal = self.network.capacity_at(side, residual);
                self.network.send(terminal, at_terminal);
                (self.network).send(residual, self.network.residual_capacity(residual));
                self.links.update(&self.network, residual)?;
            }
            // Shifting by the largest reduced cost keeps those of the new reverse arcs at 0 or more.
            for node in ends {
                self.potentials[node as usize] -= side.orient(shift);
            }
        }
        Ok(())
    }
}
