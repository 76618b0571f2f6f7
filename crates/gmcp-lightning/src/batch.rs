//! Many questions, answered on all cores.

use alloc::vec::Vec;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::{Error, Graph, Payment, Question, Route, Router, Status, Violation, memory, verify};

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
    let slots = memory::collect(rows.iter().map(|_| Mutex::new(None)))?;
    for_each_row(rows.len(), &|router, row| {
        let summary = query(&rows[row]).and_then(|(payment, question)| {
            Ok(summarize(router, graph, &payment, question, is_verified)?)
        });
        *slots[row].lock().unwrap_or_else(PoisonError::into_inner) = Some(summary);
    });
    let filled = slots.into_iter().map(Mutex::into_inner);
    memory::collect(filled.filter_map(|slot| slot.unwrap_or_else(PoisonError::into_inner)))
}

/// Not generic, so that rayon's code is compiled once and not in every caller.
fn for_each_row(count: usize, work: &(dyn Fn(&mut Router, usize) + Sync)) {
    (0..count).into_par_iter().for_each_init(Router::new, work);
}

fn summarize(
    router: &mut Router,
    graph: &Graph,
    payment: &Payment,
    question: Question,
    is_verified: bool,
) -> Result<Summary, Error> {
    let answer = router.ask(graph, payment, question)?;
    let route = answer.route();
    Ok(Summary {
        status: answer.status(),
        sent_msat: route.map_or(0, Route::sent_msat),
        delivered_msat: route.map_or(0, Route::delivered_msat),
        violation: (route.filter(|_| is_verified))
            .and_then(|route| verify(graph, payment, question, route).err()),
    })
}
