use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use gmcp::{Answer, Network, Route};

use crate::Outcome;
use crate::question::Pair;
use crate::render::text::{self, Align};
use crate::render::{self, number, plot, verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp curve canal.csv --from dam --to farm --svg curve.svg")]
pub(crate) struct Args {
    /// Print a JSON array of routes, each with its range of supply
    #[arg(long)]
    json: bool,
    /// Also plot delivered against sent
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Prove each route optimal throughout its range of supply
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pair: Pair,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    if args.svg.as_deref() == Some(Path::new("-")) {
        bail!("--svg needs a file: standard output has the routes");
    }
    let (router, query) = args.pair.read(args.verify)?;
    let network = router.network();
    let curve = router.curve(query.source(), query.target())?;
    if let Some(path) = &args.svg {
        let title = render::path(network, [query.source(), query.target()].into_iter());
        let svg = plot::svg(&title, &curve)?;
        gmcp_io::write_atomically(path, |file| file.write_all(svg.as_bytes()))?;
    }
    if args.json {
        writeln!(out, "{}", gmcp::to_json(&curve)?)?;
    } else if curve.is_empty() {
        writeln!(out, "{}", text::no_route(&router, query))?;
    } else {
        write_table(out, network, &curve)?;
    }
    if args.verify {
        let proved = match curve.is_empty() {
            true => verdict::NO_ROUTE,
            false => "optimal: each route is the best throughout its range of supply",
        };
        verdict::confirm(out, proved)?;
    }
    Ok(Outcome::answer_if(!curve.is_empty()))
}

fn write_table(out: &mut dyn Write, network: &Network, curve: &[Answer]) -> std::io::Result<()> {
    let columns = [
        ("route", Align::Right),
        ("supply from", Align::Right),
        ("to", Align::Right),
        ("efficiency", Align::Right),
        ("delivers up to", Align::Right),
        ("path", Align::Left),
    ];
    let rows = (1..).zip(curve).map(|(place, segment): (u32, _)| {
        let (from, to) = plot::supplies(segment);
        [
            place.to_string(),
            number(from),
            number(to),
            text::percent(segment.efficiency()),
            text::amount(segment.delivered()),
            render::path(network, segment.route().into_iter().flat_map(Route::nodes)),
        ]
    });
    text::table(out, columns, rows)
}
