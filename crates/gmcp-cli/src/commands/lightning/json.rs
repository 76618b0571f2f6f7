//! Answers for programs.

use std::io::{self, Write};

use anyhow::Result;
use gmcp_lightning::{Answer, Route, sendpay_route};
use serde::Serialize;

#[derive(Serialize)]
struct Report<'a, Hops> {
    status: String,
    sent_msat: u64,
    delivered_msat: u64,
    fee_msat: u64,
    padding_msat: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_msat: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    route: Hops,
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
        route: sendpay_route(route.map_or(&[], Route::hops)),
    };
    print(out, &report)
}

pub(super) fn print(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}
