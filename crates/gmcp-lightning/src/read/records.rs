//! The shape that all the files share: an object whose members of interest are lists of records.

use std::boxed::Box;
use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};
use std::marker::PhantomData;
use std::string::{String, ToString};
use std::vec::Vec;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use serde::de::{self, Deserialize, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::error::Category;

use super::ReadError;
use crate::Error;

/// The parser buffers a string whole, and would abort if one outgrew the memory.
const LONGEST_RECORD: usize = 16 << 20;
const LONGEST_REASON: usize = 200;

/// A kind of file, and what is gathered from it.
pub(super) trait Document {
    /// The commands that print it.
    const COMMANDS: &str;
    /// The lists of which it has at least one.
    const LISTS: [&str; 2];

    /// Reads or skips the value of a member.
    fn member<'de, M: MapAccess<'de>>(
        &mut self,
        name: &str,
        value: Member<'_, M>,
    ) -> Result<(), M::Error>;
}

pub(super) fn read<D: Document>(stream: impl Read, document: &mut D) -> Result<(), ReadError> {
    let watch = Watch::default();
    let text = Text {
        source: decoded(stream)?,
        watch: &watch,
    };
    let mut parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, text));
    let root = Root {
        document,
        watch: &watch,
    };
    let result = de::Deserializer::deserialize_map(&mut parser, root).and_then(|()| parser.end());
    result.map_err(|error| match error.classify() {
        _ if watch.is_out_of_memory.get() => ReadError::OutOfMemory,
        Category::Io => ReadError::Io(error.into()),
        Category::Eof => ReadError::Truncated { line: error.line() },
        Category::Syntax | Category::Data => {
            let message = error.to_string();
            let (reason, _) = message.rsplit_once(" at line ").unwrap_or((&message, ""));
            ReadError::Invalid {
                line: error.line(),
                column: error.column(),
                reason: reason.chars().take(LONGEST_REASON).collect(),
                expected: D::COMMANDS,
            }
        }
    })
}

/// Undoes gzip, and the byte order mark or UTF-16 that a redirection on Windows brings.
fn decoded<'a>(mut stream: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    stream.by_ref().take(2).read_to_end(&mut start)?;
    let is_compressed = start == [0x1f, 0x8b];
    let stream = io::Cursor::new(start).chain(stream);
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.utf8_passthru(true).strip_bom(true);
    Ok(if is_compressed {
        Box::new(decoder.build(MultiGzDecoder::new(stream)))
    } else {
        Box::new(decoder.build(stream))
    })
}

/// What the two sides of the parser tell each other.
#[derive(Default)]
struct Watch {
    bytes_since_record: Cell<usize>,
    is_out_of_memory: Cell<bool>,
}

struct Text<'a> {
    source: Box<dyn Read + 'a>,
    watch: &'a Watch,
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::new(error.kind(), "the gzip is cut short"),
            _ => error,
        })?;
        let pending = &self.watch.bytes_since_record;
        pending.set(pending.get() + count);
        if pending.get() > LONGEST_RECORD {
            let message = "16 MiB of text hold no complete node or channel";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        Ok(count)
    }
}

struct Root<'a, D> {
    document: &'a mut D,
    watch: &'a Watch,
}

impl<'de, D: Document> Visitor<'de> for Root<'_, D> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<(), M::Error> {
        let (watch, mut has_list) = (self.watch, false);
        while let Some(name) = map.next_key::<String>()? {
            has_list |= D::LISTS.contains(&name.as_str());
            let map = &mut map;
            self.document.member(&name, Member { map, watch })?;
        }
        let [one, other] = D::LISTS;
        let missing = || de::Error::custom(format_args!("there is no `{one}` and no `{other}`"));
        has_list.then_some(()).ok_or_else(missing)
    }
}

/// The value of a member, not yet read.
pub(super) struct Member<'a, M> {
    map: &'a mut M,
    watch: &'a Watch,
}

/// Why a record that parsed cannot be used.
pub(super) enum Refusal {
    Missing(&'static str),
    Invalid(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

impl<'de, M: MapAccess<'de>> Member<'_, M> {
    pub(super) fn skip(self) -> Result<(), M::Error> {
        self.map.next_value().map(|IgnoredAny| ())
    }

    pub(super) fn for_each<T: Deserialize<'de>>(
        self,
        take: impl FnMut(T) -> Result<(), Refusal>,
    ) -> Result<(), M::Error> {
        self.map.next_value_seed(List {
            take,
            watch: self.watch,
            record: PhantomData,
        })
    }
}

struct List<'a, T, F> {
    take: F,
    watch: &'a Watch,
    record: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<(), Refusal>> DeserializeSeed<'de>
    for List<'_, T, F>
{
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<(), Refusal>> Visitor<'de> for List<'_, T, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut list: S) -> Result<(), S::Error> {
        while let Some(record) = list.next_element()? {
            self.watch.bytes_since_record.set(0);
            (self.take)(record).map_err(|refusal| match refusal {
                Refusal::Missing(field) => de::Error::missing_field(field),
                Refusal::Invalid(error) => {
                    self.watch.is_out_of_memory.set(error == Error::OutOfMemory);
                    de::Error::custom(error)
                }
            })?;
        }
        Ok(())
    }
}
