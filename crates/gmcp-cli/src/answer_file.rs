//! Reads back what `--json` printed.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use encoding_rs_io::DecodeReaderBytesBuilder;
use gmcp::Record;
use gmcp::flow::FlowRecord;

pub(crate) enum Stored {
    Route(Record),
    Flow(FlowRecord),
}

pub(crate) fn read(path: &Path) -> Result<Stored> {
    let mut text = String::new();
    // Windows PowerShell redirects to UTF-16, with a byte-order mark.
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path)?),
    };
    DecodeReaderBytesBuilder::new()
        .strip_bom(true)
        .build(source)
        .read_to_string(&mut text)?;
    if text.trim_start().starts_with('[') {
        bail!("this is a list of routes; give one route, as `gmcp solve --json` prints it");
    }
    if FlowRecord::is_meant_by(&text) {
        let flow = serde_json::from_str(&text).map(Stored::Flow);
        return flow.context("this is not an answer from `gmcp flow --json`");
    }
    let route = serde_json::from_str(&text).map(Stored::Route);
    route.context("this is not an answer from `gmcp solve --json`")
}
