use super::simd::Simd;

/// How a solver searches. Every choice gives the same delivery; the default is the fastest.
///
/// ```
/// use gmcp_cpu::{Heap, Options, Pruning, Simd};
///
/// let as_in_the_paper = Options::new()
///     .with_heap(Heap::Scan)
///     .with_simd(Simd::PORTABLE)
///     .with_pruning(Pruning::Off);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) heap: Heap,
    pub(crate) simd: Simd,
    pub(crate) pruning: Pruning,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the priority queue.
    #[must_use]
    pub fn with_heap(self, heap: Heap) -> Self {
        Self { heap, ..self }
    }

    /// Chooses the vector instructions.
    #[must_use]
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// Chooses whether to prune.
    #[must_use]
    pub fn with_pruning(self, pruning: Pruning) -> Self {
        Self { pruning, ..self }
    }
}

/// The priority queue that picks the next node to settle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heap {
    /// An implicit heap with four children per entry: O(m log n), and the fastest in practice.
    #[default]
    FourAry,
    /// The binary heap of the `priority-queue` crate: O(m log n).
    Binary,
    /// A pairing heap: O(m log n).
    Pairing,
    /// A Fibonacci heap: O(m + n log n).
    Fibonacci,
    /// The paper's scan of the unsettled nodes: O(m + n²).
    Scan,
}

impl Heap {
    /// Every queue.
    pub const ALL: &[Self] = &[
        Self::FourAry,
        Self::Binary,
        Self::Pairing,
        Self::Fibonacci,
        Self::Scan,
    ];

    /// The queue's name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::FourAry => "4-ary",
            Self::Binary => "binary",
            Self::Pairing => "pairing",
            Self::Fibonacci => "fibonacci",
            Self::Scan => "scan",
        }
    }
}

/// Whether a search skips what cannot beat the best delivery that it knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pruning {
    /// Skip it.
    #[default]
    On,
    /// Relax every arc of every node until the target is settled.
    Off,
}
