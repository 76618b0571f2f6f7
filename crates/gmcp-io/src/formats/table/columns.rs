//! Decides what each of a table's columns holds.

use super::formulas;
use super::headerless::counts_rows;
use super::layout::Layout;
use crate::escape::quoted;
use crate::network::Notes;
use crate::values::columns::{ValueColumns, other_ends, source_and_target};
use crate::values::direction::{DirectionKind, Way};
use crate::values::number::is_missing;
use crate::{ReadError, ReadErrorKind, ReadOptions, Role, Warning};

pub(super) struct Columns {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) values: ValueColumns,
}

impl Columns {
    pub(super) fn find(
        layout: &Layout,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        let names = &layout.names;
        let found = ends(layout, options, notes);
        let [from, to] = found.or_else(|error| formulas::check_header(layout).and(Err(error)))?;
        let mut values = ValueColumns::find(names, options)?;
        if values.capacity.and(values.share).is_none() {
            formulas::check_header(layout)?;
        }
        values.confirm(names, options)?;
        if layout.header_line.is_none() {
            check_first_row_is_an_arc(layout, options)?;
            values = values_by_place(layout, [from, to], values, options, notes)?;
        }
        values.direction = values.direction.filter(|&column| {
            ![from, to].contains(&column) && states_direction(layout, column, options, notes)
        });
        Ok(Self { from, to, values })
    }
}

/// The columns of a link's ends. Without a header they are the first two that no option takes.
pub(super) fn ends(
    layout: &Layout,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<[usize; 2], ReadError> {
    let names = &layout.names;
    let chosen = Role::ALL.map(|role| options.column(role).and_then(|c| c.index()));
    let first = usize::from(layout.has_row_names);
    let mut free = (first..names.len()).filter(|&column| !chosen.contains(&Some(column)));
    let mut find = |role: Role| {
        let by_place = layout.header_line.is_none() && options.column(role).is_none();
        let column = role.find(names, options)?;
        let column = if by_place { free.next() } else { column };
        column.ok_or_else(|| role.missing(names, options))
    };
    let usual = find(Role::From).and_then(|from| Ok([from, find(Role::To)?]));
    match (source_and_target(names, options), usual) {
        (None, usual) => usual,
        // Programs write a link's ends before its attributes.
        (Some(pair), Ok(other)) if pair.iter().all(|end| !other.contains(end)) => {
            let [ends, other] = [pair.min(other), pair.max(other)];
            notes.warn(other_ends(names, ends, other));
            Ok(ends)
        }
        (Some(pair), _) => {
            let next = pair[0] + 1;
            if next != pair[1]
                && names
                    .get(next)
                    .is_some_and(|name| Role::To.is_named(name, options))
            {
                notes.warn(other_ends(names, pair, [pair[0], next]));
            }
            Ok(pair)
        }
    }
}

/// A `type` is about direction only if its first cells show that.
fn states_direction(
    layout: &Layout,
    column: usize,
    options: &ReadOptions,
    notes: &mut Notes,
) -> bool {
    if DirectionKind::of(&layout.names[column]) != Some(DirectionKind::Type) {
        return true;
    }
    let mut cells = layout.rows.iter().filter_map(|row| row.cells.get(column));
    let is_understood = |cell: &String| {
        DirectionKind::Type
            .way(cell)
            .is_some_and(|way| way != Way::Unstated)
    };
    if cells.clone().any(is_understood) {
        return true;
    }
    let is_gephis = ["Source", "Target", "Type"]
        .iter()
        .all(|name| layout.names.iter().any(|n| n == name));
    if let Some(cell) = cells.find(|cell| is_gephis && !options.undirected && !is_missing(cell)) {
        let statement = format!("the `Type` {}", quoted(cell));
        notes.warn(Warning::UnclearDirection { statement });
    }
    false
}

/// In a table of names alone, the first row could be a header. It is taken for an arc only if one
/// of its names comes again below.
fn check_first_row_is_an_arc(layout: &Layout, options: &ReadOptions) -> Result<(), ReadError> {
    let [first, below @ ..] = layout.rows.as_slice() else {
        return Ok(());
    };
    let recurs = |cell| below.iter().any(|row| row.cells.contains(cell));
    if options.header.is_some()
        || first.has_number_from(0)
        || below.is_empty()
        || below.iter().any(|row| row.has_number_from(2))
        || first.cells.iter().any(recurs)
    {
        Ok(())
    } else {
        let cells = first.cells.clone();
        Err(ReadErrorKind::AmbiguousHeader { cells }.into())
    }
}

/// Completes `chosen` for a table with no header, whose order is `from,to,capacity,factor`.
fn values_by_place(
    layout: &Layout,
    [from, to]: [usize; 2],
    chosen: ValueColumns,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<ValueColumns, ReadError> {
    let count = layout.names.len();
    let is_free = |i: &usize| ![from, to].contains(i) && !chosen.all().contains(&Some(*i));
    // A first column that is no end, and counts the rows, holds no values either.
    let first = usize::from(is_free(&0) && (layout.has_row_names || counts_rows(layout)));
    let free: Vec<usize> = (first..count).filter(is_free).collect();
    let exceeds_one = |column| layout.rows.iter().any(|row| row.number(column) > Some(1.0));
    let is_text = |&column: &usize| {
        let mut cells = layout.rows.iter().filter_map(|row| row.cells.get(column));
        layout.rows.iter().all(|row| row.number(column).is_none()) && !cells.all(|c| is_missing(c))
    };
    let has_defaults = options
        .default_capacity
        .and(options.default_factor)
        .is_some();
    let has_chosen_ends = options.column(Role::From).is_some();
    if (has_chosen_ends || has_defaults) && free.iter().all(is_text) {
        return Ok(chosen);
    }
    let mut assume = |role, column: usize| {
        let number = column + 1;
        notes.warn(Warning::AssumedColumn { role, number });
        Some(column)
    };
    let (capacity, share) = match (chosen.capacity, chosen.share, free.as_slice()) {
        (None, None, &[capacity, share]) => (Some(capacity), Some(share)),
        (None, None, &[only]) if exceeds_one(only) => (assume(Role::Capacity, only), None),
        (None, None, [_, ..]) if has_defaults => {
            let unused = free.iter().map(|&at| layout.names[at].clone()).collect();
            notes.warn(Warning::IgnoredColumns { unused });
            (None, None)
        }
        (None, None, [_, ..]) => return Err(ReadErrorKind::UnnamedColumns { count }.into()),
        (None, share, &[at]) if at == first + 2 => (assume(Role::Capacity, at), share),
        (capacity, None, &[at]) if at == first + 3 => (capacity, assume(Role::Factor, at)),
        (capacity, share, _) => (capacity, share),
    };
    Ok(ValueColumns {
        capacity,
        share,
        ..chosen
    })
}
