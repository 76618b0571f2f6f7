//! Lightning payments.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};
use std::time::SystemTime;

use gmcp::io::escape;
use gmcp::memory::push;
use gmcp_lightning::{
    Graph, Hop, Names, NodeKey, Payment, Question, Request, Route, Router, Software, Warning,
    ask_all, parse_attempt_cost, read_balances, read_graph, read_liquidity, verify,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::{Packed, collected};
use crate::error::{Error, Result, UnknownNodeError, invalid, unverified};
use crate::input::parsed;
use crate::threads::interruptible;

struct Shared {
    /// Learning changes it, and waits for the searches that are under way.
    graph: RwLock<Graph>,
    names: Names<'static>,
    idle: Mutex<Vec<Router>>,
}

/// The keywords that say which routes count, and which of them is best.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Rules {
    max_hops: Option<u32>,
    max_cltv: Option<u32>,
    final_cltv: Option<u32>,
    max_labels: Option<u32>,
    max_fee: Option<String>,
    attempt_cost: Option<String>,
    out_channel: Option<String>,
    in_channel: Option<String>,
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
        let max_fee = self.max_fee.as_deref().map(|it| parsed("max_fee", it));
        let first = (self.out_channel.as_deref()).map(|it| parsed("out_channel", it));
        let last = (self.in_channel.as_deref()).map(|it| parsed("in_channel", it));
        Ok((Request::new(invoice).with_final_cltv(self.final_cltv)?)
            .with_max_fee(max_fee.transpose()?)
            .with_end_channels(first.transpose()?, last.transpose()?))
    }

    fn limit(&self, payment: Payment) -> Result<Payment> {
        let cost = self.attempt_cost.as_deref().map(parse_attempt_cost);
        let cost = (cost.transpose()).map_err(|it| invalid(format_args!("attempt_cost: {it}")))?;
        Ok((cost.into_iter().fold(payment, Payment::with_attempt_cost))
            .with_max_hops(self.max_hops.unwrap_or(Payment::MAX_HOPS))
            .with_max_cltv(self.max_cltv.unwrap_or(Payment::MAX_CLTV))
            .with_max_labels(self.max_labels.unwrap_or(Payment::MAX_LABELS))
            .with_padding(self.padding))
    }
}

/// The sender, the payee unless an invoice names it, the amount and the budget.
type Query = (String, Option<String>, Option<u64>, Option<u64>);

/// The channel, its ends, the alias at its far end, the amount, fee and padding, and the time lock.
type HopFields = (String, String, String, Option<String>, u64, u64, u64, u32);

/// The status, and what is sent and delivered.
type Outcome = (String, u64, u64);

/// The outcome, the bound, the obstacle, the hops and the chance.
type Reply = (Outcome, Option<u64>, Option<String>, Vec<HopFields>, f64);

/// Each message, and whether it is about the input rather than about sending the route.
type Warnings = Vec<(String, bool)>;

#[pyclass(frozen, module = "pygmcp._native")]
pub(crate) struct Lightning(Arc<Shared>);

#[pymethods]
impl Lightning {
    #[new]
    fn new(py: Python<'_>, dump: PyBackedBytes) -> Result<Self> {
        interruptible(py, None, move |_| {
            let graph = read_graph(&*dump)?;
            let names = Names::new(&graph)?.into_owned()?;
            let (graph, idle) = (RwLock::new(graph), Mutex::default());
            Ok(Self(Arc::new(Shared { graph, names, idle })))
        })
    }

    /// Whether any thread holds or awaits a lock. In the child of a fork it would do so for ever.
    fn is_locked(&self) -> bool {
        self.0.graph.try_write().is_err() || self.0.idle.try_lock().is_err()
    }

    fn policy_count(&self, py: Python<'_>) -> usize {
        py.detach(|| self.0.graph().policies().count())
    }

    /// A reply for each route, or one without a route, and warnings.
    fn route(
        &self,
        py: Python<'_>,
        query: Query,
        rules: Rules,
        is_trade_off: bool,
    ) -> Result<(Vec<Reply>, Warnings)> {
        let shared = self.0.clone();
        interruptible(py, None, move |_| {
            let graph = &*shared.graph();
            let request = shared.request(graph, &rules)?;
            let (payment, question) = shared.query(&query, &request, &rules)?;
            let mut router = shared.idle().pop().unwrap_or_default();
            let report = request.answer(&mut router, graph, &payment, question, is_trade_off)?;
            shared.idle().push(router);
            for route in report.routes.iter().filter(|_| rules.verify) {
                verify(graph, &payment, question, route).map_err(unverified)?;
            }
            let reply = |place| {
                let route = report.routes.get(place);
                let sent = route.map_or(0, Route::sent_msat);
                let delivered = route.map_or(0, Route::delivered_msat);
                let hops = route.into_iter().flat_map(Route::hops);
                (
                    (report.status.to_string(), sent, delivered),
                    report.bound_msat,
                    report.obstacle.map(|obstacle| obstacle.to_string()),
                    hops.map(|hop| fields(graph, hop)).collect(),
                    route.map_or(0.0, Route::chance),
                )
            };
            let replies = collected((0..report.routes.len().max(1)).map(reply))?;
            let warnings = shared.warnings(graph, &request, &[query]);
            Ok((replies, [warnings, worded(&report.warnings)].concat()))
        })
    }

    /// For each query, the place of its status among those listed and the two amounts; and warnings.
    fn batch(
        &self,
        py: Python<'_>,
        queries: &Bound<'_, PyAny>,
        rules: Rules,
        threads: Option<usize>,
    ) -> Result<(Packed, Vec<String>, Warnings)> {
        let (given, mut queries) = (queries.try_iter()?, Vec::<Query>::new());
        for query in given {
            push(&mut queries, query?.extract()?)?;
        }
        let shared = self.0.clone();
        let (summaries, warnings) = interruptible(py, threads, move |stop| {
            let graph = &*shared.graph();
            let request = shared.request(graph, &rules)?;
            let summaries = ask_all(graph, &queries, rules.verify, |query| {
                stop.check()?;
                shared.query(query, &request, &rules)
            })?;
            Ok((summaries, shared.warnings(graph, &request, &queries)))
        })?;
        let (mut outcomes, mut statuses) = (Vec::new(), Vec::new());
        for (row, summary) in summaries.into_iter().enumerate() {
            let it = summary.and_then(|it| it.violation.map(unverified).map_or(Ok(it), Err));
            let it = it.map_err(|error| error.in_row(py, row))?;
            let place = statuses
                .iter()
                .position(|&known| known == it.status)
                .unwrap_or(statuses.len());
            statuses.extend((place == statuses.len()).then_some(it.status));
            push(
                &mut outcomes,
                [place as u64, it.sent_msat, it.delivered_msat],
            )?;
        }
        let statuses = statuses.iter().map(ToString::to_string).collect();
        Ok((Packed(outcomes.into_flattened()), statuses, warnings))
    }

    /// The route as JSON, for lnd if there is a height and otherwise for Core Lightning, and warnings.
    #[staticmethod]
    fn export(
        hops: Vec<HopFields>,
        rules: Rules,
        height: Option<u32>,
    ) -> Result<(String, Warnings)> {
        let software = height.map_or(Software::Cln, Software::Lnd);
        let (json, warnings) = rules.request()?.export(&restored(hops)?, software)?;
        Ok((json, worded(&warnings)))
    }

    /// Learns from an attempt that `failed` at a channel, or else succeeded.
    fn learn(&self, py: Python<'_>, hops: Vec<HopFields>, failed: Option<String>) -> Result<()> {
        let hops = restored(hops)?;
        let failed = failed.map(|id| parsed("channel", &id)).transpose()?;
        self.change(py, move |graph| match failed {
            Some(channel) => Ok(graph.learn_failure(&hops, channel)?),
            None => Ok(graph.learn_success(&hops)?),
        })
    }

    fn read_liquidity(&self, py: Python<'_>, file: PyBackedBytes) -> Result<Warnings> {
        self.change(py, move |graph| Ok(worded(&read_liquidity(graph, &*file)?)))
    }

    fn forget_liquidity(&self, py: Python<'_>) -> Result<()> {
        self.change(py, |graph| {
            graph.forget_liquidity();
            Ok(())
        })
    }

    /// Each channel and direction with its bounds, in order.
    fn liquidity(&self, py: Python<'_>) -> Vec<(String, u8, u64, Option<u64>)> {
        let mut known = py.detach(|| Vec::from_iter(self.0.graph().liquidities()));
        known.sort_unstable_by_key(|&(channel, direction, _)| (channel, direction));
        Vec::from_iter(known.into_iter().map(|(channel, direction, msat)| {
            let most = Some(*msat.end()).filter(|&most| most < u64::MAX);
            (channel.to_string(), direction, *msat.start(), most)
        }))
    }
}

impl Lightning {
    fn change<T: Send + 'static>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut Graph) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let shared = self.0.clone();
        interruptible(py, None, move |_| {
            change(&mut shared.graph.write().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

impl Shared {
    fn graph(&self) -> RwLockReadGuard<'_, Graph> {
        self.graph.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Router>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn request(&self, graph: &Graph, rules: &Rules) -> Result<Request> {
        let balances = rules.balances.as_deref().map(read_balances).transpose()?;
        let request = rules.request()?.with_balances(graph, balances);
        let node = |name: &String| named(name, request.node(&self.names, name));
        let nodes = (rules.avoid_nodes.iter().map(node)).collect::<Result<Vec<_>>>()?;
        let channels = (rules.avoid_channels.iter()).map(|id| parsed("avoid_channels", id));
        Ok(request.avoiding(&nodes, &channels.collect::<Result<Vec<_>>>()?))
    }

    fn query(
        &self,
        query: &Query,
        request: &Request,
        rules: &Rules,
    ) -> Result<(Payment, Question)> {
        let ((sender, payee, amount, budget), names) = (query, &self.names);
        let sender = named(sender, request.sender(names, sender))?;
        let payee = (payee.as_deref()).map(|name| named(name, request.payee(names, name, sender)));
        let payment = rules.limit(request.payment(sender, payee.transpose()?)?)?;
        if amount.is_some() && budget.is_some() {
            return Err(invalid("give an amount or a budget, not both"));
        }
        let asked = (amount.map(Question::Amount)).or(budget.map(Question::Budget));
        Ok((payment, request.question(asked)?))
    }

    fn warnings(&self, graph: &Graph, request: &Request, queries: &[Query]) -> Warnings {
        let senders = Vec::from_iter(queries.iter().map(|query| query.0.as_str()));
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        worded(&request.warnings(graph, &self.names, &senders, now))
    }
}

fn named(
    name: &str,
    found: std::result::Result<NodeKey, gmcp_lightning::Error>,
) -> Result<NodeKey> {
    let message = |error| format!("`{}`: {error}", escape::terminal(name));
    found.map_err(|error| Error::from(UnknownNodeError::new_err(message(error))))
}

fn worded(warnings: &[Warning]) -> Warnings {
    use Warning::*;
    Vec::from_iter(warnings.iter().map(|warning| {
        let (ending, is_about_input) = match warning {
            UnknownChannel { .. } => (" to avoid", true),
            Expired | UnknownSender { .. } | OtherAmount { .. } => ("", true),
            Table { .. } | UnknownBounds { .. } | UnknownPairs => ("", true),
            HighFee { .. } => ("; max_fee sets a limit", false),
            HintFromSender { .. } => ("; give balances to check that", false),
            DefaultFinalCltv => ("; give an invoice or final_cltv", false),
            NoSecret => ("; give an invoice", false),
            _ => ("", false),
        };
        (format!("{warning}{ending}"), is_about_input)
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

fn restored(hops: Vec<HopFields>) -> Result<Vec<Hop>> {
    let hop = |(channel, from, to, _, amount, fee, padding, cltv): HopFields| {
        let (ends, amounts) = ([from.parse()?, to.parse()?], [amount, fee, padding]);
        Ok(Hop::new(channel.parse()?, ends, amounts, cltv))
    };
    hops.into_iter().map(hop).collect()
}
