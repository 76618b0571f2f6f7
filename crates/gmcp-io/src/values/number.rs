//! Numbers as people write them: `1e6`, `95%`, `1 234,5`, `inf`.

use crate::base::digits::append_digits;
use crate::{DecimalMark, ReadError, ReadErrorKind};

const PERCENT_PLACES: i64 = 2;

/// A value as a file spells it, without padding.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// Whether the format marks it as a number, as JSON does. Its point is then decimal, even if
    /// the file's texts have decimal commas.
    pub(crate) is_number: bool,
}

impl<'a> Cell<'a> {
    #[inline(always)]
    pub(crate) fn new(text: &'a str, is_number: bool) -> Self {
        Self { text, is_number }
    }

    /// The decimal mark that this cell proves for the file's texts, if any.
    pub(crate) fn shown_mark(self) -> Option<DecimalMark> {
        match evidence(strip_percent(self.text).0, &mut String::new()) {
            Evidence::For(mark) if !self.is_number => Some(mark),
            _ => None,
        }
    }
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Missing,
    Plain(f64),
    /// A percentage or the like, as a share of 1.
    Share(f64),
}

/// What to do with `1.250` while nothing shows the decimal mark. `1,250` is always refused then.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LonePoint {
    Accept,
    Refuse,
}

/// Reads the numbers of one file, whose texts must all have the same decimal mark.
#[derive(Debug)]
pub(crate) struct Numbers {
    mark: Option<DecimalMark>,
    lone_point: LonePoint,
    /// The first number whose point was taken as decimal with no evidence.
    assumed: Option<String>,
    scratch: String,
}

impl Numbers {
    pub(crate) fn new(mark: Option<DecimalMark>, lone_point: LonePoint) -> Self {
        Self {
            mark,
            lone_point,
            assumed: None,
            scratch: String::new(),
        }
    }

    pub(crate) fn mark(&self) -> Option<DecimalMark> {
        self.mark
    }

    /// A number whose reading rests on an assumption that the file never confirmed.
    pub(crate) fn unconfirmed(&self) -> Option<&str> {
        self.assumed.as_deref().filter(|_| self.mark.is_none())
    }

    /// Reads a cell whose decimal mark is to move `places` to the left, as that of a percentage does.
    #[inline(always)]
    pub(crate) fn read(&mut self, cell: Cell<'_>, places: i64) -> Result<Value, ReadError> {
        let mark = if cell.is_number {
            Some(DecimalMark::Point)
        } else {
            self.mark
        };
        match leading_decimal(cell.text.as_bytes(), mark.map(DecimalMark::byte)) {
            Some((value, [])) if places == 0 => Ok(Value::Plain(value)),
            _ => self.read_any_spelling(cell.text, mark, places),
        }
    }

    #[inline(never)]
    fn read_any_spelling(
        &mut self,
        text: &str,
        known_mark: Option<DecimalMark>,
        places: i64,
    ) -> Result<Value, ReadError> {
        if places == 0
            && known_mark == Some(DecimalMark::Point)
            && let Ok(value) = fast_float2::parse::<f64, _>(text)
            && value.is_normal()
        {
            return Ok(Value::Plain(value));
        }
        if is_missing(text) {
            return Ok(Value::Missing);
        }
        let (digits, has_sign) = strip_percent(text);
        if is_infinity(digits) {
            return Ok(Value::Plain(f64::INFINITY));
        }
        let places = if has_sign { PERCENT_PLACES } else { places };
        let mark = match known_mark {
            Some(mark) => mark,
            None => self.settle_mark(digits)?,
        };
        let Some(value) = parse(digits, mark, places, &mut self.scratch) else {
            return Err(self.explain(text, mark).into());
        };
        let mantissa = digits.split(['e', 'E']).next().unwrap_or(digits);
        let is_zero = || !mantissa.bytes().any(|byte| matches!(byte, b'1'..=b'9'));
        if value.is_infinite() || value == 0.0 && !is_zero() {
            let (value, rule) = (text.into(), "it would become 0 or infinity as an f64");
            return Err(ReadErrorKind::OutOfRange { value, rule }.into());
        }
        // Adding 0 turns -0 into 0.
        Ok(if places > 0 {
            Value::Share(value + 0.0)
        } else {
            Value::Plain(value + 0.0)
        })
    }

    /// The mark to read `digits` with. A number that only one mark fits settles it for the file.
    fn settle_mark(&mut self, digits: &str) -> Result<DecimalMark, ReadError> {
        match evidence(digits, &mut self.scratch) {
            Evidence::Neutral => Ok(DecimalMark::Point),
            Evidence::For(DecimalMark::Comma) if self.assumed.is_some() => Ok(DecimalMark::Point),
            Evidence::For(mark) => Ok(*self.mark.insert(mark)),
            Evidence::Either if self.lone_point == LonePoint::Accept && digits.contains('.') => {
                self.assumed.get_or_insert_with(|| digits.into());
                Ok(DecimalMark::Point)
            }
            Evidence::Either => {
                let value = digits.into();
                Err(ReadErrorKind::AmbiguousNumber { value }.into())
            }
        }
    }

    fn explain(&mut self, text: &str, mark: DecimalMark) -> ReadErrorKind {
        let value = text.into();
        match evidence(strip_percent(text).0, &mut self.scratch) {
            Evidence::For(_) => ReadErrorKind::MixedDecimalMarks { value, mark },
            _ => ReadErrorKind::InvalidNumber { value },
        }
    }
}

/// The usual number at the start of `bytes`, and what follows it: digits, perhaps around `mark`.
#[inline(always)]
pub(crate) fn leading_decimal(bytes: &[u8], mark: Option<u8>) -> Option<(f64, &[u8])> {
    // Up to 15 digits and their power of ten are exact as `f64`, so one division rounds correctly.
    const POWERS_OF_TEN: [f64; 15] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
    ];
    let (mut digits, mut rest) = append_digits(0, bytes)?;
    let mut decimals = 0;
    if let [first, fraction @ ..] = rest
        && Some(*first) == mark
    {
        (digits, rest) = append_digits(digits, fraction)?;
        decimals = fraction.len() - rest.len();
    }
    let length = bytes.len() - rest.len();
    let value = if length <= POWERS_OF_TEN.len() {
        digits as f64 / POWERS_OF_TEN[decimals]
    } else {
        let value = fast_float2::parse::<f64, _>(&bytes[..length]).ok();
        value.filter(|value| value.is_normal())?
    };
    Some((value, rest))
}

enum Evidence {
    /// The mark makes no difference, or the text is no number.
    Neutral,
    For(DecimalMark),
    /// Both marks fit, and give different values.
    Either,
}

fn evidence(digits: &str, scratch: &mut String) -> Evidence {
    let with_point = parse(digits, DecimalMark::Point, 0, scratch);
    let with_comma = parse(digits, DecimalMark::Comma, 0, scratch);
    match (with_point, with_comma) {
        (Some(_), None) => Evidence::For(DecimalMark::Point),
        (None, Some(_)) => Evidence::For(DecimalMark::Comma),
        _ if with_point == with_comma => Evidence::Neutral,
        _ => Evidence::Either,
    }
}

/// The value of a cell under whichever mark fits, for telling numbers from names.
pub(crate) fn rough_value(text: &str) -> Option<f64> {
    let (digits, is_percent) = strip_percent(text);
    let places = if is_percent { PERCENT_PLACES } else { 0 };
    let with = |mark| parse(digits, mark, places, &mut String::new());
    let infinity = is_infinity(digits).then_some(f64::INFINITY);
    infinity.or_else(|| with(DecimalMark::Point).or_else(|| with(DecimalMark::Comma)))
}

/// Whether a cell is empty, or holds what pandas, R, igraph or a spreadsheet write for "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    let words = ["", "na", "n/a", "#n/a", "nan", "null", "none"];
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn is_infinity(text: &str) -> bool {
    let text = text.strip_prefix('+').unwrap_or(text);
    let words = ["inf", "infinity", "unlimited", "∞"];
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn strip_percent(text: &str) -> (&str, bool) {
    match text.strip_suffix('%') {
        Some(digits) => (digits.trim_end(), true),
        None => (text, false),
    }
}

/// Respells the number plainly and parses that, so that `9.7%` has the very bits of `0.097`.
/// The decimal mark moves `places` to the left.
fn parse(text: &str, mark: DecimalMark, places: i64, plain: &mut String) -> Option<f64> {
    let (decimal, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i64>().ok()?),
        None => (text, 0),
    };
    plain.clear();
    if mantissa.starts_with(['-', '−']) {
        plain.push('-');
    }
    let unsigned = mantissa.strip_prefix(['-', '−', '+']).unwrap_or(mantissa);
    let (whole, fraction) = match unsigned.split_once(decimal) {
        // `5.` is a number, but `5,` is a cell with its delimiter.
        Some((_, "")) if decimal == ',' => return None,
        parts => parts.unwrap_or((unsigned, "")),
    };
    if !is_digits(fraction) || whole.is_empty() && fraction.is_empty() {
        return None;
    }
    push_ungrouped(whole, grouping, plain)?;
    plain.push('.');
    plain.push_str(fraction);
    let exponent = exponent.saturating_sub(places);
    if exponent != 0 {
        plain.push('e');
        plain.push_str(itoa::Buffer::new().format(exponent));
    }
    fast_float2::parse(plain).ok()
}

/// Appends the digits of a whole number, which one kind of separator may group in threes.
fn push_ungrouped(whole: &str, grouping: char, plain: &mut String) -> Option<()> {
    const SEPARATORS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        plain.push_str(whole);
        return Some(());
    };
    if separator != grouping && !SEPARATORS.contains(&separator) || whole.starts_with('0') {
        return None;
    }
    for (place, group) in whole.split(separator).enumerate() {
        let shortest = if place == 0 { 1 } else { 3 };
        if !is_digits(group) || !(shortest..=3).contains(&group.len()) {
            return None;
        }
        plain.push_str(group);
    }
    Some(())
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
