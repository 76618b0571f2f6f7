//! Tables, batches and best sources against the plain search, and each of their guards.

use alloc::{boxed::Box, vec, vec::Vec};
use core::sync::atomic::AtomicBool;

use gmcp_graph::{ArcId, Gains, Graph, GraphBuilder, NodeId, Real};
use gmcp_oracle::{Rng, STYLES};

use super::*;
use crate::base::{SolveError, Work};
use crate::index::{Budget, Index};
use crate::questions::Engines;
use crate::search::Simd;
use crate::solvers::Solver;

const INF: f64 = f64::INFINITY;

/// A lattice that has each of its arcs with a chance of `tenths`, so some are one-way.
fn lattice(
    rng: &mut Rng,
    [width, height]: [u32; 2],
    tenths: u32,
    values: &dyn Fn(&mut Rng) -> (f64, f64),
) -> Graph {
    let mut builder = GraphBuilder::new();
    builder.ensure_nodes((width * height) as usize);
    for node in 0..width * height {
        let right = (node % width + 1 < width).then_some(node + 1);
        let below = (node + width < width * height).then_some(node + width);
        for other in right.into_iter().chain(below) {
            for (from, to) in [(node, other), (other, node)] {
                let (capacity, factor) = values(rng);
                if rng.below(10) < tenths {
                    builder.add_arc(from, to, capacity, factor).unwrap();
                }
            }
        }
    }
    builder.build().unwrap()
}

/// Networks in every style: compact, in pieces, with routes of hundreds of arcs, dense, and with hubs.
fn networks() -> impl Iterator<Item = Graph> {
    (0..2 * STYLES).flat_map(|seed| {
        let (rng, style) = (&mut Rng::new(seed.into()), seed % STYLES);
        let values = &|rng: &mut Rng| rng.arc_values(style);
        [
            lattice(rng, [10, 9], 10, values),
            lattice(rng, [16, 12], 6, values),
            lattice(rng, [200, 2], 10, values),
            rng.graph(80, 130, style),
            rng.graph(20, 300, style),
            small_world(rng, 150, style),
        ]
    })
}

/// Each node has arcs to and from a few earlier ones, and mostly the very first.
fn small_world(rng: &mut Rng, node_count: u32, style: u32) -> Graph {
    let mut arcs = Vec::new();
    for node in (1..node_count).flat_map(|node| [node; 3]) {
        let hub = (f64::from(node) * rng.between(0.0, 1.0).powi(5)) as u32;
        for (from, to) in [(node, hub), (hub, node)] {
            let (capacity, factor) = rng.arc_values(style);
            arcs.push((from, to, capacity, factor));
        }
    }
    Graph::from_arcs(arcs).unwrap()
}

const UNLIMITED: Budget = Budget {
    cost: u64::MAX,
    bytes: usize::MAX,
};

/// Each technique that does not give way, whether or not it would be chosen.
fn indexes(graph: &Graph) -> Vec<Index> {
    let labels = Index::default().with_labels(graph.view(), UNLIMITED);
    let both = [Index::with_hierarchy(graph.view()), Some(labels)];
    let has_lanes = |index: &Index| ManyToMany::is_possible(index, usize::MAX);
    both.into_iter().flatten().filter(has_lanes).collect()
}

/// Nodes at random, so some repeat.
fn nodes(rng: &mut Rng, graph: &Graph, count: usize) -> Vec<NodeId> {
    let node = |_| NodeId::new(rng.below(graph.node_count() as u32));
    (0..count).map(node).collect()
}

/// Every seventh source has no supply, as if it were avoided.
fn supply_of(source: NodeId, supply: f64) -> f64 {
    if source.get() % 7 == 3 { 0.0 } else { supply }
}

fn plain_table(graph: &Graph, sources: &[NodeId], targets: &[NodeId], supply: f64) -> Vec<f64> {
    let (mut solver, mut table) = (Solver::new(graph), Vec::new());
    for &source in sources {
        let reach = solver.reach(source, supply_of(source, supply)).unwrap();
        table.extend(targets.iter().map(|it| reach.delivered()[it.index()]));
    }
    table
}

fn lanes(index: &Index, supply: f64) -> ManyToMany<'_> {
    ManyToMany::new(
        (index, usize::MAX),
        Box::new(move |it| supply_of(it, supply)),
        None,
    )
    .unwrap()
}

fn filled(lanes: &ManyToMany<'_>, sources: &[NodeId], targets: &[NodeId]) -> Vec<f64> {
    let mut table = vec![f64::NAN; sources.len() * targets.len()];
    lanes.fill(sources, targets, &mut table).unwrap();
    table
}

fn streamed(lanes: &ManyToMany<'_>, sources: &[NodeId], targets: &[NodeId]) -> Vec<f64> {
    let (mut table, mut order) = (Vec::new(), Vec::new());
    let sink = |(source, row): (NodeId, Vec<f64>)| {
        order.push(source);
        table.extend(row);
        Ok(())
    };
    let keep = |source, row: &[f64]| (source, row.to_vec());
    let ends = (sources, targets);
    lanes.stream(ends, keep, sink, |error| error).unwrap();
    assert_eq!(order, sources);
    table
}

fn as_pairs(lanes: &ManyToMany<'_>, sources: &[NodeId], targets: &[NodeId]) -> Vec<f64> {
    let row = |&source| targets.iter().map(move |&target| (source, target));
    let pairs = Vec::from_iter(sources.iter().flat_map(row));
    lanes.pairs(&pairs).unwrap()
}

#[track_caller]
fn assert_all_near(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let is_near = found == expected || (found / expected - 1.0).abs() < 1e-12;
        assert!(is_near, "{found:e} for {expected:e}");
    }
}

/// Checks a table against the plain search, and that every way to it gives the same bits.
#[track_caller]
fn compare(
    (graph, index): (&Graph, &Index),
    (sources, targets): (&[NodeId], &[NodeId]),
    supply: f64,
) -> Vec<f64> {
    let mut lanes = lanes(index, supply);
    let table = filled(&lanes, sources, targets);
    assert_all_near(&table, &plain_table(graph, sources, targets, supply));
    for simd in Simd::available() {
        lanes.simd = simd;
        for way in [filled, streamed, as_pairs] {
            assert!(way(&lanes, sources, targets) == table, "{}", simd.name());
        }
    }
    table
}

#[test]
fn tables_and_batches_agree_with_the_plain_search() {
    let (rng, mut techniques) = (&mut Rng::new(1), Vec::new());
    let with_each = |graph: Graph| {
        indexes(&graph)
            .into_iter()
            .map(move |it| (graph.clone(), it))
    };
    for (graph, index) in networks().flat_map(with_each) {
        techniques.push(index.technique());
        for [height, width] in [[1, 1], [0, 3], [3, 0], [8, 41], [9, 7], [75, 24]] {
            let (sources, targets) = (nodes(rng, &graph, height), nodes(rng, &graph, width));
            compare((&graph, &index), (&sources, &targets), rng.supply());
        }
        let (sources, all) = (nodes(rng, &graph, 12), Vec::from_iter(graph.nodes()));
        let supply = rng.pick(&[INF, 1e300, 1e-300, 5e-324]);
        compare((&graph, &index), (&sources, &all), supply);
    }
    let count = |name| techniques.iter().filter(|&&it| it == name).count();
    assert!(
        count("hierarchy") >= 36 && count("hub labels") == 72,
        "{techniques:?}"
    );
}

#[test]
fn the_threads_change_no_bit() {
    let (rng, graph) = (
        &mut Rng::new(2),
        gmcp_gen::Roads::new(25).generate(1).unwrap(),
    );
    // A stream takes several waves for so many sources.
    let (sources, targets) = (nodes(rng, &graph, 1100), nodes(rng, &graph, 5));
    for index in <[Index; 2]>::try_from(indexes(&graph)).unwrap() {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let table = || compare((&graph, &index), (&sources, &targets), INF);
            pool.unwrap().install(table)
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn an_amount_that_underflows_is_held_at_the_floor() {
    let rng = &mut Rng::new(3);
    let graph = lattice(rng, [30, 2], 9, &|rng| (rng.pick(&[INF, 1.0]), 1e-4));
    let all = Vec::from_iter(graph.nodes());
    for index in <[Index; 2]>::try_from(indexes(&graph)).unwrap() {
        let table = compare((&graph, &index), (&all, &all), 1e-270);
        assert!(table.contains(&f64::FLOOR) && table.contains(&0.0) && table.contains(&1e-270));
    }
}

#[test]
fn labels_give_way_to_underflow_and_to_either_budget() {
    let technique = |graph: &Graph, budget| {
        let index = Index::default().with_labels(graph.view(), budget);
        index.technique()
    };
    // In a ring, the first hub has a path round nearly all of it.
    let ring = |u, p| Graph::from_arcs((0..40).map(|node| (node, (node + 1) % 40, u, p))).unwrap();
    assert_eq!(technique(&ring(1.0, 1e-3), UNLIMITED), "hub labels");
    assert_eq!(technique(&ring(INF, 1e-9), UNLIMITED), "none");
    assert_eq!(technique(&ring(1e-250, 1e-3), UNLIMITED), "none");

    let graph = small_world(&mut Rng::new(1), 300, 0);
    let within = |cost, bytes| technique(&graph, Budget { cost, bytes });
    assert_eq!(within(50_000_000, 5_000_000), "hub labels");
    for (cost, bytes) in [(100_000, 5_000_000), (50_000_000, 250_000), (50_000_000, 0)] {
        assert_eq!(within(cost, bytes), "none");
    }
}

#[test]
fn labels_are_tried_only_when_they_may_pay_and_again_only_with_more() {
    let finished = |graph: &Graph| Index::default().step(graph.view()).step(graph.view());
    let graph = small_world(&mut Rng::new(1), 3000, 0);
    let (index, memory) = (finished(&graph), Index::LABEL_MEMORY);
    let budget = |index: &Index, worth, bytes| index.label_budget(graph.view(), worth, bytes);
    let worth = 5000 * graph.arc_count() as u64;
    assert_eq!(budget(&index, worth, memory).unwrap().cost, worth);
    assert!(budget(&index, u64::MAX, memory).unwrap().cost < 4 * worth);
    assert!(budget(&index, worth / 2, memory).is_none());
    assert!(budget(&index, worth, 1_000_000).is_none());
    assert!(budget(&Index::default().step(graph.view()), worth, memory).is_none());

    let failed = index.with_labels(
        graph.view(),
        Budget {
            cost: worth,
            bytes: 1000,
        },
    );
    assert!(budget(&failed, worth, memory).is_some());
    let cheap = Budget {
        cost: 1,
        bytes: memory,
    };
    assert!(budget(&index.with_labels(graph.view(), cheap), worth, memory).is_some());
    let tight = Budget {
        cost: worth,
        bytes: 3_000_000,
    };
    let failed = index.with_labels(graph.view(), tight);
    assert_eq!(failed.technique(), "tier");
    assert!(budget(&failed, worth + worth / 2, tight.bytes).is_none());
    assert!(budget(&failed, 2 * worth, tight.bytes).is_some());

    let built = index.with_labels(graph.view(), UNLIMITED);
    assert!(budget(&built, u64::MAX, memory).is_none());
    let size = built.memory_bytes() - index.memory_bytes();
    assert!(ManyToMany::is_possible(&built, size) && !ManyToMany::is_possible(&built, size - 1));
    for other in [
        built.for_new_values(),
        built.for_lower_values([ArcId::new(0)]),
    ] {
        assert!(!ManyToMany::is_possible(&other, usize::MAX));
    }
    let rng = &mut Rng::new(2);
    for graph in [small_world(rng, 100, 0), rng.graph(260, 120_000, 0)] {
        assert!(
            finished(&graph)
                .label_budget(graph.view(), u64::MAX, memory)
                .is_none()
        );
    }
}

#[test]
fn a_huge_supply_survives_an_efficiency_that_underflows() {
    let graph = Graph::from_arcs((0..40).map(|node| (node, node + 1, INF, 1e-9))).unwrap();
    let index = Index::with_hierarchy(graph.view()).unwrap();
    let all = Vec::from_iter(graph.nodes());
    let table = compare((&graph, &index), (&all, &all), 1e300);
    assert_all_near(&table[40..41], &[1e-60]);
    assert_eq!(compare((&graph, &index), (&all, &all), INF)[40], INF);
}

#[test]
fn a_long_lossless_route_beats_an_arc_that_loses_little() {
    let mut arcs = vec![(0, 1, 1.0, 1.0 - 5e-12)];
    for first in [2, 301, 600] {
        let nodes = Vec::from_iter([0].into_iter().chain(first..first + 299).chain([1]));
        arcs.extend(nodes.windows(2).map(|ends| (ends[0], ends[1], 1.0, 1.0)));
    }
    let (graph, ends) = (Graph::from_arcs(arcs).unwrap(), [0, 1].map(NodeId::new));
    let indexes = indexes(&graph);
    assert!(!indexes.is_empty());
    for (index, supply) in indexes.iter().flat_map(|it| [(it, INF), (it, 0.5)]) {
        let table = compare((&graph, index), (&ends, &ends), supply);
        assert_eq!(table[1], supply.min(1.0), "{}", index.technique());
    }
}

#[test]
fn very_long_rows_go_in_small_groups() {
    let rng = &mut Rng::new(4);
    let graph = lattice(rng, [6, 5], 9, &|rng| rng.arc_values(0));
    let index = Index::with_hierarchy(graph.view()).unwrap();
    let (sources, targets) = (nodes(rng, &graph, 10), nodes(rng, &graph, 140_001));
    let (expected, lanes) = (
        plain_table(&graph, &sources, &targets, INF),
        lanes(&index, INF),
    );
    assert_all_near(&filled(&lanes, &sources, &targets), &expected);
    assert_all_near(&streamed(&lanes, &sources, &targets), &expected);
}

#[test]
fn lanes_need_a_hierarchy_that_is_up_to_date_and_stop_when_cancelled() {
    let graph = lattice(&mut Rng::new(5), [6, 5], 10, &|rng| rng.arc_values(0));
    let index = Index::with_hierarchy(graph.view()).unwrap();
    let ranked = Index::default().step(graph.view());
    for other in [
        ranked,
        index.for_new_values(),
        index.for_lower_values([ArcId::new(0)]),
    ] {
        assert!(
            !ManyToMany::is_possible(&other, usize::MAX),
            "{}",
            other.technique()
        );
    }
    let (flag, ends) = (AtomicBool::new(true), [NodeId::new(0)]);
    let lanes = ManyToMany::new((&index, 0), Box::new(|_| INF), Some(&flag)).unwrap();
    let results = [
        lanes.fill(&ends, &ends, &mut [0.0]),
        lanes.stream((&ends, &ends), |_, _| (), Ok, |error| error),
        lanes.pairs(&[(ends[0], ends[0])]).map(drop),
    ];
    assert_eq!(results, [const { Err(SolveError::Cancelled) }; 3]);
}

#[test]
fn a_row_costs_little_more_than_its_pairs_or_than_one_search() {
    let (rng, graph) = (
        &mut Rng::new(6),
        gmcp_gen::Roads::new(40).generate(1).unwrap(),
    );
    let (source, whole) = (NodeId::new(0), Work::of_whole(graph.view()).cost());
    let hierarchy = Index::with_hierarchy(graph.view()).unwrap();
    for (index, count, max_hops, most) in [
        (&Index::default(), 500, None, whole + 1),
        (&Index::default(), 70, None, 3 * whole),
        (&hierarchy, 2, None, whole / 4),
        (&hierarchy, 2, Some(1000), whole / 4),
        (&hierarchy, 70, Some(30), 8 * whole),
    ] {
        let (targets, mut engines) = (
            nodes(rng, &graph, count),
            Engines::fastest(graph.view(), index),
        );
        engines.set_max_hops(max_hops);
        let row = engines.row(source, INF, &targets).unwrap();
        let cost = engines.work().cost();
        assert!(0 < cost && cost < most, "{cost} of {whole} for {count}");
        let all = engines.reach(source, INF).unwrap();
        assert_all_near(
            &row,
            &Vec::from_iter(targets.iter().map(|it| all[it.index()])),
        );
    }
}

#[test]
fn a_gain_cycle_stops_only_the_rows_whose_targets_it_feeds() {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    let arcs = [
        (0, 1, 2.0),
        (1, 2, 0.5),
        (0, 3, 1.0),
        (3, 4, 2.0),
        (4, 3, 2.0),
        (4, 5, 1.0),
    ];
    for (from, to, factor) in arcs {
        builder.add_arc(from, to, 100.0, factor).unwrap();
    }
    let (graph, index): (Graph, _) = (builder.build().unwrap(), Index::default());
    let mut engines = Engines::fastest(graph.view(), &index);
    assert!(engines.reach(0, 1.0).is_err());
    let mut row = |targets: [u32; 2]| engines.row(0.into(), 1.0, &targets.map(NodeId::new));
    assert_eq!(row([2, 1]), Ok(vec![1.0, 2.0]));
    assert!(matches!(row([2, 5]), Err(SolveError::GainCycle { .. })));
}

#[test]
fn the_best_source_is_the_first_that_none_beats() {
    let (rng, mut ties) = (&mut Rng::new(7), 0);
    for graph in networks() {
        let (sources, targets) = (nodes(rng, &graph, 12), nodes(rng, &graph, 50));
        let supply = rng.supply();
        let table = plain_table(&graph, &sources, &targets, supply);
        let supplied = &mut sources.iter().map(|&it| Ok((it, supply_of(it, supply))));
        let searched = BestSources::search(graph.view(), supplied, &targets).unwrap();
        let mut folded = BestSources::new(targets.len()).unwrap();
        for (&source, row) in sources.iter().zip(table.chunks(targets.len())) {
            folded.add_row(source, row);
        }
        assert_eq!(searched.0, folded.0);
        for (column, found) in searched.0.into_iter().enumerate() {
            let column = || table[column..].iter().step_by(targets.len()).copied();
            let most = column().fold(0.0, f64::max);
            let is_best = |it: &(NodeId, f64)| it.1 > 0.0 && it.1 >= most * (1.0 - 1e-12);
            let mut best = sources.iter().copied().zip(column()).filter(is_best);
            assert_eq!(found, best.next());
            ties += best.count();
        }
    }
    assert!(ties > 1000, "{ties}");
}
