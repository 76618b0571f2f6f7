//! Writes a network as GraphML.

use std::io;

use crate::escape::xml;
use crate::network::names::Naming;
use crate::text::Printer;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"#;

pub(crate) fn write(printer: &mut Printer<'_>) -> io::Result<()> {
    let links = printer.links()?;
    // GraphML can mix the two kinds, but igraph misreads such a file and networkx refuses it.
    let is_undirected = links.is_undirected();
    let has_capacities = printer.settle_capacities();
    printer.drop_endpoints();

    printer.text(OPENING);
    // igraph numbers the nodes from 0, and knows their names only as an attribute.
    let has_names = !matches!(printer.network.names.0, Naming::Numbered { first: 0, .. });
    if has_names {
        printer.text("  <key id=\"name\" for=\"node\" attr.name=\"name\" attr.type=\"string\"/>\n");
    }
    if has_capacities {
        key(printer, "capacity");
    }
    key(printer, "factor");
    let prefix = if is_undirected { "un" } else { "" };
    printer.text("  <graph edgedefault=\"").text(prefix);
    printer.text("directed\">\n");
    for node in printer.network.graph().view().nodes() {
        printer.text("    <node id=\"").name(node, xml);
        if has_names {
            printer.text("\"><data key=\"name\">").name(node, xml);
            printer.text("</data></node>\n").end_item()?;
        } else {
            printer.text("\"/>\n").end_item()?;
        }
    }
    printer.each_link(&links, is_undirected, |printer, link| {
        printer.text("    <edge source=\"").name(link.from, xml);
        printer.text("\" target=\"").name(link.to, xml).text("\">");
        if has_capacities {
            data(printer, "capacity", link.values.capacity);
        }
        data(printer, "factor", link.values.factor);
        printer.text("</edge>\n");
    })?;
    printer.text("  </graph>\n</graphml>\n");
    Ok(())
}

fn key(printer: &mut Printer<'_>, name: &str) {
    printer.text(&format!(
        "  <key id=\"{name}\" for=\"edge\" attr.name=\"{name}\" attr.type=\"double\"/>\n"
    ));
}

fn data(printer: &mut Printer<'_>, key: &str, value: f64) {
    printer.text("<data key=\"").text(key).text("\">");
    if value.is_finite() {
        printer.float(value);
    } else {
        // The one spelling that C, Java and Python all read.
        printer.text("Infinity");
    }
    printer.text("</data>");
}
