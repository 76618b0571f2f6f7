//! The networks of the Transportation Networks collection: metadata in angle brackets, comments
//! after `~`, and a link on each line up to a semicolon.

use std::collections::VecDeque;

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

/// How many comments above the first link are searched for a header.
const HEADER_LINES: usize = 8;

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut file = TntpFile {
        records: Records::new(options)?,
        nodes: NameList::default(),
        notes: Notes::default(),
        comments: VecDeque::new(),
        claimed_links: None,
        width: None,
        ends: [0, 1],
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
    /// The last comments above the first link, one of which may name the columns.
    comments: VecDeque<String>,
    claimed_links: Option<u64>,
    /// How many cells the first link has.
    width: Option<usize>,
    /// The columns of the nodes that a link leaves and enters.
    ends: [usize; 2],
}

impl TntpFile<'_> {
    fn parse_line(&mut self, line: &str, text: &Text<'_>) -> Result<(), ReadError> {
        if let Some(comment) = line.strip_prefix('~') {
            if self.width.is_none() {
                self.comments.truncate(HEADER_LINES - 1);
                self.comments.push_front(comment.into());
            }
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
        let Some(cells) = cells(link, width) else {
            let found = link.split_whitespace().count();
            let problem = format!("the link has {found} cell(s) where {width} are expected");
            return Err(ReadError::malformed(problem));
        };
        let (mut ends, mut attributes) = ([""; 2], 0..);
        for (column, cell) in cells.enumerate() {
            if let Some(end) = self.ends.iter().position(|&end| end == column) {
                ends[end] = cell;
            } else if let Some(attribute) = attributes.next()
                && let Some(field) = self.records.field(attribute, false)
            {
                field.text.push_str(cell);
                // Only text can have a decimal comma.
                field.syntax = if cell.contains(',') {
                    Syntax::Text
                } else {
                    Syntax::Number
                };
            }
        }
        let ends = [self.nodes.intern(ends[0])?, self.nodes.intern(ends[1])?];
        let reading = self.records.end_link(line)?;
        self.records.collector.arcs.add(ends, reading)
    }

    /// Takes the names from a comment that is a header, and otherwise the standard ones.
    fn name_columns(&mut self, link: &str) -> Result<usize, ReadError> {
        let headers = Vec::from_iter(self.comments.iter().flat_map(|it| Header::readings(it)));
        let fits = |it: &&Header<'_>| cells(link, it.width()).is_some();
        // A header that does not fit the links is set aside only if it has the standard order.
        let header = (headers.iter().find(fits)).or(headers.iter().find(|it| it.is_unusual()));
        self.ends = header.map_or([0, 1], |it| it.ends);
        let width = header.map_or(link.split_whitespace().count().max(3), Header::width);
        let names = header.map_or(&COLUMNS[..], |it| &it.attributes);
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

struct Header<'a> {
    ends: [usize; 2],
    /// The names of the other columns.
    attributes: Vec<&'a str>,
}

impl<'a> Header<'a> {
    /// The ways in which a comment can be split into a header.
    fn readings(comment: &'a str) -> impl Iterator<Item = Self> {
        let comment = comment.trim_end().trim_end_matches(';');
        ["\t", "  ", " "].into_iter().filter_map(move |delimiter| {
            let names = comment.split(delimiter).map(str::trim);
            // Spaces split `Init node` too.
            let is_name = |name: &&str| !name.is_empty() && !name.eq_ignore_ascii_case("node");
            Self::of(names.filter(is_name).collect())
        })
    }

    fn of(mut names: Vec<&'a str>) -> Option<Self> {
        let is_end = |role, name: &str| is(role, name) || is(role, &format!("{name} node"));
        let named = names.windows(2).enumerate().find_map(|(at, pair)| {
            let are = |first, second| is_end(first, pair[0]) && is_end(second, pair[1]);
            (are(Role::From, Role::To).then_some([at, at + 1]))
                .or(are(Role::To, Role::From).then_some([at + 1, at]))
        });
        let third = names.get(2)?;
        let ends = named.or(is(Role::Capacity, third).then_some([0, 1]))?;
        let first = ends[0].min(ends[1]);
        names.drain(first..first + 2);
        Some(Self {
            ends,
            attributes: names,
        })
    }

    fn width(&self) -> usize {
        self.attributes.len() + 2
    }

    fn is_unusual(&self) -> bool {
        let capacity = self.attributes.iter().position(|it| is(Role::Capacity, it));
        capacity.is_some_and(|at| at > 0 || self.ends != [0, 1])
    }
}

fn is(role: Role, name: &str) -> bool {
    role.is_named(name, &ReadOptions::new())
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
