//! One source and several targets, on any engine and under any limit.

use alloc::vec::Vec;

use gmcp_graph::{NodeId, Query};

use crate::base::{SolveError, Work, reserved};
use crate::questions::chain::Engines;

impl Engines<'_> {
    /// The most that each of `targets` can receive, which must be nodes of the graph.
    ///
    /// It asks for one target after another, until those suggest that the rest would cost more than
    /// one search to all nodes.
    #[doc(hidden)]
    pub fn row(
        &mut self,
        source: NodeId,
        supply: f64,
        targets: &[NodeId],
    ) -> Result<Vec<f64>, SolveError> {
        let graph = self.graph();
        let (mut row, mut work) = (reserved(targets.len())?, Work::default());
        // With gains a search cannot stop at its target, so it costs as much for one as for all.
        // Otherwise even a bidirectional one settles some √n nodes.
        let is_wide = graph.has_gains() || targets.len() >= 2 * graph.node_count().isqrt();
        let (whole, mut may_reach) = (Work::of_whole(graph).cost(), true);
        while let rest @ &[target, ..] = &targets[row.len()..] {
            let mean = work.cost() / row.len().max(1) as u64;
            let reach_pays = is_wide || mean.saturating_mul(rest.len() as u64) > whole;
            if may_reach && reach_pays && rest.len() > 1 {
                match self.reach(source, supply) {
                    Ok(all) => row.extend(rest.iter().map(|target| all[target.index()])),
                    Err(error) if !graph.has_gains() => return Err(error),
                    // A gain cycle or an overflow may lie on the way to other nodes only.
                    Err(_) => may_reach = false,
                }
            } else {
                let route = self.solve(Query::new(source, target).with_supply(supply))?;
                row.push(route.map_or(0.0, |route| route.delivered()));
            }
            work += self.work();
        }
        self.set_work(work);
        Ok(row)
    }
}
