//! Undoes gzip, up to the limit on expansion.

use std::io::{self, Cursor, Read, Take};

use flate2::read::MultiGzDecoder;

use crate::limits::{self, FREE_EXPANSION_BYTES, MAX_EXPANSION};

const SIGNATURE: [u8; 2] = [0x1f, 0x8b];

/// The content of a stream that may be gzipped, for a parser of another format.
///
/// Reading fails once the data has expanded past [`MAX_EXPANSION`], and with
/// [`UnexpectedEof`](io::ErrorKind::UnexpectedEof) if the gzip data is cut short.
pub fn decompress<'a>(reader: impl Read + 'a) -> io::Result<impl Read + 'a> {
    Content::new(Box::new(reader))
}

/// A stream whose first bytes can be looked at before it is read.
pub(super) type Peeked<R> = io::Chain<Cursor<Vec<u8>>, R>;

pub(super) fn peek<R: Read>(mut reader: R, bytes: u64) -> io::Result<Peeked<R>> {
    let mut start = Vec::new();
    (&mut reader).take(bytes).read_to_end(&mut start)?;
    Ok(Cursor::new(start).chain(reader))
}

/// The stream as it is stored. Its limit starts at `u64::MAX`, and only counts what is read.
type Stored<'a> = Take<Peeked<Box<dyn Read + 'a>>>;

pub(super) enum Content<'a> {
    Plain(Stored<'a>),
    /// With the number of bytes that it has produced.
    Gzip(Box<MultiGzDecoder<Stored<'a>>>, u64),
}

impl<'a> Content<'a> {
    pub(super) fn new(reader: Box<dyn Read + 'a>) -> io::Result<Self> {
        let stored = peek(reader, SIGNATURE.len() as u64)?;
        Ok(match *stored.get_ref().0.get_ref() == SIGNATURE {
            true => Self::Gzip(Box::new(MultiGzDecoder::new(stored.take(u64::MAX))), 0),
            false => Self::Plain(stored.take(u64::MAX)),
        })
    }

    /// The most bytes that what has been read so far may expand to.
    pub(super) fn expansion_limit(&self) -> u64 {
        let stored = match self {
            Self::Plain(stored) => stored,
            Self::Gzip(decoder, _) => decoder.get_ref(),
        };
        FREE_EXPANSION_BYTES + (u64::MAX - stored.limit()) * MAX_EXPANSION
    }
}

impl Read for Content<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (decoder, produced) = match self {
            Self::Plain(stored) => return stored.read(buffer),
            Self::Gzip(decoder, produced) => (decoder, produced),
        };
        let count = decoder.read(buffer)?;
        *produced += count as u64;
        let what = "bytes from this much gzip data; decompress it first";
        limits::check(what, *produced, self.expansion_limit()).map_err(io::Error::other)?;
        Ok(count)
    }
}
