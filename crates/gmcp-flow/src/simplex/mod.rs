//! The method for flows of many paths: one pass of push-relabel gets close to the optimum, and a
//! network simplex finishes.
//!
//! Both see the network as a circulation through one node, the *ground*, and give each node a
//! *label*: `−ln` of its price. `circulation.rs` explains that. Then read `preflow.rs`, `basis.rs`
//! and `pivot.rs`. `driver.rs` runs them in turn, and `bounds.rs` reports on the way.

mod basis;
mod bounds;
mod circulation;
mod driver;
mod pivot;
mod preflow;

pub(crate) use bounds::make_feasible;
pub(crate) use driver::optimise;
