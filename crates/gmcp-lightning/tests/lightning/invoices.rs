use std::time::Duration;

use gmcp_lightning::{Balance, Error, Invoice, Names, Policy, Question, Request, Router};

use crate::{amounts, best, graph, key, said};

/// BOLT 11's example with a route hint of two hops.
const HINTED: &str = include_str!("invoice.txt").trim_ascii();

#[test]
fn an_invoice_gives_its_payee_amount_and_hints() {
    let invoice: Invoice = format!(" LIGHTNING:{}\n", HINTED.to_uppercase())
        .parse()
        .unwrap();
    let payee = "03e7156ae33b0a208d0744199163177e909e80176e55d97a2f221ede0f934dd9ad";
    assert_eq!(invoice.payee().to_string(), payee);
    assert_eq!(invoice.amount_msat(), Some(2_000_000_000));
    assert_eq!(
        (invoice.final_cltv(), invoice.payment_secret()),
        (18, [0x11; 32])
    );
    let is_expired_after =
        |seconds: u64| invoice.is_expired_at(Duration::from_secs(1_496_314_658 + seconds));
    assert_eq!([3599, 3601].map(is_expired_after), [false, true]);

    let entry = "029e03a901b85534ff1e92c43c74431f7ce72046060fcf7a95c37e148f78c77255";
    let own = Policy::new("1x1x1".parse().unwrap(), key(0), entry.parse().unwrap());
    let route = best(
        &graph([own]),
        &invoice.payment(key(0)),
        Question::Amount(2_000_000_000),
    );
    // 2 msat and 30 ppm on the last channel; 1 msat and 20 ppm on the one before.
    assert_eq!(
        amounts(&route),
        [2_000_100_004, 2_000_060_002, 2_000_000_000]
    );
    assert_eq!(route.cltv(), 3 + 4 + 18 + 3);
    assert_eq!(route.hops()[1].channel().to_string(), "66051x263430x1800");
}

#[test]
fn a_damaged_invoice_is_an_error() {
    let cut = (0..HINTED.len()).map(|end| HINTED[..end].to_owned());
    for text in cut.chain([HINTED.replace("20m", "21m"), "\u{1b}[2Jlnbc1é".into()]) {
        let error = text.parse::<Invoice>().unwrap_err();
        assert!(matches!(error, Error::InvalidInvoice { .. }));
        assert!(!error.to_string().contains(char::is_control));
    }
}

/// Made-up signet invoices for 1,000 sat and 80 blocks, which differ in their features.
fn of_kind(kind: &str) -> &'static str {
    let mut lines = include_str!("invoice_kinds.txt").lines();
    lines.find_map(|line| line.strip_prefix(kind)).unwrap()
}

#[test]
fn other_kinds_of_request_are_called_unsupported() {
    for (text, kind) in [
        (of_kind("amp"), "AMP invoices"),
        (of_kind("blinded"), "blinded paths"),
        (of_kind("unknown"), "an unknown feature"),
        ("lightning:lno1qcp4256ypq", "BOLT 12"),
        ("LNI1QQGDS4GW", "BOLT 12"),
        ("LNURL1DP68GURN8GHJ7", "LNURL"),
        ("shop1@example.com", "Lightning addresses"),
    ] {
        let said = text.parse::<Invoice>().unwrap_err().to_string();
        assert!(
            said.contains(kind) && said.contains("unsupported"),
            "{said}"
        );
    }
}

#[test]
fn an_invoices_network_expiry_and_margin_are_checked() {
    let (graph, invoice) = (graph([]), of_kind("metadata").parse::<Invoice>().unwrap());
    let warnings = |final_cltv, seconds: u64| {
        let request = Request::new(Some(invoice.clone())).with_final_cltv(final_cltv)?;
        let now = Duration::from_secs(1_700_000_000 + seconds);
        Ok::<_, Error>(said(&request.warnings(
            &graph,
            &Names::new(&graph)?,
            &[],
            now,
        )))
    };
    let signet = "the invoice is for signet, not for mainnet";
    assert_eq!(warnings(None, 3600).unwrap(), [signet]);
    assert_eq!(
        warnings(Some(83), 3601).unwrap(),
        ["the invoice has expired", signet]
    );
    assert!(warnings(Some(82), 0).unwrap()[1].starts_with("below 83 blocks"));
    assert!(matches!(
        warnings(Some(79), 0),
        Err(Error::ShortFinalCltv { wanted: 80, .. })
    ));
    assert_eq!(HINTED.parse::<Invoice>().unwrap().test_network(), None);
}

#[cfg(feature = "std")]
#[test]
fn only_lnd_loses_the_metadata() {
    use gmcp_lightning::{Software, Warning};

    let invoice: Invoice = of_kind("metadata").parse().unwrap();
    let own = Policy::new("1x1x1".parse().unwrap(), key(0), invoice.payee());
    let route = best(&graph([own]), &invoice.payment(key(0)), Question::Amount(9));
    let request = Request::new(Some(invoice));
    let (exported, warnings) = request.export(route.hops(), Software::Lnd(100)).unwrap();
    let hop = &exported.parse::<serde_json::Value>().unwrap()["routes"][0]["hops"][0];
    assert_eq!(
        (hop["metadata"].as_str(), hop["expiry"].as_u64()),
        (Some("abcd"), Some(183))
    );
    assert_eq!(warnings, [Warning::DroppedMetadata]);
    assert_eq!(request.export(route.hops(), Software::Cln).unwrap().1, []);
}

#[test]
fn a_hint_from_the_sender_is_no_proof_of_a_channel() {
    let invoice: Invoice = HINTED.parse().unwrap();
    let hint = invoice.hints()[0];
    let answer = |graph, balances| {
        let request = Request::new(Some(invoice.clone())).with_balances(&graph, balances);
        let payment = request.payment(hint.from(), None).unwrap();
        let question = request.question(None).unwrap();
        let report = request.answer(&mut Router::new(), &graph, &payment, question, false);
        report
            .map(|it| (it.routes.len(), said(&it.warnings)))
            .unwrap()
    };
    let warning = format!(
        "only the invoice's hint says that the sender has channel {}",
        hint.channel()
    );
    assert_eq!(answer(graph([]), None), (1, vec![warning]));
    assert_eq!(answer(graph([hint]), None), (1, vec![]));
    let own = Balance::new(hint.channel(), u64::MAX).with_peer(hint.to());
    assert_eq!(answer(graph([]), Some(vec![own])), (1, vec![]));
    assert_eq!(answer(graph([]), Some(vec![])), (0, vec![]));
}
