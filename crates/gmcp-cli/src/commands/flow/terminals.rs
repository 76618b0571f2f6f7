//! The flags that say which flow is meant.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use gmcp::flow::FlowQuestion;
use gmcp::{NodeId, Router};
use gmcp_io::SideTable;

use crate::input::{amount, warn_of_table};
use crate::note;
use crate::question::{Conditions, Ends};

/// A flow between two nodes, or between the nodes of two tables.
#[derive(clap::Args)]
pub(crate) struct Terminals {
    #[command(flatten)]
    ends: Ends,
    /// Several sources of a flow: a table of node,supply
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["from", "supply"])]
    sources: Option<PathBuf>,
    /// Several targets of a flow: a table of node,demand
    #[arg(long, value_name = "TABLE", conflicts_with = "to")]
    targets: Option<PathBuf>,
    /// Find the flow that sends least so that X arrives
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    deliver: Option<f64>,
    #[command(flatten)]
    conditions: Conditions,
}

impl Terminals {
    pub(crate) fn read(&self, verify: bool) -> Result<Router> {
        let tables = || self.sources.iter().chain(&self.targets);
        tables().try_for_each(|table| self.conditions.input.leave_stdin_to(table))?;
        let from_stdin = tables().filter(|table| *table == Path::new("-")).count();
        ensure!(
            from_stdin < 2,
            "only one of the two tables can be standard input"
        );
        self.conditions.read(verify)
    }

    pub(crate) fn question<'r>(&self, router: &'r Router) -> Result<FlowQuestion<'r>> {
        let mut question = router.flow_question();
        question = match &self.sources {
            Some(table) => {
                self.add_rows(router, question, table, "supply", FlowQuestion::with_source)?
            }
            None => {
                let is_implied = self.conditions.supply.or(self.deliver).is_none();
                if is_implied && self.targets.is_some() && router.supply().is_finite() {
                    note("note: with no capacities the supply is 1; --supply sets another");
                }
                question.with_source(self.source(router)?, None)?
            }
        };
        question = match &self.targets {
            Some(table) => {
                self.add_rows(router, question, table, "demand", FlowQuestion::with_target)?
            }
            None => question.with_target(self.target(router)?, f64::INFINITY)?,
        };
        Ok(match self.deliver {
            Some(amount) => question.with_delivery(amount),
            None => question,
        })
    }

    pub(crate) fn source(&self, router: &Router) -> Result<NodeId> {
        self.ends.source(&self.conditions, router)
    }

    pub(crate) fn target(&self, router: &Router) -> Result<NodeId> {
        self.ends.target(&self.conditions, router)
    }

    /// Adds each node of the table at `path` to `question`, with its amount from `column`.
    fn add_rows<'r>(
        &self,
        router: &Router,
        mut question: FlowQuestion<'r>,
        path: &Path,
        column: &str,
        add: impl Fn(FlowQuestion<'r>, NodeId, f64) -> gmcp::Result<FlowQuestion<'r>>,
    ) -> Result<FlowQuestion<'r>> {
        let options = self.conditions.input.options();
        let (mut table, [nodes, amounts]) = SideTable::open(path, ["node", column], &options)?;
        let mut is_empty = true;
        while table.next_row()? {
            let node = table.node(nodes, router.network())?;
            let missing = format_args!("the {column} is missing; write inf for no limit");
            let amount = table.amount(amounts)?.ok_or_else(|| table.error(missing))?;
            (question, is_empty) = (add(question, node, amount)?, false);
        }
        ensure!(!is_empty, "{}: the table has no rows", path.display());
        warn_of_table(path, table.warnings());
        Ok(question)
    }
}
