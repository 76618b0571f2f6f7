//! The generator's tests, in one binary. `memory.rs` is apart, since it has its own allocator.

mod refusals;
mod statistics;
mod structure;
