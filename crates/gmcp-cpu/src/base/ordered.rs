use core::cmp::Ordering;

/// Gives a total order to a value that is known to hold no NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ordered<T>(pub(crate) T);

impl<T: PartialEq> Eq for Ordered<T> {}

impl<T: PartialOrd> Ord for Ordered<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl<T: PartialOrd> PartialOrd for Ordered<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
