//! From a path or stream to a network: decompress, decode, detect the format, and parse.

use std::io::Read;
use std::path::Path;

use crate::formats::{binary, detect, dimacs, gml, graphml, json, matpower, networkx, table, tntp};
use crate::network::Notes;
use crate::text::{Bytes, Text};
use crate::{Format, Network, ReadError, ReadOptions, Remedy, Role, Warning};

/// Reads the network in a file, or on standard input if `path` is `-`.
///
/// The content tells the format, or else the extension does. Time and memory are O(n + m).
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network, ReadError> {
    read_with_progress(path, options, |_, _| {})
}

/// Like [`read`], and calls `progress` with the bytes that are read and, if known, the file's size.
pub fn read_with_progress(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    progress: impl FnMut(u64, Option<u64>),
) -> Result<Network, ReadError> {
    let path = path.as_ref();
    Bytes::open(path, progress)
        .and_then(|bytes| read_network(bytes, Format::from_path(path), options))
        .map_err(|error| error.in_file(path))
}

/// Reads the network in a stream, which needs no buffering. The content tells the format.
pub fn read_from(reader: impl Read, options: &ReadOptions) -> Result<Network, ReadError> {
    read_network(Bytes::new(reader, None, |_, _| {})?, None, options)
}

fn read_network(
    bytes: Bytes<'_>,
    by_extension: Option<Format>,
    options: &ReadOptions,
) -> Result<Network, ReadError> {
    let mut notes = Notes::default();
    let is_compressed = bytes.is_compressed();
    let format = match options.format {
        Some(format) => Some(format),
        None => detect::from_signature(&bytes)?.or(by_extension.filter(|&f| f == Format::Gmcp)),
    };
    let (format, mut network) = match format {
        Some(format @ Format::Gmcp) => (format, binary::read(bytes, options)?),
        Some(format @ Format::Excel) => (format, table::read_workbook(bytes, options)?),
        Some(format @ (Format::Rust | Format::RustF32)) => {
            let problem = format!("the format {format} is written, but not read");
            return Err(ReadError::malformed(problem));
        }
        _ => {
            let mut text = Text::new(bytes, options.encoding)?;
            let format = format.map_or_else(|| detect::from_text(text.rest(), by_extension), Ok)?;
            let read = match format {
                Format::GraphMl => graphml::read,
                Format::Gml => gml::read,
                Format::Json => json::read,
                Format::Networkx => networkx::read,
                Format::Tntp => tntp::read,
                Format::Matpower => matpower::read,
                Format::Dimacs => dimacs::read,
                _ => table::read,
            };
            let network = read(&mut text, options)?;
            notes.describe("encoding", text.encoding());
            if text.is_encoding_assumed() {
                notes.warn(Warning::AssumedEncoding);
            }
            (format, network)
        }
    };
    if is_compressed {
        notes.describe("compression", "gzip");
    }
    let name = match format {
        Format::Csv | Format::Tsv => "table".into(),
        _ => format.to_string(),
    };
    notes.description.insert(0, ("format", name));
    for option in ignored_options(format, options) {
        let flag = option.flag();
        notes.warn(Warning::IgnoredOption {
            flag,
            format,
            option,
        });
    }
    (network.notes.description).splice(..0, notes.description);
    network.notes.warnings.splice(..0, notes.warnings);
    Ok(network)
}

/// The options that would change the network, had the format a use for them.
fn ignored_options(format: Format, options: &ReadOptions) -> Vec<Remedy> {
    let roles: &[Role] = match format {
        Format::Dimacs | Format::Gmcp | Format::Matpower => &Role::ALL,
        Format::GraphMl | Format::Gml | Format::Networkx | Format::Tntp => &[Role::From, Role::To],
        _ => &[],
    };
    let is_rating = |role| format == Format::Matpower && role == Role::Capacity;
    let chosen = (roles.iter()).filter(|&&role| options.column(role).is_some() && !is_rating(role));
    let lists_nodes = matches!(format, Format::GraphMl | Format::Gml | Format::Json);
    let is_complete = matches!(format, Format::Gmcp | Format::Matpower);
    let others = [
        (options.default_capacity.is_some() && is_complete)
            .then_some(Remedy::Default(Role::Capacity, None)),
        (options.default_factor.is_some() && is_complete)
            .then_some(Remedy::Default(Role::Factor, None)),
        (options.node_names.is_some() && !lists_nodes).then_some(Remedy::NodeNames(None)),
        (options.link_ends.is_some() && format != Format::Json).then_some(Remedy::LinkEnds(None)),
        (options.sheet.is_some() && format != Format::Excel).then_some(Remedy::Sheet),
    ];
    let columns = chosen.map(|&role| Remedy::Column(role, None));
    columns.chain(others.into_iter().flatten()).collect()
}
