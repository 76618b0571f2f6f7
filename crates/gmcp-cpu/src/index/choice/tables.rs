//! The index for tables, which is a hierarchy as it is or else hub labels, and hub labels for routes.
//!
//! Labels cost hundreds of plain searches. So they are a step of their own, which [`Index::step`]
//! never takes.

use alloc::sync::Arc;

use gmcp_graph::{GraphView, Real};

use super::{Index, NextStep, Technique};
use crate::index::hub_labels::{self, Budget};
use crate::index::ranked::is_dense;
use crate::index::sweeper::Sweeper;

/// Roughly the nanoseconds per arc that labels take where they suit, and the most that they may.
const LABELLING_COST: u64 = 4000;
const LARGEST_LABELLING_COST: u64 = 4 * LABELLING_COST;

/// Labels for routes cost about so many times as much.
const ROUTES_FACTOR: u64 = 4;

/// With fewer nodes, a search is hardly slower than reading labels.
const FEWEST_NODES: usize = 256;

/// Even where labels suit, building them takes this much for each node.
const FEWEST_BYTES_PER_NODE: usize = 1000;

impl Index {
    /// The bytes that hub labels may take, building included, unless the user says otherwise.
    #[doc(hidden)]
    pub const LABEL_MEMORY: usize = 512_000_000;

    /// The technique for many sources at once, if there is one. Labels that exceed `label_memory`
    /// do not count.
    pub(crate) fn sweeper(&self, label_memory: usize) -> Option<Sweeper<'_>> {
        match (&self.technique, &self.hub_labels) {
            (Technique::Hierarchy(hierarchy), _) => Some(Sweeper::Hierarchy(hierarchy.rphast())),
            (Technique::Labelled(_, labels), _) | (_, Some(labels))
                if labels.memory_bytes() <= label_memory =>
            {
                Some(Sweeper::HubLabels(labels))
            }
            _ => None,
        }
    }

    /// What to spend on labels now, if the searches that they would spare are `worth` so much.
    ///
    /// They are for a sparse graph that has kept its ranked arcs through every other step. An
    /// attempt costs no more than it is worth, and another is made only with twice as much.
    pub(crate) fn label_budget<F: Real>(
        &self,
        graph: GraphView<'_, F>,
        worth: u64,
        bytes: usize,
    ) -> Option<Budget> {
        let (arcs, nodes) = (graph.arc_count() as u64, graph.node_count());
        let (cost, failed) = (worth.min(LARGEST_LABELLING_COST * arcs), self.label_attempt);
        let is_due = matches!(
            (&self.technique, &self.next),
            (Technique::Ranked(_), NextStep::None)
        );
        let may_suit = (FEWEST_NODES..=bytes / FEWEST_BYTES_PER_NODE).contains(&nodes);
        let is_new = self.hub_labels.is_none() && (cost / 2 >= failed.cost || bytes > failed.bytes);
        let pays = cost > LABELLING_COST * arcs;
        (is_due && may_suit && is_new && pays && !is_dense(graph)).then_some(Budget { cost, bytes })
    }

    /// Roughly the nanoseconds that labels for routes take where they suit.
    pub(crate) fn route_labels_cost<F: Real>(graph: GraphView<'_, F>) -> u64 {
        ROUTES_FACTOR * LABELLING_COST * graph.arc_count() as u64
    }

    /// The index with labels for routes, which serve tables too. `None` if they do not suit, or
    /// take more than these `bytes` or than the searches that they would spare are `worth`.
    pub(crate) fn with_route_labels<F: Real>(
        &self,
        graph: GraphView<'_, F>,
        worth: u64,
        bytes: usize,
    ) -> Option<Self> {
        let Technique::Ranked(ranked) = &self.technique else {
            return None;
        };
        let plain = Self {
            hub_labels: None,
            label_attempt: Budget::default(),
            ..self.clone()
        };
        let held = self.hub_labels.as_ref().map_or(0, |it| it.memory_bytes());
        let mut budget =
            plain.label_budget(graph, worth / ROUTES_FACTOR, bytes.checked_sub(held)?)?;
        budget.cost *= ROUTES_FACTOR;
        let labels = Arc::new(hub_labels::build::<F, true>(graph, budget)?);
        Some(Self {
            technique: Technique::Labelled(ranked.clone(), labels),
            ..plain
        })
    }

    /// The index after an attempt at labels.
    pub(crate) fn with_labels<F: Real>(&self, graph: GraphView<'_, F>, budget: Budget) -> Self {
        Self {
            hub_labels: hub_labels::build::<F, false>(graph, budget).map(Arc::new),
            label_attempt: budget,
            ..self.clone()
        }
    }
}
