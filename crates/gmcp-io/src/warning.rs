use crate::escape::{quoted, quoted_list};
use crate::{Format, Role};

/// Something that the user should know about a file that was read or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Warning {
    /// No column is recognised for a value, while others go unused.
    #[error(
        "no {role} column is recognised, so {}; --{role}-column chooses one of the unused: {}",
        if *.role == Role::Capacity { "capacities are unlimited" } else { "every factor is 1" },
        quoted_list(.unused)
    )]
    #[non_exhaustive]
    UnusedColumns { role: Role, unused: Vec<String> },

    /// A query file has columns besides its sources and targets.
    #[error(
        "a query is only its two nodes, so these columns are ignored: {}; --supply sets the amount of all",
        quoted_list(.unused)
    )]
    #[non_exhaustive]
    UnusedQueryColumns { unused: Vec<String> },

    /// A [`SideTable`](crate::SideTable) has columns that nothing asked for.
    #[error("these columns are ignored: {}", quoted_list(.unused))]
    #[non_exhaustive]
    IgnoredColumns { unused: Vec<String> },

    /// A column of a table with no header is taken by its place alone.
    #[error("the table has no header; column {number} is read as the {role} (--{role}-column)")]
    #[non_exhaustive]
    AssumedColumn { role: Role, number: usize },

    /// The text is not UTF-8, and is read as Windows-1252.
    #[error("the text is not UTF-8 and is read as Windows-1252; --encoding names another")]
    AssumedEncoding,

    /// A number such as `1.250` is read with a decimal point, though nothing confirms it.
    #[error(
        "{} is read with a decimal point; if the point groups thousands, pass --decimal comma",
        quoted(.value)
    )]
    #[non_exhaustive]
    AssumedDecimalPoint { value: String },

    /// A GraphML or JSON file does not say whether it is directed.
    #[error("the file does not say whether it is directed; it is read so, unless --undirected")]
    AssumedDirected,

    /// A header announces percentages, yet no value exceeds 1.
    #[error("{} is read as percentages, as its name says, yet none is above 1%", quoted(.name))]
    #[non_exhaustive]
    SmallPercentages { name: String },

    /// Lines that have the shape of arcs are skipped as titles or comments.
    #[error("{count} line(s) that could be arcs are skipped as {reason}, first line {first_line}")]
    #[non_exhaustive]
    SkippedLines {
        count: u64,
        first_line: u64,
        reason: &'static str,
    },

    /// An option has no meaning for the file's format.
    #[error("{flag} is ignored, since the file's format is {format}")]
    #[non_exhaustive]
    IgnoredOption { flag: String, format: Format },

    /// A table has no place for nodes without arcs.
    #[error("{count} node(s) without arcs are left out; every format but a table keeps them")]
    #[non_exhaustive]
    DroppedNodes { count: usize },

    /// The format has no place for the default source and target.
    #[error("the default source and target are left out; DIMACS and .gmcp keep them")]
    DroppedEndpoints,

    /// The format can say that supply defaults to 1 only through arcs that all lack a capacity.
    #[error("the default supply of 1 is left out; DIMACS and .gmcp keep it")]
    DroppedSupply,

    /// The format cannot mark the undirected edges.
    #[error("{count} undirected edge(s) are written as two arcs each, so arc indices change")]
    #[non_exhaustive]
    SplitEdges { count: usize },
}
