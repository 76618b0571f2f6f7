//! Inputs on which a simple method would blow up, each at two sizes.

use anyhow::{Result, ensure};
use gmcp::cpu::{Gains, GraphBuilder};
use gmcp::{Graph, Network, NodeId, Router};
use gmcp_bench::Cell::{Ratio, Seconds};
use gmcp_bench::{Random, Table, fastest, time};
use gmcp_gen::{Distribution, Grid, RandomNetwork, Roads};

use crate::queries::pairs;

/// The seconds of a question and of a `solve`, at a scale of 1 or 10.
type Case = fn(u32) -> Result<[f64; 2]>;

pub(crate) fn measure(table: &mut Table) -> Result<()> {
    let cases: [(&str, Case); 11] = [
        ("5 routes, a chain of 500 doubled arcs", |scale| {
            routes(chain(500 * scale, |_| (10.0, 0.999))?)
        }),
        ("The same with random values", |scale| {
            let mut random = Random::new(!1);
            routes(chain(500 * scale, move |_| {
                (
                    1.0 + 9.0 * random.fraction(),
                    1.0 - 0.001 * random.fraction(),
                )
            })?)
        }),
        ("5 routes, a grid of 10,000 nodes", |scale| {
            routes(Grid::new(side(scale), side(scale)).generate(1)?)
        }),
        ("5 routes, roads of 10,000 nodes with one gain", |scale| {
            let with_gain =
                roads(scale)?.with_values(Gains::Allow, |arc| match arc.id().get() {
                    0 => (arc.capacity(), 1.0001),
                    _ => (arc.capacity(), arc.factor()),
                })?;
            Ok([routes(with_gain)?[0], routes(roads(scale)?)?[1]])
        }),
        (
            "Reach, those roads with a hop limit that binds nowhere",
            |scale| {
                against_solve(&roads(scale)?, |router, from, _| {
                    Ok(router.with_max_hops(5000).reach(from).map(drop)?)
                })
            },
        ),
        (
            "Curve, a grid of 10,000 nodes that lose up to 10%",
            |scale| grid_curve(scale, 0.9),
        ),
        ("The same with up to 1%", |scale| grid_curve(scale, 0.99)),
        ("Curve, 3,000 equally efficient routes", curve),
        ("Batch of 2,000, 20,000 nodes", |scale| batch(scale, 0)),
        ("The same after 100 trivial queries", |scale| {
            batch(scale, 100)
        }),
        ("4 hops, 2,200 rates rounded to six digits", rates),
    ];
    for (name, case) in cases {
        let ([small, _], [large, solve]) = (case(1)?, case(10)?);
        let cells = vec![
            ("Time", Seconds(small)),
            ("At ten times the size", Seconds(large)),
            ("Growth", Ratio(large / small)),
            ("In solves", Ratio(large / solve)),
        ];
        table.add(name, cells);
    }
    Ok(())
}

/// The best of three times of `question` and of a `solve`, from the first node to the last, each
/// on a new router.
fn against_solve(
    graph: &Graph,
    question: impl Fn(Router, NodeId, NodeId) -> Result<()>,
) -> Result<[f64; 2]> {
    let (from, to) = (NodeId::new(0), NodeId::new(graph.node_count() as u32 - 1));
    let best_time = |question: &dyn Fn(Router) -> Result<()>| {
        fastest(3, || {
            let router = Router::new(Network::numbered(graph.clone()));
            let (answer, seconds) = time(|| question(router));
            answer.map(|()| seconds)
        })
    };
    let solve = |router: Router| match graph.has_gains() {
        true => Ok(router.with_max_hops(1).solve(from, to).map(drop)?),
        false => Ok(router.solve(from, to).map(drop)?),
    };
    Ok([
        best_time(&|router| question(router, from, to))?,
        best_time(&solve)?,
    ])
}

fn chain(hops: u32, values: impl FnMut(u32) -> (f64, f64)) -> Result<Graph> {
    let arcs = (0..).zip((0..2 * hops).map(values));
    Ok(Graph::from_arcs(
        arcs.map(|(arc, (u, p))| (arc / 2, arc / 2 + 1, u, p)),
    )?)
}

/// The side of a square of 10,000 nodes, or of ten times as many.
fn side(scale: u32) -> usize {
    f64::from(10_000 * scale).sqrt() as usize
}

fn roads(scale: u32) -> Result<Graph> {
    Ok(Roads::new(side(scale)).generate(1)?)
}

fn grid_curve(scale: u32, least_factor: f64) -> Result<[f64; 2]> {
    let factors = Distribution::Uniform(least_factor, 1.0);
    let grid = Grid::new(side(scale), side(scale)).with_factors(factors);
    against_solve(&grid.generate(1)?, |router, from, to| {
        Ok(router.curve(from, to).map(drop)?)
    })
}

fn routes(graph: Graph) -> Result<[f64; 2]> {
    against_solve(&graph, |router, from, to| {
        ensure!(router.routes(from, to, 5)?.len() == 5, "routes are missing");
        Ok(())
    })
}

fn curve(scale: u32) -> Result<[f64; 2]> {
    let count = 3000 * scale;
    let equals =
        (1..=count).flat_map(|node| [(0, node, node.into(), 0.9), (node, count + 1, 1e9, 1.0)]);
    let graph = Graph::from_arcs(equals.chain([(0, count + 1, 1e6, 0.5)]))?;
    against_solve(&graph, |router, from, to| {
        ensure!(
            router.curve(from, to)?.len() == 2,
            "the curve has two parts"
        );
        Ok(())
    })
}

fn batch(scale: u32, trivial: usize) -> Result<[f64; 2]> {
    let nodes = 20_000 * scale as usize;
    let graph = RandomNetwork::new(nodes)
        .with_probability(6.0 / nodes as f64)
        .generate(1)?;
    let first = NodeId::new(0);
    let queries = [vec![(first, first); trivial], pairs(nodes, 2000, 1)].concat();
    against_solve(&graph, |router, _, _| {
        Ok(router.batch(&queries).map(drop)?)
    })
}

fn rates(scale: u32) -> Result<[f64; 2]> {
    let mut random = Random::new(!1);
    let count = f64::from(2250 * scale).sqrt() as u32;
    let prices: Vec<f64> = (0..count)
        .map(|_| (9.0 * random.fraction()).exp())
        .collect();
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        let rate = format!("{:.5e}", prices[from as usize] / prices[to as usize]);
        builder.add_arc(from, to, f64::INFINITY, rate.parse()?)?;
    }
    against_solve(&builder.build()?, |router, from, to| {
        Ok(router
            .with_supply(1.0)
            .with_max_hops(4)
            .solve(from, to)
            .map(drop)?)
    })
}
