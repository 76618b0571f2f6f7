use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use gmcp_io::{Format, Network, NodeId};

use crate::input::{Input, warn_of};
use crate::progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp convert canal.csv -o canal.graphml")]
pub(crate) struct Args {
    #[command(flatten)]
    output: Output,
    /// The default source, which a DIMACS or .gmcp file keeps
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Option<String>,
    /// The default target
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Option<String>,
    #[command(flatten)]
    input: Input,
}

/// Where a network is written.
#[derive(clap::Args)]
pub(super) struct Output {
    /// A .csv, .tsv, .graphml, .json, .max, .gmcp or .rs file, with or without .gz; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// csv, tsv, graphml, json, dimacs, gmcp, rust or rust-f32 [default: by the extension]
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<Format>,
}

impl Output {
    /// Fails if the format cannot be written, so that no long work is done in vain.
    pub(super) fn format(&self) -> Result<Format> {
        let format =
            (self.output_format.or(Format::from_path(&self.output)))
                .or((self.output.as_os_str() == "-").then_some(Format::Csv));
        let problem = match format {
            Some(format) if format.is_writable() => return Ok(format),
            Some(format) => format!("the format {format} is read, but not written"),
            None => "the extension names no format".into(),
        };
        bail!(
            "{}: {problem}; use .csv, .tsv, .graphml, .json, .max or .gmcp, or give --output-format",
            self.output.display()
        );
    }

    pub(super) fn write(&self, network: &Network) -> Result<()> {
        let mut progress = Progress::new("Writing");
        let report = move |done, total| progress.share(done as f64 / total as f64);
        let written =
            gmcp_io::write_with_progress(network, &self.output, self.output_format, report);
        warn_of(&written?);
        Ok(())
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.output.format()?;
    let mut network = args.input.read()?;
    if args.from.is_some() || args.to.is_some() {
        let end = |name: &Option<String>, default: Option<NodeId>, flag| match name {
            Some(name) => network.node(name).context(flag),
            None => default.with_context(|| format!("{flag} is needed too")),
        };
        let source = end(&args.from, network.default_source(), "--from")?;
        let target = end(&args.to, network.default_target(), "--to")?;
        network = network.with_default_ends(source, target)?;
    }
    args.output.write(&network)
}
