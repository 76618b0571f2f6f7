//! Priority queues of nodes, largest key first.

mod binary;
mod fibonacci;
mod four_ary;
mod interface;
mod pairing;
mod scan;
#[cfg(test)]
mod tests;

use gmcp_graph::Real;

use super::options::Heap;
use crate::base::SolveError;
use binary::Binary;
use fibonacci::Fibonacci;
pub(crate) use four_ary::{FourAry, MaxHeap};
pub(crate) use interface::Queue;
use pairing::Pairing;
use scan::Scan;

/// The queue that [`Heap`] picks at run time. The branch on it is always predicted.
#[derive(Clone, Debug)]
pub(crate) enum AnyQueue<F: Real> {
    FourAry(FourAry<F>),
    Binary(Binary<F>),
    Pairing(Pairing<F>),
    Fibonacci(Fibonacci<F>),
    Scan(Scan<F>),
}

impl<F: Real> AnyQueue<F> {
    pub(crate) fn new(heap: Heap, node_count: usize) -> Result<Self, SolveError> {
        Ok(match heap {
            Heap::FourAry => Self::FourAry(FourAry::new(node_count)?),
            Heap::Binary => Self::Binary(Binary::new(node_count)?),
            Heap::Pairing => Self::Pairing(Pairing::new(node_count)?),
            Heap::Fibonacci => Self::Fibonacci(Fibonacci::new(node_count)?),
            Heap::Scan => Self::Scan(Scan::new(node_count)?),
        })
    }

    /// For no nodes.
    pub(crate) fn empty() -> Self {
        Self::FourAry(FourAry::default())
    }
}

macro_rules! delegate {
    ($any:expr, $queue:ident => $call:expr) => {
        match $any {
            AnyQueue::FourAry($queue) => $call,
            AnyQueue::Binary($queue) => $call,
            AnyQueue::Pairing($queue) => $call,
            AnyQueue::Fibonacci($queue) => $call,
            AnyQueue::Scan($queue) => $call,
        }
    };
}

impl<F: Real> Queue<F> for AnyQueue<F> {
    #[inline(always)]
    fn raise(&mut self, node: u32, key: F) {
        delegate!(self, queue => queue.raise(node, key));
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, F)> {
        delegate!(self, queue => queue.pop())
    }

    fn clear(&mut self) {
        delegate!(self, queue => queue.clear());
    }
}
