//! Flows against the checker, other solvers, and answers worked out by hand.

mod answers;
mod cases;
mod peers;
mod progress;
mod proofs;
