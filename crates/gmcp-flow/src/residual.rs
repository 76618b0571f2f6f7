/// An arc of the residual network. Each of the network's arcs has two: the *forward* one adds flow
/// to it, and the *reverse* one runs from its head to its tail and takes flow back, with the factor
/// `1/p`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ResidualArc(u32);

impl ResidualArc {
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn forward(arc: u32) -> Self {
        Self(2 * arc)
    }

    /// The one with this [`index`](Self::index).
    pub(crate) fn numbered(index: u32) -> Self {
        Self(index)
    }

    pub(crate) fn reverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The number of the network's arc.
    pub(crate) fn arc(self) -> usize {
        self.index() / 2
    }

    pub(crate) fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The value for this kind of residual arc.
    #[inline]
    pub(crate) fn choose<T>(self, forward: T, reverse: T) -> T {
        if self.is_forward() { forward } else { reverse }
    }
}
