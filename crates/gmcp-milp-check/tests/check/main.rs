//! The checker's tests, in one binary.

mod certificates;
mod claims;
mod common;
mod export;
mod flows;
mod milp_solvers;
mod points;
mod solvers;
