//! Reads a network from GraphML.

use hashbrown::HashMap;

use super::xml::{Element, Xml};
use crate::escape::{Place, quoted, unguard};
use crate::limits::{self, MAX_COLUMNS};
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::network::names::Naming;
use crate::text::Text;
use crate::values::collector::Collector;
use crate::values::columns::ValueColumns;
use crate::values::number::Numbers;
use crate::{Network, NodeId, ReadError, ReadOptions, Warning};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut document = Document {
        xml: Xml::new(text),
        keys: Keys::default(),
        columns: ValueColumns::default(),
        collector: Collector::new(options, Numbers::for_markup(options.decimal_mark))?,
        ids: NameList::default(),
        labels: NameList::default(),
        notes: Notes::default(),
    };
    let parsed = document.parse(options);
    parsed.map_err(|error| error.at_line(document.xml.line()))?;
    document.finish()
}

/// What a `<data>` element's key stands for.
#[derive(Clone, Copy, Default)]
struct Key {
    /// The edge attribute, as a place in [`Keys::attributes`].
    attribute: Option<usize>,
    names_nodes: bool,
}

#[derive(Default)]
struct Keys {
    by_id: HashMap<String, Key>,
    /// The names of the edge attributes. networkx declares a name once for each type it has.
    attributes: Vec<String>,
    defaults: Vec<String>,
}

struct Document<'t, 'a> {
    xml: Xml<'t, 'a>,
    keys: Keys,
    columns: ValueColumns,
    collector: Collector,
    ids: NameList,
    /// The `name` attributes, for as long as the ids are igraph's `n0`, `n1` and so on.
    labels: NameList,
    notes: Notes,
}

impl Document<'_, '_> {
    fn parse(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        if (self.xml.child()?).is_none_or(|root| root.name() != "graphml") {
            return Err(ReadError::malformed("the root element is not <graphml>"));
        }
        let mut has_graph = false;
        while let Some(element) = self.xml.child()? {
            match element.name() {
                "key" | "graph" if has_graph => {
                    let name = element.name();
                    let problem = format!("a <{name}> follows the <graph>; one network is read");
                    return Err(ReadError::malformed(problem));
                }
                "key" => self.key(&element)?,
                "graph" => {
                    let names = &self.keys.attributes;
                    self.columns = ValueColumns::find(names, options)?.confirm(names, options)?;
                    self.collector.set_columns(self.columns, names);
                    if element.attribute("edgedefault")?.is_none() && !options.undirected {
                        self.notes.warn(Warning::AssumedDirected);
                    }
                    self.graph(&element, false)?;
                    has_graph = true;
                }
                _ => self.xml.skip()?,
            }
        }
        match self.xml.child()? {
            None if has_graph => Ok(()),
            None => Err(ReadError::malformed("there is no <graph>")),
            Some(_) => Err(ReadError::malformed("an element follows </graphml>")),
        }
    }

    fn key(&mut self, element: &Element) -> Result<(), ReadError> {
        let keys = &mut self.keys;
        limits::check("keys", keys.by_id.len() as u64 + 1, MAX_COLUMNS)?;
        let id = element.required("id")?;
        let name = element.attribute("attr.name")?.unwrap_or(id.clone());
        let domain = element.attribute("for")?.unwrap_or("all".into());
        let (name, domain) = (name.trim(), domain.trim());
        let attribute = matches!(domain, "edge" | "all").then(|| {
            let known = keys.attributes.iter().position(|known| known == name);
            known.unwrap_or_else(|| {
                keys.attributes.push(name.into());
                keys.defaults.push(String::new());
                keys.attributes.len() - 1
            })
        });
        while let Some(child) = self.xml.child()? {
            match attribute {
                Some(attribute) if child.name() == "default" => {
                    self.xml.text(&mut keys.defaults[attribute])?;
                }
                _ => self.xml.skip()?,
            }
        }
        // networkx repeats an id when it names keys after their attributes.
        let key = keys.by_id.entry(id.to_string()).or_default();
        if key
            .attribute
            .zip(attribute)
            .is_some_and(|(old, new)| old != new)
        {
            let problem = format!("two edge attributes have the key {}", quoted(&id));
            return Err(ReadError::malformed(problem));
        }
        key.attribute = key.attribute.or(attribute);
        key.names_nodes |= domain == "node" && name == "name";
        Ok(())
    }

    /// Nested graphs are read as part of the outer one.
    fn graph(&mut self, element: &Element, outer_two_way: bool) -> Result<(), ReadError> {
        let stated = switch(element, "edgedefault", ["undirected"], ["directed"])?;
        let two_way = stated.unwrap_or(outer_two_way);
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "node" => self.node(&child, two_way)?,
                "edge" => self.edge(&child, two_way)?,
                "hyperedge" => return Err(ReadError::malformed("a <hyperedge> is not an arc")),
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn node(&mut self, element: &Element, two_way: bool) -> Result<(), ReadError> {
        let node = self.intern(element, "id")?;
        let is_numbered_by_igraph = || self.ids.get(node) == Some(&format!("n{node}"));
        let mut wants_label = self.labels.len() == node.index() && is_numbered_by_igraph();
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "graph" => self.graph(&child, two_way)?,
                "data" if wants_label && self.key_of(&child)?.names_nodes => {
                    let mut label = String::new();
                    self.xml.text(&mut label)?;
                    // An empty or repeated label leaves the list short, and the ids are used.
                    let _ = self.labels.push(&label);
                    wants_label = false;
                }
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn edge(&mut self, element: &Element, two_way: bool) -> Result<(), ReadError> {
        let line = self.xml.line();
        let from = self.intern(element, "source")?;
        let to = self.intern(element, "target")?;
        let stated = switch(element, "directed", ["false", "0"], ["true", "1"])?;
        let columns = [self.columns.capacity, self.columns.share];
        let mut values = [None, None];
        while let Some(child) = self.xml.child()? {
            let attribute = match child.name() {
                "data" => self.key_of(&child)?.attribute,
                "graph" => {
                    self.graph(&child, two_way)?;
                    continue;
                }
                _ => None,
            };
            match attribute.and_then(|_| columns.iter().position(|&column| column == attribute)) {
                Some(place) if values[place].is_some() => {
                    return Err(ReadError::malformed("an edge gives one attribute twice"));
                }
                Some(place) => self.xml.text(values[place].insert(String::new()))?,
                None => self.xml.skip()?,
            }
        }
        let cells = [0, 1].map(|place| {
            let default = columns[place].map(|column| &self.keys.defaults[column]);
            let value = values[place].as_ref().or(default);
            value.map_or("", |value| value.trim())
        });
        let values = self
            .collector
            .values
            .read(cells, stated.unwrap_or(two_way), || line);
        self.collector
            .arcs
            .add(from, to, values.map_err(|error| error.at_line(line))?)
    }

    fn intern(&mut self, element: &Element, attribute: &str) -> Result<NodeId, ReadError> {
        let id = element.required(attribute)?;
        self.ids.intern(&unguard(&id, Place::Xml))
    }

    fn key_of(&self, data: &Element) -> Result<Key, ReadError> {
        let id = data.required("key")?;
        let undeclared = || ReadError::malformed(format!("no <key> declares {}", quoted(&id)));
        self.keys.by_id.get(&*id).copied().ok_or_else(undeclared)
    }

    fn finish(mut self) -> Result<Network, ReadError> {
        let (origin, names) = if self.labels.len() == self.ids.len() && self.ids.len() > 0 {
            ("the `name` attribute", self.labels)
        } else {
            ("the ids", self.ids)
        };
        self.notes.describe("node names", origin);
        let unused = self.columns.unused(&self.keys.attributes, &[]);
        (self.collector).finish(Naming::Listed(names), &unused, self.notes)
    }
}

/// An attribute that is one of the words in `on`, or one of those in `off`.
fn switch<const N: usize>(
    element: &Element,
    name: &str,
    on: [&str; N],
    off: [&str; N],
) -> Result<Option<bool>, ReadError> {
    let Some(value) = element.attribute(name)? else {
        return Ok(None);
    };
    let is_in = |words: [&str; N]| words.iter().any(|w| value.trim().eq_ignore_ascii_case(w));
    if is_in(on) || is_in(off) {
        Ok(Some(is_in(on)))
    } else {
        let (value, on, off) = (quoted(&value), on[0], off[0]);
        let problem = format!("`{name}` is {value}, not `{on}` or `{off}`");
        Err(ReadError::malformed(problem))
    }
}
