//! Writes a network as Rust source, for a program that keeps it in flash.

use std::fmt::Debug;
use std::io;

use gmcp_graph::{GraphView, Real};

use crate::Warning;
use crate::network::names::Naming;
use crate::text::Printer;

const LINE_WIDTH: usize = 100;

pub(crate) fn write_f64(printer: &mut Printer<'_>) -> io::Result<()> {
    write(printer, printer.network.graph().view())
}

pub(crate) fn write_f32(printer: &mut Printer<'_>) -> io::Result<()> {
    let graph = printer.network.graph().view().to_graph::<f32>();
    write(printer, graph.map_err(io::Error::other)?.view())
}

fn write<F: Real>(printer: &mut Printer<'_>, graph: GraphView<'_, F>) -> io::Result<()> {
    let network = printer.network;
    printer.drop_endpoints();
    (printer.warnings).extend((!network.has_capacities).then_some(Warning::DroppedSupply));
    printer.text(
        "//! A network for `Csr::new(&OFFSETS, &HEADS, &CAPACITIES, &FACTORS)`, written by gmcp.\n\n\
         #![allow(dead_code, clippy::approx_constant)]\n\n\
         pub const NODES: usize = ",
    );
    printer.integer(graph.node_count()).text(";\n");

    for (name, ids) in [
        ("OFFSETS", Some(graph.offsets())),
        ("HEADS", Some(graph.heads())),
        ("INPUT_INDICES", graph.input_indices()),
    ] {
        if let Some(ids) = ids {
            array(printer, name, "u32", ids.len(), ids.iter().map(literal))?;
        }
    }
    let amount = |value: &F| match value.is_finite() {
        true => literal(value),
        false => format!("{}::INFINITY", F::NAME),
    };
    for (name, values) in [
        ("CAPACITIES", graph.capacities()),
        ("FACTORS", graph.factors()),
    ] {
        let items = values.iter().map(amount);
        array(printer, name, F::NAME, values.len(), items)?;
    }
    if matches!(network.names.0, Naming::Numbered { first: 0, .. }) {
        return Ok(());
    }
    let names = network.names.iter().map(literal);
    array(printer, "NAMES", "&str", graph.node_count(), names)
}

/// `Debug` spells numbers so that they read back exactly, and escapes text as Rust does.
fn literal(value: impl Debug) -> String {
    format!("{value:?}")
}

fn array(
    printer: &mut Printer<'_>,
    name: &str,
    item_type: &str,
    length: usize,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    printer.text(&format!(
        "\n#[rustfmt::skip]\npub static {name}: [{item_type}; {length}] = ["
    ));
    let mut column = LINE_WIDTH;
    for item in items {
        if column + item.len() + 2 > LINE_WIDTH {
            printer.text("\n   ").end_item()?;
            column = 3;
        }
        printer.text(" ").text(&item).text(",");
        column += item.len() + 2;
    }
    printer.text("\n];\n");
    Ok(())
}
