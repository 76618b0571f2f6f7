//! Works out a table's shape: its delimiter, its header and where its rows begin.

use super::rows::{Line, Row, Splitter};
use super::sample::{DELIMITERS, Sample, SampleRow};
use super::two_rows;
use crate::base::message::message;
use crate::escape::{Place, unguard};
use crate::text::Text;
use crate::values::number::{Cell, LonePoint, Numbers, is_missing};
use crate::values::roles::simplified;
use crate::values::spellings::is_failed_formula;
use crate::{
    DecimalMark, Delimiter, Gains, Header, ReadError, ReadErrorKind, ReadOptions, Remedy, Role,
    Warning,
};

/// Lines that are skipped as titles or comments, though they have the shape of rows.
#[derive(Debug, Default)]
pub(super) struct SkippedLines {
    first: u64,
    count: u64,
}

impl SkippedLines {
    pub(super) fn add(&mut self, line: u64) {
        self.first = self.first().unwrap_or(line);
        self.count += 1;
    }

    pub(super) fn first(&self) -> Option<u64> {
        (self.count > 0).then_some(self.first)
    }

    pub(super) fn warning(&self, reason: &'static str) -> Option<Warning> {
        let (first_line, count) = (self.first()?, self.count);
        Some(Warning::SkippedLines {
            count,
            first_line,
            reason,
        })
    }
}

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) delimiter: Delimiter,
    /// The header's names. Without a header, the columns' numbers.
    pub(super) names: Vec<String>,
    pub(super) header_line: Option<u64>,
    /// The first rows below the header.
    pub(super) rows: Vec<SampleRow>,
    pub(super) titles: SkippedLines,
    /// Where the rows begin in the text.
    pub(super) start: usize,
    /// How much of the text is comments and titles, above the header or the first row.
    pub(super) heading: usize,
    pub(super) is_sheet: bool,
    /// Whether the first column is known to name the rows, as those of R and pandas do.
    pub(super) has_row_names: bool,
    /// Whether only their counting from 1 suggests that.
    pub(super) guesses_row_names: bool,
}

impl Layout {
    /// Examines the text at hand, without moving its cursor.
    pub(super) fn detect(text: &Text<'_>, options: &ReadOptions) -> Result<Self, ReadError> {
        let (declared, skipped) = excel_declaration(text.rest()).unzip();
        let given = (text.is_sheet().then_some(Delimiter::Tab))
            .or(options.delimiter)
            .or(declared);
        let delimiters = DELIMITERS.into_iter();
        let samples: Vec<Sample> = delimiters
            .filter(|&delimiter| given.is_none_or(|given| given == delimiter))
            .map(|delimiter| Sample::new(text.rest(), skipped.unwrap_or(0), delimiter))
            .collect();

        if options.header != Some(Header::Absent)
            && let Some((sample, header)) = named_header(&samples, options)
        {
            let joined = text
                .is_sheet()
                .then(|| two_rows::joined(header, sample, options));
            return Ok(Self::below(
                joined.flatten().as_ref().unwrap_or(header),
                sample,
                text,
            ));
        }
        if text.is_complete() && samples.iter().all(|sample| sample.rows.is_empty()) {
            return Err(ReadErrorKind::Empty.into());
        }
        let no_table = || {
            ReadError::advising(message!(
                "found no table of two or more columns; pass {}, or {} if the file is not a table",
                Remedy::Delimiter,
                Remedy::Format
            ))
        };
        let sample = best_split(&samples).ok_or_else(no_table)?;
        let mut rows = sample.rows.iter().skip_while(|row| row.cells.len() < 2);
        let first = rows.next().ok_or_else(no_table)?;
        if let Some(second) = rows.clone().next().filter(|_| first.numbers_columns()) {
            // These numbers name nothing, so the columns go by their places.
            let is_given =
                options.header == Some(Header::Present) && options.column(Role::From).is_none();
            if is_given || options.header.is_none() && is_unlike_a_link(first, second, options) {
                let mut layout = Self::headerless(second, sample, text);
                layout.titles.count -= u64::from(is_given);
                layout.has_row_names = first.cells[0].is_empty() && layout.names.len() > 2;
                return Ok(layout);
            }
        }
        let has_header = match options.header {
            Some(header) => header == Header::Present,
            None => is_unfamiliar_header(first, rows),
        };
        Ok(if has_header {
            Self::below(first, sample, text)
        } else {
            Self::headerless(first, sample, text)
        })
    }

    /// The layout of a list, if the first row is one cell. That is its header.
    pub(super) fn of_one_column(text: &Text<'_>) -> Option<Self> {
        let delimiter = match text.is_sheet() {
            true => Delimiter::Tab,
            false => Delimiter::Comma,
        };
        let sample = Sample::new(text.rest(), 0, delimiter);
        let header = sample.rows.first().filter(|row| row.cells.len() == 1)?;
        Some(Self::below(header, &sample, text))
    }

    fn below(header: &SampleRow, sample: &Sample, text: &Text<'_>) -> Self {
        let above = sample.rows.iter().filter(|row| row.end <= header.start);
        let mut titles = SkippedLines::default();
        let like_rows = above.filter(|row| row.cells.len() == header.cells.len());
        like_rows.for_each(|row| titles.add(text.line_at(row.start)));
        let below = sample.rows.iter().filter(|row| row.start >= header.end);
        let mut names = header.cells.clone();
        // A header's trailing delimiter adds a nameless column. Not so with commas or spaces, where
        // the extra cell is more likely the second half of a number or a name, and must be refused.
        if !matches!(sample.delimiter, Delimiter::Comma | Delimiter::Space) {
            names.resize(header.full_len, String::new());
        }
        let has_row_names = sample.has_row_names_below(header);
        if has_row_names {
            names.insert(0, String::new());
        }
        Self {
            has_row_names,
            guesses_row_names: has_row_names && !header.is_quoted(),
            delimiter: sample.delimiter,
            names,
            header_line: Some(text.line_at(header.start)),
            rows: below.cloned().collect(),
            titles,
            start: header.end,
            heading: header.start,
            is_sheet: text.is_sheet(),
        }
    }

    fn headerless(first: &SampleRow, sample: &Sample, text: &Text<'_>) -> Self {
        let title_rows = sample.rows.partition_point(|row| row.start < first.start);
        let (above, rows) = sample.rows.split_at(title_rows);
        let mut titles = SkippedLines::default();
        (above.iter()).for_each(|row| titles.add(text.line_at(row.start)));
        // The first row may end in empty cells that later rows fill.
        let filled = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let width = filled.min(first.full_len).max(2);
        Self {
            delimiter: sample.delimiter,
            names: (1..=width).map(|number| number.to_string()).collect(),
            header_line: None,
            rows: rows.to_vec(),
            titles,
            // Comments below the title stay, since they could be rows.
            start: above.last().map_or(sample.start, |title| title.end),
            heading: first.start,
            has_row_names: false,
            guesses_row_names: false,
            is_sheet: text.is_sheet(),
        }
    }

    /// Whether a row has any content. Fails if its cells do not line up with the columns.
    #[inline(always)]
    pub(super) fn accepts(&self, row: Row<'_>) -> Result<bool, ReadError> {
        if row.len() == self.names.len() && !row.value(row.len() - 1).is_empty() {
            Ok(true)
        } else {
            self.accepts_irregular(row)
        }
    }

    #[inline(never)]
    fn accepts_irregular(&self, row: Row<'_>) -> Result<bool, ReadError> {
        let (expected, found) = (self.names.len(), row.filled_len());
        let fits = if found > expected {
            row.value(expected).starts_with('#') || self.ends_in_geometry(row)
        } else if self.delimiter == Delimiter::Space {
            // With no delimiter to mark a gap, there is no telling which cell is missing.
            found == expected
        } else {
            row.len() > 1
        };
        match found {
            0 => Ok(false),
            _ if fits => Ok(true),
            _ => Err(ReadErrorKind::RowLength { expected, found }.into()),
        }
    }

    /// Whether the surplus cells are a last column of shapes in single quotes, as PyPSA-Eur has.
    fn ends_in_geometry(&self, row: Row<'_>) -> bool {
        let last = self.names.len() - 1;
        ["geometry", "geom", "wkt"].contains(&simplified(&self.names[last]).as_str())
            && row.value(last).starts_with('\'')
            && row.value(row.filled_len() - 1).ends_with('\'')
    }

    /// Whether a comment could as well be a row whose first name starts with `#`.
    pub(super) fn could_be_row(&self, comment: &str) -> bool {
        let Some(rest) = comment.strip_prefix('#') else {
            return false;
        };
        let line = format!("_{rest}\n");
        let mut splitter = Splitter::new(self.delimiter);
        !rest.starts_with(' ')
            && matches!(splitter.split(&line),
                Ok(Some((Line::Row(row), _))) if row.len() >= self.names.len())
    }

    /// Looks ahead for the decimal mark, so that a `0,95` further down explains a `1,000` above.
    pub(super) fn shown_mark(
        &self,
        mut rows: &str,
        columns: &[Option<usize>],
    ) -> Option<DecimalMark> {
        let mut splitter = Splitter::new(self.delimiter);
        loop {
            let (line, length) = splitter.split(rows).ok()??;
            if let Line::Row(row) = line
                && let Some(mark) = columns
                    .iter()
                    .find_map(|&at| self.cell(row, at).shown_mark())
            {
                return Some(mark);
            }
            rows = &rows[length..];
        }
    }

    /// The value in a column that the table may not have.
    #[inline(always)]
    pub(super) fn cell<'a>(&self, row: Row<'a>, column: Option<usize>) -> Cell<'a> {
        match column {
            Some(column) => Cell::new(row.value(column), self.is_sheet && !row.is_quoted(column)),
            None => Cell::default(),
        }
    }

    /// Tables with semicolons mostly come from countries in which a point groups thousands.
    pub(super) fn lone_point(&self) -> LonePoint {
        match self.delimiter {
            Delimiter::Semicolon => LonePoint::Refuse,
            _ => LonePoint::Accept,
        }
    }

    /// A warning if `1.250` was read as a fraction, unless the delimiter is a comma, which
    /// suggests a decimal point.
    pub(super) fn assumed_point(&self, numbers: &Numbers) -> Option<Warning> {
        let value = numbers.unconfirmed()?.to_owned();
        (self.delimiter != Delimiter::Comma).then_some(Warning::AssumedDecimalPoint { value })
    }

    /// Gives `use_name` the node name in a cell, and names the column in its error.
    #[inline(always)]
    pub(super) fn with_name<T>(
        &self,
        row: Row<'_>,
        column: usize,
        use_name: impl FnOnce(&str) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let text = row.text(column);
        match self.is_sheet && is_failed_formula(&text) {
            true => Err(ReadError::malformed(format!(
                "the cell has the error {text}"
            ))),
            false => use_name(&unguard(&text, Place::Table)),
        }
        .map_err(|error| error.in_column(&self.names[column]))
    }
}

/// The delimiter that a first line such as `sep=;` declares, and that line's length.
fn excel_declaration(text: &str) -> Option<(Delimiter, usize)> {
    let line = text.split(['\n', '\r']).next()?;
    let delimiter = line.trim_matches('"').strip_prefix("sep=")?.get(..1)?;
    Some((delimiter.parse().ok()?, line.len()))
}

/// The header that names the most roles, under any delimiter.
fn named_header<'a>(
    samples: &'a [Sample],
    options: &ReadOptions,
) -> Option<(&'a Sample, &'a SampleRow)> {
    let named = samples.iter().filter_map(|sample| {
        let (roles, header) = sample.named_header(options)?;
        // One familiar word is too little to overrule what the rows say about the delimiter.
        let is_credible = roles > 1 || best_split(samples)?.delimiter == sample.delimiter;
        is_credible.then_some((roles, sample, header))
    });
    // Of equals, `max_by_key` takes the last.
    let best = named.rev().max_by_key(|&(roles, ..)| roles);
    best.map(|(_, sample, header)| (sample, header))
        .or_else(|| {
            let mut samples = samples.iter();
            samples.find_map(|sample| Some((sample, sample.commented_header(options)?)))
        })
}

fn best_split(samples: &[Sample]) -> Option<&Sample> {
    let mut splitting = samples.iter().filter(|sample| sample.is_split());
    match (splitting.next()?, splitting.next()) {
        (commas, Some(spaces))
            if commas.delimiter == Delimiter::Comma && spaces.has_only_numeric_commas() =>
        {
            Some(spaces)
        }
        (first, _) => Some(first),
    }
}

/// Whether `first` is all words, and has one above a column of values.
fn is_unfamiliar_header<'a>(
    first: &SampleRow,
    below: impl Iterator<Item = &'a SampleRow> + Clone,
) -> bool {
    let tops_numbers = |column: usize| {
        !is_missing(&first.cells[column]) && below.clone().any(|row| row.number(column).is_some())
    };
    !first.has_number_from(0) && (2..first.cells.len()).any(tops_numbers)
}

/// Whether a first row such as `0,1,2,3` is unlikely to be a link: its first cell is empty, or the
/// next row's nodes are words, or its 3 would be a factor.
fn is_unlike_a_link(first: &SampleRow, second: &SampleRow, options: &ReadOptions) -> bool {
    let is_name = |column| second.number(column).is_none();
    let has_gain = first.cells.len() == 4
        && options.gains == Gains::Refuse
        && Role::ALL.iter().all(|&role| options.column(role).is_none());
    first.cells[0].is_empty() || is_name(0) && is_name(1) || has_gain
}
