//! Tells a file's format from its start.

use super::{binary, networkx};
use crate::text::Bytes;
use crate::{Format, ReadError, Remedy, Role};

#[rustfmt::skip]
const FOREIGN_SIGNATURES: [(&[u8], &str); 12] = [
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook (save it as plain .xlsx or as CSV)"),
    (b"\x28\xb5\x2f\xfd", "zstd data (decompress it first)"),
    (b"\xfd7zXZ\0", "xz data (decompress it first)"),
    (b"BZh91AY", "bzip2 data (decompress it first)"),
    (b"\x1f\x8b", "gzip inside gzip (decompress it first)"),
    (b"PAR1\x15", "Parquet (convert it with pandas: read_parquet, then to_csv)"),
    (b"ARROW1\0", "Arrow or Feather (convert it with pandas: read_feather, then to_csv)"),
    (b"SQLite format 3\0", "SQLite or a GeoPackage (export the table of links as CSV)"),
    (b"MATLAB 5.0 MAT", "a MATLAB file (save the links as CSV with writematrix)"),
    (b"\x89HDF\r\n", "HDF5 or NetCDF (export the table of links as CSV)"),
    (b"\x93NUMPY", "a NumPy array (save its rows as a table with savetxt)"),
    (b"\xff\xfe\0\0", "UTF-32 text (save it as UTF-8)"),
];

const PAJEK: &str = "Pajek (convert it with networkx: read_pajek, then write_graphml)";
const MATPOWER: &str = "a MATPOWER case (save mpc.branch as CSV with writematrix, and pass \
                        --from-column 1 --to-column 2 --capacity-column 6 --undirected)";
const SNDLIB: &str = "SNDlib (save its links as a table of source, target and capacity, and pass \
                      --undirected)";
const DOT: &str = "Graphviz DOT (convert it with networkx: nx_agraph.read_dot, then write_graphml)";

/// The options that the recipes above spell out, in their order.
const RECIPE_OPTIONS: [Remedy; 4] = [
    Remedy::Column(Role::From, Some(1)),
    Remedy::Column(Role::To, Some(2)),
    Remedy::Column(Role::Capacity, Some(6)),
    Remedy::Undirected,
];

/// How other formats begin, in lower case, at the start of the file or after its opening comments.
#[rustfmt::skip]
const FOREIGN_OPENINGS: [(&str, &str); 10] = [
    ("%%matrixmarket", "Matrix Market (convert it with scipy.io.mmread and networkx's \
                        from_scipy_sparse_array, then write_graphml)"),
    ("*vertices", PAJEK),
    ("*network", PAJEK),
    ("function mpc", MATPOWER),
    ("function [basemva", MATPOWER),
    ("mpc.version", MATPOWER),
    ("mpc.basemva", MATPOWER),
    ("?sndlib", SNDLIB),
    ("nodedef>", "GDF (open it in Gephi, and export it as GraphML)"),
    ("leda.graph", "LEDA (convert it with networkx: read_leda, then write_graphml)"),
];

/// What stands in the first tag of other kinds of XML.
#[rustfmt::skip]
const FOREIGN_ROOTS: [(&str, &str); 4] = [
    ("<gexf", "GEXF (convert it with networkx: read_gexf, then write_graphml)"),
    ("sndlib.zib.de", SNDLIB),
    ("/xgmml", "XGMML (open it in Cytoscape, and export it as GraphML)"),
    ("<osm", "OpenStreetMap XML (convert it with osmnx: graph_from_xml, then save_graphml)"),
];

/// The binary format that these bytes begin, if any.
pub(crate) fn from_signature(bytes: &Bytes<'_>) -> Result<Option<Format>, ReadError> {
    let start = bytes.start();
    let mut foreign = FOREIGN_SIGNATURES.iter();
    match foreign.find(|(signature, _)| start.starts_with(signature)) {
        Some(&(_, what)) => Err(ReadError::unsupported(what)),
        None if bytes.is_zip() => Ok(Some(Format::Excel)),
        // Only the first bytes are compared, so that the reader can report damage to the rest.
        None => Ok((start.starts_with(&binary::SIGNATURE[..5])).then_some(Format::Gmcp)),
    }
}

/// The format that the text plainly has, or else the extension's, or else a table.
pub(crate) fn from_text(sample: &str, by_extension: Option<Format>) -> Result<Format, ReadError> {
    let start = sample.trim_start();
    let code = without_comments(start);
    if let Some(what) = foreign(start, code) {
        return Err(ReadError::unsupported(what).mentioning(&RECIPE_OPTIONS));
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
        _ if is_gml(code) => Format::Gml,
        _ if networkx::is_link(lines(code).next().unwrap_or_default()) => Format::Networkx,
        Some(format @ (Format::GraphMl | Format::Json | Format::Dimacs | Format::Gml)) => format,
        Some(Format::Tntp) if start.starts_with(['<', '~']) => Format::Tntp,
        Some(Format::Tsv) => Format::Tsv,
        _ => Format::Csv,
    })
}

fn foreign(start: &str, code: &str) -> Option<&'static str> {
    let mut openings = FOREIGN_OPENINGS.iter();
    let opening = openings.find(|(text, _)| opens(start, text) || opens(code, text));
    let root = start.starts_with('<').then(|| {
        let mut tags = start.split_inclusive('>').map(str::trim_start);
        let root = tags.find(|tag| tag.starts_with('<') && !tag[1..].starts_with(['?', '!']))?;
        let root = Some(root.to_ascii_lowercase()).filter(|root| !root.contains("graphml"))?;
        FOREIGN_ROOTS.iter().find(|(part, _)| root.contains(part))
    });
    let known = opening.or(root.flatten()).map(|&(_, what)| what);
    known.or(is_dot(code).then_some(DOT))
}

fn opens(text: &str, opening: &str) -> bool {
    let first = text.get(..opening.len());
    first.is_some_and(|first| first.eq_ignore_ascii_case(opening))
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

/// Whether the text opens with `graph [`, perhaps after a heading.
fn is_gml(code: &str) -> bool {
    let has_heading = opens(code, "creator ") || opens(code, "version ");
    let graphs = code
        .match_indices("graph")
        .take(if has_heading { 8 } else { 1 });
    let mut graphs = graphs.filter(|&(at, _)| has_heading || at == 0);
    graphs.any(|(at, word)| code[at + word.len()..].trim_start().starts_with('['))
}

/// Whether the text opens with `graph {`, `strict digraph name {` or the like.
fn is_dot(code: &str) -> bool {
    let Some((heading, body)) = code.split_once('{') else {
        return false;
    };
    let mut words = heading
        .split_whitespace()
        .skip_while(|word| *word == "strict");
    let is_keyword = |word: &str| {
        ["graph", "digraph"]
            .iter()
            .any(|k| word.eq_ignore_ascii_case(k))
    };
    words.next().is_some_and(is_keyword)
        && (words.next().is_none_or(|name| name.starts_with('"')) || words.next().is_none())
        && !body.starts_with(['\'', '}'])
}
