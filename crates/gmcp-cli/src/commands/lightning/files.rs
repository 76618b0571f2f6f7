//! Opens what a node printed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use gmcp_io::escape;
use gmcp_lightning::ReadError;

use crate::progress::Progress;

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Has `parse` read a file or standard input, with progress, and names the file in any error.
pub(super) fn read<T>(
    path: &Path,
    parse: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T> {
    if is_stdin(path) {
        return parse(&mut Counted::new(io::stdin().lock(), None)).context("standard input");
    }
    let from_file = || {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        parse(&mut Counted::new(
            file,
            metadata.is_file().then_some(metadata.len()),
        ))
    };
    from_file().with_context(|| escape::terminal(&path.to_string_lossy()).into_owned())
}

struct Counted<R> {
    stream: R,
    done: u64,
    total: Option<u64>,
    progress: Progress,
}

impl<R> Counted<R> {
    fn new(stream: R, total: Option<u64>) -> Self {
        Self {
            stream,
            done: 0,
            total,
            progress: Progress::new("Reading"),
        }
    }
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.done += count as u64;
        self.progress.bytes(self.done, self.total);
        Ok(count)
    }
}
