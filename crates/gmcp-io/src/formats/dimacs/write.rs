//! Writes a network as a DIMACS max-flow file.

use std::io;

use crate::network::names::Naming;
use crate::text::Printer;
use crate::{Warning, escape};

pub(crate) fn write(printer: &mut Printer<'_>) -> io::Result<()> {
    let network = printer.network;
    let graph = network.graph().view();
    let links = printer.links()?;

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
    let has_infinity = graph.capacities().contains(&f64::INFINITY);
    let warnings = [
        (network.source.and(network.target).is_none()).then_some(Warning::MissingEndpoints),
        has_factors.then_some(Warning::ExtendedDimacs { what: "factors" }),
        has_infinity.then_some(Warning::ExtendedDimacs {
            what: "unlimited capacities",
        }),
    ];
    printer.warnings.extend(warnings.into_iter().flatten());
    printer.each_link(&links, false, |printer, arc| {
        printer.text("a ").integer(arc.from.index() + 1);
        printer.text(" ").integer(arc.to.index() + 1);
        printer.text(" ").float(arc.values.capacity);
        if has_factors {
            printer.text(" ").float(arc.values.factor);
        }
        printer.text("\n");
    })
}
