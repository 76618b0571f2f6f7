use std::io::Write;

use anyhow::Result;

use crate::Outcome;
use crate::question::Pair;
use crate::render::{text, verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp routes canal.csv --from dam --to farm -k 3")]
pub(crate) struct Args {
    /// How many routes to list, at most
    #[arg(short, value_name = "K", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
    /// Print a JSON array of routes
    #[arg(long)]
    json: bool,
    /// Prove the first route optimal, and all feasible, distinct and in order
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pair: Pair,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    let (router, query) = args.pair.read(args.verify)?;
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
    if args.verify {
        let proved = match answers.is_empty() {
            true => verdict::NO_ROUTE,
            false => "the first route is optimal, and all are feasible, distinct and in order",
        };
        verdict::confirm(out, proved)?;
    }
    Ok(Outcome::answer_if(!answers.is_empty()))
}
