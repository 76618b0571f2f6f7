//! `gmcp lightning`: the flags, and the answer to one question.

mod files;
mod json;
mod messages;
mod queries;
mod rules;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use gmcp_lightning::{
    Answer, Graph, Names, Question, Request, Router, Software, Status, parse_msat, read_balances,
    read_graph, verify,
};

use crate::{Outcome, note};
use messages::{named, warn};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp lightning describegraph.json --from wallet --to shop --amount 20000sat --verify
  gmcp lightning describegraph.json --from wallet --to shop --max --balances balances.json
  gmcp lightning describegraph.json --from wallet --to shop --budget 0.001btc --route-for cln

Public capacity is not liquidity, so a route may fail. This command never contacts a node.")]
pub(crate) struct Args {
    /// The output of `lncli describegraph` or `lightning-cli listchannels`; - for standard input
    graph: PathBuf,
    /// The sender: a key, a unique key prefix or an alias
    #[arg(long, value_name = "NODE", required_unless_present = "queries")]
    from: Option<String>,
    /// The payee
    #[arg(long, value_name = "NODE", required_unless_present_any = ["queries", "invoice"], requires = "question")]
    to: Option<String>,
    /// Take the payee, amount, final delta and route hints from this invoice
    #[arg(long, value_name = "BOLT11", conflicts_with = "to")]
    invoice: Option<String>,
    /// Find the least to send so that A arrives; A is like 1500msat, 20sat or 0.001btc
    #[arg(long, value_name = "A", value_parser = parse_msat, group = "question", allow_hyphen_values = true)]
    amount: Option<u64>,
    /// Find the most that arrives when A is sent, fees included
    #[arg(long, value_name = "A", value_parser = parse_msat, group = "question", allow_hyphen_values = true)]
    budget: Option<u64>,
    /// Find the most that can arrive at all
    #[arg(long, group = "question")]
    max: bool,
    /// The sender's `lncli listchannels` or `lightning-cli listpeerchannels`, for what it can spend
    #[arg(long, value_name = "FILE")]
    balances: Option<PathBuf>,
    /// Answer a table with the columns from,to,question,amount_msat
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to", "invoice", "question", "balances", "json", "route_for", "height"])]
    queries: Option<PathBuf>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    /// Print the route as `lightning-cli sendpay` or `lncli sendtoroute` takes it
    #[arg(long, value_name = "NODE_SOFTWARE", conflicts_with = "json")]
    route_for: Option<RouteFor>,
    /// The current block height, from which lnd's expiries count
    #[arg(
        long,
        value_name = "H",
        requires = "route_for",
        required_if_eq("route_for", "lnd")
    )]
    height: Option<u32>,
    /// Replay the route under the rules, with arithmetic that the search does not share
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    rules: rules::Rules,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RouteFor {
    Cln,
    Lnd,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    args.run(out).map_err(messages::with_flags)
}

impl Args {
    fn run(&self, out: &mut dyn Write) -> Result<Outcome> {
        let other_file = self.queries.as_ref().or(self.balances.as_ref());
        ensure!(
            !(files::is_stdin(&self.graph) && other_file.is_some_and(|path| files::is_stdin(path))),
            "only one of the two files can be standard input"
        );
        let invoice = self.invoice.as_deref().map(str::parse).transpose();
        let invoice = invoice.context("--invoice")?;
        let graph = files::read(&self.graph, |stream| read_graph(stream))?;
        let balances = self.balances.as_deref();
        let balances = balances.map(|path| files::read(path, |stream| read_balances(stream)));
        let names = Names::new(&graph)?;
        let request = Request::new(invoice, balances.transpose()?);
        let request = self.rules.narrow(request, &names)?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        warn(request.warnings(&names, self.from.as_deref(), now));
        match &self.queries {
            Some(path) => queries::run(path, &names, &request, &self.rules, self.verify, out),
            None => self.ask(&names, &request, out),
        }
    }

    fn ask(&self, names: &Names<'_>, request: &Request, out: &mut dyn Write) -> Result<Outcome> {
        let asked = (self.amount.map(Question::Amount))
            .or(self.budget.map(Question::Budget))
            .or(self.max.then_some(Question::Max));
        let question = request.question(asked)?;
        let from = self.from.as_deref().unwrap_or_default();
        let sender = named(from, request.sender(names, from)).context("--from")?;
        let payee = (self.to.as_deref()).map(|to| named(to, request.node(names, to)));
        let payment = request.payment(sender, payee.transpose().context("--to")?)?;
        let (graph, payment) = (names.graph(), self.rules.limit(payment));

        let mut router = Router::new();
        let answer = router.ask(graph, &payment, question)?;
        let caveat = match answer.status() {
            Status::Impossible => Some(format!(
                "no route: {}",
                router.explain(graph, &payment, question)?
            )),
            _ => text::bound(&answer, question),
        };
        let verdict = (answer.route().filter(|_| self.verify))
            .map(|route| verify(graph, &payment, question, route));
        if let Some(Err(violation)) = verdict {
            note(format_args!("check: invalid: {violation}"));
            return Ok(Outcome::Negative);
        }
        self.print(out, graph, request, &answer, caveat.as_deref())?;
        if verdict.is_some() {
            note("check: valid: the route keeps every rule");
        }
        Ok(Outcome::answer_if(answer.route().is_some()))
    }

    fn print(
        &self,
        out: &mut dyn Write,
        graph: &Graph,
        request: &Request,
        answer: &Answer,
        caveat: Option<&str>,
    ) -> Result<()> {
        let software = self.route_for.map(|it| match it {
            RouteFor::Cln => Software::Cln,
            RouteFor::Lnd => Software::Lnd(self.height.unwrap_or_default()),
        });
        let mut warnings = Vec::new();
        match (answer.route(), software) {
            _ if self.json => json::answer(out, answer, caveat)?,
            (Some(route), Some(software)) => {
                let exported;
                (exported, warnings) = request.export(route.hops(), software)?;
                json::print(out, &exported)?;
            }
            (Some(route), None) => text::route(out, graph, route, answer.status())?,
            (None, Some(_)) => {}
            (None, None) => return Ok(writeln!(out, "{}", caveat.unwrap_or_default())?),
        }
        out.flush()?;
        caveat.into_iter().for_each(note);
        warnings.extend(
            answer
                .route()
                .iter()
                .flat_map(|it| request.route_warnings(it)),
        );
        warn(warnings);
        Ok(())
    }
}
