//! The balances that a simulated network hides from its payers.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use gmcp_bench::Random;
use gmcp_lightning::{ChannelId, Graph, NodeKey, Policy};

#[derive(Clone, Copy)]
pub enum Spread {
    Uniform,
    /// One end, chosen at random, has an exponential share with a mean of a tenth.
    OneSided,
}

/// What one channel of a route is asked to carry.
pub struct Leg {
    pub channel: ChannelId,
    /// As in BOLT 7: 0 if the payment leaves the lesser key.
    pub direction: usize,
    pub msat: u64,
}

pub fn direction(from: NodeKey, to: NodeKey) -> usize {
    usize::from(from > to)
}

/// What each direction of each channel can carry.
#[derive(Clone)]
pub struct Balances(HashMap<ChannelId, [u64; 2]>);

impl Balances {
    pub fn draw(graph: &Graph, spread: Spread, random: &mut Random) -> Self {
        // The order of the channels must not depend on the order of the dump.
        let channels = BTreeMap::from_iter(graph.policies().map(|policy| {
            let capacity = graph.capacity(policy.channel());
            (policy.channel(), capacity.unwrap_or(policy.maximum()))
        }));
        let sides = channels.into_iter().map(|(channel, capacity)| {
            let share = match spread {
                Spread::Uniform => random.fraction(),
                Spread::OneSided => -0.1 * random.fraction().ln(),
            };
            let part = capacity.min((capacity as f64 * share) as u64);
            let rest = capacity - part;
            (channel, random.choose(&[[part, rest], [rest, part]]))
        });
        Self(sides.collect())
    }

    pub fn of(&self, policy: &Policy) -> u64 {
        self.0[&policy.channel()][direction(policy.from(), policy.to())]
    }

    /// The graph of a payer who knows every balance.
    pub fn revealed(&self, graph: &Graph) -> Result<Graph> {
        let mut revealed = graph.clone();
        for (&channel, sides) in &self.0 {
            for (direction, &msat) in (0..).zip(sides) {
                revealed.set_liquidity(channel, direction, msat..=msat)?;
            }
        }
        Ok(revealed)
    }

    /// Moves the money, or returns the first channel that lacks it.
    pub fn send(&mut self, legs: &[Leg]) -> Result<(), ChannelId> {
        let is_dry = |leg: &&Leg| self.0[&leg.channel][leg.direction] < leg.msat;
        if let Some(dry) = legs.iter().find(is_dry) {
            return Err(dry.channel);
        }
        for leg in legs {
            self.0.entry(leg.channel).and_modify(|sides| {
                sides[leg.direction] -= leg.msat;
                sides[1 - leg.direction] += leg.msat;
            });
        }
        Ok(())
    }
}
