use gmcp_graph::{GraphView, NodeId, Query, Real};

use crate::CheckError;
use crate::arithmetic::{Tolerance, most_arriving};

/// The most that any simple path delivers, as proved by `labels`. It takes O(n + m) and does not
/// allocate.
///
/// The labels, one per node, are a proof if the source's is at least the supply, and each arc
/// `(i, j)` meets the paper's condition `d_j ≥ p·min(u, d_i)` up to rounding. By induction along a
/// path, no node then receives more than its label. Self-loops, arcs into the source and arcs out
/// of the target are exempt, since no simple path uses them. A positive amount counts as at least
/// [`Real::FLOOR`], so a bound of 0 means that there is no path.
///
/// ```
/// use gmcp_graph::{Graph, Query};
/// use gmcp_milp_check::upper_bound;
///
/// let graph = Graph::from_arcs([(0, 1, 10.0, 0.5)])?;
/// let query = Query::new(0, 1).with_supply(8.0);
/// assert_eq!(upper_bound(&graph, query, &[8.0, 4.0]), Ok(4.0));
/// assert!(upper_bound(&graph, query, &[8.0, 3.9]).is_err());
/// # Ok::<(), gmcp_graph::GraphError>(())
/// ```
pub fn upper_bound<'g, F: Real>(
    graph: impl Into<GraphView<'g, F>>,
    query: Query<F>,
    labels: &[F],
) -> Result<F, CheckError> {
    let graph = graph.into();
    query.check(graph)?;
    check_values(graph, query, labels)?;
    if query.source() == query.target() {
        return Ok(query.supply());
    }
    for (tail, label) in graph.nodes().zip(labels) {
        if tail != query.target() && !label.is_zero() {
            check_arcs_from(graph, tail, query.source(), labels)?;
        }
    }
    Ok(labels[query.target().index()])
}

fn check_values<F: Real>(
    graph: GraphView<'_, F>,
    query: Query<F>,
    labels: &[F],
) -> Result<(), CheckError> {
    let (expected, found) = (graph.node_count(), labels.len());
    if found != expected {
        return Err(CheckError::LabelCount { expected, found });
    }
    for (node, &label) in graph.nodes().zip(labels) {
        if label.is_nan() || label < F::zero() {
            let value = label.widen();
            return Err(CheckError::InvalidLabel { node, value });
        }
    }
    let label = labels[query.source().index()].widen();
    let supply = query.supply().widen();
    if label < supply {
        return Err(CheckError::SourceLabelTooLow { label, supply });
    }
    Ok(())
}

fn check_arcs_from<F: Real>(
    graph: GraphView<'_, F>,
    tail: NodeId,
    source: NodeId,
    labels: &[F],
) -> Result<(), CheckError> {
    let tolerance = Tolerance::of_labels(graph.has_gains());
    let (row, available) = (graph.row(tail), labels[tail.index()]);
    let arcs = row.heads().iter().zip(row.capacities()).zip(row.factors());
    for (position, ((&head, &capacity), &factor)) in arcs.enumerate() {
        let head = NodeId::new(head);
        let label = labels[head.index()];
        let arriving = most_arriving(capacity, factor, available);
        if label < tolerance.least(arriving) && head != source && head != tail {
            return Err(CheckError::LabelTooLow {
                index: graph.arc(row.arc_id(position))?.input_index(),
                tail,
                head,
                arriving: arriving.widen(),
                label: label.widen(),
            });
        }
    }
    Ok(())
}
