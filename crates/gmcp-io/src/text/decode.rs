//! From bytes in any encoding to UTF-8.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Encoding, ReadError, ReadErrorKind};

pub(super) struct Decoder {
    decoder: encoding_rs::Decoder,
    basis: Basis,
}

/// What the choice of encoding rests on.
#[derive(Clone, Copy, PartialEq)]
enum Basis {
    /// An option, a mark, a declaration, or valid UTF-8 beyond ASCII.
    Known,
    /// Nothing yet: the text so far is ASCII.
    OnlyAscii,
    /// The first other bytes were not UTF-8, so Windows-1252 is assumed.
    Assumed,
}

impl Decoder {
    pub(super) fn new(start: &[u8], given: Option<Encoding>) -> Self {
        let known = encoding_rs::Encoding::for_bom(start)
            .map(|(encoding, _)| encoding)
            .or(given.map(|given| given.0))
            .or_else(|| unmarked_utf16(start))
            .or_else(|| declared_by_xml(start));
        Self {
            decoder: known.unwrap_or(UTF_8).new_decoder_with_bom_removal(),
            basis: known.map_or(Basis::OnlyAscii, |_| Basis::Known),
        }
    }

    pub(super) fn encoding(&self) -> Encoding {
        Encoding(self.decoder.encoding())
    }

    pub(super) fn is_assumed(&self) -> bool {
        self.basis == Basis::Assumed
    }

    /// Appends the text of `bytes`. After an error, `text` ends where the fault is.
    pub(super) fn decode(
        &mut self,
        mut bytes: &[u8],
        is_last: bool,
        text: &mut String,
    ) -> Result<(), ReadError> {
        if self.basis == Basis::OnlyAscii && !bytes.is_ascii() {
            self.choose(bytes, is_last);
        }
        let foreign = self.is_assumed().then(|| find_foreign(bytes)).flatten();
        bytes = &bytes[..foreign.unwrap_or(bytes.len())];
        let room = (self.decoder).max_utf8_buffer_length_without_replacement(bytes.len());
        text.try_reserve(room.unwrap_or(usize::MAX))?;
        let (result, _) = (self.decoder).decode_to_string_without_replacement(bytes, text, is_last);
        let encoding = match (result, foreign) {
            (DecoderResult::InputEmpty, None) => return Ok(()),
            (_, None) => self.encoding(),
            (_, Some(_)) => Encoding(UTF_8),
        };
        Err(ReadErrorKind::InvalidText { encoding }.into())
    }

    /// Chooses between UTF-8 and Windows-1252 by the first character beyond ASCII.
    fn choose(&mut self, bytes: &[u8], is_last: bool) {
        let ascii = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        let is_utf8 = match str::from_utf8(&bytes[ascii..]) {
            Ok(_) => true,
            Err(error) => error.valid_up_to() > 0 || error.error_len().is_none() && !is_last,
        };
        if is_utf8 {
            self.basis = Basis::Known;
        } else {
            self.basis = Basis::Assumed;
            self.decoder = WINDOWS_1252.new_decoder_without_bom_handling();
        }
    }
}

/// Finds evidence against Windows-1252: a character in UTF-8, which would give one node two
/// spellings, or four bytes in a row beyond ASCII, which suggest another script.
fn find_foreign(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    for run in bytes.split(u8::is_ascii) {
        if run.len() > 3 || run.utf8_chunks().any(|chunk| !chunk.valid().is_empty()) {
            return Some(at);
        }
        at += run.len() + 1;
    }
    None
}

/// Text starts with ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match start {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn declared_by_xml(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = start.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid();
    let (_, value) = start.split_once("?>")?.0.split_once("encoding")?;
    let declared: Encoding = value.split(['"', '\'']).nth(1)?.parse().ok()?;
    // A declaration that reads as ASCII is not in UTF-16, whatever it says.
    Some(declared.0).filter(|encoding| encoding.is_ascii_compatible())
}
