//! From names, invoices and balances to payments, and from routes to what nodes take.

use std::time::Duration;

use gmcp_lightning::{Balance, ChannelId, Error, Names, Question, Request, Warning};

use crate::{amounts, best, graph, key, policy};

fn said(warnings: Vec<Warning>) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}

#[test]
fn balances_add_names_and_channels() {
    let graph = graph([policy(1, 1, 2).with_fee(7, 0)]);
    let names = Names::new(&graph).unwrap();
    let own = |channel, peer| Balance::new(ChannelId::new(channel), 500).with_peer(key(peer));
    let request = Request::new(None, Some(vec![own(8, 1), own(9, 3)]));
    let [stranger, private] = [0, 3].map(|node| key(node).to_string());
    assert_eq!(request.node(&names, &private), Ok(key(3)));
    assert_eq!(request.node(&names, &stranger), Err(Error::UnknownName));
    assert_eq!(request.sender(&names, &stranger), Ok(key(0)));
    let without_balances = Request::default().sender(&names, &stranger);
    assert_eq!(without_balances, Err(Error::UnknownName));

    let request = request.avoiding(&[], &[9, 10].map(ChannelId::new));
    assert_eq!(
        said(request.warnings(&names, [&*private, &stranger], Duration::ZERO)),
        [
            &format!("the graph has no node {stranger}; it is taken to own the balances"),
            "there is no channel 0x0x10"
        ]
    );
    let payment = request.payment(key(0), Some(key(2))).unwrap();
    assert_eq!(request.question(None), Ok(Question::Max));
    assert_eq!(amounts(&best(&graph, &payment, Question::Max)), [500, 493]);
    let nobody = request.payment(key(0), None);
    assert_eq!(nobody.unwrap_err(), Error::PayeeOrInvoice);
}

#[cfg(not(feature = "invoice"))]
#[test]
fn a_build_without_invoices_says_so() {
    let invoice = include_str!("invoice.txt").parse::<gmcp_lightning::Invoice>();
    assert_eq!(invoice.unwrap_err(), Error::InvoicesOff);
}

#[cfg(feature = "rayon")]
#[test]
fn a_batch_answers_each_row_in_its_place() {
    let graph = graph([
        policy(1, 0, 1),
        policy(2, 1, 2).with_fee(7, 0).with_maximum(90),
    ]);
    let rows = Vec::from_iter(0..200);
    let query = |&amount: &u64| Ok((crate::pay(0, 2), Question::Amount(amount)));
    let summaries = gmcp_lightning::ask_all(&graph, &rows, true, query).unwrap();
    assert_eq!(summaries.len(), rows.len());
    for (amount, summary) in rows.into_iter().zip(summaries) {
        let expected = match amount {
            0 => Err(Error::ZeroAmount),
            1..=90 => Ok((amount + 7, amount, None)),
            _ => Ok((0, 0, None)),
        };
        let found = summary.map(|it| (it.sent_msat, it.delivered_msat, it.violation));
        assert_eq!(found, expected);
    }
}
