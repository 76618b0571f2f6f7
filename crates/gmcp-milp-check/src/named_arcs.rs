use std::collections::{HashMap, HashSet, TryReserveError};

use gmcp_graph::{ArcRef, GraphView, NodeId, Real};

use crate::ClaimedHop;

/// The graph's arcs that some hops name. The key has both ends as well as the place in the input,
/// since the two directions of an undirected edge share that place.
pub(crate) struct NamedArcs<F = f64>(HashMap<(usize, NodeId, NodeId), Option<ArcRef<F>>>);

impl<F: Real> NamedArcs<F> {
    /// It reads a node's arcs once, however many hops leave that node.
    pub(crate) fn new(
        graph: GraphView<'_, F>,
        hops: &[ClaimedHop<F>],
    ) -> Result<Self, TryReserveError> {
        let (mut arcs, mut tails) = (HashMap::new(), HashSet::new());
        arcs.try_reserve(hops.len())?;
        tails.try_reserve(hops.len().min(graph.node_count()))?;
        for hop in hops
            .iter()
            .filter(|it| it.from.index() < graph.node_count())
        {
            arcs.insert((hop.index, hop.from, hop.to), None);
            tails.insert(hop.from);
        }
        for arc in tails.into_iter().flat_map(|tail| graph.arcs_from(tail)) {
            if let Some(slot) = arcs.get_mut(&(arc.input_index(), arc.tail(), arc.head())) {
                *slot = Some(arc);
            }
        }
        Ok(Self(arcs))
    }

    /// The arc of `hop`, if it was among the hops and the graph has it.
    pub(crate) fn get(&self, hop: &ClaimedHop<F>) -> Option<ArcRef<F>> {
        *self.0.get(&(hop.index, hop.from, hop.to))?
    }
}
