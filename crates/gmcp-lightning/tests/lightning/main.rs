//! The crate as a wallet uses it.

#[cfg(feature = "invoice")]
mod invoices;
mod liquidity;
#[cfg(feature = "std")]
mod listings;
mod oracle;
mod payer;
mod properties;
#[cfg(feature = "std")]
mod reading;
mod requests;
mod rules;
mod updates;
mod weighing;

use gmcp_lightning::{
    Answer, ChannelId, Graph, NodeKey, Obstacle, Payment, Policy, Question, Route, Router, Status,
    Warning, verify,
};

fn key(node: usize) -> NodeKey {
    let mut bytes = [2; 33];
    bytes[1..5].copy_from_slice(&(node as u32).to_be_bytes());
    NodeKey::new(bytes)
}

fn policy(channel: u64, from: usize, to: usize) -> Policy {
    Policy::new(ChannelId::new(channel), key(from), key(to))
}

fn graph(policies: impl IntoIterator<Item = Policy>) -> Graph {
    Graph::from_policies(policies).unwrap()
}

fn pay(from: usize, to: usize) -> Payment {
    Payment::new(key(from), key(to))
}

/// An answer whose route, if any, has been verified.
#[track_caller]
fn ask(graph: &Graph, payment: &Payment, question: Question) -> Answer {
    let answer = Router::new().ask(graph, payment, question).unwrap();
    if let Some(route) = answer.route() {
        verify(graph, payment, question, route).unwrap();
    }
    answer
}

#[track_caller]
fn best(graph: &Graph, payment: &Payment, question: Question) -> Route {
    let answer = ask(graph, payment, question);
    assert_eq!(answer.status(), Status::Optimal);
    answer.route().unwrap().clone()
}

#[track_caller]
fn obstacle(graph: &Graph, payment: &Payment, question: Question) -> Obstacle {
    assert_eq!(ask(graph, payment, question).status(), Status::Impossible);
    Router::new().explain(graph, payment, question).unwrap()
}

fn said(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}

fn amounts(route: &Route) -> Vec<u64> {
    route.hops().iter().map(|hop| hop.amount_msat()).collect()
}

fn channels(route: &Route) -> Vec<u64> {
    route
        .hops()
        .iter()
        .map(|hop| hop.channel().number())
        .collect()
}
