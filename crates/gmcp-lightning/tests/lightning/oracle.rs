//! Seeded networks, and answers by brute force with arithmetic of their own.

use std::collections::{HashMap, VecDeque};

use gmcp_lightning::{NodeKey, Policy};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::policy;

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        (self.0.next_u64() % limit as u64) as usize
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(crate) fn pair(&mut self, nodes: usize) -> (usize, usize) {
        // The lesser of two draws makes hubs of the first nodes.
        let one = self.below(nodes).min(self.below(nodes));
        let other = (one + 1 + self.below(nodes - 1)) % nodes;
        self.pick(&[(one, other), (other, one)])
    }

    /// Terms under which amounts up to `100 · scale` meet every rule, and often tie.
    pub(crate) fn terms(&mut self, policy: Policy, scale: u64, has_minima: bool) -> Policy {
        let minimum = self.pick(&[0, 0, 1, 1, 1, 10, 20, 25, 40, 70]) * scale;
        policy
            .with_fee(
                self.pick(&[0, 0, 0, 1, 2, 5, 11]) * scale.min(1000) as u32,
                self.pick(&[0, 0, 1, 10_000, 50_000, 200_000, 1_500_000]),
            )
            .with_inbound_fee(
                self.pick(&[0, 0, 0, 0, 0, 2, -3]),
                self.pick(&[0, 0, 0, 0, 0, 90_000, -90_000]),
            )
            .with_minimum(minimum * u64::from(has_minima))
            .with_maximum(self.pick(&[20, 25, 40, 41, 60, 80, 100, 100]) * scale)
            .with_cltv_delta(self.pick(&[0, 6, 18, 40]))
            .with_enabled(self.below(10) > 0)
    }

    pub(crate) fn network(
        &mut self,
        nodes: usize,
        channels: usize,
        scale: u64,
        has_minima: bool,
    ) -> Vec<Policy> {
        let mut policies = Vec::new();
        for channel in 0..channels as u64 {
            let (one, other) = self.pair(nodes);
            policies.push(self.terms(policy(channel, one, other), scale, has_minima));
            if self.below(5) > 0 {
                policies.push(self.terms(policy(channel, other, one), scale, has_minima));
            }
        }
        policies
    }
}

/// An enabled direction, with the inbound fee of the node that it reaches.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) policy: Policy,
    inbound: (i32, i32),
}

pub(crate) fn steps(policies: &[Policy]) -> Vec<Step> {
    let inbound_fees: HashMap<_, _> = (policies.iter())
        .map(|policy| ((policy.channel(), policy.from()), policy.inbound_fee()))
        .collect();
    let step = |&policy: &Policy| {
        let inbound = inbound_fees.get(&(policy.channel(), policy.to()));
        let inbound = inbound.copied().unwrap_or_default();
        Step { policy, inbound }
    };
    policies
        .iter()
        .filter(|it| it.is_enabled())
        .map(step)
        .collect()
}

impl Step {
    /// What the step carries so that the node that it reaches holds `held`.
    fn carries(&self, held: u128, is_last: bool, may_pad: bool) -> Option<u128> {
        let (base, ppm) = (self.inbound.0.max(0) as u128, self.inbound.1.max(0) as u128);
        let mut carried = held;
        if !is_last {
            carried += base + held * ppm / 1_000_000;
            if may_pad {
                carried = carried.max(self.policy.minimum().into());
            }
        }
        let bounds = self.policy.minimum().into()..=self.policy.maximum().into();
        bounds.contains(&carried).then_some(carried)
    }

    fn with_fee(&self, carried: u128) -> u128 {
        let (base, ppm) = self.policy.fee();
        carried + u128::from(base) + carried * u128::from(ppm) / 1_000_000
    }
}

pub(crate) fn simple_paths(steps: &[Step], from: NodeKey, to: NodeKey) -> Vec<Vec<Step>> {
    if from == to {
        return vec![Vec::new()];
    }
    let mut rest = steps.to_vec();
    rest.retain(|step| step.policy.from() != from && step.policy.to() != from);
    let first_steps = steps.iter().filter(|step| step.policy.from() == from);
    let paths = first_steps.flat_map(|&first| {
        let onward = simple_paths(&rest, first.policy.to(), to).into_iter();
        onward.map(move |path| [vec![first], path].concat())
    });
    paths.collect()
}

pub(crate) fn blocks(path: &[Step]) -> u32 {
    let deltas = path[1..].iter().map(|step| step.policy.cltv_delta());
    deltas.map(u32::from).sum()
}

/// What is sent along `path` so that `amount` arrives.
pub(crate) fn sent(path: &[Step], amount: u64, may_pad: bool) -> Option<u64> {
    let (mut held, mut carried) = (amount.into(), 0);
    for (from_end, step) in path.iter().rev().enumerate() {
        carried = step.carries(held, from_end == 0, may_pad)?;
        held = step.with_fee(carried);
    }
    Some(carried as u64)
}

/// What each step of `path` carries so that `amount` arrives.
pub(crate) fn carried(path: &[Step], amount: u64, may_pad: bool) -> Option<Vec<u64>> {
    let rests = (0..path.len()).map(|start| &path[start..]);
    rests.map(|rest| sent(rest, amount, may_pad)).collect()
}

/// The least `fees + cost / chance` with padding and no limits. Every node keeps each pair of need
/// and chance that no other beats, and passes it on.
pub(crate) fn least_weight(
    steps: &[Step],
    [from, to]: [NodeKey; 2],
    amount: u64,
    cost: u64,
    chance_of: impl Fn(&Policy, u64) -> f64,
) -> Option<f64> {
    let mut kept: HashMap<NodeKey, Vec<(u128, f64)>> = HashMap::new();
    let mut waiting = VecDeque::from([(to, u128::from(amount), 1.0)]);
    let mut weights = Vec::new();
    while let Some((node, held, chance)) = waiting.pop_front() {
        let pairs = kept.entry(node).or_default();
        if pairs.iter().any(|it| it.0 <= held && it.1 >= chance) {
            continue;
        }
        pairs.push((held, chance));
        for step in steps.iter().filter(|step| step.policy.to() == node) {
            if let Some(carried) = step.carries(held, node == to, true)
                && let chance = chance * chance_of(&step.policy, carried as u64)
                && chance > 0.0
            {
                match step.policy.from() {
                    tail if tail == from => {
                        weights.push((carried as u64 - amount) as f64 + cost as f64 / chance);
                    }
                    tail => waiting.push_back((tail, step.with_fee(carried), chance)),
                }
            }
        }
    }
    weights.into_iter().reduce(f64::min)
}

/// The least to send with padding and no limits, by Bellman and Ford's method.
pub(crate) fn least_sent(steps: &[Step], from: NodeKey, to: NodeKey, amount: u64) -> Option<u64> {
    let mut needs = HashMap::from([(to, u128::from(amount))]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for step in steps {
            let (tail, head) = (step.policy.from(), step.policy.to());
            let held = needs.get(&head);
            if let Some(carried) = held.and_then(|&held| step.carries(held, head == to, true)) {
                let need = if tail == from {
                    carried
                } else {
                    step.with_fee(carried)
                };
                if needs.get(&tail).is_none_or(|&known| need < known) {
                    needs.insert(tail, need);
                    has_changed = true;
                }
            }
        }
    }
    needs.get(&from).map(|&sent| sent as u64)
}
