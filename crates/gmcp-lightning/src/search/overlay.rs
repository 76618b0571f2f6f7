//! The graph as one payment sees it: with its balances and hints, and without what it avoids.
//!
//! Where the payment has its own rules for the first channel, searches start at a *stand-in* for
//! the sender: a new node with just the arcs that those rules allow. The sender itself is closed.
//! The same goes for the last channel and the payee. So a circular route is an ordinary path
//! between two stand-ins.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::rows::Rows;
use crate::arc::{Arc, Fee};
use crate::graph::Channel;
use crate::liquidity::Liquidity;
use crate::policy::Terms;
use crate::{Balance, ChannelId, Error, Graph, NodeKey, Payment, memory};

pub(super) struct Overlay<'a> {
    pub(super) payment: &'a Payment,
    pub(super) source: u32,
    pub(super) target: u32,
    /// No path passes these nodes. Their arcs are still in the rows, so each search marks them.
    pub(super) closed: Vec<u32>,
    pub(super) leaving: Rows<'a>,
    pub(super) entering: Rows<'a>,
    graph: &'a Graph,
    view: View,
    /// The stand-ins and the nodes that the graph lacks, numbered after its own.
    private_keys: Vec<NodeKey>,
    private_nodes: HashMap<NodeKey, u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Plain,
    /// The source's arcs have their fees taken off, so that a search need not treat them apart.
    /// That takes time in the number of the sender's channels.
    FreeFirstHop,
    /// As if nothing were known of liquidity.
    Unlearned,
}

impl<'a> Overlay<'a> {
    pub(super) fn new(graph: &'a Graph, payment: &'a Payment, view: View) -> Result<Self, Error> {
        let is_circular = payment.sender == payment.payee;
        if is_circular && payment.out_channel == payment.in_channel {
            return Err((payment.out_channel)
                .map_or(Error::SameNode, |channel| Error::SameChannel { channel }));
        }
        let mut overlay = Self {
            payment,
            source: 0,
            target: 0,
            closed: Vec::new(),
            leaving: Rows::new(&graph.leaving),
            entering: Rows::new(&graph.entering),
            graph,
            view,
            private_keys: Vec::new(),
            private_nodes: HashMap::new(),
        };
        let ends = [overlay.node(payment.sender)?, overlay.node(payment.payee)?];
        [overlay.source, overlay.target] = ends;
        let non_relaying = graph.non_relaying.iter().copied();
        overlay.closed = memory::collect(non_relaying.filter(|node| !ends.contains(node)))?;
        for &key in &payment.avoided_nodes {
            let node = overlay.node(key)?;
            memory::push(&mut overlay.closed, node)?;
        }
        overlay.check_end_channels()?;

        let mut added = overlay.hinted_arcs()?;
        let mut avoided = memory::collect(payment.avoided_channels.iter().copied())?;
        avoided.sort_unstable();
        overlay.unshare(&avoided, &mut added)?;
        let has_last_rules = is_circular || payment.in_channel.is_some();
        let has_first_rules = payment.balances.is_some() || payment.out_channel.is_some();
        if has_first_rules || has_last_rules || view == View::FreeFirstHop {
            overlay.stand_in_for_sender(&mut added)?;
        }
        if has_last_rules {
            overlay.stand_in_for_payee(&mut added)?;
        }
        added.retain(|arc| avoided.binary_search(&arc.channel).is_err());
        overlay.leaving.set_added(&added, |arc| arc.tail)?;
        overlay.entering.set_added(&added, |arc| arc.head)?;
        Ok(overlay)
    }

    pub(super) fn node_count(&self) -> usize {
        self.graph.keys.len() + self.private_keys.len()
    }

    pub(super) fn key(&self, node: u32) -> NodeKey {
        match (node as usize).checked_sub(self.graph.keys.len()) {
            Some(private) => self.private_keys[private],
            None => self.graph.keys[node as usize],
        }
    }

    pub(super) fn avoids(&self, end: u32) -> bool {
        self.payment.avoided_nodes.contains(&self.key(end))
    }

    pub(super) fn avoids_an_end(&self) -> bool {
        self.avoids(self.source) || self.avoids(self.target)
    }

    fn node(&mut self, key: NodeKey) -> Result<u32, Error> {
        let known = self.graph.node(key);
        if let Some(node) = known.or_else(|| self.private_nodes.get(&key).copied()) {
            return Ok(node);
        }
        let node = self.new_node(key)?;
        memory::insert(&mut self.private_nodes, key, node)?;
        Ok(node)
    }

    fn new_node(&mut self, key: NodeKey) -> Result<u32, Error> {
        let node = memory::index(self.node_count())?;
        memory::push(&mut self.private_keys, key)?;
        Ok(node)
    }

    /// A first or last channel that its node does not have is a mistake, not a lack of routes.
    fn check_end_channels(&self) -> Result<(), Error> {
        let payment = self.payment;
        let has = |node: u32, channel: ChannelId| {
            let key = self.key(node);
            let is_own = |balance: &Balance| key == payment.sender || balance.peer == Some(key);
            (self.graph.channel(channel)).is_some_and(|public| public.ends.contains(&node))
                || (payment.hints.iter())
                    .any(|hint| hint.channel == channel && [hint.from, hint.to].contains(&key))
                || (payment.balances.iter().flatten())
                    .any(|balance| balance.channel == channel && is_own(balance))
        };
        match (payment.out_channel, payment.in_channel) {
            (Some(channel), _) if !has(self.source, channel) => {
                Err(Error::NotTheSenders { channel })
            }
            (_, Some(channel)) if !has(self.target, channel) => {
                Err(Error::NotThePayees { channel })
            }
            _ => Ok(()),
        }
    }

    /// The arc between `ends` on these terms. The graph may have the channel, between the same two.
    fn arc(
        &self,
        id: ChannelId,
        public: Option<&Channel>,
        ends: [u32; 2],
        terms: Terms,
    ) -> Option<Arc> {
        let learned = match self.view {
            View::Unlearned => Liquidity::UNKNOWN,
            _ => self.graph.learned(id, ends.map(|end| self.key(end))),
        };
        let liquidity = public.map_or(learned, |public| learned.at_most(public.capacity));
        let reverse = public.and_then(|public| public.terms_of(ends[1]));
        Arc::new(id, ends, terms, reverse, liquidity)
    }

    fn hinted_arcs(&mut self) -> Result<Vec<Arc>, Error> {
        let (mut arcs, mut seen) = (Vec::new(), HashMap::new());
        for hint in &self.payment.hints {
            let ends = [self.node(hint.from)?, self.node(hint.to)?];
            let is_new = memory::insert(&mut seen, (hint.channel, ends), ())?.is_none();
            let public = self.graph.channel(hint.channel).filter(|it| it.joins(ends));
            if public.is_none_or(|public| public.terms_of(ends[0]).is_none())
                && let Some(arc) = self.arc(hint.channel, public, ends, hint.terms)
                && is_new
            {
                memory::push(&mut arcs, arc)?;
            }
        }
        Ok(arcs)
    }

    fn own_arc(&mut self, balance: &Balance) -> Result<Option<Arc>, Error> {
        let (channel, source) = (balance.channel, self.source);
        let public = self.graph.channel(channel);
        let peer = match (balance.peer, public) {
            (Some(peer), _) => self.node(peer)?,
            (None, Some(public)) => public.ends[usize::from(public.ends[0] == source)],
            (None, None) => return Ok(None),
        };
        if peer == source || public.is_some_and(|public| !public.joins([source, peer])) {
            return Err(Error::ForeignBalance { channel });
        }
        let terms = public.and_then(|public| public.terms_of(source));
        let mut terms = terms.unwrap_or(Terms::FREE);
        terms.minimum = terms.minimum.max(balance.minimum);
        terms.is_enabled |= balance.is_active;
        let arc = self.arc(channel, public, [source, peer], terms);
        Ok(arc.map(|arc| arc.known_to_carry(balance.spendable)))
    }

    fn stand_in_for_sender(&mut self, added: &mut Vec<Arc>) -> Result<(), Error> {
        let (payment, sender) = (self.payment, self.source);
        let mut first_arcs = Vec::new();
        if let Some(balances) = &payment.balances {
            first_arcs.try_reserve(balances.len())?;
            for balance in balances {
                first_arcs.extend(self.own_arc(balance)?);
            }
        } else {
            let hinted = added.iter().filter(|arc| arc.tail == sender);
            first_arcs = memory::collect(self.leaving.of(sender).iter().chain(hinted).copied())?;
        }
        first_arcs.retain(|arc| match payment.out_channel {
            Some(channel) => arc.channel == channel,
            // A circular route does not return by the channel that it left by.
            None => Some(arc.channel) != payment.in_channel || payment.sender != payment.payee,
        });
        self.source = self.new_node(payment.sender)?;
        memory::push(&mut self.closed, sender)?;
        added.try_reserve(first_arcs.len())?;
        added.extend(first_arcs.into_iter().map(|arc| Arc {
            tail: self.source,
            fee: Fee::ZERO,
            ..arc
        }));
        Ok(())
    }

    fn stand_in_for_payee(&mut self, added: &mut Vec<Arc>) -> Result<(), Error> {
        let (payment, payee) = (self.payment, self.target);
        self.target = self.new_node(payment.payee)?;
        memory::push(&mut self.closed, payee)?;
        let private = added.iter().filter(|arc| arc.head == payee);
        let last_arcs = (self.entering.of(payee).iter().chain(private))
            .filter(|arc| match payment.in_channel {
                Some(channel) => arc.channel == channel,
                None => Some(arc.channel) != payment.out_channel,
            })
            .filter_map(|&arc| self.last_arc(arc));
        let last_arcs = memory::collect(last_arcs)?;
        added.try_reserve(last_arcs.len())?;
        added.extend(last_arcs);
        Ok(())
    }

    /// `arc` as it leads to the payee's stand-in. On a circular route it is the sender's own.
    fn last_arc(&self, mut arc: Arc) -> Option<Arc> {
        arc.head = self.target;
        let is_circular = self.payment.sender == self.payment.payee;
        let Some(balances) = self.payment.balances.as_ref().filter(|_| is_circular) else {
            return Some(arc);
        };
        // Two peers may have chosen the same alias.
        let balance = balances.iter().find(|it| {
            it.channel == arc.channel && it.peer.is_none_or(|peer| peer == self.key(arc.tail))
        })?;
        Some((balance.receivable).map_or(arc, |msat| arc.known_to_carry(msat)))
    }

    /// Takes the arcs that the payment sees otherwise out of the shared rows, and into `added`.
    fn unshare(&mut self, avoided: &[ChannelId], added: &mut Vec<Arc>) -> Result<(), Error> {
        let graph = self.graph;
        let mut channels = memory::collect(avoided.iter().copied())?;
        if self.view == View::Unlearned {
            (graph.known.keys()).try_for_each(|&(id, _)| memory::push(&mut channels, id))?;
            channels.sort_unstable();
            channels.dedup();
        }
        let stays = |arc: &Arc| channels.binary_search(&arc.channel).is_err();
        for (id, public) in (channels.iter()).filter_map(|&id| Some((id, graph.channel(id)?))) {
            let [one, other] = public.ends;
            for ends @ [tail, _] in [[one, other], [other, one]] {
                self.leaving.filter(tail, stays)?;
                self.entering.filter(tail, stays)?;
                if let Some(arc) = public
                    .terms_of(tail)
                    .and_then(|it| self.arc(id, Some(public), ends, it))
                {
                    memory::push(added, arc)?;
                }
            }
        }
        Ok(())
    }
}
