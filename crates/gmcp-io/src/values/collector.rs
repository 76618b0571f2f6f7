//! Turns the cells of a text format into checked arcs, the same way for every format.

use super::arcs::{Arcs, Reading};
use super::columns::{ValueColumns, could_be_reverse};
use super::direction::{DirectionColumn, DirectionKind, Way};
use super::grids::is_status;
use super::number::{Cell, Numbers, rough_value};
use super::quantity::Quantity;
use super::spellings;
use super::unit::{Unit, bracketed, has_foreign_unit};
use crate::base::warning::UNUSED_LOSS;
use crate::escape::{quoted, quoted_list};
use crate::network::Notes;
use crate::network::links::ArcValues;
use crate::network::names::Naming;
use crate::{Network, NodeNames, ReadError, ReadOptions, Role, Warning};

/// A link's capacity, share, reverse capacity, reverse share and direction. A share is a factor or
/// a loss. A missing cell is empty.
pub(crate) type Cells<'a> = [Cell<'a>; 5];

const FOREIGN_UNIT: &str =
    "is read as shares of what enters, since its unit is not known; a loss of 0.5 is half";
const GAINS_BOTH_WAYS: &str = "has gains that hold both ways; for rates, list the way back as 1/p";
const OTHER_UNIT: &str = "has another unit than the capacity, and is not converted";

/// Reads links' values and gathers the links. These are separate fields so that one thread can
/// read while another gathers.
pub(crate) struct Collector {
    pub(crate) values: ValueReader,
    pub(crate) arcs: Arcs,
}

impl Collector {
    pub(crate) fn new(options: &ReadOptions, numbers: Numbers) -> Result<Self, ReadError> {
        let quantity = |role, default| Quantity::new(role, default, options.gains);
        let values = ValueReader {
            numbers,
            capacities: quantity(Role::Capacity, options.default_capacity)?,
            factors: quantity(Role::Factor, options.default_factor)?,
            reverse_capacities: quantity(Role::Capacity, None)?,
            reverse_factors: quantity(Role::Factor, None)?,
            directions: None,
        };
        let arcs = Arcs::new(options);
        Ok(Self { values, arcs })
    }

    /// Says which values the file has. Without a column, a missing value is no error.
    pub(crate) fn set_columns(
        &mut self,
        columns: ValueColumns,
        names: &[String],
    ) -> Result<(), ReadError> {
        let [capacity, share, reverse_capacity, reverse_share, direction] =
            columns.all().map(|column| Some(names[column?].as_str()));
        let values = &mut self.values;
        values.capacities.set_column(capacity, false)?;
        values.factors.set_column(share, columns.share_is_loss)?;
        (values.reverse_capacities).set_column(reverse_capacity, false)?;
        (values.reverse_factors).set_column(reverse_share, columns.reverse_is_loss)?;
        if values.directions.as_ref().map(|old| old.name.as_str()) != direction {
            values.directions = direction.and_then(DirectionColumn::new);
            self.arcs.are_streets |=
                direction.and_then(DirectionKind::of) == Some(DirectionKind::OneWay);
        }
        Ok(())
    }

    /// Gives the links that are held back the `cells` that are not empty, which all of them lack.
    pub(crate) fn fill_earlier_links(&mut self, cells: Cells<'_>) -> Result<(), ReadError> {
        let ([capacity, share, back_capacity, back_share, way], values) = (cells, &mut self.values);
        let capacity = values
            .capacities
            .read_for_missing(capacity, &mut values.numbers)?;
        let factor = values
            .factors
            .read_for_missing(share, &mut values.numbers)?;
        let way = (values.directions.as_mut()).map_or(Way::Unstated, |it| it.read(way.text));
        let is_for_way_back = !back_capacity.text.is_empty() || !back_share.text.is_empty();
        if is_for_way_back || capacity.or(factor).is_some() && self.arcs.has_backs() {
            let problem = "with values for the way back, a default must come before the links";
            return Err(ReadError::malformed(problem));
        }
        self.arcs.fill_waiting(capacity, factor, way);
        Ok(())
    }

    /// Builds the network. `unused` names the columns that played no role.
    pub(crate) fn finish(
        mut self,
        naming: Naming,
        mut unused: Vec<String>,
        mut notes: Notes,
    ) -> Result<Network, ReadError> {
        self.settle_directions(&mut unused, &mut notes)?;
        let Self { values, arcs } = self;
        for quantity in [&values.capacities, &values.factors] {
            quantity.report(arcs.count, &unused, &mut notes)?;
        }
        values.report_reverse(&unused, &mut notes);
        for name in unused.iter().filter(|name| is_status(name)).cloned() {
            notes.warn(Warning::UnusedStatusColumn { name });
        }
        if !unused.is_empty() {
            notes.describe("unused", quoted_list(&unused));
        }
        if let Naming::Listed(names) = &naming {
            notes.warnings.extend(spellings::placeholder(names));
            notes.warnings.extend(spellings::warning(names)?);
        }
        let (names, has_links) = (NodeNames(naming), arcs.count > 0);
        let is_undirected = arcs.default_to_both_ways();
        let mut network = Network::assemble(arcs.build(names.len())?, names.0);
        let gains_both_ways = is_undirected && network.graph.view().has_gains();
        values.warn_of_suspect_values(&unused, gains_both_ways, &mut notes);
        if values.factors.unit == Unit::Percent
            && has_links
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

    /// Reports how the column of directions was understood, and applies the rules for streets.
    fn settle_directions(
        &mut self,
        unused: &mut Vec<String>,
        notes: &mut Notes,
    ) -> Result<(), ReadError> {
        let Some(column) = &self.values.directions else {
            return Ok(());
        };
        if !self.arcs.default_to_both_ways() {
            notes.warnings.extend(column.warning());
        }
        let name = column.name.clone();
        if !column.is_understood {
            unused.push(name);
            return Ok(());
        }
        notes.describe("direction", quoted(&name));
        if column.kind == DirectionKind::OneWay {
            if let count @ 1.. = self.arcs.open_one_way_streets() {
                notes.warn(Warning::OpenedOneWayLinks { name, count });
            } else if self.arcs.split_repeated_streets()? {
                notes.warn(Warning::RepeatedTwoWayLinks { name });
            }
        }
        Ok(())
    }
}

pub(crate) struct ValueReader {
    pub(crate) numbers: Numbers,
    capacities: Quantity,
    factors: Quantity,
    reverse_capacities: Quantity,
    reverse_factors: Quantity,
    directions: Option<DirectionColumn>,
}

impl ValueReader {
    /// Checks numbers that are already parsed. The number for a column that is absent is ignored.
    #[inline(always)]
    pub(crate) fn accept(&self, capacity: f64, share: f64) -> Option<ArcValues> {
        Some(ArcValues {
            capacity: self.capacities.accept(capacity)?,
            factor: self.factors.accept(share)?,
        })
    }

    /// Reads a capacity and a share. `line` finds their line, which is seldom needed.
    #[inline(always)]
    pub(crate) fn read_arc(
        &mut self,
        [capacity, share]: [Cell<'_>; 2],
        line: impl Fn() -> u64,
    ) -> Result<ArcValues, ReadError> {
        Ok(ArcValues {
            capacity: self.capacities.read(capacity, &mut self.numbers, &line)?,
            factor: self.factors.read(share, &mut self.numbers, &line)?,
        })
    }

    pub(crate) fn read_link(
        &mut self,
        cells: Cells<'_>,
        line: impl Fn() -> u64,
    ) -> Result<Reading, ReadError> {
        let [mut capacity, share, mut back_capacity, back_share, way] = cells;
        let directions = self.directions.as_mut();
        let mut way = directions.map_or(Way::Unstated, |column| column.read(way.text));
        // As in pgRouting, a negative capacity says that there is no arc in that direction.
        let is_negative = |cell: Cell<'_>| {
            cell.text.starts_with('-') && rough_value(cell.text).is_some_and(|value| value < 0.0)
        };
        if is_negative(back_capacity) {
            (way, back_capacity) = (Way::Forward, Cell::default());
        } else if is_negative(capacity) && rough_value(back_capacity.text).is_some() {
            (way, capacity) = (Way::Backward, back_capacity);
        }
        let values = self.read_arc([capacity, share], line)?;
        let capacity = (self.reverse_capacities).read_given(back_capacity, &mut self.numbers)?;
        let factor = (self.reverse_factors).read_given(back_share, &mut self.numbers)?;
        let back = capacity.or(factor).map(|_| ArcValues {
            capacity: capacity.unwrap_or(values.capacity),
            factor: factor.unwrap_or(values.factor),
        });
        Ok(Reading {
            values,
            back,
            way,
            in_undirected_graph: false,
        })
    }

    fn warn_of_suspect_values(&self, unused: &[String], gains_both_ways: bool, notes: &mut Notes) {
        let mut warn = |name: &String, doubt| {
            let name = name.clone();
            notes.warn(Warning::DoubtfulValues { name, doubt });
        };
        for shares in [&self.factors, &self.reverse_factors] {
            let is_foreign = |name: &&String| shares.unit == Unit::Plain && has_foreign_unit(name);
            if let Some(name) = shares.column.as_ref().filter(is_foreign) {
                warn(name, FOREIGN_UNIT);
            }
        }
        if let Some(name) = &self.factors.column {
            let is_loss = |name: &&String| Role::Loss.is_named(name, &ReadOptions::new());
            if !self.factors.is_loss()
                && let Some(loss) = unused.iter().find(is_loss)
            {
                warn(loss, UNUSED_LOSS);
            }
            if gains_both_ways && self.reverse_factors.column.is_none() {
                warn(name, GAINS_BOTH_WAYS);
            }
        }
        let unit = |amounts: &Quantity| bracketed(amounts.column.as_ref()?);
        if let Some(name) = &self.reverse_capacities.column
            && let (Some(there), Some(back)) =
                (unit(&self.capacities), unit(&self.reverse_capacities))
            && there != back
        {
            warn(name, OTHER_UNIT);
        }
    }

    fn report_reverse(&self, unused: &[String], notes: &mut Notes) {
        let (capacities, factors) = (&self.reverse_capacities, &self.reverse_factors);
        let mut lacking = Vec::new();
        for (label, forward, reverse) in [
            ("reverse capacity", &self.capacities, capacities),
            ("reverse factor", &self.factors, factors),
        ] {
            match reverse.origin() {
                Some(origin) => notes.describe(label, origin),
                None => lacking.extend(forward.column.as_deref()),
            }
        }
        let has_none = capacities.column.is_none() && factors.column.is_none();
        if (has_none || !lacking.is_empty())
            && let Some(name) = unused.iter().find(|name| could_be_reverse(name, &lacking))
        {
            notes.warn(Warning::UnusedReverseColumn { name: name.clone() });
        }
    }
}
