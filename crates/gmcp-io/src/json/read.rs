//! Reads a network from node-link JSON.

use hashbrown::HashMap;

use super::parser::Parser;
use crate::collector::Collector;
use crate::columns::ValueColumns;
use crate::escape::quoted;
use crate::input::Text;
use crate::limits::{self, MAX_COLUMNS};
use crate::name_list::NameList;
use crate::names::Naming;
use crate::network::Notes;
use crate::number::Numbers;
use crate::{
    NameError, Network, NodeId, ReadError, ReadErrorKind, ReadOptions, Role, Warning, links,
};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut document = Document {
        options,
        collector: Collector::new(options, Numbers::for_markup(options.decimal_mark))?,
        attributes: Attributes::default(),
        nodes: NameList::default(),
        is_declared: None,
        is_directed: None,
        links_were_two_way: None,
    };
    let mut parser = Parser::new(text);
    let parsed = document.parse(&mut parser);
    parsed.map_err(|error| error.at_line(parser.line()))?;
    document.finish()
}

struct Document<'o> {
    options: &'o ReadOptions,
    collector: Collector,
    attributes: Attributes,
    nodes: NameList,
    /// Which nodes are in the list of nodes, once that is read.
    is_declared: Option<Vec<bool>>,
    is_directed: Option<bool>,
    /// How the links were added, once they are read. `directed` may come after them.
    links_were_two_way: Option<bool>,
}

impl Document<'_> {
    fn parse(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        if parser.peek()? == Some(b'[') {
            // A bare list of links is a table, as pandas writes it.
            self.is_directed = Some(true);
            self.links(parser)?;
        } else {
            parser.object(|parser, key| match key {
                "directed" => self.directed(parser),
                "nodes" => self.nodes(parser),
                "links" | "edges" => self.links(parser),
                _ => parser.skip(),
            })?;
        }
        parser.expect_end()
    }

    fn directed(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let mut value = String::new();
        parser.value(&mut value)?;
        let problem = || format!("`directed` is {}, not true or false", quoted(&value));
        let is_directed = value.parse().map_err(|_| ReadError::malformed(problem()))?;
        once(&mut self.is_directed, is_directed, "`directed`")
    }

    fn nodes(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let mut is_declared = Vec::new();
        let mut place = 0_u64;
        parser.array(|parser| {
            let mut id = None;
            if parser.peek()? == Some(b'{') {
                parser.object(|parser, key| match key {
                    "id" => parser.value(id.insert(String::new())),
                    _ => parser.skip(),
                })?;
            } else {
                parser.value(id.insert(String::new()))?;
            }
            // As in networkx and d3, a node without an id goes by its place in the list.
            let name = id.unwrap_or_else(|| place.to_string());
            place += 1;
            let node = self.nodes.intern(&name)?;
            is_declared.try_reserve(self.nodes.len() - is_declared.len())?;
            is_declared.resize(self.nodes.len(), false);
            if std::mem::replace(&mut is_declared[node.index()], true) {
                return Err(NameError::Duplicate { name }.into());
            }
            Ok(())
        })?;
        once(&mut self.is_declared, is_declared, "the list of nodes")
    }

    fn links(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let two_way = self.is_directed == Some(false);
        once(&mut self.links_were_two_way, two_way, "the list of links")?;
        let mut cells: [String; 4] = Default::default();
        parser.array(|parser| {
            parser.peek()?;
            let line = parser.line();
            cells.iter_mut().for_each(String::clear);
            self.fill_cells(parser, &mut cells)?;
            let [from, to, capacity, share] = &cells;
            let mut add = || {
                let from = self.endpoint(from, Role::From, 0)?;
                let to = self.endpoint(to, Role::To, 1)?;
                let cells = [capacity.trim(), share.trim()];
                let values = self.collector.values.read(cells, two_way, || line)?;
                self.collector.arcs.add(from, to, values)
            };
            add().map_err(|error| error.at_line(line))
        })
    }

    /// Reads one link's values into the order of [`Attributes::chosen`].
    fn fill_cells(
        &mut self,
        parser: &mut Parser<'_, '_>,
        cells: &mut [String; 4],
    ) -> Result<(), ReadError> {
        parser.object(|parser, key| {
            let attributes = &mut self.attributes;
            let attribute = match attributes.by_name.get(key) {
                Some(&attribute) => attribute,
                None => {
                    let is_first_link = self.collector.arcs.count == 0;
                    if let Some(place) = attributes.add(key, self.options, is_first_link)? {
                        cells[place].clear();
                    }
                    (self.collector).set_columns(attributes.values(), &attributes.names);
                    attributes.names.len() - 1
                }
            };
            match attributes.chosen.iter().position(|&a| a == Some(attribute)) {
                Some(place) if cells[place].is_empty() => parser.value(&mut cells[place]),
                Some(_) => Err(ReadError::malformed("a link gives one attribute twice")),
                None => parser.skip(),
            }
            .map_err(|error| error.in_column(key))
        })
    }

    fn endpoint(&mut self, name: &str, role: Role, place: usize) -> Result<NodeId, ReadError> {
        let names = &self.attributes.names;
        let column = self.attributes.chosen[place];
        let column = column.ok_or_else(|| role.missing(names, self.options))?;
        let node = self.nodes.intern(name).and_then(|node| {
            self.check_declared(node)?;
            Ok(node)
        });
        node.map_err(|error| error.in_column(&names[column]))
    }

    /// Old files give places in the list of nodes where ids belong; those must not become nodes.
    fn check_declared(&self, node: NodeId) -> Result<(), ReadError> {
        let Some(is_declared) = &self.is_declared else {
            return Ok(());
        };
        if is_declared.get(node.index()) == Some(&true) {
            return Ok(());
        }
        let name = quoted(self.nodes.get(node).unwrap_or_default());
        let problem = format!("a link names {name}, which is not an `id` in the list of nodes");
        Err(ReadError::malformed(problem))
    }

    fn finish(self) -> Result<Network, ReadError> {
        let no_links = || ReadError::malformed("the JSON has no list called `links` or `edges`");
        let links_were_two_way = self.links_were_two_way.ok_or_else(no_links)?;
        (0..self.nodes.len() as u32).try_for_each(|i| self.check_declared(i.into()))?;
        let Attributes { names, chosen, .. } = &self.attributes;
        let mut values = self.attributes.values();
        let has_links = self.collector.arcs.count > 0;
        if has_links {
            values = values.confirm(names, self.options)?;
        }
        // networkx tells parallel links apart by their `key`.
        let key = self.attributes.by_name.get("key").copied();
        let unused = values.unused(names, &[chosen[0], chosen[1], key]);

        let mut notes = Notes::default();
        if self.is_directed.is_none() && !self.options.undirected {
            notes.warn(Warning::AssumedDirected);
        }
        let naming = Naming::Listed(self.nodes);
        let mut network = self.collector.finish(naming, &unused, notes)?;
        // With no links, nothing shows that capacities are absent.
        network.has_capacities |= !has_links;
        if self.is_directed == Some(false) && !links_were_two_way {
            network.graph = links::undirected(&network.graph)?;
        }
        Ok(network)
    }
}

/// The attributes of the links. JSON does not declare them, so they come to light one by one.
#[derive(Default)]
struct Attributes {
    names: Vec<String>,
    by_name: HashMap<String, usize>,
    /// The attributes for from, to, capacity and share.
    chosen: [Option<usize>; 4],
}

impl Attributes {
    /// Returns the place in [`chosen`](Self::chosen) that the new attribute takes, if any.
    fn add(
        &mut self,
        name: &str,
        options: &ReadOptions,
        is_first_link: bool,
    ) -> Result<Option<usize>, ReadError> {
        limits::check("link attributes", self.names.len() as u64 + 1, MAX_COLUMNS)?;
        let new = self.names.len();
        self.by_name.insert(name.into(), new);
        self.names.push(name.into());
        let roles = [Role::From, Role::To, Role::Capacity, options.share_role()];
        for (place, role) in roles.into_iter().enumerate() {
            if !role.is_named(name, options) || role.find(&self.names, options)? != Some(new) {
                continue;
            }
            return match self.chosen[place].replace(new) {
                // Earlier links are already read from the attribute that this one displaces.
                Some(old) if !is_first_link => {
                    let candidates = vec![self.names[old].clone(), name.into()];
                    Err(ReadErrorKind::AmbiguousColumn { role, candidates }.into())
                }
                _ => Ok(Some(place)),
            };
        }
        Ok(None)
    }

    fn values(&self) -> ValueColumns {
        let [_, _, capacity, share] = self.chosen;
        ValueColumns { capacity, share }
    }
}

fn once<T>(slot: &mut Option<T>, value: T, what: &str) -> Result<(), ReadError> {
    match slot.replace(value) {
        None => Ok(()),
        Some(_) => Err(ReadError::malformed(format!("{what} is given twice"))),
    }
}
