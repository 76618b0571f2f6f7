//! Lightning payments.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use gmcp::io::escape;
use gmcp_lightning::{
    Answer, Balance, ChannelId, Graph, Invoice, Names, NodeKey, Payment, Question, Router, Status,
    read_balances, read_graph, verify,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rayon::prelude::*;

use crate::arrays::collected;
use crate::error::{Result, UnknownNodeError, invalid, unverified};
use crate::input::parsed;
use crate::threads::interruptible;

self_cell::self_cell! {
    struct Named {
        owner: Graph,
        #[covariant]
        dependent: Names,
    }
}

struct Shared {
    graph: Named,
    idle: Mutex<Vec<Router>>,
}

/// The keywords that narrow which routes count.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Rules {
    max_hops: u32,
    max_cltv: u32,
    final_cltv: Option<u32>,
    max_labels: u32,
    padding: bool,
    avoid_nodes: Vec<String>,
    avoid_channels: Vec<String>,
    balances: Option<PyBackedBytes>,
    invoice: Option<String>,
    verify: bool,
}

/// What [`Rules`] give as text, read once for all payments.
struct Terms {
    rules: Rules,
    invoice: Option<Invoice>,
    balances: Option<Vec<Balance>>,
    avoided_nodes: Vec<NodeKey>,
    avoided_channels: Vec<ChannelId>,
}

impl Terms {
    /// Hints and the sender's own channels may lead to nodes that the dump lacks.
    fn mention(&self, key: NodeKey) -> bool {
        let is_in = |invoice: &Invoice| {
            invoice.payee() == key || invoice.hints().iter().any(|hint| hint.from() == key)
        };
        self.invoice.as_ref().is_some_and(is_in)
            || (self.balances.iter().flatten()).any(|balance| balance.peer() == Some(key))
    }
}

/// The sender, the payee unless an invoice names it, the amount and the budget.
type Query = (String, Option<String>, Option<u64>, Option<u64>);

/// The channel, its ends, the alias at its far end, the amount, fee and padding, and the time lock.
type Hop = (String, String, String, Option<String>, u64, u64, u64, u32);

/// The status, what is sent and delivered, the bound, the obstacle, and the hops.
type Reply = (String, u64, u64, Option<u64>, Option<String>, Vec<Hop>);

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Lightning(Arc<Shared>);

#[pymethods]
impl Lightning {
    #[classattr]
    const LIMITS: (u32, u32, u32) = (Payment::MAX_HOPS, Payment::MAX_CLTV, Payment::MAX_LABELS);

    #[new]
    fn new(py: Python<'_>, dump: PyBackedBytes) -> Result<Self> {
        interruptible(py, None, move |_| {
            let graph = Named::try_new(read_graph(&*dump)?, |graph| Names::new(graph))?;
            let idle = Mutex::default();
            Ok(Self(Arc::new(Shared { graph, idle })))
        })
    }

    fn policy_count(&self) -> usize {
        self.0.graph().policies().count()
    }

    /// The reply, and warnings.
    fn route(&self, py: Python<'_>, query: Query, rules: Rules) -> Result<(Reply, Vec<String>)> {
        let shared = self.0.clone();
        interruptible(py, None, move |_| {
            let terms = shared.terms(rules)?;
            let (payment, question, answer) = shared.ask(&query, &terms)?;
            let explain = || Router::new().explain(shared.graph(), &payment, question);
            let obstacle = (answer.status() == Status::Impossible).then(explain);
            let obstacle = obstacle.transpose()?.map(|obstacle| obstacle.to_string());
            let hop = |hop: &gmcp_lightning::Hop| {
                (
                    hop.channel().to_string(),
                    hop.from().to_string(),
                    hop.to().to_string(),
                    shared.graph().alias(hop.to()).map(String::from),
                    hop.amount_msat(),
                    hop.fee_msat(),
                    hop.padding_msat(),
                    hop.cltv(),
                )
            };
            let hops = answer.route().into_iter().flat_map(|route| route.hops());
            let hops = hops.map(hop).collect();
            let (status, sent, delivered) = outcome(&answer);
            let reply = (status, sent, delivered, answer.bound_msat(), obstacle, hops);
            Ok((reply, shared.warnings(&terms, &[query], delivered)))
        })
    }

    /// Each query's outcome, and warnings.
    fn batch(
        &self,
        py: Python<'_>,
        queries: Vec<Query>,
        rules: Rules,
        threads: Option<usize>,
    ) -> Result<(Vec<Outcome>, Vec<String>)> {
        let shared = self.0.clone();
        let answered = interruptible(py, threads, move |stop| {
            let terms = shared.terms(rules)?;
            let mut outcomes = collected(queries.iter().map(|_| Outcome::default()))?;
            let slots = outcomes.par_iter_mut().zip(&queries);
            let answer = |slot: &mut Outcome, query| -> Result<()> {
                stop.check()?;
                *slot = outcome(&shared.ask(query, &terms)?.2);
                Ok(())
            };
            let failure = (slots.enumerate())
                .find_map_first(|(row, (slot, query))| Some((row, answer(slot, query).err()?)));
            Ok(failure.map_or_else(|| Ok((outcomes, shared.warnings(&terms, &queries, 0))), Err))
        })?;
        answered.map_err(|(row, error)| error.in_row(py, row))
    }
}

/// The status, and what is sent and delivered.
type Outcome = (String, u64, u64);

fn outcome(answer: &Answer) -> Outcome {
    let amounts = answer
        .route()
        .map(|it| (it.sent_msat(), it.delivered_msat()));
    let (sent, delivered) = amounts.unwrap_or_default();
    (answer.status().to_string(), sent, delivered)
}

impl Shared {
    fn graph(&self) -> &Graph {
        self.graph.borrow_owner()
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Router>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn node(&self, name: &str, terms: &Terms) -> Result<NodeKey> {
        let private = name.parse().ok().filter(|&key| terms.mention(key));
        let found = private.map_or_else(|| self.graph.borrow_dependent().find(name), Ok);
        found.map_err(|error| {
            UnknownNodeError::new_err(format!("`{}`: {error}", escape::terminal(name))).into()
        })
    }

    /// A listing does not name its owner, who may have only private channels.
    fn private_sender(&self, name: &str, terms: &Terms) -> Option<NodeKey> {
        let key = name.parse().ok().filter(|_| terms.balances.is_some());
        key.filter(|_| self.node(name, terms).is_err())
    }

    fn terms(&self, rules: Rules) -> Result<Terms> {
        let invoice = rules.invoice.as_deref().map(str::parse::<Invoice>);
        let invoice = invoice.transpose()?;
        if let Some((given, wanted)) = rules
            .final_cltv
            .zip(invoice.as_ref().map(Invoice::final_cltv))
            && given < wanted
        {
            return Err(invalid(format_args!(
                "final_cltv is below the {wanted} blocks that the invoice asks for"
            )));
        }
        let channels = (rules.avoid_channels.iter()).map(|id| parsed("avoid_channels", id));
        let mut terms = Terms {
            invoice,
            balances: rules.balances.as_deref().map(read_balances).transpose()?,
            avoided_nodes: Vec::new(),
            avoided_channels: channels.collect::<Result<_>>()?,
            rules,
        };
        let nodes = (terms.rules.avoid_nodes.iter()).map(|name| self.node(name, &terms));
        terms.avoided_nodes = nodes.collect::<Result<_>>()?;
        Ok(terms)
    }

    fn ask(&self, query: &Query, terms: &Terms) -> Result<(Payment, Question, Answer)> {
        let ((sender, payee, amount, budget), rules) = (query, &terms.rules);
        let private = self.private_sender(sender, terms);
        let sender = private.map_or_else(|| self.node(sender, terms), Ok)?;
        let mut payment = match (&terms.invoice, payee) {
            (Some(invoice), None) => invoice.payment(sender),
            (None, Some(payee)) => Payment::new(sender, self.node(payee, terms)?),
            _ => return Err(invalid("give either a payee or an invoice")),
        }
        .with_max_hops(rules.max_hops)
        .with_max_cltv(rules.max_cltv)
        .with_max_labels(rules.max_labels)
        .with_padding(rules.padding)
        .avoiding_nodes(terms.avoided_nodes.iter().copied())
        .avoiding_channels(terms.avoided_channels.iter().copied());
        if let Some(blocks) = rules.final_cltv {
            payment = payment.with_final_cltv(blocks);
        }
        if let Some(balances) = &terms.balances {
            payment = payment.with_balances(balances.iter().copied());
        }
        let question = match (*amount, *budget) {
            (Some(_), Some(_)) => return Err(invalid("give an amount or a budget, not both")),
            (Some(amount), None) => Question::Amount(amount),
            (None, Some(budget)) => Question::Budget(budget),
            (None, None) => match terms.invoice.as_ref().map(Invoice::amount_msat) {
                None => Question::Max,
                Some(Some(amount)) => Question::Amount(amount),
                Some(None) => {
                    return Err(invalid("the invoice has no amount; give one or a budget"));
                }
            },
        };
        let mut router = self.idle().pop().unwrap_or_default();
        let answer = router.ask(self.graph(), &payment, question)?;
        self.idle().push(router);
        if let Some(route) = answer.route().filter(|_| rules.verify) {
            verify(self.graph(), &payment, question, route).map_err(unverified)?;
        }
        Ok((payment, question, answer))
    }

    fn warnings(&self, terms: &Terms, queries: &[Query], delivered: u64) -> Vec<String> {
        let hinted = terms.invoice.iter().flat_map(Invoice::hints);
        let own = terms.balances.iter().flatten().map(Balance::channel);
        let private = Vec::from_iter(own.chain(hinted.map(|hint| hint.channel())));
        let unknown = (terms.avoided_channels.iter())
            .filter(|&&id| !self.graph().contains(id) && !private.contains(&id));
        let mut warnings =
            Vec::from_iter(unknown.map(|id| format!("there is no channel {id} to avoid")));
        let owner = (queries.iter()).find_map(|query| self.private_sender(&query.0, terms));
        warnings
            .extend(owner.map(|key| {
                format!("the graph has no node {key}; it is taken to own the balances")
            }));
        if let Some(invoice) = &terms.invoice {
            if invoice.is_expired_at(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()) {
                warnings.push("the invoice has expired".into());
            }
            let asked = invoice
                .amount_msat()
                .filter(|&asked| ![0, asked].contains(&delivered));
            warnings.extend(asked.map(|asked| format!("the invoice is for {asked} msat")));
        }
        warnings
    }
}
