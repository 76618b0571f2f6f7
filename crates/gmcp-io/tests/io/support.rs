use std::io::Write;

use gmcp_io::{Format, Network, ReadOptions, Warning};
use quickcheck::{Gen, QuickCheck, Testable};

pub(crate) const FORMATS: [Format; 6] = [
    Format::Csv,
    Format::Tsv,
    Format::GraphMl,
    Format::Json,
    Format::Dimacs,
    Format::Gmcp,
];

/// The network that other programs wrote into `data/`.
pub(crate) const EXPORTED: &str =
    "Zürich>Bern 1200.5 0.95; Bern>007 25000 0.5; 007>New York 3 1; 007>New York inf 0.125";

pub(crate) fn options() -> ReadOptions {
    ReadOptions::new()
}

#[track_caller]
pub(crate) fn read(file: impl AsRef<[u8]>) -> Network {
    read_with(file, &options())
}

#[track_caller]
pub(crate) fn read_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> Network {
    match gmcp_io::read_from(file.as_ref(), options) {
        Ok(network) => network,
        Err(error) => panic!("{error}\n{}", shown(file.as_ref())),
    }
}

/// Asserts the file's arcs, and that its warnings have each of `parts`. With none it may warn of
/// nothing but unused columns.
#[track_caller]
pub(crate) fn assert_read(
    file: impl AsRef<[u8]>,
    options: &ReadOptions,
    expected: &str,
    parts: &[&str],
) {
    let (network, file) = (read_with(&file, options), shown(file.as_ref()));
    assert_eq!(arcs(&network), expected, "{file}");
    let is_minor = |warning| matches!(warning, &Warning::UnusedColumns { .. });
    let text = warnings(&network);
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "{text}\n{file}"
    );
    assert!(
        !parts.is_empty() || network.warnings().iter().all(is_minor),
        "{text}\n{file}"
    );
}

/// Asserts that the file is refused with a message that has each of `parts`.
#[track_caller]
pub(crate) fn refused(file: impl AsRef<[u8]>, parts: &[&str]) {
    refused_with(file, &options(), parts);
}

#[track_caller]
pub(crate) fn refused_with(file: impl AsRef<[u8]>, options: &ReadOptions, parts: &[&str]) {
    let message = match gmcp_io::read_from(file.as_ref(), options) {
        Ok(network) => panic!("read as {}\n{}", arcs(&network), shown(file.as_ref())),
        Err(error) => error.to_string(),
    };
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

fn shown(file: &[u8]) -> String {
    String::from_utf8_lossy(&file[..file.len().min(2000)]).into()
}

/// The arcs in input order, like `a>b 5 0.9; b>c inf 1`. An edge's two arcs are sorted.
pub(crate) fn arcs(network: &Network) -> String {
    let arcs = network.graph().arcs().map(|arc| {
        let (from, to) = (network.name(arc.tail()), network.name(arc.head()));
        let text = format!("{from}>{to} {} {}", arc.capacity(), arc.factor());
        (arc.input_index(), text)
    });
    let mut arcs: Vec<(usize, String)> = arcs.collect();
    arcs.sort();
    Vec::from_iter(arcs.into_iter().map(|(_, text)| text)).join("; ")
}

pub(crate) fn warnings(network: &Network) -> String {
    Vec::from_iter(network.warnings().iter().map(ToString::to_string)).join("\n")
}

pub(crate) fn written(network: &Network, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    gmcp_io::write_to(network, &mut bytes, format).unwrap();
    bytes
}

pub(crate) fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn check(cases: u64, property: impl Testable) {
    let seeded = QuickCheck::new().rng(Gen::from_size_and_seed(12, 1));
    seeded.tests(cases).max_tests(cases).quickcheck(property);
}
