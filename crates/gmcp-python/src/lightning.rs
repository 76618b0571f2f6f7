//! Lightning payments.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use gmcp::io::escape;
use gmcp_lightning::{
    Graph, Hop, Names, NodeKey, Payment, Question, Request, Route, Router, Software, Status,
    Warning, ask_all, read_balances, read_graph, verify,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::collected;
use crate::error::{Error, Result, UnknownNodeError, invalid, unverified};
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
    max_hops: Option<u32>,
    max_cltv: Option<u32>,
    final_cltv: Option<u32>,
    max_labels: Option<u32>,
    padding: bool,
    avoid_nodes: Vec<String>,
    avoid_channels: Vec<String>,
    balances: Option<PyBackedBytes>,
    invoice: Option<String>,
    verify: bool,
}

impl Rules {
    /// The part of the request that needs no graph.
    fn request(&self) -> Result<Request> {
        let invoice = self.invoice.as_deref().map(str::parse).transpose()?;
        let balances = self.balances.as_deref().map(read_balances).transpose()?;
        Ok(Request::new(invoice, balances).with_final_cltv(self.final_cltv)?)
    }
}

/// The sender, the payee unless an invoice names it, the amount and the budget.
type Query = (String, Option<String>, Option<u64>, Option<u64>);

/// The channel, its ends, the alias at its far end, the amount, fee and padding, and the time lock.
type HopFields = (String, String, String, Option<String>, u64, u64, u64, u32);

/// The status, what is sent and delivered, the bound, the obstacle, and the hops.
type Reply = (
    String,
    u64,
    u64,
    Option<u64>,
    Option<String>,
    Vec<HopFields>,
);

/// The status, and what is sent and delivered.
type Outcome = (String, u64, u64);

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Lightning(Arc<Shared>);

#[pymethods]
impl Lightning {
    #[new]
    fn new(py: Python<'_>, dump: PyBackedBytes) -> Result<Self> {
        interruptible(py, None, move |_| {
            let graph = Named::try_new(read_graph(&*dump)?, |graph| Names::new(graph))?;
            let idle = Mutex::default();
            Ok(Self(Arc::new(Shared { graph, idle })))
        })
    }

    fn policy_count(&self) -> usize {
        self.0.graph.borrow_owner().policies().count()
    }

    /// The reply, and warnings.
    fn route(&self, py: Python<'_>, query: Query, rules: Rules) -> Result<(Reply, Vec<String>)> {
        let shared = self.0.clone();
        interruptible(py, None, move |_| {
            let (graph, request) = (shared.graph.borrow_owner(), shared.request(&rules)?);
            let (payment, question) = shared.query(&query, &request, &rules)?;
            let mut router = shared.idle().pop().unwrap_or_default();
            let answer = router.ask(graph, &payment, question)?;
            let obstacle = (answer.status() == Status::Impossible)
                .then(|| router.explain(graph, &payment, question))
                .transpose()?;
            shared.idle().push(router);
            let (route, mut warnings) = (answer.route(), shared.warnings(&request, &[query]));
            if let Some(route) = route {
                if rules.verify {
                    verify(graph, &payment, question, route).map_err(unverified)?;
                }
                warnings.extend(worded(request.route_warnings(route)));
            }
            let hops = route.into_iter().flat_map(Route::hops);
            let reply = (
                answer.status().to_string(),
                route.map_or(0, Route::sent_msat),
                route.map_or(0, Route::delivered_msat),
                answer.bound_msat(),
                obstacle.map(|obstacle| obstacle.to_string()),
                hops.map(|hop| fields(graph, hop)).collect(),
            );
            Ok((reply, warnings))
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
        let (summaries, warnings) = interruptible(py, threads, move |stop| {
            let (graph, request) = (shared.graph.borrow_owner(), shared.request(&rules)?);
            let summaries = ask_all(graph, &queries, rules.verify, |query| {
                stop.check()?;
                shared.query(query, &request, &rules)
            })?;
            Ok((summaries, shared.warnings(&request, &queries)))
        })?;
        let mut outcomes = collected(summaries.iter().map(|_| Outcome::default()))?;
        for (row, summary) in summaries.into_iter().enumerate() {
            let it = summary.and_then(|it| it.violation.map(unverified).map_or(Ok(it), Err));
            let it = it.map_err(|error| error.in_row(py, row))?;
            outcomes[row] = (it.status.to_string(), it.sent_msat, it.delivered_msat);
        }
        Ok((outcomes, warnings))
    }

    /// The route as JSON, for lnd if there is a height and otherwise for Core Lightning, and warnings.
    #[staticmethod]
    fn export(
        hops: Vec<HopFields>,
        rules: Rules,
        height: Option<u32>,
    ) -> Result<(String, Vec<String>)> {
        let hops = hops.into_iter().map(hop).collect::<Result<Vec<_>>>()?;
        let software = height.map_or(Software::Cln, Software::Lnd);
        let (route, warnings) = rules.request()?.export(&hops, software)?;
        let json = serde_json::to_string(&route).map_err(invalid)?;
        Ok((json, worded(warnings)))
    }
}

impl Shared {
    fn idle(&self) -> MutexGuard<'_, Vec<Router>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn request(&self, rules: &Rules) -> Result<Request> {
        let (names, request) = (self.graph.borrow_dependent(), rules.request()?);
        let nodes = (rules.avoid_nodes.iter()).map(|name| named(name, request.node(names, name)));
        let nodes = nodes.collect::<Result<Vec<_>>>()?;
        let channels = (rules.avoid_channels.iter()).map(|id| parsed("avoid_channels", id));
        Ok(request.avoiding(&nodes, &channels.collect::<Result<Vec<_>>>()?))
    }

    fn query(
        &self,
        query: &Query,
        request: &Request,
        rules: &Rules,
    ) -> Result<(Payment, Question)> {
        let ((sender, payee, amount, budget), names) = (query, self.graph.borrow_dependent());
        let sender = named(sender, request.sender(names, sender))?;
        let payee = (payee.as_deref()).map(|name| named(name, request.node(names, name)));
        let payment = (request.payment(sender, payee.transpose()?)?)
            .with_max_hops(rules.max_hops.unwrap_or(Payment::MAX_HOPS))
            .with_max_cltv(rules.max_cltv.unwrap_or(Payment::MAX_CLTV))
            .with_max_labels(rules.max_labels.unwrap_or(Payment::MAX_LABELS))
            .with_padding(rules.padding);
        if amount.is_some() && budget.is_some() {
            return Err(invalid("give an amount or a budget, not both"));
        }
        let asked = (amount.map(Question::Amount)).or(budget.map(Question::Budget));
        Ok((payment, request.question(asked)?))
    }

    fn warnings(&self, request: &Request, queries: &[Query]) -> Vec<String> {
        let senders = queries.iter().map(|query| query.0.as_str());
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        worded(request.warnings(self.graph.borrow_dependent(), senders, now))
    }
}

fn named(
    name: &str,
    found: std::result::Result<NodeKey, gmcp_lightning::Error>,
) -> Result<NodeKey> {
    let message = |error| format!("`{}`: {error}", escape::terminal(name));
    found.map_err(|error| Error::from(UnknownNodeError::new_err(message(error))))
}

fn worded(warnings: Vec<Warning>) -> Vec<String> {
    Vec::from_iter(warnings.iter().map(|warning| match warning {
        Warning::UnknownChannel { .. } => format!("{warning} to avoid"),
        _ => warning.to_string(),
    }))
}

fn fields(graph: &Graph, hop: &Hop) -> HopFields {
    (
        hop.channel().to_string(),
        hop.from().to_string(),
        hop.to().to_string(),
        graph.alias(hop.to()).map(String::from),
        hop.amount_msat(),
        hop.fee_msat(),
        hop.padding_msat(),
        hop.cltv(),
    )
}

fn hop((channel, from, to, _, amount, fee, padding, cltv): HopFields) -> Result<Hop> {
    let (ends, amounts) = ([from.parse()?, to.parse()?], [amount, fee, padding]);
    Ok(Hop::new(channel.parse()?, ends, amounts, cltv))
}
