//! Times gmcp-flow against HiGHS and igraph on the same questions, and fails if any answer differs or is not
//! proved optimal.

mod families;
mod instances;
mod peers;
mod question;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;
use gmcp_bench::Cell::{Count, Figure, Ratio, Seconds};
use gmcp_bench::{Cell, Cells, Table, agree, median};
use gmcp_flow::{Flow, Graph};
use gmcp_milp_check::ClaimedHop;
use gmcp_milp_check::flow::{Claim, Model, Verdict};

use instances::{Generated, Instances};
use question::Question;

/// HiGHS's own tolerances are 1e-7.
const AGREEMENT: f64 = 1e-6;
const RUNS: usize = 3;

/// Time generalized maximum flows against HiGHS and igraph, in CPU seconds on one thread.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench flow")]
struct Args {
    /// Network files to time, instead of the generated networks
    files: Vec<PathBuf>,
    /// The generated networks to time [default: all, unless files are given]
    #[arg(long, value_delimiter = ',')]
    networks: Vec<Generated>,
    /// Pairs of each kind in a file: random, with a supply, and hubs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    pairs: u16,
    /// Time only the rows whose names contain this, such as `hubs`
    #[arg(long, default_value = "", hide_default_value = true)]
    only: String,
    /// The CPU seconds that each of HiGHS's methods may take
    #[arg(long, default_value_t = 60.0)]
    cap: f64,
    /// Multiply the arcs of the networks from `layered` on by this
    #[arg(long, default_value_t = 1.0)]
    size: f64,
    /// Time gmcp alone
    #[arg(long)]
    alone: bool,
    /// The seed of the networks and the pairs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A Python that has highspy and igraph
    #[arg(
        long,
        env = "GMCP_BENCH_PYTHON",
        default_value = "python3",
        hide = true
    )]
    python: PathBuf,
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    if args.networks.is_empty() && args.files.is_empty() {
        args.networks = Generated::value_variants().into();
    }
    let mut table = Table::new("Instances");
    let read = (args.files.iter()).map(|file| Instances::read(file, args.pairs.into(), args.seed));
    let generated =
        (args.networks.iter()).map(|&kind| Instances::generate(kind, args.size, args.seed));
    for instances in read.chain(generated) {
        let Instances { graph, groups } = instances?;
        for (name, questions) in groups.into_iter().filter(|it| it.0.contains(&args.only)) {
            eprintln!("{name}");
            let cells = measure(&graph, &questions, &args).with_context(|| name.clone())?;
            table.add(&name, cells);
        }
    }
    print!("{table}");
    Ok(())
}

/// The means over `questions`, and the ratio of the least favourable. The peer is igraph if it can
/// answer, since it is then far ahead of HiGHS.
fn measure(graph: &Graph, questions: &[Question], args: &Args) -> Result<Cells> {
    let (mut paths, mut ours, mut splitting, mut theirs) = (0, 0.0, 0.0, 0.0);
    let (mut least_ratio, mut over, mut peer) = (f64::INFINITY, "", "HiGHS");
    for question in questions {
        let model = question.model(graph)?;
        let (flow, seconds) = time(graph, question)?;
        prove(&model, &flow)?;
        let start = ProcessTime::now();
        let count = flow.try_paths()?.len();
        splitting += start.elapsed().as_secs_f64();
        let (delivered, taken) = (flow.delivered(), Seconds(seconds));
        eprintln!("  {delivered} over {count} paths in {taken}");
        (paths, ours) = (paths + count, ours + seconds);
        if args.alone {
            continue;
        }
        let attempt;
        (peer, attempt) = match question.ordinary_ends(graph) {
            Some(ends) => ("igraph", peers::igraph(graph, ends, &args.python)?),
            None => ("HiGHS", peers::highs(&model, &args.python, args.cap)?),
        };
        eprintln!("    {}: {}", attempt.method, Seconds(attempt.seconds));
        match attempt.delivered {
            Some(optimum) => agree(&[delivered], &[optimum], AGREEMENT)?,
            None => over = "over ",
        }
        theirs += attempt.seconds;
        least_ratio = least_ratio.min(attempt.seconds / seconds);
    }
    let count = questions.len() as f64;
    let mut cells = vec![
        ("Paths", Count((paths as f64 / count).round())),
        ("gmcp", Seconds(ours / count)),
        ("Splitting", Seconds(splitting / count)),
    ];
    if !args.alone {
        // Where HiGHS ran into its cap, its time is only a lower bound.
        let bounded = |cell: Cell| Figure(format!("{over}{cell}"));
        cells.extend([
            ("Peer", Figure(peer.into())),
            ("Its time", bounded(Seconds(theirs / count))),
            ("Ratio", bounded(Ratio(theirs / ours))),
            ("Least ratio", Ratio(least_ratio)),
        ]);
    }
    Ok(cells)
}

/// The flow, and the median time to get from the graph to it, with its prices and bottlenecks.
fn time<'g>(graph: &'g Graph, question: &Question) -> Result<(Flow<'g>, f64)> {
    let run = |_| {
        let start = ProcessTime::now();
        let flow = question.problem().solve(graph)?;
        Ok((flow, start.elapsed().as_secs_f64()))
    };
    let (mut flows, seconds): (Vec<_>, Vec<_>) = (0..RUNS).map(run).collect::<Result<_>>()?;
    Ok((flows.swap_remove(0), median(seconds)))
}

fn prove(model: &Model<'_>, flow: &Flow<'_>) -> Result<()> {
    let arcs = flow.arcs().iter().map(|carried| {
        let arc = carried.arc();
        ClaimedHop::new(
            arc.input_index(),
            arc.tail(),
            arc.head(),
            carried.flow_in(),
            carried.flow_out(),
        )
    });
    let claim = Claim::new(flow.sent(), flow.delivered())
        .with_terminals(flow.sources().to_vec(), flow.targets().to_vec())
        .with_arcs(arcs);
    let verdict = model.check(&claim, flow.delivery_prices(), flow.sending_prices())?;
    ensure!(verdict == Verdict::Optimal, "the checker says {verdict:?}");
    Ok(())
}
