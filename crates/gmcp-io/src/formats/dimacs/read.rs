//! Reads a network from a DIMACS max-flow file.

use crate::escape::quoted;
use crate::limits::{self, MAX_ARCS, MAX_NODES, MAX_SPARE_NODES};
use crate::network::Notes;
use crate::network::name_list::NameList;
use crate::network::names::Naming;
use crate::text::Text;
use crate::values::collector::Collector;
use crate::values::columns::ValueColumns;
use crate::values::number::{Cell, LonePoint, Numbers};
use crate::{Network, NodeId, ReadError, ReadOptions};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut problem = Problem {
        collector: Collector::new(
            options,
            Numbers::new(options.decimal_mark, LonePoint::Accept),
        )?,
        size: None,
        source: None,
        target: None,
        names: NameList::default(),
        first_number: 1,
        has_capacities: true,
        has_factors: false,
    };
    problem.set_columns()?;
    text.for_each_line(|line, text| problem.parse_line(line, text))?;
    problem.finish()
}

/// What the `p` line claims. Nothing is allocated on its word alone.
#[derive(Clone, Copy)]
struct Size {
    nodes: u64,
    arcs: u64,
    line: u64,
}

struct Problem {
    collector: Collector,
    size: Option<Size>,
    source: Option<NodeId>,
    target: Option<NodeId>,
    names: NameList,
    first_number: u32,
    has_capacities: bool,
    has_factors: bool,
}

impl Problem {
    fn parse_line(&mut self, line: &str, text: &Text<'_>) -> Result<(), ReadError> {
        if let Some(extension) = line.strip_prefix("c gmcp ") {
            return self.extension(extension);
        }
        let mut words = line.split_ascii_whitespace();
        match std::array::from_fn(|_| words.next().unwrap_or_default()) {
            ["a", from, to, capacity, share, ""] if !to.is_empty() => {
                if !self.has_factors && !share.is_empty() {
                    self.has_factors = true;
                    self.set_columns()?;
                }
                let cells = [capacity, share].map(|text| Cell::new(text, false));
                let values = self.collector.values.read_arc(cells, || text.line())?;
                (self.collector.arcs).add_plain([self.node(from)?, self.node(to)?], values)
            }
            ["n", node, end @ ("s" | "t"), "", ..] => {
                let node = self.node(node)?;
                let slot = match end {
                    "s" => &mut self.source,
                    _ => &mut self.target,
                };
                match slot.replace(node) {
                    None => Ok(()),
                    Some(_) => Err(ReadError::malformed(format!("a second node is `{end}`"))),
                }
            }
            ["p", "max", nodes, arcs, "", ..] if self.size.is_none() => {
                self.size = Some(Size::new(nodes, arcs, text.line())?);
                Ok(())
            }
            _ if line.is_empty() || line.starts_with('c') => Ok(()),
            _ => Err(ReadError::malformed(format!(
                "{} is not DIMACS max-flow, which has one `p max NODES ARCS`, then `n NODE s`, \
                 `n NODE t` and `a FROM TO CAPACITY [FACTOR]`",
                quoted(line)
            ))),
        }
    }

    fn extension(&mut self, comment: &str) -> Result<(), ReadError> {
        match comment.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["numbered-from", "0"] => self.first_number = 0,
            ["no-capacities"] => self.has_capacities = false,
            ["name", node, name] => {
                let is_next = self.node(node)?.index() == self.names.len();
                let name = serde_json::from_str::<String>(name)
                    .ok()
                    .filter(|_| is_next);
                let problem = "`c gmcp name` takes the next node's number and a JSON string";
                (self.names).push(&name.ok_or_else(|| ReadError::malformed(problem))?)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn set_columns(&mut self) -> Result<(), ReadError> {
        let columns = ValueColumns {
            capacity: Some(0),
            share: self.has_factors.then_some(1),
            ..ValueColumns::default()
        };
        (self.collector).set_columns(columns, &["capacity".into(), "factor".into()])
    }

    fn size(&self) -> Result<Size, ReadError> {
        let problem = "a line `p max NODES ARCS` must come first";
        self.size.ok_or_else(|| ReadError::malformed(problem))
    }

    fn node(&self, word: &str) -> Result<NodeId, ReadError> {
        let nodes = self.size()?.nodes;
        match word.parse::<u32>() {
            Ok(number @ 1..) if u64::from(number) <= nodes => Ok(NodeId::new(number - 1)),
            _ => Err(ReadError::malformed(format!(
                "{} is not a node; the `p` line numbers them from 1 to {nodes}",
                quoted(word)
            ))),
        }
    }

    fn finish(self) -> Result<Network, ReadError> {
        let Size { nodes, arcs, line } = self.size()?;
        let check_count = |what: &str, claimed: u64, found: u64| {
            let problem = format!("the `p` line claims {claimed} {what}, but {found} follow");
            let error = ReadError::malformed(problem).at_line(line);
            if claimed == found { Ok(()) } else { Err(error) }
        };
        check_count("arcs", arcs, self.collector.arcs.count)?;
        let mut notes = Notes::default();
        let naming = if self.names.len() > 0 {
            check_count("named nodes", nodes, self.names.len() as u64)?;
            notes.describe("node names", "the `c gmcp name` comments");
            Naming::Listed(self.names)
        } else {
            let (first, count) = (self.first_number, nodes as usize);
            notes.describe("node names", format!("numbers from {first}"));
            Naming::Numbered { first, count }
        };
        let mut network = self.collector.finish(naming, Vec::new(), notes)?;
        (network.source, network.target) = (self.source, self.target);
        network.has_capacities = self.has_capacities;
        Ok(network)
    }
}

impl Size {
    fn new(nodes: &str, arcs: &str, line: u64) -> Result<Self, ReadError> {
        let count = |word: &str| {
            let problem = || format!("{} is not a count of nodes or arcs", quoted(word));
            word.parse().map_err(|_| ReadError::malformed(problem()))
        };
        let (nodes, arcs): (u64, u64) = (count(nodes)?, count(arcs)?);
        limits::check("nodes", nodes, MAX_NODES)?;
        limits::check("arcs", arcs, MAX_ARCS)?;
        let spare = nodes.saturating_sub(2 * arcs);
        limits::check("nodes without arcs", spare, MAX_SPARE_NODES)?;
        Ok(Self { nodes, arcs, line })
    }
}
