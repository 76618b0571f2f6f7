//! The networks of the Transportation Networks collection: metadata in angle brackets, comments
//! after `~`, and a link on each line up to a semicolon.

use crate::base::message::message;
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::records::{Records, Syntax};
use crate::{Network, ReadError, ReadOptions, Role, Warning};

/// The format fixes the order of the columns after the two nodes.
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
    };
    text.for_each_line(|line, text| file.parse_line(line, text))?;
    let found = file.records.collector.arcs.count;
    if let Some(claimed) = file.claimed_links.filter(|&claimed| claimed != found) {
        let message = message!("the metadata claim {} links, but {} follow", claimed, found);
        file.notes.warn(Warning::assumed_layout(message));
    }
    file.records.finish(file.nodes, Some(true), file.notes)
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
        let mut cells = link.split_whitespace();
        let found = cells.clone().count();
        let expected = match self.width {
            Some(width) => width,
            None => self.name_columns(found.max(3))?,
        };
        if found != expected {
            let problem = format!("the link has {found} cell(s) where {expected} are expected");
            return Err(ReadError::malformed(problem));
        }
        let mut end = || self.nodes.intern(cells.next().unwrap_or_default());
        let ends = [end()?, end()?];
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

    /// Takes the names from the comment if it fits the columns, and otherwise the standard ones.
    fn name_columns(&mut self, width: usize) -> Result<usize, ReadError> {
        let comment = self.comment.trim_end().trim_end_matches(';');
        let is_capacity = |name| Role::Capacity.is_named(name, &ReadOptions::new());
        let headers = ['\t', ' '].map(|delimiter| {
            let names = comment.split(delimiter).map(str::trim);
            Vec::from_iter(names.filter(|name| !name.is_empty()))
        });
        let mut headers = headers.iter();
        let header = headers.find(|names| names.len() == width && is_capacity(names[2]));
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
