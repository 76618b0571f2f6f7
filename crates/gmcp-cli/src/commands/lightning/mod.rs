//! `gmcp lightning`: the flags, and the answer to one question.

mod amount;
mod files;
mod json;
mod queries;
mod rules;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use gmcp_io::escape;
use gmcp_lightning::{
    Answer, Balance, Graph, Invoice, Names, NodeKey, Payment, Policy, Question, Router, Status,
    read_balances, read_graph, verify,
};

use crate::{Outcome, note};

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
    #[arg(long, value_name = "A", value_parser = amount::msat, group = "question", allow_hyphen_values = true)]
    amount: Option<u64>,
    /// Find the most that arrives when A is sent, fees included
    #[arg(long, value_name = "A", value_parser = amount::msat, group = "question", allow_hyphen_values = true)]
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
    route_for: Option<Software>,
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
enum Software {
    Cln,
    Lnd,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Outcome> {
    let other_file = args.queries.as_ref().or(args.balances.as_ref());
    ensure!(
        !(files::is_stdin(&args.graph) && other_file.is_some_and(|path| files::is_stdin(path))),
        "only one of the two files can be standard input"
    );
    if let Some(path) = &args.queries {
        let graph = files::read(&args.graph, |stream| read_graph(stream))?;
        return queries::run(args, path, &graph, out);
    }
    let invoice = args.invoice()?;
    let question = args.question(invoice.as_ref())?;
    let graph = files::read(&args.graph, |stream| read_graph(stream))?;
    let payment = args.payment(&graph, invoice.as_ref())?;

    let mut router = Router::new();
    let answer = router.ask(&graph, &payment, question)?;
    let caveat = match answer.status() {
        Status::Impossible => Some(format!(
            "no route: {}",
            router.explain(&graph, &payment, question)?
        )),
        _ => text::bound(&answer, question),
    };
    let verdict = (answer.route().filter(|_| args.verify))
        .map(|route| verify(&graph, &payment, question, route));
    if let Some(Err(violation)) = verdict {
        note(format_args!("check: invalid: {violation}"));
        return Ok(Outcome::Negative);
    }
    args.print(out, &graph, &answer, invoice.as_ref(), caveat.as_deref())?;
    if verdict.is_some() {
        note("check: valid: the route keeps every rule");
    }
    Ok(Outcome::answer_if(answer.route().is_some()))
}

impl Args {
    fn invoice(&self) -> Result<Option<Invoice>> {
        let invoice = self.invoice.as_deref().map(str::parse::<Invoice>);
        let invoice = invoice.transpose().context("--invoice")?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        if invoice.as_ref().is_some_and(|it| it.is_expired_at(now)) {
            note("warning: the invoice has expired");
        }
        Ok(invoice)
    }

    fn question(&self, invoice: Option<&Invoice>) -> Result<Question> {
        let asked = (self.amount.map(Question::Amount))
            .or(self.budget.map(Question::Budget))
            .or(self.max.then_some(Question::Max));
        (asked.or_else(|| invoice?.amount_msat().map(Question::Amount)))
            .context("the invoice has no amount; give --amount, --budget or --max")
    }

    fn payment(&self, graph: &Graph, invoice: Option<&Invoice>) -> Result<Payment> {
        let balances = self.balances.as_deref();
        let balances = balances.map(|path| files::read(path, |stream| read_balances(stream)));
        let balances = balances.transpose()?;
        let names = Names::new(graph)?;
        let hints = invoice.map_or(&[][..], Invoice::hints);
        let own = balances.as_deref().unwrap_or_default();
        // Hints and the sender's own channels may lead to nodes that the dump lacks.
        let is_private = |key| {
            invoice.is_some_and(|invoice| invoice.payee() == key)
                || hints.iter().any(|hint| hint.from() == key)
                || own.iter().any(|balance| balance.peer() == Some(key))
        };
        let node = |name: &str| match name.parse() {
            Ok(key) if is_private(key) => Ok(key),
            _ => find(&names, name),
        };
        let from = self.from.as_deref().unwrap_or_default();
        let sender = match (node(from), from.parse()) {
            // A listing does not name its owner, who may have only private channels.
            (Err(_), Ok(key)) if balances.is_some() => {
                note(format_args!(
                    "warning: --from: the graph has no node {key}; it is taken to own the balances"
                ));
                key
            }
            (found, _) => found.context("--from")?,
        };
        let payment = match invoice {
            Some(invoice) => {
                self.rules.check_final_cltv(invoice)?;
                invoice.payment(sender)
            }
            None => Payment::new(
                sender,
                node(self.to.as_deref().unwrap_or_default()).context("--to")?,
            ),
        };
        let hinted = hints.iter().map(Policy::channel);
        let private = Vec::from_iter(own.iter().map(Balance::channel).chain(hinted));
        let avoided = self
            .rules
            .avoided(node, |id| graph.contains(id) || private.contains(&id))?;
        let payment = self.rules.apply(payment, &avoided);
        Ok(match balances {
            Some(balances) => payment.with_balances(balances),
            None => payment,
        })
    }

    fn print(
        &self,
        out: &mut dyn Write,
        graph: &Graph,
        answer: &Answer,
        invoice: Option<&Invoice>,
        caveat: Option<&str>,
    ) -> Result<()> {
        match (answer.route(), self.route_for) {
            _ if self.json => json::answer(out, answer, caveat)?,
            (Some(route), Some(Software::Cln)) => json::for_cln(out, route)?,
            (Some(route), Some(Software::Lnd)) => {
                json::for_lnd(out, route, self.height.unwrap_or_default(), invoice)?;
            }
            (Some(route), None) => text::route(out, graph, route, answer.status())?,
            (None, Some(_)) => {}
            (None, None) => return Ok(writeln!(out, "{}", caveat.unwrap_or_default())?),
        }
        out.flush()?;
        caveat.into_iter().for_each(note);
        if let Some(route) = answer.route() {
            if self.route_for.is_some() && route.padding_msat() > 0 {
                let padding = route.padding_msat();
                note(format_args!(
                    "warning: {padding} msat of the fees only meet minima"
                ));
            }
            let asked = invoice.and_then(Invoice::amount_msat);
            if let Some(asked) = asked.filter(|&asked| asked != route.delivered_msat()) {
                note(format_args!("warning: the invoice is for {asked} msat"));
            }
        }
        Ok(())
    }
}

fn find(names: &Names<'_>, name: &str) -> Result<NodeKey> {
    let quoted = || format!("`{}`", escape::terminal(name));
    names.find(name).with_context(quoted)
}
