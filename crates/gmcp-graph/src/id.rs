use core::fmt;

/// The most nodes, and the most arcs, in a graph. `u32::MAX` stays free to mean "none".
pub(crate) const MAX_COUNT: usize = u32::MAX as usize - 1;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[repr(transparent)]
        pub struct $name(u32);

        impl $name {
            /// The id with this number.
            #[inline]
            pub const fn new(number: u32) -> Self {
                Self(number)
            }

            /// The id's number.
            #[inline]
            pub const fn get(self) -> u32 {
                self.0
            }

            /// The id's number, for indexing a slice.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id! {
    /// A node, numbered from 0.
    NodeId
}

id! {
    /// An arc, numbered by its place in the graph's arrays, where arcs are grouped by the node
    /// they leave. Its place in the input is [`ArcRef::input_index`](crate::ArcRef::input_index).
    ArcId
}

// `ArcId` has no such conversion, since a bare number for an arc is usually its input index.
impl From<u32> for NodeId {
    #[inline]
    fn from(number: u32) -> Self {
        Self(number)
    }
}
