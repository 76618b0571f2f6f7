use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::arc::Arc;
use crate::liquidity::Liquidity;
use crate::policy::Terms;
use crate::{ChannelId, Error, NodeKey, Policy, memory};

/// The public network. It takes single updates, and there is no index to rebuild after them.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) keys: Vec<NodeKey>,
    pub(crate) aliases: HashMap<NodeKey, String>,
    /// Each node's arcs, in the order of `Arc::rank`.
    pub(crate) leaving: Vec<Vec<Arc>>,
    pub(crate) entering: Vec<Vec<Arc>>,
    /// The nodes that no route may pass through, in order. There are few, if any.
    pub(crate) non_relaying: Vec<u32>,
    /// What was set or learnt of liquidity, by channel and direction. The arcs hold copies.
    pub(crate) known: HashMap<(ChannelId, u8), Liquidity>,
    nodes: HashMap<NodeKey, u32>,
    channels: Vec<Channel>,
    /// Each channel's index in `channels`.
    places: HashMap<ChannelId, u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    id: ChannelId,
    pub(crate) ends: [u32; 2],
    /// It is `u64::MAX` unless it is known.
    pub(crate) capacity: u64,
    /// The terms of each end.
    terms: [Option<Terms>; 2],
}

impl Channel {
    pub(crate) fn joins(&self, [a, b]: [u32; 2]) -> bool {
        self.ends == [a, b] || self.ends == [b, a]
    }

    /// The terms of `node`, which is one of the ends.
    pub(crate) fn terms_of(&self, node: u32) -> Option<Terms> {
        self.terms[self.side(node)]
    }

    fn side(&self, node: u32) -> usize {
        usize::from(self.ends[1] == node)
    }
}

impl Graph {
    /// A graph with no channels.
    pub fn new() -> Self {
        Self::default()
    }

    /// The graph of these directions, in O(m log m) time.
    pub fn from_policies(policies: impl IntoIterator<Item = Policy>) -> Result<Self, Error> {
        let mut graph = Self::new();
        for policy in policies {
            graph.record(policy)?;
        }
        graph.linked()
    }

    /// Adds a direction, or replaces its policy, in time linear in the channels of its two ends.
    pub fn update(&mut self, policy: Policy) -> Result<(), Error> {
        let (place, side) = self.slot(policy.channel, policy.from, policy.to)?;
        // Memory is reserved before anything changes, so that a failure keeps the old policy.
        for end in self.channels[place].ends {
            self.leaving[end as usize].try_reserve(1)?;
            self.entering[end as usize].try_reserve(1)?;
        }
        self.unlink(self.channels[place]);
        self.channels[place].terms[side] = Some(policy.terms);
        for arc in self.arcs(self.channels[place]) {
            for row in self.rows_of(&arc) {
                row.insert(row.partition_point(|other| other.rank() < arc.rank()), arc);
            }
        }
        Ok(())
    }

    /// Removes both directions of a closed channel, and says whether it was there.
    pub fn remove(&mut self, channel: ChannelId) -> bool {
        let Some(place) = self.places.remove(&channel) else {
            return false;
        };
        let removed = self.channels.swap_remove(place as usize);
        if let Some(moved) = self.channels.get(place as usize) {
            self.places.insert(moved.id, place);
        }
        self.unlink(removed);
        for direction in [0, 1] {
            self.known.remove(&(channel, direction));
        }
        true
    }

    /// A channel's capacity in millisatoshi, if it is known.
    pub fn capacity(&self, channel: ChannelId) -> Option<u64> {
        Some(self.channel(channel)?.capacity).filter(|&msat| msat < u64::MAX)
    }

    /// Gives a channel its capacity, and says whether the channel is there. The capacity bounds
    /// both directions' liquidity. Until it is set, each direction's maximum stands in for it.
    pub fn set_capacity(&mut self, channel: ChannelId, msat: u64) -> bool {
        let Some(&place) = self.places.get(&channel) else {
            return false;
        };
        self.record_capacity(place as usize, msat);
        self.refresh(channel);
        true
    }

    /// Gives a node an alias, or takes it away if `alias` is empty.
    pub fn set_alias(&mut self, node: NodeKey, alias: &str) -> Result<(), Error> {
        self.add_node(node)?;
        if alias.is_empty() {
            self.aliases.remove(&node);
        } else {
            memory::insert(&mut self.aliases, node, memory::string(alias)?)?;
        }
        Ok(())
    }

    /// What a node calls itself. Anyone can claim any alias, and it may hold control characters.
    pub fn alias(&self, node: NodeKey) -> Option<&str> {
        self.aliases.get(&node).map(String::as_str)
    }

    /// Sets whether routes may pass through a node. BOLT 7 forbids that if the node requires an
    /// unknown feature. It can still send and receive.
    pub fn set_relaying(&mut self, node: NodeKey, relays: bool) -> Result<(), Error> {
        let node = self.add_node(node)?;
        match (self.non_relaying.binary_search(&node), relays) {
            (Ok(place), true) => _ = self.non_relaying.remove(place),
            (Err(place), false) => {
                self.non_relaying.try_reserve(1)?;
                self.non_relaying.insert(place, node);
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether routes may pass through a node.
    pub fn relays(&self, node: NodeKey) -> bool {
        (self.node(node)).is_none_or(|node| self.non_relaying.binary_search(&node).is_err())
    }

    /// Whether the graph has the channel, with or without policies.
    pub fn contains(&self, channel: ChannelId) -> bool {
        self.places.contains_key(&channel)
    }

    /// The direction of `channel` that leaves `from`.
    pub fn policy(&self, channel: ChannelId, from: NodeKey) -> Option<Policy> {
        let mut policies = self.policies_of(self.channel(channel)?);
        policies.find(|policy| policy.from == from)
    }

    /// Every direction that has a policy, enabled or not.
    pub fn policies(&self) -> impl Iterator<Item = Policy> {
        (self.channels.iter()).flat_map(|channel| self.policies_of(channel))
    }

    fn policies_of(&self, channel: &Channel) -> impl Iterator<Item = Policy> {
        (0..2).filter_map(move |side| {
            Some(Policy {
                channel: channel.id,
                from: self.keys[channel.ends[side] as usize],
                to: self.keys[channel.ends[1 - side] as usize],
                terms: channel.terms[side]?,
            })
        })
    }

    pub(crate) fn node(&self, key: NodeKey) -> Option<u32> {
        self.nodes.get(&key).copied()
    }

    pub(crate) fn channel(&self, id: ChannelId) -> Option<&Channel> {
        Some(&self.channels[*self.places.get(&id)? as usize])
    }

    /// Stores a policy without making its arc. `linked` makes all arcs afterwards.
    pub(crate) fn record(&mut self, policy: Policy) -> Result<(), Error> {
        let channel = policy.channel;
        let (place, side) = self.slot(channel, policy.from, policy.to)?;
        match self.channels[place].terms[side].replace(policy.terms) {
            Some(earlier) if earlier != policy.terms => Err(Error::TwoPolicies { channel }),
            _ => Ok(()),
        }
    }

    pub(crate) fn record_capacity(&mut self, place: usize, msat: u64) {
        self.channels[place].capacity = msat;
    }

    /// The bounds on the liquidity of a direction, which may be private.
    pub(crate) fn bounds(&self, channel: ChannelId, keys: [NodeKey; 2]) -> Liquidity {
        let public = self.channel(channel).filter(|public| {
            let [one, other] = public.ends.map(|end| self.keys[end as usize]);
            keys == [one, other] || keys == [other, one]
        });
        let capacity = public.map_or(u64::MAX, |public| public.capacity);
        self.learned(channel, keys).at_most(capacity)
    }

    /// Those bounds, before they are cut to the capacity.
    pub(crate) fn learned(&self, channel: ChannelId, [from, to]: [NodeKey; 2]) -> Liquidity {
        let known = self.known.get(&(channel, u8::from(from > to)));
        known.copied().unwrap_or(Liquidity::UNKNOWN)
    }

    /// Copies a channel's bounds on liquidity into its arcs, which keep their places.
    pub(crate) fn refresh(&mut self, channel: ChannelId) {
        let arcs = self.channel(channel).map(|&channel| self.arcs(channel));
        for arc in arcs.into_iter().flatten() {
            for row in self.rows_of(&arc) {
                let place = row.partition_point(|other| other.rank() < arc.rank());
                row[place] = arc;
            }
        }
    }

    /// Makes the arcs of all recorded policies. One sort is faster than many insertions.
    pub(crate) fn linked(mut self) -> Result<Self, Error> {
        for place in 0..self.channels.len() {
            for arc in self.arcs(self.channels[place]) {
                for row in self.rows_of(&arc) {
                    memory::push(row, arc)?;
                }
            }
        }
        for row in self.leaving.iter_mut().chain(&mut self.entering) {
            row.sort_unstable_by_key(Arc::rank);
        }
        Ok(self)
    }

    /// The channel's index, and which of its ends `from` is. A new channel is added first.
    pub(crate) fn slot(
        &mut self,
        channel: ChannelId,
        from: NodeKey,
        to: NodeKey,
    ) -> Result<(usize, usize), Error> {
        if from == to {
            return Err(Error::Loop { channel });
        }
        if let Some(&place) = self.places.get(&channel) {
            let known = &self.channels[place as usize];
            return match self.node(from).zip(self.node(to)) {
                Some((from, to)) if known.joins([from, to]) => {
                    Ok((place as usize, known.side(from)))
                }
                _ => Err(Error::OtherEnds { channel }),
            };
        }
        let ends = [self.add_node(from)?, self.add_node(to)?];
        let place = self.channels.len();
        self.channels.try_reserve(1)?;
        memory::insert(&mut self.places, channel, memory::index(place)?)?;
        self.channels.push(Channel {
            id: channel,
            ends,
            capacity: u64::MAX,
            terms: [None; 2],
        });
        Ok((place, 0))
    }

    fn add_node(&mut self, key: NodeKey) -> Result<u32, Error> {
        if let Some(node) = self.node(key) {
            return Ok(node);
        }
        let count = self.keys.len();
        let node = memory::index(count)?;
        memory::grow(&mut self.leaving, count + 1, Vec::new())?;
        memory::grow(&mut self.entering, count + 1, Vec::new())?;
        self.keys.try_reserve(1)?;
        memory::insert(&mut self.nodes, key, node)?;
        self.keys.push(key);
        Ok(node)
    }

    fn arcs(&self, channel: Channel) -> impl Iterator<Item = Arc> + use<> {
        let arcs = [(0, 1), (1, 0)].map(|(us, them)| {
            let ends = [channel.ends[us], channel.ends[them]];
            let (terms, reverse) = (channel.terms[us]?, channel.terms[them]);
            let learned = self.learned(channel.id, ends.map(|end| self.keys[end as usize]));
            let liquidity = learned.at_most(channel.capacity);
            Arc::new(channel.id, ends, terms, reverse, liquidity)
        });
        arcs.into_iter().flatten()
    }

    fn unlink(&mut self, channel: Channel) {
        for arc in self.arcs(channel) {
            for row in self.rows_of(&arc) {
                row.remove(row.partition_point(|other| other.rank() < arc.rank()));
            }
        }
    }

    fn rows_of(&mut self, arc: &Arc) -> [&mut Vec<Arc>; 2] {
        [
            &mut self.leaving[arc.tail as usize],
            &mut self.entering[arc.head as usize],
        ]
    }
}
