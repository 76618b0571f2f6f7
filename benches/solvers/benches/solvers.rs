//! `cargo xtask bench solvers`: each iteration answers the same queries, and a checksum of its
//! deliveries is compared with that of the default solver.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use gmcp_cpu::{Algorithm1, Graph, Heap, Options, Pruning, Query, Route, Simd, SolveError, Solver};
use gmcp_gen::{Grid, RandomNetwork, Table1Row};

const QUERIES: u32 = 8;

type Solve<'g> = Box<dyn FnMut(Query) -> Result<Option<Route>, SolveError> + 'g>;

fn algorithm_2(graph: &Graph, options: Options) -> Solve<'_> {
    let mut solver = Solver::with_options(graph, options);
    Box::new(move |query| solver.solve(query))
}

fn checksum(graph: &Graph, solve: &mut Solve<'_>) -> f64 {
    let stride = graph.node_count() as u32 / QUERIES;
    let queries =
        (0..QUERIES).map(|at| Query::new(at * stride, (3 * at + 1) % QUERIES * stride + 7));
    let routes = queries.filter_map(|query| solve(query).expect("the query is valid"));
    routes.map(|route| route.delivered().ln()).sum()
}

fn compare<'g>(
    criterion: &mut Criterion,
    name: &str,
    graph: &'g Graph,
    solvers: impl IntoIterator<Item = (&'static str, Solve<'g>)>,
) {
    let expected = checksum(graph, &mut algorithm_2(graph, Options::new()));
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for (solver, mut solve) in solvers {
        group.bench_function(solver, |bencher| {
            bencher.iter(|| assert_eq!(checksum(graph, &mut solve), expected));
        });
    }
}

fn main() -> Result<(), gmcp_gen::GenerateError> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let dense = Table1Row::new(7)?.network().generate(1)?;
    let sparse = RandomNetwork::new(10_000)
        .with_probability(6e-4)
        .generate(1)?;
    let grid = Grid::new(150, 150).generate(1)?;
    let options = Options::new();

    for (name, graph) in [("dense", &dense), ("sparse", &sparse), ("grid", &grid)] {
        let queues = Heap::ALL
            .iter()
            .map(|&heap| (heap.name(), algorithm_2(graph, options.with_heap(heap))));
        compare(&mut criterion, &format!("queue/{name}"), graph, queues);
    }
    let sets =
        Simd::available().map(|simd| (simd.name(), algorithm_2(&dense, options.with_simd(simd))));
    compare(&mut criterion, "instructions/dense", &dense, sets);
    let mut algorithm_1 = Algorithm1::new(&dense);
    let others: [(_, Solve<'_>); 2] = [
        (
            "unpruned",
            algorithm_2(&dense, options.with_pruning(Pruning::Off)),
        ),
        (
            "algorithm 1",
            Box::new(move |query| algorithm_1.solve(query)),
        ),
    ];
    compare(&mut criterion, "search/dense", &dense, others);
    criterion.final_summary();
    Ok(())
}
