//! Fills all the arcs of the source at once, or those of the target.
//!
//! Taken one by one, each such arc carries a whole tree, which falls when it is full. Filled
//! together, they leave a surplus or a deficit at each neighbour, and many small trees grow from
//! those. What finds no way on is then sent back. The potentials stay valid throughout, so the end
//! is the same.

use super::Search;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::memory::collected;
use crate::network::{Network, Step};

impl Network {
    /// The end whose arcs are likelier to fill, if it is one node with no limit but those arcs.
    pub(crate) fn narrower_end(&self) -> Option<Direction> {
        let room = |side: Direction| -> f64 {
            let of_terminal = |terminal: Step| {
                let arcs = self.beyond(side, terminal);
                let inner = |step| {
                    if side == Forward {
                        self.across(step, self.room(step))
                    } else {
                        self.room(step)
                    }
                };
                self.room(terminal).min(arcs.map(inner).sum())
            };
            self.terminals(side).map(of_terminal).sum()
        };
        let rooms = Direction::BOTH.map(room);
        let side = if rooms[Forward] <= rooms[Backward] {
            Forward
        } else {
            Backward
        };
        let mut terminals = self.terminals(side);
        let is_unlimited = self.room(terminals.next()?).is_infinite();
        (is_unlimited && terminals.next().is_none() && rooms[side].is_finite()).then_some(side)
    }

    /// The arcs from the origin to the sources, or from the targets to the sink.
    fn terminals(&self, side: Direction) -> impl Iterator<Item = Step> + use<> {
        let arcs = if side == Forward {
            &self.supplies
        } else {
            &self.demands
        };
        arcs.clone().map(|arc| Step::along(arc as u32))
    }

    /// The arcs that leave a source, or enter a target.
    fn beyond(&self, side: Direction, terminal: Step) -> impl Iterator<Item = Step> {
        let arcs = self.incident[side].of(self.ends(terminal)[side.reversed()]);
        arcs.iter().map(|arc| Step::along(arc.id))
    }
}

impl Search {
    /// Fills the arcs at the [`narrower_end`](Network::narrower_end), whose terminal has flow. The
    /// search must then be restarted.
    pub(crate) fn fill_end(&mut self, side: Direction) -> Result<()> {
        self.clear_trees()?;
        for terminal in self.network.terminals(side) {
            let ends = self.network.ends(terminal);
            self.admit_all(side, ends[side.reversed()])?;
            let arcs = self.network.beyond(side, terminal);
            let mut most_slack = 0;
            for step in collected(arcs.filter(|&step| self.network.is_open(step)))? {
                let [start, end] = self.network.ends(step).map(|node| self.potential(node));
                most_slack = most_slack.max(self.network.length(step) + start - end);
                let room = self.network.room(step);
                let passing = if side == Forward {
                    room
                } else {
                    self.network.across(step, room)
                };
                self.network.send(terminal, passing);
                self.network.send(step, room);
                self.links.update(&self.network, step)?;
            }
            for node in ends {
                self.potentials[node as usize] -= side.orient(most_slack);
            }
        }
        Ok(())
    }

    /// Gives up on [`fill_end`](Self::fill_end): each neighbour returns at once what it has left.
    /// Full arcs stay closed to more flow, since the potentials do not allow for their room.
    pub(crate) fn drain_end(&mut self, side: Direction) -> Result<()> {
        for terminal in self.network.terminals(side) {
            // Of parallel arcs, the least efficient go first.
            let mut steps = collected(self.network.beyond(side, terminal))?;
            let factor = |step: &Step| self.network.arcs[step.arc()].factor;
            steps.sort_unstable_by(|a, b| factor(a).total_cmp(&factor(b)));
            for step in steps {
                let neighbour = self.network.ends(step)[side.reversed()] as usize;
                let (arc, left) = (
                    self.network.arcs[step.arc()],
                    &mut self.quotas[neighbour].left,
                );
                let share = if side == Forward { arc.factor } else { 1.0 };
                let undone = arc.flow.min(*left / share);
                if undone > 0.0 {
                    *left -= undone * share;
                    self.network.send(step.opposite(), undone * arc.factor);
                    let passing = if side == Forward {
                        undone
                    } else {
                        undone * arc.factor
                    };
                    if self.network.is_open(terminal.opposite()) {
                        self.network.send(terminal.opposite(), passing);
                        self.links.update(&self.network, terminal.opposite())?;
                    }
                    if arc.flow == arc.capacity {
                        let arc = &mut self.network.arcs[step.arc()];
                        arc.capacity = arc.flow;
                    }
                    self.links.update(&self.network, step.opposite())?;
                }
            }
        }
        Ok(())
    }
}
