use super::message::message;
use crate::escape::{quoted, quoted_list};
use crate::{DecimalMark, Format, Message, Remedy, Role};

/// Something that the user should know about a file that was read or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
// A variant with no message of its own recommends an option, and is worded in `advice`.
#[error("{}", self.advice().unwrap_or_default())]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Warning {
    /// No column is recognised for a value, while others go unused.
    #[non_exhaustive]
    UnusedColumns { role: Role, unused: Vec<String> },

    /// A query file has columns besides its sources and targets.
    #[non_exhaustive]
    UnusedQueryColumns { unused: Vec<String> },

    /// A [`SideTable`](crate::SideTable) has columns that nothing asked for.
    #[error("these columns are ignored: {}", quoted_list(.unused))]
    #[non_exhaustive]
    IgnoredColumns { unused: Vec<String> },

    /// A column of a table with no header is taken by its place alone.
    #[non_exhaustive]
    AssumedColumn { role: Role, number: usize },

    /// The text is not UTF-8, and is read as Windows-1252.
    AssumedEncoding,

    /// A number such as `1.250` is read with a decimal point, though nothing confirms it.
    #[non_exhaustive]
    AssumedDecimalPoint { value: String },

    /// A file of a format that has both kinds does not say whether it is directed.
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

    /// The file says something about directions that is not understood.
    #[non_exhaustive]
    UnclearDirection { statement: String },

    /// Links are marked as one-way in an undirected graph, where their ends have no order.
    #[error(
        "{} marks {count} link(s) as one-way, but the graph is undirected, so they go both ways",
        quoted(.name)
    )]
    #[non_exhaustive]
    OpenedOneWayLinks { name: String, count: usize },

    /// Every link that is marked as two-way is also listed in the other direction.
    #[error(
        "the links that {} marks as two-way are all listed in both directions, so each is one arc",
        quoted(.name)
    )]
    #[non_exhaustive]
    RepeatedTwoWayLinks { name: String },

    /// A column that is not used has the name of a value for the way back.
    #[non_exhaustive]
    UnusedReverseColumn { name: String },

    /// A column that is not used may say that some links are out of service.
    #[error("{} is not used, so every link is open; remove those that are out of service", quoted(.name))]
    #[non_exhaustive]
    UnusedStatusColumn { name: String },

    /// Links between the buses of a power grid are read one way.
    #[non_exhaustive]
    OneWayBuses { from: String, to: String },

    /// Names differ only in letter case, padding or the spelling of a number.
    #[error(
        "{count} name(s) differ from another only in spelling, such as {} and {}; they are \
         separate nodes",
        quoted(.one), quoted(.other)
    )]
    #[non_exhaustive]
    SimilarNames {
        count: usize,
        one: String,
        other: String,
    },

    /// A node has a name that programs write where a value is missing.
    #[error("{} is read as a node, which joins all links that have it; if it marks a missing name, remove them", quoted(.name))]
    #[non_exhaustive]
    PlaceholderName { name: String },

    /// A column's values may not mean what they are taken for.
    #[error("{} {doubt}", quoted(.name))]
    #[non_exhaustive]
    DoubtfulValues { name: String, doubt: &'static str },

    /// Nodes share a value of the attribute that names them.
    #[error("{count} nodes share their names, so each has its id added, as in {}", quoted(.example))]
    #[non_exhaustive]
    RepeatedLabels { count: usize, example: String },

    /// Nodes lack the attribute that names the others.
    #[error("{count} node(s) have no {}, and go by their ids", quoted(.name))]
    #[non_exhaustive]
    UnlabelledNodes { name: String, count: usize },

    /// Links name nodes that the list of nodes lacks.
    #[error("links name {count} node(s) that are not listed, such as {}; they are added", quoted(.example))]
    #[non_exhaustive]
    UnlistedNodes { count: usize, example: String },

    /// The file could be laid out in another way than it is read.
    #[error("{doubt}")]
    #[non_exhaustive]
    AssumedLayout { doubt: String, message: Message },

    /// A TNTP file closes its zones to through traffic, which a network cannot express.
    #[error(
        "the file allows no route through the nodes below {first_open}, but routes may use them"
    )]
    #[non_exhaustive]
    OpenedZones { first_open: u64 },

    /// An option has no meaning for the file's format.
    #[non_exhaustive]
    IgnoredOption {
        flag: String,
        format: Format,
        option: Remedy,
    },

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

    /// JSON has no number for an infinite capacity.
    #[error(
        "unlimited capacities are written as the string \"inf\", since JSON has no such \
         number; in networkx apply float() to them, or write GraphML"
    )]
    InfinityAsText,

    /// A DIMACS file is written without the source or the sink that other programs need.
    MissingEndpoints,

    /// A DIMACS file has values that only gmcp reads.
    #[error("{what} are an extension of DIMACS, which other programs refuse or misread")]
    #[non_exhaustive]
    ExtendedDimacs { what: &'static str },

    /// The format cannot mark the undirected edges.
    #[error("{count} undirected edge(s) are written as two arcs each, so arc indices change")]
    #[non_exhaustive]
    SplitEdges { count: usize },
}

/// The `doubt` about a column of losses beside one of factors.
pub(crate) const UNUSED_LOSS: &str =
    "is not used, since there is a factor; --loss-column takes it instead";

impl Warning {
    /// The warning, for a front end that spells options in its own way.
    pub fn message(&self) -> Message {
        self.advice().unwrap_or_else(|| message!("{}", self))
    }

    /// The message, if it recommends an option.
    fn advice(&self) -> Option<Message> {
        let column = |role| Remedy::Column(role, None);
        #[rustfmt::skip]
        let message = match self {
            Self::UnusedColumns { role, unused } => message!(
                "no {} column is recognised, so {}; {} chooses one of the unused: {}", role,
                if *role == Role::Capacity { "capacities are unlimited" } else { "every factor is 1" },
                column(*role), quoted_list(unused)),
            Self::UnusedQueryColumns { unused } => message!(
                "a query is only its two nodes, so these columns are ignored: {}; {} sets the amount \
                 of all, and {} reads `supply` and `deliver`",
                quoted_list(unused), Remedy::Supply, Remedy::PerQuery),
            Self::AssumedColumn { role, number } => message!(
                "the table has no header; column {} is read as the {} ({})",
                number, role, column(*role)),
            Self::AssumedEncoding => message!(
                "the text is not UTF-8 and is read as Windows-1252; {} names another",
                Remedy::Encoding),
            Self::AssumedDecimalPoint { value } => message!(
                "{} is read with a decimal point; if the point groups thousands, pass {}",
                quoted(value), Remedy::Decimal(Some(DecimalMark::Comma))),
            Self::AssumedDirected => message!(
                "the file does not say whether it is directed; it is read so, unless {}", Remedy::Undirected),
            Self::UnclearDirection { statement } => message!(
                "{} is not understood, and links are read one way, as listed; if all go both ways, \
                 pass {}", statement, Remedy::Undirected),
            Self::UnusedReverseColumn { name } => message!(
                "{} is not used; if it is a value for the way back, pass {}, {} or {}", quoted(name),
                column(Role::ReverseCapacity), column(Role::ReverseFactor), column(Role::ReverseLoss)),
            Self::OneWayBuses { from, to } => message!(
                "links are read one way, from {} to {}; if they are lines, which go both ways, pass {}",
                quoted(from), quoted(to), Remedy::Undirected),
            Self::DoubtfulValues { name, doubt: UNUSED_LOSS } => message!(
                "{} is not used, since there is a factor; {} takes it instead",
                quoted(name), column(Role::Loss)),
            Self::AssumedLayout { message, .. } => message.clone(),
            Self::IgnoredOption { option, format, .. } => message!(
                "{} is ignored, since the file's format is {}", *option, format),
            Self::MissingEndpoints => message!(
                "other programs need a source and a sink in a DIMACS file; give {}",
                Remedy::DefaultEnds),
            _ => return None,
        };
        Some(message)
    }

    pub(crate) fn assumed_layout(message: Message) -> Self {
        let doubt = message.to_string();
        Self::AssumedLayout { doubt, message }
    }

    pub(crate) fn unlisted<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<Self> {
        let example = names.next()?.into();
        let count = 1 + names.count();
        Some(Self::UnlistedNodes { count, example })
    }
}
