//! The stored form of an answer. Every later release must read what an earlier one wrote.

use std::alloc::{Layout, handle_alloc_error};

use gmcp_cpu::{ArcRef, Hop, NodeId, Query, Route};
use gmcp_milp_check::{Claim, ClaimedHop};
use serde::de::{Error as _, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::list::{self, try_collected};
use crate::scenario::Scenario;
use crate::{Answer, Result, collected};

/// An answer as it is stored: by names and places in the input, and apart from any network.
///
/// Its members are those of `gmcp solve --json`, so it needs a format that describes itself.
/// Reading one checks only its form; [`Router::check`](crate::Router::check) judges what it says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    source: String,
    target: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    supply: Option<Amount>,
    pub(crate) delivered: Amount,
    sent: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    efficiency: Option<Amount>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    underflows: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) max_hops: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) most_deliverable: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supply_from: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supply_to: Option<Amount>,
    #[serde(deserialize_with = "list::read")]
    path: Vec<String>,
    #[serde(deserialize_with = "list::read")]
    pub(crate) arcs: Vec<RecordedHop>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RecordedHop {
    index: usize,
    from: String,
    to: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<Amount>,
    flow_in: Amount,
    flow_out: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    saturated: Option<bool>,
}

/// A number. JSON has no infinity, so that is the string `"inf"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Amount(pub(crate) f64);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.is_finite() {
            true => serializer.serialize_f64(self.0),
            false => serializer.serialize_str("inf"),
        }
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        let amount = value.as_f64().or((value == "inf").then_some(f64::INFINITY));
        amount.map(Self).ok_or_else(|| {
            let found = value.to_string();
            D::Error::invalid_value(Unexpected::Other(&found), &"a number or \"inf\"")
        })
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = Record::of(self).map_err(serde::ser::Error::custom)?;
        record.serialize(serializer)
    }
}

impl From<&Answer> for Record {
    fn from(answer: &Answer) -> Self {
        // Like `clone`, this has no way to report it.
        Self::of(answer).unwrap_or_else(|_| handle_alloc_error(Layout::new::<Self>()))
    }
}

impl Record {
    pub(crate) fn of(answer: &Answer) -> Result<Self> {
        let name = |node: NodeId| answer.scenario.network.name(node).into_owned();
        let hop = |hop: &Hop| {
            let flows = [hop.flow_in(), hop.flow_out()];
            RecordedHop::new(&answer.scenario, hop.arc(), flows, hop.is_saturated())
        };
        Ok(Self {
            source: name(answer.query.source()),
            target: name(answer.query.target()),
            supply: Some(Amount(answer.query.supply())),
            delivered: Amount(answer.delivered()),
            sent: Amount(answer.sent()),
            efficiency: Some(Amount(answer.efficiency())),
            underflows: answer.route().is_some_and(Route::underflows),
            rounds: answer.rounds,
            max_hops: answer.max_hops,
            demand: answer.demand.map(Amount),
            most_deliverable: answer.most_deliverable.map(Amount),
            supply_from: answer.supplies().map(|range| Amount(*range.start())),
            supply_to: answer.supplies().map(|range| Amount(*range.end())),
            path: collected(answer.path().map(String::from))?,
            arcs: collected(answer.route.iter().flat_map(Route::hops).map(hop))?,
        })
    }

    /// The supply that it says it was given.
    pub fn supply(&self) -> Option<f64> {
        self.supply.map(|supply| supply.0)
    }

    /// The hop limit, if there was one.
    pub fn max_hops(&self) -> Option<usize> {
        self.max_hops
    }

    /// The amount that had to arrive, if that was the question.
    pub fn demand(&self) -> Option<f64> {
        self.demand.map(|demand| demand.0)
    }

    /// The query that it answers, and its claim for the checker. The claim has no demand yet.
    pub(crate) fn claim(&self, scenario: &Scenario, supply: f64) -> Result<(Query, Claim)> {
        let network = &scenario.network;
        let query = Query::new(network.node(&self.source)?, network.node(&self.target)?)
            .with_supply(supply);
        let path = self.path.iter().map(|name| network.node(name));
        let hops = self.arcs.iter().map(|hop| hop.claimed(scenario));
        let mut claim = Claim::new(query)
            .with_path(try_collected(path)?)
            .with_hops(try_collected(hops)?)
            .with_sent(self.sent.0)
            .with_delivered(self.delivered.0);
        if let Some(Amount(efficiency)) = self.efficiency {
            claim = claim.with_efficiency(efficiency);
        }
        Ok((query, claim))
    }
}

impl RecordedHop {
    pub(crate) fn new(
        scenario: &Scenario,
        arc: ArcRef,
        [flow_in, flow_out]: [f64; 2],
        saturated: bool,
    ) -> Self {
        Self {
            index: arc.input_index(),
            from: scenario.network.name(arc.tail()).into_owned(),
            to: scenario.network.name(arc.head()).into_owned(),
            capacity: Some(Amount(scenario.capacity(arc))),
            factor: Some(Amount(arc.factor())),
            flow_in: Amount(flow_in),
            flow_out: Amount(flow_out),
            saturated: Some(saturated),
        }
    }

    pub(crate) fn claimed(&self, scenario: &Scenario) -> Result<ClaimedHop> {
        let from = scenario.network.node(&self.from)?;
        let to = scenario.network.node(&self.to)?;
        let mut hop = ClaimedHop::new(self.index, from, to, self.flow_in.0, self.flow_out.0);
        if let Some(Amount(capacity)) = self.capacity {
            hop = hop.with_capacity(scenario.capacity_in_graph(from, self.index, capacity));
        }
        if let Some(Amount(factor)) = self.factor {
            hop = hop.with_factor(factor);
        }
        if let Some(saturated) = self.saturated {
            hop = hop.with_saturated(saturated);
        }
        Ok(hop)
    }
}
