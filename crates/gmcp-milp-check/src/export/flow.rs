//! The linear program of a flow.

use std::io::{self, Write};

use gmcp_graph::ArcRef;

use super::program::Column::{self, Delivered, Flow, ReceivedBy, Sent, SentBy};
use super::program::Row::{self, Balance, Delivery, Sending};
use super::program::{Entry, Program};
use super::{lp, mps, unit};
use crate::flow::Model;

/// A variable with its upper bound, and its coefficients in two rows.
type Variable = (Column, f64, [(Row, f64); 2]);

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
        unit::suggest(self.largest_limit())
    }

    /// Like [`write_lp`](Self::write_lp), with every amount divided by `unit`. So is the optimum.
    pub fn write_lp_in_units(&self, unit: f64, mut writer: impl Write) -> io::Result<()> {
        lp::write(&FlowProgram::new(self, unit)?, &mut writer)
    }

    /// Like [`write_mps`](Self::write_mps), with every amount divided by `unit`.
    pub fn write_mps_in_units(&self, unit: f64, mut writer: impl Write) -> io::Result<()> {
        mps::write(&FlowProgram::new(self, unit)?, &mut writer)
    }

    /// The arcs that can carry something to another node.
    fn useful_arcs(&self) -> impl Iterator<Item = ArcRef> {
        let arcs = self.graph.arcs();
        arcs.filter(|arc| arc.capacity() > 0.0 && arc.factor() > 0.0 && arc.tail() != arc.head())
    }

    /// All but the two totals.
    fn variables(&self) -> impl Iterator<Item = Variable> {
        let flows = self.useful_arcs().map(|arc| {
            let (tail, head) = (Balance(arc.tail()), Balance(arc.head()));
            (
                Flow(arc.id()),
                arc.capacity(),
                [(tail, 1.0), (head, -arc.factor())],
            )
        });
        let terminals = self.graph.nodes().flat_map(|node| {
            let (supply, demand) = (self.supplies[node.index()], self.demands[node.index()]);
            let balance = Balance(node);
            [
                (SentBy(node), supply, [(balance, -1.0), (Sending, 1.0)]),
                (ReceivedBy(node), demand, [(balance, 1.0), (Delivery, 1.0)]),
            ]
        });
        flows.chain(terminals.filter(|&(_, limit, _)| limit > 0.0))
    }

    fn largest_limit(&self) -> f64 {
        let limits = self.variables().map(|(_, limit, _)| limit);
        let finite = limits.chain(self.delivery).filter(|it| it.is_finite());
        finite.fold(0.0, f64::max)
    }
}

struct FlowProgram<'m> {
    model: &'m Model<'m>,
    /// What every amount is divided by.
    unit: f64,
}

impl<'m> FlowProgram<'m> {
    fn new(model: &'m Model<'_>, unit: f64) -> io::Result<Self> {
        unit::check(unit, model.largest_limit())?;
        if model.delivery == Some(f64::INFINITY) {
            let problem = "a linear program cannot ask for an infinite delivery";
            return Err(io::Error::other(problem));
        }
        Ok(Self { model, unit })
    }
}

impl Program for FlowProgram<'_> {
    const IS_ROUTE: bool = false;

    fn rows(&self) -> impl Iterator<Item = Row> {
        let balances = self.model.graph.nodes().map(Balance);
        balances.chain([Sending, Delivery])
    }

    fn continuous_entries(&self) -> impl Iterator<Item = Entry> {
        let entries = |(column, _, rows): Variable| rows.map(|(row, value)| (row, column, value));
        let totals = [(Sending, Sent, -1.0), (Delivery, Delivered, -1.0)];
        self.model.variables().flat_map(entries).chain(totals)
    }

    fn upper_bounds(&self) -> impl Iterator<Item = (Column, f64)> {
        let limited = self.model.variables().filter(|it| it.1.is_finite());
        limited.map(|(column, limit, _)| (column, limit / self.unit))
    }

    fn fixed_delivery(&self) -> Option<f64> {
        self.model.delivery.map(|amount| amount / self.unit)
    }

    fn write_legend(&self, mark: char, out: &mut dyn Write) -> io::Result<()> {
        if self.unit != 1.0 {
            writeln!(out, "{mark} Amounts are in units of {:e}", self.unit)?;
        }
        writeln!(
            out,
            "{mark} Generalized flow: vs is sent in all, vt is delivered"
        )?;
        writeln!(out, "{mark} A node sends s and receives t; x enters an arc")?;
        self.model.useful_arcs().try_for_each(|arc| {
            let (id, index, tail, head) = (arc.id(), arc.input_index(), arc.tail(), arc.head());
            writeln!(
                out,
                "{mark} x{id}: input arc {index} from node {tail} to node {head}"
            )
        })
    }
}
