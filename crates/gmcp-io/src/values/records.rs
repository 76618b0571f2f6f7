//! Links with named attributes, as in JSON and GML. No header lists the names, so the choice of
//! columns is made again whenever a new name appears.

use hashbrown::HashMap;

use super::arcs::Reading;
use super::collector::Collector;
use super::columns::{ValueColumns, other_ends, source_and_target};
use super::number::{Cell, LonePoint, Numbers};
use crate::limits::{self, MAX_COLUMNS};
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::network::names::Naming;
use crate::{Network, ReadError, ReadErrorKind, ReadOptions, Role, Warning};

/// What a file's syntax makes of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Syntax {
    #[default]
    Text,
    Number,
    /// An object or an element, which is neither a name nor a number.
    Nested,
}

/// A value as the file spells it.
#[derive(Clone, Default)]
pub(crate) struct Field {
    pub(crate) text: String,
    pub(crate) syntax: Syntax,
}

impl Field {
    /// The text of a name or a number.
    #[inline]
    pub(crate) fn scalar(&self) -> Result<&str, ReadError> {
        let problem = "a nested value stands where a name or a number should";
        match self.syntax {
            Syntax::Nested => Err(ReadError::malformed(problem)),
            _ => Ok(&self.text),
        }
    }
}

#[derive(Default)]
struct Attribute {
    field: Field,
    default: Field,
    /// The link that gave `field`, counted from 1.
    link: u64,
    /// Whether it was in an object inside that link. A direct member of the link wins over it.
    is_inner: bool,
    is_repeated: bool,
    is_needed: bool,
}

pub(crate) struct Records<'o> {
    options: &'o ReadOptions,
    pub(crate) collector: Collector,
    names: Vec<String>,
    by_name: HashMap<String, usize>,
    attributes: Vec<Attribute>,
    /// How many names the choice of columns has seen.
    examined: usize,
    /// The attributes of a link's ends, or `None` if the format gives the ends in another way.
    ends: Option<[Option<usize>; 2]>,
    columns: ValueColumns,
    link: u64,
    /// The attribute that was last asked for.
    last: usize,
}

impl<'o> Records<'o> {
    pub(crate) fn new(options: &'o ReadOptions) -> Result<Self, ReadError> {
        let numbers = Numbers::new(options.decimal_mark, LonePoint::Accept);
        Ok(Self {
            options,
            collector: Collector::new(options, numbers)?,
            names: Vec::new(),
            by_name: HashMap::new(),
            attributes: Vec::new(),
            examined: 0,
            ends: None,
            columns: ValueColumns::default(),
            link: 1,
            last: 0,
        })
    }

    /// For a format in which a link's ends are among its attributes.
    pub(crate) fn with_ends(mut self) -> Self {
        self.ends = Some([None; 2]);
        self
    }

    /// Holds links back, for a format that may say only after them whether its graph is directed.
    pub(crate) fn deferring_links(mut self) -> Self {
        self.collector.arcs.is_deferring = true;
        self
    }

    /// Says, before the first link, that the direction is known and no link need be held back.
    pub(crate) fn stop_deferring(&mut self, is_directed: bool) {
        let arcs = &mut self.collector.arcs;
        (arcs.is_deferring, arcs.is_undirected) = (false, !is_directed);
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of the attribute with this name, which is added if it is new.
    #[inline]
    pub(crate) fn attribute(&mut self, name: &str) -> Result<usize, ReadError> {
        // Most links have their attributes in one order.
        let next = if self.last + 1 < self.names.len() {
            self.last + 1
        } else {
            0
        };
        let expected = self
            .names
            .get(next)
            .filter(|known| *known == name)
            .map(|_| next);
        if let Some(attribute) = expected.or_else(|| self.by_name.get(name).copied()) {
            self.last = attribute;
            return Ok(attribute);
        }
        limits::check("link attributes", self.names.len() as u64 + 1, MAX_COLUMNS)?;
        self.by_name.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.attributes.push(Attribute {
            is_needed: true,
            ..Attribute::default()
        });
        Ok(self.names.len() - 1)
    }

    /// The value of the links that lack the attribute.
    pub(crate) fn default(&mut self, attribute: usize) -> &mut Field {
        &mut self.attributes[attribute].default
    }

    /// Gives the default of a new attribute to the links that are read, which must be held back.
    pub(crate) fn give_default_to_earlier_links(
        &mut self,
        attribute: usize,
    ) -> Result<(), ReadError> {
        if self.link == 1 {
            return Ok(());
        }
        self.choose_columns()?;
        let default = &self.attributes[attribute].default;
        let cell = Cell::new(default.text.trim(), default.syntax == Syntax::Number);
        let cells = self
            .columns
            .all()
            .map(|column| match column == Some(attribute) {
                true => cell,
                false => Cell::default(),
            });
        let filled = self.collector.fill_earlier_links(cells);
        filled.map_err(|error| error.in_column(&self.names[attribute]))
    }

    /// Whether the attribute's values are read, or may yet be.
    pub(crate) fn needs(&self, attribute: usize) -> bool {
        self.attributes[attribute].is_needed
    }

    /// An empty place for this link's value, or `None` if it is not needed.
    #[inline]
    pub(crate) fn field(&mut self, attribute: usize, is_inner: bool) -> Option<&mut Field> {
        let attribute = &mut self.attributes[attribute];
        let is_given = attribute.link == self.link;
        if !attribute.is_needed || is_given && is_inner && !attribute.is_inner {
            return None;
        }
        attribute.is_repeated = is_given && attribute.is_inner == is_inner;
        (attribute.link, attribute.is_inner) = (self.link, is_inner);
        attribute.field.text.clear();
        attribute.field.syntax = Syntax::Text;
        Some(&mut attribute.field)
    }

    /// This link's from and to.
    pub(crate) fn ends(&mut self) -> Result<[(&Field, &str); 2], ReadError> {
        self.choose_columns()?;
        let end = |role: Role, column: Option<usize>| {
            let column = column.ok_or_else(|| role.missing(&self.names, self.options))?;
            let field = Self::given(&self.attributes[column], self.link);
            let name = self.names[column].as_str();
            Ok::<_, ReadError>((field.map_err(|error| error.in_column(name))?, name))
        };
        let [from, to] = self.ends.unwrap_or_default();
        Ok([end(Role::From, from)?, end(Role::To, to)?])
    }

    /// Reads this link's values, and moves on to the next link.
    pub(crate) fn end_link(&mut self, line: u64) -> Result<Reading, ReadError> {
        self.choose_columns()?;
        let mut cells = [Cell::default(); 5];
        for (cell, column) in cells.iter_mut().zip(self.columns.all()) {
            let Some(column) = column else { continue };
            match Self::given(&self.attributes[column], self.link) {
                Ok(field) => *cell = Cell::new(field.text.trim(), field.syntax == Syntax::Number),
                // An attribute called `type` need not be a direction, so it may be nested.
                Err(_) if Some(column) == self.columns.direction => {}
                Err(error) => return Err(error.in_column(&self.names[column]).at_line(line)),
            }
        }
        self.link += 1;
        let reading = self.collector.values.read_link(cells, || line);
        reading.map_err(|error| error.at_line(line))
    }

    #[inline]
    fn given(attribute: &Attribute, link: u64) -> Result<&Field, ReadError> {
        if attribute.link != link {
            Ok(&attribute.default)
        } else if attribute.is_repeated {
            Err(ReadError::malformed("a link gives this twice"))
        } else {
            attribute.field.scalar().map(|_| &attribute.field)
        }
    }

    #[inline]
    fn choose_columns(&mut self) -> Result<(), ReadError> {
        if self.examined == self.names.len() {
            Ok(())
        } else {
            self.choose_again()
        }
    }

    /// Chooses among the new names and those in use. A name that lost before cannot win now.
    #[cold]
    fn choose_again(&mut self) -> Result<(), ReadError> {
        let options = self.options;
        let old = self.used();
        let mut candidates: Vec<usize> = old.iter().flatten().copied().collect();
        let new = self.examined..self.names.len();
        let names_an_end = |&at: &usize| {
            let is_named = |role: Role| role.is_named(&self.names[at], options);
            is_named(Role::From) || is_named(Role::To)
        };
        let is_outer = |&at: &usize| !self.attributes[at].is_inner;
        let all = candidates.iter().copied().chain(new.clone());
        let has_outer_ends = all.filter(is_outer).any(|at| names_an_end(&at));
        let may_count = |at: &usize| is_outer(at) || !has_outer_ends || !names_an_end(at);
        candidates.extend(new.clone().filter(may_count));
        let names: Vec<String> = candidates.iter().map(|&i| self.names[i].clone()).collect();

        if let Some(ends) = &mut self.ends {
            let found = match source_and_target(&names, options) {
                Some(pair) => pair.map(Some),
                None => [
                    Role::From.find(&names, options)?,
                    Role::To.find(&names, options)?,
                ],
            };
            *ends = found.map(|end| Some(candidates[end?]));
        }
        self.columns = ValueColumns::find(&names, options)?.map(|at| candidates[at]);
        let used = self.used();
        let roles = [Role::From, Role::To, Role::Capacity, options.share_role()];
        for ((role, old), now) in roles.into_iter().zip(old).zip(used) {
            // Earlier links are already read from the attribute that is displaced.
            if let Some((old, now)) = old.zip(now).filter(|(old, now)| old != now) {
                let candidates = vec![self.names[old].clone(), self.names[now].clone()];
                return Err(ReadErrorKind::AmbiguousColumn { role, candidates }.into());
            }
        }
        for at in new {
            self.attributes[at].is_needed = used.contains(&Some(at));
        }
        self.examined = self.names.len();
        self.collector.set_columns(self.columns, &self.names)
    }

    fn used(&self) -> [Option<usize>; 7] {
        let ([from, to], [a, b, c, d, e]) = (self.ends.unwrap_or_default(), self.columns.all());
        [from, to, a, b, c, d, e]
    }

    /// Builds the network. `is_directed` is what the file says of its graph as a whole.
    pub(crate) fn finish(
        mut self,
        nodes: NameList,
        is_directed: Option<bool>,
        mut notes: Notes,
    ) -> Result<Network, ReadError> {
        self.choose_columns()?;
        // With no links and no declarations, nothing shows which attributes are absent.
        let is_blank = self.names.is_empty() && self.link == 1 && self.ends.is_some();
        if !is_blank {
            self.columns.confirm(&self.names, self.options)?;
        }
        // networkx tells parallel links apart by their `key`.
        let [from, to] = self.ends.unwrap_or_default();
        let also_used = [from, to, self.by_name.get("key").copied()];
        let unused = self.columns.unused(&self.names, &also_used);
        if let (Some(from), Some(to)) = (from, to)
            && self.options.column(Role::From).is_none()
            && let [Some(&other_from), Some(&other_to)] =
                ["from", "to"].map(|name| self.by_name.get(name))
            && other_from != from
            && other_from.max(other_to) < from.min(to)
        {
            // Most programs write a link's ends before its attributes.
            notes.warn(other_ends(&self.names, [from, to], [other_from, other_to]));
        }

        let arcs = &mut self.collector.arcs;
        arcs.is_undirected = is_directed == Some(false);
        let is_assumed = is_directed.is_none() && (arcs.has_unstated || arcs.count == 0);
        if is_assumed && !self.options.undirected {
            notes.warn(Warning::AssumedDirected);
        }
        let mut network = (self.collector).finish(Naming::Listed(nodes), unused, notes)?;
        network.has_capacities |= is_blank;
        Ok(network)
    }
}
