//! Stands in for `sheet.rs` without the feature `excel`.

use crate::network::Notes;
use crate::text::{Bytes, Text};
use crate::{ReadError, ReadErrorKind};

pub(super) fn open(
    _: Bytes<'_>,
    _: Option<&str>,
    _: impl Fn(&Text<'_>) -> bool,
    _: &mut Notes,
) -> Result<Text<'static>, ReadError> {
    let what = "a zip archive (unpack it) or a workbook (save it as CSV, or build gmcp-io with \
                the feature `excel`)";
    Err(ReadErrorKind::UnsupportedFormat { what }.into())
}
