//! Messages that keep the options they recommend apart from their text, so that each front end
//! can spell those in its own way.

use std::fmt::{self, Display};

use crate::{DecimalMark, Header, LinkEnds, Role, format_float};

/// An option that a [`Message`] recommends or mentions, with its value if the message gives one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remedy {
    /// Choose the column for a role, perhaps the one with this number.
    Column(Role, Option<usize>),
    /// Give the capacity or the factor of the links that have none.
    Default(Role, Option<f64>),
    /// Say whether a table has a header.
    Header(Header),
    /// Set the decimal mark.
    Decimal(Option<DecimalMark>),
    /// Say how links refer to their nodes.
    LinkEnds(Option<LinkEnds>),
    /// Call nodes by an attribute.
    NodeNames(Option<&'static str>),
    /// Set the format.
    Format,
    /// Set what separates a table's cells.
    Delimiter,
    /// Name the encoding.
    Encoding,
    /// Choose a workbook's sheet.
    Sheet,
    /// Accept factors above 1.
    AllowGains,
    /// Use every link in both directions.
    Undirected,
    /// Set the supply of all queries.
    Supply,
    /// Read each query's amounts from its row.
    PerQuery,
    /// Give the network a default source and target, which takes the options `from` and `to`.
    DefaultEnds,
}

impl Remedy {
    /// The option's name and value as the `gmcp` command spells them: `("from-column", Some("2"))`.
    pub fn option(self) -> (String, Option<String>) {
        let text = |value: &dyn Display| value.to_string();
        match self {
            Self::Column(role, number) => (format!("{role}-column"), number.map(|it| text(&it))),
            Self::Default(role, value) => (format!("default-{role}"), value.map(format_float)),
            Self::Header(header) => ("header".into(), Some(text(&header))),
            Self::Decimal(mark) => ("decimal".into(), mark.map(|it| text(&it))),
            Self::LinkEnds(ends) => ("link-ends".into(), ends.map(|it| text(&it))),
            Self::NodeNames(attribute) => ("node-names".into(), attribute.map(Into::into)),
            Self::Format => ("format".into(), None),
            Self::Delimiter => ("delimiter".into(), None),
            Self::Encoding => ("encoding".into(), None),
            Self::Sheet => ("sheet".into(), None),
            Self::AllowGains => ("allow-gains".into(), None),
            Self::Undirected => ("undirected".into(), None),
            Self::Supply => ("supply".into(), None),
            Self::PerQuery => ("per-query".into(), None),
            Self::DefaultEnds => ("from".into(), None),
        }
    }

    pub(crate) fn flag(self) -> String {
        match self.option() {
            _ if self == Self::DefaultEnds => "--from and --to".into(),
            (name, Some(value)) => format!("--{name} {value}"),
            (name, None) => format!("--{name}"),
        }
    }
}

/// The words of an error or a warning. `Display` spells its remedies as the `gmcp` command's flags.
///
/// ```
/// let table = "from,to,factor\na,b,2\n";
/// let error = gmcp_io::read_from(table.as_bytes(), &Default::default()).unwrap_err();
/// assert!(error.to_string().ends_with("pass --allow-gains for a real gain"));
/// let for_a_form = error.message().worded(|remedy| format!("[{}]", remedy.option().0));
/// assert!(for_a_form.ends_with("pass [allow-gains] for a real gain"));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Text(String),
    Remedy(Remedy),
}

impl Message {
    /// The message, with each remedy as `word` spells it.
    pub fn worded(&self, mut word: impl FnMut(Remedy) -> String) -> String {
        let texts = self.0.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Remedy(remedy) => word(*remedy),
        });
        texts.collect()
    }

    pub(crate) fn fill(template: &str, arguments: Vec<Part>) -> Self {
        let mut arguments = arguments.into_iter();
        let texts = template.split("{}").map(|text| Part::Text(text.into()));
        let parts = texts.flat_map(|text| [Some(text), arguments.next()]);
        Self(parts.flatten().collect())
    }

    /// Turns the flags of these remedies, which `text` may spell out in this order, back into
    /// remedies. The text must hold nothing of a user's.
    pub(crate) fn from_flags(mut text: &str, remedies: &[Remedy]) -> Self {
        let mut parts = Vec::new();
        for &remedy in remedies {
            if let Some((before, after)) = text.split_once(&remedy.flag()) {
                parts.extend([Part::Text(before.into()), Part::Remedy(remedy)]);
                text = after;
            }
        }
        parts.push(Part::Text(text.into()));
        Self(parts)
    }

    pub(crate) fn followed_by(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Remedy::flag))
    }
}

impl<T: Display> From<&T> for Part {
    fn from(value: &T) -> Self {
        Self::Text(value.to_string())
    }
}

impl From<&Remedy> for Part {
    fn from(remedy: &Remedy) -> Self {
        Self::Remedy(*remedy)
    }
}

/// Like `format!` with plain `{}` only, but an argument that is a [`Remedy`] stays one.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        // This has the compiler count the arguments.
        let _ = format_args!($template $(, stringify!($argument))*);
        $crate::Message::fill($template, vec![$((&$argument).into()),*])
    }};
}
pub(crate) use message;
