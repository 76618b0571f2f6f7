//! One pair and all targets, against Boost Graph.

use anyhow::Result;
use gmcp_cpu::Solver;

use crate::driver::{ALL_TARGETS, Driver};
use crate::indexed::Indexed;
use crate::networks::Network;
use crate::report::Figure::{Count, Ratio, Seconds};
use crate::report::Figures;
use crate::timing::{Timed, time, time_queries};

pub(crate) fn one_pair(
    network: &Network,
    indexed: &Indexed<'_>,
    driver: &mut Driver,
    pairs: &[[u32; 2]],
) -> Result<Figures> {
    let graph = network.graph.view();
    let boost = driver.boost(pairs, network.supply)?;
    let mut solver = Solver::new(graph);
    let plain = time_queries(pairs, network.supply, |query| solver.solve(query))?;
    let mut solver = indexed.engines();
    let fast = time_queries(pairs, network.supply, |query| solver.solve(query))?;
    Ok(vec![
        ("Arcs", Count(graph.arc_count() as f64)),
        ("Boost", Seconds(boost.seconds)),
        ("Unprepared", Ratio(plain.speedup_over(&boost)?)),
        ("Indexed", Ratio(fast.speedup_over(&boost)?)),
        ("Preparing", Seconds(indexed.preparing)),
        ("In Boost queries", Count(indexed.preparing / boost.seconds)),
        (
            "Break-even queries",
            break_even(indexed.preparing, &plain, &fast),
        ),
        (
            "Bytes per arc",
            Count(indexed.index.memory_bytes() as f64 / graph.arc_count() as f64),
        ),
    ])
}

pub(crate) fn all_targets(
    network: &Network,
    indexed: &Indexed<'_>,
    driver: &mut Driver,
    pairs: &[[u32; 2]],
) -> Result<Figures> {
    let sources = pairs.iter();
    let sources: Vec<[u32; 2]> = sources.map(|pair| [pair[0], ALL_TARGETS]).collect();
    let supply = network.supply;
    let boost = driver.boost(&sources, supply)?;
    let time_sources = |reach: &mut dyn FnMut(u32) -> Result<Vec<f64>>| {
        reach(pairs[0][1])?;
        let rows = sources.iter().map(|pair| reach(pair[0]));
        let (rows, seconds) = time(|| rows.collect::<Result<Vec<_>>>());
        anyhow::Ok(Timed {
            seconds: seconds / sources.len() as f64,
            delivered: rows?.concat(),
        })
    };
    let mut solver = Solver::new(&network.graph);
    let plain = time_sources(&mut |source| Ok(solver.reach(source, supply)?.delivered().to_vec()))?;
    let mut solver = indexed.engines();
    let fast = time_sources(&mut |source| Ok(solver.reach(source, supply)?))?;
    Ok(vec![
        ("Boost", Seconds(boost.seconds)),
        ("Unprepared", Ratio(plain.speedup_over(&boost)?)),
        ("Indexed", Ratio(fast.speedup_over(&boost)?)),
    ])
}

/// After how many queries preparing has paid for itself against our own plain search.
pub(crate) fn break_even(preparing: f64, plain: &Timed, prepared: &Timed) -> crate::report::Figure {
    Count(preparing / (plain.seconds - prepared.seconds).max(0.0))
}
