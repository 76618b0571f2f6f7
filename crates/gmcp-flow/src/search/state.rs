//! What the search keeps between augmentations.

use gmcp_graph::memory::{collected, filled, reserved};

use super::links::Links;
use super::tree::Tree;
use crate::cost::Cost;
use crate::direction::Direction;
use crate::error::Result;
use crate::network::Network;
use crate::queue::Queue;
use crate::residual::ResidualArc;

/// The roots of the forward tree with their excesses, and those of the backward tree with their
/// deficits. With several roots, a tree is really a forest.
pub(crate) type Roots = [Vec<(u32, f64)>; 2];

/// A root's excess or deficit.
#[derive(Clone, Copy, Default)]
pub(super) struct Imbalance {
    pub(super) left: f64,
    /// If no more than this is left, it is rounding.
    pub(super) negligible: f64,
}

/// How much of one adjacency list the search sees. `horizon.rs` explains levels and floors.
#[derive(Clone, Copy, Default)]
pub(super) struct Horizon {
    pub(super) floor: Cost,
    /// The floor can be no lower until more arcs are admitted.
    pub(super) lowest_floor: Cost,
    /// How far below the level the floor was last put.
    pub(super) margin: Cost,
    /// How many of the node's arcs, most efficient first, it has put in the adjacency lists.
    pub(super) admitted: u32,
    /// The links scanned since the floor was last moved.
    pub(super) scanned: u32,
}

pub(crate) struct Search {
    pub(crate) network: Network,
    /// The links looked at so far.
    pub(crate) work: usize,
    pub(super) links: Links,
    pub(super) horizons: [Vec<Horizon>; 2],
    pub(super) trees: [Tree; 2],
    pub(super) imbalances: Vec<Imbalance>,
    /// Valid for free nodes. That of a tree node follows from its distance and its tree's radius.
    pub(super) potentials: Vec<Cost>,
    /// The nodes where the trees may meet, by the sum of their two labels. An arc between the trees
    /// is noted at the end that was settled later, so a root's long list is seldom scanned again.
    pub(super) meetings: Queue,
    /// Buffers for the augmenting path, and for a subtree that is set free.
    pub(super) path: Vec<ResidualArc>,
    pub(super) subtree: Vec<u32>,
}

impl Search {
    /// A search with no roots yet.
    pub(crate) fn new(network: Network) -> Result<Self> {
        let node_count = network.node_count();
        Ok(Self {
            work: 0,
            links: Links::new(&network)?,
            horizons: [
                filled(node_count, Horizon::default())?,
                filled(node_count, Horizon::default())?,
            ],
            trees: [Tree::new(node_count)?, Tree::new(node_count)?],
            imbalances: filled(node_count, Imbalance::default())?,
            potentials: filled(node_count, 0)?,
            meetings: Queue::new(node_count)?,
            path: reserved(node_count)?,
            subtree: reserved(node_count)?,
            network,
        })
    }

    /// The network with its flow, and the potentials.
    pub(crate) fn into_parts(self) -> Result<(Network, Vec<Cost>)> {
        let potentials = self.potentials()?;
        Ok((self.network, potentials))
    }

    pub(super) fn potentials(&self) -> Result<Vec<Cost>> {
        Ok(collected(
            (0..=self.network.super_sink).map(|node| self.potential(node)),
        )?)
    }

    pub(crate) fn potential(&self, node: u32) -> Cost {
        self.tree_of(node)
            .map_or(self.potentials[node as usize], |side| {
                let tree = &self.trees[side];
                side.orient(tree.distances[node as usize] - tree.radius)
            })
    }

    #[inline]
    pub(crate) fn tree_of(&self, node: u32) -> Option<Direction> {
        (Direction::BOTH.into_iter()).find(|&side| self.trees[side].has(node))
    }
}
