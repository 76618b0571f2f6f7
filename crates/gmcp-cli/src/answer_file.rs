//! Reads back what `--json` printed.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use encoding_rs_io::DecodeReaderBytesBuilder;
use gmcp::Record;
use gmcp::flow::FlowRecord;
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(crate) enum Stored {
    Route(Record),
    Flow {
        record: FlowRecord,
        source_count: usize,
    },
}

/// Only a flow has paths.
#[derive(Deserialize)]
struct Kind {
    paths: Option<IgnoredAny>,
    #[serde(default)]
    sources: Vec<IgnoredAny>,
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
    if let Ok(Kind {
        paths: Some(_),
        sources,
    }) = serde_json::from_str(&text)
    {
        let source_count = sources.len();
        let flow = serde_json::from_str(&text).map(|record| Stored::Flow {
            record,
            source_count,
        });
        return flow.context("this is not an answer from `gmcp flow --json`");
    }
    let route = serde_json::from_str(&text).map(Stored::Route);
    route.context("this is not an answer from `gmcp solve --json`")
}
