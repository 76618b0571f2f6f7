//! The formulas of a sheet that were never calculated. They matter only in columns that are used.

use super::layout::Layout;
use super::rows::Row;
use crate::ReadError;

/// In the text of a sheet such a formula is this and its cell, with no quotes.
pub(super) const UNCALCULATED: &str = "=uncalculated formula in ";

/// Whether a row of a sheet belongs to its table: it does not if all that it has are such formulas
/// and cells in columns without a name. Fails if one of the `used` columns has such a formula.
pub(super) fn is_in_table(
    layout: &Layout,
    row: Row<'_>,
    used: impl IntoIterator<Item = usize>,
) -> Result<bool, ReadError> {
    let formula = |column| {
        let cell = row.value(column).strip_prefix(UNCALCULATED);
        cell.filter(|_| !row.is_quoted(column))
    };
    let mut is_used = false;
    for column in used {
        if let Some(cell) = formula(column) {
            return Err(uncalculated(cell).in_column(&layout.names[column]));
        }
        is_used |= !row.value(column).is_empty();
    }
    let has_content = |(column, name): (usize, &String)| {
        !name.is_empty() && !row.value(column).is_empty() && formula(column).is_none()
    };
    Ok(is_used
        || layout
            .names
            .iter()
            .take(row.len())
            .enumerate()
            .any(has_content))
}

/// Fails if such a formula names a column, which may be the one that was not found.
pub(super) fn check_header(layout: &Layout) -> Result<(), ReadError> {
    let names = (layout.names.iter()).filter(|_| layout.is_sheet);
    let mut cells = names.filter_map(|name| name.strip_prefix(UNCALCULATED));
    cells.next().map_or(Ok(()), |cell| Err(uncalculated(cell)))
}

fn uncalculated(cell: &str) -> ReadError {
    ReadError::malformed(format!(
        "the formula in cell {cell} was never calculated; open the workbook in a spreadsheet, \
         recalculate and save it, or write values in place of formulas"
    ))
}
