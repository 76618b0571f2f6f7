//! The stored form of a flow. Every later release must read what an earlier one wrote.

use gmcp_cpu::{NodeId, Query};
use gmcp_flow::{Route, Status};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::FlowAnswer;
use crate::list::{self, try_collected};
use crate::record::{Amount, RecordedHop};
use crate::{Answer, Error, Record, Result, collected};

/// A flow as it is stored: by names and places in the input, and apart from any network.
///
/// Its members are those of `gmcp flow --json`. Reading one checks only its form;
/// [`Router::check_flow`](crate::Router::check_flow) judges what it says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlowRecord {
    /// `source` and `supply` are present if there is only one source, and `target` likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supply: Option<Amount>,
    pub(super) delivered: Amount,
    pub(super) sent: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) most_deliverable: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<Amount>,
    #[serde(default, deserialize_with = "list::read")]
    sources: Vec<Source>,
    #[serde(default, deserialize_with = "list::read")]
    targets: Vec<Target>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "list::read_optional")]
    pub(super) paths: Option<Vec<Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "list::read_optional")]
    pub(super) arcs: Option<Vec<RecordedHop>>,
    #[serde(default, deserialize_with = "list::read")]
    bottlenecks: Vec<RecordedBottleneck>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "list::read_optional")]
    pub(super) prices: Option<Vec<Prices>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Source {
    node: String,
    supply: Amount,
    sent: Amount,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Target {
    node: String,
    demand: Amount,
    received: Amount,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct RecordedBottleneck {
    index: usize,
    from: String,
    to: String,
    capacity: Amount,
    worth: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Prices {
    pub(super) node: String,
    pub(super) delivery: f64,
    pub(super) sending: f64,
}

impl FlowRecord {
    /// Whether `json` is meant as a flow rather than as a route's [`Record`], valid or not.
    pub fn is_meant_by(json: &str) -> bool {
        /// Only a flow has either.
        #[derive(Deserialize)]
        struct Members {
            paths: Option<IgnoredAny>,
            bottlenecks: Option<IgnoredAny>,
        }
        serde_json::from_str(json).is_ok_and(|it: Members| it.paths.or(it.bottlenecks).is_some())
    }

    /// How many sources it has.
    pub fn source_count(&self) -> usize {
        self.sources.len().max(self.source.iter().len())
    }

    /// What its sources have in all, if it says so.
    pub fn supply(&self) -> Option<f64> {
        let listed = self.sources.iter().map(|source| source.supply.0);
        (listed.reduce(|sum, supply| sum + supply)).or(self.supply.map(|supply| supply.0))
    }

    /// The amount that had to arrive, if that was the question.
    pub fn demand(&self) -> Option<f64> {
        self.demand.map(|demand| demand.0)
    }

    pub(super) fn stated_sources(&self) -> Result<Vec<Terminal<'_>>> {
        let listed = (self.sources.iter()).map(|it| (&it.node, Some(it.supply), it.sent));
        let single = (self.source.as_ref()).map(|name| (name, self.supply, self.sent));
        agreed("source", collected(listed)?, single)
    }

    pub(super) fn stated_targets(&self) -> Result<Vec<Terminal<'_>>> {
        let listed = (self.targets.iter()).map(|it| (&it.node, Some(it.demand), it.received));
        let single = (self.target.as_ref()).map(|name| (name, None, self.delivered));
        agreed("target", collected(listed)?, single)
    }
}

/// A node's name, its supply or demand if that is stated, and what it sends or receives.
type Terminal<'r> = (&'r String, Option<Amount>, Amount);

/// A record may list its sources or targets, name a single one, or do both.
fn agreed<'r>(
    member: &'static str,
    listed: Vec<Terminal<'r>>,
    single: Option<Terminal<'r>>,
) -> Result<Vec<Terminal<'r>>> {
    match (single, &listed[..]) {
        (Some(single), []) => Ok(vec![single]),
        (Some((name, limit, _)), &[(only, own, _)]) if name == only && limit.or(own) == own => {
            Ok(listed)
        }
        (None, [_, ..]) => Ok(listed),
        _ => Err(Error::UnclearFlow { member }),
    }
}

impl Serialize for FlowAnswer {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = FlowRecord::try_from(self).map_err(serde::ser::Error::custom)?;
        record.serialize(serializer)
    }
}

/// It fails if memory runs out: written in full, the paths can be far larger than the network.
impl TryFrom<&FlowAnswer> for FlowRecord {
    type Error = Error;

    fn try_from(answer: &FlowAnswer) -> Result<Self, Error> {
        let (flow, scenario) = (answer.flow(), answer.owned.borrow_owner());
        let name = |node: NodeId| scenario.network.name(node).into_owned();
        let sources = collected(answer.sources().map(|(node, supply, sent)| Source {
            node: name(node),
            supply: Amount(supply),
            sent: Amount(sent),
        }))?;
        let targets = collected(answer.targets().map(|(node, demand, received)| Target {
            node: name(node),
            demand: Amount(demand),
            received: Amount(received),
        }))?;
        let recorded = |path: Result<Route>| {
            let path = path?;
            let query = Query::new(path.source(), path.target()).with_supply(path.sent());
            Record::of(&Answer::new(scenario.clone(), query, None, Some(path)))
        };
        let arcs = flow.arcs().iter().map(|carried| {
            let flows = [carried.flow_in(), carried.flow_out()];
            RecordedHop::new(scenario, carried.arc(), flows, carried.is_saturated())
        });
        let bottlenecks = flow
            .bottlenecks()
            .iter()
            .map(|bottleneck| RecordedBottleneck {
                index: bottleneck.arc().input_index(),
                from: name(bottleneck.arc().tail()),
                to: name(bottleneck.arc().head()),
                capacity: Amount(bottleneck.arc().capacity()),
                worth: bottleneck.worth(),
            });
        let prices = scenario.graph().nodes().map(|node| Prices {
            node: name(node),
            delivery: flow.delivery_prices()[node.index()],
            sending: flow.sending_prices()[node.index()],
        });
        let (status, paths) = (flow.status(), answer.paths()?);
        let has_prices = matches!(status, Status::Optimal | Status::Short);
        Ok(Self {
            source: only(&sources).map(|source| source.node.clone()),
            target: only(&targets).map(|target| target.node.clone()),
            supply: only(&sources).map(|source| source.supply),
            delivered: Amount(flow.delivered()),
            sent: Amount(flow.sent()),
            demand: answer.demand().map(Amount),
            most_deliverable: (status == Status::Short).then_some(Amount(flow.delivered())),
            upper_bound: (status == Status::Stopped).then_some(Amount(flow.upper_bound())),
            sources,
            targets,
            paths: paths
                .map(|it| try_collected(it.map(recorded)))
                .transpose()?,
            arcs: Some(collected(arcs)?),
            bottlenecks: collected(bottlenecks)?,
            prices: has_prices.then(|| collected(prices)).transpose()?,
        })
    }
}

fn only<T>(items: &[T]) -> Option<&T> {
    items.first().filter(|_| items.len() == 1)
}
