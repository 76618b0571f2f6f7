//! Finds shortest augmenting paths by a bidirectional Dijkstra search on reduced costs. Its two
//! trees are kept from one augmentation to the next, as in the method of Boykov and Kolmogorov.
//!
//! Every node has a potential `π`. The *reduced cost* of a residual arc from `u` to `v` is its cost
//! plus `π(u) − π(v)`. It is never negative, and it is 0 on the arcs of both trees. A node in
//! neither tree is *free*. Growing the forward tree lowers all its nodes' potentials together, and
//! growing the backward tree raises theirs, until one more arc has a reduced cost of 0. If that arc
//! leads to a free node, the node joins the tree. If it links the trees, it completes a path of
//! reduced cost 0, which is a shortest one.
//!
//! An augmentation saturates some arcs of the trees. Only the subtrees below them are set free, and
//! since the potentials stay valid, the search goes on from where it was.
//!
//! Read `state.rs` and `tree.rs` for what is kept, then `grow.rs` and `augment.rs`. `links.rs` holds
//! the adjacency lists. `horizon.rs` and `head_start.rs` only make the search faster.

mod augment;
mod grow;
mod head_start;
mod horizon;
mod links;
mod state;
mod tree;

pub(crate) use augment::End;
pub(crate) use state::{Roots, Search};
