//! Answers for programs.

use std::io::{self, Write};

use anyhow::Result;
use gmcp_lightning::{Report, Route, sendpay_route};
use serde::Serialize;

#[derive(Serialize)]
struct Answer<'a, Hops> {
    status: String,
    sent_msat: u64,
    delivered_msat: u64,
    fee_msat: u64,
    padding_msat: u64,
    chance: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_msat: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    route: Hops,
}

/// One object, or for a trade-off an array with an object for each route.
pub(super) fn report(
    out: &mut dyn Write,
    report: &Report,
    reason: Option<&str>,
    is_trade_off: bool,
) -> Result<()> {
    let answer = |route: Option<&Route>| Answer {
        status: report.status.to_string(),
        sent_msat: route.map_or(0, Route::sent_msat),
        delivered_msat: route.map_or(0, Route::delivered_msat),
        fee_msat: route.map_or(0, Route::fee_msat),
        padding_msat: route.map_or(0, Route::padding_msat),
        chance: route.map_or(0.0, Route::chance),
        bound_msat: report.bound_msat,
        reason,
        route: sendpay_route(route.map_or(&[], Route::hops)),
    };
    match is_trade_off {
        true => print(
            out,
            &Vec::from_iter(report.routes.iter().map(Some).map(answer)),
        ),
        false => print(out, &answer(report.routes.first())),
    }
}

fn print(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}
