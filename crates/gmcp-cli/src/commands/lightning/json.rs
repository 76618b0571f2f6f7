//! Answers for programs, and routes as the nodes take them.

use std::io::{self, Write};

use anyhow::{Context, Result};
use gmcp_lightning::{Answer, Hop, Invoice, Route};
use serde::Serialize;

#[derive(Serialize)]
struct Report<'a> {
    status: String,
    sent_msat: u64,
    delivered_msat: u64,
    fee_msat: u64,
    padding_msat: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_msat: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    route: Vec<ClnHop>,
}

/// The amount and the delay are what enters the node.
#[derive(Serialize)]
struct ClnHop {
    id: String,
    channel: String,
    direction: u8,
    amount_msat: u64,
    delay: u32,
    style: &'static str,
}

#[derive(Serialize)]
struct LndRoutes {
    routes: [LndRoute; 1],
}

/// As in all of protobuf's JSON, 64-bit numbers are strings.
#[derive(Serialize)]
struct LndRoute {
    total_time_lock: u32,
    total_amt_msat: String,
    total_fees_msat: String,
    hops: Vec<LndHop>,
}

/// The amount and the expiry are what leaves the node, or on the last hop what arrives.
#[derive(Serialize)]
struct LndHop {
    chan_id: String,
    pub_key: String,
    amt_to_forward_msat: String,
    fee_msat: String,
    expiry: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    mpp_record: Option<MppRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<String>,
}

#[derive(Serialize)]
struct MppRecord {
    payment_addr: String,
    total_amt_msat: String,
}

pub(super) fn answer(out: &mut dyn Write, answer: &Answer, reason: Option<&str>) -> Result<()> {
    let route = answer.route();
    let report = Report {
        status: answer.status().to_string(),
        sent_msat: route.map_or(0, Route::sent_msat),
        delivered_msat: route.map_or(0, Route::delivered_msat),
        fee_msat: route.map_or(0, Route::fee_msat),
        padding_msat: route.map_or(0, Route::padding_msat),
        bound_msat: answer.bound_msat(),
        reason,
        route: route.map(cln_hops).unwrap_or_default(),
    };
    print(out, &report)
}

pub(super) fn for_cln(out: &mut dyn Write, route: &Route) -> Result<()> {
    print(out, &cln_hops(route))
}

fn cln_hops(route: &Route) -> Vec<ClnHop> {
    let hop = |hop: &Hop| ClnHop {
        id: hop.to().to_string(),
        channel: hop.channel().to_string(),
        direction: hop.direction(),
        amount_msat: hop.amount_msat(),
        delay: hop.cltv(),
        style: "tlv",
    };
    route.hops().iter().map(hop).collect()
}

pub(super) fn for_lnd(
    out: &mut dyn Write,
    route: &Route,
    height: u32,
    invoice: Option<&Invoice>,
) -> Result<()> {
    let total_time_lock = height.checked_add(route.cltv());
    let total_time_lock = total_time_lock.context("--height and the time lock exceed 32 bits")?;
    let hops = route.hops().iter().enumerate().map(|(at, hop)| {
        let next = route.hops().get(at + 1);
        let (onward, invoice) = (next.unwrap_or(hop), invoice.filter(|_| next.is_none()));
        LndHop {
            chan_id: hop.channel().number().to_string(),
            pub_key: hop.to().to_string(),
            amt_to_forward_msat: onward.amount_msat().to_string(),
            fee_msat: hop.fee_msat().to_string(),
            expiry: height + onward.cltv(),
            mpp_record: invoice.map(|invoice| MppRecord {
                payment_addr: hex(&invoice.payment_secret()),
                total_amt_msat: route.delivered_msat().to_string(),
            }),
            metadata: invoice.and_then(Invoice::payment_metadata).map(hex),
        }
    });
    let routes = [LndRoute {
        total_time_lock,
        total_amt_msat: route.sent_msat().to_string(),
        total_fees_msat: route.fee_msat().to_string(),
        hops: hops.collect(),
    }];
    print(out, &LndRoutes { routes })
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn print(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}
