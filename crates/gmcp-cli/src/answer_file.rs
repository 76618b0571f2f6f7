//! Reads back what `gmcp solve --json` printed.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use encoding_rs_io::DecodeReaderBytesBuilder;
use gmcp_cpu::Query;
use gmcp_io::Network;
use gmcp_milp_check::{Claim, ClaimedHop};
use serde::Deserialize;

#[derive(Deserialize)]
pub(crate) struct Answer {
    source: String,
    target: String,
    supply: Option<Amount>,
    demand: Option<Amount>,
    most_deliverable: Option<Amount>,
    delivered: Amount,
    sent: Amount,
    efficiency: Option<Amount>,
    path: Vec<String>,
    arcs: Vec<Hop>,
}

#[derive(Deserialize)]
struct Hop {
    index: usize,
    from: String,
    to: String,
    capacity: Option<Amount>,
    factor: Option<Amount>,
    flow_in: Amount,
    flow_out: Amount,
    saturated: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "serde_json::Value")]
struct Amount(f64);

impl TryFrom<serde_json::Value> for Amount {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Result<Self, String> {
        let amount = value.as_f64().or((value == "inf").then_some(f64::INFINITY));
        amount
            .map(Self)
            .ok_or_else(|| format!("expected a number or \"inf\", found {value}"))
    }
}

impl Answer {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut text = String::new();
        // Windows PowerShell redirects to UTF-16, with a byte-order mark.
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(std::io::stdin()),
            _ => Box::new(std::fs::File::open(path)?),
        };
        DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .build(source)
            .read_to_string(&mut text)?;
        if text.trim_start().starts_with('[') {
            bail!("this is a list of routes; give one route, as `gmcp solve --json` prints it");
        }
        serde_json::from_str(&text).context("this is not an answer from `gmcp solve --json`")
    }

    /// The supply that the answer says it was given.
    pub(crate) fn supply(&self) -> Option<f64> {
        self.supply.map(|supply| supply.0)
    }

    /// The amount that had to arrive, if that was the question.
    pub(crate) fn demand(&self) -> Option<f64> {
        self.demand.map(|demand| demand.0)
    }

    /// What the answer says is possible, if the demand is not.
    pub(crate) fn most_deliverable(&self) -> Option<f64> {
        self.most_deliverable.map(|most| most.0)
    }

    /// The question that is answered, and what is claimed of it.
    pub(crate) fn claim(&self, network: &Network, supply: f64) -> Result<(Query, Claim)> {
        let source = network.node(&self.source).context("source")?;
        let target = network.node(&self.target).context("target")?;
        let path = self.path.iter().map(|name| network.node(name));
        let hops = self.arcs.iter().map(|hop| hop.claimed(network));
        let query = Query::new(source, target).with_supply(supply);
        let mut claim = Claim::new(query)
            .with_path(path.collect::<Result<Vec<_>, _>>().context("path")?)
            .with_hops(hops.collect::<Result<Vec<_>>>().context("arcs")?)
            .with_sent(self.sent.0)
            .with_delivered(self.delivered.0);
        if let Some(Amount(efficiency)) = self.efficiency {
            claim = claim.with_efficiency(efficiency);
        }
        if let Some(demand) = self.demand() {
            claim = claim.with_demand(demand);
        }
        Ok((query, claim))
    }
}

impl Hop {
    fn claimed(&self, network: &Network) -> Result<ClaimedHop> {
        let (from, to) = (network.node(&self.from)?, network.node(&self.to)?);
        let mut hop = ClaimedHop::new(self.index, from, to, self.flow_in.0, self.flow_out.0);
        if let Some(Amount(capacity)) = self.capacity {
            hop = hop.with_capacity(capacity);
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
