//! GraphML's declarations of attributes, which some programs write after their use.

use hashbrown::HashMap;

use super::xml::{Element, Xml};
use crate::ReadError;
use crate::escape::quoted;
use crate::limits::{self, MAX_COLUMNS};
use crate::values::labels::Labels;
use crate::values::records::{Records, Syntax};

/// What a `<data>` element's key stands for.
#[derive(Clone, Copy, Default)]
pub(super) struct Key {
    pub(super) is_declared: bool,
    /// The edge attribute. networkx has a key for each type that an attribute takes.
    pub(super) attribute: Option<usize>,
    is_numeric: bool,
    pub(super) names_nodes: bool,
    /// Whether it holds yEd's drawing of a node, whose label is to be the node's name.
    pub(super) draws_names: bool,
    /// Whether it is an XML attribute of the `<edge>`. A `<data>` of the same name outranks that.
    pub(super) is_inline: bool,
}

impl Key {
    /// A program that follows its locale writes `0,5` as a `double`, so a comma makes it text.
    pub(super) fn syntax_of(self, text: &str) -> Syntax {
        match self.is_numeric && !text.contains(',') {
            true => Syntax::Number,
            false => Syntax::Text,
        }
    }
}

#[derive(Default)]
pub(super) struct Keys {
    by_id: HashMap<String, usize>,
    keys: Vec<Key>,
    /// Whether some key names the nodes, and so outranks the labels in drawings.
    pub(super) has_names: bool,
}

impl Keys {
    /// The number of the key with this id, which may yet be declared.
    pub(super) fn number(&mut self, id: &str) -> Result<usize, ReadError> {
        if let Some(&number) = self.by_id.get(id) {
            return Ok(number);
        }
        limits::check("keys", self.keys.len() as u64 + 1, MAX_COLUMNS)?;
        self.by_id.insert(id.into(), self.keys.len());
        self.keys.push(Key::default());
        Ok(self.keys.len() - 1)
    }

    /// The number of a key that stands for this XML attribute of edges.
    pub(super) fn inline(
        &mut self,
        name: &str,
        records: &mut Records<'_>,
    ) -> Result<usize, ReadError> {
        // No id has a `<`, unless it is escaped on purpose.
        let number = self.number(&format!("<{name}"))?;
        let key = &mut self.keys[number];
        if !key.is_declared {
            (key.is_declared, key.is_inline, key.is_numeric) = (true, true, true);
            key.attribute = Some(records.attribute(name)?);
        }
        Ok(number)
    }

    pub(super) fn get(&self, number: usize) -> Key {
        self.keys[number]
    }

    /// The same, once it must have been declared.
    pub(super) fn declared(&self, number: usize) -> Result<Key, ReadError> {
        let undeclared = || {
            let id = self.by_id.iter().find(|(_, known)| **known == number);
            let id = quoted(id.map_or("", |(id, _)| id));
            ReadError::malformed(format!("no <key> declares {id}"))
        };
        (Some(self.keys[number]).filter(|key| key.is_declared)).ok_or_else(undeclared)
    }

    pub(super) fn declare(
        &mut self,
        element: &Element,
        xml: &mut Xml<'_, '_>,
        records: &mut Records<'_>,
        labels: &mut Labels,
    ) -> Result<(), ReadError> {
        let id = element.required("id")?;
        let name = element.attribute("attr.name")?.unwrap_or(id.clone());
        let domain = element.attribute("for")?.unwrap_or("all".into());
        let (name, domain) = (name.trim(), domain.trim());
        // networkx repeats an id when it names keys after their attributes.
        let number = self.number(&id)?;
        let key = &mut self.keys[number];
        key.is_declared = true;
        if element.attribute("yfiles.type")?.as_deref() == Some("nodegraphics") {
            key.draws_names = labels.wants("label");
            return xml.skip();
        }
        key.names_nodes |= matches!(domain, "node" | "all") && labels.wants(name);
        self.has_names |= key.names_nodes;
        if !matches!(domain, "edge" | "all") {
            return xml.skip();
        }
        let known = records.names().len();
        let attribute = records.attribute(name)?;
        if *key.attribute.get_or_insert(attribute) != attribute {
            let problem = format!("two edge attributes have the key {}", quoted(&id));
            return Err(ReadError::malformed(problem));
        }
        let kind = element.attribute("attr.type")?.unwrap_or_default();
        key.is_numeric = matches!(kind.trim(), "double" | "float" | "long" | "int" | "integer");
        while let Some(child) = xml.child()? {
            if child.name() == "default" {
                let default = records.default(attribute);
                default.text.clear();
                xml.text(&mut default.text)?;
                default.syntax = key.syntax_of(&default.text);
                if attribute == known {
                    records.give_default_to_earlier_links(attribute)?;
                }
            } else {
                xml.skip()?;
            }
        }
        Ok(())
    }
}
