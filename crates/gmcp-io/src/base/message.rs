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
pub struct Message {
    text: String,
    /// Each with the offset in `text` at which it stands.
    remedies: Vec<(usize, Remedy)>,
}

impl Message {
    /// The message, with each remedy as `word` spells it.
    pub fn worded(&self, mut word: impl FnMut(Remedy) -> String) -> String {
        let (mut worded, mut start) = (String::new(), 0);
        for &(at, remedy) in &self.remedies {
            worded.extend([&self.text[start..at], &word(remedy)]);
            start = at;
        }
        worded + &self.text[start..]
    }

    pub(crate) fn fill(template: &str, arguments: &[&dyn Argument]) -> Self {
        let (mut message, mut arguments) = (Self::default(), arguments.iter());
        for text in template.split("{}") {
            message.text.push_str(text);
            if let Some(argument) = arguments.next() {
                argument.append_to(&mut message);
            }
        }
        message
    }

    /// Turns the flags of these remedies back into remedies. The text must hold nothing of a user's.
    pub(crate) fn mark(&mut self, remedies: &[Remedy]) {
        for (remedy, flag) in remedies.iter().map(|&remedy| (remedy, remedy.flag())) {
            if let Some(at) = self.text.find(&flag) {
                self.text.replace_range(at..at + flag.len(), "");
                let later = self.remedies.iter_mut().filter(|(place, _)| *place > at);
                later.for_each(|(place, _)| *place -= flag.len());
                self.remedies.push((at, remedy));
            }
        }
        self.remedies.sort_by_key(|&(at, _)| at);
    }

    pub(crate) fn followed_by(mut self, other: &Self) -> Self {
        let shifted = (other.remedies.iter()).map(|&(at, it)| (self.text.len() + at, it));
        self.remedies.extend(shifted);
        self.text.push_str(&other.text);
        self
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Remedy::flag))
    }
}

/// What can stand for a `{}` in [`message!`].
pub(crate) trait Argument {
    fn append_to(&self, message: &mut Message);
}

impl<T: Display> Argument for T {
    fn append_to(&self, message: &mut Message) {
        message.text.push_str(&self.to_string());
    }
}

impl Argument for Remedy {
    fn append_to(&self, message: &mut Message) {
        message.remedies.push((message.text.len(), *self));
    }
}

/// Like `format!` with plain `{}` only, but an argument that is a [`Remedy`] stays one.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        // This has the compiler count the arguments.
        let _ = format_args!($template $(, stringify!($argument))*);
        $crate::Message::fill($template, &[$(&$argument),*])
    }};
}
pub(crate) use message;
