//! Times gmcp-flow against HiGHS on the same questions, and fails if any answer differs or is not
//! proved optimal.

mod highs;
mod instances;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;
use gmcp_bench::Cell::{Count, Figure, Ratio, Seconds};
use gmcp_bench::{Cell, Cells, Table, agree, median};
use gmcp_flow::{Flow, Graph, Problem};
use gmcp_milp_check::flow::{Claim, Model, Verdict};
use gmcp_milp_check::{ClaimedHop, Query};

use instances::{Generated, Instances};

/// HiGHS's own tolerances are 1e-7.
const AGREEMENT: f64 = 1e-6;
const RUNS: usize = 3;

/// Time generalized maximum flows against HiGHS, in CPU seconds on one thread.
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
    /// The CPU seconds that each of HiGHS's methods may take
    #[arg(long, default_value_t = 60.0)]
    cap: f64,
    /// Time gmcp alone
    #[arg(long)]
    alone: bool,
    /// The seed of the networks and the pairs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A Python that has highspy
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
    let generated = (args.networks.iter()).map(|&kind| Instances::generate(kind, args.seed));
    for instances in read.chain(generated) {
        let Instances { graph, groups } = instances?;
        for (name, queries) in groups {
            eprintln!("{name}");
            let cells = measure(&graph, &queries, &args).with_context(|| name.clone())?;
            table.add(&name, cells);
        }
    }
    print!("{table}");
    Ok(())
}

/// The means over `queries`, and the ratio of the least favourable.
fn measure(graph: &Graph, queries: &[Query], args: &Args) -> Result<Cells> {
    let (mut paths, mut ours, mut theirs) = (0, 0.0, 0.0);
    let (mut least_ratio, mut over) = (f64::INFINITY, "");
    for &query in queries {
        let (source, target) = (query.source(), query.target());
        let model = Model::new(graph, [(source, query.supply())], [(target, f64::INFINITY)])?;
        let (flow, seconds) = time(graph, query)?;
        prove(&model, &flow)?;
        let (delivered, count, taken) = (flow.delivered(), flow.paths().len(), Seconds(seconds));
        eprintln!("  {source} to {target}: {delivered} over {count} paths in {taken}");
        (paths, ours) = (paths + count, ours + seconds);
        if args.alone {
            continue;
        }
        let attempt = highs::solve(&model, &args.python, args.cap)?;
        eprintln!("    {}: {}", attempt.method, Seconds(attempt.seconds));
        match attempt.delivered {
            Some(optimum) => agree(&[delivered], &[optimum], AGREEMENT)?,
            None => over = "over ",
        }
        theirs += attempt.seconds;
        least_ratio = least_ratio.min(attempt.seconds / seconds);
    }
    let count = queries.len() as f64;
    let mut cells = vec![
        ("Paths", Count((paths as f64 / count).round())),
        ("gmcp", Seconds(ours / count)),
    ];
    if !args.alone {
        // Where HiGHS ran into its cap, its time is only a lower bound.
        let bounded = |cell: Cell| Figure(format!("{over}{cell}"));
        cells.extend([
            ("HiGHS", bounded(Seconds(theirs / count))),
            ("Ratio", bounded(Ratio(theirs / ours))),
            ("Least ratio", Ratio(least_ratio)),
        ]);
    }
    Ok(cells)
}

/// The flow, and the median time to get from the graph to all of it, paths and bottlenecks too.
fn time(graph: &Graph, query: Query) -> Result<(Flow<'_>, f64)> {
    let run = |_| {
        let start = ProcessTime::now();
        let flow = Problem::from(query).solve(graph)?;
        flow.paths()
            .for_each(|path| drop(std::hint::black_box(path)));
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
