//! Writes a network as node-link JSON.

use std::borrow::Cow;
use std::io;

use crate::text::Printer;
use crate::{Warning, escape};

pub(crate) fn write(printer: &mut Printer<'_>) -> io::Result<()> {
    let links = printer.links()?;
    let is_undirected = links.is_undirected();
    let has_capacities = printer.settle_capacities();
    if !has_capacities && printer.network.graph().arc_count() == 0 {
        printer.warnings.push(Warning::DroppedSupply);
    }
    let capacities = printer.network.graph().view().capacities();
    if has_capacities && capacities.contains(&f64::INFINITY) {
        printer.warnings.push(Warning::InfinityAsText);
    }
    printer.drop_endpoints();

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
    printer.each_link(&links, is_undirected, |printer, link| {
        printer.text(std::mem::replace(&mut separator, ",\n"));
        printer.text("    {\"source\": ").name(link.from, string);
        printer.text(", \"target\": ").name(link.to, string);
        if link.values.capacity.is_finite() {
            printer.text(", \"capacity\": ").float(link.values.capacity);
        } else if has_capacities {
            printer.text(", \"capacity\": \"inf\"");
        }
        printer.text(", \"factor\": ").float(link.values.factor);
        printer.text("}");
    })?;
    printer.text("\n  ]\n}\n");
    Ok(())
}

fn string(name: &str) -> Cow<'_, str> {
    escape::json(name).into()
}
