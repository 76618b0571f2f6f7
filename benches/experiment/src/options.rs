//! The command line.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, value_parser};
use gmcp_cpu::Heap;
use gmcp_gen::Table1Row;

/// Repeats the paper's experiments. With no --table, --figure, --grids or --sparse, it runs them all.
#[derive(Debug, Parser)]
#[command(name = "experiment", bin_name = "cargo xtask experiment")]
pub(crate) struct Options {
    /// Table 1 (the networks) or Table 2 (the running times); may be repeated
    #[arg(long, value_name = "1|2", value_parser = value_parser!(u8).range(1..=2))]
    pub(crate) table: Vec<u8>,

    /// Figure 1 (Table 2 as an SVG)
    #[arg(long, value_name = "1", value_parser = value_parser!(u8).range(1..=1))]
    pub(crate) figure: Option<u8>,

    /// The same solvers on square grids with these sides, which are deep and sparse
    #[arg(long, value_name = "SIDES", value_delimiter = ',', num_args = 0..=1)]
    #[arg(default_missing_value = "50,100,200", value_parser = value_parser!(u16).range(2..))]
    pub(crate) grids: Vec<u16>,

    /// Algorithm 2 on random networks of mean degree 6 with this many nodes, which are wide
    #[arg(long, value_name = "NODES", value_delimiter = ',', num_args = 0..=1)]
    #[arg(default_missing_value = "1000000", value_parser = value_parser!(u32).range(2..))]
    pub(crate) sparse: Vec<u32>,

    /// The rows of the tables, such as 1,4-6
    #[arg(long, default_value = "1-15", value_parser = parse_rows)]
    pub(crate) rows: BTreeSet<usize>,

    /// Networks per row [default: as many as take a few minutes in all]
    #[arg(long)]
    pub(crate) instances: Option<NonZeroUsize>,

    /// As many networks per row as the paper has, which takes hours
    #[arg(long, conflicts_with = "instances")]
    pub(crate) full: bool,

    /// The seed of each row's first network; the others count up from it
    #[arg(long, default_value_t = 1)]
    pub(crate) seed: u64,

    /// The queue of the CPU solvers, except the paper's Algorithm 2, which always scans
    #[arg(long, default_value = Heap::default().name(), value_parser = heap_parser())]
    pub(crate) heap: Heap,

    /// The OpenCL device: its place in `gmcp devices`, part of its name, or "none" [default: a GPU]
    #[arg(long)]
    pub(crate) device: Option<String>,

    /// The number type
    #[arg(long, value_enum, default_value_t = Precision::F64)]
    pub(crate) precision: Precision,

    /// Also time Algorithm 1 as printed, one arc a round, giving up on a network after SECONDS
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) one_arc: Option<Duration>,

    /// Skip rows that need more memory than this [default: what is available]
    #[arg(long, value_name = "MEGABYTES")]
    pub(crate) memory: Option<u64>,

    /// The folder for the result files
    #[arg(long, short, value_name = "FOLDER", default_value = "results")]
    pub(crate) output: PathBuf,
}

impl Options {
    /// The command line, on which asking for no experiment means asking for all.
    pub(crate) fn read() -> Self {
        let mut options = Self::parse();
        let adds_nothing = options.grids.is_empty() && options.sparse.is_empty();
        if options.table.is_empty() && options.figure.is_none() && adds_nothing {
            (options.table, options.figure) = (vec![1, 2], Some(1));
            (options.grids, options.sparse) = (vec![50, 100, 200], vec![1_000_000]);
        }
        options
    }

    /// Whether the solvers run on the paper's rows.
    pub(crate) fn times_rows(&self) -> bool {
        self.table.contains(&2) || self.figure.is_some()
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Precision {
    F64,
    F32,
}

/// The numbers of some rows of Table 1.
fn parse_rows(text: &str) -> Result<BTreeSet<usize>> {
    let number = |text: &str| -> Result<usize> {
        let number = text.trim().parse();
        let number = number.with_context(|| format!("{text:?} is not a row; write 1,4-6"))?;
        Ok(Table1Row::new(number)?.number())
    };
    let mut numbers = BTreeSet::new();
    for part in text.split(',') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let range = number(first)?..=number(last)?;
        ensure!(!range.is_empty(), "the range {part} runs backwards");
        numbers.extend(range);
    }
    Ok(numbers)
}

fn parse_seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn heap_parser() -> impl TypedValueParser<Value = Heap> {
    let heaps = || Heap::ALL.iter().copied();
    PossibleValuesParser::new(heaps().map(Heap::name))
        .map(move |name| heaps().find(|heap| heap.name() == name).unwrap_or_default())
}
