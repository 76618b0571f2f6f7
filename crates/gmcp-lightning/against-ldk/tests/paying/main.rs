//! Pays gmcp's routes through real LDK nodes. Their gossip, listings and invoices go through the
//! library's readers and requests, and what is sent is the exported route.

mod network;

use gmcp_lightning::{Graph, Payment, Question, Route, Router, Software};
use lightning::routing::router::RouteHop;

use network::{Network, Outcome, PRIVATE, route_hops};

/// A payment between two nodes.
#[derive(Clone, Copy)]
struct Order {
    sender: usize,
    payee: usize,
    question: Question,
    /// The peers by which a circular route leaves and returns.
    circle: Option<[usize; 2]>,
    weighs_chance: bool,
}

fn order(sender: usize, payee: usize, question: Question) -> Order {
    Order {
        sender,
        payee,
        question,
        circle: None,
        weighs_chance: false,
    }
}

struct Payer {
    network: Network,
    graph: Graph,
}

impl Payer {
    fn new() -> Self {
        let network = Network::new();
        let graph = network.graph();
        Self { network, graph }
    }

    /// Finds a route for a new invoice, and sends it after `change` has had its way with the hops.
    fn attempt(&self, order: Order, change: impl FnOnce(&mut [RouteHop])) -> (Route, Outcome) {
        let network = &self.network;
        let (amount, asked) = match order.question {
            Question::Amount(msat) => (Some(msat), None),
            other => (None, Some(other)),
        };
        let invoice = network.invoice(order.payee, amount);
        let end = |side: usize| Some(network.channel(order.sender, order.circle?[side]));
        let request = (network.request(&self.graph, order.sender, &invoice))
            .with_end_channels(end(0), end(1));
        let mut payment = request.payment(network.key(order.sender), None).unwrap();
        if order.weighs_chance {
            payment = payment.with_attempt_cost(Payment::ATTEMPT_COST);
        }
        let answer = Router::new().ask(&self.graph, &payment, request.question(asked).unwrap());
        let route = answer.unwrap().route().unwrap().clone();
        let (exported, _) = request.export(route.hops(), Software::Cln).unwrap();
        let mut hops = route_hops(&serde_json::from_str(&exported).unwrap());
        change(&mut hops);
        let outcome = network.pay(order.sender, &invoice, hops);
        (route, outcome)
    }

    #[track_caller]
    fn pay(&self, order: Order) -> Route {
        let (route, outcome) = self.attempt(order, |_| {});
        assert_eq!(outcome, paid(&route), "{route:?}");
        route
    }

    /// Pays, and checks that no forwarder would have taken a millisatoshi or a block less.
    #[track_caller]
    fn pay_with_nothing_to_spare(&self, order: Order) -> Route {
        let route = self.pay(order);
        for at in 0..route.hops().len() - 1 {
            let short_fee = self.attempt(order, |hops| hops[at].fee_msat -= 1);
            let short_delta = self.attempt(order, |hops| hops[at].cltv_expiry_delta -= 1);
            for (tried, outcome) in [short_fee, short_delta] {
                assert_eq!(tried, route);
                assert!(matches!(outcome, Outcome::Refused(_)), "{at} of {route:?}");
            }
        }
        route
    }
}

fn paid(route: &Route) -> Outcome {
    Outcome::Paid {
        msat: route.delivered_msat(),
        fee_msat: route.fee_msat(),
    }
}

#[test]
fn nodes_pay_each_kind_of_route_and_refuse_any_less() {
    let payer = Payer::new();
    let amount = Question::Amount;

    let hinted = order(0, PRIVATE, amount(12_345_678));
    let route = payer.pay_with_nothing_to_spare(hinted);
    assert!(!payer.graph.contains(route.hops()[3].channel()));
    let (_, short) = payer.attempt(hinted, |hops| hops[3].fee_msat -= 1);
    assert!(matches!(short, Outcome::Refused(_)));

    let padded = payer.pay_with_nothing_to_spare(order(4, 0, amount(1)));
    assert!(padded.padding_msat() > 0);

    let circular = Order {
        circle: Some([1, 2]),
        ..order(0, 0, amount(50_000_001))
    };
    assert_eq!(payer.pay_with_nothing_to_spare(circular).hops().len(), 3);

    payer.pay(order(PRIVATE, 1, amount(777_777)));
    payer.pay(order(2, 3, Question::Budget(9_999_999)));
    payer.pay(order(5, 1, Question::Max));

    let cheapest = order(2, 3, amount(100_000_000));
    let weighted = Order {
        weighs_chance: true,
        ..cheapest
    };
    assert!(payer.pay(weighted).chance() >= payer.pay(cheapest).chance());
}

#[test]
fn every_node_pays_every_other() {
    let payer = Payer::new();
    for one in 0..=PRIVATE {
        for other in 0..one {
            // The first is the least that every node accepts. The second has its fees rounded.
            payer.pay(order(one, other, Question::Amount(25_000)));
            payer.pay(order(other, one, Question::Amount(7_654_321)));
        }
    }
}

#[test]
fn the_margin_outlasts_new_blocks_and_a_retry_goes_round_a_dry_channel() {
    let mut payer = Payer::new();
    let small = order(0, 3, Question::Amount(1_000_000));
    payer.network.mine(3, 3);
    payer.pay(small);
    let (_, bare) = payer.attempt(small, |hops| hops[1].cltv_expiry_delta -= 3);
    assert!(matches!(bare, Outcome::Refused(_)));
    payer.network.level_heights();

    // Node 1 spends most of its side of the channel, which the gossip does not show.
    let dry = payer.network.channel(1, 3);
    for _ in 0..2 {
        let draining = payer.pay(order(1, 3, Question::Amount(300_000_000)));
        assert_eq!(draining.hops()[0].channel(), dry);
    }
    let large = order(0, 3, Question::Amount(200_000_000));
    let (route, outcome) = payer.attempt(large, |_| {});
    assert_eq!(outcome, Outcome::Refused(Some(dry)));
    payer.graph.learn_failure(route.hops(), dry).unwrap();
    assert!(payer.pay(large).fee_msat() > route.fee_msat());
}
