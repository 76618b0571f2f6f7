//! Makes a network of a case's buses and branches.
//!
//! The factor is a model. At 1 p.u. of voltage a branch of resistance `r` that delivers its rating
//! `s`, in p.u., loses `r·s²`. So it keeps `1 / (1 + r·s)`, which is applied to every amount.

use super::statements::{self, Statement};
use crate::base::message::message;
use crate::escape::{quoted, quoted_list};
use crate::network::Notes;
use crate::network::links::ArcValues;
use crate::network::name_list::NameList;
use crate::network::names::Naming;
use crate::text::Text;
use crate::values::arcs::Arcs;
use crate::{Network, NodeId, ReadError, ReadErrorKind, ReadOptions, Remedy, Role, Warning};

/// The first columns of `mpc.branch`, as the comments of a case call them.
const BRANCH_COLUMNS: [&str; 11] = [
    "fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC", "ratio", "angle", "status",
];
const RESISTANCE: usize = 2;
const RATINGS: [usize; 3] = [5, 6, 7];
const STATUS: usize = 10;

/// The type of a bus that is out of service, and its branches with it.
const ISOLATED: f64 = 4.0;

struct Branch {
    ends: [NodeId; 2],
    resistance: f64,
    /// In MVA, or infinity.
    rating: f64,
    is_in_service: bool,
}

#[derive(Default)]
struct Case {
    rating_column: usize,
    base_power: Option<f64>,
    buses: NameList,
    /// The rows of `mpc.bus`, and whether each is isolated.
    listed: Vec<(NodeId, bool)>,
    branches: Option<Vec<Branch>>,
    /// How many cells the first branch has.
    width: Option<usize>,
    dc_lines: u64,
    first_change: Option<u64>,
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut case = Case {
        rating_column: rating_column(options)?,
        ..Case::default()
    };
    statements::for_each(text, |statement, line| case.add(statement, line))?;
    case.into_network(options)
}

fn rating_column(options: &ReadOptions) -> Result<usize, ReadError> {
    let Some(chosen) = options.column(Role::Capacity) else {
        return Ok(RATINGS[0]);
    };
    match *chosen.matches(&BRANCH_COLUMNS.map(String::from)) {
        [column] if RATINGS.contains(&column) => Ok(column),
        _ => Err(ReadError::advising(message!(
            "in a MATPOWER case, {} is one of {}",
            Remedy::Column(Role::Capacity, None),
            quoted_list(&RATINGS.map(|column| BRANCH_COLUMNS[column].to_owned()))
        ))),
    }
}

impl Case {
    fn add(&mut self, statement: Statement<'_>, line: u64) -> Result<(), ReadError> {
        match statement {
            Statement::Value {
                field: "baseMVA",
                value,
            } => {
                let power = number(value.trim(), "baseMVA")?;
                if power <= 0.0 {
                    return Err(out_of_range(value.trim(), "baseMVA", "it is more than 0"));
                }
                self.base_power = Some(power);
            }
            Statement::Matrix { field: "branch" } if self.branches.is_some() => {
                return Err(ReadError::malformed("the branches are given twice"));
            }
            Statement::Matrix { field: "branch" } => self.branches = Some(Vec::new()),
            Statement::Row { field, cells } => {
                let cells = cells
                    .split([' ', '\t', ','])
                    .filter(|cell| !cell.is_empty());
                match field {
                    "bus" => self.add_bus(cells)?,
                    "branch" => self.add_branch(cells)?,
                    "dcline" => self.dc_lines += 1,
                    _ => {}
                }
            }
            Statement::Change { field: "branch" }
            | Statement::Value {
                field: "branch", ..
            } => {
                self.first_change.get_or_insert(line);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_bus<'a>(&mut self, mut cells: impl Iterator<Item = &'a str>) -> Result<(), ReadError> {
        let bus = self.bus(cells.next().unwrap_or_default(), "bus_i")?;
        let kind = number(cells.next().unwrap_or_default(), "type")?;
        self.listed.try_reserve(1)?;
        self.listed.push((bus, kind == ISOLATED));
        Ok(())
    }

    fn add_branch<'a>(
        &mut self,
        mut rest: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), ReadError> {
        let found = rest.clone().count();
        let expected = *self.width.get_or_insert(found.max(BRANCH_COLUMNS.len()));
        if found != expected {
            let problem = format!("the branch has {found} cell(s) where {expected} are expected");
            return Err(ReadError::malformed(problem));
        }
        let cells = BRANCH_COLUMNS.map(|name| (rest.next().unwrap_or_default(), name));
        let value = |column: usize| number(cells[column].0, cells[column].1);
        let [from, to] = [cells[0], cells[1]].map(|(cell, name)| self.bus(cell, name));
        let branch = Branch {
            ends: [from?, to?],
            resistance: value(RESISTANCE)?,
            rating: match value(self.rating_column)? {
                0.0 => f64::INFINITY,
                rating if rating > 0.0 => rating,
                _ => {
                    let (cell, name) = cells[self.rating_column];
                    return Err(out_of_range(cell, name, "a rating is 0 or more"));
                }
            },
            is_in_service: value(STATUS)? > 0.0,
        };
        let branches = self.branches.get_or_insert_default();
        branches.try_reserve(1)?;
        branches.push(branch);
        Ok(())
    }

    /// A bus goes by its number, however that is spelled.
    fn bus(&mut self, cell: &str, column: &str) -> Result<NodeId, ReadError> {
        let bus = number(cell, column)?;
        if bus.fract() != 0.0 || !(0.0..=1e15).contains(&bus) {
            return Err(out_of_range(cell, column, "a bus is a whole number"));
        }
        self.buses.intern(itoa::Buffer::new().format(bus as u64))
    }

    fn into_network(mut self, options: &ReadOptions) -> Result<Network, ReadError> {
        let lacks = |field| ReadError::malformed(format!("the case does not state `mpc.{field}`"));
        let branches = self.branches.take().ok_or_else(|| lacks("branch"))?;
        let base_power = self.base_power.ok_or_else(|| lacks("baseMVA"))?;
        self.listed.sort_unstable();
        let is_isolated = |&bus: &NodeId| self.listed.binary_search(&(bus, true)).is_ok();
        let mut arcs = Arcs::new(options);
        arcs.is_undirected = true;
        let mut counts = Counts::default();
        for branch in branches {
            let is_closed = !branch.is_in_service || branch.ends.iter().any(is_isolated);
            let (mut capacity, mut factor) = (branch.rating, 1.0);
            if is_closed {
                // It stays, so that arcs are numbered as the branches are.
                (capacity, factor) = (0.0, 0.0);
                counts.closed += 1;
            } else if capacity == f64::INFINITY {
                counts.unrated += 1;
            } else if branch.resistance < 0.0 {
                counts.negative += 1;
            } else {
                factor = 1.0 / (1.0 + branch.resistance * capacity / base_power);
            }
            arcs.add_plain(branch.ends, ArcValues { capacity, factor })?;
        }
        let notes = self.notes(&counts);
        let mut network =
            Network::assemble(arcs.build(self.buses.len())?, Naming::Listed(self.buses));
        network.notes = notes;
        Ok(network)
    }

    fn notes(&self, counts: &Counts) -> Notes {
        let (mut notes, rating) = (Notes::default(), BRANCH_COLUMNS[self.rating_column]);
        let Counts {
            closed,
            unrated,
            negative,
        } = *counts;
        notes.describe("direction", "both ways");
        notes.describe(
            "capacity",
            format!(
                "{}, or unlimited on {unrated} branch(es) where it is 0",
                quoted(rating)
            ),
        );
        notes.describe(
            "factor",
            format!(
                "1 / (1 + r · {rating} / baseMVA), or 1 with no rating; a model, not a power flow"
            ),
        );
        notes.describe(
            "out of service",
            format!("{closed} branch(es), which are closed"),
        );
        let doubts = [
            (negative > 0).then(|| message!("{} branch(es) have a negative resistance, and are taken to lose nothing", negative)),
            (self.dc_lines > 0).then(|| message!("the {} DC line(s) of `mpc.dcline` are left out", self.dc_lines)),
            (self.first_change).map(|line| message!(
                "line {} changes the branches, but no code is run; MATPOWER's `savecase` writes the result", line)),
        ];
        (notes.warnings).extend(doubts.into_iter().flatten().map(Warning::assumed_layout));
        let is_listed = |bus: usize| {
            self.listed
                .binary_search_by_key(&bus, |it| it.0.index())
                .is_ok()
        };
        let unlisted = self
            .buses
            .iter()
            .enumerate()
            .filter(|&(bus, _)| !is_listed(bus));
        if !self.listed.is_empty() {
            (notes.warnings).extend(Warning::unlisted(unlisted.map(|(_, name)| name)));
        }
        notes
    }
}

/// The branches whose factor does not come from their resistance.
#[derive(Clone, Copy, Default)]
struct Counts {
    closed: u64,
    unrated: u64,
    negative: u64,
}

/// A number, or the quotient of two, as some cases state their base power.
fn number(cell: &str, column: &str) -> Result<f64, ReadError> {
    let parse = |text: &str| text.trim().parse::<f64>().ok();
    let value = match cell.split_once('/') {
        Some((above, below)) => parse(above).zip(parse(below)).map(|(a, b)| a / b),
        None => parse(cell),
    };
    // Only a rating may be infinite.
    let is_valid =
        |value: &f64| value.is_finite() || value.is_infinite() && column.starts_with("rate");
    let invalid = || ReadError::from(ReadErrorKind::InvalidNumber { value: cell.into() });
    value
        .filter(is_valid)
        .ok_or_else(|| invalid().in_column(column))
}

fn out_of_range(cell: &str, column: &str, rule: &'static str) -> ReadError {
    let value = cell.into();
    ReadError::from(ReadErrorKind::OutOfRange { value, rule }).in_column(column)
}
