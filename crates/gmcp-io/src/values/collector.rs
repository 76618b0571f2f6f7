//! Turns the cells of a text format into checked arcs, the same way for every format.

use gmcp_graph::{GraphBuilder, NodeId};

use crate::escape::quoted_list;
use crate::limits::{self, MAX_ARCS};
use crate::network::Notes;
use crate::network::names::Naming;
use crate::values::columns::{ValueColumns, announces_percent};
use crate::values::number::Numbers;
use crate::values::quantity::Quantity;
use crate::{Network, NodeNames, ReadError, ReadOptions, Role, Warning};

/// Its two halves are apart so that two threads can use them.
pub(crate) struct Collector {
    pub(crate) values: ValueReader,
    pub(crate) arcs: Arcs,
}

impl Collector {
    pub(crate) fn new(options: &ReadOptions, numbers: Numbers) -> Result<Self, ReadError> {
        let gains = options.gains;
        let values = ValueReader {
            numbers,
            capacities: Quantity::new(Role::Capacity, options.default_capacity, gains)?,
            factors: Quantity::new(options.share_role(), options.default_factor, gains)?,
            undirected: options.undirected,
        };
        let builder = GraphBuilder::new().with_gains(gains);
        let arcs = Arcs { builder, count: 0 };
        Ok(Self { values, arcs })
    }

    /// Says which values the file has. Without a column, a missing value is no error.
    pub(crate) fn set_columns(&mut self, columns: ValueColumns, names: &[String]) {
        let name = |column: Option<usize>| column.map(|index| names[index].clone());
        let ValueReader {
            capacities,
            factors,
            ..
        } = &mut self.values;
        capacities.column = name(columns.capacity);
        factors.column = name(columns.share);
        factors.in_percent = factors.column.as_deref().is_some_and(announces_percent);
    }

    /// Builds the network. `unused` names the columns that played no role.
    pub(crate) fn finish(
        self,
        naming: Naming,
        unused: &[String],
        mut notes: Notes,
    ) -> Result<Network, ReadError> {
        let Self { values, mut arcs } = self;
        for quantity in [&values.capacities, &values.factors] {
            quantity.report(arcs.count, unused, &mut notes)?;
        }
        if !unused.is_empty() {
            notes.describe("unused", quoted_list(unused));
        }
        let names = NodeNames(naming);
        arcs.builder.ensure_nodes(names.len());
        let mut network = Network::assemble(arcs.builder.build()?, names.0);
        if values.factors.in_percent
            && arcs.count > 0
            && network.graph.view().max_factor() <= 0.01
            && let Some(name) = values.factors.column
        {
            notes.warn(Warning::SmallPercentages { name });
        }
        network.has_capacities =
            values.capacities.column.is_some() || values.capacities.default.is_some();
        network.notes = notes;
        Ok(network)
    }
}

/// A link's values, checked.
#[derive(Clone, Copy)]
pub(crate) struct Values {
    capacity: f64,
    factor: f64,
    two_way: bool,
}

pub(crate) struct ValueReader {
    pub(crate) numbers: Numbers,
    capacities: Quantity,
    factors: Quantity,
    undirected: bool,
}

impl ValueReader {
    /// Checks numbers that are already parsed. That of an absent column is ignored.
    #[inline(always)]
    pub(crate) fn accept(&self, capacity: f64, share: f64) -> Option<Values> {
        Some(Values {
            capacity: self.capacities.accept(capacity)?,
            factor: self.factors.accept(share)?,
            two_way: self.undirected,
        })
    }

    /// Reads a link's capacity and share, each empty if it is missing. `line` finds the link's
    /// line, which is seldom needed.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        [capacity, share]: [&str; 2],
        two_way: bool,
        line: impl Fn() -> u64,
    ) -> Result<Values, ReadError> {
        Ok(Values {
            capacity: self.capacities.read(capacity, &mut self.numbers, &line)?,
            factor: self.factors.read(share, &mut self.numbers, &line)?,
            two_way: two_way || self.undirected,
        })
    }
}

/// Aligned so that the thread that adds arcs shares no cache line with the one that reads values.
#[repr(align(128))]
pub(crate) struct Arcs {
    builder: GraphBuilder,
    /// An undirected edge counts once.
    pub(crate) count: u64,
}

impl Arcs {
    #[inline(always)]
    pub(crate) fn add(&mut self, from: NodeId, to: NodeId, link: Values) -> Result<(), ReadError> {
        self.count += 1;
        limits::check("arcs", self.count, MAX_ARCS)?;
        if link.two_way {
            (self.builder).add_edge(from, to, link.capacity, link.factor)?;
        } else {
            self.builder.add_arc(from, to, link.capacity, link.factor)?;
        }
        Ok(())
    }
}
