use std::path::PathBuf;

use anyhow::{Result, ensure};
use gmcp_io::{Format, Network};

use crate::input::{Input, warn_of};
use crate::progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gmcp convert canal.csv -o canal.graphml")]
pub(crate) struct Args {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

/// Where a network is written.
#[derive(clap::Args)]
pub(super) struct Output {
    /// A .csv, .tsv, .graphml, .json, .max or .gmcp file, with or without .gz; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// csv, tsv, graphml, json, dimacs or gmcp [default: by the extension]
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<Format>,
}

impl Output {
    /// Fails if the format is unknown, so that no long work is done in vain.
    pub(super) fn check(&self) -> Result<()> {
        let is_known = self
            .output_format
            .or(Format::from_path(&self.output))
            .is_some();
        ensure!(
            is_known || self.output.as_os_str() == "-",
            "{}: the extension names no format; use .csv, .tsv, .graphml, .json, .max or .gmcp, or give --output-format",
            self.output.display()
        );
        Ok(())
    }

    pub(super) fn write(&self, network: &Network) -> Result<()> {
        let mut progress = Progress::new("Writing");
        let report = move |done, total| progress.share(done as f64 / total as f64);
        warn_of(&gmcp_io::write_with_progress(
            network,
            &self.output,
            self.output_format,
            report,
        )?);
        Ok(())
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.output.check()?;
    args.output.write(&args.input.read()?)
}
