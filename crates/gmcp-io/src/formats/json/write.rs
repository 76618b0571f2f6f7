//! Writes a network as node-link JSON.

use std::borrow::Cow;
use std::io;

use crate::network::links::FileLink;
use crate::text::Printer;
use crate::{Warning, escape};

pub(crate) fn write(printer: &mut Printer<'_>) -> io::Result<()> {
    let links = printer.links()?;
    let is_undirected = links.is_undirected();
    let has_capacities = printer.settle_capacities();
    if !has_capacities && printer.network.graph().arc_count() == 0 {
        printer.warnings.push(Warning::DroppedSupply);
    }
    printer.drop_endpoints();
    if !is_undirected {
        printer.split_edges(&links);
    }

    printer.text("{\n  \"directed\": ");
    printer.text(if is_undirected { "false" } else { "true" });
    printer.text(",\n  \"multigraph\": true,\n  \"graph\": {},\n  \"nodes\": [");
    let mut separator = "\n";
    for node in printer.network.graph().view().nodes() {
        printer.text(std::mem::replace(&mut separator, ",\n"));
        printer.text("    {\"id\": ").name(node, string);
        printer.text("}").end_item()?;
    }
    printer.text("\n  ],\n  \"edges\": [");
    let mut separator = "\n";
    let mut print = |link: FileLink| {
        printer.text(std::mem::replace(&mut separator, ",\n"));
        printer.text("    {\"source\": ").name(link.from, string);
        printer.text(", \"target\": ").name(link.to, string);
        if link.capacity.is_finite() {
            printer.text(", \"capacity\": ").float(link.capacity);
        } else if has_capacities {
            printer.text(", \"capacity\": \"inf\"");
        }
        printer.text(", \"factor\": ").float(link.factor);
        printer.text("}").end_link(link)
    };
    if is_undirected {
        links.iter().try_for_each(&mut print)?;
    } else {
        links
            .iter()
            .flat_map(FileLink::arcs)
            .try_for_each(&mut print)?;
    }
    printer.text("\n  ]\n}\n");
    Ok(())
}

fn string(name: &str) -> Cow<'_, str> {
    escape::json(name).into()
}
