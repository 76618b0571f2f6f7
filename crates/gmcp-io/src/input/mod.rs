//! From a path or stream to a network: decompress, decode, detect the format, and parse.

mod bytes;
mod decode;
mod detect;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) use bytes::Bytes;
pub(crate) use text::Text;

use crate::network::Notes;
use crate::{Format, Network, ReadError, ReadOptions, Role, Warning};
use crate::{binary, dimacs, graphml, json, table};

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
    open(path, progress)
        .and_then(|bytes| read_network(bytes, Format::from_path(path), options))
        .map_err(|error| error.in_file(path))
}

/// Reads the network in a stream, which needs no buffering. The content tells the format.
pub fn read_from(reader: impl Read, options: &ReadOptions) -> Result<Network, ReadError> {
    read_network(Bytes::new(reader, None, |_, _| {})?, None, options)
}

pub(crate) fn open<'a>(
    path: &Path,
    progress: impl FnMut(u64, Option<u64>) + 'a,
) -> Result<Bytes<'a>, ReadError> {
    if path == Path::new("-") {
        return Bytes::new(io::stdin().lock(), None, progress);
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    Bytes::new(file, metadata.is_file().then_some(metadata.len()), progress)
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
        None => detect::from_signature(bytes.start())?.or(by_extension.filter(is_binary)),
    };
    let (format, mut network) = if format.as_ref().is_some_and(is_binary) {
        (Format::Gmcp, binary::read(bytes, options)?)
    } else {
        let mut text = Text::new(bytes, options.encoding)?;
        let format = match format {
            Some(format) => format,
            None => detect::from_text(text.rest(), by_extension)?,
        };
        let network = match format {
            Format::GraphMl => graphml::read(&mut text, options),
            Format::Json => json::read(&mut text, options),
            Format::Dimacs => dimacs::read(&mut text, options),
            _ => table::read(&mut text, options),
        }?;
        notes.describe("encoding", text.encoding());
        if text.is_encoding_assumed() {
            notes.warn(Warning::AssumedEncoding);
        }
        (format, network)
    };
    if is_compressed {
        notes.describe("compression", "gzip");
    }
    let is_table = matches!(format, Format::Csv | Format::Tsv);
    let name = if is_table {
        "table"
    } else {
        &format.to_string()
    };
    notes.description.insert(0, ("format", name.to_owned()));
    let ignored = ignored_flags(format, options).into_iter();
    (notes.warnings).extend(ignored.map(|flag| Warning::IgnoredOption { flag, format }));
    notes.description.append(&mut network.notes.description);
    notes.warnings.append(&mut network.notes.warnings);
    network.notes = notes;
    Ok(network)
}

fn is_binary(format: &Format) -> bool {
    *format == Format::Gmcp
}

/// The options that would change the network's values, had the format a use for them.
fn ignored_flags(format: Format, options: &ReadOptions) -> Vec<String> {
    let roles: &[Role] = match format {
        Format::Dimacs | Format::Gmcp => &Role::ALL,
        Format::GraphMl => &[Role::From, Role::To],
        _ => &[],
    };
    let chosen = roles.iter().filter(|&&role| options.column(role).is_some());
    let mut flags: Vec<String> = chosen.map(|role| format!("--{role}-column")).collect();
    if is_binary(&format) {
        flags.extend(
            options
                .default_capacity
                .map(|_| "--default-capacity".into()),
        );
        flags.extend(options.default_factor.map(|_| "--default-factor".into()));
    }
    flags
}
