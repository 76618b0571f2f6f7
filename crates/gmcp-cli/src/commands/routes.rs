use std::io::Write;

use anyhow::Result;

use crate::Outcome;
use crate::question::{Pair, start_threads};
use crate::render::text;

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
    start_threads(0)?;
    let (router, query) = args.pair.read()?;
    let answers = router.routes(query.source(), query.target(), args.k as usize)?;
    if args.json {
        writeln!(out, "{}", gmcp::to_json(&answers)?)?;
    } else if answers.is_empty() {
        writeln!(out, "{}", text::no_route(&router, query))?;
    } else {
        for (rank, route) in (1..).zip(answers.iter().filter_map(gmcp::Answer::route)) {
            write!(out, "{}{rank}. ", if rank > 1 { "\n" } else { "" })?;
            text::route(out, &router, route)?;
        }
    }
    Ok(Outcome::answer_if(!answers.is_empty()))
}
