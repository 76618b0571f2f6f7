//! From what a payer gives to a [`Payment`] and a [`Question`], with the checks on the way.

use alloc::vec::Vec;
use core::time::Duration;

use crate::{
    Balance, ChannelId, Error, Invoice, Names, NodeKey, Payment, Policy, Question, Route, Warning,
};

/// What a payer gives besides the graph. One request serves any number of payments.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub(crate) invoice: Option<Invoice>,
    balances: Option<Vec<Balance>>,
    final_cltv: Option<u32>,
    avoided_nodes: Vec<NodeKey>,
    avoided_channels: Vec<ChannelId>,
}

impl Request {
    /// A request with the invoice to pay and the sender's balances, if there are any.
    pub fn new(invoice: Option<Invoice>, balances: Option<Vec<Balance>>) -> Self {
        Self {
            invoice,
            balances,
            ..Self::default()
        }
    }

    /// The blocks that the payee wants left. They may not be fewer than the invoice asks for.
    pub fn with_final_cltv(self, final_cltv: Option<u32>) -> Result<Self, Error> {
        match final_cltv.zip(self.invoice.as_ref().map(Invoice::final_cltv)) {
            Some((given, wanted)) if given < wanted => Err(Error::ShortFinalCltv { wanted }),
            _ => Ok(Self { final_cltv, ..self }),
        }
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

    /// The payment to `payee`, or to the invoice's payee. It has the default limits.
    pub fn payment(&self, sender: NodeKey, payee: Option<NodeKey>) -> Result<Payment, Error> {
        let mut payment = match (&self.invoice, payee) {
            (Some(invoice), None) => invoice.payment(sender),
            (None, Some(payee)) => Payment::new(sender, payee),
            _ => return Err(Error::PayeeOrInvoice),
        };
        payment.final_cltv = self.final_cltv.unwrap_or(payment.final_cltv);
        payment.balances.clone_from(&self.balances);
        payment.avoided_nodes.clone_from(&self.avoided_nodes);
        payment.avoided_channels.clone_from(&self.avoided_channels);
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
    pub fn warnings<'s>(
        &self,
        names: &Names<'_>,
        senders: impl IntoIterator<Item = &'s str>,
        now: Duration,
    ) -> Vec<Warning> {
        let is_expired = self.invoice.iter().any(|it| it.is_expired_at(now));
        let mut warnings = Vec::from_iter(is_expired.then_some(Warning::Expired));
        let stranger = (senders.into_iter())
            .filter(|name| self.node(names, name).is_err())
            .find_map(|name| self.sender(names, name).ok());
        warnings.extend(stranger.map(|key| Warning::UnknownSender { key }));
        for &channel in &self.avoided_channels {
            let is_known = names.graph().contains(channel)
                || self.hints().any(|hint| hint.channel == channel)
                || self.own().any(|balance| balance.channel == channel);
            warnings.extend((!is_known).then_some(Warning::UnknownChannel { channel }));
        }
        warnings
    }

    /// What is doubtful in a route that was found for the request.
    pub fn route_warnings(&self, route: &Route) -> Vec<Warning> {
        let asked = self.invoice.as_ref().and_then(Invoice::amount_msat);
        let other = asked.filter(|&asked| asked != route.delivered_msat());
        Vec::from_iter(other.map(|asked_msat| Warning::OtherAmount { asked_msat }))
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
