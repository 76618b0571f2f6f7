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
    table: Vec<u8>,

    /// Figure 1 (Table 2 as an SVG)
    #[arg(long, value_name = "1", value_parser = value_parser!(u8).range(1..=1))]
    figure: Option<u8>,

    /// The same solvers on square grids with these sides, which are deep and sparse
    #[arg(long, value_name = "SIDES", value_delimiter = ',', num_args = 0..=1)]
    #[arg(default_missing_value = "50,100,200", value_parser = value_parser!(u16).range(2..))]
    grids: Option<Vec<u16>>,

    /// Algorithm 2 on random networks of mean degree 6 with this many nodes, which are wide
    #[arg(long, value_name = "NODES", value_delimiter = ',', num_args = 0..=1)]
    #[arg(default_missing_value = "1000000", value_parser = value_parser!(u32).range(2..))]
    sparse: Option<Vec<u32>>,

    /// The rows of the tables, such as 1,4-6
    #[arg(long, default_value = "1-15", value_parser = parse_rows)]
    pub(crate) rows: Rows,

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
    fn wants_everything(&self) -> bool {
        let adds_nothing = self.grids.is_none() && self.sparse.is_none();
        self.table.is_empty() && self.figure.is_none() && adds_nothing
    }

    pub(crate) fn wants_table(&self, number: u8) -> bool {
        self.wants_everything() || self.table.contains(&number)
    }

    pub(crate) fn wants_figure(&self) -> bool {
        self.wants_everything() || self.figure.is_some()
    }

    /// Whether the solvers run on the paper's rows.
    pub(crate) fn times_rows(&self) -> bool {
        self.wants_table(2) || self.wants_figure()
    }

    pub(crate) fn grid_sides(&self) -> &[u16] {
        match &self.grids {
            Some(sides) => sides,
            None if self.wants_everything() => &[50, 100, 200],
            None => &[],
        }
    }

    pub(crate) fn sparse_sizes(&self) -> &[u32] {
        match &self.sparse {
            Some(sizes) => sizes,
            None if self.wants_everything() => &[1_000_000],
            None => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Precision {
    F64,
    F32,
}

/// Rows of Table 1, in order and each once.
#[derive(Clone, Debug)]
pub(crate) struct Rows(pub(crate) Vec<Table1Row>);

fn parse_rows(text: &str) -> Result<Rows> {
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
    let rows: Result<_, _> = numbers.into_iter().map(Table1Row::new).collect();
    Ok(Rows(rows?))
}

fn parse_seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn heap_parser() -> impl TypedValueParser<Value = Heap> {
    let heaps = || Heap::ALL.iter().copied();
    PossibleValuesParser::new(heaps().map(Heap::name))
        .map(move |name| heaps().find(|heap| heap.name() == name).unwrap_or_default())
}
