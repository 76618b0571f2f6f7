use std::io::Write;

use anyhow::Result;

use crate::input::Input;
use crate::render::number;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp info canal.csv")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<()> {
    let network = args.input.read()?;
    let graph = network.graph().view();
    let degrees = graph.nodes().map(|node| graph.row(node).len() as f64);
    let self_loops = graph.arcs().filter(|arc| arc.tail() == arc.head());
    let closed = graph.arcs().filter(|arc| arc.transfer(1.0) == 0.0);
    let contents = [
        ("nodes", graph.node_count().to_string()),
        ("arcs", graph.arc_count().to_string()),
        ("self-loops", self_loops.count().to_string()),
        ("arcs that carry nothing", closed.count().to_string()),
        ("arcs per node", range(degrees)),
        ("capacity range", range(graph.capacities().iter().copied())),
        ("factor range", range(graph.factors().iter().copied())),
        ("default supply", number(network.default_supply())),
        (
            "memory",
            indicatif::HumanBytes(graph.memory_bytes() as u64).to_string(),
        ),
    ];
    let lines = || network.description().iter().chain(&contents);
    let width = lines().map(|(label, _)| label.len() + 1).max().unwrap_or(0);
    for (label, value) in lines() {
        writeln!(out, "{:width$} {value}", format!("{label}:"))?;
    }
    Ok(())
}

fn range(values: impl Iterator<Item = f64>) -> String {
    let bounds = values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    bounds.map_or("none".into(), |(least, most)| {
        format!("{} to {}", number(least), number(most))
    })
}
