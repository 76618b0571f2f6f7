//! Lays a sheet's cells out as lines of text.

use super::{PROBED_ROWS, Place, UNPACKED, damaged};
use crate::ReadError;
use crate::limits::{self, MAX_COLUMNS};

/// The most empty cells that are added to a row below the probed ones. Without this limit, one
/// stray cell far to the right would lengthen every row.
const MOST_PADDING: usize = 64;

/// Cells at their places, in rows that end with their last cell.
pub(super) struct Grid {
    text: Vec<u8>,
    /// That of the last cell.
    pub(super) place: Option<Place>,
    /// How many rows have a cell.
    pub(super) rows: u32,
    /// The first and the last that have a cell.
    columns: (u32, u32),
    limit: u64,
}

impl Grid {
    pub(super) fn new(limit: u64) -> Self {
        Self {
            text: Vec::new(),
            place: None,
            rows: 0,
            columns: (u32::MAX, 0),
            limit,
        }
    }

    pub(super) fn push(&mut self, (row, column): Place, content: &[u8]) -> Result<(), ReadError> {
        if self.place >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        limits::check("columns", u64::from(column) + 1, MAX_COLUMNS)?;
        self.rows += u32::from(self.place.is_none_or(|(last, _)| last != row));
        let (last_row, last_column) = self.place.replace((row, column)).unwrap_or_default();
        self.columns = (self.columns.0.min(column), self.columns.1.max(column));
        let lines = (row - last_row) as usize;
        let tabs = (column - if lines == 0 { last_column } else { 0 }) as usize;
        let added = lines + tabs + content.len();
        limits::check(UNPACKED, (self.text.len() + added) as u64, self.limit)?;
        self.text.try_reserve(added)?;
        self.text.extend(std::iter::repeat_n(b'\n', lines));
        self.text.extend(std::iter::repeat_n(b'\t', tabs));
        self.text.extend_from_slice(content);
        Ok(())
    }

    /// Gives the rows the same columns, as saving the sheet as text would.
    pub(super) fn into_rectangle(self) -> Result<Vec<u8>, ReadError> {
        let (first, last) = (self.columns.0 as usize, self.columns.1 as usize);
        let (mut text, mut rows) = (Vec::new(), 0);
        for line in self.text.split(|&byte| byte == b'\n') {
            let (cells, mut padding) = match line.get(first..) {
                None | Some([]) => (&[][..], 0),
                Some(cells) => (cells, last - memchr::memchr_iter(b'\t', line).count()),
            };
            rows += u32::from(!cells.is_empty());
            if rows > PROBED_ROWS {
                padding = padding.min(MOST_PADDING);
            }
            let cells = as_comment(cells, first == last).unwrap_or(cells);
            let added = cells.len() + padding + 1;
            limits::check(UNPACKED, (text.len() + added) as u64, self.limit)?;
            text.try_reserve(added)?;
            text.extend_from_slice(cells);
            text.extend(std::iter::repeat_n(b'\t', padding).chain([b'\n']));
        }
        Ok(text)
    }
}

/// Text that starts with `#` is a comment where it stands alone in its row, and otherwise a name.
/// In a list all text stands alone, so there a space must follow.
fn as_comment(cells: &[u8], is_list: bool) -> Option<&[u8]> {
    let text = cells.trim_ascii_start().strip_prefix(b"\"")?;
    let mark = if is_list { "# " } else { "#" };
    (text.starts_with(mark.as_bytes()) && !text.contains(&b'\t')).then_some(text)
}
