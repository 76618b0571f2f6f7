//! Warns of a table with no header whose first row or column may be something else than it seems.

use super::columns::Columns;
use super::layout::Layout;
use super::sample::SampleRow;
use crate::base::digits::plain_number;
use crate::{ReadError, ReadErrorKind, ReadOptions, Role, Warning};

/// Fewer rows are numbered in order by chance.
const FEWEST_NUMBERED_ROWS: usize = 3;

/// `links` counts the table's rows, of which the first is on `first_line`.
pub(super) fn warning(
    layout: &Layout,
    columns: &Columns,
    options: &ReadOptions,
    (first_line, links): (u64, u64),
) -> Option<Warning> {
    let (first, below) = (layout.rows.split_first()).filter(|_| layout.header_line.is_none())?;
    let doubt = if options.header.is_none() && first.cells.len() > 2 && first.numbers_columns() {
        // Under a header of numbers, an option's number would be taken for a name.
        let remedy = options
            .column(Role::From)
            .map_or("pass --header yes", |_| "remove it");
        format!("line {first_line} is read as a link; if it only numbers the columns, {remedy}")
    } else if numbers_rows(layout, options) {
        "column 1 is read as the nodes that links leave; if it only numbers the rows, pass \
         --from-column 2 --to-column 3"
            .into()
    } else if options.header.is_none() && holds_counts(first, below, columns, links - 1) {
        format!(
            "line {first_line} is read as a link; if it counts the nodes and links, start it with #"
        )
    } else {
        return None;
    };
    Some(Warning::AssumedLayout { doubt })
}

/// The same doubts, for a table whose rows could not be read.
pub(super) fn hint(
    layout: &Layout,
    options: &ReadOptions,
    error: &ReadError,
) -> Option<&'static str> {
    let first = layout
        .rows
        .first()
        .filter(|_| layout.header_line.is_none())?;
    let are_counts = (0..first.cells.len()).all(|column| whole(first, column).is_some());
    match error.kind() {
        ReadErrorKind::RowLength { expected, found } if found > expected && are_counts => {
            Some("if the first line counts the nodes and links, start it with #")
        }
        _ if numbers_rows(layout, options) => {
            Some("if column 1 only numbers the rows, pass --from-column 2 --to-column 3")
        }
        _ => None,
    }
}

fn whole(row: &SampleRow, column: usize) -> Option<u64> {
    plain_number(row.cells.get(column)?).map(u64::from)
}

fn numbers_rows(layout: &Layout, options: &ReadOptions) -> bool {
    let rows = &layout.rows;
    let counts_from = |column, start| {
        let mut numbered = rows.iter().zip(start..);
        numbered.all(|(row, number)| whole(row, column) == Some(number))
    };
    // A node in the third column is a name or a whole number.
    let could_be_node = |row: &SampleRow| row.number(2).is_none_or(|number| number.fract() == 0.0);
    options.column(Role::From).is_none()
        && layout.names.len() > 2
        && rows.len() >= FEWEST_NUMBERED_ROWS
        && (counts_from(0, 0) || counts_from(0, 1))
        && rows.iter().all(could_be_node)
}

/// Whether the first row has a count of nodes that covers those below it, and later that of the links.
fn holds_counts(first: &SampleRow, below: &[SampleRow], columns: &Columns, links: u64) -> bool {
    let ends = below
        .iter()
        .flat_map(|row| [whole(row, columns.from), whole(row, columns.to)]);
    let highest = ends.flatten().max().unwrap_or(0);
    links > 0
        && whole(first, 0).is_some_and(|nodes| nodes >= highest.max(2))
        && (1..first.cells.len()).any(|column| whole(first, column) == Some(links))
}
