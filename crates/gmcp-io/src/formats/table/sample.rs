//! The first lines of a table, split on trial, to find its delimiter and its header.

use memchr::memchr2;

use super::rows::{Line, Splitter};
use crate::base::digits::plain_number;
use crate::values::number::rough_value;
use crate::{Delimiter, ReadOptions, Role};

/// How many rows are examined. The header must be among them.
const SAMPLE_ROWS: usize = 100;

/// From the least likely to occur inside a cell to the most.
pub(super) const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Tab,
    Delimiter::Semicolon,
    Delimiter::Pipe,
    Delimiter::Comma,
    Delimiter::Space,
];

/// A row that is not empty, without its trailing empty cells.
#[derive(Clone, Debug)]
pub(super) struct SampleRow {
    pub(super) cells: Vec<String>,
    /// The number of cells, with the trailing empty ones.
    pub(super) full_len: usize,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether the split falls inside double quotes, which suggests that the delimiter is wrong.
    cuts_quotes: bool,
    /// How many of the first cells are in quotes.
    quoted: usize,
}

impl SampleRow {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn number(&self, column: usize) -> Option<f64> {
        rough_value(self.cells.get(column)?)
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.quoted == self.full_len
    }

    pub(super) fn has_number_from(&self, column: usize) -> bool {
        (column..self.cells.len()).any(|column| self.number(column).is_some())
    }

    /// Whether the cells are 0, 1, 2 and so on, as pandas calls columns that have no names. The
    /// one above its row numbers is empty.
    pub(super) fn numbers_columns(&self) -> bool {
        let cells = &self.cells[usize::from(self.cells[0].is_empty())..];
        cells.len() > 1
            && cells
                .iter()
                .zip(0..)
                .all(|(cell, n)| plain_number(cell) == Some(n))
    }

    /// Whether `from` and `to` stand side by side, which marks a header even if another column's
    /// name is a number, such as a year.
    fn is_plain_header(&self) -> bool {
        self.has_from_and_to(1)
    }

    /// Whether the cells read "from A to B", as a title does that is split at its spaces.
    fn is_prose(&self) -> bool {
        self.has_from_and_to(2)
    }

    fn has_from_and_to(&self, distance: usize) -> bool {
        let mut pairs = self.cells.iter().zip(self.cells.iter().skip(distance));
        pairs.any(|(from, to)| from.eq_ignore_ascii_case("from") && to.eq_ignore_ascii_case("to"))
    }

    /// How many roles the cells name.
    pub(super) fn roles(&self, options: &ReadOptions) -> usize {
        let is_named = |role: &&Role| self.cells.iter().any(|cell| role.is_named(cell, options));
        Role::ALL.iter().filter(is_named).count()
    }
}

#[derive(Debug)]
pub(super) struct Sample {
    pub(super) delimiter: Delimiter,
    pub(super) rows: Vec<SampleRow>,
    /// Where the table begins, after any comments that start with `%`.
    pub(super) start: usize,
    /// The comment just above the first row, where numpy and SNAP put the header.
    commented: Option<SampleRow>,
}

impl Sample {
    pub(super) fn new(text: &str, mut start: usize, delimiter: Delimiter) -> Self {
        let mut splitter = Splitter::new(delimiter);
        let (mut rows, mut comment) = (Vec::new(), None);
        let mut table_start = start;
        while rows.len() < SAMPLE_ROWS
            && let Some(length) = memchr2(b'\n', b'\r', &text.as_bytes()[start..])
        {
            let line = text[start..start + length].trim_start();
            let mut end = start + length + 1;
            let is_percent_comment = matches!(line.as_bytes(), [b'%'] | [b'%', b' ' | b'%', ..]);
            if rows.is_empty() && (is_percent_comment || line.starts_with('#')) {
                comment = Some(end - 1 - line.trim_start_matches(['#', '%']).len());
                if is_percent_comment {
                    table_start = end;
                }
            } else if let Some(row) = split(&mut splitter, text, start) {
                end = row.end;
                rows.extend(Some(row).filter(|row| !row.cells.is_empty()));
            }
            start = end;
        }
        Self {
            delimiter,
            rows,
            start: table_start,
            commented: comment.and_then(|start| split(&mut splitter, text, start)),
        }
    }

    /// The row that names the most roles, with that count, if any row looks like a header.
    pub(super) fn named_header(&self, options: &ReadOptions) -> Option<(usize, &SampleRow)> {
        let mut best: Option<(usize, &SampleRow)> = None;
        let mut is_below_arcs = false;
        for (place, row) in self.rows.iter().enumerate() {
            let (roles, next) = (row.roles(options), self.rows.get(place + 1));
            // Nodes may be called `source` and `end`, so a row below links needs more evidence.
            let is_text = !is_below_arcs && !row.has_number_from(0) && row.cells.len() > 1;
            let fits = self.delimiter != Delimiter::Space
                || !row.is_prose() && next.is_none_or(|next| next.cells.len() == row.cells.len())
                || self.has_row_names_below(row);
            let is_header = roles >= 3
                || place == 0 && row.is_plain_header()
                || is_text && fits && (roles == 2 || roles == 1 && place == 0);
            if is_header && best.is_none_or(|(most, _)| roles > most) {
                best = Some((roles, row));
            }
            is_below_arcs |= row.has_number_from(2);
        }
        best
    }

    /// Whether each row below `header` starts with a name that has no column in it, as R's
    /// `write.table` writes them.
    pub(super) fn has_row_names_below(&self, header: &SampleRow) -> bool {
        let mut rows = self.rows.iter().filter(|row| row.start >= header.end);
        // Elsewhere the extra cell is more likely half of a name or a number.
        let fewest_quoted = if self.delimiter == Delimiter::Comma {
            3
        } else {
            1
        };
        let is_numbered =
            |(row, number): (&SampleRow, u32)| plain_number(row.cell(0)) == Some(number);
        let are_numbered = rows.clone().zip(1..).all(is_numbered);
        let has_names = if header.is_quoted() {
            // R leaves numbers without quotes.
            (rows.clone())
                .all(|row| row.quoted >= fewest_quoted && (are_numbered || !row.is_quoted()))
        } else {
            // The links of a chain are numbered too, but a number follows each.
            self.delimiter != Delimiter::Comma
                && are_numbered
                && rows.clone().count() > 1
                && rows.clone().all(|row| row.number(1).is_none())
        };
        has_names
            && rows.clone().all(|row| row.full_len == header.full_len + 1)
            && rows.any(|row| !matches!(row.cell(header.full_len).as_bytes(), [] | [b'#', ..]))
    }

    /// The comment above the first row, if it names that row's columns.
    pub(super) fn commented_header(&self, options: &ReadOptions) -> Option<&SampleRow> {
        let (comment, first) = (self.commented.as_ref()?, self.rows.first()?);
        let width = comment.cells.len();
        let fits = (first.cells.len()..=first.full_len).contains(&width);
        (fits && !comment.is_prose() && comment.roles(options) >= 2).then_some(comment)
    }

    /// Whether the delimiter splits most rows, with no help from a header.
    pub(super) fn is_split(&self) -> bool {
        let split = self
            .rows
            .iter()
            .filter(|row| row.cells.len() > 1 && !row.cuts_quotes)
            .count();
        split > 0 && 2 * split >= self.rows.len()
    }

    /// Whether every comma is inside a number, as in `a b 1,5`.
    pub(super) fn has_only_numeric_commas(&self) -> bool {
        self.rows.iter().all(|row| {
            let mut cells = row.cells.iter().enumerate();
            cells.all(|(i, cell)| !cell.contains(',') || i >= 2 && row.number(i).is_some())
        })
    }
}

/// The row at `start`. A line that this delimiter cannot split counts as one cell.
fn split(splitter: &mut Splitter, text: &str, start: usize) -> Option<SampleRow> {
    let rest = &text[start..];
    let (mut cuts_quotes, mut quoted) = (false, 0);
    let (cells, full_len, length) = match splitter.split(rest) {
        Ok(Some((Line::Row(row), length))) => {
            cuts_quotes = (0..row.len()).any(|i| !row.is_quoted(i) && opens_quote(row.value(i)));
            quoted = (0..row.len()).take_while(|&i| row.is_quoted(i)).count();
            let cells = (0..row.filled_len()).map(|i| row.text(i).trim().to_owned());
            (cells.collect(), row.len(), length)
        }
        Ok(Some((Line::Comment(_), _))) => return None,
        Ok(None) | Err(_) => {
            let length = rest.find(['\n', '\r'])?;
            (vec![rest[..length].to_owned()], 1, length + 1)
        }
    };
    let end = start + length;
    Some(SampleRow {
        cells,
        full_len,
        start,
        end,
        cuts_quotes,
        quoted,
    })
}

/// Whether a cell leaves open a quote that follows a delimiter.
fn opens_quote(cell: &str) -> bool {
    let is_delimiter = |c: char| DELIMITERS.iter().any(|d| char::from(d.byte()) == c);
    cell.matches('"').count() % 2 == 1
        && cell
            .rsplit('"')
            .nth(1)
            .is_some_and(|before| before.ends_with(is_delimiter))
}
