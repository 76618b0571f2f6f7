//! Notices an adjacency matrix, which has a row and a column for each node, in place of a table of
//! links.

use super::layout::Layout;
use super::sample::SampleRow;
use crate::formats::foreign;

/// With so many rows in the sample, a matrix may go on below it.
const MANY_ROWS: usize = 20;

/// What the table may be, with a way to convert it.
pub(super) fn suspected(layout: &Layout) -> Option<&'static str> {
    let rows = &layout.rows;
    let is_labelled = match layout.header_line {
        Some(_) => has_labels(&layout.names, rows),
        None if layout.has_row_names => has_zero_diagonal(rows, 1),
        None => (rows.split_first()).is_some_and(|(first, rest)| has_labels(&first.cells, rest)),
    };
    let is_bare = layout.header_line.is_none() && has_zero_diagonal(rows, 0);
    (is_bare.then_some(foreign::BARE_MATRIX)).or(is_labelled.then_some(foreign::LABELLED_MATRIX))
}

/// Whether the rows begin with the names that the columns have after the first.
fn has_labels(names: &[String], rows: &[SampleRow]) -> bool {
    let labels = names.get(1..).unwrap_or_default();
    let is_value = |row: &SampleRow, at| row.cell(at).is_empty() || row.number(at).is_some();
    is_square(rows.len(), labels.len())
        && rows.iter().zip(labels).all(|(row, label)| {
            row.cell(0) == label && (1..row.cells.len()).all(|at| is_value(row, at))
        })
}

/// The same for numbers after `skipped` columns, in which no node has a link to itself.
fn has_zero_diagonal(rows: &[SampleRow], skipped: usize) -> bool {
    let width = rows.first().map_or(0, |row| row.cells.len());
    rows.len() > 2
        && is_square(rows.len(), width.saturating_sub(skipped))
        && rows.iter().zip(skipped..).all(|(row, diagonal)| {
            row.number(diagonal) == Some(0.0) && (0..width).all(|at| row.number(at).is_some())
        })
}

fn is_square(rows: usize, columns: usize) -> bool {
    rows > 1 && (rows == columns || (MANY_ROWS..columns).contains(&rows))
}
