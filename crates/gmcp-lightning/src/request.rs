//! From what a payer gives to a [`Payment`] and a [`Question`], with the checks on the way.

use alloc::vec::Vec;
use core::time::Duration;

use crate::{
    Balance, ChannelId, Error, Graph, Invoice, Names, NodeKey, Payment, Policy, Price, Question,
    Warning,
};

/// What a payer gives besides the graph. One request serves any number of payments.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub(crate) invoice: Option<Invoice>,
    pub(crate) balances: Option<Vec<Balance>>,
    pub(crate) final_cltv: Option<u32>,
    pub(crate) max_fee: Option<Price>,
    out_channel: Option<ChannelId>,
    in_channel: Option<ChannelId>,
    avoided_nodes: Vec<NodeKey>,
    avoided_channels: Vec<ChannelId>,
}

impl Request {
    /// A request with the invoice to pay, if there is one.
    pub fn new(invoice: Option<Invoice>) -> Self {
        Self {
            invoice,
            ..Self::default()
        }
    }

    /// The sender's balances. A channel that has two ids goes by the one that `graph` has.
    #[must_use]
    pub fn with_balances(self, graph: &Graph, mut balances: Option<Vec<Balance>>) -> Self {
        for balance in balances.iter_mut().flatten() {
            if let Some(alias) = &mut balance.alias
                && graph.contains(*alias)
                && !graph.contains(balance.channel)
            {
                core::mem::swap(alias, &mut balance.channel);
            }
            let public = (balance.peer).and_then(|peer| graph.policy(balance.channel, peer));
            balance.inbound = balance.inbound.filter(|_| public.is_none());
        }
        Self { balances, ..self }
    }

    /// The blocks that the payee wants left, to which no margin is added. They may not be fewer
    /// than the invoice asks for.
    pub fn with_final_cltv(self, final_cltv: Option<u32>) -> Result<Self, Error> {
        match final_cltv.zip(self.invoice.as_ref().map(Invoice::final_cltv)) {
            Some((given, wanted)) if given < wanted => Err(Error::ShortFinalCltv { wanted }),
            _ => Ok(Self { final_cltv, ..self }),
        }
    }

    /// The most to pay in fees. Without a limit, a high fee draws a warning, and a ruinous one is
    /// not exported.
    #[must_use]
    pub fn with_max_fee(self, max_fee: Option<Price>) -> Self {
        Self { max_fee, ..self }
    }

    /// The channels by which routes must leave the sender and reach the payee.
    #[must_use]
    pub fn with_end_channels(mut self, first: Option<ChannelId>, last: Option<ChannelId>) -> Self {
        (self.out_channel, self.in_channel) = (first, last);
        self
    }

    /// Keeps routes away from these nodes and channels too.
    #[must_use]
    pub fn avoiding(mut self, nodes: &[NodeKey], channels: &[ChannelId]) -> Self {
        self.avoided_nodes.extend(nodes);
        self.avoided_channels.extend(channels);
        self
    }

    /// Like [`Names::find`], but a whole key may also be one that only the invoice or the
    /// balances have.
    pub fn node(&self, names: &Names<'_>, name: &str) -> Result<NodeKey, Error> {
        let private = name.parse().ok().filter(|&key| self.mentions(key));
        private.map_or_else(|| names.find(name), Ok)
    }

    /// Like [`node`](Self::node), but with balances any whole key will do, since a listing does
    /// not name its owner.
    pub fn sender(&self, names: &Names<'_>, name: &str) -> Result<NodeKey, Error> {
        let owner = name.parse().ok().filter(|_| self.balances.is_some());
        owner.map_or_else(|| self.node(names, name), Ok)
    }

    /// Like [`node`](Self::node), but the key may also be the sender's, for a circular route.
    pub fn payee(&self, names: &Names<'_>, name: &str, sender: NodeKey) -> Result<NodeKey, Error> {
        let own = name.parse().ok().filter(|&key| key == sender);
        own.map_or_else(|| self.node(names, name), Ok)
    }

    /// The payment to `payee`, or to the invoice's payee. Its other limits are the defaults.
    pub fn payment(&self, sender: NodeKey, payee: Option<NodeKey>) -> Result<Payment, Error> {
        let mut payment = match (&self.invoice, payee) {
            (Some(invoice), None) => invoice.payment(sender),
            (None, Some(payee)) => Payment::new(sender, payee),
            _ => return Err(Error::PayeeOrInvoice),
        };
        payment.final_cltv = self.final_cltv.unwrap_or(payment.final_cltv);
        payment.max_fee = self.max_fee;
        payment.balances.clone_from(&self.balances);
        payment.out_channel = self.out_channel.map(|id| self.usual_id(id));
        payment.in_channel = self.in_channel.map(|id| self.usual_id(id));
        let mut payment = payment
            .avoiding_nodes(self.avoided_nodes.iter().copied())
            .avoiding_channels(self.avoided_channels.iter().map(|&id| self.usual_id(id)));
        if payment.sender == payment.payee && payment.out_channel != payment.in_channel {
            open_private_ways_back(&mut payment);
        }
        Ok(payment)
    }

    /// What was `asked`, or else the invoice's amount. With neither it is [`Question::Max`].
    pub fn question(&self, asked: Option<Question>) -> Result<Question, Error> {
        match (asked, self.invoice.as_ref().map(Invoice::amount_msat)) {
            (Some(question), _) => Ok(question),
            (None, Some(amount)) => amount.map(Question::Amount).ok_or(Error::NoAmount),
            (None, None) => Ok(Question::Max),
        }
    }

    /// What is doubtful in the request and in the names of its `senders`. The time `now` counts
    /// from 1970.
    pub fn warnings(
        &self,
        graph: &Graph,
        names: &Names<'_>,
        senders: &[&str],
        now: Duration,
    ) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some(invoice) = &self.invoice {
            warnings.extend(invoice.is_expired_at(now).then_some(Warning::Expired));
            let network = invoice.test_network();
            warnings.extend(network.map(|network| Warning::TestNetwork { network }));
            let safe = invoice.final_cltv().saturating_add(Invoice::CLTV_MARGIN);
            let is_tight = self.final_cltv.is_some_and(|given| given < safe);
            warnings.extend(is_tight.then_some(Warning::NoMargin { safe }));
        }
        let has_no_channel = self.balances.as_ref().is_some_and(Vec::is_empty);
        warnings.extend(has_no_channel.then_some(Warning::NoUsableChannel));
        let stranger = (senders.iter())
            .filter(|name| self.node(names, name).is_err())
            .find_map(|name| self.sender(names, name).ok());
        warnings.extend(stranger.map(|key| Warning::UnknownSender { key }));
        for channel in self.avoided_channels.iter().map(|&id| self.usual_id(id)) {
            let is_known = graph.contains(channel)
                || self.hints().any(|hint| hint.channel == channel)
                || self.own().any(|balance| balance.channel == channel)
                || (self.own().filter_map(|balance| balance.inbound)).any(|it| it.0 == channel);
            warnings.extend((!is_known).then_some(Warning::UnknownChannel { channel }));
        }
        warnings
    }

    /// The id that routes use for a channel, which may be given by its other one.
    fn usual_id(&self, id: ChannelId) -> ChannelId {
        let own = self.own().find(|balance| balance.alias == Some(id));
        own.map_or(id, Balance::channel)
    }

    fn mentions(&self, key: NodeKey) -> bool {
        self.invoice.iter().any(|invoice| invoice.payee() == key)
            || self.hints().any(|hint| hint.from == key)
            || self.own().any(|balance| balance.peer == Some(key))
    }

    fn hints(&self) -> impl Iterator<Item = &Policy> {
        self.invoice.iter().flat_map(Invoice::hints)
    }

    fn own(&self) -> impl Iterator<Item = &Balance> {
        self.balances.iter().flatten()
    }
}

/// Lets a circular route return by channels that the graph lacks, if the listing has the peer's
/// policy. The peer may forward only by its own alias, so such a channel takes that id.
fn open_private_ways_back(payment: &mut Payment) {
    let (first, last) = (payment.out_channel, payment.in_channel);
    for balance in payment.balances.iter_mut().flatten() {
        if last.is_none_or(|last| last == balance.channel)
            && first != Some(balance.channel)
            && !payment.avoided_channels.contains(&balance.channel)
            && let Some((from, (channel, terms))) = balance.peer.zip(balance.inbound)
        {
            (balance.channel, payment.in_channel) = (channel, last.and(Some(channel)));
            let hint = Policy::new(channel, from, payment.payee);
            payment.hints.push(Policy { terms, ..hint });
        }
    }
}
