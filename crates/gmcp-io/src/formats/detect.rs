//! Tells a file's format from its start.

use super::binary::SIGNATURE;
use crate::{Format, ReadError, ReadErrorKind};

const FOREIGN_SIGNATURES: [(&[u8], &str); 8] = [
    (
        b"PK\x03\x04",
        "a zip archive or a spreadsheet (save it as CSV)",
    ),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet (save it as CSV)"),
    (b"\x28\xb5\x2f\xfd", "zstd data (decompress it first)"),
    (b"\xfd7zXZ\0", "xz data (decompress it first)"),
    (b"BZh91AY", "bzip2 data (decompress it first)"),
    (b"\x1f\x8b", "gzip inside gzip (decompress it first)"),
    (b"PAR1\x15", "Parquet"),
    (b"\xff\xfe\0\0", "UTF-32 text (save it as UTF-8)"),
];

/// Formats whose lines could pass for a table's rows.
const FOREIGN_OPENINGS: [(&str, &str); 9] = [
    ("%%matrixmarket", "Matrix Market"),
    ("*vertices", "Pajek"),
    ("*network", "Pajek"),
    ("graph [", "GML"),
    ("creator \"", "GML"),
    ("/* created by igraph", "Graphviz DOT"),
    ("graph {", "Graphviz DOT"),
    ("digraph ", "Graphviz DOT"),
    ("strict digraph", "Graphviz DOT"),
];

/// The binary format, if these bytes start it. Its reader explains a signature that is damaged.
pub(crate) fn from_signature(start: &[u8]) -> Result<Option<Format>, ReadError> {
    let mut foreign = FOREIGN_SIGNATURES.iter();
    match foreign.find(|(signature, _)| start.starts_with(signature)) {
        Some(&(_, what)) => Err(ReadErrorKind::UnsupportedFormat { what }.into()),
        None => Ok(start.starts_with(&SIGNATURE[..5]).then_some(Format::Gmcp)),
    }
}

/// The format that the text plainly has, or else the extension's, or else a table.
pub(crate) fn from_text(sample: &str, by_extension: Option<Format>) -> Result<Format, ReadError> {
    let start = sample.trim_start();
    let opens_with = |opening: &str| {
        let first = start.get(..opening.len());
        first.is_some_and(|first| first.eq_ignore_ascii_case(opening))
    };
    let is_json = start
        .strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '{', '}', '[']));
    if ["<?xml", "<!", "<graphml"].into_iter().any(opens_with) {
        Ok(Format::GraphMl)
    } else if is_json {
        Ok(Format::Json)
    } else if is_dimacs(start) {
        Ok(Format::Dimacs)
    } else if let Some(format) = by_extension {
        Ok(format)
    } else if let Some(&(_, what)) = FOREIGN_OPENINGS.iter().find(|known| opens_with(known.0)) {
        Err(ReadErrorKind::UnsupportedFormat { what }.into())
    } else {
        Ok(Format::Csv)
    }
}

/// Whether the first line that is no comment states a DIMACS problem.
fn is_dimacs(text: &str) -> bool {
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('c'));
    let mut words = first.unwrap_or_default().split_ascii_whitespace();
    words.next() == Some("p") && matches!(words.next(), Some("max" | "min" | "sp" | "asn" | "edge"))
}
