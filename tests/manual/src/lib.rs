//! Runs the Rust code in the README and the docs as doctests. The tests of `gmcp-cli` run their
//! commands.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct Embedding;
