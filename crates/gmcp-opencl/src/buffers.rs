//! What a graph and its search occupy on a device.

use gmcp_cpu::{GraphView, Real};

use crate::runtime::Contents;
use crate::{Device, OpenClError, report};

/// Arcs per entry of [`block_tails`].
pub(crate) const ARCS_PER_BLOCK: usize = 16;

/// The buffers that every kernel takes. The report is the last.
pub(crate) const COUNT: usize = 18;

/// The tail of every [`ARCS_PER_BLOCK`]-th arc, then the last node. Two neighbours bracket the tail
/// of any arc, for a small part of what a tail per arc would take.
pub(crate) fn block_tails<F: Real>(graph: GraphView<'_, F>) -> Vec<u32> {
    let mut tails = Vec::with_capacity(graph.arc_count().div_ceil(ARCS_PER_BLOCK) + 1);
    for (tail, &end) in (0..).zip(&graph.offsets()[1..]) {
        tails.resize((end as usize).div_ceil(ARCS_PER_BLOCK), tail);
    }
    tails.push(graph.node_count().saturating_sub(1) as u32);
    tails
}

/// The buffers, in the order of `SEARCH_FIELDS` in `search.cl`.
pub(crate) fn contents<'a, F: Real>(
    graph: GraphView<'a, F>,
    block_tails: &'a [u32],
) -> [Contents<'a, F>; COUNT] {
    let per_node = |bytes: usize| Contents::Blank(bytes as u64 * graph.node_count() as u64);
    let grades = Contents::Blank(2 * graph.arc_count() as u64);
    let node_list = per_node(size_of::<u32>());
    [
        Contents::Ids(graph.offsets()),
        Contents::Ids(graph.heads()),
        Contents::Amounts(graph.capacities()),
        Contents::Amounts(graph.factors()),
        grades, // of capacities
        grades, // of factors
        Contents::Ids(block_tails),
        per_node(6 * size_of::<F>()), // nodes
        per_node(size_of::<F>()),     // labels
        node_list,                    // bids
        node_list,                    // edited
        node_list,                    // reached
        node_list,                    // courted
        node_list,                    // even_queue
        node_list,                    // odd_queue
        node_list,                    // frontier
        Contents::Blank(64),          // progress
        Contents::Blank(8 * report::words(graph.node_count()) as u64),
    ]
}

/// Drivers allocate lazily, so without this check a graph that is too large fails late and obscurely.
pub(crate) fn check_fit<F>(device: &Device, all: &[Contents<'_, F>]) -> Result<(), OpenClError> {
    let largest = all.iter().map(Contents::bytes).max().unwrap_or(0);
    if largest > device.max_buffer_bytes {
        return Err(OpenClError::BufferTooLarge {
            device: device.name.clone(),
            needed: largest,
            limit: device.max_buffer_bytes,
        });
    }
    let needed = all.iter().map(Contents::bytes).sum();
    if needed > device.memory_bytes {
        return Err(OpenClError::NotEnoughMemory {
            device: device.name.clone(),
            needed,
            available: device.memory_bytes,
        });
    }
    Ok(())
}
