//! The graph as one payment sees it: with its balances and hints, and without what it avoids.

use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::arc::Arc;
use crate::policy::Terms;
use crate::{Balance, ChannelId, Error, Graph, NodeKey, Payment, memory};

pub(super) struct Overlay<'a> {
    pub(super) payment: &'a Payment,
    pub(super) source: u32,
    pub(super) target: u32,
    /// Their arcs are still in the rows; each search marks these nodes as settled before it starts.
    pub(super) avoided_nodes: Vec<u32>,
    pub(super) leaving: Rows<'a>,
    pub(super) entering: Rows<'a>,
    graph: &'a Graph,
    /// The nodes that the graph lacks, numbered after its own.
    private_keys: Vec<NodeKey>,
    private_nodes: HashMap<NodeKey, u32>,
}

/// The graph's rows of arcs, with copies of the few that the payment changes.
pub(super) struct Rows<'a> {
    shared: &'a [Vec<Arc>],
    changed: HashMap<u32, Vec<Arc>>,
}

impl<'a> Rows<'a> {
    fn new(shared: &'a [Vec<Arc>]) -> Self {
        let changed = HashMap::new();
        Self { shared, changed }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Arc] {
        let row = self.changed.get(&node);
        row.or_else(|| self.shared.get(node as usize))
            .map_or(&[], Vec::as_slice)
    }

    /// The most that any arc of `node` carries.
    pub(super) fn widest(&self, node: u32) -> u64 {
        let maxima = self.of(node).iter().map(|arc| arc.maximum);
        maxima.max().unwrap_or(0)
    }

    /// Gives the `nodes` rows of their own: the arcs that `stay`, and those `added` at their `end`.
    fn change(
        &mut self,
        nodes: impl Iterator<Item = u32>,
        stays: impl Fn(&Arc) -> bool,
        added: &[Arc],
        end: fn(&Arc) -> u32,
    ) -> Result<(), Error> {
        for node in nodes.chain(added.iter().map(end)) {
            if !self.changed.contains_key(&node) {
                let row = memory::collect(self.of(node).iter().copied().filter(&stays))?;
                memory::insert(&mut self.changed, node, row)?;
            }
        }
        for arc in added {
            memory::push(self.changed.entry(end(arc)).or_default(), *arc)?;
        }
        for row in self.changed.values_mut() {
            row.sort_unstable_by_key(Arc::rank);
        }
        Ok(())
    }
}

impl<'a> Overlay<'a> {
    pub(super) fn new(graph: &'a Graph, payment: &'a Payment) -> Result<Self, Error> {
        if payment.sender == payment.payee {
            return Err(Error::SameNode);
        }
        let mut overlay = Self {
            payment,
            source: 0,
            target: 0,
            avoided_nodes: Vec::new(),
            leaving: Rows::new(&graph.leaving),
            entering: Rows::new(&graph.entering),
            graph,
            private_keys: Vec::new(),
            private_nodes: HashMap::new(),
        };
        overlay.source = overlay.node(payment.sender)?;
        overlay.target = overlay.node(payment.payee)?;
        for &key in &payment.avoided_nodes {
            let node = overlay.node(key)?;
            memory::push(&mut overlay.avoided_nodes, node)?;
        }
        let mut added = overlay.hinted_arcs()?;
        if let Some(balances) = &payment.balances {
            added.retain(|arc| arc.tail != overlay.source);
            for balance in balances {
                if let Some(arc) = overlay.own_arc(balance)? {
                    memory::push(&mut added, arc)?;
                }
            }
        }
        overlay.change_rows(added)?;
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

    fn node(&mut self, key: NodeKey) -> Result<u32, Error> {
        let known = self.graph.node(key);
        if let Some(node) = known.or_else(|| self.private_nodes.get(&key).copied()) {
            return Ok(node);
        }
        let node = memory::index(self.node_count())?;
        memory::push(&mut self.private_keys, key)?;
        memory::insert(&mut self.private_nodes, key, node)?;
        Ok(node)
    }

    /// The terms that the graph has for each of `ends`.
    fn public_terms(&self, channel: ChannelId, ends: [u32; 2]) -> [Option<Terms>; 2] {
        let public = self.graph.channel(channel).filter(|it| it.joins(ends));
        ends.map(|end| public?.terms_of(end))
    }

    fn hinted_arcs(&mut self) -> Result<Vec<Arc>, Error> {
        let (mut arcs, mut seen) = (Vec::new(), HashMap::new());
        for hint in &self.payment.hints {
            let ends = [self.node(hint.from)?, self.node(hint.to)?];
            let is_new = memory::insert(&mut seen, (hint.channel, ends), ())?.is_none();
            if let [None, reverse] = self.public_terms(hint.channel, ends)
                && let Some(arc) = Arc::new(hint.channel, ends, hint.terms, reverse)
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
        let [terms, reverse] = self.public_terms(channel, [source, peer]);
        let mut terms = terms.unwrap_or(Terms::FREE);
        terms.minimum = terms.minimum.max(balance.minimum);
        terms.maximum = terms.maximum.min(balance.spendable);
        Ok(Arc::new(channel, [source, peer], terms, reverse))
    }

    /// Drops the avoided channels and the arcs that balances replace, and adds `added`.
    fn change_rows(&mut self, mut added: Vec<Arc>) -> Result<(), Error> {
        let (graph, source) = (self.graph, self.source);
        let mut avoided = memory::collect(self.payment.avoided_channels.iter().copied())?;
        avoided.sort_unstable();
        let is_allowed = |arc: &Arc| avoided.binary_search(&arc.channel).is_err();
        added.retain(is_allowed);
        let is_replaced = |arc: &Arc| self.payment.balances.is_some() && arc.tail == source;
        let stays = |arc: &Arc| is_allowed(arc) && !is_replaced(arc);

        let own = graph.leaving.get(source as usize).into_iter().flatten();
        let replaced = own.take_while(|arc| is_replaced(arc));
        let closed = avoided.iter().filter_map(|&id| graph.channel(id));
        let closed = closed.flat_map(|channel| channel.ends);
        let tails = replaced.clone().map(|arc| arc.tail).chain(closed.clone());
        let heads = replaced.map(|arc| arc.head).chain(closed);
        self.leaving.change(tails, stays, &added, |arc| arc.tail)?;
        self.entering.change(heads, stays, &added, |arc| arc.head)
    }
}
