//! Reads a network from GraphML.

use super::keys::Keys;
use super::xml::{Element, Xml};
use crate::escape::{Place, quoted, unguard};
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::direction::Way;
use crate::values::labels::Labels;
use crate::values::records::{Records, Syntax};
use crate::{Network, NodeId, ReadError, ReadOptions, Warning};

/// The attributes that the standard gives an `<edge>`. Any other is a value.
const EDGE_ATTRIBUTES: [&str; 6] = [
    "id",
    "source",
    "target",
    "directed",
    "sourceport",
    "targetport",
];

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut file = GraphMlFile {
        xml: Xml::new(text),
        keys: Keys::default(),
        // A late key may have a default for any link.
        records: Records::new(options)?.deferring_links(),
        ids: NameList::default(),
        is_declared: Vec::new(),
        labels: Labels::new(options, Some("name")),
        queue: Vec::new(),
        queued_text: String::new(),
        awaits_keys: false,
    };
    let parsed = file.parse();
    let has_default = parsed.map_err(|error| error.at_line(file.xml.line()))?;
    let mut notes = Notes::default();
    if !file.is_declared.is_empty() {
        let ids = file.ids.iter().enumerate();
        let undeclared = ids.filter(|&(node, _)| file.is_declared.get(node) != Some(&true));
        (notes.warnings).extend(Warning::unlisted(undeclared.map(|(_, id)| id)));
    }
    let names = file.labels.name(file.ids, &mut notes)?;
    // Each edge has the direction of its own graph.
    (file.records).finish(names, has_default.then_some(true), notes)
}

/// What waits for the meaning of its keys.
enum Queued {
    /// A `<data>` of a node, or else of the next edge. Its text ends at `end`.
    Data {
        node: Option<NodeId>,
        key: usize,
        end: usize,
        is_nested: bool,
    },
    Edge {
        ends: [NodeId; 2],
        way: Way,
        in_undirected_graph: bool,
        line: u64,
    },
}

struct GraphMlFile<'t, 'a, 'o> {
    xml: Xml<'t, 'a>,
    keys: Keys,
    records: Records<'o>,
    ids: NameList,
    /// For each of the first ids, whether a `<node>` has it.
    is_declared: Vec<bool>,
    labels: Labels,
    queue: Vec<Queued>,
    queued_text: String,
    /// Whether the queue must wait for the end of the file.
    awaits_keys: bool,
}

impl GraphMlFile<'_, '_, '_> {
    /// Returns whether the graph says if it is directed.
    fn parse(&mut self) -> Result<bool, ReadError> {
        if (self.xml.child()?).is_none_or(|root| root.name() != "graphml") {
            return Err(ReadError::malformed("the root element is not <graphml>"));
        }
        let mut has_default = None;
        while let Some(element) = self.xml.child()? {
            match element.name() {
                "graph" if has_default.is_some() => {
                    let problem = "a <graph> follows the <graph>; one network is read";
                    return Err(ReadError::malformed(problem));
                }
                "graph" => {
                    has_default = Some(element.attribute("edgedefault")?.is_some());
                    self.graph(&element, false)?;
                }
                "key" => self.key(&element)?,
                _ => self.xml.skip()?,
            }
        }
        if self.xml.child()?.is_some() {
            return Err(ReadError::malformed("an element follows </graphml>"));
        }
        self.empty_queue()?;
        has_default.ok_or_else(|| ReadError::malformed("there is no <graph>"))
    }

    fn key(&mut self, element: &Element) -> Result<(), ReadError> {
        (self.keys).declare(element, &mut self.xml, &mut self.records, &mut self.labels)
    }

    /// Nested graphs are read as part of the outer one.
    fn graph(&mut self, element: &Element, outer_two_way: bool) -> Result<(), ReadError> {
        let stated = switch(element, "edgedefault", ["undirected"], ["directed"])?;
        let two_way = stated.unwrap_or(outer_two_way);
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "node" => self.node(&child, two_way)?,
                "edge" => self.edge(&child, two_way)?,
                "key" => self.key(&child)?,
                "hyperedge" => return Err(ReadError::malformed("a <hyperedge> is not an arc")),
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn node(&mut self, element: &Element, two_way: bool) -> Result<(), ReadError> {
        let node = self.intern(element, "id")?;
        (self.is_declared).try_reserve(self.ids.len() - self.is_declared.len())?;
        self.is_declared.resize(self.ids.len(), false);
        self.is_declared[node.index()] = true;
        element.for_other_attributes(&["id"], |name, value| {
            match self.labels.wants(name) && self.labels.is_asked_for() {
                true => self.labels.texts.push(node, value),
                false => Ok(()),
            }
        })?;
        let is_numbered_by_igraph = || self.ids.get(node) == Some(&format!("n{node}"));
        let wants_label = self.labels.is_asked_for() || is_numbered_by_igraph();
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "graph" => self.graph(&child, two_way)?,
                "data" if wants_label => self.data(&child, Some(node))?,
                _ => self.xml.skip()?,
            }
        }
        self.empty_queue_if_ready()
    }

    fn edge(&mut self, element: &Element, two_way: bool) -> Result<(), ReadError> {
        let edge = Queued::Edge {
            line: self.xml.line(),
            ends: [
                self.intern(element, "source")?,
                self.intern(element, "target")?,
            ],
            way: match switch(element, "directed", ["true", "1"], ["false", "0"])? {
                Some(true) => Way::Forward,
                Some(false) => Way::Both,
                None => Way::Unstated,
            },
            in_undirected_graph: two_way,
        };
        // With no key so far, a late one may have a default for the way back.
        self.awaits_keys |= self.records.names().is_empty();
        element.for_other_attributes(&EDGE_ATTRIBUTES, |name, value| {
            let key = self.keys.inline(name, &mut self.records)?;
            self.queued_text.try_reserve(value.len())?;
            self.queued_text.push_str(value);
            self.queue_data(None, key, false)
        })?;
        let inner_graph = loop {
            match self.xml.child()? {
                Some(child) if child.name() == "data" => self.data(&child, None)?,
                Some(child) if child.name() != "graph" => self.xml.skip()?,
                graph => break graph,
            }
        };
        self.queue.try_reserve(1)?;
        self.queue.push(edge);
        if let Some(graph) = inner_graph {
            self.graph(&graph, two_way)?;
            self.xml.skip()?;
        }
        self.empty_queue_if_ready()
    }

    fn data(&mut self, element: &Element, node: Option<NodeId>) -> Result<(), ReadError> {
        let number = self.keys.number(&element.required("key")?)?;
        let key = self.keys.get(number);
        if let Some(node) = node.filter(|_| key.draws_names && !self.keys.has_names) {
            let mut label = String::new();
            self.xml.find_text("NodeLabel", &mut label)?;
            let words = Vec::from_iter(label.split_whitespace());
            return self.labels.texts.push(node, &words.join(" "));
        }
        let is_needed = match node {
            Some(_) => key.names_nodes,
            None => key.attribute.is_some_and(|at| self.records.needs(at)),
        };
        self.awaits_keys |= !key.is_declared;
        if key.is_declared && !is_needed {
            return self.xml.skip();
        }
        let is_nested = !self.xml.text(&mut self.queued_text)?;
        self.queue_data(node, number, is_nested)
    }

    /// Queues the text that was last added.
    fn queue_data(
        &mut self,
        node: Option<NodeId>,
        key: usize,
        is_nested: bool,
    ) -> Result<(), ReadError> {
        self.queue.try_reserve(1)?;
        self.queue.push(Queued::Data {
            node,
            key,
            end: self.queued_text.len(),
            is_nested,
        });
        Ok(())
    }

    fn empty_queue_if_ready(&mut self) -> Result<(), ReadError> {
        if self.awaits_keys {
            Ok(())
        } else {
            self.empty_queue()
        }
    }

    fn empty_queue(&mut self) -> Result<(), ReadError> {
        let mut start = 0;
        for queued in self.queue.drain(..) {
            match queued {
                Queued::Data {
                    node,
                    key,
                    end,
                    is_nested,
                } => {
                    let text = &self.queued_text[std::mem::replace(&mut start, end)..end];
                    if let Some(node) = node {
                        if self.keys.get(key).names_nodes && !is_nested {
                            self.labels.texts.push(node, &unguard(text, Place::Xml))?;
                        }
                        continue;
                    }
                    let key = self.keys.declared(key)?;
                    if let Some(field) = key
                        .attribute
                        .and_then(|at| self.records.field(at, key.is_inline))
                    {
                        field.text.push_str(text);
                        field.syntax = match is_nested {
                            true => Syntax::Nested,
                            false => key.syntax_of(text),
                        };
                    }
                }
                Queued::Edge {
                    ends,
                    way,
                    in_undirected_graph,
                    line,
                } => {
                    let mut reading = self.records.end_link(line)?;
                    reading.in_undirected_graph = in_undirected_graph;
                    if way != Way::Unstated {
                        reading.way = way;
                    }
                    self.records.collector.arcs.add(ends, reading)?;
                }
            }
        }
        self.queued_text.clear();
        Ok(())
    }

    fn intern(&mut self, element: &Element, attribute: &str) -> Result<NodeId, ReadError> {
        let id = element.required(attribute)?;
        self.ids.intern(&unguard(&id, Place::Xml))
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
