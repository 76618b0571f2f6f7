//! Answers for people.

use std::io::{self, Write};

use gmcp_io::escape;
use gmcp_lightning::{Graph, NodeKey, Report, Route, Status};

use crate::render::text::{Align, table};

const KEY_DIGITS: usize = 16;
/// An alias is 32 bytes in gossip. Only a file that was edited has more.
const ALIAS_CHARACTERS: usize = 32;

/// Two lines on the whole route, then its hops. The alias comes last, so that a misleading one
/// cannot pass for a figure.
pub(super) fn route(
    out: &mut dyn Write,
    graph: &Graph,
    route: &Route,
    status: Status,
) -> io::Result<()> {
    let (delivered, sent, fee) = (route.delivered_msat(), route.sent_msat(), route.fee_msat());
    write!(
        out,
        "{status}: {delivered} msat arrive of {sent} sent; the fees are {fee} msat"
    )?;
    if route.padding_msat() > 0 {
        write!(out, ", of which {} are padding", route.padding_msat())?;
    }
    writeln!(
        out,
        "\nthe chance of success is {}\n",
        percent(route.chance())
    )?;
    let columns = [
        ("channel", Align::Left),
        ("carries", Align::Right),
        ("time lock", Align::Right),
        ("to", Align::Left),
        ("its fee", Align::Right),
        ("alias", Align::Left),
    ];
    let rows = route.hops().iter().map(|hop| {
        let fee = match hop.padding_msat() {
            0 => hop.fee_msat().to_string(),
            padding => format!("{} + {padding} padding", hop.fee_msat() - padding),
        };
        [
            hop.channel().to_string(),
            hop.amount_msat().to_string(),
            hop.cltv().to_string(),
            hop.to().to_string()[..KEY_DIGITS].into(),
            fee,
            alias(graph, hop.to()),
        ]
    });
    table(out, columns, rows)
}

fn alias(graph: &Graph, node: NodeKey) -> String {
    let alias = graph.alias(node).unwrap_or_default().chars();
    escape::terminal(&alias.take(ALIAS_CHARACTERS).collect::<String>()).into_owned()
}

/// A line for each route.
pub(super) fn trade_off(out: &mut dyn Write, routes: &[Route], status: Status) -> io::Result<()> {
    let delivered = routes.first().map_or(0, Route::delivered_msat);
    writeln!(
        out,
        "{status}: the routes for {delivered} msat that no other beats in both fees and chance\n"
    )?;
    let columns = [
        ("fees", Align::Right),
        ("chance", Align::Right),
        ("time lock", Align::Right),
        ("channels", Align::Left),
    ];
    let rows = routes.iter().map(|route| {
        let channels = route.hops().iter().map(|hop| hop.channel().to_string());
        [
            route.fee_msat().to_string(),
            percent(route.chance()),
            route.cltv().to_string(),
            Vec::from_iter(channels).join(" "),
        ]
    });
    table(out, columns, rows)
}

/// Rounding must not make a route look certain, or hopeless.
fn percent(chance: f64) -> String {
    match 100.0 * chance {
        ..0.01 => "<0.01%".into(),
        99.99..100.0 => "99.99%".into(),
        percent => format!("{percent:.2}%"),
    }
}

/// What a search was to find.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    LeastSent,
    LeastWithAttempts,
    MostDelivered,
    TradeOff,
}

/// Why the answer is not optimal, if it is not.
pub(super) fn caveat(report: &Report, aim: Aim) -> Option<String> {
    if let Some(obstacle) = report.obstacle {
        return Some(format!("no route: {obstacle}"));
    }
    let bound = report.bound_msat?;
    let found = match aim {
        _ if report.routes.is_empty() => "no route was found, but there may be one",
        Aim::TradeOff => "the list may be incomplete",
        _ => "the route is not proved the best",
    };
    let beats = match aim {
        Aim::LeastSent => "sends less",
        Aim::LeastWithAttempts => "has a sum of amount, fees and attempt costs of less",
        Aim::MostDelivered => "delivers more",
        Aim::TradeOff => "that is missing sends less",
    };
    Some(format!(
        "{found}; none {beats} than {bound} msat (--max-labels sets the effort)"
    ))
}
