//! The paper's formulation (1) of the best route, as a mixed-integer program.

use std::io::{self, Write};

use gmcp_graph::{ArcRef, GraphView, Query, Real};

use super::program::{Column, Entry, Program, Row};
use super::{bound, lp, mps, unit};
use crate::arithmetic::most_entering;
use crate::{ExportError, Model};

impl<F: Real> Model<'_, F> {
    /// The number that exported files have in place of infinite capacities, or `None` if there are
    /// none. Some best route fits within it, so the optimum does not change.
    ///
    /// It fails if the model is unbounded, so call it first to avoid creating a file in vain. It
    /// takes O(n + m log n), and up to O(nm) if arcs of infinite capacity have gains.
    pub fn capacity_bound(&self) -> Result<Option<f64>, ExportError> {
        bound::capacity_bound(self.graph, self.query)
    }

    /// Writes the model in CPLEX LP format. Writes are buffered.
    ///
    /// The variables are `vs`, `vt`, and `x7` and `y7` for the arc with id 7; comments give each
    /// arc's place in the input. If the graph has gains, arcs out of the target are closed: a gain
    /// cycle through the target would otherwise deliver flow that no path carries.
    pub fn write_lp(&self, writer: impl Write) -> Result<(), ExportError> {
        self.write_lp_in_units(1.0, writer)
    }

    /// Writes the model of [`write_lp`](Self::write_lp) in free MPS format.
    ///
    /// It minimises `−vt`, because solvers do not agree on how an MPS file asks for a maximum.
    pub fn write_mps(&self, writer: impl Write) -> Result<(), ExportError> {
        self.write_mps_in_units(1.0, writer)
    }

    /// A unit to export the model in, if its amounts are too large or too small for solvers, whose
    /// tolerances are absolute. GLPK finds 0 where capacities are bit rates. It is a power of 1000.
    pub fn suggested_unit(&self) -> Result<Option<f64>, ExportError> {
        Ok(unit::suggest(RouteProgram::new(self, 1.0)?.largest_limit()))
    }

    /// Like [`write_lp`](Self::write_lp), with every amount divided by `unit`. So is the optimum.
    pub fn write_lp_in_units(&self, unit: f64, mut writer: impl Write) -> Result<(), ExportError> {
        Ok(lp::write(&RouteProgram::new(self, unit)?, &mut writer)?)
    }

    /// Like [`write_mps`](Self::write_mps), with every amount divided by `unit`.
    pub fn write_mps_in_units(&self, unit: f64, mut writer: impl Write) -> Result<(), ExportError> {
        Ok(mps::write(&RouteProgram::new(self, unit)?, &mut writer)?)
    }
}

struct RouteProgram<'g, F> {
    graph: GraphView<'g, F>,
    query: Query<F>,
    capacity_bound: Option<f64>,
    /// What every amount is divided by.
    unit: f64,
}

impl<'g, F: Real> RouteProgram<'g, F> {
    fn new(model: &Model<'g, F>, unit: f64) -> Result<Self, ExportError> {
        let program = Self {
            graph: model.graph,
            query: model.query,
            capacity_bound: model.capacity_bound()?,
            unit,
        };
        unit::check(unit, program.largest_limit())?;
        Ok(program)
    }

    /// The largest coefficient of a `y`, before it is scaled.
    fn largest_limit(&self) -> f64 {
        let limits = self.graph.arcs().map(|arc| self.limit(arc));
        limits.fold(0.0, f64::max)
    }

    /// The coefficient of the arc's `y` in (1d): the most that may enter it.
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
}

impl<F: Real> Program for RouteProgram<'_, F> {
    const IS_ROUTE: bool = true;

    fn rows(&self) -> impl Iterator<Item = Row> {
        let nodes = || self.graph.nodes();
        let balances = nodes().map(Row::Balance);
        let choices = (nodes().filter(|&node| node != self.query.target())).map(Row::OneArcOut);
        let capacities = self.graph.arcs().map(|arc| Row::Capacity(arc.id()));
        balances.chain(choices).chain(capacities)
    }

    fn continuous_entries(&self) -> impl Iterator<Item = Entry> {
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

    fn binary_entries(&self) -> impl Iterator<Item = Entry> {
        self.graph.arcs().flat_map(|arc| {
            let y = Column::Chosen(arc.id());
            let choice = (Row::OneArcOut(arc.tail()), y, 1.0);
            let choice = (arc.tail() != self.query.target()).then_some(choice);
            choice
                .into_iter()
                .chain([(Row::Capacity(arc.id()), y, -self.limit(arc) / self.unit)])
        })
    }

    fn binaries(&self) -> impl Iterator<Item = Column> {
        self.graph.arcs().map(|arc| Column::Chosen(arc.id()))
    }

    fn upper_bounds(&self) -> impl Iterator<Item = (Column, f64)> {
        let supply = self.query.supply().widen().abs() / self.unit;
        supply
            .is_finite()
            .then_some((Column::Sent, supply))
            .into_iter()
    }

    fn write_legend(&self, mark: char, out: &mut dyn Write) -> io::Result<()> {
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
