//! Replays a route from the policies as they were given. It shares no code with the searches.

use crate::{ChannelId, Graph, Hop, Payment, Policy, Question, Route};

/// The first rule that a route breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at channel {channel}, {rule}")]
pub struct Violation {
    channel: ChannelId,
    rule: &'static str,
}

impl Violation {
    /// The channel at which the rule is broken.
    pub fn channel(&self) -> ChannelId {
        self.channel
    }
}

/// Checks that every node on `route` would accept it, and that it keeps to `payment` and
/// `question`. It does not prove the route optimal.
///
/// It also tells whether a route still holds after the graph was updated.
pub fn verify(
    graph: &Graph,
    payment: &Payment,
    question: Question,
    route: &Route,
) -> Result<(), Violation> {
    let hops = route.hops();
    for (at, hop) in hops.iter().enumerate() {
        let checked = match at.checked_sub(1) {
            None => check_first(graph, payment, question, hop),
            Some(before) => check_forwarding(graph, payment, &hops[before], hop),
        };
        checked
            .and_then(|()| check_place(payment, hops, at))
            .and_then(|()| check_liquidity(graph, hop))
            .and_then(|()| match hops.get(at + 1) {
                Some(_) => Ok(()),
                None => check_last(payment, question, &hops[0], hop),
            })
            .map_err(|rule| Violation {
                channel: hop.channel,
                rule,
            })?;
    }
    Ok(())
}

type Checked = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn check_first(graph: &Graph, payment: &Payment, question: Question, hop: &Hop) -> Checked {
    require(hop.from == payment.sender, "the sender is another node")?;
    require(hop.cltv <= payment.max_cltv, "the time lock is too long")?;
    require(hop.amount <= question.budget(), "the budget is exceeded")?;
    let is_chosen = payment.out_channel.is_none_or(|it| it == hop.channel);
    require(is_chosen, "the first channel is another")?;
    let Some(balances) = &payment.balances else {
        return check_bounds(&policy(graph, payment, hop)?, hop);
    };
    let covering = balances.iter().find(|balance| {
        balance.channel == hop.channel
            && balance.peer.is_none_or(|peer| peer == hop.to)
            && (balance.minimum..=balance.spendable).contains(&hop.amount)
    });
    let is_active = covering
        .ok_or("the sender cannot spend the amount")?
        .is_active;
    let public = graph.policy(hop.channel, hop.from);
    public.map_or(Ok(()), |policy| {
        check_bounds(&policy.with_enabled(is_active || policy.is_enabled()), hop)
    })
}

fn check_forwarding(graph: &Graph, payment: &Payment, incoming: &Hop, hop: &Hop) -> Checked {
    require(incoming.to == hop.from, "the route has a gap")?;
    require(graph.relays(hop.from), "the node does not relay payments")?;
    let policy = policy(graph, payment, hop)?;
    check_bounds(&policy, hop)?;
    let is_delay_kept =
        u64::from(incoming.cltv) >= u64::from(hop.cltv) + u64::from(policy.cltv_delta());
    require(is_delay_kept, "the time lock's delta is too short")?;

    let with_fee = |amount: i128, base: i128, ppm: i128| amount + base + amount * ppm / 1_000_000;
    let (base, ppm) = policy.fee();
    let subtotal = with_fee(hop.amount.into(), base.into(), ppm.into());
    let back = graph.policy(incoming.channel, incoming.to);
    let back = back.filter(|policy| policy.to() == incoming.from);
    let (base, ppm) = back.map_or((0, 0), |policy| policy.inbound_fee());
    let paid = i128::from(incoming.amount);
    let owed = with_fee(subtotal, base.into(), ppm.into()).max(hop.amount.into());
    require(paid >= owed, "the fee is too low")?;
    let undiscounted = with_fee(subtotal, base.max(0).into(), ppm.max(0).into());
    require(payment.may_pad || paid <= undiscounted, "the fee is padded")
}

fn check_place(payment: &Payment, hops: &[Hop], at: usize) -> Checked {
    let (earlier, hop) = (&hops[..at], &hops[at]);
    let is_new = earlier.iter().all(|other| other.from != hop.to);
    let closes_a_circle =
        at + 1 == hops.len() && hop.to == payment.sender && hop.channel != hops[0].channel;
    require(is_new || closes_a_circle, "a node is visited twice")?;
    let has_hops_left = earlier.len() < payment.max_hops as usize;
    require(has_hops_left, "there are too many hops")?;
    let is_avoided = payment.avoided_channels.contains(&hop.channel)
        || payment.avoided_nodes.contains(&hop.from)
        || payment.avoided_nodes.contains(&hop.to);
    require(
        !is_avoided,
        "the channel or one of its ends is to be avoided",
    )
}

fn check_liquidity(graph: &Graph, hop: &Hop) -> Checked {
    let most = graph.bounds(hop.channel, [hop.from, hop.to]).most;
    require(hop.amount <= most, "the amount is above the liquidity")
}

fn check_last(payment: &Payment, question: Question, first: &Hop, hop: &Hop) -> Checked {
    require(hop.to == payment.payee, "the payee is another node")?;
    let is_chosen = payment.in_channel.is_none_or(|it| it == hop.channel);
    require(is_chosen, "the last channel is another")?;
    if let Some(balances) = &payment.balances
        && hop.to == payment.sender
    {
        let has_room = balances.iter().any(|balance| {
            balance.channel == hop.channel
                && balance.peer.is_none_or(|peer| peer == hop.from)
                && balance.receivable.is_none_or(|it| hop.amount <= it)
        });
        require(has_room, "the sender cannot receive the amount")?;
    }
    let fee = first.amount.saturating_sub(hop.amount);
    let is_affordable = payment.max_fee.is_none_or(|it| fee <= it.of(hop.amount));
    require(is_affordable, "the fees are above the limit")?;
    let has_time_left = hop.cltv >= payment.final_cltv;
    require(has_time_left, "the final delta is too short")?;
    let is_as_asked = match question {
        Question::Amount(amount) => hop.amount == amount,
        Question::Budget(_) | Question::Max => hop.amount > 0,
    };
    require(is_as_asked, "the wrong amount arrives")
}

fn check_bounds(policy: &Policy, hop: &Hop) -> Checked {
    require(policy.is_enabled(), "the direction is disabled")?;
    let meets_minimum = hop.amount >= policy.minimum();
    require(meets_minimum, "the amount is below the minimum")?;
    let meets_maximum = hop.amount <= policy.maximum();
    require(meets_maximum, "the amount is above the maximum")
}

fn policy(graph: &Graph, payment: &Payment, hop: &Hop) -> Result<Policy, &'static str> {
    let public = graph.policy(hop.channel, hop.from);
    (public.iter().chain(&payment.hints))
        .find(|policy| (policy.channel, policy.from, policy.to) == (hop.channel, hop.from, hop.to))
        .copied()
        .ok_or("the direction has no policy")
}
