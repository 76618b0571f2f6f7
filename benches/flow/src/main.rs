//! Times gmcp-flow against HiGHS on the same questions, and fails if any answer differs or is not
//! proved optimal.

mod highs;
mod instances;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;
use gmcp_flow::{Flow, Graph, Problem};
use gmcp_milp_check::flow::{Claim, Model, Verdict};
use gmcp_milp_check::{ClaimedHop, Query};

use highs::Highs;
use instances::{Generated, Instances};

/// HiGHS's own tolerances are 1e-7.
const AGREEMENT: f64 = 1e-6;
const RUNS: usize = 3;

/// Time generalized maximum flows against HiGHS, in CPU seconds on one thread.
#[derive(Parser)]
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
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    if args.networks.is_empty() && args.files.is_empty() {
        args.networks = Generated::value_variants().into();
    }
    let highs = (!args.alone)
        .then(|| Highs::install(args.cap))
        .transpose()?;
    println!(
        "| Instances | Paths | gmcp | HiGHS | Ratio | Least ratio |\n|---|--:|--:|--:|--:|--:|"
    );
    let read = (args.files.iter()).map(|file| Instances::read(file, args.pairs.into(), args.seed));
    let generated = (args.networks.iter()).map(|&kind| Instances::generate(kind, args.seed));
    for instances in read.chain(generated) {
        let Instances { graph, groups } = instances?;
        for (name, queries) in groups {
            eprintln!("{name}");
            let row = measure(&graph, &queries, highs.as_ref()).with_context(|| name.clone())?;
            println!("| {name} | {row} |");
        }
    }
    Ok(())
}

/// The cells of a row: means over `queries`, and the ratio of the least favourable.
fn measure(graph: &Graph, queries: &[Query], highs: Option<&Highs>) -> Result<String> {
    let (mut paths, mut ours, mut theirs) = (0, 0.0, 0.0);
    let (mut least_ratio, mut over) = (f64::INFINITY, "");
    for &query in queries {
        let (source, target) = (query.source(), query.target());
        let model = Model::new(graph, [(source, query.supply())], [(target, f64::INFINITY)])?;
        let (flow, seconds) = time(graph, query)?;
        prove(&model, &flow)?;
        let delivered = flow.delivered();
        eprintln!(
            "  {source} to {target}: {delivered} over {} paths in {:.2} ms",
            flow.paths().len(),
            1e3 * seconds
        );
        (paths, ours) = (paths + flow.paths().len(), ours + seconds);
        let Some(highs) = highs else { continue };
        let attempt = highs.solve(&model)?;
        eprintln!("    {}: {:.2} s", attempt.method, attempt.seconds);
        match attempt.delivered {
            Some(optimum) => ensure!(
                (optimum - delivered).abs() <= AGREEMENT * delivered,
                "{delivered} arrives, but HiGHS says {optimum}"
            ),
            None => over = "over ",
        }
        theirs += attempt.seconds;
        least_ratio = least_ratio.min(attempt.seconds / seconds);
    }
    let count = queries.len() as f64;
    let peer = match highs {
        Some(_) => format!(
            "{over}{:.2} s | {over}{:.0}× | {least_ratio:.0}×",
            theirs / count,
            theirs / ours
        ),
        None => "| |".into(),
    };
    Ok(format!(
        "{:.0} | {:.1} ms | {peer}",
        paths as f64 / count,
        1e3 * ours / count
    ))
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
    let mut runs = (0..RUNS).map(run).collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ok(runs.swap_remove(RUNS / 2))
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
