use alloc::vec::Vec;
use core::fmt;

use crate::{ChannelId, NodeKey};

/// The best route that was found, and what is proved about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) route: Option<Route>,
    pub(crate) bound: Option<u64>,
}

/// What is proved about an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No route is better.
    Optimal,
    /// There is no route. [`Router::explain`](crate::Router::explain) says why.
    Impossible,
    /// The search ran out of labels. A route, if there is one, is valid but may not be the best.
    Bounded,
}

impl Answer {
    /// What is proved.
    pub fn status(&self) -> Status {
        Status::of(self.bound, self.route.is_some())
    }

    /// The best route that was found.
    pub fn route(&self) -> Option<&Route> {
        self.route.as_ref()
    }

    /// For a bounded answer: no route sends less than this for
    /// [`Question::Amount`](crate::Question::Amount), or delivers more for the other questions.
    /// With an attempt cost, it bounds what is sent plus that cost over the chance.
    pub fn bound_msat(&self) -> Option<u64> {
        self.bound
    }
}

/// The routes that no other beats in both fee and chance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TradeOff {
    pub(crate) routes: Vec<Route>,
    pub(crate) bound: Option<u64>,
}

impl TradeOff {
    /// What is proved. An optimal list is complete.
    pub fn status(&self) -> Status {
        Status::of(self.bound, !self.routes.is_empty())
    }

    /// The routes, from the cheapest to the likeliest.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// For a bounded list: it is complete for the routes that send less than this.
    pub fn bound_msat(&self) -> Option<u64> {
        self.bound
    }
}

impl Status {
    fn of(bound: Option<u64>, has_route: bool) -> Self {
        match bound {
            Some(_) => Self::Bounded,
            None if has_route => Self::Optimal,
            None => Self::Impossible,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optimal => "optimal",
            Self::Impossible => "impossible",
            Self::Bounded => "bounded",
        })
    }
}

/// One or more channels from the sender to the payee, with what each carries.
///
/// Two routes are equal if their hops are, whatever was known of their chances.
#[derive(Clone, Debug)]
pub struct Route {
    pub(crate) hops: Vec<Hop>,
    pub(crate) chance: f64,
}

impl PartialEq for Route {
    fn eq(&self, other: &Self) -> bool {
        self.hops == other.hops
    }
}

impl Eq for Route {}

impl Route {
    /// The hops, from the sender's own channel on.
    pub fn hops(&self) -> &[Hop] {
        &self.hops
    }

    /// What leaves the sender.
    pub fn sent_msat(&self) -> u64 {
        self.hops[0].amount
    }

    /// What reaches the payee.
    pub fn delivered_msat(&self) -> u64 {
        self.hops[self.hops.len() - 1].amount
    }

    /// All fees, padding included.
    pub fn fee_msat(&self) -> u64 {
        self.sent_msat() - self.delivered_msat()
    }

    /// The part of the fees that only meets minima.
    pub fn padding_msat(&self) -> u64 {
        self.hops.iter().map(Hop::padding_msat).sum()
    }

    /// The chance that every channel has the liquidity, from what was known at the search.
    ///
    /// Each direction's liquidity is taken to be uniform between its
    /// [bounds](crate::Graph::set_liquidity), at first 0 and the capacity. A channel with a
    /// [`Balance`](crate::Balance) is certain, and so is a hint without bounds.
    pub fn chance(&self) -> f64 {
        self.chance
    }

    /// The sender's time lock, in blocks from now.
    pub fn cltv(&self) -> u32 {
        self.hops[0].cltv
    }
}

/// One channel of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub(crate) channel: ChannelId,
    pub(crate) from: NodeKey,
    pub(crate) to: NodeKey,
    pub(crate) amount: u64,
    pub(crate) fee: u64,
    pub(crate) padding: u64,
    pub(crate) cltv: u32,
}

impl Hop {
    /// The channel.
    pub fn channel(&self) -> ChannelId {
        self.channel
    }

    /// The node that the payment leaves.
    pub fn from(&self) -> NodeKey {
        self.from
    }

    /// The node that the payment reaches.
    pub fn to(&self) -> NodeKey {
        self.to
    }

    /// BOLT 7's direction: 0 if the payment leaves the lesser key, and otherwise 1.
    pub fn direction(&self) -> u8 {
        u8::from(self.from > self.to)
    }

    /// What the channel carries.
    pub fn amount_msat(&self) -> u64 {
        self.amount
    }

    /// What the node that is reached keeps for forwarding, padding included.
    pub fn fee_msat(&self) -> u64 {
        self.fee
    }

    /// How much the amount was raised to meet the channel's minimum.
    pub fn padding_msat(&self) -> u64 {
        self.padding
    }

    /// The time lock on the channel, in blocks from now.
    pub fn cltv(&self) -> u32 {
        self.cltv
    }
}

/// Why a question has no route. If no amount at all can arrive, it is the reason for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The sender is among the nodes to avoid.
    SenderAvoided,
    /// The payee is among the nodes to avoid.
    PayeeAvoided,
    /// No chain of usable channels leads to the payee.
    NoChannel,
    /// No chain of usable channels has the first and the last channel that were asked for.
    EndChannels,
    /// Every route breaks the limit on hops or on time lock.
    Limits,
    /// The amount is more than any route carries.
    #[non_exhaustive]
    TooLarge {
        /// What the route for [`Question::Max`](crate::Question::Max) delivers, if it is proved best.
        most_msat: Option<u64>,
    },
    /// Every route would carry less than the minimum of one of its channels.
    #[non_exhaustive]
    BelowMinimum {
        /// The next larger amount that can arrive, if that is known.
        next_msat: Option<u64>,
    },
    /// Padding is forbidden, and with it there would be a route.
    NeedsPadding,
    /// The budget, the balances or the channels' maxima leave nothing after fees.
    NothingLeft,
    /// There would be a route, but for the bounds on liquidity that were set or learnt.
    Liquidity,
    /// Every route's fee is above the limit.
    #[non_exhaustive]
    FeeLimit {
        /// The fee of the cheapest route for an amount, if it is proved cheapest.
        least_msat: Option<u64>,
    },
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SenderAvoided => f.write_str("the sender is among the nodes to avoid"),
            Self::PayeeAvoided => f.write_str("the payee is among the nodes to avoid"),
            Self::NoChannel => f.write_str("no channel leads from the sender to the payee"),
            Self::EndChannels => {
                f.write_str("no chain of usable channels has the given first or last channel")
            }
            Self::Limits => f.write_str("every route breaks the limit on hops or on time lock"),
            Self::TooLarge { most_msat } => {
                f.write_str("the amount is too large")?;
                most_msat.map_or(Ok(()), |most| {
                    write!(f, "; the most that can arrive is {most} msat")
                })
            }
            Self::BelowMinimum { next_msat } => {
                f.write_str("on every route, the amount is below a minimum")?;
                next_msat.map_or(Ok(()), |next| {
                    write!(f, "; the next amount that can arrive is {next} msat")
                })
            }
            Self::NeedsPadding => f.write_str("every route needs padding to meet a minimum"),
            Self::Liquidity => {
                f.write_str("every route has a channel that is known to lack the liquidity")
            }
            Self::FeeLimit { least_msat } => {
                f.write_str("every route's fee is above the limit")?;
                least_msat.map_or(Ok(()), |least| write!(f, "; the least fee is {least} msat"))
            }
            Self::NothingLeft => f.write_str("too little can be sent to leave anything after fees"),
        }
    }
}
