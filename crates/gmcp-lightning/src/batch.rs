//! Many questions, answered on all cores.

use alloc::vec::Vec;

use rayon::prelude::*;

use crate::{Error, Graph, Payment, Question, Route, Router, Status, Violation, verify};

/// What a batch keeps of an answer. The amounts are 0 without a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// What is proved.
    pub status: Status,
    /// What leaves the sender.
    pub sent_msat: u64,
    /// What reaches the payee.
    pub delivered_msat: u64,
    /// The rule that the route breaks, if it was verified and breaks one.
    pub violation: Option<Violation>,
}

/// Answers what `query` makes of each row, on rayon's current pool, and verifies the routes if
/// `is_verified`. The results are in the order of the rows.
pub fn ask_all<T: Sync, E: From<Error> + Send>(
    graph: &Graph,
    rows: &[T],
    is_verified: bool,
    query: impl Fn(&T) -> Result<(Payment, Question), E> + Sync,
) -> Result<Vec<Result<Summary, E>>, Error> {
    let summarize = |router: &mut Router, row: &T| {
        let (payment, question) = query(row)?;
        let answer = router.ask(graph, &payment, question)?;
        let route = answer.route();
        Ok(Summary {
            status: answer.status(),
            sent_msat: route.map_or(0, Route::sent_msat),
            delivered_msat: route.map_or(0, Route::delivered_msat),
            violation: (route.filter(|_| is_verified))
                .and_then(|route| verify(graph, &payment, question, route).err()),
        })
    };
    let mut summaries = Vec::new();
    summaries.try_reserve_exact(rows.len())?;
    (rows.par_iter().map_init(Router::new, summarize)).collect_into_vec(&mut summaries);
    Ok(summaries)
}
