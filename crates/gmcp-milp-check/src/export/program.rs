//! A linear program, as the writers of both formats see it.

use std::fmt::{self, Display};
use std::io::{self, Write};

use gmcp_graph::{ArcId, NodeId};

/// A variable. Its name is made of ids, so it is safe whatever the nodes are called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Flow(ArcId),
    Chosen(ArcId),
    SentBy(NodeId),
    ReceivedBy(NodeId),
    /// The two totals each stand in one row.
    Sent,
    Delivered,
}

/// A constraint. The first three are the paper's (1b), (1c) and (1d), and the last two add up a
/// flow's totals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Row {
    Balance(NodeId),
    OneArcOut(NodeId),
    Capacity(ArcId),
    Sending,
    Delivery,
}

/// One coefficient.
pub(super) type Entry = (Row, Column, f64);

/// The model of a route or of a flow. Its parts are streamed, so that MPS needs no copy of it.
pub(super) trait Program {
    /// Whether this is the mixed-integer program of a route. Its MPS file has a section of integer
    /// variables, even an empty one. Its LP file leaves out coefficients of 1, and empty bounds.
    const IS_ROUTE: bool;

    /// Explains the file in comments that begin with `mark`.
    fn write_legend(&self, mark: char, out: &mut dyn Write) -> io::Result<()>;

    /// Every row, some of which may have no entries.
    fn rows(&self) -> impl Iterator<Item = Row>;

    /// The entries of the variables that are not binary, column by column.
    fn continuous_entries(&self) -> impl Iterator<Item = Entry>;

    /// The entries of the binary variables, column by column.
    fn binary_entries(&self) -> impl Iterator<Item = Entry> {
        std::iter::empty()
    }

    /// The binary variables.
    fn binaries(&self) -> impl Iterator<Item = Column> {
        std::iter::empty()
    }

    /// The finite upper bounds. Every variable is 0 or more.
    fn upper_bounds(&self) -> impl Iterator<Item = (Column, f64)>;

    /// With a fixed delivery the program minimises what is sent. Otherwise it maximises the delivery.
    fn fixed_delivery(&self) -> Option<f64> {
        None
    }
}

impl Row {
    /// Whether the row is `= right side`, as opposed to `≤ right side`.
    pub(super) fn is_equation(self) -> bool {
        !matches!(self, Self::OneArcOut(_) | Self::Capacity(_))
    }

    pub(super) fn right_side(self) -> u8 {
        matches!(self, Self::OneArcOut(_)).into()
    }
}

impl Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Balance(node) => write!(f, "balance{node}"),
            Self::OneArcOut(node) => write!(f, "choice{node}"),
            Self::Capacity(arc) => write!(f, "capacity{arc}"),
            Self::Sending => f.write_str("sending"),
            Self::Delivery => f.write_str("delivery"),
        }
    }
}

impl Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flow(arc) => write!(f, "x{arc}"),
            Self::Chosen(arc) => write!(f, "y{arc}"),
            Self::SentBy(node) => write!(f, "s{node}"),
            Self::ReceivedBy(node) => write!(f, "t{node}"),
            Self::Sent => f.write_str("vs"),
            Self::Delivered => f.write_str("vt"),
        }
    }
}
