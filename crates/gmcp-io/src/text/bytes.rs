//! The bytes of a file, decompressed if need be, with progress reports.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::gzip::{Content, Peeked, peek};
use crate::ReadError;

/// Enough for any signature, and for an XML declaration.
const START_BYTES: u64 = 512;

pub(crate) struct Bytes<'a> {
    stream: Peeked<Content<'a>>,
    size: Option<u64>,
}

impl<'a> Bytes<'a> {
    /// Opens a file, or standard input if `path` is `-`.
    pub(crate) fn open(
        path: &Path,
        progress: impl FnMut(u64, Option<u64>) + 'a,
    ) -> Result<Self, ReadError> {
        if path == Path::new("-") {
            return Self::new(io::stdin().lock(), None, progress);
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        Self::new(file, metadata.is_file().then_some(metadata.len()), progress)
    }

    pub(crate) fn new(
        reader: impl Read + 'a,
        size: Option<u64>,
        progress: impl FnMut(u64, Option<u64>) + 'a,
    ) -> Result<Self, ReadError> {
        gmcp_graph::memory::check()?;
        let content = Content::new(Box::new(Metered {
            reader,
            size,
            done: 0,
            progress,
        }))?;
        let is_compressed = matches!(content, Content::Gzip(..));
        Ok(Self {
            stream: peek(content, START_BYTES).map_err(|error| explain(error, is_compressed))?,
            size: size.filter(|_| !is_compressed),
        })
    }

    /// The first bytes, whatever has been read since.
    pub(crate) fn start(&self) -> &[u8] {
        self.stream.get_ref().0.get_ref()
    }

    /// How many bytes there are in all, if that is known.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// The most bytes that what has been read so far may expand to.
    #[cfg(feature = "excel")]
    pub(crate) fn expansion_limit(&self) -> u64 {
        self.stream.get_ref().1.expansion_limit()
    }

    /// Whether the bytes are a zip archive, as those of a workbook are.
    pub(crate) fn is_zip(&self) -> bool {
        self.start().starts_with(b"PK\x03\x04")
    }

    pub(crate) fn is_compressed(&self) -> bool {
        matches!(self.stream.get_ref().1, Content::Gzip(..))
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.stream.read(buffer)).map_err(|error| explain(error, self.is_compressed()))
    }
}

/// Says that an error arose in decompression, unless it is one of our own, which says so itself.
fn explain(error: io::Error, is_compressed: bool) -> io::Error {
    if !is_compressed || error.get_ref().is_some_and(|cause| cause.is::<ReadError>()) {
        return error;
    }
    io::Error::new(error.kind(), format!("cannot decompress gzip: {error}"))
}

struct Metered<R, P> {
    reader: R,
    size: Option<u64>,
    done: u64,
    progress: P,
}

impl<R: Read, P: FnMut(u64, Option<u64>)> Read for Metered<R, P> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.done += count as u64;
        (self.progress)(self.done, self.size);
        Ok(count)
    }
}
