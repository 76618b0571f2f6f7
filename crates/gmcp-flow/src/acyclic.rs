//! Cancels the cycles of a flow, and then balances its nodes in topological order.

use gmcp_graph::memory::{filled, reserved};

use crate::direction::Direction::{Backward, Forward};
use crate::error::Result;
use crate::groups::Groups;
use crate::network::{Arc, SNAP};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Awaited,
    OnPath,
    Done,
}

pub(crate) struct Acyclic {
    pub(crate) had_cycles: bool,
    /// The arcs that leave each node and had flow.
    leaving: Groups<u32>,
    /// Each node comes after all those that it sends to. The super source is last.
    order: Vec<u32>,
}

impl Acyclic {
    /// Takes flow off every cycle that avoids `super_source`, by a depth-first search. A lossy
    /// cycle leaves an excess behind.
    pub(crate) fn new(arcs: &mut [Arc], node_count: usize, super_source: u32) -> Result<Self> {
        let carrying = arcs.iter().zip(0..).filter(|(arc, _)| arc.flow > 0.0);
        let leaving = Groups::new(node_count, carrying.map(|(arc, id)| (arc.tail, id)))?;
        let (mut order, mut path) = (reserved(node_count)?, reserved::<u32>(node_count)?);
        let mut visits = filled(node_count, Visit::Awaited)?;
        let mut cursors = filled(node_count, 0u32)?;
        let mut had_cycles = false;
        visits[super_source as usize] = Visit::Done;
        for first in 0..node_count as u32 {
            let mut node = first;
            while visits[first as usize] != Visit::Done {
                visits[node as usize] = Visit::OnPath;
                let Some(&id) = leaving.of(node).get(cursors[node as usize] as usize) else {
                    visits[node as usize] = Visit::Done;
                    order.push(node);
                    node = path.pop().map_or(first, |id| arcs[id as usize].tail);
                    continue;
                };
                let Arc { head, flow, .. } = arcs[id as usize];
                if flow == 0.0 || visits[head as usize] == Visit::Done {
                    cursors[node as usize] += 1;
                    continue;
                }
                path.push(id);
                node = head;
                if visits[head as usize] == Visit::OnPath {
                    had_cycles = true;
                    let start = path.iter().rposition(|&id| arcs[id as usize].tail == head);
                    let start = start.unwrap_or(0);
                    let emptied = start + cancel(arcs, &path[start..]);
                    node = arcs[path[emptied] as usize].tail;
                    for id in path.drain(emptied..).skip(1) {
                        visits[arcs[id as usize].tail as usize] = Visit::Awaited;
                    }
                }
            }
        }
        order.push(super_source);
        Ok(Self {
            had_cycles,
            leaving,
            order,
        })
    }

    /// Lowers what leaves each node to what enters it.
    pub(crate) fn trim_deficits(&self, arcs: &mut [Arc]) -> Result<()> {
        let mut entering = filled(self.order.len(), 0.0)?;
        for (place, &node) in self.order.iter().rev().enumerate() {
            let leaving = self.leaving.of(node).iter();
            let needed = leaving.clone().map(|&id| arcs[id as usize].flow).sum();
            let mut allowance = match place {
                0 => Allowance::ANY,
                _ => Allowance::new(entering[node as usize], needed),
            };
            for &id in leaving {
                let arc = &mut arcs[id as usize];
                arc.flow = allowance.take(arc.flow, 1.0);
                entering[arc.head as usize] += arc.flow * arc.factor;
            }
        }
        Ok(())
    }

    /// Lowers what enters each node to what leaves it.
    pub(crate) fn trim_excesses(&self, arcs: &mut [Arc]) -> Result<()> {
        let mut sums = filled(self.order.len(), [0.0; 2])?;
        arcs.iter().for_each(|arc| arc.add_to(&mut sums));
        let mut allowances = filled(self.order.len(), Allowance::ANY)?;
        for &node in &self.order {
            let sums = &mut sums[node as usize];
            sums[Forward] = 0.0;
            for &id in self.leaving.of(node) {
                let arc = &mut arcs[id as usize];
                arc.flow = allowances[arc.head as usize].take(arc.flow, arc.factor);
                sums[Forward] += arc.flow;
            }
            allowances[node as usize] = Allowance::new(sums[Forward], sums[Backward]);
        }
        Ok(())
    }
}

/// Takes as much off `cycle` as it has, and returns the place of the first arc that is then empty.
fn cancel(arcs: &mut [Arc], cycle: &[u32]) -> usize {
    let (mut amount, mut share, mut limiting) = (f64::INFINITY, 1.0, 0);
    for (place, &id) in cycle.iter().enumerate() {
        let arc = &arcs[id as usize];
        if arc.flow / share < amount {
            (amount, limiting) = (arc.flow / share, place);
        }
        share *= arc.factor;
    }
    let mut emptied = limiting;
    for (place, &id) in cycle.iter().enumerate() {
        let arc = &mut arcs[id as usize];
        if place == limiting || amount >= arc.flow * (1.0 - SNAP) {
            (arc.flow, emptied) = (0.0, emptied.min(place));
        } else {
            arc.flow -= amount;
        }
        amount *= arc.factor;
    }
    emptied
}

/// An amount that a node's arcs share, first come, first served. Whole flows stay whole.
#[derive(Clone, Copy)]
struct Allowance {
    left: f64,
    rounding: f64,
}

impl Allowance {
    const ANY: Self = Self {
        left: f64::INFINITY,
        rounding: 0.0,
    };

    fn new(available: f64, needed: f64) -> Self {
        match needed <= available * (1.0 + SNAP) {
            true => Self::ANY,
            false => Self {
                left: available,
                rounding: available * SNAP,
            },
        }
    }

    /// How much of `flow` may stay, if each unit of it uses up `factor`.
    fn take(&mut self, flow: f64, factor: f64) -> f64 {
        let kept = match self.left {
            left if left <= self.rounding => 0.0,
            left if flow * factor <= left + self.rounding => flow,
            left => left / factor,
        };
        self.left -= kept * factor;
        kept
    }
}
