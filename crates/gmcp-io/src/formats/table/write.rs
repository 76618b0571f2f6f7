//! Writes a network as the plain table `from,to,capacity,factor`.

use std::io;

use crate::escape::csv_field;
use crate::text::Printer;
use crate::{Network, Warning};
use gmcp_graph::memory::collected;

pub(crate) fn write(printer: &mut Printer<'_>, delimiter: &str) -> io::Result<()> {
    let links = printer.links()?;
    let has_capacities = printer.settle_capacities();
    printer.drop_endpoints();
    if let count @ 1.. = isolated_nodes(printer.network)? {
        printer.warnings.push(Warning::DroppedNodes { count });
    }

    printer.text("from").text(delimiter).text("to");
    if has_capacities {
        printer.text(delimiter).text("capacity");
    }
    printer.text(delimiter).text("factor\n");
    printer.each_link(&links, false, |printer, arc| {
        printer.name(arc.from, csv_field).text(delimiter);
        printer.name(arc.to, csv_field).text(delimiter);
        if has_capacities {
            printer.float(arc.values.capacity).text(delimiter);
        }
        printer.float(arc.values.factor).text("\n");
    })
}

fn isolated_nodes(network: &Network) -> io::Result<usize> {
    let graph = network.graph().view();
    let rows = graph.offsets().windows(2);
    let mut is_isolated = collected(rows.map(|row| row[0] == row[1]))?;
    if is_isolated.contains(&true) {
        for &head in graph.heads() {
            is_isolated[head as usize] = false;
        }
    }
    Ok(is_isolated.into_iter().filter(|&is| is).count())
}
