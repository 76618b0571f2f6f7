//! One pass over a workbook's archive, before any of it is parsed.

use std::io::{self, Cursor, Read, Write};

use memchr::memmem;

use super::{UNPACKED, damaged};
use crate::{ReadError, limits};

/// What some part has. Each finding costs a further pass over a sheet, which most workbooks are
/// spared.
#[derive(Default)]
pub(super) struct Contents {
    pub(super) has_merges: bool,
    pub(super) has_formulas: bool,
    /// Whether it asks to be calculated when it is opened, as those from libraries do.
    pub(super) is_stale: bool,
    /// The bytes of the parts that calamine holds in memory, which is all but the sheets.
    pub(super) kept_bytes: usize,
}

/// Unpacks every part once, since the sizes that an archive states may be false.
pub(super) fn survey(file: &[u8], limit: u64) -> Result<Contents, ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let (mut total, mut is_workbook, mut search) = (0, false, Search::default());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.contains("workbook") && name.ends_with(".xml");
        let size = io::copy(&mut part.take(limit - total + 1), &mut search).map_err(damaged)?;
        total += size;
        if name.ends_with(".xml") && !name.contains("worksheets") {
            search.found.kept_bytes += size as usize;
        }
        limits::check(UNPACKED, total, limit)?;
    }
    if !is_workbook {
        let what = "a zip archive (unpack it), or an .ods or .xlsb file (save it as .xlsx or CSV)";
        return Err(ReadError::unsupported(what));
    }
    Ok(search.found)
}

/// Searches what is written to it.
#[derive(Default)]
struct Search {
    found: Contents,
    /// The latest bytes, after enough earlier ones to find what lies across two writes.
    window: Vec<u8>,
}

impl Write for Search {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const OVERLAP: usize = 32;
        self.window
            .drain(..self.window.len().saturating_sub(OVERLAP));
        self.window.extend_from_slice(bytes);
        let has = |text: &str| memmem::find(&self.window, text.as_bytes()).is_some();
        self.found.has_merges |= has("mergeCell ");
        self.found.has_formulas |= has("</f>") || has(":f>");
        self.found.is_stale |= has("fullCalcOnLoad=\"1") || has("fullCalcOnLoad=\"true");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
