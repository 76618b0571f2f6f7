//! What every node can receive within K arcs, in O(n) memory.
//!
//! Amounts alone need no record of their walks, so each round overwrites the labels. On long routes
//! the rounds correct each label many times. So once they have cost about as much as a search with no
//! limit, that search is made too, and its answer stands if the limit binds nowhere.

use alloc::vec::Vec;

use gmcp_graph::{GraphView, NodeId, Real};

use crate::base::{SolveError, bit_set, filled, reserved};
use crate::engine::just_below;
use crate::search::source_label;

/// The amounts by node id. `unlimited` gives those with no hop limit, if it can. With gains the
/// result may be `None`, since the best walks need not be simple.
pub(crate) fn reach_within<F: Real>(
    graph: GraphView<'_, F>,
    (source, supply): (NodeId, F),
    max_hops: usize,
    unlimited: &mut dyn FnMut() -> Option<Vec<F>>,
) -> Result<Option<Vec<F>>, SolveError> {
    let (node_count, supply) = (graph.node_count(), source_label(supply));
    let mut held = filled(node_count, F::zero())?;
    held[source.index()] = supply;
    let mut is_listed = bit_set(node_count)?;
    let (mut improved, mut senders) = (alloc::vec![source], Vec::new());
    let mut arcs_left = Some(graph.arc_count() / 2);
    for _ in 0..max_hops {
        senders.try_reserve(improved.len())?;
        senders.extend(improved.drain(..).map(|node| (node, held[node.index()])));
        senders
            .iter()
            .for_each(|(node, _)| is_listed.remove(node.index()));
        let arc_count = senders.iter().map(|&(node, _)| graph.row(node).len()).sum();
        if arcs_left.take_if(|left| *left < arc_count).is_some() {
            if let Some(best) = unlimited()
                && is_attained(graph, source, &best, max_hops)?
            {
                return Ok(Some(best));
            }
            if graph.has_gains() {
                return Ok(None);
            }
        }
        arcs_left = arcs_left.map(|left| left - arc_count);
        improved.try_reserve(arc_count.min(node_count))?;
        for (node, amount) in senders.drain(..) {
            for arc in graph.arcs_from(node) {
                let (head, offer) = (arc.head(), arc.transfer(amount));
                if offer > held[head.index()] {
                    held[head.index()] = offer;
                    improved.extend((!is_listed.put(head.index())).then_some(head));
                }
            }
        }
        if improved.is_empty() {
            break;
        }
    }
    Ok((!graph.has_gains()).then_some(held))
}

/// Whether a breadth-first search over the arcs that give their heads the `best` amounts reaches
/// every node that has one, within `max_hops`.
fn is_attained<F: Real>(
    graph: GraphView<'_, F>,
    source: NodeId,
    best: &[F],
    max_hops: usize,
) -> Result<bool, SolveError> {
    let mut is_reached = filled(best.len(), false)?;
    let mut queue = reserved(best.len())?;
    is_reached[source.index()] = true;
    queue.push((source, 0_u32, best[source.index()]));
    let mut place = 0;
    while let Some(&(node, hops, held)) = queue.get(place).filter(|it| (it.1 as usize) < max_hops) {
        for arc in graph.arcs_from(node) {
            let (head, offer) = (arc.head().index(), arc.transfer(held));
            if !is_reached[head] && offer > F::zero() && offer >= just_below(best[head]) {
                is_reached[head] = true;
                queue.push((arc.head(), hops + 1, offer));
            }
        }
        place += 1;
    }
    let mut nodes = best.iter().zip(is_reached);
    Ok(nodes.all(|(amount, is_reached)| is_reached || amount.is_zero()))
}
