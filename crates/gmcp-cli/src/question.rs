//! The flags that every question shares: its ends, its supply, and what routes may use.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};
use gmcp_cpu::{Graph, NodeId, Query};
use gmcp_io::Network;

use crate::input::Input;
use crate::render::name;

/// A network and the conditions under which it is asked.
#[derive(clap::Args)]
pub(crate) struct Conditions {
    /// The most that the source can send [default: unlimited, or 1 if there are no capacities]
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) supply: Option<f64>,
    /// Keep away from this node; may be repeated
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    avoid_node: Vec<String>,
    /// Keep away from the arc with this 0-based place in the input; may be repeated
    #[arg(long, value_name = "INDEX", value_delimiter = ',')]
    avoid_arc: Vec<usize>,
    /// Ignore the factors: find the widest path
    #[arg(long, conflicts_with = "most_reliable")]
    widest: bool,
    /// Ignore the capacities: find the most reliable path
    #[arg(long)]
    most_reliable: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}

/// A network as [`Conditions`] leave it.
pub(crate) struct Setting {
    pub(crate) network: Network,
    pub(crate) supply: f64,
    avoided: BTreeSet<NodeId>,
}

impl Conditions {
    /// Avoided arcs are closed in place, so that every solver, and the checker, sees one graph.
    pub(crate) fn read(&self) -> Result<Setting> {
        let network = self.input.read()?;
        let avoided = self.avoid_node.iter().map(|node| network.node(node));
        let avoided: BTreeSet<NodeId> =
            avoided.collect::<Result<_, _>>().context("--avoid-node")?;
        let default_supply = if self.most_reliable {
            1.0
        } else {
            network.default_supply()
        };

        let arcs: BTreeSet<usize> = self.avoid_arc.iter().copied().collect();
        let mut unseen = arcs.clone();
        let network = network.map_graph(|mut graph| {
            if !avoided.is_empty() || !arcs.is_empty() {
                graph = graph.with_closed_arcs(|arc| {
                    unseen.remove(&arc.input_index());
                    arcs.contains(&arc.input_index())
                        || avoided.contains(&arc.head())
                        || avoided.contains(&arc.tail())
                });
            }
            self.simplify(graph)
        });
        if let Some(index) = unseen.first() {
            bail!("--avoid-arc: there is no arc {index}; arcs are numbered from 0 in input order");
        }
        let supply = self.supply.unwrap_or(default_supply);
        Ok(Setting {
            network,
            supply,
            avoided,
        })
    }

    fn simplify(&self, graph: Graph) -> Graph {
        if self.widest {
            graph.without_losses()
        } else if self.most_reliable {
            graph.without_capacities()
        } else {
            graph
        }
    }
}

impl Setting {
    /// The supply at `source`: nothing starts from a node that is avoided.
    pub(crate) fn supply_at(&self, source: NodeId) -> f64 {
        if self.avoided.contains(&source) {
            0.0
        } else {
            self.supply
        }
    }

    /// The node that `flag` names, or else the file's own choice.
    pub(crate) fn end(
        &self,
        flag: &'static str,
        given: Option<&str>,
        default: Option<NodeId>,
    ) -> Result<NodeId> {
        let node = match given {
            Some(given) => self.network.node(given).context(flag)?,
            None => default.with_context(|| format!("{flag} NODE is missing"))?,
        };
        if self.avoided.contains(&node) {
            bail!(
                "{} cannot be both {flag} and --avoid-node",
                name(&self.network, node)
            );
        }
        Ok(node)
    }
}

/// A question between two nodes.
#[derive(clap::Args)]
pub(crate) struct Pair {
    /// The source [default: a DIMACS file's own]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Option<String>,
    /// The target [default: a DIMACS file's own]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Option<String>,
    #[command(flatten)]
    pub(crate) conditions: Conditions,
}

impl Pair {
    pub(crate) fn read(&self) -> Result<(Network, Query)> {
        let setting = self.conditions.read()?;
        let source = setting.end(
            "--from",
            self.from.as_deref(),
            setting.network.default_source(),
        )?;
        let target = setting.end("--to", self.to.as_deref(), setting.network.default_target())?;
        Ok((
            setting.network,
            Query::new(source, target).with_supply(setting.supply),
        ))
    }
}

/// Parses an amount of flow.
pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value| *value >= 0.0);
    let value: f64 =
        value.ok_or("expected a number that is 0 or more, such as 2500, 1e6 or inf")?;
    let digits = text.split(['e', 'E']).next().unwrap_or_default();
    if digits.contains(|digit| matches!(digit, '1'..='9')) && !value.is_normal() {
        return Err("the number is beyond the range of f64");
    }
    Ok(value.abs())
}

/// The threads of a command that works in parallel.
#[derive(clap::Args)]
pub(crate) struct Threads {
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub(crate) fn start(&self) -> Result<()> {
        let threads = self.threads.map_or(0, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build_global().context("cannot start the threads")
    }
}
