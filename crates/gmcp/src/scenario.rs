//! A network with the user's changes applied: closed nodes and arcs, and new values.
//!
//! The changes are written into the graph, where a closed arc has capacity 0. So no engine has to
//! know about them, and the checker sees the same graph as the engines.

use std::collections::BTreeSet;
use std::sync::Arc;

use gmcp_cpu::{ArcId, ArcRef, Gains, GraphView, NodeId};
use gmcp_io::Network;

use crate::memory::{check, copied};
use crate::{Error, Result};

/// If more arcs than this change, the old index is of too little use to keep.
const MOST_LOWERED_ARCS: usize = 1 << 14;

#[derive(Debug)]
pub(crate) struct Scenario {
    pub(crate) network: Network,
    pub(crate) default_supply: f64,
    pub(crate) avoided_nodes: BTreeSet<NodeId>,
    pub(crate) avoided_arcs: BTreeSet<usize>,
    /// The capacities as they were given, by arc id, if they are to limit what enters an arc. The
    /// solvers limit what leaves an arc with a gain, so the graph has them times the factor.
    entry_capacities: Option<Vec<f64>>,
}

/// The result of changing capacities or factors, with what the index must know of the change.
pub(crate) struct Revalued {
    pub(crate) scenario: Scenario,
    /// The arcs that changed, if they are few and no value rose.
    pub(crate) lowered: Option<Vec<ArcId>>,
}

impl Scenario {
    pub(crate) fn new(network: Network) -> Self {
        Self {
            default_supply: network.default_supply(),
            network,
            avoided_nodes: BTreeSet::new(),
            avoided_arcs: BTreeSet::new(),
            entry_capacities: None,
        }
    }

    /// Takes the scenario out of `shared`, or copies it if a router or an answer still uses it.
    pub(crate) fn owned(shared: Arc<Self>) -> Result<Self> {
        Arc::try_unwrap(shared).or_else(|shared| {
            Ok(Self {
                network: shared.network.try_clone()?,
                default_supply: shared.default_supply,
                avoided_nodes: copied_set(&shared.avoided_nodes)?,
                avoided_arcs: copied_set(&shared.avoided_arcs)?,
                entry_capacities: shared.entry_capacities.as_deref().map(copied).transpose()?,
            })
        })
    }

    pub(crate) fn graph(&self) -> GraphView<'_> {
        self.network.graph().view()
    }

    /// The capacity of `arc` as it was given.
    pub(crate) fn capacity(&self, arc: ArcRef) -> f64 {
        let given = self
            .entry_capacities
            .as_ref()
            .and_then(|all| all.get(arc.id().index()));
        given.copied().unwrap_or(arc.capacity())
    }

    /// The graph's capacity for the arc at `index`, which leaves `tail`, if it was given `capacity`.
    pub(crate) fn capacity_in_graph(&self, tail: NodeId, index: usize, capacity: f64) -> f64 {
        let is_named = |arc: &ArcRef| arc.input_index() == index;
        let arc = self
            .entry_capacities
            .as_ref()
            .and_then(|_| self.graph().arcs_from(tail).find(is_named));
        arc.map_or(capacity, |arc| arriving_capacity(capacity, arc.factor()))
    }

    /// Fails unless there is an arc at each of these places in the input.
    pub(crate) fn check_arcs(&self, indices: impl Iterator<Item = usize>) -> Result<()> {
        let mut unseen: BTreeSet<usize> = indices.collect();
        for arc in self.graph().arcs() {
            if unseen.is_empty() {
                break;
            }
            unseen.remove(&arc.input_index());
        }
        unseen
            .first()
            .map_or(Ok(()), |&index| Err(Error::UnknownArc { index }))
    }

    /// Makes capacities limit what enters an arc, from the next [`revalued`](Self::revalued) on.
    pub(crate) fn limit_entries(&mut self) -> Result<()> {
        if self.entry_capacities.is_none() && self.graph().has_gains() {
            self.entry_capacities = Some(copied(self.graph().capacities())?);
        }
        Ok(())
    }

    /// Gives each arc the capacity and factor that `values` returns for its input index, capacity
    /// and factor. Avoided nodes and arcs stay closed.
    pub(crate) fn revalued(
        mut self,
        values: &dyn Fn(usize, f64, f64) -> (f64, f64),
    ) -> Result<Revalued> {
        let gains = if self.graph().has_gains() {
            Gains::Allow
        } else {
            Gains::Refuse
        };
        let (mut overflow, mut invalid) = (None, None);
        let mut lowered = Some(Vec::new());
        let revalue = |arc: ArcRef| {
            let given = self
                .entry_capacities
                .as_mut()
                .map(|all| &mut all[arc.id().index()]);
            let capacity = given.as_deref().copied().unwrap_or(arc.capacity());
            let (capacity, factor) = values(arc.input_index(), capacity, arc.factor());
            let is_avoided = self.avoided_arcs.contains(&arc.input_index())
                || self.avoided_nodes.contains(&arc.tail())
                || self.avoided_nodes.contains(&arc.head());
            let capacity = if is_avoided { 0.0 } else { capacity };
            if (capacity, factor) != (arc.capacity(), arc.factor()) {
                let is_lower = capacity <= arc.capacity() && factor <= arc.factor();
                lowered.take_if(|arcs| !is_lower || arcs.len() >= MOST_LOWERED_ARCS);
                lowered.iter_mut().for_each(|arcs| arcs.push(arc.id()));
            }
            let Some(given) = given else {
                return (capacity, factor);
            };
            *given = capacity;
            if capacity.is_finite() && factor.is_finite() && (capacity * factor).is_infinite() {
                overflow = Some(arc.head());
            }
            (arriving_capacity(capacity, factor), factor)
        };
        self.network = self.network.map_graph(|graph| {
            graph.with_values(gains, revalue).unwrap_or_else(|error| {
                invalid = Some(error);
                gmcp_cpu::Graph::default()
            })
        });
        match (invalid, overflow) {
            (Some(error), _) => Err(error.into()),
            (_, Some(node)) => Err(Error::OutOfRange {
                node: self.network.name(node).into_owned(),
            }),
            _ => Ok(Revalued {
                scenario: self,
                lowered,
            }),
        }
    }
}

/// The limit on what arrives that lets `entering` into the arc: exactly if a float allows, and
/// never more.
fn arriving_capacity(entering: f64, factor: f64) -> f64 {
    let product = entering * factor.max(1.0);
    if factor <= 1.0 || !product.is_normal() {
        return product;
    }
    let candidates = [product, product.next_up(), product.next_down()];
    let exact = candidates
        .into_iter()
        .find(|capacity| capacity / factor == entering);
    exact.unwrap_or(product.next_down())
}

fn copied_set<T: Copy + Ord>(set: &BTreeSet<T>) -> Result<BTreeSet<T>> {
    let mut copy = BTreeSet::new();
    for &item in set {
        check()?;
        copy.insert(item);
    }
    Ok(copy)
}
