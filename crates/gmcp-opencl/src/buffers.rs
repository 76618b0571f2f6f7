//! What a graph and its search occupy on a device.

use gmcp_cpu::{GraphView, Real};

use crate::program::ARCS_PER_BLOCK;
use crate::runtime::Contents;
use crate::{Device, OpenClError, report};

/// The buffers that both kernels take. The progress and the report are the last.
pub(crate) const COUNT: usize = 15;
pub(crate) const PROGRESS: usize = COUNT - 2;
pub(crate) const REPORT: usize = COUNT - 1;

/// The state of a device that has yet to prepare its graph.
pub(crate) const NO_PROGRESS: [u64; 32] = [0; 32];

/// `LONG_ROW` and the smallest `PIECE` of `relax.cl`.
const LONG_ROW: usize = 32;
const PIECE: usize = 512;

/// The buffers, in the order of `SEARCH_FIELDS` in `search.cl`.
pub(crate) fn contents<F: Real>(
    graph: GraphView<'_, F>,
    groups: usize,
) -> [Contents<'_, F>; COUNT] {
    let (nodes, arcs, amount) = (graph.node_count(), graph.arc_count(), size_of::<F>());
    let blank = |count: usize, bytes: usize| Contents::Blank(count as u64 * bytes as u64);
    let pieces = nodes.min(arcs / LONG_ROW) + arcs / PIECE;
    [
        Contents::Ids(graph.offsets()),
        Contents::Ids(graph.heads()),
        Contents::Amounts(graph.capacities()),
        Contents::Amounts(graph.factors()),
        blank(arcs, 2),                              // capacity_grades
        blank(arcs, 2),                              // factor_grades
        blank(arcs.div_ceil(ARCS_PER_BLOCK) + 1, 4), // block_tails
        blank(nodes, 4 * amount + 8),                // nodes
        blank(nodes, amount),                        // labels
        blank(nodes, 4),                             // bids
        blank(nodes, 8 * 4),                         // lists
        blank(pieces, 8),
        blank(groups, 2 * amount), // group_offers
        blank(NO_PROGRESS.len(), 8),
        blank(report::words(nodes), 8),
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
