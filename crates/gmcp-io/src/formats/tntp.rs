//! The networks of the Transportation Networks collection: metadata in angle brackets, comments
//! after `~`, and a link on each line up to a semicolon.

use crate::base::message::message;
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::records::{Records, Syntax};
use crate::{Network, ReadError, ReadOptions, Role, Warning};

/// The columns after the two nodes, where no header names them.
#[rustfmt::skip]
const COLUMNS: [&str; 8] = [
    "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type",
];

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut file = TntpFile {
        records: Records::new(options)?,
        nodes: NameList::default(),
        notes: Notes::default(),
        comment: String::new(),
        claimed_links: None,
        width: None,
        is_reversed: false,
    };
    text.for_each_line(|line, text| file.parse_line(line, text))?;
    let found = file.records.collector.arcs.count;
    if let Some(claimed) = file.claimed_links.filter(|&claimed| claimed != found) {
        let message = message!("the metadata claim {} links, but {} follow", claimed, found);
        file.notes.warn(Warning::assumed_layout(message));
    }
    let mut network = file.records.finish(file.nodes, Some(true), file.notes)?;
    // The format has no factors, so their lack is no news.
    let lacks_factor = |it: &Warning| {
        matches!(
            it,
            Warning::UnusedColumns {
                role: Role::Factor,
                ..
            }
        )
    };
    network.notes.warnings.retain(|it| !lacks_factor(it));
    Ok(network)
}

struct TntpFile<'o> {
    records: Records<'o>,
    nodes: NameList,
    notes: Notes,
    /// The last comment, which above the first link may name the columns.
    comment: String,
    claimed_links: Option<u64>,
    /// How many cells the first link has.
    width: Option<usize>,
    /// Whether the header has the node that a link enters first.
    is_reversed: bool,
}

impl TntpFile<'_> {
    fn parse_line(&mut self, line: &str, text: &Text<'_>) -> Result<(), ReadError> {
        if let Some(comment) = line.strip_prefix('~') {
            comment.clone_into(&mut self.comment);
            Ok(())
        } else if let Some((key, value)) = line.strip_prefix('<').and_then(|s| s.split_once('>')) {
            self.metadata(key, value.trim().parse().ok())
        } else {
            let (link, rest) = line.split_once(';').unwrap_or((line, ""));
            match (link, rest.trim_start().chars().next()) {
                ("", None) => Ok(()),
                (_, None | Some('~')) => self.link(link, text.line()),
                _ => Err(ReadError::malformed(
                    "text follows the `;` that ends a link",
                )),
            }
        }
    }

    fn metadata(&mut self, key: &str, number: Option<u64>) -> Result<(), ReadError> {
        match (key, number) {
            ("NUMBER OF LINKS", _) => self.claimed_links = number,
            ("FIRST THRU NODE", Some(first_open @ 2..)) => {
                self.notes.warn(Warning::OpenedZones { first_open });
            }
            ("TOTAL OD FLOW", _) => {
                let what = "a TNTP table of trips (the network is the file called _net.tntp)";
                return Err(ReadError::unsupported(what));
            }
            _ => {}
        }
        Ok(())
    }

    fn link(&mut self, link: &str, line: u64) -> Result<(), ReadError> {
        let width = match self.width {
            Some(width) => width,
            None => self.name_columns(link)?,
        };
        let Some(mut cells) = cells(link, width) else {
            let found = link.split_whitespace().count();
            let problem = format!("the link has {found} cell(s) where {width} are expected");
            return Err(ReadError::malformed(problem));
        };
        let mut end = || self.nodes.intern(cells.next().unwrap_or_default());
        let mut ends = [end()?, end()?];
        if self.is_reversed {
            ends.reverse();
        }
        for (attribute, cell) in cells.enumerate() {
            if let Some(field) = self.records.field(attribute, false) {
                field.text.push_str(cell);
                // Only text can have a decimal comma.
                field.syntax = if cell.contains(',') {
                    Syntax::Text
                } else {
                    Syntax::Number
                };
            }
        }
        let reading = self.records.end_link(line)?;
        self.records.collector.arcs.add(ends, reading)
    }

    /// Takes the names from the comment if it is a header, and otherwise the standard ones.
    fn name_columns(&mut self, link: &str) -> Result<usize, ReadError> {
        let comment = self.comment.trim_end().trim_end_matches(';');
        let is = |role: Role, name: &str| role.is_named(name, &ReadOptions::new());
        let is_end = |name: &&str| is(Role::From, name) || is(Role::To, name);
        let headers = ["\t", "  ", " "].map(|delimiter| {
            let names = comment.split(delimiter).map(str::trim);
            Vec::from_iter(names.filter(|name| !name.is_empty()))
        });
        let headers = headers.iter().filter(|names| {
            names.len() > 2 && (is(Role::Capacity, names[2]) || names[..2].iter().all(is_end))
        });
        // A header that does not fit the links is set aside only if it has the standard order.
        let is_unusual = |names: &&Vec<&str>| names[3..].iter().any(|it| is(Role::Capacity, it));
        let fitting = headers
            .clone()
            .find(|names| cells(link, names.len()).is_some());
        let header = fitting.or_else(|| headers.clone().find(is_unusual));
        self.is_reversed = header.is_some_and(|it| is(Role::To, it[0]) && is(Role::From, it[1]));
        let width = header.map_or(link.split_whitespace().count().max(3), Vec::len);
        let names = header.map_or(&COLUMNS[..], |names| &names[2..]);
        for attribute in 0..width - 2 {
            let number = (attribute + 3).to_string();
            let name = names.get(attribute).copied().unwrap_or(&number);
            if self.records.attribute(name)? != attribute {
                return Err(ReadError::malformed("two columns have one name"));
            }
        }
        Ok(*self.width.insert(width))
    }
}

/// The cells of a link, if it has `width` of them. Only between tabs can one be empty.
fn cells(link: &str, width: usize) -> Option<impl Iterator<Item = &str>> {
    let by_words = link.split_whitespace().count() == width;
    let tabs = link.matches('\t').count();
    let by_tabs = tabs + 1 == width || tabs == width && link.ends_with('\t');
    let cells = link.split(move |c: char| {
        if by_words {
            c.is_whitespace()
        } else {
            c == '\t'
        }
    });
    let cells = cells
        .map(str::trim)
        .filter(move |it| !by_words || !it.is_empty());
    (by_words || by_tabs).then(|| cells.take(width))
}
