//! Warns when a table with no header may start with a row of counts, a row that numbers the
//! columns, or a column that numbers the rows.

use super::columns::Columns;
use super::layout::Layout;
use super::sample::SampleRow;
use crate::base::digits::plain_number;
use crate::base::message::message;
use crate::{Header, Message, ReadError, ReadErrorKind, ReadOptions, Remedy, Role, Warning};

/// With fewer rows, the first column may count up by chance.
const FEWEST_NUMBERED_ROWS: usize = 3;

/// `links` counts the table's rows, of which the first is on `first_line`.
pub(super) fn warning(
    layout: &Layout,
    columns: &Columns,
    options: &ReadOptions,
    (first_line, links): (u64, u64),
) -> Option<Warning> {
    let (first, below) = (layout.rows.split_first()).filter(|_| layout.header_line.is_none())?;
    let message = if options.header.is_none() && first.cells.len() > 2 && first.numbers_columns() {
        let start = message!(
            "line {} is read as a link; if it only numbers the columns, ",
            first_line
        );
        // Under a header of numbers, an option's column number would be taken for a name.
        start.followed_by(match options.column(Role::From) {
            None => message!("pass {}", Remedy::Header(Header::Present)),
            Some(_) => message!("remove it"),
        })
    } else if numbers_rows(layout, options) {
        message!("column 1 is read as the nodes that links leave; if it ")
            .followed_by(skip_row_numbers())
    } else if options.header.is_none() && holds_counts(first, below, columns, links - 1) {
        message!(
            "line {} is read as a link; if it counts the nodes and links, start it with #",
            first_line
        )
    } else {
        return None;
    };
    Some(Warning::assumed_layout(message))
}

/// The same advice as a hint for an error, when the table's rows could not be read.
pub(super) fn hint(layout: &Layout, options: &ReadOptions, error: &ReadError) -> Option<Message> {
    let first = layout
        .rows
        .first()
        .filter(|_| layout.header_line.is_none())?;
    let are_counts = (0..first.cells.len()).all(|column| whole(first, column).is_some());
    match error.kind() {
        ReadErrorKind::RowLength { expected, found } if found > expected && are_counts => Some(
            message!("if the first line counts the nodes and links, start it with #"),
        ),
        _ if numbers_rows(layout, options) => {
            Some(message!("if column 1 ").followed_by(skip_row_numbers()))
        }
        _ => None,
    }
}

fn skip_row_numbers() -> Message {
    let [from, to] =
        [(Role::From, 2), (Role::To, 3)].map(|(role, n)| Remedy::Column(role, Some(n)));
    message!("only numbers the rows, pass {} {}", from, to)
}

fn whole(row: &SampleRow, column: usize) -> Option<u64> {
    plain_number(row.cells.get(column)?).map(u64::from)
}

/// Whether the first column counts up from 0 or 1.
pub(super) fn counts_rows(layout: &Layout) -> bool {
    let counts_from = |start| {
        let mut numbered = layout.rows.iter().zip(start..);
        numbered.all(|(row, number)| whole(row, 0) == Some(number))
    };
    layout.rows.len() >= FEWEST_NUMBERED_ROWS && (counts_from(0) || counts_from(1))
}

/// Whether that column is taken for nodes, though the next two could be.
fn numbers_rows(layout: &Layout, options: &ReadOptions) -> bool {
    // A node in the third column is a name or a whole number.
    let could_be_node = |row: &SampleRow| row.number(2).is_none_or(|number| number.fract() == 0.0);
    options.column(Role::From).is_none()
        && !layout.has_row_names
        && layout.names.len() > 2
        && counts_rows(layout)
        && layout.rows.iter().all(could_be_node)
}

/// Whether the first row starts with a number that no node below exceeds, and also has the count
/// of links.
fn holds_counts(first: &SampleRow, below: &[SampleRow], columns: &Columns, links: u64) -> bool {
    let ends = below
        .iter()
        .flat_map(|row| [whole(row, columns.from), whole(row, columns.to)]);
    let highest = ends.flatten().max().unwrap_or(0);
    links > 0
        && whole(first, 0).is_some_and(|nodes| nodes >= highest.max(2))
        && (1..first.cells.len()).any(|column| whole(first, column) == Some(links))
}
