//! The linear program of a flow, as files for LP solvers.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use gmcp_graph::{ArcId, NodeId};

use super::Model;
use crate::export::unit_for;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Flow(ArcId),
    Sent(NodeId),
    Received(NodeId),
    TotalSent,
    TotalDelivered,
}

/// An equation whose right side is 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Equation {
    Balance(NodeId),
    Sending,
    Delivery,
}

struct Column {
    variable: Variable,
    limit: f64,
    entries: [Option<(Equation, f64)>; 2],
}

impl Model<'_> {
    /// Writes the linear program in CPLEX LP format. Writes are buffered.
    ///
    /// It maximises `vt`, the total delivered; with an amount to deliver it fixes `vt` and minimises
    /// `vs`, the total sent. `x7` enters the arc with id 7, and node 3 sends `s3` and receives `t3`.
    pub fn write_lp(&self, writer: impl Write) -> io::Result<()> {
        self.write_lp_in_units(1.0, writer)
    }

    /// Writes the program of [`write_lp`](Self::write_lp) in free MPS format, where a maximum of
    /// `vt` is a minimum of `−vt`.
    pub fn write_mps(&self, writer: impl Write) -> io::Result<()> {
        self.write_mps_in_units(1.0, writer)
    }

    /// A unit to export the program in, as [for a route](crate::Model::suggested_unit).
    pub fn suggested_unit(&self) -> Option<f64> {
        unit_for(self.largest_limit())
    }

    /// Like [`write_lp`](Self::write_lp), with every amount divided by `unit`. So is the optimum.
    pub fn write_lp_in_units(&self, unit: f64, writer: impl Write) -> io::Result<()> {
        let mut entries = Vec::new();
        entries.try_reserve_exact(2 * self.columns().count())?;
        for column in self.columns() {
            let placed = column.entries.into_iter().flatten();
            entries.extend(placed.map(|(equation, value)| (equation, column.variable, value)));
        }
        entries.sort_unstable_by_key(|&(equation, variable, _)| (equation, variable));

        let mut out = BufWriter::new(writer);
        self.write_legend('\\', unit, &mut out)?;
        let objective = if self.delivery.is_some() {
            "Minimize\n z: vs"
        } else {
            "Maximize\n z: vt"
        };
        writeln!(out, "{objective}\nSubject To")?;
        for terms in entries.chunk_by(|a, b| a.0 == b.0) {
            write!(out, " {}:", terms[0].0)?;
            // Short lines suit the strictest readers.
            for (line, terms) in terms.chunks(5).enumerate() {
                out.write_all(if line == 0 { b"" } else { b"\n   " })?;
                for &(_, variable, value) in terms {
                    let sign = if value < 0.0 { '-' } else { '+' };
                    write!(out, " {sign} {:?} {variable}", value.abs())?;
                }
            }
            writeln!(out, " = 0")?;
        }
        writeln!(out, "Bounds")?;
        for column in self.columns().filter(|column| column.limit.is_finite()) {
            writeln!(
                out,
                " 0 <= {} <= {:?}",
                column.variable,
                column.limit / unit
            )?;
        }
        if let Some(amount) = self.fixed_delivery()? {
            writeln!(out, " vt = {:?}", amount / unit)?;
        }
        writeln!(out, "End")?;
        out.flush()
    }

    /// Like [`write_mps`](Self::write_mps), with every amount divided by `unit`.
    pub fn write_mps_in_units(&self, unit: f64, writer: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(writer);
        self.write_legend('*', unit, &mut out)?;
        writeln!(out, "NAME gmcp FREE\nROWS\n N z")?;
        let balances = self.graph.nodes().map(Equation::Balance);
        for equation in balances.chain([Equation::Sending, Equation::Delivery]) {
            writeln!(out, " E {equation}")?;
        }
        writeln!(out, "COLUMNS")?;
        let (objective, weight) = match self.delivery {
            Some(_) => (Variable::TotalSent, 1.0),
            None => (Variable::TotalDelivered, -1.0),
        };
        for Column {
            variable, entries, ..
        } in self.columns()
        {
            for (equation, value) in entries.into_iter().flatten() {
                writeln!(out, " {variable} {equation} {value:?}")?;
            }
            if variable == objective {
                writeln!(out, " {variable} z {weight:?}")?;
            }
        }
        writeln!(out, "RHS\nBOUNDS")?;
        for column in self.columns().filter(|column| column.limit.is_finite()) {
            writeln!(
                out,
                " UP bound {} {:?}",
                column.variable,
                column.limit / unit
            )?;
        }
        if let Some(amount) = self.fixed_delivery()? {
            writeln!(out, " FX bound vt {:?}", amount / unit)?;
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }

    fn fixed_delivery(&self) -> io::Result<Option<f64>> {
        if self.delivery == Some(f64::INFINITY) {
            return Err(io::Error::other(
                "a linear program cannot ask for an infinite delivery",
            ));
        }
        Ok(self.delivery)
    }

    /// The arcs that can carry something somewhere.
    fn useful_arcs(&self) -> impl Iterator<Item = gmcp_graph::ArcRef> {
        let arcs = self.graph.arcs();
        arcs.filter(|arc| arc.capacity() > 0.0 && arc.factor() > 0.0 && arc.tail() != arc.head())
    }

    fn columns(&self) -> impl Iterator<Item = Column> {
        let column = |variable, limit, first, second| Column {
            variable,
            limit,
            entries: [Some(first), second],
        };
        let flows = self.useful_arcs().map(move |arc| {
            let leaving = (Equation::Balance(arc.tail()), 1.0);
            let arriving = (Equation::Balance(arc.head()), -arc.factor());
            column(
                Variable::Flow(arc.id()),
                arc.capacity(),
                leaving,
                Some(arriving),
            )
        });
        let terminals = self.graph.nodes().flat_map(move |node| {
            let (supply, demand) = (self.supplies[node.index()], self.demands[node.index()]);
            let balance = Equation::Balance(node);
            [
                column(
                    Variable::Sent(node),
                    supply,
                    (balance, -1.0),
                    Some((Equation::Sending, 1.0)),
                ),
                column(
                    Variable::Received(node),
                    demand,
                    (balance, 1.0),
                    Some((Equation::Delivery, 1.0)),
                ),
            ]
        });
        flows
            .chain(terminals.filter(|column| column.limit > 0.0))
            .chain([
                column(
                    Variable::TotalSent,
                    f64::INFINITY,
                    (Equation::Sending, -1.0),
                    None,
                ),
                column(
                    Variable::TotalDelivered,
                    f64::INFINITY,
                    (Equation::Delivery, -1.0),
                    None,
                ),
            ])
    }

    fn largest_limit(&self) -> f64 {
        let limits = self
            .columns()
            .map(|column| column.limit)
            .chain(self.delivery);
        limits.filter(|limit| limit.is_finite()).fold(0.0, f64::max)
    }

    fn write_legend(&self, mark: char, unit: f64, out: &mut impl Write) -> io::Result<()> {
        if unit != 1.0 {
            let largest = self.largest_limit();
            if !(unit > 0.0 && (largest == 0.0 || (largest / unit).is_normal())) {
                let problem = format!("the model's amounts cannot be put in units of {unit:e}");
                return Err(io::Error::other(problem));
            }
            writeln!(out, "{mark} Amounts are in units of {unit:e}")?;
        }
        writeln!(
            out,
            "{mark} Generalized flow: vs is sent in all, vt is delivered"
        )?;
        writeln!(out, "{mark} A node sends s and receives t; x enters an arc")?;
        self.useful_arcs().try_for_each(|arc| {
            let (id, index, tail, head) = (arc.id(), arc.input_index(), arc.tail(), arc.head());
            writeln!(
                out,
                "{mark} x{id}: input arc {index} from node {tail} to node {head}"
            )
        })
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flow(arc) => write!(f, "x{arc}"),
            Self::Sent(node) => write!(f, "s{node}"),
            Self::Received(node) => write!(f, "t{node}"),
            Self::TotalSent => f.write_str("vs"),
            Self::TotalDelivered => f.write_str("vt"),
        }
    }
}

impl Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Balance(node) => write!(f, "balance{node}"),
            Self::Sending => f.write_str("sending"),
            Self::Delivery => f.write_str("delivery"),
        }
    }
}
