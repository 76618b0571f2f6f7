/// A queue that holds each node at most once. Keys are never NaN.
pub(crate) trait Queue<F> {
    /// Inserts `node`, or raises its key to `key`, which is not below its present one.
    fn raise(&mut self, node: u32, key: F);

    /// Removes a node with the largest key.
    fn pop(&mut self) -> Option<(u32, F)>;

    /// Empties the queue, in time that does not depend on the number of nodes in the graph.
    fn clear(&mut self);
}
