//! One suite, run over every queue.

use std::collections::BTreeMap;
use std::vec::Vec;

use fastrand::Rng;

use super::{AnyQueue, Queue};
use crate::search::Heap;

fn each_queue(node_count: usize, test: impl Fn(&mut AnyQueue<f64>, Heap)) {
    for &heap in Heap::ALL {
        test(&mut AnyQueue::new(heap, node_count).unwrap(), heap);
    }
}

#[test]
fn random_operations_match_a_map() {
    for (node_count, pops_in_ten) in [(1, 3), (7, 3), (300, 1), (300, 4)] {
        each_queue(node_count, |queue, heap| {
            let mut rng = Rng::with_seed(1);
            let mut model = BTreeMap::new();
            for _ in 0..20_000 {
                if rng.u32(..3000) == 0 {
                    queue.clear();
                    model.clear();
                } else if rng.u32(..10) < pops_in_ten {
                    let largest = model.values().copied().reduce(f64::max);
                    let popped = queue.pop();
                    assert_eq!(popped.map(|(_, key)| key), largest, "{heap:?}");
                    assert_eq!(popped.and_then(|(node, _)| model.remove(&node)), largest);
                } else {
                    let node = rng.u32(..node_count as u32);
                    let key = model.entry(node).or_insert(-20.0);
                    *key += f64::from(rng.u32(..40));
                    queue.raise(node, *key);
                }
            }
        });
    }
}

#[test]
fn infinite_keys_are_ordered() {
    let keys = [f64::INFINITY, 1.0, 0.0, -1.0, f64::NEG_INFINITY];
    each_queue(keys.len(), |queue, heap| {
        for node in [2, 4, 0, 3, 1] {
            queue.raise(node, keys[node as usize]);
        }
        let popped: Vec<_> = core::iter::from_fn(|| queue.pop()).collect();
        assert_eq!(popped, (0..).zip(keys).collect::<Vec<_>>(), "{heap:?}");
    });
}

#[test]
fn clearing_a_few_of_many_nodes_forgets_them() {
    each_queue(100_000, |queue, heap| {
        queue.raise(5, 2.0);
        queue.raise(6, 3.0);
        queue.clear();
        queue.raise(5, 1.0);
        assert_eq!(
            (queue.pop(), queue.pop()),
            (Some((5, 1.0)), None),
            "{heap:?}"
        );
    });
}
