//! Numbers in their one plain spelling.

/// The shortest text that reads back as exactly `value`.
///
/// ```
/// let texts = [5.0, 0.1 + 0.2, 1e-7, f64::INFINITY].map(gmcp_io::format_float);
/// assert_eq!(texts, ["5", "0.30000000000000004", "1e-7", "inf"]);
/// ```
pub fn format_float(value: f64) -> String {
    shortest(value, &mut zmij::Buffer::new()).to_owned()
}

#[inline]
pub(crate) fn shortest(value: f64, buffer: &mut zmij::Buffer) -> &str {
    let text = buffer.format(value);
    text.strip_suffix(".0").unwrap_or(text)
}

/// The number whose one plain spelling is `name`: `7`, but not `007` or `+7`.
#[inline]
pub(crate) fn plain_number(name: &str) -> Option<u32> {
    match leading_number(name.as_bytes())? {
        (number, []) => Some(number),
        _ => None,
    }
}

/// The plainly spelled number at the start of `bytes`, and what follows it.
#[inline(always)]
pub(crate) fn leading_number(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (number, rest) = append_digits(0, bytes)?;
    match (bytes[0], bytes.len() - rest.len()) {
        (b'0', 2..) | (_, 11..) => None,
        _ => Some((number.try_into().ok()?, rest)),
    }
}

/// Appends one or more leading digits to `number`, which may wrap, and returns what follows them.
#[inline(always)]
pub(crate) fn append_digits(mut number: i64, bytes: &[u8]) -> Option<(i64, &[u8])> {
    let mut rest = bytes;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        number = number
            .wrapping_mul(10)
            .wrapping_add(i64::from(digit - b'0'));
        rest = after;
    }
    (rest.len() < bytes.len()).then_some((number, rest))
}
