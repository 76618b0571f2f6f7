//! What a column or a comment says about the ways that links can be used.

use super::number::is_missing;
use super::roles::simplified;
use crate::Warning;
use crate::escape::quoted;

/// The direction in which one link can be used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    /// The link does not say, so the default of its graph applies.
    Unstated,
    Forward,
    Backward,
    Both,
}

/// A kind of column that gives directions, told by its name. Of several such columns in a file,
/// the one whose kind comes first here is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DirectionKind {
    /// True means one way.
    Directed,
    /// True means both ways.
    TwoWay,
    /// OpenStreetMap's `oneway`. It describes the street, even if the file lists both its ways.
    OneWay,
    /// Words, or numbers whose meaning differs from program to program.
    Direction,
    /// Gephi's `Directed` and `Undirected`. Other programs use a `type` for unrelated things.
    Type,
    /// A name such as `symmetric`, which is too vague to act on. A true cell gives a warning.
    Hint,
}

#[rustfmt::skip]
const TWO_WAY_WORDS: [&str; 18] = [
    "undirected", "mutual", "bidirectional", "twoway", "nonorienté", "nondirigé",
    "ungerichtet", "nodirigida", "nodirigido", "nãodirecionado", "nãodirigido", "nonorientato",
    "ongericht", "nieskierowany", "неориентированное", "无向", "无向的", "無向",
];

#[rustfmt::skip]
const ONE_WAY_WORDS: [&str; 18] = [
    "directed", "unidirectional", "oneway", "orienté", "dirigé", "gerichtet",
    "dirigida", "dirigido", "direcionado", "orientato", "gericht", "skierowany",
    "ориентированное", "有向", "有向的", "orientée", "dirigée", "direcionada",
];

impl DirectionKind {
    pub(crate) fn of(name: &str) -> Option<Self> {
        Some(match simplified(name).as_str() {
            "directed" | "isdirected" => Self::Directed,
            "undirected" | "isundirected" | "bidirectional" | "isbidirectional" | "bidirect"
            | "bidir" | "twoway" | "istwoway" | "bothways" => Self::TwoWay,
            "oneway" | "isoneway" => Self::OneWay,
            "direction" | "directionality" | "dir" | "dirflag" => Self::Direction,
            "type" | "edgetype" | "typ" | "tipo" => Self::Type,
            "symmetric" | "issymmetric" | "duplex" | "fullduplex" | "reversible" => Self::Hint,
            _ => return None,
        })
    }

    /// `None` for a cell that is not understood.
    pub(crate) fn way(self, cell: &str) -> Option<Way> {
        let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
        // In shapefiles of streets, `F` and `T` are the two directions.
        let is_letter_code = self == Self::OneWay && matches!(cell, "F" | "T");
        let is_yes = is_any(&["true", "1", "yes", "t", "y", "1.0", "wahr", "vrai"]);
        let is_no = !is_yes && is_any(&["false", "0", "no", "f", "n", "0.0", "falsch", "faux"]);
        match self {
            _ if is_letter_code => None,
            Self::Hint => (is_no || is_missing(cell)).then_some(Way::Unstated),
            Self::Directed | Self::OneWay if is_yes => Some(Way::Forward),
            Self::Directed | Self::OneWay if is_no => Some(Way::Both),
            Self::TwoWay if is_yes => Some(Way::Both),
            Self::TwoWay if is_no => Some(Way::Forward),
            Self::OneWay if cell == "-1" => Some(Way::Backward),
            Self::OneWay if cell == "B" => Some(Way::Both),
            Self::Direction if is_any(&["1"]) => Some(Way::Forward),
            Self::Direction | Self::OneWay if is_any(&["forward", "forwards", "ft", "->", "→"]) => {
                Some(Way::Forward)
            }
            Self::Direction | Self::OneWay
                if is_any(&["backward", "backwards", "reverse", "tf", "<-", "←"]) =>
            {
                Some(Way::Backward)
            }
            _ if self != Self::Type && is_any(&["both", "<->", "↔"]) => Some(Way::Both),
            _ if is_any(&["undirected"]) => Some(Way::Both),
            _ if is_any(&["directed"]) => Some(Way::Forward),
            _ if is_missing(cell) => Some(Way::Unstated),
            _ => match simplified(cell).as_str() {
                word if TWO_WAY_WORDS.contains(&word) => Some(Way::Both),
                word if ONE_WAY_WORDS.contains(&word) => Some(Way::Forward),
                _ => None,
            },
        }
    }
}

/// Reads a column of directions, and counts the cells that it does not understand.
pub(crate) struct DirectionColumn {
    pub(crate) name: String,
    pub(crate) kind: DirectionKind,
    pub(crate) is_understood: bool,
    /// The first cell that is not understood, and the count of all such cells.
    unclear: Option<(String, u64)>,
    /// The previous cell and its meaning, which most cells repeat.
    last: (String, Option<Way>),
}

impl DirectionColumn {
    pub(crate) fn new(name: &str) -> Option<Self> {
        Some(Self {
            name: name.into(),
            kind: DirectionKind::of(name)?,
            is_understood: false,
            unclear: None,
            last: (String::new(), Some(Way::Unstated)),
        })
    }

    pub(crate) fn read(&mut self, cell: &str) -> Way {
        if self.last.0 != cell {
            cell.clone_into(&mut self.last.0);
            self.last.1 = self.kind.way(cell);
        }
        match self.last.1 {
            Some(way) => self.is_understood |= way != Way::Unstated,
            None => self.unclear.get_or_insert_with(|| (cell.into(), 0)).1 += 1,
        }
        self.last.1.unwrap_or(Way::Unstated)
    }

    /// A warning of the unclear cells, unless the column may well be about something else.
    pub(crate) fn warning(&self) -> Option<Warning> {
        let (cell, count) = self.unclear.as_ref()?;
        (self.kind != DirectionKind::Type || self.is_understood).then(|| {
            let (name, cell) = (quoted(&self.name), quoted(cell));
            let statement = format!("column {name} on {count} link(s), first {cell},");
            Warning::UnclearDirection { statement }
        })
    }
}

/// Whether the comments above a table plainly call it undirected, as KONECT's and SNAP's do.
/// If they only hint at it, the `Err` is the warning to give.
pub(crate) fn is_called_undirected(comments: &str) -> Result<bool, Warning> {
    let mut hint = None;
    for line in comments.split(['\n', '\r']) {
        let words = line.trim_start_matches(['#', '%', ' ']).to_lowercase();
        let konect = line.strip_prefix('%').and(words.split_whitespace().next());
        if konect == Some("sym") || words.starts_with("undirected graph") {
            return Ok(true);
        }
        let hints = [
            "undirected",
            "bidirectional",
            "both ways",
            "both directions",
        ];
        if konect == Some("bip") || hints.iter().any(|hint| words.contains(hint)) {
            hint.get_or_insert(line);
        }
    }
    hint.map_or(Ok(false), |line| {
        let statement = format!("the line {}", quoted(line));
        Err(Warning::UnclearDirection { statement })
    })
}
