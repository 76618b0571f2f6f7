//! Tells a file's format from its start.

use super::foreign::{self, opens};
use super::{binary, networkx};
use crate::text::Bytes;
use crate::{Format, ReadError};

/// The binary format that these bytes begin, if any.
pub(crate) fn from_signature(bytes: &Bytes<'_>) -> Result<Option<Format>, ReadError> {
    let start = bytes.start();
    match foreign::by_signature(start) {
        Some(what) => Err(ReadError::unsupported(what)),
        None if bytes.is_zip() => Ok(Some(Format::Excel)),
        // Only the first bytes are compared, so that the reader can report damage to the rest.
        None => Ok((start.starts_with(&binary::SIGNATURE[..5])).then_some(Format::Gmcp)),
    }
}

/// The format that the text plainly has, or else the extension's, or else a table.
pub(crate) fn from_text(sample: &str, by_extension: Option<Format>) -> Result<Format, ReadError> {
    let start = sample.trim_start();
    let code = without_comments(start);
    if let Some(what) = foreign::by_opening(start, code) {
        return Err(ReadError::unsupported(what));
    }
    let is_json = start
        .strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '{', '}', '[']));
    let is_xml = ["<?xml", "<!", "<graphml"]
        .iter()
        .any(|tag| opens(start, tag));
    let is_tntp = start.starts_with(['<', '~']) && start.contains("<END OF METADATA>");
    Ok(match by_extension {
        _ if is_xml => Format::GraphMl,
        _ if is_json => Format::Json,
        _ if is_dimacs(start) => Format::Dimacs,
        _ if is_tntp => Format::Tntp,
        _ if is_matpower(code) => Format::Matpower,
        _ if is_gml(code) => Format::Gml,
        _ if networkx::is_link(lines(code).next().unwrap_or_default()) => Format::Networkx,
        Some(format @ (Format::GraphMl | Format::Json | Format::Dimacs | Format::Gml)) => format,
        Some(Format::Tntp) if start.starts_with(['<', '~']) => Format::Tntp,
        Some(Format::Tsv) => Format::Tsv,
        _ => Format::Csv,
    })
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).map(str::trim)
}

/// The text after its opening comments, in the style of any format.
fn without_comments(mut text: &str) -> &str {
    loop {
        let rest = if text.starts_with("/*") {
            text.split_once("*/")
        } else if text.starts_with(['#', '%']) || text.starts_with("//") {
            text.split_once(['\n', '\r'])
        } else {
            None
        };
        match rest {
            Some((_, rest)) => text = rest.trim_start(),
            None => return text,
        }
    }
}

/// Whether the first line that is no comment states a DIMACS problem.
fn is_dimacs(text: &str) -> bool {
    let first = lines(text).find(|line| !line.is_empty() && !line.starts_with('c'));
    let mut words = first.unwrap_or_default().split_ascii_whitespace();
    words.next() == Some("p") && matches!(words.next(), Some("max" | "min" | "sp" | "asn" | "edge"))
}

/// Whether the text is MATLAB that sets what every case has.
fn is_matpower(code: &str) -> bool {
    ["function mpc", "mpc.version", "mpc.basemva", "mpc.bus"]
        .iter()
        .any(|text| opens(code, text))
        || opens(code, "function ") && code.contains("baseMVA")
}

/// Whether the text opens with `graph [`, perhaps after a heading.
fn is_gml(code: &str) -> bool {
    let has_heading = opens(code, "creator ") || opens(code, "version ");
    let graphs = code
        .match_indices("graph")
        .take(if has_heading { 8 } else { 1 });
    let mut graphs = graphs.filter(|&(at, _)| has_heading || at == 0);
    graphs.any(|(at, word)| code[at + word.len()..].trim_start().starts_with('['))
}
