//! The command line.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use gmcp_gen::Distribution;

/// Time gmcp against Boost Graph, petgraph and igraph.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench peers")]
pub(crate) struct Options {
    /// Network files to time, instead of the generated networks
    pub(crate) files: Vec<PathBuf>,
    /// The generated networks to time [default: all, unless files are given]
    #[arg(long, value_delimiter = ',')]
    pub(crate) networks: Vec<Family>,
    /// The rows of Table 1
    #[arg(long, value_delimiter = ',', default_value = "10,11,12,13,14,15")]
    pub(crate) rows: Vec<usize>,
    /// The tables to print [default: all]
    #[arg(long, value_delimiter = ',')]
    pub(crate) only: Vec<Comparison>,
    /// The factors of the generated networks
    #[arg(long, default_value_t = Distribution::DEFAULT_FACTORS)]
    pub(crate) factors: Distribution,
    /// Limit the supply of every query
    #[arg(long)]
    pub(crate) supply: Option<f64>,
    /// Queries per network [default: 32 to 2,000, by its size]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) queries: Option<u32>,
    /// The seed of the networks and the queries
    #[arg(long, default_value_t = 1)]
    pub(crate) seed: u64,
    /// The compiled driver.cpp
    #[arg(long, env = "GMCP_BENCH_DRIVER", hide = true)]
    pub(crate) driver: PathBuf,
}

/// A kind of generated network.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Family {
    /// Table 1 with whole capacities from 1 to 10
    Table1,
    /// Table 1 with capacities uniform from 1 to 10
    Continuous,
    /// A million nodes of mean degree 6
    Sparse,
    /// A 500×500 grid
    Grid,
    /// Road-like networks of 62,500 and 625,000 nodes
    Roads,
    /// Row 9 of Table 1 with a supply of 1, which is below every capacity
    SmallSupply,
    /// 3,000 nodes and 6 million arcs, whose capacities their nodes limit
    NodeLimited,
}

/// A table of the report.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Comparison {
    Pair,
    Reach,
    Tables,
    Reliable,
    Widest,
    Batch,
    Questions,
    Detours,
    Preparing,
    Cliffs,
}

impl Comparison {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Pair => "One pair, against Boost Graph",
            Self::Reach => "All targets, against Boost Graph",
            Self::Tables => "Tables and large batches, against Boost Graph",
            Self::Reliable => "Most reliable path, against petgraph",
            Self::Widest => "Widest path, against igraph",
            Self::Batch => "Batches",
            Self::Questions => "Further questions on the index, in the time of one pair of a batch",
            Self::Detours => "Outages and ten routes, in the time of one Boost query",
            Self::Preparing => "Preparing",
            Self::Cliffs => "Hard inputs",
        }
    }

    /// Beyond this size a comparison would dominate the run.
    pub(crate) fn most_arcs(self) -> usize {
        match self {
            Self::Pair | Self::Reach | Self::Questions => usize::MAX,
            Self::Batch | Self::Preparing => 45_000_000,
            Self::Reliable | Self::Widest | Self::Detours => 15_000_000,
            Self::Tables => 2_000_000,
            Self::Cliffs => 0,
        }
    }
}
