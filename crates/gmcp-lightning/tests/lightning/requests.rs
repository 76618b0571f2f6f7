//! From names, invoices and balances to payments, and from routes to what nodes take.

use std::time::Duration;

use gmcp_lightning::{
    Balance, ChannelId, Error, Names, Payment, Price, Question, Request, Router, parse_attempt_cost,
};

use crate::{amounts, best, graph, key, policy, said};

#[test]
fn balances_add_names_and_channels() {
    let graph = graph([policy(1, 1, 2).with_fee(7, 0)]);
    let names = Names::new(&graph).unwrap();
    let own = |channel, peer| Balance::new(ChannelId::new(channel), 500).with_peer(key(peer));
    let request = Request::new(None).with_balances(&graph, Some(vec![own(8, 1), own(9, 3)]));
    let [stranger, private] = [0, 3].map(|node| key(node).to_string());
    assert_eq!(request.node(&names, &private), Ok(key(3)));
    assert_eq!(request.node(&names, &stranger), Err(Error::UnknownName));
    assert_eq!(request.sender(&names, &stranger), Ok(key(0)));
    let without_balances = Request::default().sender(&names, &stranger);
    assert_eq!(without_balances, Err(Error::UnknownName));

    let request = request.avoiding(&[], &[9, 10].map(ChannelId::new));
    assert_eq!(
        said(&request.warnings(&graph, &names, &[&private, &stranger], Duration::ZERO)),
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

#[test]
fn a_price_is_an_amount_a_share_or_both() {
    for (text, base, ppm) in [
        ("20sat", 20_000, 0),
        ("0msat", 0, 0),
        ("0.5%", 0, 5000),
        (".0001 %", 0, 1),
        ("250%", 0, 2_500_000),
        ("200PPM", 0, 200),
        ("1% + 50 sats", 50_000, 10_000),
    ] {
        assert_eq!(text.parse(), Ok(Price::new(base, ppm)), "{text}");
    }
    for text in [
        "",
        "5",
        "-1%",
        "0.00001%",
        "1.5ppm",
        "1%+2%",
        "1sat+2sat",
        "1%+",
        "1e9%",
        "999999%",
        "auto",
    ] {
        assert!(text.parse::<Price>().is_err(), "{text}");
    }
    assert_eq!(parse_attempt_cost("auto"), Ok(Payment::ATTEMPT_COST));
    assert_eq!(parse_attempt_cost("100sat+0.1%"), Ok(Payment::ATTEMPT_COST));
}

#[test]
fn a_high_fee_draws_a_warning_unless_fees_are_limited() {
    let high = "the fees of 60001 msat are more than 1% of the amount plus 50 sat";
    for (fee, limit, routes, warnings) in [
        (60_000, None, 1, &[][..]),
        (60_001, None, 1, &[high]),
        (60_001, Some(60_001), 1, &[]),
        (60_001, Some(60_000), 0, &[]),
    ] {
        let graph = graph([policy(1, 0, 1), policy(2, 1, 2).with_fee(fee, 0)]);
        let request = Request::default().with_max_fee(limit.map(|msat| Price::new(msat, 0)));
        let payment = request.payment(key(0), Some(key(2))).unwrap();
        let question = Question::Amount(1_000_000);
        let report = request.answer(&mut Router::new(), &graph, &payment, question, false);
        let report = report.unwrap();
        assert_eq!(
            (report.routes.len(), report.obstacle.is_some()),
            (routes, routes == 0)
        );
        assert_eq!(said(&report.warnings), warnings);
    }
}

#[cfg(feature = "std")]
#[test]
fn a_ruinous_route_is_exported_only_within_a_limit() {
    use gmcp_lightning::{Software, Warning};

    let export = |fee, request: Request, software| {
        let graph = graph([policy(1, 0, 1), policy(2, 1, 2).with_fee(fee, 0)]);
        let route = best(&graph, &crate::pay(0, 2), Question::Amount(1000));
        request
            .export(route.hops(), software)
            .map(|(_, warnings)| warnings)
    };
    let plain = Request::default;
    assert_eq!(
        export(51_000, plain(), Software::Cln),
        Ok(vec![Warning::DefaultFinalCltv])
    );
    for software in [Software::Cln, Software::Lnd(1)] {
        let refusal = export(51_001, plain(), software).unwrap_err().to_string();
        assert_eq!(
            refusal,
            "the route would pay 51001 msat in fees to deliver 1000 msat"
        );
    }
    let limited = plain().with_max_fee(Some(Price::new(60_000, 0)));
    let limited = limited.with_final_cltv(Some(18)).unwrap();
    assert_eq!(
        export(51_001, limited, Software::Lnd(1)),
        Ok(vec![Warning::NoSecret])
    );
    assert_eq!(
        plain().export(&[], Software::Cln).err(),
        Some(Error::NoHops)
    );
}
