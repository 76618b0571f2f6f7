//! Stands in for `sheet.rs` without the feature `excel`.

use crate::ReadError;
use crate::network::Notes;
use crate::text::{Bytes, Text};

pub(super) fn open(
    _: Bytes<'_>,
    _: Option<&str>,
    _: &dyn Fn(&Text<'_>) -> bool,
    _: &mut Notes,
) -> Result<Text<'static>, ReadError> {
    let what = "a zip archive (unpack it) or a workbook (save it as CSV, or build gmcp with \
                the feature `excel`)";
    Err(ReadError::unsupported(what))
}
