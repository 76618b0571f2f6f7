//! The unit that a column's name gives its factors or losses.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Plain,
    Percent,
    PerMille,
    BasisPoints,
    PartsPerMillion,
    Decibels,
}

/// The units' names in lower case and without punctuation. A name comes before any that it ends in.
const SPELLINGS: [(&str, Unit); 24] = [
    ("percentage", Unit::Percent),
    ("percent", Unit::Percent),
    ("percento", Unit::Percent),
    ("perc", Unit::Percent),
    ("pct", Unit::Percent),
    ("prozent", Unit::Percent),
    ("procent", Unit::Percent),
    ("pourcent", Unit::Percent),
    ("porcentaje", Unit::Percent),
    ("promille", Unit::PerMille),
    ("bips", Unit::BasisPoints),
    ("permille", Unit::PerMille),
    ("basispoints", Unit::BasisPoints),
    ("bps", Unit::BasisPoints),
    ("bp", Unit::BasisPoints),
    ("partspermillion", Unit::PartsPerMillion),
    ("permillion", Unit::PartsPerMillion),
    ("millionths", Unit::PartsPerMillion),
    ("millionth", Unit::PartsPerMillion),
    ("millimsat", Unit::PartsPerMillion),
    ("ppm", Unit::PartsPerMillion),
    ("decibels", Unit::Decibels),
    ("decibel", Unit::Decibels),
    ("db", Unit::Decibels),
];

/// Units of amounts, which a share cannot have.
#[rustfmt::skip]
pub(crate) const AMOUNTS: [&str; 20] = [
    "w", "kw", "mw", "gw", "kwh", "mwh", "gwh", "kva", "mva", "dbm", "bps", "kbps", "mbps", "gbps",
    "mbits", "gbits", "sat", "sats", "msat", "vph",
];

/// What may stand in brackets after a plain share, without its punctuation.
const PLAIN: [&str; 11] = [
    "", "1", "p", "η", "01", "0to1", "pu", "fraction", "share", "ratio", "decimal",
];

/// What a name has in brackets, in lower case and without punctuation.
pub(crate) fn bracketed(name: &str) -> Option<String> {
    Some(words(name.split_once(['(', '[', '（', '［'])?.1).0)
}

/// Whether the name of a plain share gives a unit after all, such as `loss (MW)` or `loss_kw`.
pub(crate) fn has_foreign_unit(name: &str) -> bool {
    let (text, word_starts) = words(name);
    let last_word = &text[word_starts.last().copied().unwrap_or(0)..];
    bracketed(name).is_some_and(|unit| !PLAIN.contains(&unit.as_str()))
        || word_starts.len() > 1 && AMOUNTS.contains(&last_word)
}

impl Unit {
    /// The unit in a name such as `Efficiency (%)`, `fee_ppm` or `lossDb`. `None` if it is per
    /// length, as `dB/km` is.
    pub(crate) fn named_in(name: &str) -> Option<Self> {
        let spelled_out = name
            .replace(['%', '％'], " pct ")
            .replace('‰', " permille ");
        let (text, word_starts) = words(&spelled_out.replace('/', " per "));
        let is_boundary = |at: usize| at == text.len() || word_starts.binary_search(&at).is_ok();
        for (spelling, unit) in SPELLINGS {
            for (start, _) in text.match_indices(spelling) {
                let end = start + spelling.len();
                let is_word = is_boundary(start) && is_boundary(end);
                if is_word || unit == Self::Percent && end == text.len() {
                    let is_rate = text[end..].strip_prefix("per").is_some_and(is_length);
                    return (!is_rate).then_some(unit);
                }
            }
        }
        let mut rates = text
            .match_indices("per")
            .filter(|&(at, _)| is_boundary(at) && is_boundary(at + 3));
        (!rates.any(|(at, _)| is_length(&text[at + 3..]))).then_some(Self::Plain)
    }

    /// A name in lower case and without punctuation, less the unit at its end.
    pub(crate) fn strip(name: &str) -> &str {
        let mut shorter = SPELLINGS
            .iter()
            .filter_map(|unit| name.strip_suffix(unit.0));
        shorter.next().unwrap_or(name)
    }

    /// How many places the decimal mark moves to the left.
    pub(crate) fn places(self) -> i64 {
        match self {
            Self::Plain | Self::Decibels => 0,
            Self::Percent => 2,
            Self::PerMille => 3,
            Self::BasisPoints => 4,
            Self::PartsPerMillion => 6,
        }
    }

    /// What follows a column's name in a description.
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Percent => " in percent",
            Self::PerMille => " in thousandths",
            Self::BasisPoints => " in basis points",
            Self::PartsPerMillion => " in parts per million",
            Self::Decibels => " in decibels",
        }
    }
}

fn is_length(unit: &str) -> bool {
    let unit = unit.trim_start_matches(|c: char| c.is_ascii_digit());
    let long_names = ["km", "kilomet", "met", "mile", "foot", "feet"];
    ["m", "cm", "mi", "ft"].contains(&unit) || long_names.iter().any(|name| unit.starts_with(name))
}

/// A name's letters and digits in lower case, and where each word starts among them.
fn words(name: &str) -> (String, Vec<usize>) {
    let (mut text, mut starts, mut previous) = (String::new(), Vec::new(), ' ');
    for character in name.chars() {
        if character.is_alphanumeric() {
            if !previous.is_alphanumeric() || previous.is_lowercase() && character.is_uppercase() {
                starts.push(text.len());
            }
            text.extend(character.to_lowercase());
        }
        previous = character;
    }
    (text, starts)
}
