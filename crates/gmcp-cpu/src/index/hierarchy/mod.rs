//! A customizable contraction hierarchy, after Dibbelt, Strasser and Wagner (2016), whose shortcuts
//! are Pareto sets.
//!
//! Nodes are ranked, and two are joined if some path between them passes only lower nodes. A join
//! holds the paths of that kind that no other beats in both efficiency and delivery. Then every best
//! route has a twin that only climbs and then only descends, among the ancestors of its ends in the
//! elimination tree. Those are few if the graph has small separators, as roads and power grids do.
//!
//! | File | Step | Depends on |
//! |---|---|---|
//! | `order`, `separator` | Rank the nodes by nested dissection | The arcs |
//! | `shape` | Join them, and find the tree | The arcs |
//! | `pareto`, `store`, `customise` | Fill the sets from below | The values |
//! | `prune` | Drop what a path through higher nodes beats | The values |
//! | `tables`, `query` | Lay out what is left, and search it | The values |
//!
//! Each step has a budget, and gives `None` as soon as it sees that the graph does not suit.

mod customise;
mod order;
mod pareto;
mod prune;
mod query;
mod separator;
mod shape;
mod store;
mod tables;

use alloc::sync::Arc;

use gmcp_graph::GraphView;

use crate::engine::Engine;
pub(super) use shape::Shape;
use tables::Tables;

/// Of every pair of things that belong to a join, the first is for the way from its lower node.
const UP: usize = 0;
const DOWN: usize = 1;

#[derive(Debug)]
pub(super) struct Hierarchy {
    shape: Arc<Shape>,
    tables: Tables,
}

impl Hierarchy {
    pub(super) fn new(graph: GraphView<'_>, shape: Arc<Shape>) -> Option<Self> {
        let sets = customise::customise(graph, &shape)?;
        let verdicts = prune::survivors(&shape, &sets)?;
        let tables = Tables::new(&shape, &sets, &verdicts)?;
        Some(Self { shape, tables })
    }

    pub(super) fn shape(&self) -> Arc<Shape> {
        self.shape.clone()
    }

    pub(super) fn engine(&self) -> impl Engine + Send + '_ {
        query::Climber::new(&self.shape.tree, &self.tables)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.shape.memory_bytes() + self.tables.memory_bytes()
    }
}
