//! Decides what each of a table's columns holds.

use super::layout::Layout;
use crate::network::Notes;
use crate::values::columns::ValueColumns;
use crate::{ReadError, ReadErrorKind, ReadOptions, Role, Warning};

pub(super) struct Columns {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) values: ValueColumns,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub(super) direction: Option<usize>,
}

impl Columns {
    pub(super) fn find(
        layout: &Layout,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        let names = &layout.names;
        let [from, to] = layout.endpoints(options)?;
        let mut values = ValueColumns::find(names, options)?.confirm(names, options)?;
        if layout.header_line.is_none() {
            check_first_row_is_an_arc(layout, options)?;
            values = values_by_place(layout, [from, to], values, notes)?;
        }
        let states_direction = |&column: &usize| {
            let mut cells = layout.rows.iter().filter_map(|row| row.cells.get(column));
            names[column].eq_ignore_ascii_case("type")
                && cells.any(|cell| cell.eq_ignore_ascii_case("directed") || is_undirected(cell))
        };
        Ok(Self {
            from,
            to,
            values,
            direction: (0..names.len()).find(states_direction),
        })
    }
}

#[inline]
pub(super) fn is_undirected(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("undirected")
}

/// Two words above a list of names are an arc only if one of them comes again.
fn check_first_row_is_an_arc(layout: &Layout, options: &ReadOptions) -> Result<(), ReadError> {
    let [first, below @ ..] = layout.rows.as_slice() else {
        return Ok(());
    };
    let recurs = |cell| below.iter().any(|row| row.cells.contains(cell));
    if options.header.is_some()
        || first.has_number_from(0)
        || below.is_empty()
        || layout.names.len() > 2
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
    notes: &mut Notes,
) -> Result<ValueColumns, ReadError> {
    let count = layout.names.len();
    let taken = [Some(from), Some(to), chosen.capacity, chosen.share];
    let free: Vec<usize> = (0..count).filter(|&i| !taken.contains(&Some(i))).collect();
    let exceeds_one = |column| layout.rows.iter().any(|row| row.number(column) > Some(1.0));
    let mut assume = |role, column: usize| {
        let number = column + 1;
        notes.warn(Warning::AssumedColumn { role, number });
        Some(column)
    };
    let (capacity, share) = match (chosen.capacity, chosen.share, free.as_slice()) {
        (None, None, &[capacity, share]) => (Some(capacity), Some(share)),
        (None, None, &[only]) if exceeds_one(only) => (assume(Role::Capacity, only), None),
        (None, None, [_, ..]) => return Err(ReadErrorKind::UnnamedColumns { count }.into()),
        (None, share, &[2]) => (assume(Role::Capacity, 2), share),
        (capacity, None, &[3]) => (capacity, assume(Role::Factor, 3)),
        (capacity, share, _) => (capacity, share),
    };
    Ok(ValueColumns { capacity, share })
}
