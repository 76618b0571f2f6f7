//! Writes a network as a DIMACS max-flow file.

use std::io;

use crate::escape;
use crate::network::links::FileLink;
use crate::network::names::Naming;
use crate::text::Printer;

pub(crate) fn write(printer: &mut Printer<'_>) -> io::Result<()> {
    let network = printer.network;
    let graph = network.graph().view();
    let links = printer.links()?;
    printer.split_edges(&links);

    printer.text("p max ").integer(graph.node_count());
    printer.text(" ").integer(graph.arc_count()).text("\n");
    if !network.has_capacities {
        printer.text("c gmcp no-capacities\n");
    }
    match &network.names.0 {
        Naming::Numbered { first: 0, .. } => _ = printer.text("c gmcp numbered-from 0\n"),
        Naming::Numbered { .. } => {}
        Naming::Listed(names) => {
            for (name, number) in names.iter().zip(1..) {
                printer.text("c gmcp name ").integer(number).text(" ");
                printer.text(&escape::json(name)).text("\n").end_item()?;
            }
        }
    }
    for (node, end) in [(network.source, " s\n"), (network.target, " t\n")] {
        if let Some(node) = node {
            printer.text("n ").integer(node.index() + 1).text(end);
        }
    }
    // Without factors the file is plain DIMACS, which any max-flow code reads.
    let has_factors = graph.factors().iter().any(|&factor| factor != 1.0);
    for arc in links.iter().flat_map(FileLink::arcs) {
        printer.text("a ").integer(arc.from.index() + 1);
        printer.text(" ").integer(arc.to.index() + 1);
        printer.text(" ").float(arc.capacity);
        if has_factors {
            printer.text(" ").float(arc.factor);
        }
        printer.text("\n").end_link(arc)?;
    }
    Ok(())
}
