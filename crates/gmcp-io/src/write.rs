//! From a network to a file or stream.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::base::choices::names_gzip;
use crate::formats::{binary, dimacs, graphml, json, rust, table};
use crate::text::{Printer, write_atomically};
use crate::{Format, Network, Warning, WriteError};

/// Writes a network, whole or not at all, with its arcs in input order and floats that read back
/// exactly. Returns a warning for each thing that the format cannot hold.
///
/// With no `format`, the extension names it. A path that ends in `.gz` is compressed, and `-` is
/// standard output, in CSV by default.
///
/// ```
/// use gmcp_io::{Graph, Network, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("pipes.csv.gz");
/// let network = Network::numbered(Graph::from_arcs([(0, 1, 10.0, 0.9)])?);
/// assert_eq!(gmcp_io::write(&network, &path, None)?, []);
/// assert_eq!(gmcp_io::read(&path, &ReadOptions::new())?.graph().arc_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(
    network: &Network,
    path: impl AsRef<Path>,
    format: Option<Format>,
) -> Result<Vec<Warning>, WriteError> {
    write_with_progress(network, path, format, |_, _| {})
}

/// Like [`write()`], and calls `progress` with the arcs that are written and their total.
pub fn write_with_progress(
    network: &Network,
    path: impl AsRef<Path>,
    format: Option<Format>,
    mut progress: impl FnMut(u64, u64),
) -> Result<Vec<Warning>, WriteError> {
    let path = path.as_ref();
    let format = format
        .or_else(|| Format::from_path(path).filter(|format| format.is_writable()))
        .or_else(|| (path == Path::new("-")).then_some(Format::Csv))
        .ok_or_else(|| WriteError::UnknownFormat { path: path.into() })?;
    let mut warnings = Vec::new();
    write_atomically(path, |file| {
        if names_gzip(path) {
            // A low level, because generated networks run to gigabytes.
            let mut gzip = GzEncoder::new(file, Compression::new(2));
            warnings = write_network(network, &mut gzip, format, &mut progress)?;
            gzip.try_finish()
        } else {
            warnings = write_network(network, file, format, &mut progress)?;
            Ok(())
        }
    })?;
    Ok(warnings)
}

/// Like [`write()`], to a stream, which needs no buffering.
pub fn write_to(
    network: &Network,
    mut writer: impl Write,
    format: Format,
) -> io::Result<Vec<Warning>> {
    let warnings = write_network(network, &mut writer, format, &mut |_, _| {})?;
    writer.flush()?;
    Ok(warnings)
}

fn write_network(
    network: &Network,
    out: &mut dyn Write,
    format: Format,
    progress: &mut dyn FnMut(u64, u64),
) -> io::Result<Vec<Warning>> {
    let print: fn(&mut Printer<'_>) -> io::Result<()> = match format {
        Format::Csv => |printer| table::write(printer, ","),
        Format::Tsv => |printer| table::write(printer, "\t"),
        Format::GraphMl => graphml::write,
        Format::Json => json::write,
        Format::Dimacs => dimacs::write,
        Format::Rust => rust::write_f64,
        Format::RustF32 => rust::write_f32,
        Format::Gmcp => return binary::write(network, out, progress).map(|()| Vec::new()),
        Format::Gml | Format::Tntp | Format::Networkx | Format::Excel | Format::Matpower => {
            let problem = format!("the format {format} is read, but not written");
            return Err(io::Error::new(io::ErrorKind::Unsupported, problem));
        }
    };
    let mut printer = Printer::new(network, out, progress);
    print(&mut printer)?;
    printer.finish()
}
