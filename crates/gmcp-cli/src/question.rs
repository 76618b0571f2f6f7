//! The flags that every question shares: its ends, its supply, and what routes may use.

use anyhow::{Context, Result, bail};
use gmcp::{NodeId, Router};
use gmcp_cpu::Query;

use crate::input::{Input, amount};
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
    /// Allow only routes of at most K arcs
    #[arg(long, value_name = "K")]
    max_hops: Option<usize>,
    /// Let a capacity limit what enters its arc even if the factor exceeds 1 [default: what arrives]
    #[arg(long)]
    capacity_at_entry: bool,
    /// Ignore the factors: find the widest path
    #[arg(long, conflicts_with = "most_reliable")]
    widest: bool,
    /// Ignore the capacities: find the most reliable path
    #[arg(long)]
    most_reliable: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}

impl Conditions {
    pub(crate) fn read(&self, verify: bool) -> Result<Router> {
        let mut router = Router::new(self.input.read()?)
            .avoiding_nodes(&self.avoid_node)
            .context("--avoid-node")?
            .avoiding_arcs(self.avoid_arc.iter().copied())
            .context("--avoid-arc")?;
        if self.widest {
            router = router.without_losses()?;
        }
        if self.most_reliable {
            router = router.without_capacities()?;
        }
        if self.capacity_at_entry {
            router = router.with_capacity_at_entry()?;
        }
        if let Some(supply) = self.supply {
            router = router.with_supply(supply);
        }
        if let Some(max_hops) = self.max_hops {
            router = router.with_max_hops(max_hops);
        }
        if verify {
            router = router.with_verification();
        }
        Ok(router)
    }

    /// The node that `flag` names, or else the file's own choice.
    pub(crate) fn end(
        &self,
        router: &Router,
        flag: &'static str,
        given: Option<&str>,
        default: Option<NodeId>,
    ) -> Result<NodeId> {
        let network = router.network();
        let node = match given {
            Some(given) => network.node(given).context(flag)?,
            None => default.with_context(|| format!("{flag} NODE is missing"))?,
        };
        let is_node = |name: &String| network.names().find(name) == Some(node);
        if self.avoid_node.iter().any(is_node) {
            let name = name(network, node);
            bail!("{name} cannot be both {flag} and --avoid-node");
        }
        Ok(node)
    }
}

/// The two ends of a question.
#[derive(clap::Args)]
pub(crate) struct Ends {
    /// The source [default: a DIMACS file's own]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Option<String>,
    /// The target [default: a DIMACS file's own]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Option<String>,
}

impl Ends {
    pub(crate) fn source(&self, conditions: &Conditions, router: &Router) -> Result<NodeId> {
        let default = router.network().default_source();
        conditions.end(router, "--from", self.from.as_deref(), default)
    }

    pub(crate) fn target(&self, conditions: &Conditions, router: &Router) -> Result<NodeId> {
        let default = router.network().default_target();
        conditions.end(router, "--to", self.to.as_deref(), default)
    }
}

/// A question for routes between two nodes.
#[derive(clap::Args)]
pub(crate) struct Pair {
    #[command(flatten)]
    ends: Ends,
    #[command(flatten)]
    conditions: Conditions,
}

impl Pair {
    /// Starts the threads that build the index, and reads the network.
    pub(crate) fn read(&self, verify: bool) -> Result<(Router, Query)> {
        start_threads(0)?;
        let router = self.conditions.read(verify)?;
        let source = self.ends.source(&self.conditions, &router)?;
        let target = self.ends.target(&self.conditions, &router)?;
        let query = Query::new(source, target).with_supply(router.supply());
        Ok((router, query))
    }
}

/// The memory of a command that may build hub labels.
#[derive(clap::Args)]
pub(crate) struct LabelMemory {
    /// The megabytes that hub labels may take; 0 does without them [default: 512]
    #[arg(long, value_name = "MB")]
    label_memory: Option<usize>,
}

impl LabelMemory {
    pub(crate) fn limit(&self, router: Router) -> Router {
        let bytes = self.label_memory.map(|it| it.saturating_mul(1_000_000));
        bytes.into_iter().fold(router, Router::with_label_memory)
    }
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
        start_threads(self.threads.map_or(0, usize::from))
    }
}

/// Starts `count` threads, or one per core for 0, now: later, a failure to start them would
/// be a panic.
pub(crate) fn start_threads(count: usize) -> Result<()> {
    let pool = gmcp::threads_that_fit(count);
    pool.build_global().context("cannot start the threads")
}
