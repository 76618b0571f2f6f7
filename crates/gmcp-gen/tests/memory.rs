//! Counts allocations, so it is the only test in its process.

use gmcp_gen::{GenerateError, Graph, Grid, RandomNetwork, Real, Table1Row};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// Checks the estimate, and returns the peak as a multiple of the graph.
#[track_caller]
fn measure<F: Real>(estimate: u64, generate: impl Fn() -> Result<Graph<F>, GenerateError>) -> f64 {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let size = generate().unwrap().view().memory_bytes();
    let peak = (ALLOCATOR.peak_usage() - before) as f64;
    let share = peak / estimate as f64;
    assert!((0.85..1.01).contains(&share), "{share}");
    peak / size as f64
}

#[test]
fn the_peak_is_near_the_estimate_and_the_graph() {
    let dense = Table1Row::new(5).unwrap().network();
    let sparse = RandomNetwork::new(200_000).with_probability(3e-5);
    let long_walks = RandomNetwork::new(20_000).with_paths(500);
    for network in [dense, sparse, long_walks.with_max_length(4000)] {
        assert!(measure::<f64>(network.memory_estimate::<f64>(), || network.generate(1)) < 1.3);
        assert!(measure::<f32>(network.memory_estimate::<f32>(), || network.generate(1)) < 1.3);
    }
    let grid = Grid::new(400, 300);
    assert!(measure::<f64>(grid.memory_estimate::<f64>(), || grid.generate(1)) < 1.01);

    // Short paths repeat their arcs, so the draws outweigh the graph, in a list and in a matrix.
    for paths in [200_000, 1_500_000] {
        let network = RandomNetwork::new(10_000)
            .with_paths(paths)
            .with_max_length(2);
        assert!(measure::<f64>(network.memory_estimate::<f64>(), || network.generate(1)) > 2.0);
    }
}
