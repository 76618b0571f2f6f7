//! Turns the cells of a text format into checked arcs, the same way for every format.

use gmcp_graph::{Gains, GraphBuilder, NodeId};

use crate::columns::{ValueColumns, announces_percent};
use crate::escape::quoted;
use crate::escape::quoted_list;

use crate::limits::{self, MAX_ARCS};
use crate::names::Naming;
use crate::network::Notes;
use crate::number::{Numbers, Value};
use crate::{
    Network, NodeNames, ReadError, ReadErrorKind, ReadOptions, Role, Warning, format_float,
};

/// One link as a file gives it. A value that it lacks is empty.
pub(crate) struct RawLink<'a> {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) capacity: &'a str,
    pub(crate) share: &'a str,
    pub(crate) two_way: bool,
}

pub(crate) struct Collector {
    builder: GraphBuilder,
    pub(crate) numbers: Numbers,
    capacities: Quantity,
    factors: Quantity,
    undirected: bool,
    links: u64,
}

impl Collector {
    pub(crate) fn new(options: &ReadOptions, numbers: Numbers) -> Result<Self, ReadError> {
        let gains = options.gains;
        Ok(Self {
            builder: GraphBuilder::new().with_gains(gains),
            numbers,
            capacities: Quantity::new(Role::Capacity, options.default_capacity, gains)?,
            factors: Quantity::new(options.share_role(), options.default_factor, gains)?,
            undirected: options.undirected,
            links: 0,
        })
    }

    /// Says which values the file has. Without a column, a missing value is no error.
    pub(crate) fn set_columns(&mut self, columns: ValueColumns, names: &[String]) {
        let name = |column: Option<usize>| column.map(|index| names[index].clone());
        self.capacities.column = name(columns.capacity);
        self.factors.column = name(columns.share);
        self.factors.in_percent = name(columns.share).is_some_and(|name| announces_percent(&name));
    }

    pub(crate) fn link_count(&self) -> u64 {
        self.links
    }

    /// `line` finds the link's line, which is seldom needed.
    #[inline]
    pub(crate) fn add(
        &mut self,
        link: RawLink<'_>,
        line: impl Fn() -> u64,
    ) -> Result<(), ReadError> {
        let capacity = (self.capacities).read(link.capacity, &mut self.numbers, &line)?;
        let factor = self.factors.read(link.share, &mut self.numbers, &line)?;
        self.links += 1;
        limits::check("arcs", self.links, MAX_ARCS)?;
        if link.two_way || self.undirected {
            (self.builder).add_edge(link.from, link.to, capacity, factor)?;
        } else {
            self.builder.add_arc(link.from, link.to, capacity, factor)?;
        }
        Ok(())
    }

    /// Builds the network. `unused` names the columns that played no role.
    pub(crate) fn finish(
        mut self,
        naming: Naming,
        unused: &[String],
        mut notes: Notes,
    ) -> Result<Network, ReadError> {
        for quantity in [&self.capacities, &self.factors] {
            quantity.report(self.links, unused, &mut notes)?;
        }
        if !unused.is_empty() {
            notes.describe("unused", quoted_list(unused));
        }
        let names = NodeNames(naming);
        self.builder.ensure_nodes(names.len());
        let mut network = Network::assemble(self.builder.build()?, names.0);
        if self.factors.in_percent
            && self.links > 0
            && network.graph.view().max_factor() <= 0.01
            && let Some(name) = self.factors.column
        {
            notes.warn(Warning::SmallPercentages { name });
        }
        network.has_capacities =
            self.capacities.column.is_some() || self.capacities.default.is_some();
        network.notes = notes;
        Ok(network)
    }
}

/// Reads the capacities or the factors, and counts those that are missing.
struct Quantity {
    role: Role,
    gains: Gains,
    column: Option<String>,
    in_percent: bool,
    default: Option<f64>,
    missing: u64,
    first_missing_line: u64,
}

impl Quantity {
    fn new(role: Role, default: Option<f64>, gains: Gains) -> Result<Self, ReadError> {
        let quantity = Self {
            role,
            gains,
            column: None,
            in_percent: false,
            default,
            missing: 0,
            first_missing_line: 0,
        };
        if let Some(value) = default
            && !quantity.allows(value)
        {
            let role = quantity.result();
            let flag = format!("--default-{role} {}", format_float(value));
            return Err(refusal(role, value, flag).into());
        }
        Ok(quantity)
    }

    /// What comes out: a loss is read as a factor.
    fn result(&self) -> Role {
        match self.role {
            Role::Loss => Role::Factor,
            role => role,
        }
    }

    #[inline]
    fn allows(&self, value: f64) -> bool {
        let largest = match (self.role, self.gains) {
            (Role::Capacity, _) => f64::INFINITY,
            (_, Gains::Allow) => f64::MAX,
            _ => 1.0,
        };
        (0.0..=largest).contains(&value)
    }

    #[inline(always)]
    fn read(
        &mut self,
        cell: &str,
        numbers: &mut Numbers,
        line: impl Fn() -> u64,
    ) -> Result<f64, ReadError> {
        if cell.is_empty() {
            return Ok(self.fill_in(line));
        }
        let given = numbers.read(cell, self.in_percent);
        let value = match (given.map_err(|error| self.locate(error))?, self.role) {
            (Value::Missing, _) => return Ok(self.fill_in(line)),
            (Value::Percent(_), Role::Capacity) => f64::NAN,
            (Value::Plain(lost) | Value::Percent(lost), Role::Loss) => 1.0 - lost,
            (Value::Plain(value) | Value::Percent(value), _) => value,
        };
        if self.allows(value) {
            Ok(value)
        } else {
            Err(self.locate(refusal(self.role, value, cell.into()).into()))
        }
    }

    fn fill_in(&mut self, line: impl Fn() -> u64) -> f64 {
        if self.missing == 0 {
            self.first_missing_line = line();
        }
        self.missing += 1;
        self.default.unwrap_or(match self.role {
            Role::Capacity => f64::INFINITY,
            _ => 1.0,
        })
    }

    #[cold]
    fn locate(&self, error: ReadError) -> ReadError {
        match &self.column {
            Some(column) => error.in_column(column),
            None => error,
        }
    }

    /// Notes where the values came from, and fails if some came from nowhere.
    fn report(&self, total: u64, unused: &[String], notes: &mut Notes) -> Result<(), ReadError> {
        let (role, count) = (self.result(), self.missing);
        let column = self.column.as_deref().map(|name| match self.role {
            Role::Loss => format!("1 - {}", quoted(name)),
            _ => quoted(name),
        });
        let unit = if self.in_percent { " in percent" } else { "" };
        let origin = match (column, self.default.map(format_float)) {
            (Some(column), _) if count == 0 => format!("{column}{unit}"),
            (Some(column), Some(default)) => {
                format!("{column}{unit}, or {default} on {count} link(s)")
            }
            (Some(_), None) => {
                let error = ReadErrorKind::MissingValues { role, count, total };
                return Err(self.locate(error.into()).at_line(self.first_missing_line));
            }
            (None, Some(default)) => format!("{default} on every link"),
            (None, None) => {
                if !unused.is_empty() {
                    let unused = unused.to_vec();
                    notes.warn(Warning::UnusedColumns { role, unused });
                }
                "not given".into()
            }
        };
        let is_capacity = role == Role::Capacity;
        notes.describe(if is_capacity { "capacity" } else { "factor" }, origin);
        Ok(())
    }
}

/// Why `result`, which the file spells as `value`, is not valid.
#[cold]
fn refusal(role: Role, result: f64, value: String) -> ReadErrorKind {
    let rule = match role {
        Role::Capacity => "a capacity is an amount of 0 or more",
        _ if result > 1.0 && result.is_finite() => return ReadErrorKind::UnexpectedGain { value },
        Role::Loss => "a loss is a share from 0 to 1; write a percentage like 5% or 0.05",
        _ => "a factor is finite and 0 or more",
    };
    ReadErrorKind::OutOfRange { value, rule }
}
