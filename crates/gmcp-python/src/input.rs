//! Networks from files and from arrays.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use gmcp::io::in_memory::{self, Meaning};
use gmcp::io::{Direction, Gains, GraphBuilder, NameError, NodeNames, Role, limits};
use gmcp::memory::push;
use gmcp::{Network, ReadOptions};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyList;

use crate::arrays::{floats, nodes};
use crate::error::{Result, invalid};
use crate::router::Router;
use crate::threads::interruptible;

/// Each keyword of `pygmcp.read` that was given, with its value as on the command line.
type Keywords = BTreeMap<String, String>;

#[pyfunction]
pub(crate) fn read_path(py: Python<'_>, path: PathBuf, keywords: Keywords) -> Result<Router> {
    let options = options(keywords)?;
    interruptible(
        py,
        None,
        move |_| Ok(gmcp::io::read(path, &options)?.into()),
    )
}

#[pyfunction]
pub(crate) fn read_bytes(
    py: Python<'_>,
    file: PyBackedBytes,
    keywords: Keywords,
) -> Result<Router> {
    let options = options(keywords)?;
    interruptible(py, None, move |_| {
        Ok(gmcp::io::read_from(&*file, &options)?.into())
    })
}

fn options(keywords: Keywords) -> Result<ReadOptions> {
    let mut options = ReadOptions::new();
    for (keyword, value) in keywords {
        options = match keyword.as_str() {
            "from_column" => options.with_from_column(value),
            "to_column" => options.with_to_column(value),
            "capacity_column" => options.with_capacity_column(value),
            "factor_column" => options.with_factor_column(value),
            "loss_column" => options.with_loss_column(value),
            "reverse_capacity_column" => options.with_reverse_capacity_column(value),
            "reverse_factor_column" => options.with_reverse_factor_column(value),
            "reverse_loss_column" => options.with_reverse_loss_column(value),
            "node_names" => options.with_node_names(value),
            "sheet" => options.with_sheet(value),
            "default_capacity" => options.with_default_capacity(parsed(&keyword, &value)?),
            "default_factor" => options.with_default_factor(parsed(&keyword, &value)?),
            "format" => options.with_format(parsed(&keyword, &value)?),
            "delimiter" => options.with_delimiter(parsed(&keyword, &value)?),
            "decimal" => options.with_decimal_mark(parsed(&keyword, &value)?),
            "encoding" => options.with_encoding(parsed(&keyword, &value)?),
            "header" => options.with_header(parsed(&keyword, &value)?),
            "link_ends" => options.with_link_ends(parsed(&keyword, &value)?),
            "allow_gains" => options.with_gains(Gains::Allow),
            "undirected" => options.with_direction(Direction::Undirected),
            _ => return Err(invalid(format_args!("there is no option `{keyword}`"))),
        };
    }
    Ok(options)
}

pub(crate) fn parsed<T: FromStr<Err: Display>>(keyword: &str, value: &str) -> Result<T> {
    let problem = |error| invalid(format_args!("{keyword}: {error}"));
    value.parse().map_err(problem)
}

/// The columns that may hold the sources, and those for the targets, the likeliest first.
#[pyfunction]
pub(crate) fn end_candidates(names: Vec<String>) -> [Vec<usize>; 2] {
    in_memory::ends(&names)
}

#[pyfunction]
pub(crate) fn are_buses(source: &str, target: &str) -> bool {
    in_memory::are_buses([source, target])
}

/// What a file's reader would take from a column, if these are `used` as capacity, factor and loss.
#[pyfunction]
pub(crate) fn unheeded(
    name: &str,
    used: [Option<String>; 3],
    is_directed: bool,
    cells: &Bound<'_, PyAny>,
) -> PyResult<Option<String>> {
    let roles = [Role::Capacity, Role::Factor, Role::Loss]
        .into_iter()
        .zip(&used);
    let used = Vec::from_iter(roles.filter_map(|(role, name)| Some((role, name.as_deref()?))));
    let meaning = in_memory::unheeded(name, &used, is_directed, || cells.call0()?.extract())?;
    Ok(meaning.map(|meaning| match meaning {
        Meaning::Value(role) => role.to_string(),
        other => format!("{other:?}"),
    }))
}

/// Takes edges a slice at a time, so that no whole column is copied on the way.
#[pyclass(module = "pygmcp._native")]
pub(crate) struct Builder {
    graph: GraphBuilder,
    is_directed: bool,
}

#[pymethods]
impl Builder {
    #[new]
    fn new(node_count: usize, edge_count: usize, is_directed: bool) -> Result<Self> {
        let most = limits::MAX_NODES;
        if node_count as u64 > most {
            return Err(invalid(format_args!("a network has at most {most} nodes")));
        }
        // Gains are refused earlier, where the edge's key is known.
        let mut graph = GraphBuilder::new().with_gains(Gains::Allow);
        graph.ensure_nodes(node_count);
        graph.reserve(edge_count)?;
        Ok(Self { graph, is_directed })
    }

    fn add(&mut self, tails: &[u8], heads: &[u8], capacities: &[u8], factors: &[u8]) -> Result<()> {
        let values = floats(capacities).zip(floats(factors));
        for ((tail, head), (capacity, factor)) in nodes(tails).zip(nodes(heads)).zip(values) {
            match self.is_directed {
                true => self.graph.add_arc(tail, head, capacity, factor)?,
                false => self.graph.add_edge(tail, head, capacity, factor)?,
            };
        }
        Ok(())
    }

    /// If some names are alike or empty, every name gets its node's number after it, as in `Bern#7`.
    fn build(&mut self, py: Python<'_>, given: Option<&Bound<'_, PyList>>) -> Result<Router> {
        let mut names = given.map(|_| Vec::<PyBackedStr>::new());
        for name in given.into_iter().flatten() {
            push(names.get_or_insert_default(), name.extract()?)?;
        }
        let graph = std::mem::take(&mut self.graph);
        interruptible(py, None, move |_| {
            let graph = graph.build()?;
            let Some(names) = names else {
                return Ok(Network::numbered(graph).into());
            };
            let numbered = (names.iter().enumerate()).map(|(at, name)| format!("{name}#{at}"));
            let names = NodeNames::new(&names).or_else(|_| NodeNames::new(numbered));
            let network = names.and_then(|names| Network::new(graph, names));
            match network {
                Err(NameError::TooLarge) => Err(gmcp::Error::OutOfMemory.into()),
                network => Ok(network.map_err(invalid)?.into()),
            }
        })
    }
}
