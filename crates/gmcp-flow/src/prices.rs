//! The dual solution: a price for each node, which is what a unit there is worth in units delivered.
//!
//! Where arcs fill at exactly the same amount, taking a unit from a node can lose more than giving it
//! one gains. The price of *taking* is found by a search from the super sink in the residual network,
//! and proves the flow optimal. The price of *giving* is found by a search towards it. More capacity on
//! an arc takes from its tail and gives to its head, so the worth of a bottleneck needs both.

use gmcp_graph::memory::{collected, filled, push, reserved};
use gmcp_graph::{ArcId, GraphView};

use crate::Bottleneck;
use crate::cost::{self, Cost, MAX_COST};
use crate::direction::Direction::{self, Backward, Forward};
use crate::error::Result;
use crate::groups::Groups;
use crate::network::Network;
use crate::queue::Queue;
use crate::residual::ResidualArc;

/// A bottleneck that is worth less than this share of the price at its head is rounding.
const WORTHLESS: f64 = 1e-11;

/// If two prices are closer than this ratio, only their costs can tell which is better.
const CLOSE: f64 = 1.0 - 1e-6;

/// The shortest path so far between a node and the super sink.
#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    /// It is worked out from the factors, and so is free of the tie-breaking terms in `cost`.
    price: f64,
}

impl Label {
    /// A unit at the super sink is a unit delivered. Taking one from any other node loses no more.
    const AT_SINK: Self = Self {
        cost: 0,
        price: 1.0,
    };
    const UNREACHED: Self = Self {
        cost: MAX_COST,
        price: 0.0,
    };
}

/// The residual network of a finished flow.
pub(crate) struct ResidualNetwork<'n> {
    network: &'n Network,
    potentials: &'n [Cost],
    /// The arcs with flow that enter each node, and those that leave it.
    reversible: [Groups<u32>; 2],
}

impl<'n> ResidualNetwork<'n> {
    pub(crate) fn new(network: &'n Network, potentials: &'n [Cost]) -> Result<Self> {
        let carrying = collected(network.carrying())?;
        let by_head = carrying.iter().map(|&(arc, id)| (arc.head, id));
        let by_tail = carrying.iter().map(|&(arc, id)| (arc.tail, id));
        let nodes = network.node_count();
        Ok(Self {
            network,
            potentials,
            reversible: [Groups::new(nodes, by_head)?, Groups::new(nodes, by_tail)?],
        })
    }

    /// The reverse residual arcs that leave `node`, or that enter it, with their other ends.
    #[inline]
    fn reverse_arcs(&self, side: Direction, node: u32) -> impl Iterator<Item = (ResidualArc, u32)> {
        let arcs = self.reversible[side].of(node).iter();
        let residuals = arcs.map(|&arc| ResidualArc::forward(arc).reverse());
        residuals.map(move |residual| (residual, self.network.ends(residual)[side.reversed()]))
    }

    /// The nodes that the super source can still reach: the source side of the minimum cut.
    pub(crate) fn supplied(&self) -> Result<Vec<bool>> {
        let network = self.network;
        let mut is_supplied = filled(network.node_count(), false)?;
        let mut found = reserved(network.node_count())?;
        is_supplied[network.super_source as usize] = true;
        found.push(network.super_source);
        let mut visited = 0;
        while let Some(&node) = found.get(visited) {
            visited += 1;
            let leaving = network.incident[Forward].of(node).iter();
            let forward = leaving.map(|arc| (ResidualArc::forward(arc.id), arc.far_end));
            let all = forward.chain(self.reverse_arcs(Forward, node));
            all.for_each(|(residual, far)| {
                if !is_supplied[far as usize] && network.is_open(residual) {
                    is_supplied[far as usize] = true;
                    found.push(far);
                }
            });
        }
        Ok(is_supplied)
    }

    /// Dijkstra's algorithm on reduced costs, from the super sink in the direction `side`. Every
    /// label starts as `worst`. The search ends early once `is_last` accepts a node that it settles.
    fn dijkstra(
        &self,
        side: Direction,
        worst: Label,
        mut is_last: impl FnMut(u32) -> bool,
    ) -> Result<Vec<Label>> {
        let network = self.network;
        let mut labels = filled(network.node_count(), worst)?;
        let mut queue = Queue::new(network.node_count())?;
        labels[network.super_sink as usize] = Label::AT_SINK;
        let at_sink = -side.orient(self.potentials[network.super_sink as usize]);
        queue.set(network.super_sink, at_sink);
        if side == Forward && network.round_trip != cost::ROUND_TRIP {
            // A lossless reverse arc then lowers no label, so the search would not get past it.
            for (arc, _) in network.carrying().filter(|(arc, _)| arc.factor < 1.0) {
                queue.set(arc.head, -self.potentials[arc.head as usize]);
            }
        }
        while let Some((_, node)) = queue.first()
            && !is_last(node)
        {
            queue.remove(node);
            let here = labels[node as usize];
            let mut relax = |residual: ResidualArc, far: u32, best: &mut Label| {
                let cost = here.cost + network.cost(residual);
                if cost < best.cost {
                    let price = network.transfer([residual.reverse(), residual][side], here.price);
                    *best = Label { cost, price };
                    queue.set(far, cost - side.orient(self.potentials[far as usize]));
                }
            };
            for arc in network.incident[side].of(node) {
                // Comparing prices rules out most arcs, and saves the logarithm in their cost.
                let best = &mut labels[arc.far_end as usize];
                let (tail, head) = [(here.price, best.price), (best.price, here.price)][side];
                if arc.best_factor() * head >= tail * CLOSE
                    && network.is_open(ResidualArc::forward(arc.id))
                {
                    relax(ResidualArc::forward(arc.id), arc.far_end, best);
                }
            }
            for (residual, far) in self.reverse_arcs(side, node) {
                relax(residual, far, &mut labels[far as usize]);
            }
        }
        Ok(labels)
    }

    /// The sending prices, and the bottlenecks. `is_supplied` marks the nodes that spare supply can
    /// reach, where taking a unit loses nothing.
    pub(crate) fn prices_and_bottlenecks(
        &self,
        graph: GraphView<'_>,
        is_supplied: &[bool],
    ) -> Result<(Vec<f64>, Vec<Bottleneck>)> {
        let network = self.network;
        let taking = self.dijkstra(Forward, Label::AT_SINK, |_| false)?;
        let price = |node: u32| match is_supplied[node as usize] {
            true => 0.0,
            false => taking[node as usize].price,
        };

        // Giving a unit never gains more than taking one loses. So the prices of taking rule out
        // most saturated arcs, and the second search need only reach the heads of the others.
        let full = network.carrying().filter(|&(arc, id)| {
            id < network.supplies.start as u32
                && arc.flow == arc.capacity
                && price(arc.head) * arc.factor > price(arc.tail)
        });
        let full = collected(full)?;
        let mut is_awaited = filled(network.node_count(), false)?;
        full.iter()
            .for_each(|(arc, _)| is_awaited[arc.head as usize] = true);
        let mut awaited = is_awaited.iter().filter(|&&is| is).count();
        let giving = self.dijkstra(Backward, Label::UNREACHED, |node| {
            awaited -= usize::from(is_awaited[node as usize]);
            awaited == 0
        })?;

        let mut bottlenecks = Vec::new();
        for (arc, id) in full {
            let brought = arc.factor * giving[arc.head as usize].price;
            let worth = brought - price(arc.tail);
            if worth > brought * WORTHLESS {
                let arc = graph.arc(ArcId::new(id))?;
                push(&mut bottlenecks, Bottleneck { arc, worth })?;
            }
        }
        bottlenecks.sort_unstable_by(|a, b| {
            (b.worth.total_cmp(&a.worth)).then(a.arc.id().cmp(&b.arc.id()))
        });
        let labels = taking[..graph.node_count()].iter();
        let prices = labels.map(|label| cost::efficiency(-label.cost));
        Ok((collected(prices)?, bottlenecks))
    }
}
