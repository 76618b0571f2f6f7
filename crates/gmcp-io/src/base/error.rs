use std::collections::TryReserveError;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use gmcp_graph::GraphError;

use crate::escape::{quoted, quoted_list, terminal};
use crate::{DecimalMark, Encoding, Format, NameError, Role, UnknownNode};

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
    /// Another way to read the file, in which the error would not arise.
    hint: Option<String>,
}

/// The cause of a [`ReadError`]. Each message names the flag, if any, that settles it.
#[derive(Debug, thiserror::Error)]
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
        "this looks like {what}; the formats are CSV, Excel, GraphML, GML, JSON, TNTP, DIMACS and .gmcp"
    )]
    #[non_exhaustive]
    UnsupportedFormat { what: &'static str },

    /// The bytes are not text in the encoding that was given or detected.
    #[error("the text is not valid {encoding}; name the file's encoding with --encoding")]
    #[non_exhaustive]
    InvalidText { encoding: Encoding },

    /// The file breaks the rules of its format.
    #[error("{problem}")]
    #[non_exhaustive]
    Malformed { problem: String },

    /// A table's first row could be column names or an arc.
    #[error(
        "{} could be column names or an arc; pass --header no, or --header yes with \
         --from-column and --to-column",
        quoted_list(.cells)
    )]
    #[non_exhaustive]
    AmbiguousHeader { cells: Vec<String> },

    /// A column that is needed, or that an option names, is not there.
    #[error(
        "there is no {role} column{}; choose one with --{role}-column (found: {})",
        .wanted.as_deref().map_or(String::new(), |name| format!(" {}", quoted(name))),
        quoted_list(.found)
    )]
    #[non_exhaustive]
    MissingColumn {
        role: Role,
        wanted: Option<String>,
        found: Vec<String>,
    },

    /// Several columns could play one role.
    #[error(
        "{} could each be the {role} column; choose with --{role}-column NAME or NUMBER",
        quoted_list(.candidates)
    )]
    #[non_exhaustive]
    AmbiguousColumn { role: Role, candidates: Vec<String> },

    /// Options give one column two roles.
    #[error("{} is chosen by both --{first}-column and --{second}-column", quoted(.name))]
    #[non_exhaustive]
    ReusedColumn {
        name: String,
        first: Role,
        second: Role,
    },

    /// A column is called just `loss`.
    #[error(
        "the column {} could be the share lost or the share kept; name it with --loss-column \
         (0.05 delivers 95%) or --factor-column (0.05 delivers 5%)",
        quoted(.name)
    )]
    #[non_exhaustive]
    AmbiguousLoss { name: String },

    /// A loss in decibels is taken for a factor.
    #[error("column {} is a loss in decibels, not a factor; name it with --loss-column", quoted(.name))]
    #[non_exhaustive]
    Decibels { name: String },

    /// A table has no header, and its columns are not plainly `from,to,capacity,factor`.
    #[error(
        "the table has {count} columns and no header to say what they hold; give their numbers \
         with --capacity-column, --factor-column or --loss-column, or if it has no values, those \
         of the nodes with --from-column and --to-column"
    )]
    #[non_exhaustive]
    UnnamedColumns { count: usize },

    /// A row has more cells than the table has columns, or too few.
    #[error(
        "the row has {found} cell(s) where the table has {expected}; put a name or number that \
         holds the delimiter in double quotes, or pass --delimiter"
    )]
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
    #[error(
        "{} could have a decimal mark or a thousands separator; pass --decimal point or \
         --decimal comma",
        quoted(.value)
    )]
    #[non_exhaustive]
    AmbiguousNumber { value: String },

    /// A number has another decimal mark than the rest of the file.
    #[error(
        "{} does not fit the decimal {mark} that the file is read with; correct it, or pass \
         --decimal",
        quoted(.value)
    )]
    #[non_exhaustive]
    MixedDecimalMarks { value: String, mark: DecimalMark },

    /// A number is not valid for its role, or is beyond the range of `f64`.
    #[error("{} is out of range; {rule}", quoted(.value))]
    #[non_exhaustive]
    OutOfRange { value: String, rule: &'static str },

    /// A factor exceeds 1, and gains are not allowed.
    #[error(
        "{} makes a factor above 1; write a percentage like 95% or 0.95, or pass --allow-gains \
         for a real gain",
        quoted(.value)
    )]
    #[non_exhaustive]
    UnexpectedGain { value: String },

    /// Some arcs lack a value, and there is no default. The error's line is that of the first.
    #[error(
        "the {role} is missing on {count} of {total} links, first here; fill it in or pass \
         --default-{role}"
    )]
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

    pub(crate) fn with_hint(mut self, hint: Option<impl Into<String>>) -> Self {
        self.0.hint = hint.map(Into::into);
        self
    }

    pub(crate) fn in_column(mut self, column: &str) -> Self {
        self.0.column = Some(column.to_owned());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            self.path().map(|path| shown(path, "standard input")),
            self.line().map(|line| format!("line {line}")),
            self.column().map(|name| format!("column {}", quoted(name))),
        ];
        let place: Vec<String> = place.into_iter().flatten().collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        self.kind().fmt(f)?;
        (self.0.hint.iter()).try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for ReadError {}

impl From<ReadErrorKind> for ReadError {
    #[cold]
    fn from(kind: ReadErrorKind) -> Self {
        Self(Box::new(Located {
            kind,
            path: None,
            line: None,
            column: None,
            hint: None,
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
