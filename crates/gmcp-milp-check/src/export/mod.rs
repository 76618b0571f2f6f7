//! The models of routes and flows, as files for LP and MILP solvers.

mod bound;
mod flow;
mod lp;
mod mps;
mod program;
mod route;
mod unit;
