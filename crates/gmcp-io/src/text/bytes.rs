//! The bytes of a file, decompressed if need be, with progress reports.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use crate::ReadError;
use crate::base::memory::check_room;
use crate::limits::{self, FREE_EXPANSION_BYTES, MAX_EXPANSION};

/// Enough for any signature, and for an XML declaration.
const START_BYTES: u64 = 512;

/// Enough for the buffers of decompression.
const START_ROOM: usize = 1 << 19;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];

pub(crate) struct Bytes<'a> {
    stream: Peeked<Box<dyn Read + 'a>>,
    size: Option<u64>,
    is_compressed: bool,
    #[cfg(feature = "excel")]
    done: Rc<Cell<u64>>,
}

/// A stream whose first bytes can be looked at before it is read.
type Peeked<R> = io::Chain<Cursor<Vec<u8>>, R>;

fn peek<R: Read>(mut reader: R) -> io::Result<Peeked<R>> {
    let mut start = Vec::new();
    (&mut reader).take(START_BYTES).read_to_end(&mut start)?;
    Ok(Cursor::new(start).chain(reader))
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
        check_room(START_ROOM)?;
        let done = Rc::new(Cell::new(0));
        let stored = peek(Metered {
            reader,
            size,
            done: Rc::clone(&done),
            progress,
        })?;
        let is_compressed = stored.get_ref().0.get_ref().starts_with(&GZIP_SIGNATURE);
        let stream: Box<dyn Read> = if is_compressed {
            Box::new(Expander {
                decoder: MultiGzDecoder::new(stored),
                consumed: Rc::clone(&done),
                produced: 0,
            })
        } else {
            Box::new(stored)
        };
        Ok(Self {
            stream: peek(stream)?,
            size: size.filter(|_| !is_compressed),
            is_compressed,
            #[cfg(feature = "excel")]
            done,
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

    /// How many bytes have been read, before any decompression.
    #[cfg(feature = "excel")]
    pub(crate) fn stored_bytes(&self) -> u64 {
        self.done.get()
    }

    /// Whether the bytes are a zip archive, as those of a workbook are.
    pub(crate) fn is_zip(&self) -> bool {
        self.start().starts_with(b"PK\x03\x04")
    }

    pub(crate) fn is_compressed(&self) -> bool {
        self.is_compressed
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer)
    }
}

struct Metered<R, P> {
    reader: R,
    size: Option<u64>,
    done: Rc<Cell<u64>>,
    progress: P,
}

impl<R: Read, P: FnMut(u64, Option<u64>)> Read for Metered<R, P> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.done.update(|done| done + count as u64);
        (self.progress)(self.done.get(), self.size);
        Ok(count)
    }
}

/// Decompresses, and stops at data that expands as no network does.
struct Expander<R> {
    decoder: MultiGzDecoder<R>,
    consumed: Rc<Cell<u64>>,
    produced: u64,
}

impl<R: Read> Read for Expander<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot decompress gzip: {error}"))
        })?;
        self.produced += count as u64;
        let limit = FREE_EXPANSION_BYTES + self.consumed.get() * MAX_EXPANSION;
        let what = "bytes from this much gzip data; decompress it first";
        limits::check(what, self.produced, limit).map_err(io::Error::other)?;
        Ok(count)
    }
}
