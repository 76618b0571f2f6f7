use std::collections::TryReserveError;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use gmcp_graph::GraphError;

use super::message::message;
use crate::escape::{quoted, quoted_list, terminal};
use crate::{DecimalMark, Encoding, Format, Header, Message, NameError, Remedy, Role, UnknownNode};

/// Why a file could not be read, and where in it.
///
/// ```
/// use gmcp_io::{ReadErrorKind, ReadOptions};
///
/// let table = "from,to,factor\na,b,95\n";
/// let error = gmcp_io::read_from(table.as_bytes(), &ReadOptions::new()).unwrap_err();
/// assert!(matches!(error.kind(), ReadErrorKind::UnexpectedGain { .. }));
/// assert_eq!((error.line(), error.column()), (Some(2), Some("factor")));
/// ```
#[derive(Debug)]
pub struct ReadError(Box<Located>);

#[derive(Debug)]
struct Located {
    kind: ReadErrorKind,
    path: Option<PathBuf>,
    line: Option<u64>,
    column: Option<String>,
    /// The cause in words, and perhaps another way to read the file.
    message: Message,
}

/// The cause of a [`ReadError`]. Each message names the option, if any, that settles it.
#[derive(Debug, thiserror::Error)]
// A variant with no message of its own recommends an option, and is worded in `advice`.
#[error("{}", self.advice().unwrap_or_default())]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum ReadErrorKind {
    /// The file could not be opened, read or decompressed.
    #[error("{0}")]
    Io(io::Error),

    /// The file has no content.
    #[error("the file is empty, or holds only comments")]
    Empty,

    /// The file is of a known kind that is not read.
    #[error(
        "this looks like {what}; the formats are CSV, Excel, GraphML, GML, JSON, TNTP, MATPOWER, DIMACS and .gmcp"
    )]
    #[non_exhaustive]
    UnsupportedFormat { what: &'static str },

    /// The bytes are not text in the encoding that was given or detected.
    #[non_exhaustive]
    InvalidText { encoding: Encoding },

    /// The file breaks the rules of its format.
    #[error("{problem}")]
    #[non_exhaustive]
    Malformed { problem: String },

    /// A table's first row could be column names or an arc.
    #[non_exhaustive]
    AmbiguousHeader { cells: Vec<String> },

    /// A column that is needed, or that an option names, is not there.
    #[non_exhaustive]
    MissingColumn {
        role: Role,
        wanted: Option<String>,
        found: Vec<String>,
    },

    /// Several columns could play one role.
    #[non_exhaustive]
    AmbiguousColumn { role: Role, candidates: Vec<String> },

    /// Options give one column two roles.
    #[non_exhaustive]
    ReusedColumn {
        name: String,
        first: Role,
        second: Role,
    },

    /// A column is called just `loss`.
    #[non_exhaustive]
    AmbiguousLoss { name: String },

    /// A loss in decibels is taken for a factor.
    #[non_exhaustive]
    Decibels { name: String },

    /// A table has no header, and its columns are not plainly `from,to,capacity,factor`.
    #[non_exhaustive]
    UnnamedColumns { count: usize },

    /// A row has more cells than the table has columns, or too few.
    #[non_exhaustive]
    RowLength { expected: usize, found: usize },

    /// A line starts with `#`, and so does a node's name.
    #[error(
        "this could be a comment or an arc, since the node {} also starts with #; put such names \
         in double quotes, and a space after the # of a comment",
        quoted(.name)
    )]
    #[non_exhaustive]
    AmbiguousComment { name: String },

    /// A node's name is empty or declared twice.
    #[error("{0}")]
    InvalidName(NameError),

    /// A query names a node that is not in the network.
    #[error("{0}")]
    UnknownNode(UnknownNode),

    /// A value is not a number.
    #[error("{} is not a number", quoted(.value))]
    #[non_exhaustive]
    InvalidNumber { value: String },

    /// Nothing shows whether a number's mark is decimal or groups thousands.
    #[non_exhaustive]
    AmbiguousNumber { value: String },

    /// A number has another decimal mark than the rest of the file.
    #[non_exhaustive]
    MixedDecimalMarks { value: String, mark: DecimalMark },

    /// A number is not valid for its role, or is beyond the range of `f64`.
    #[error("{} is out of range; {rule}", quoted(.value))]
    #[non_exhaustive]
    OutOfRange { value: String, rule: &'static str },

    /// A factor exceeds 1, and gains are not allowed.
    #[non_exhaustive]
    UnexpectedGain { value: String },

    /// Some arcs lack a value, and there is no default. The error's line is that of the first.
    #[non_exhaustive]
    MissingValues { role: Role, count: u64, total: u64 },

    /// A `.gmcp` file is cut short or damaged.
    #[error("the .gmcp file is damaged: {problem}")]
    #[non_exhaustive]
    Corrupt { problem: String },

    /// A `.gmcp` file comes from a later release.
    #[error("the .gmcp file has version {version}, which needs a newer gmcp")]
    #[non_exhaustive]
    NewerVersion { version: u32 },

    /// The file is past one of the [`limits`](crate::limits).
    #[error("the file is past the limit of {limit} {what}")]
    #[non_exhaustive]
    LimitExceeded { what: &'static str, limit: u64 },

    /// The graph does not fit in memory or in 32-bit ids.
    #[error("{0}")]
    Graph(GraphError),
}

impl ReadErrorKind {
    /// The message, if it recommends an option.
    fn advice(&self) -> Option<Message> {
        let column = |role: &Role| Remedy::Column(*role, None);
        let [from, to, capacity, factor, loss, ..] = Role::ALL.each_ref().map(column);
        let decimal = |mark| Remedy::Decimal(Some(mark));
        #[rustfmt::skip]
        let message = match self {
            Self::InvalidText { encoding } => message!(
                "the text is not valid {}; name the file's encoding with {}",
                encoding, Remedy::Encoding),
            Self::AmbiguousHeader { cells } => message!(
                "{} could be column names or an arc; pass {}, or {} with {} and {}",
                quoted_list(cells), Remedy::Header(Header::Absent), Remedy::Header(Header::Present),
                from, to),
            Self::MissingColumn { role, wanted, found } => message!(
                "there is no {} column{}; choose one with {} (found: {})",
                role, wanted.as_deref().map_or(String::new(), |name| format!(" {}", quoted(name))),
                column(role), quoted_list(found)),
            Self::AmbiguousColumn { role, candidates } => message!(
                "{} could each be the {} column; choose with {} NAME or NUMBER",
                quoted_list(candidates), role, column(role)),
            Self::ReusedColumn { name, first, second } => message!(
                "{} is chosen by both {} and {}", quoted(name), column(first), column(second)),
            Self::AmbiguousLoss { name } => message!(
                "the column {} could be the share lost or the share kept; name it with {} \
                 (0.05 delivers 95%) or {} (0.05 delivers 5%)", quoted(name), loss, factor),
            Self::Decibels { name } => message!(
                "column {} is a loss in decibels, not a factor; name it with {}", quoted(name), loss),
            Self::UnnamedColumns { count } => message!(
                "the table has {} columns and no header to say what they hold; give their numbers \
                 with {}, {} or {}, or if it has no values, those of the nodes with {} and {}",
                count, capacity, factor, loss, from, to),
            Self::RowLength { expected, found } => message!(
                "the row has {} cell(s) where the table has {}; put a name or number that holds the \
                 delimiter in double quotes, or pass {}", found, expected, Remedy::Delimiter),
            Self::AmbiguousNumber { value } => message!(
                "{} could have a decimal mark or a thousands separator; pass {} or {}",
                quoted(value), decimal(DecimalMark::Point), decimal(DecimalMark::Comma)),
            Self::MixedDecimalMarks { value, mark } => message!(
                "{} does not fit the decimal {} that the file is read with; correct it, or pass {}",
                quoted(value), mark, Remedy::Decimal(None)),
            Self::UnexpectedGain { value } => message!(
                "{} makes a factor above 1; write a percentage like 95% or 0.95, or pass {} for a \
                 real gain", quoted(value), Remedy::AllowGains),
            Self::MissingValues { role, count, total } => message!(
                "the {} is missing on {} of {} links, first here; fill it in or pass {}",
                role, count, total, Remedy::Default(*role, None)),
            Self::UnknownNode(error) => error.message(),
            _ => return None,
        };
        Some(message)
    }
}

impl ReadError {
    /// The cause.
    pub fn kind(&self) -> &ReadErrorKind {
        &self.0.kind
    }

    /// The file, unless a stream was read.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column or attribute: its name, or its number in a table with no header.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The place and the cause, for a front end that spells options in its own way.
    pub fn message(&self) -> Message {
        let place = [
            self.path().map(|path| shown(path, "standard input")),
            self.line().map(|line| format!("line {line}")),
            self.column().map(|name| format!("column {}", quoted(name))),
        ];
        let place = Vec::from_iter(place.into_iter().flatten()).join(", ");
        let colon = if place.is_empty() { "" } else { ": " };
        message!("{}{}", place, colon).followed_by(self.0.message.clone())
    }

    /// An error of no particular kind that recommends an option.
    pub(crate) fn advising(message: Message) -> Self {
        let mut error = Self::malformed(message.to_string());
        error.0.message = message;
        error
    }

    /// Marks where a text of ours, which the kind holds as a string, spells out these remedies.
    pub(crate) fn mentioning(mut self, remedies: &[Remedy]) -> Self {
        self.0.message = Message::from_flags(&self.0.kind.to_string(), remedies);
        self
    }

    pub(crate) fn unsupported(what: &'static str) -> Self {
        ReadErrorKind::UnsupportedFormat { what }.into()
    }

    pub(crate) fn malformed(problem: impl Into<String>) -> Self {
        let problem = problem.into();
        ReadErrorKind::Malformed { problem }.into()
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    /// Sets the line, unless a more exact one is known.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Adds another way to read the file, in which the error would not arise.
    pub(crate) fn with_hint(mut self, hint: Option<Message>) -> Self {
        if let Some(hint) = hint {
            self.0.message = (self.0.message.followed_by(message!("; "))).followed_by(hint);
        }
        self
    }

    pub(crate) fn in_column(mut self, column: &str) -> Self {
        self.0.column = Some(column.to_owned());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for ReadError {}

impl From<ReadErrorKind> for ReadError {
    #[cold]
    fn from(kind: ReadErrorKind) -> Self {
        Self(Box::new(Located {
            message: kind.advice().unwrap_or_else(|| message!("{}", kind)),
            kind,
            path: None,
            line: None,
            column: None,
        }))
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        // Errors of our own travel through `Read` implementations inside an `io::Error`.
        let own = error.downcast::<Self>();
        own.unwrap_or_else(|error| ReadErrorKind::Io(error).into())
    }
}

impl From<GraphError> for ReadError {
    fn from(error: GraphError) -> Self {
        ReadErrorKind::Graph(error).into()
    }
}

impl From<TryReserveError> for ReadError {
    fn from(error: TryReserveError) -> Self {
        GraphError::from(error).into()
    }
}

impl From<NameError> for ReadError {
    fn from(error: NameError) -> Self {
        ReadErrorKind::InvalidName(error).into()
    }
}

/// Why a file could not be written. A file that was there is as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum WriteError {
    /// No [`Format`] was given, and the path's extension names none that is written.
    #[error(
        "the extension of {} names no format that is written; use .{}, .{}, .{}, .{}, .{} or .{}, each with an \
         optional .gz",
        shown(.path, "standard output"),
        Format::Csv, Format::Tsv, Format::GraphMl, Format::Json, Format::Dimacs, Format::Gmcp
    )]
    #[non_exhaustive]
    UnknownFormat { path: PathBuf },

    /// The file could not be created, filled or put in place.
    #[error("cannot write {}: {error}", shown(.path, "standard output"))]
    #[non_exhaustive]
    Io { path: PathBuf, error: io::Error },
}

fn shown(path: &Path, dash: &str) -> String {
    match &*path.to_string_lossy() {
        "-" => dash.to_owned(),
        path => terminal(path).into_owned(),
    }
}
