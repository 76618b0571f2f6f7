//! Reads a network from node-link JSON.

use super::nodes::{NodeEntry, Nodes};
use super::parser::Parser;
use crate::base::message::message;
use crate::escape::quoted;
use crate::formats::foreign::{
    ADJACENCY_DATA, GEOJSON, JSON_COLUMNS, JSON_INDEX, JSON_LINES, JSON_LISTS, JSON_SPLIT,
    JSON_TABLE,
};
use crate::limits::{self, MAX_COLUMNS};
use crate::network::Notes;
use crate::text::Text;
use crate::values::records::Records;
use crate::{Network, ReadError, ReadErrorKind, ReadOptions, Role};

/// The objects in which programs put the attributes of a node or link.
const CONTAINERS: [&str; 4] = ["data", "properties", "attributes", "metadata"];

/// A network cannot hold Lightning's base fees and limits on payments.
const LIGHTNING: &str = "a Lightning graph dump (`gmcp lightning` routes payments in it)";
const LISTED_LISTS: &str = "JSON whose links are lists (save that list alone, or as a table)";
const CYTOSCAPE_HINT: &str = r#"if these are Cytoscape's elements, put them in {"elements": ...}"#;

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut file = JsonFile {
        records: Records::new(options)?.with_ends().deferring_links(),
        options,
        nodes: Nodes::new(options),
        is_directed: None,
        is_directed_inside: None,
        foreign: None,
        has_links: false,
        has_edges: false,
        has_multigraph: false,
    };
    let mut parser = Parser::new(text);
    let parsed = file.parse(&mut parser);
    parsed.map_err(|error| error.at_line(parser.line()))?;
    file.finish()
}

struct JsonFile<'o> {
    records: Records<'o>,
    options: &'o ReadOptions,
    nodes: Nodes,
    is_directed: Option<bool>,
    /// What the members `graph` and `options` say, which the file's own `directed` outranks.
    is_directed_inside: Option<bool>,
    has_links: bool,
    /// What the file is, if it turns out to have no links.
    foreign: Option<&'static str>,
    /// A file with both `edges` and `multigraph` is from a recent networkx, whose links give ids.
    has_edges: bool,
    has_multigraph: bool,
}

impl JsonFile<'_> {
    fn parse(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        if parser.peek()? == Some(b'[') {
            // A bare list of links is a table, as pandas writes it.
            self.is_directed = Some(true);
            self.records.stop_deferring(true);
            self.links(parser, JSON_LISTS).map_err(|error| {
                let lacks_ends = matches!(error.kind(), ReadErrorKind::MissingColumn { found, .. } if found.contains(&"id".into()));
                error.with_hint(lacks_ends.then(|| message!("{}", CYTOSCAPE_HINT)))
            })?;
        } else {
            parser.object(|parser, key| self.member(parser, key))?;
            if !self.has_links && parser.peek()? == Some(b'{') {
                return Err(ReadError::unsupported(JSON_LINES));
            }
        }
        parser.expect_end()
    }

    fn member(&mut self, parser: &mut Parser<'_, '_>, key: &str) -> Result<(), ReadError> {
        self.has_edges |= key == "edges";
        self.has_multigraph |= key == "multigraph";
        match (key, parser.peek()?) {
            ("directed" | "is_directed" | "isDirected", _) => self.directed(parser, key),
            ("nodes", _) => {
                once(&mut self.nodes.has_list, "the list of nodes")?;
                parser.array(|parser| self.node(parser))
            }
            ("links" | "edges", _) => self.links(parser, LISTED_LISTS),
            ("elements", Some(b'{')) => parser.object(|parser, key| self.member(parser, key)),
            ("elements", Some(b'[')) if !self.has_links => self.elements(parser),
            ("channels", Some(b'[')) => parser.array(|parser| self.channel(parser)),
            ("graph" | "options", Some(b'{')) => {
                parser.object(|parser, key| self.inner_member(parser, key))
            }
            (_, Some(b'[' | b'{')) => {
                let is_end = || Role::From.is_named(key, self.options);
                self.foreign = match key {
                    "features" => Some(GEOJSON),
                    "adjacency" => Some(ADJACENCY_DATA),
                    "columns" => Some(JSON_SPLIT),
                    "schema" => Some(JSON_TABLE),
                    _ => self.foreign.or(is_end().then_some(JSON_COLUMNS)),
                };
                match parser.peek()? {
                    Some(b'{') if self.foreign.is_none() && !self.has_links => self.row(parser),
                    _ => parser.skip(),
                }
            }
            _ => parser.skip(),
        }
    }

    /// Skips an object, and notes if it is a link, as those of pandas' JSON by index are.
    fn row(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let mut has_ends = [false; 2];
        parser.object(|parser, key| {
            for (has, end) in has_ends.iter_mut().zip([Role::From, Role::To]) {
                *has |= end.is_named(key, self.options);
            }
            parser.skip()
        })?;
        self.foreign = (has_ends == [true; 2]).then_some(JSON_INDEX);
        Ok(())
    }

    /// The JSON Graph Format has everything in `graph`, where networkx has a user's attributes.
    /// Graphology has its `type` in `options`.
    fn inner_member(&mut self, parser: &mut Parser<'_, '_>, key: &str) -> Result<(), ReadError> {
        let is_whole_graph = self.is_directed.is_none() && !self.has_multigraph;
        match (key, parser.peek()?) {
            ("directed" | "type", _) => {
                self.is_directed_inside = match (key, parser.field()?.text.as_str()) {
                    ("directed", "true") | ("type", "directed") => Some(true),
                    ("directed", "false") | ("type", "undirected") => Some(false),
                    _ => self.is_directed_inside,
                };
                Ok(())
            }
            ("edges", Some(b'[')) if is_whole_graph && !self.has_links => {
                self.links(parser, LISTED_LISTS)
            }
            ("nodes", Some(b'[')) if is_whole_graph && !self.nodes.has_list => {
                self.member(parser, key)
            }
            _ => parser.skip(),
        }
    }

    /// Notes an item of what `lightning-cli listchannels` prints.
    fn channel(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        if parser.peek()? != Some(b'{') {
            return parser.skip();
        }
        parser.object(|parser, key| {
            if key == "short_channel_id" {
                self.foreign = Some(LIGHTNING);
            }
            parser.skip()
        })
    }

    fn directed(&mut self, parser: &mut Parser<'_, '_>, key: &str) -> Result<(), ReadError> {
        let field = parser.field()?;
        let problem = || format!("`{key}` is {}, not true or false", quoted(&field.text));
        let is_directed = (field.text.parse()).map_err(|_| ReadError::malformed(problem()))?;
        let mut is_given = self.is_directed.replace(is_directed).is_some();
        once(&mut is_given, "`directed`")
    }

    fn node(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let mut entry = NodeEntry::default();
        let mut member = |parser: &mut Parser<'_, '_>, key: &str, is_inner| {
            if !self.nodes.wants(key) {
                return parser.skip();
            }
            let field = parser.field()?;
            self.nodes.note(&mut entry, (key, is_inner), &field)
        };
        match parser.peek()? {
            Some(b'{') => attributes(parser, member)?,
            _ => member(parser, "id", false)?,
        }
        self.nodes.push(entry)
    }

    /// `if_lists` is what to call the file if its links are lists.
    fn links(
        &mut self,
        parser: &mut Parser<'_, '_>,
        if_lists: &'static str,
    ) -> Result<(), ReadError> {
        once(&mut self.has_links, "the list of links")?;
        parser.array(|parser| {
            if parser.peek()? == Some(b'[') {
                return Err(ReadError::unsupported(if_lists));
            }
            let line = parser.line();
            attributes(parser, |parser, key, is_inner| {
                let attribute = self.records.attribute(key)?;
                match self.records.field(attribute, is_inner) {
                    Some(field) => parser.value(field),
                    None => parser.skip(),
                }
            })?;
            if self.records.collector.arcs.count == 0 {
                self.stop_deferring_if_known()
                    .map_err(|error| at_link(error, line))?;
            }
            self.end_link(line)
        })
    }

    /// Links are held back until the graph's direction and the meaning of their ends are known.
    /// Most files have said both by their first link, and then no link need be held.
    fn stop_deferring_if_known(&mut self) -> Result<(), ReadError> {
        let ends = self.records.ends()?;
        if let Some(is_directed) = self.is_directed
            && self.nodes.settle_on_ids(ends.map(|(end, _)| end))?
        {
            self.records.stop_deferring(is_directed);
        }
        Ok(())
    }

    /// Cytoscape's one list of both kinds, in which a link is what has a `source`.
    fn elements(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        parser.array(|parser| {
            if parser.peek()? != Some(b'{') {
                return parser.skip();
            }
            let (line, mut members) = (parser.line(), Vec::new());
            attributes(parser, |parser, key, is_inner| {
                limits::check("link attributes", members.len() as u64 + 1, MAX_COLUMNS)?;
                let field = parser.field()?;
                // Members outside `data` only say how the element is drawn.
                members.extend(is_inner.then(|| (key.to_owned(), field)));
                Ok(())
            })?;
            let has = |name| members.iter().any(|(key, _)| key == name);
            if has("source") && has("target") {
                self.has_links = true;
                for (key, value) in members {
                    let attribute = self.records.attribute(&key)?;
                    if let Some(field) = self.records.field(attribute, true) {
                        *field = value;
                    }
                }
                self.end_link(line)
            } else if has("id") {
                self.nodes.has_list = true;
                let mut entry = NodeEntry::default();
                for (key, field) in &members {
                    self.nodes.note(&mut entry, (key, true), field)?;
                }
                self.nodes.push(entry)
            } else {
                Ok(())
            }
        })
    }

    fn end_link(&mut self, line: u64) -> Result<(), ReadError> {
        let mut add = || {
            let [from, to] = (self.records.ends()?).map(|(end, name)| {
                (self.nodes.mention(end)).map_err(|error| error.in_column(name))
            });
            let ends = [from?, to?];
            let reading = self.records.end_link(line)?;
            self.records.collector.arcs.add(ends, reading)
        };
        add().map_err(|error| at_link(error, line))
    }

    fn finish(mut self) -> Result<Network, ReadError> {
        if !self.has_links {
            if let Some(what) = self.foreign {
                return Err(ReadError::unsupported(what));
            }
            let problem = "the JSON has no list called `links` or `edges`";
            return Err(ReadError::malformed(problem));
        }
        let mut notes = Notes::default();
        let means_ids = self.has_edges && self.has_multigraph;
        let (names, nodes) = self.nodes.resolve(means_ids, &mut notes)?;
        self.records.collector.arcs.renumber(&nodes);
        drop(nodes);
        self.records
            .finish(names, self.is_directed.or(self.is_directed_inside), notes)
    }
}

/// Calls `member` with each key of an object and of the [`CONTAINERS`] in it, and with whether the
/// key is in one of those.
fn attributes(
    parser: &mut Parser<'_, '_>,
    mut member: impl FnMut(&mut Parser<'_, '_>, &str, bool) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    parser.object(|parser, key| {
        if CONTAINERS.contains(&key) {
            match parser.peek()? {
                Some(b'{') => return parser.object(|parser, key| member(parser, key, true)),
                Some(b'n') => return parser.skip(),
                _ => {}
            }
        }
        member(parser, key, false).map_err(|error| error.in_column(key))
    })
}

/// Adds a link's line to its error, unless the link shows the file to be `lncli describegraph`'s.
fn at_link(error: ReadError, line: u64) -> ReadError {
    match error.kind() {
        ReadErrorKind::MissingColumn { found, .. } if found.contains(&"node1_pub".into()) => {
            ReadError::unsupported(LIGHTNING)
        }
        _ => error.at_line(line),
    }
}

fn once(is_given: &mut bool, what: &str) -> Result<(), ReadError> {
    match std::mem::replace(is_given, true) {
        false => Ok(()),
        true => Err(ReadError::malformed(format!("{what} is given twice"))),
    }
}
