//! Answers for people.

use std::io::{self, Write};

use gmcp_io::escape;
use gmcp_lightning::{Answer, Graph, NodeKey, Question, Route, Status};

use crate::render::text::{Align, table};

const KEY_DIGITS: usize = 16;
/// An alias is 32 bytes in gossip. Only a file that was edited has more.
const ALIAS_CHARACTERS: usize = 32;

/// One line on the whole route, then its hops. The alias comes last, so that a misleading one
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
    writeln!(out, "\n")?;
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

/// What is known, if the answer is only bounded.
pub(super) fn bound(answer: &Answer, question: Question) -> Option<String> {
    let bound = answer.bound_msat()?;
    let found = match answer.route() {
        Some(_) => "the route is not proved the best",
        None => "no route was found, but there may be one",
    };
    let beats = match question {
        Question::Amount(_) => "sends less",
        _ => "delivers more",
    };
    Some(format!(
        "{found}; none {beats} than {bound} msat (--max-labels sets the effort)"
    ))
}
