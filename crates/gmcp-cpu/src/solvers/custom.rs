//! The best path under an arc function of your own.
//!
//! The function says what arrives over an arc whose tail holds some amount, or `None` if nothing
//! does. The search is exact if that is *monotone*, so that holding more never delivers less, and
//! *never gains*. Amounts can be of any ordered type, such as whole cents.
//!
//! A fixed charge on top of the proportional loss:
//!
//! ```
//! use gmcp_cpu::{Graph, custom};
//!
//! let graph = Graph::from_arcs([(0, 1, 1e6, 0.999), (0, 1, 1e6, 0.99)])?;
//! let charges = [5.0, 0.0];
//! let best = |supply: f64| {
//!     custom::best_path(&graph, 0, 1, supply, |arc, held| {
//!         Some(arc.transfer(held) - charges[arc.input_index()]).filter(|&left| left > 0.0)
//!     })
//! };
//! assert_eq!(best(100.0)?.unwrap().delivered(), 99.0);
//! assert_eq!(best(1000.0)?.unwrap().delivered(), 994.0);
//! # Ok::<(), gmcp_cpu::SolveError>(())
//! ```
//!
//! A power line loses `r·x²`. Beyond `x = 1/(2r)` more input would deliver less, so the function
//! feeds in no more than that:
//!
//! ```
//! use gmcp_cpu::{Graph, custom};
//!
//! let graph = Graph::from_capacities([(0, 2, 500.0), (0, 1, 200.0), (1, 2, 200.0)])?;
//! let resistances = [0.002, 0.0001, 0.0001];
//! let path = custom::best_path(&graph, 0, 2, 400.0_f64, |line, held| {
//!     let r: f64 = resistances[line.input_index()];
//!     let fed = held.min(line.capacity()).min(0.5 / r);
//!     Some(fed - r * fed * fed)
//! })?;
//! let path = path.expect("the lines are joined");
//! assert_eq!((path.arcs().len(), path.delivered().round()), (2, 192.0));
//! # Ok::<(), gmcp_cpu::SolveError>(())
//! ```

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cell::Cell;

use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Real};

use crate::base::{NONE, Ordered, SolveError, filled};
use crate::search::{Frontier, Offer, settle};

/// The answer of [`best_path`].
#[derive(Clone, Debug, PartialEq)]
pub struct Path<L> {
    arcs: Vec<ArcId>,
    delivered: L,
}

impl<L: Copy> Path<L> {
    /// The arcs, from source to target.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }

    /// What arrives at the target.
    pub fn delivered(&self) -> L {
        self.delivered
    }
}

/// The simple path that delivers most of `supply` when `cross` says what each arc delivers, or
/// `None` if nothing arrives. It takes O(m log m).
///
/// It fails with [`SolveError::NotLossy`] if it sees `cross` gain, or return something that cannot
/// be compared, such as NaN. That `cross` is monotone is taken on trust.
pub fn best_path<'g, F: Real, L: Copy + PartialOrd>(
    graph: impl Into<GraphView<'g, F>>,
    source: impl Into<NodeId>,
    target: impl Into<NodeId>,
    supply: L,
    cross: impl Fn(ArcRef<F>, L) -> Option<L>,
) -> Result<Option<Path<L>>, SolveError> {
    let (graph, source, target) = (graph.into(), source.into(), target.into());
    graph.check_node(source)?;
    graph.check_node(target)?;
    let mut frontier = AnyLabels {
        nodes: filled(graph.node_count(), (None, NONE))?,
        queue: BinaryHeap::new(),
        is_out_of_memory: false,
    };
    frontier.record(source.get(), Some(supply), NONE);
    frontier.enqueue(source.get(), Some(supply));
    let gaining = Cell::new(None);
    let offer = |arc: ArcRef<F>, held: Option<L>| {
        let label = Some(cross(arc, held?)?);
        let is_lossy = label <= held;
        if !is_lossy {
            gaining.set(Some(arc.input_index()));
        }
        is_lossy.then_some(Offer {
            node: arc.head().get(),
            arc: arc.id().get(),
            label,
        })
    };
    settle(
        &mut frontier,
        |_, node, _| node == target.get() || gaining.get().is_some(),
        |node, held| {
            let arcs = graph.arcs_from(NodeId::new(node));
            arcs.filter_map(move |arc| offer(arc, held))
        },
    );
    if let Some(index) = gaining.get() {
        return Err(SolveError::NotLossy { index });
    }
    if frontier.is_out_of_memory {
        return Err(SolveError::OutOfMemory);
    }
    let (Some(delivered), mut parent) = frontier.nodes[target.index()] else {
        return Ok(None);
    };
    let mut arcs = Vec::new();
    while parent != NONE {
        arcs.push(ArcId::new(parent));
        (_, parent) = frontier.nodes[graph.arc(ArcId::new(parent))?.tail().index()];
    }
    arcs.reverse();
    Ok(Some(Path { arcs, delivered }))
}

/// Labels of any type with their parent arcs, and a queue that keeps outdated entries.
struct AnyLabels<L> {
    nodes: Vec<(Option<L>, u32)>,
    queue: BinaryHeap<Ordered<(Option<L>, u32)>>,
    is_out_of_memory: bool,
}

impl<L: Copy + PartialOrd> Frontier<Option<L>> for AnyLabels<L> {
    fn label(&self, node: u32) -> Option<L> {
        self.nodes[node as usize].0
    }

    fn record(&mut self, node: u32, label: Option<L>, parent: u32) {
        self.nodes[node as usize] = (label, parent);
    }

    fn enqueue(&mut self, node: u32, label: Option<L>) {
        match self.queue.try_reserve(1) {
            Ok(()) => self.queue.push(Ordered((label, node))),
            Err(_) => self.is_out_of_memory = true,
        }
    }

    fn pop(&mut self) -> Option<(u32, Option<L>)> {
        let entries = core::iter::from_fn(|| self.queue.pop());
        let mut entries = entries.map(|Ordered((label, node))| (node, label));
        entries.find(|&(node, label)| self.nodes[node as usize].0 == label)
    }
}
