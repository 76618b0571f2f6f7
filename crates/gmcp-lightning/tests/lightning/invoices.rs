use std::time::Duration;

use gmcp_lightning::{Error, Invoice, Policy, Question};

use crate::{amounts, best, graph, key};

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
    assert_eq!(route.cltv(), 3 + 4 + 18);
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
