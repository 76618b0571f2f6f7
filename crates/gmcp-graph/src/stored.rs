//! The serialised forms of graphs and routes. They are kept apart from the types, so that those
//! can change and stored data still opens, and they are checked on the way in.

use alloc::{borrow::Cow, vec::Vec};
use core::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{ArcId, ArcRef, Csr, Gains, Graph, GraphError, Hop, NodeId, Real, Route};

/// A number. Text formats get infinity as `"inf"`, since JSON would turn it into `null`.
#[derive(Clone, Copy)]
struct Amount(f64);

impl Amount {
    fn of<F: Real>(value: F) -> Self {
        Self(value.widen())
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && self.0.is_infinite() {
            serializer.serialize_str("inf")
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(AmountVisitor)
        } else {
            f64::deserialize(deserializer).map(Self)
        }
    }
}

struct AmountVisitor;

impl Visitor<'_> for AmountVisitor {
    type Value = Amount;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number that is 0 or more, or \"inf\"")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Amount, E> {
        Ok(Amount(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Amount, E> {
        Ok(Amount(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Amount, E> {
        Ok(Amount(value as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Amount, E> {
        match text {
            "inf" => Ok(Amount(f64::INFINITY)),
            _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Graph")]
struct StoredGraph<'g> {
    offsets: Cow<'g, [u32]>,
    heads: Cow<'g, [u32]>,
    capacities: Vec<Amount>,
    factors: Vec<Amount>,
    input_indices: Option<Cow<'g, [u32]>>,
    has_gains: bool,
}

impl<F: Real> Serialize for Graph<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let graph = self.view();
        let amounts = |values: &[F]| values.iter().copied().map(Amount::of).collect();
        let stored = StoredGraph {
            offsets: graph.offsets().into(),
            heads: graph.heads().into(),
            capacities: amounts(graph.capacities()),
            factors: amounts(graph.factors()),
            input_indices: graph.input_indices().map(Cow::from),
            has_gains: graph.has_gains(),
        };
        stored.serialize(serializer)
    }
}

impl<'de, F: Real> Deserialize<'de> for Graph<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredGraph::deserialize(deserializer)?;
        let values = |amounts: Vec<Amount>| amounts.into_iter().map(|amount| amount.0).collect();
        let csr = Csr {
            offsets: stored.offsets.into_owned(),
            heads: stored.heads.into_owned(),
            capacities: values(stored.capacities),
            factors: values(stored.factors),
            input_indices: stored.input_indices.map(Cow::into_owned),
            gains: if stored.has_gains {
                Gains::Allow
            } else {
                Gains::Refuse
            },
        };
        let graph = Graph::<f64>::from_csr(csr).and_then(|graph| graph.view().to_graph());
        graph.map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Route")]
struct StoredRoute {
    source: NodeId,
    sent: Amount,
    hops: Vec<StoredHop>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hop")]
struct StoredHop {
    arc: ArcId,
    input_index: u32,
    head: NodeId,
    capacity: Amount,
    factor: Amount,
    flow_in: Amount,
    flow_out: Amount,
}

impl<F: Real> Serialize for Route<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let hops = self.hops.iter().map(|hop| StoredHop {
            arc: hop.arc.id,
            input_index: hop.arc.input_index,
            head: hop.arc.head,
            capacity: Amount::of(hop.arc.capacity),
            factor: Amount::of(hop.arc.factor),
            flow_in: Amount::of(hop.flow_in),
            flow_out: Amount::of(hop.flow_out),
        });
        let stored = StoredRoute {
            source: self.source,
            sent: Amount::of(self.sent),
            hops: hops.collect(),
        };
        stored.serialize(serializer)
    }
}

/// It checks that the route is a simple path with valid arcs. Whether its flows fit a network is
/// for `gmcp-milp-check` to say.
impl<'de, F: Real> Deserialize<'de> for Route<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredRoute::deserialize(deserializer)?
            .restore()
            .map_err(de::Error::custom)
    }
}

impl StoredRoute {
    fn restore<F: Real>(self) -> Result<Route<F>, GraphError> {
        let mut route = Route {
            source: self.source,
            sent: F::nearest(self.sent.0),
            hops: Vec::new(),
        };
        for hop in self.hops {
            let [capacity, factor, flow_in, flow_out] =
                [hop.capacity, hop.factor, hop.flow_in, hop.flow_out]
                    .map(|amount| F::nearest(amount.0));
            Gains::Allow.check(hop.input_index as usize, capacity, factor)?;
            let arc = ArcRef {
                id: hop.arc,
                input_index: hop.input_index,
                tail: route.target(),
                head: hop.head,
                capacity,
                factor,
            };
            route.hops.push(Hop {
                arc,
                flow_in,
                flow_out,
            });
        }
        route.check_simple()?;
        Ok(route)
    }
}
