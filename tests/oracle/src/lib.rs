//! Seeded networks, and their answers by enumerating every simple path.
//!
//! It shares no arithmetic with the solvers, and works on the list of arcs, not on the graph.

mod case;
mod enumerate;
pub mod exact;
mod random;

use quickcheck::{Gen, QuickCheck, Testable};

pub use case::Case;
pub use enumerate::{Path, assert_certificate, assert_close};
pub use random::{Rng, STYLES};

/// Runs a quickcheck property on `tests` cases, the same ones on every run.
pub fn check(tests: u64, property: impl Testable) {
    let seeded = Gen::from_size_and_seed(8, 2024);
    QuickCheck::new()
        .rng(seeded)
        .tests(tests)
        .max_tests(tests)
        .quickcheck(property);
}
