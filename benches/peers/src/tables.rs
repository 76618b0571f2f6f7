//! Many sources to many targets, against a search of Boost's for each source or pair.

use anyhow::Result;
use gmcp::{NodeId, Router};
use gmcp_bench::Cell::{Count, Figure, Ratio, Seconds, Text};
use gmcp_bench::{Cells, Timed, agree, median, time};

use crate::driver::{ALL_TARGETS, Driver};
use crate::networks::Network;
use crate::queries::{Pair, TOLERANCE, on_threads};

/// The sources of a table, and its targets.
const SIDE: usize = 1000;

/// All pairs are timed on the rows of the first nodes, up to about so many cells.
const ALL_PAIRS: usize = 1 << 28;

/// The pairs of a batch.
pub(crate) const BATCH: usize = 1_000_000;

/// A timing is repeated, up to `RUNS` times, until it has taken `ENOUGH` seconds.
const RUNS: usize = 5;
const ENOUGH: f64 = 0.5;

/// The batch is left out where a row from every node would take longer than this many seconds,
/// unless there are lanes for it.
const LONGEST_BATCH: f64 = 10.0;

/// `pairs` are those of the batch, and their first give the table's ends. Boost answers `sample`
/// of the pairs, and an eighth as many of the rows.
pub(crate) fn measure(
    network: &Network,
    driver: &mut Driver,
    pairs: &[Pair],
    sample: usize,
) -> Result<Cells> {
    // The other comparisons keep the index that they have.
    let (router, nodes) = (&unprepared(network), network.router.graph().node_count());
    let ((), preparing) = time(|| router.prepare_tables());
    let (sources, targets): (Vec<_>, Vec<_>) = pairs[..SIDE].iter().copied().unzip();
    let checked = &sources[..sample.div_ceil(8).min(SIDE)];
    let searches = Vec::from_iter(checked.iter().map(|&source| (source, ALL_TARGETS)));
    let boost = driver.boost(&searches, router.supply())?;
    let cells = |row: &[f64]| Vec::from_iter(targets.iter().map(|it| row[it.index()]));
    let expected = Vec::from_iter(boost.answers.chunks(nodes).flat_map(cells));
    let speedup = |table: &Timed| {
        agree(&table.answers[..expected.len()], &expected, TOLERANCE)?;
        anyhow::Ok(Ratio(boost.seconds / table.seconds))
    };

    let table = repeated(SIDE, || Ok(router.matrix(&sources, &targets)?))?;
    let unprepared = unprepared(network);
    let cold = on_threads(1, || {
        Timed::run(SIDE, || Ok(unprepared.matrix(&sources, &targets)?))
    })?;
    let unindexed = network.unindexed()?;
    let plain = repeated(checked.len(), || Ok(unindexed.matrix(checked, &targets)?))?;

    // The timed rows are dropped as they come, but for one cell of each.
    let first = Vec::from_iter(router.graph().nodes().take(SIDE.max(ALL_PAIRS / nodes)));
    let one_cell = |row: &[f64]| row[targets[0].index()];
    let all_pairs = repeated(first.len(), || streamed(router, &first, one_cell))?;
    agree(
        &all_pairs.answers,
        &router.matrix(&first, &targets[..1])?,
        TOLERANCE,
    )?;
    let rows = streamed(router, checked, <[f64]>::to_vec)?;
    agree(&rows.concat(), &boost.answers, TOLERANCE)?;

    let technique = router.index().technique();
    let is_quick = all_pairs.seconds * (nodes as f64) < LONGEST_BATCH;
    let batch = match is_quick || ["hierarchy", "hub labels"].contains(&technique) {
        true => {
            let boost = driver.boost(&pairs[..sample.min(BATCH)], router.supply())?;
            let mut batch = repeated(BATCH, || Ok(router.batch(pairs)?))?;
            batch.answers.truncate(boost.answers.len());
            Ratio(batch.speedup_over(&boost, TOLERANCE)?)
        }
        false => Figure(String::new()),
    };
    let saving = (plain.seconds - table.seconds).max(0.0);
    let bytes = router.index().memory_bytes() as f64 / router.graph().arc_count() as f64;
    Ok(vec![
        ("Index", Text(technique.into())),
        ("Boost, a source", Seconds(boost.seconds)),
        ("Table", speedup(&table)?),
        ("With preparing", speedup(&cold)?),
        ("No index", speedup(&plain)?),
        ("All pairs", Ratio(boost.seconds / all_pairs.seconds)),
        ("A million pairs", batch),
        ("Preparing", Seconds(preparing)),
        ("Break-even, sources", Count(preparing / saving)),
        ("Bytes per arc", Count(bytes)),
    ])
}

fn unprepared(network: &Network) -> Router {
    Router::new(network.router.network().clone()).with_supply(network.router.supply())
}

/// What `keep` makes of the row from each of `sources` to all nodes.
fn streamed<T: Send>(
    router: &Router,
    sources: &[NodeId],
    keep: impl Fn(&[f64]) -> T + Sync,
) -> Result<Vec<T>> {
    let (all, mut kept) = (Vec::from_iter(router.graph().nodes()), Vec::new());
    let sink = |row| {
        kept.push(row);
        anyhow::Ok(())
    };
    router.matrix_rows(sources, &all, |_, row| keep(row), sink)?;
    Ok(kept)
}

/// The median time of `work`, which answers `count` questions, on one thread.
fn repeated(count: usize, work: impl Fn() -> Result<Vec<f64>> + Sync) -> Result<Timed> {
    let (mut times, mut answers) = (Vec::new(), Vec::new());
    while times.len() < RUNS && times.iter().sum::<f64>() < ENOUGH {
        drop(answers);
        let (found, seconds) = on_threads(1, || Ok(time(&work)))?;
        answers = found?;
        times.push(seconds);
    }
    let seconds = median(times) / count as f64;
    Ok(Timed { seconds, answers })
}
