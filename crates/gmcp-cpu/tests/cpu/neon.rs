//! On 64-bit Arm, the vector code that every other test gets by default is NEON.

use gmcp_cpu::{Options, Query, Simd, Solver};
use gmcp_oracle::{Rng, STYLES};

#[test]
fn neon_is_the_default_and_gives_the_portable_answers() {
    assert_eq!(Simd::default().name(), "NEON");
    for style in 0..STYLES {
        // Rows are long enough to be filtered.
        let graph = Rng::new(1).graph::<f32>(100, 20_000, style);
        let mut neon = Solver::new(&graph);
        let mut portable = Solver::with_options(&graph, Options::new().with_simd(Simd::PORTABLE));
        for query in (1..100).map(|target| Query::new(0, target)) {
            assert_eq!(neon.solve(query).unwrap(), portable.solve(query).unwrap());
        }
    }
}
