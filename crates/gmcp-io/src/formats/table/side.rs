//! Reads the tables that go with a network: queries, supplies and demands.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::layout::{Layout, SkippedLines};
use super::rows::{Line, Splitter};
use super::{formulas, sheet};
use crate::base::message::message;
use crate::escape::{Place, quoted_list, unguard};
use crate::network::Notes;
use crate::text::{Bytes, Text};
use crate::values::columns::ValueColumns;
use crate::values::number::{Cell, Numbers, Value};
use crate::values::roles::find_named;
use crate::{Header, Message, Network, NodeId, ReadError, ReadErrorKind, ReadOptions, Warning};

/// A table that goes with a network, read once and a row at a time. It may be as untidy as a
/// network's table, and every error names its file and line.
///
/// ```
/// use gmcp_io::{ReadOptions, SideTable};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("wells.csv");
/// std::fs::write(&path, "Supply (l/s);Node\n1,5;north\n")?;
/// let (mut table, [node, supply]) = SideTable::open(&path, ["node", "supply"], &ReadOptions::new())?;
/// while table.next_row()? {
///     let amount = table.amount(supply)?.ok_or_else(|| table.error("the supply is missing"))?;
///     assert_eq!((table.text(node), amount), ("north", 1.5));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SideTable<'n> {
    path: Option<PathBuf>,
    text: Text<'static>,
    layout: Layout,
    splitter: Splitter,
    numbers: Numbers,
    /// The network that a file of queries asks about.
    queried: Option<&'n Network>,
    used: Vec<Option<usize>>,
    /// The columns that have been searched for the decimal mark.
    searched: Vec<usize>,
    comments: SkippedLines,
    /// The row's cells, each with whether a workbook holds it as a number.
    cells: Vec<(String, bool)>,
    warnings: Vec<Warning>,
    /// A hint for an error in the first row, which may be a header whose names are not known.
    header_hint: Option<Message>,
    rows: u64,
    line: u64,
}

impl<'n> SideTable<'n> {
    /// Opens a table, or standard input if `path` is `-`, and finds the columns that it must have.
    /// With no header they are its first columns. Of the options only the encoding and the
    /// decimal mark apply, so that those of the network can be passed.
    pub fn open<const N: usize>(
        path: impl AsRef<Path>,
        names: [&str; N],
        options: &ReadOptions,
    ) -> Result<(Self, [usize; N]), ReadError> {
        Self::open_path(path.as_ref(), &names, None, options).map(Self::with_columns)
    }

    /// Like [`open`](Self::open), for the content of a file. Its errors name no file.
    pub fn from_bytes<const N: usize>(
        content: Vec<u8>,
        names: [&str; N],
        options: &ReadOptions,
    ) -> Result<(Self, [usize; N]), ReadError> {
        let size = Some(content.len() as u64);
        let bytes = Bytes::new(std::io::Cursor::new(content), size, |_, _| {})?;
        Self::start(bytes, &names, None, options).map(Self::with_columns)
    }

    /// Like [`open`](Self::open) with `from` and `to`, for queries about `network`. Its nodes tell
    /// a header or a comment from a query.
    pub fn open_queries(
        path: impl AsRef<Path>,
        network: &'n Network,
        options: &ReadOptions,
    ) -> Result<(Self, [usize; 2]), ReadError> {
        Self::open_path(path.as_ref(), &["from", "to"], Some(network), options)
            .map(Self::with_columns)
    }

    fn with_columns<const N: usize>(self) -> (Self, [usize; N]) {
        let columns = std::array::from_fn(|at| self.used[at].expect("these were required"));
        (self, columns)
    }

    fn open_path(
        path: &Path,
        names: &[&str],
        queried: Option<&'n Network>,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let mut table = Bytes::open(path, |_, _| {})
            .and_then(|bytes| Self::start(bytes, names, queried, options))
            .map_err(|error| error.in_file(path))?;
        table.path = Some(path.into());
        Ok(table)
    }

    fn start(
        bytes: Bytes<'static>,
        names: &[&str],
        queried: Option<&'n Network>,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let mut notes = Notes::default();
        let fits = |text: &Text<'_>| {
            let layout = detect(text, names, queried);
            layout.is_ok_and(|it| it.header_line.is_some() && required(&it, names).is_ok())
        };
        let mut text = match bytes.is_zip() {
            true => sheet::open(bytes, None, &fits, &mut notes)?,
            false => Text::new(bytes, options.encoding)?,
        };
        let header = format!("this table has the columns `{}`", names.join(","));
        let layout = detect(&text, names, queried).map_err(|error| {
            let is_placed = error.line().is_some();
            error.with_hint((!is_placed).then(|| message!("{}", header)))
        })?;
        let line = layout.header_line.unwrap_or(1);
        let columns = required(&layout, names).map_err(|error| error.at_line(line))?;
        text.advance(layout.start);
        Ok(Self {
            path: None,
            text,
            splitter: Splitter::new(layout.delimiter),
            numbers: Numbers::new(options.decimal_mark, layout.lone_point()),
            queried,
            used: columns.into_iter().map(Some).collect(),
            searched: Vec::new(),
            comments: SkippedLines::default(),
            cells: vec![Default::default(); layout.names.len()],
            warnings: notes.warnings,
            header_hint: layout
                .header_line
                .is_none()
                .then(|| message!("if that is a header, {}", header)),
            rows: 0,
            layout,
            line,
        })
    }

    /// A column that the table may have. Letter case, punctuation and a unit do not count.
    pub fn column(&mut self, name: &str) -> Result<Option<usize>, ReadError> {
        let column = find_named(name, &self.layout.names).map_err(|error| self.locate(error))?;
        self.used.push(column);
        Ok(column)
    }

    /// Moves to the next row, at first to the first. Returns `false` if there is none.
    pub fn next_row(&mut self) -> Result<bool, ReadError> {
        let mut is_row = false;
        while !is_row {
            let found = self.splitter.visit_next(&mut self.text, |line, text| {
                let used = self.used.iter().flatten().copied();
                match (line, self.queried) {
                    (Line::Row(row), _)
                        if self.layout.is_sheet
                            && !formulas::is_in_table(&self.layout, row, used)? => {}
                    (Line::Row(row), _) if self.layout.accepts(row)? => {
                        (is_row, self.line) = (true, text.line());
                        for (column, (cell, is_number)) in self.cells.iter_mut().enumerate() {
                            *is_number = self.layout.cell(row, Some(column)).is_number;
                            cell.clear();
                            cell.push_str(&unguard(&row.text(column), Place::Table));
                        }
                    }
                    (Line::Comment(comment), Some(network)) => {
                        check_comment(comment, &self.layout, network)?;
                    }
                    (Line::Comment(comment), None) if self.layout.could_be_row(comment) => {
                        self.comments.add(text.line());
                    }
                    _ => {}
                }
                Ok(())
            });
            if !found.map_err(|error| self.in_file(error))? {
                break;
            }
        }
        self.rows += 1;
        Ok(is_row)
    }

    /// A cell of the row. It is empty if the row has no such cell.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |(text, _)| text)
    }

    /// A cell as an amount from 0 to infinity, or `None` if it is empty or says `NA` or the like.
    pub fn amount(&mut self, column: usize) -> Result<Option<f64>, ReadError> {
        let cell = match self.cells.get(column) {
            Some((text, is_number)) => Cell::new(text.trim(), *is_number),
            None => Cell::default(),
        };
        if self.numbers.mark().is_none() && !self.searched.contains(&column) {
            self.searched.push(column);
            let below = || self.layout.shown_mark(self.text.rest(), &[Some(column)]);
            if let Some(mark) = cell.shown_mark().or_else(below) {
                self.numbers = Numbers::new(Some(mark), self.layout.lone_point());
            }
        }
        let amount = match self.numbers.read(cell, 0) {
            Ok(Value::Missing) => Ok(None),
            Ok(Value::Plain(amount)) if amount >= 0.0 => Ok(Some(amount)),
            Ok(_) => {
                let (value, rule) = (cell.text.into(), "an amount is a number of 0 or more");
                Err(ReadErrorKind::OutOfRange { value, rule }.into())
            }
            Err(error) => Err(error),
        };
        amount.map_err(|error| self.locate_in(column, error))
    }

    /// A cell as a whole number, or `None` if it is empty or says `NA` or the like. It may be
    /// spelled as any amount, such as `2e7` or `5.0`, but beyond 2⁵³ only plain digits are exact.
    pub fn whole(&mut self, column: usize) -> Result<Option<u64>, ReadError> {
        const LEAST_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        if let Ok(number) = self.text(column).trim().parse() {
            return Ok(Some(number));
        }
        let amount = self.amount(column);
        let is_ambiguous = match amount.as_ref().map_err(ReadError::kind) {
            Ok(_) => self.numbers.unconfirmed().is_some(),
            Err(kind) => matches!(kind, ReadErrorKind::AmbiguousNumber { .. }),
        };
        let problem = match amount {
            _ if is_ambiguous => "whose mark may be decimal or may group digits; leave it out",
            Ok(None) => return Ok(None),
            Ok(Some(it)) if it.fract() == 0.0 && it < LEAST_INEXACT => return Ok(Some(it as u64)),
            _ => "not a whole number in range",
        };
        let name = self.layout.names.get(column).map_or("", String::as_str);
        let [name, cell] = [name, self.text(column)].map(crate::escape::terminal);
        Err(self.error(format_args!("{name} is `{cell}`, {problem}")))
    }

    /// The node that a cell names.
    pub fn node(&self, column: usize, network: &Network) -> Result<NodeId, ReadError> {
        (network.node(self.text(column)))
            .map_err(|error| self.locate_in(column, ReadErrorKind::UnknownNode(error).into()))
    }

    /// An error that names the file and the row's line, or before the first row the header's.
    pub fn error(&self, problem: impl Display) -> ReadError {
        self.locate(ReadError::malformed(problem.to_string()))
    }

    /// What was assumed or left unused. Show these to the user after the last row.
    pub fn warnings(&self) -> Vec<Warning> {
        let unused = ValueColumns::default().unused(&self.layout.names, &self.used);
        let warnings = [
            (!unused.is_empty()).then_some(Warning::IgnoredColumns { unused }),
            self.comments.warning("comments"),
            self.layout.assumed_point(&self.numbers),
            (self.text.is_encoding_assumed()).then_some(Warning::AssumedEncoding),
        ];
        (self.warnings.iter().cloned())
            .chain(warnings.into_iter().flatten())
            .collect()
    }

    fn locate(&self, error: ReadError) -> ReadError {
        self.in_file(error.at_line(self.line))
    }

    fn in_file(&self, error: ReadError) -> ReadError {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    fn locate_in(&self, column: usize, error: ReadError) -> ReadError {
        let name = self.layout.names.get(column).map_or("", String::as_str);
        let hint = self.header_hint.clone().filter(|_| self.rows == 1);
        self.locate(error.in_column(name).with_hint(hint))
    }
}

fn detect(text: &Text<'_>, names: &[&str], queried: Option<&Network>) -> Result<Layout, ReadError> {
    let options = ReadOptions::expecting(names);
    // A table that needs only one column may have no delimiter to detect.
    let list = (names.len() == 1).then(|| Layout::of_one_column(text));
    let mut layout = match (list.flatten(), Layout::detect(text, &options)) {
        (Some(list), table) if table.is_err() || required(&list, names).is_ok() => list,
        (_, table) => table?,
    };
    if let Some(network) = queried {
        // In a network with nodes called `source` and `sink`, that row is a query.
        let is_node = |name: &String| network.names().find(name).is_some();
        let starts_with_nodes = layout.names.iter().take(2).all(is_node);
        let is_plain_header = layout.names.starts_with(&["from".into(), "to".into()]);
        if layout.header_line.is_some() && starts_with_nodes && !is_plain_header {
            layout = Layout::detect(text, &options.with_header(Header::Absent))?;
        }
        let mut title = text.rest()[..layout.start].split(['\n', '\r']);
        title.try_for_each(|line| check_comment(line, &layout, network))?;
    }
    // Answers are matched to queries by their order, so no row may be skipped.
    if let Some(line) = layout.titles.first() {
        let problem = "this line is not part of the table; remove it, or start it with #";
        return Err(ReadError::malformed(problem).at_line(line));
    }
    Ok(layout)
}

fn required(layout: &Layout, names: &[&str]) -> Result<Vec<usize>, ReadError> {
    let column = |(place, name): (usize, &&str)| {
        let found = match layout.header_line {
            Some(_) => find_named(name, &layout.names).ok().flatten(),
            None => Some(place).filter(|&place| place < layout.names.len()),
        };
        found.ok_or_else(|| {
            let wanted = format!("`{}`", names.join("` and one `"));
            let found = quoted_list(&layout.names);
            ReadError::malformed(format!(
                "the header needs one column {wanted} (found: {found})"
            ))
        })
    };
    names.iter().enumerate().map(column).collect()
}

/// Fails if a comment's first cell, with its `#`, is a node.
fn check_comment(line: &str, layout: &Layout, network: &Network) -> Result<(), ReadError> {
    match line.split_once(char::from(layout.delimiter.byte())) {
        Some((name, _)) if name.starts_with('#') && network.names().find(name).is_some() => {
            Err(ReadErrorKind::AmbiguousComment { name: name.into() }.into())
        }
        _ => Ok(()),
    }
}
