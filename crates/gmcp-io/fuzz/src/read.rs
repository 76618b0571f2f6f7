//! Any bytes are refused, or read as a network that survives a round trip.
//!
//! In `crates/gmcp-io`, with `fuzz/sheet.xml` copied into `fuzz/corpus/read`:
//! `cargo +nightly fuzz run read fuzz/corpus/read tests/data`
//!
//! With `GMCP_FUZZ_FORMAT=gml` or the like, all bytes go to the reader of that format.
//! With `lightning` they go to the readers of `gmcp-lightning`.
//!
//! `cargo run -p gmcp-io-fuzz FILE...` replays what that finds, on the stable compiler.

#![cfg_attr(fuzzing, no_main)]

use std::io::{Cursor, Write};

use gmcp_io::{Format, Gains, Network, ReadOptions};

const FORMATS: [Format; 6] = [
    Format::Csv,
    Format::Tsv,
    Format::GraphMl,
    Format::Json,
    Format::Dimacs,
    Format::Gmcp,
];

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| round_trip(bytes));

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    let mut files = std::env::args_os().skip(1);
    files.try_for_each(|file| std::fs::read(file).map(|bytes| round_trip(&bytes)))
}

fn round_trip(bytes: &[u8]) {
    let options = ReadOptions::new().with_gains(Gains::Allow);
    let by_label = options.clone().with_node_names("label");
    let mut first_options = match bytes.len().is_multiple_of(7) {
        true => by_label,
        false => options.clone(),
    };
    if let Ok(format) = std::env::var("GMCP_FUZZ_FORMAT") {
        if format == "lightning" {
            return read_as_lightning(bytes);
        }
        first_options = first_options.with_format(format.parse().unwrap());
    }
    let file = in_workbook(bytes).unwrap_or_else(|| with_checksums(bytes));
    let network = match gmcp_io::read_from(&file[..], &first_options) {
        // A short DIMACS file can have millions of nodes, which would only slow the search.
        Ok(network) if network.names().len() > 1000 => return,
        Ok(network) => network,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    let mut file = Vec::new();
    gmcp_io::write_to(&network, &mut file, FORMATS[bytes.len() % FORMATS.len()]).unwrap();
    let copy = gmcp_io::read_from(&file[..], &options).unwrap();
    assert_eq!(arcs(&copy), arcs(&network));
}

/// These only must not panic.
fn read_as_lightning(bytes: &[u8]) {
    let mut graph = gmcp_lightning::read_graph(bytes).unwrap_or_default();
    drop(gmcp_lightning::read_balances(bytes));
    drop(gmcp_lightning::read_liquidity(&mut graph, bytes));
    for word in String::from_utf8_lossy(bytes).split_whitespace().take(4) {
        drop(word.parse::<gmcp_lightning::Price>());
        drop(word.parse::<gmcp_lightning::ChannelId>());
    }
}

/// Packs a sheet's XML into a workbook, whose checksums mutations would otherwise never pass.
fn in_workbook(sheet: &[u8]) -> Option<Vec<u8>> {
    const PART: &str = "xl/worksheets/sheet1.xml";
    sheet.starts_with(b"<worksheet").then_some(())?;
    let sample = Cursor::new(include_bytes!("../../tests/data/openpyxl.xlsx"));
    let mut sample = zip::ZipArchive::new(sample).unwrap();
    let mut workbook = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..sample.len() {
        let part = sample.by_index(index).unwrap();
        if part.name_raw() != PART.as_bytes() {
            workbook.raw_copy_file(part).unwrap();
        }
    }
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    workbook.start_file(PART, stored).unwrap();
    workbook.write_all(sheet).unwrap();
    Some(workbook.finish().unwrap().into_inner())
}

/// Repairs the checksums of a `.gmcp` file, so that mutations reach the checks behind them.
fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut file = bytes.to_vec();
    if file.starts_with(b"\x89GMCP") && file.len() >= 44 {
        for part in [0..36, 40..file.len() - 4] {
            let checksum = crc32fast::hash(&file[part.clone()]).to_le_bytes();
            file[part.end..part.end + 4].copy_from_slice(&checksum);
        }
    }
    file
}

fn arcs(network: &Network) -> Vec<([String; 2], [u64; 2])> {
    let mut arcs = Vec::from_iter(network.graph().arcs().map(|arc| {
        let ends = [arc.tail(), arc.head()].map(|node| network.name(node).into_owned());
        // Adding 0 turns -0, which only the binary format keeps, into 0.
        (
            ends,
            [arc.capacity(), arc.factor()].map(|value| (value + 0.0).to_bits()),
        )
    }));
    arcs.sort();
    arcs
}
