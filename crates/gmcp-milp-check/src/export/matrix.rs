//! The model's coefficients, stated once for both formats.

use std::fmt::{self, Display};
use std::io::{self, Write};

use gmcp_graph::{ArcId, ArcRef, GraphView, NodeId, Query, Real};

use crate::arithmetic::most_entering;
use crate::{ExportError, Model};

/// A variable. Its name is made of ids, so it is safe whatever the nodes are called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Flow(ArcId),
    Chosen(ArcId),
    Sent,
    Delivered,
}

/// A constraint: (1b), (1c) or (1d).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Row {
    Balance(NodeId),
    OneArcOut(NodeId),
    Capacity(ArcId),
}

/// One coefficient.
pub(super) type Entry = (Row, Column, f64);

pub(super) struct Matrix<'g, F> {
    pub(super) graph: GraphView<'g, F>,
    query: Query<F>,
    capacity_bound: Option<f64>,
    /// What every amount is divided by.
    unit: f64,
}

impl<'g, F: Real> Matrix<'g, F> {
    pub(super) fn new(model: &Model<'g, F>, unit: f64) -> Result<Self, ExportError> {
        let matrix = Self {
            graph: model.graph,
            query: model.query,
            capacity_bound: model.capacity_bound()?,
            unit,
        };
        let largest = matrix.largest_limit();
        if unit > 0.0
            && unit.is_finite()
            && (unit == 1.0 || largest == 0.0 || (largest / unit).is_normal())
        {
            Ok(matrix)
        } else {
            let problem = format!("the model's amounts cannot be put in units of {unit:e}");
            Err(io::Error::new(io::ErrorKind::InvalidInput, problem).into())
        }
    }

    /// The largest coefficient of a `y`, before it is scaled.
    pub(super) fn largest_limit(&self) -> f64 {
        let limits = self.graph.arcs().map(|arc| self.limit(arc));
        limits.fold(0.0, f64::max)
    }

    /// The upper bound on `vs`, if there is one.
    pub(super) fn supply(&self) -> Option<f64> {
        Some(self.query.supply().widen().abs() / self.unit).filter(|supply| supply.is_finite())
    }

    /// Every row, some of which may have no entries.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row> {
        let choosing = self
            .graph
            .nodes()
            .filter(|&node| node != self.query.target());
        let balances = self.graph.nodes().map(Row::Balance);
        let capacities = self.graph.arcs().map(|arc| Row::Capacity(arc.id()));
        balances
            .chain(choosing.map(Row::OneArcOut))
            .chain(capacities)
    }

    /// The entries of each `x`, `vs` and `vt`, column by column.
    pub(super) fn continuous_entries(&self) -> impl Iterator<Item = Entry> {
        let flows = self.graph.arcs().flat_map(|arc| {
            let (x, factor) = (Column::Flow(arc.id()), arc.factor().widen());
            // A row may name a variable only once.
            let (leaving, arriving) = if arc.tail() == arc.head() {
                (1.0 - factor, None)
            } else {
                (1.0, Some(-factor))
            };
            [
                Some((Row::Balance(arc.tail()), x, leaving)),
                arriving.map(|value| (Row::Balance(arc.head()), x, value)),
                Some((Row::Capacity(arc.id()), x, 1.0)),
            ]
        });
        flows.flatten().chain([
            (Row::Balance(self.query.source()), Column::Sent, -1.0),
            (Row::Balance(self.query.target()), Column::Delivered, 1.0),
        ])
    }

    /// The entries of each `y`, column by column.
    pub(super) fn binary_entries(&self) -> impl Iterator<Item = Entry> {
        self.graph.arcs().flat_map(|arc| {
            let y = Column::Chosen(arc.id());
            let choice = (Row::OneArcOut(arc.tail()), y, 1.0);
            let choice = (arc.tail() != self.query.target()).then_some(choice);
            choice
                .into_iter()
                .chain([(Row::Capacity(arc.id()), y, -self.limit(arc) / self.unit)])
        })
    }

    fn limit(&self, arc: ArcRef<F>) -> f64 {
        // By (1c), only the target can lead flow out of a cycle. Closing its arcs therefore keeps
        // the optimum that of the best simple path, even with gain cycles.
        if self.graph.has_gains() && arc.tail() == self.query.target() {
            return 0.0;
        }
        match self.capacity_bound {
            Some(bound) if arc.capacity().is_infinite() => bound,
            _ => most_entering(arc.capacity().widen(), arc.factor().widen()),
        }
    }

    /// Explains the file in comments that begin with `mark`.
    pub(super) fn write_legend(&self, mark: char, out: &mut impl Write) -> io::Result<()> {
        let (source, target) = (self.query.source(), self.query.target());
        writeln!(
            out,
            "{mark} Generalized maximum capacity path from node {source} to node {target}"
        )?;
        writeln!(
            out,
            "{mark} vs is sent, vt is delivered, x enters an arc, y chooses it"
        )?;
        if self.unit != 1.0 {
            writeln!(out, "{mark} Amounts are in units of {:e}", self.unit)?;
        }
        if let Some(bound) = self.capacity_bound.map(|bound| bound / self.unit) {
            writeln!(out, "{mark} {bound:?} stands in for infinite capacities")?;
        }
        self.graph.arcs().try_for_each(|arc| {
            let (id, index, tail, head) = (arc.id(), arc.input_index(), arc.tail(), arc.head());
            writeln!(
                out,
                "{mark} x{id}, y{id}: input arc {index} from node {tail} to node {head}"
            )
        })
    }
}

impl Row {
    /// Whether the row is `= right side`, as opposed to `≤ right side`.
    pub(super) fn is_equation(self) -> bool {
        matches!(self, Self::Balance(_))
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
        }
    }
}

impl Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flow(arc) => write!(f, "x{arc}"),
            Self::Chosen(arc) => write!(f, "y{arc}"),
            Self::Sent => f.write_str("vs"),
            Self::Delivered => f.write_str("vt"),
        }
    }
}
