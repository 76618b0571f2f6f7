use std::io::Write;

use anyhow::Result;
use gmcp_cpu::Solver;

use crate::Outcome;
use crate::question::Pair;
use crate::render::{json, text};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp routes canal.csv --from dam --to farm -k 3")]
pub(crate) struct Args {
    /// How many routes to list, at most
    #[arg(short, value_name = "K", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
    /// Print a JSON array of routes
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pair: Pair,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    let (network, query) = args.pair.read()?;
    let routes = Solver::new(network.graph()).routes(query, args.k as usize)?;
    if args.json {
        let objects = routes
            .iter()
            .map(|route| json::route(&network, query, Some(route), &[]));
        writeln!(out, "{}", json::array(objects))?;
    } else if routes.is_empty() {
        writeln!(out, "{}", text::no_route(&network, query))?;
    } else {
        for (rank, route) in (1..).zip(&routes) {
            write!(out, "{}{rank}. ", if rank > 1 { "\n" } else { "" })?;
            text::route(out, &network, route)?;
        }
    }
    Ok(Outcome::answer_if(!routes.is_empty()))
}
