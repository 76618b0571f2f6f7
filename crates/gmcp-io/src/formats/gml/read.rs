//! Reads a network from GML.

use super::parser::Parser;
use crate::escape::quoted;
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::text::Text;
use crate::values::labels::Labels;
use crate::values::records::{Field, Records};
use crate::{NameError, Network, NodeId, ReadError, ReadOptions, Warning};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut file = GmlFile {
        records: Records::new(options)?.deferring_links(),
        ids: NameList::default(),
        is_listed: Vec::new(),
        labels: ["label", "name"].map(|usual| Labels::new(options, Some(usual))),
        is_directed: false,
    };
    let mut parser = Parser::new(text);
    let parsed = file.parse(&mut parser);
    parsed.map_err(|error| error.at_line(parser.line()))?;
    file.finish()
}

struct GmlFile<'o> {
    records: Records<'o>,
    ids: NameList,
    is_listed: Vec<bool>,
    /// The attributes that may name the nodes, the likelier first.
    labels: [Labels; 2],
    is_directed: bool,
}

impl GmlFile<'_> {
    fn parse(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let mut has_graph = false;
        parser.file(|parser, key| match key {
            "graph" if std::mem::replace(&mut has_graph, true) => Err(ReadError::malformed(
                "a second `graph` follows; one network is read",
            )),
            "graph" => parser.list(|parser, key| match key {
                "node" => self.node(parser),
                "edge" => self.edge(parser),
                "directed" => self.directed(&scalar(parser)?),
                _ => parser.value(None),
            }),
            "Creator" => {
                if scalar(parser)?.starts_with("igraph") {
                    self.labels.reverse();
                }
                Ok(())
            }
            _ => parser.value(None),
        })?;
        (has_graph.then_some(())).ok_or_else(|| ReadError::malformed("there is no `graph`"))
    }

    fn directed(&mut self, value: &str) -> Result<(), ReadError> {
        self.is_directed = value == "1";
        let problem = || format!("`directed` is {}, not 0 or 1", quoted(value));
        (matches!(value, "0" | "1").then_some(())).ok_or_else(|| ReadError::malformed(problem()))
    }

    fn node(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let (mut id, mut labels) = (None, [None, None]);
        parser.list(|parser, key| {
            let is_wanted = self.labels.each_mut().map(|labels| labels.wants(key));
            if key != "id" && is_wanted == [false; 2] {
                return parser.value(None);
            }
            let value = scalar(parser).map_err(|error| error.in_column(key))?;
            for (label, _) in labels.iter_mut().zip(is_wanted).filter(|pair| pair.1) {
                *label = Some(value.clone());
            }
            match key {
                "id" => once(&mut id, self.ids.intern(&value)?, key),
                _ => Ok(()),
            }
        })?;
        let node = id.ok_or_else(|| ReadError::malformed("a node has no `id`"))?;
        (self.is_listed).try_reserve(self.ids.len() - self.is_listed.len())?;
        self.is_listed.resize(self.ids.len(), false);
        if std::mem::replace(&mut self.is_listed[node.index()], true) {
            let name = self.ids.get(node).unwrap_or_default().into();
            return Err(NameError::Duplicate { name }.into());
        }
        let mut given = self.labels.iter_mut().zip(labels);
        given.try_for_each(|(all, label)| label.map_or(Ok(()), |text| all.texts.push(node, &text)))
    }

    fn edge(&mut self, parser: &mut Parser<'_, '_>) -> Result<(), ReadError> {
        let line = parser.line();
        let (mut from, mut to) = (None, None);
        parser.list(|parser, key| match key {
            "source" => once(&mut from, self.ids.intern(&scalar(parser)?)?, key),
            "target" => once(&mut to, self.ids.intern(&scalar(parser)?)?, key),
            _ => {
                let attribute = self.records.attribute(key)?;
                parser.value(self.records.field(attribute, false))
            }
        })?;
        let no_ends = || ReadError::malformed("an edge needs a `source` and a `target`");
        let ends = from.zip(to).ok_or_else(|| no_ends().at_line(line))?;
        let reading = self.records.end_link(line)?;
        self.records.collector.arcs.add(ends.into(), reading)
    }

    fn finish(self) -> Result<Network, ReadError> {
        let mut notes = Notes::default();
        let is_listed = self.is_listed.iter().chain(std::iter::repeat(&false));
        let unlisted = self.ids.iter().zip(is_listed).filter(|pair| !pair.1);
        notes
            .warnings
            .extend(Warning::unlisted(unlisted.map(|pair| pair.0)));
        let [first, second] = self.labels;
        let labels = if first.texts.len() > 0 { first } else { second };
        let names = labels.name(self.ids, &mut notes)?;
        self.records.finish(names, Some(self.is_directed), notes)
    }
}

fn scalar(parser: &mut Parser<'_, '_>) -> Result<String, ReadError> {
    let mut field = Field::default();
    parser.value(Some(&mut field))?;
    field.scalar()?;
    Ok(field.text)
}

fn once(slot: &mut Option<NodeId>, node: NodeId, key: &str) -> Result<(), ReadError> {
    match slot.replace(node) {
        None => Ok(()),
        Some(_) => Err(ReadError::malformed(format!("`{key}` is given twice"))),
    }
}
