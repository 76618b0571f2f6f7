//! The network file, and the flags that say how to read it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use gmcp_cpu::Gains;
use gmcp_io::{
    DecimalMark, Delimiter, Direction, Encoding, Format, Header, LinkEnds, Network, Pairs,
    ReadOptions, Warning, escape,
};

use crate::progress::Progress;
use crate::report::note;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub(crate) struct Input {
    /// The network: a table, workbook, GraphML, GML, JSON, TNTP, MATPOWER, DIMACS or .gmcp file; - for standard input
    #[arg(help_heading = None)]
    file: PathBuf,
    /// Use every link in both directions
    #[arg(long)]
    undirected: bool,
    /// Accept factors above 1, such as exchange rates
    #[arg(long)]
    allow_gains: bool,
    /// The column of the nodes that arcs leave, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    from_column: Option<String>,
    /// The column of the nodes that arcs enter
    #[arg(long, value_name = "NAME")]
    to_column: Option<String>,
    /// The column or attribute of capacities
    #[arg(long, value_name = "NAME")]
    capacity_column: Option<String>,
    /// The column or attribute of the share that arrives
    #[arg(long, value_name = "NAME")]
    factor_column: Option<String>,
    /// The column or attribute of the share that is lost
    #[arg(long, value_name = "NAME", conflicts_with = "factor_column")]
    loss_column: Option<String>,
    /// The column or attribute of capacities for the way back
    #[arg(long, value_name = "NAME")]
    reverse_capacity_column: Option<String>,
    /// The column or attribute of the share that arrives on the way back
    #[arg(long, value_name = "NAME")]
    reverse_factor_column: Option<String>,
    /// The column or attribute of the share that is lost on the way back
    #[arg(long, value_name = "NAME", conflicts_with = "reverse_factor_column")]
    reverse_loss_column: Option<String>,
    /// The capacity of arcs that have none
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    default_capacity: Option<f64>,
    /// The factor of arcs that have none
    #[arg(long, value_name = "X", value_parser = share, allow_negative_numbers = true)]
    default_factor: Option<f64>,
    /// Call nodes by this attribute, such as label; those that share one become NAME#ID
    #[arg(long, value_name = "ATTRIBUTE")]
    node_names: Option<String>,
    /// Whether the links of JSON give their nodes' ids or places [default: detected]
    #[arg(long, value_name = "KIND")]
    link_ends: Option<LinkEnds>,
    /// The sheet of a workbook [default: the first with links]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// csv, tsv, xlsx, graphml, gml, json, networkx, tntp, matpower, dimacs or gmcp [default: detected]
    #[arg(long)]
    format: Option<Format>,
    /// What separates a table's cells [default: detected]
    #[arg(long)]
    delimiter: Option<Delimiter>,
    /// The decimal mark, point or comma, which settles what 1,000 means
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The text encoding, such as utf-8 or windows-1252 [default: detected]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Whether a table has column names: yes or no [default: detected]
    #[arg(long)]
    header: Option<Header>,
}

impl Input {
    /// Reads the file, and shows what the reader warns of.
    pub(crate) fn read(&self) -> Result<Network> {
        let mut progress = Progress::new("Reading");
        let report = move |done, total| progress.bytes(done, total);
        let network = gmcp_io::read_with_progress(&self.file, &self.options(), report)?;
        warn_of(network.warnings());
        Ok(network)
    }

    /// Reads a file of queries about `network`, in the same encoding as the network's file.
    pub(crate) fn read_pairs(&self, path: &Path, network: &Network) -> Result<Pairs> {
        let pairs = gmcp_io::read_pairs(path, network, &self.options())?;
        warn_of_table(path, pairs.warnings());
        Ok(pairs)
    }

    /// Fails if both the network and `other` are to come from standard input.
    pub(crate) fn leave_stdin_to(&self, other: &Path) -> Result<()> {
        let both = self.file == other && other == Path::new("-");
        ensure!(!both, "only one of the two files can be standard input");
        Ok(())
    }

    /// How the network is read. A side table takes its encoding and decimal mark from these.
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        macro_rules! set {
            ($($setter:ident: $value:expr,)*) => {$(
                if let Some(value) = $value {
                    options = options.$setter(value);
                }
            )*};
        }
        set! {
            with_direction: self.undirected.then_some(Direction::Undirected),
            with_gains: self.allow_gains.then_some(Gains::Allow),
            with_from_column: self.from_column.as_deref(),
            with_to_column: self.to_column.as_deref(),
            with_capacity_column: self.capacity_column.as_deref(),
            with_factor_column: self.factor_column.as_deref(),
            with_loss_column: self.loss_column.as_deref(),
            with_reverse_capacity_column: self.reverse_capacity_column.as_deref(),
            with_reverse_factor_column: self.reverse_factor_column.as_deref(),
            with_reverse_loss_column: self.reverse_loss_column.as_deref(),
            with_node_names: self.node_names.as_deref(),
            with_link_ends: self.link_ends,
            with_sheet: self.sheet.as_deref(),
            with_default_capacity: self.default_capacity,
            with_default_factor: self.default_factor,
            with_format: self.format,
            with_delimiter: self.delimiter,
            with_decimal_mark: self.decimal,
            with_encoding: self.encoding,
            with_header: self.header,
        }
        options
    }
}

pub(crate) fn warn_of(warnings: &[Warning]) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
    }
}

/// Shows the warnings of a side table, with its name to tell them from the network's.
pub(crate) fn warn_of_table(path: &Path, warnings: impl IntoIterator<Item: Display>) {
    let name = path.to_string_lossy();
    for warning in warnings {
        note(format_args!(
            "warning: {}: {warning}",
            escape::terminal(&name)
        ));
    }
}

/// Parses an amount of flow.
pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value| *value >= 0.0);
    let value: f64 =
        value.ok_or("expected a number that is 0 or more, such as 2500, 1e6 or inf")?;
    let digits = text.split(['e', 'E']).next().unwrap_or_default();
    if digits.contains(|digit| matches!(digit, '1'..='9')) && !value.is_normal() {
        return Err("the number is beyond the range of f64");
    }
    Ok(value.abs())
}

/// Parses a factor, which may be a percentage.
fn share(text: &str) -> Result<f64, &'static str> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(amount(percent)? / 100.0),
        None => amount(text),
    }
}
