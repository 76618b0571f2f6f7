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
    Error, Graph, Names, Question, Report, Request, Router, Software, parse_msat, read_balances,
    read_graph, read_liquidity, verify,
};

use crate::{Outcome, note};
use messages::{named, warn};
use text::Aim;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gmcp lightning describegraph.json --from wallet --to shop --amount 20000sat --verify
  gmcp lightning describegraph.json --from wallet --to shop --max --balances balances.json
  gmcp lightning describegraph.json --from wallet --to shop --budget 0.001btc --final-cltv 83 --route-for cln
  gmcp lightning describegraph.json --from wallet --to shop --amount 40000sat --attempt-cost auto --max-fee 1%
  gmcp lightning triangle.json --from me --to me --amount 100000sat --out-channel 800001x1x0 --in-channel 800001x3x0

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
    /// What is known of liquidity: `lncli querymc`, or a table of channel,direction,min_msat,max_msat
    #[arg(long, value_name = "FILE")]
    liquidity: Option<PathBuf>,
    /// List the routes that no other beats in both fees and chance of success
    #[arg(long, conflicts_with_all = ["budget", "max", "route_for", "queries"])]
    trade_off: bool,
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
        let others = [&self.queries, &self.balances, &self.liquidity];
        let paths = others.into_iter().flatten().chain([&self.graph]);
        ensure!(
            paths.filter(|path| files::is_stdin(path)).count() <= 1,
            "only one of the two files can be standard input"
        );
        if self.height.is_some() && matches!(self.route_for, Some(RouteFor::Cln)) {
            note("warning: --height is ignored, since Core Lightning's route has no expiries");
        }
        let invoice = self.invoice.as_deref().map(str::parse).transpose();
        let request = Request::new(invoice.context("--invoice")?);
        let mut graph = files::read(&self.graph, |stream| read_graph(stream))?;
        if let Some(path) = &self.liquidity {
            warn(&files::read(path, |stream| {
                read_liquidity(&mut graph, stream)
            })?);
        }
        let balances = self.balances.as_deref();
        let balances = balances.map(|path| files::read(path, |stream| read_balances(stream)));
        let (graph, names) = (&graph, &Names::new(&graph)?);
        let request = request.with_balances(graph, balances.transpose()?);
        let request = &self.rules.narrow(request, names)?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        warn(&request.warnings(graph, names, self.from.as_deref().as_slice(), now));
        match &self.queries {
            Some(path) => queries::run(path, graph, names, request, &self.rules, self.verify, out),
            None => self.ask(graph, names, request, out),
        }
    }

    fn ask(
        &self,
        graph: &Graph,
        names: &Names<'_>,
        request: &Request,
        out: &mut dyn Write,
    ) -> Result<Outcome> {
        let asked = (self.amount.map(Question::Amount))
            .or(self.budget.map(Question::Budget))
            .or(self.max.then_some(Question::Max));
        let question = request.question(asked)?;
        let from = self.from.as_deref().unwrap_or_default();
        let sender = named(from, request.sender(names, from)).context("--from")?;
        let payee = (self.to.as_deref()).map(|to| named(to, request.payee(names, to, sender)));
        let payment = request.payment(sender, payee.transpose().context("--to")?)?;
        let payment = &self.rules.limit(payment);

        let report =
            request.answer(&mut Router::new(), graph, payment, question, self.trade_off)?;
        for route in report.routes.iter().filter(|_| self.verify) {
            if let Err(violation) = verify(graph, payment, question, route) {
                note(format_args!("check: invalid: {violation}"));
                return Ok(Outcome::Negative);
            }
        }
        let aim = match question {
            _ if self.trade_off => Aim::TradeOff,
            _ if self.rules.attempt_cost.is_some() => Aim::LeastWithAttempts,
            Question::Amount(_) => Aim::LeastSent,
            _ => Aim::MostDelivered,
        };
        let outcome = self.print(out, graph, request, &report, text::caveat(&report, aim))?;
        if self.verify && outcome == Outcome::Answer {
            let checked = if self.trade_off {
                "every route"
            } else {
                "the route"
            };
            note(format_args!("check: valid: {checked} keeps every rule"));
        }
        Ok(outcome)
    }

    fn print(
        &self,
        out: &mut dyn Write,
        graph: &Graph,
        request: &Request,
        report: &Report,
        mut caveat: Option<String>,
    ) -> Result<Outcome> {
        let software = self.route_for.map(|it| match it {
            RouteFor::Cln => Software::Cln,
            RouteFor::Lnd => Software::Lnd(self.height.unwrap_or_default()),
        });
        let mut export_warnings = Vec::new();
        match (report.routes.first(), software) {
            _ if self.json => json::report(out, report, caveat.as_deref(), self.trade_off)?,
            (Some(route), Some(software)) => match request.export(route.hops(), software) {
                Ok((exported, warnings)) => {
                    writeln!(out, "{exported}")?;
                    export_warnings = warnings;
                }
                Err(error @ Error::RuinousFee { .. }) => {
                    note(format_args!("refused: {error}; --max-fee can allow that"));
                    return Ok(Outcome::Negative);
                }
                Err(error) => return Err(error.into()),
            },
            (Some(_), None) if self.trade_off => {
                text::trade_off(out, &report.routes, report.status)?
            }
            (Some(route), None) => text::route(out, graph, route, report.status)?,
            (None, Some(_)) => {}
            (None, None) => writeln!(out, "{}", caveat.take().unwrap_or_default())?,
        }
        out.flush()?;
        caveat.into_iter().for_each(note);
        warn(&export_warnings);
        warn(&report.warnings);
        Ok(Outcome::answer_if(!report.routes.is_empty()))
    }
}
