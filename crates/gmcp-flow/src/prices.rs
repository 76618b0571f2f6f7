//! What a unit at each node is worth, in units delivered.
//!
//! Where arcs tie, a node has two prices: a unit taken from it costs more than a unit given to it
//! brings. The costs prove the flow optimal. A bottleneck takes from its tail and gives to its
//! head, so its worth needs both.

use gmcp_graph::{ArcId, GraphView};

use crate::Bottleneck;
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::length::{self, LONGEST, Length};
use crate::memory::{Groups, collected, filled, push, reserved};
use crate::network::{Network, Step};
use crate::queue::Queue;

/// A bottleneck that is worth less than this share of the price at its head is rounding.
const WORTHLESS: f64 = 1e-11;

/// Prices that are closer than this ratio may be in either order by length.
const CLOSE: f64 = 1.0 - 1e-6;

/// The best way between a node and the sink.
#[derive(Clone, Copy)]
struct Way {
    length: Length,
    /// From the factors, and so free of the tie-breaking terms in `length`.
    price: f64,
}

/// Every open step of a finished flow.
pub(crate) struct Residual<'n> {
    network: &'n Network,
    potentials: &'n [Length],
    /// The arcs with flow that enter each node, and those that leave it.
    undoable: [Groups<u32>; 2],
}

impl<'n> Residual<'n> {
    pub(crate) fn new(network: &'n Network, potentials: &'n [Length]) -> Result<Self> {
        let carrying = collected(network.carrying())?;
        let (carrying, node_count) = (carrying.iter(), network.node_count());
        Ok(Self {
            network,
            potentials,
            undoable: [
                Groups::new(
                    node_count,
                    carrying.clone().map(|&(arc, id)| (arc.head, id)),
                )?,
                Groups::new(node_count, carrying.map(|&(arc, id)| (arc.tail, id)))?,
            ],
        })
    }

    /// The steps that undo flow on one side of `node`, with their far ends.
    #[inline]
    fn undoing(&self, side: Direction, node: u32) -> impl Iterator<Item = (Step, u32)> {
        let steps = self.undoable[side]
            .of(node)
            .iter()
            .map(|&arc| Step::along(arc).opposite());
        steps.map(move |step| (step, self.network.ends(step)[side.reversed()]))
    }

    /// The nodes that spare supply can reach.
    pub(crate) fn supplied(&self) -> Result<Vec<bool>> {
        let network = self.network;
        let mut is_supplied = filled(network.node_count(), false)?;
        let mut found = reserved(network.node_count())?;
        is_supplied[network.origin as usize] = true;
        found.push(network.origin);
        let mut visited = 0;
        while let Some(&node) = found.get(visited) {
            visited += 1;
            let along = network.incident[Forward]
                .of(node)
                .iter()
                .map(|arc| (Step::along(arc.id), arc.far_end));
            along
                .chain(self.undoing(Forward, node))
                .for_each(|(step, far)| {
                    if !is_supplied[far as usize] && network.is_open(step) {
                        is_supplied[far as usize] = true;
                        found.push(far);
                    }
                });
        }
        Ok(is_supplied)
    }

    /// Dijkstra's search from the sink, for ways that beat `worst`. It ends early once `is_last`
    /// says so of a node whose way is final.
    fn ways(
        &self,
        side: Direction,
        worst: Way,
        mut is_last: impl FnMut(u32) -> bool,
    ) -> Result<Vec<Way>> {
        let network = self.network;
        let mut ways = filled(network.node_count(), worst)?;
        let mut queue = Queue::new(network.node_count())?;
        ways[network.sink as usize] = Way {
            length: 0,
            price: 1.0,
        };
        queue.set(network.sink, 0);
        while let Some((_, node)) = queue.first()
            && !is_last(node)
        {
            queue.remove(node);
            let here = ways[node as usize];
            let mut relax = |step: Step, far: u32, best: &mut Way| {
                let length = here.length + network.length(step);
                if length < best.length {
                    let price = network.across([step.opposite(), step][side], here.price);
                    *best = Way { length, price };
                    queue.set(far, length - side.orient(self.potentials[far as usize]));
                }
            };
            for arc in network.incident[side].of(node) {
                // A product rules out most arcs, at less cost than a logarithm.
                let best = &mut ways[arc.far_end as usize];
                let (tail, head) = [(here.price, best.price), (best.price, here.price)][side];
                if arc.best_factor() * head >= tail * CLOSE && network.is_open(Step::along(arc.id))
                {
                    relax(Step::along(arc.id), arc.far_end, best);
                }
            }
            for (step, far) in self.undoing(side, node) {
                relax(step, far, &mut ways[far as usize]);
            }
        }
        Ok(ways)
    }

    /// Each node's cost if no more is sent, and the bottlenecks if `is_free` marks the nodes where
    /// a unit costs nothing.
    pub(crate) fn appraise(
        &self,
        graph: GraphView<'_>,
        is_free: &[bool],
    ) -> Result<(Vec<f64>, Vec<Bottleneck>)> {
        let network = self.network;
        let costs = self.ways(
            Forward,
            Way {
                length: 0,
                price: 1.0,
            },
            |_| false,
        )?;
        let cost = |node: u32| {
            if is_free[node as usize] {
                0.0
            } else {
                costs[node as usize].price
            }
        };

        // A unit brings no more than it costs, which rules out most full arcs.
        let full = network.carrying().filter(|&(arc, id)| {
            id < network.supplies.start as u32
                && arc.flow == arc.capacity
                && cost(arc.head) * arc.factor > cost(arc.tail)
        });
        let full = collected(full)?;
        let mut is_awaited = filled(network.node_count(), false)?;
        full.iter()
            .for_each(|(arc, _)| is_awaited[arc.head as usize] = true);
        let mut awaited = is_awaited.iter().filter(|&&is| is).count();
        let yields = self.ways(
            Backward,
            Way {
                length: LONGEST,
                price: 0.0,
            },
            |node| {
                awaited -= usize::from(is_awaited[node as usize]);
                awaited == 0
            },
        )?;

        let mut bottlenecks = Vec::new();
        for (arc, id) in full {
            let brought = arc.factor * yields[arc.head as usize].price;
            let worth = brought - cost(arc.tail);
            if worth > brought * WORTHLESS {
                let arc = graph.arc(ArcId::new(id))?;
                push(&mut bottlenecks, Bottleneck { arc, worth })?;
            }
        }
        bottlenecks.sort_unstable_by(|a, b| {
            b.worth
                .total_cmp(&a.worth)
                .then(a.arc.id().cmp(&b.arc.id()))
        });
        let prices = costs[..graph.node_count()]
            .iter()
            .map(|way| match way.length {
                0 => 1.0,
                length => length::efficiency(-length),
            });
        Ok((collected(prices)?, bottlenecks))
    }
}
