//! Batches on all cores, preparing, and the questions that no peer answers.

use anyhow::{Result, ensure};
use gmcp::outage::Of;
use gmcp::{Answer, Router};
use gmcp_bench::Cell::{Count, Ratio, Seconds};
use gmcp_bench::{Cells, agree, fastest, median, time};

use crate::driver::Driver;
use crate::networks::Network;
use crate::queries::{self, Pair, TOLERANCE, on_threads, time_batch, time_solve};

/// How often a batch, or preparing, is timed.
const RUNS: usize = 3;

/// The plain search checks as many answers as this many arcs allow.
const CHECKED_ARCS: usize = 50_000_000;

/// As many queries as one thread answers in about a second.
pub(crate) fn batch_size(network: &Network) -> Result<usize> {
    let sample = time_batch(&network.router, &other_pairs(network, 50))?;
    Ok(((1.0 / sample.seconds) as usize).next_multiple_of(100))
}

/// A whole batch, preparing included, in turns on one thread and on all.
pub(crate) fn batch(network: &Network, pairs: &[Pair]) -> Result<Cells> {
    let run = |threads| {
        let router = unprepared(&network.router);
        let (answers, seconds) = on_threads(threads, || Ok(time(|| router.batch(pairs))))?;
        anyhow::Ok((answers?, seconds))
    };
    let threads = rayon::current_num_threads();
    let (mut serial, mut parallel) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let ((expected, one), (answers, all)) = (run(1)?, run(threads)?);
        ensure!(answers == expected, "the answers depend on the threads");
        serial.push(one);
        parallel.push(all);
    }
    let (one, all) = (median(serial), median(parallel));
    Ok(vec![
        network.technique(),
        ("Queries", Count(pairs.len() as f64)),
        ("One thread", Seconds(one)),
        ("Threads", Count(threads as f64)),
        ("Speed-up", Ratio(one / all)),
    ])
}

/// The time of each further question on the index, as a multiple of that of one pair of a batch.
/// The amount to deliver is half of the most. Some answers are compared with the plain search's.
pub(crate) fn further(network: &Network, pairs: &[Pair]) -> Result<Cells> {
    type Question = fn(&Router, Pair, f64) -> gmcp::Result<Vec<Answer>>;
    // The slow ones are asked of every sixteenth pair.
    let questions: [(&str, usize, Question); 4] = [
        ("`solve`", 1, |router, (from, to), _| {
            Ok(vec![router.solve(from, to)?])
        }),
        ("Least to send", 1, |router, (from, to), half| {
            Ok(vec![router.deliver(from, to, half)?])
        }),
        ("Curve", 16, |router, (from, to), _| router.curve(from, to)),
        ("10 routes", 16, |router, (from, to), _| {
            router.routes(from, to, 10)
        }),
    ];
    let (router, plain) = (&network.router, network.unindexed()?);
    let most = time_batch(router, pairs)?;
    let mut cells = vec![network.technique(), ("One pair", Seconds(most.seconds))];
    for (name, stride, question) in questions {
        let ask = |router, at: usize| {
            let half = (most.answers[at] / 2.0).max(f64::MIN_POSITIVE);
            question(router, pairs[at], half).map(summary)
        };
        let asked = (0..pairs.len()).step_by(stride);
        // Other pairs push these out of the cache, where they were not for the batch either.
        time_solve(router, &other_pairs(network, pairs.len()))?;
        let (answers, seconds) = time(|| asked.clone().map(|at| ask(router, at)).collect());
        let answers: gmcp::Result<Vec<_>> = answers;
        cells.push((name, Ratio(seconds / asked.len() as f64 / most.seconds)));
        let checked = CHECKED_ARCS / stride / router.graph().arc_count();
        for (at, answer) in asked.zip(answers?).take(checked) {
            agree(&answer, &ask(&plain, at)?, TOLERANCE)?;
        }
    }
    Ok(cells)
}

/// An outage study of each pair's arcs, and its ten best routes, on one thread. Some answers are
/// compared with those of the plain search.
pub(crate) fn detours(network: &Network, driver: &mut Driver, pairs: &[Pair]) -> Result<Cells> {
    let (router, plain) = (&network.router, network.unindexed()?);
    let boost = driver.boost(pairs, router.supply())?;
    agree(
        &time_solve(router, pairs)?.answers,
        &boost.answers,
        TOLERANCE,
    )?;
    let checked = (CHECKED_ARCS / router.graph().arc_count()).max(1);

    let (outages, study) = on_threads(1, || Ok(time(|| router.outages(pairs, Of::Arcs))))?;
    let outages = outages?;
    let sample = outages.iter().step_by(outages.len() / checked + 1);
    let cases = (sample.clone()).map(|it| (it.out, pairs[it.pair].0, pairs[it.pair].1));
    let expected = plain.batch_without(&Vec::from_iter(cases))?;
    agree(
        &Vec::from_iter(sample.map(|it| it.delivered)),
        &expected,
        TOLERANCE,
    )?;

    let (mut indexed, mut unindexed) = (Vec::new(), Vec::new());
    let ten_routes = |router: &Router, &(from, to): &Pair, times: &mut Vec<f64>| {
        let (routes, seconds) = time(|| router.routes(from, to, 10));
        times.push(seconds / boost.seconds);
        routes.map(summary)
    };
    let answers = pairs
        .iter()
        .map(|pair| ten_routes(router, pair, &mut indexed));
    let answers: gmcp::Result<Vec<_>> = answers.collect();
    for (pair, answer) in pairs.iter().zip(answers?).take(checked.div_ceil(8)) {
        agree(
            &answer,
            &ten_routes(&plain, pair, &mut unindexed)?,
            TOLERANCE,
        )?;
    }
    let mean = |times: &[f64]| times.iter().sum::<f64>() / times.len() as f64;
    Ok(vec![
        network.technique(),
        ("Boost", Seconds(boost.seconds)),
        ("Hits", Count(outages.len() as f64)),
        (
            "Each hit",
            Ratio(study / outages.len() as f64 / boost.seconds),
        ),
        ("10 routes", Ratio(mean(&indexed))),
        (
            "The slowest",
            Ratio(indexed.into_iter().fold(0.0, f64::max)),
        ),
        ("No index", Ratio(mean(&unindexed))),
    ])
}

/// What each route delivers and sends, and its number of arcs.
fn summary(answers: Vec<Answer>) -> Vec<f64> {
    let routes = answers.iter().filter_map(Answer::route);
    Vec::from_iter(routes.flat_map(|it| [it.delivered(), it.sent(), it.hops().len() as f64]))
}

/// What preparing costs on one thread and on all, and again after every tenth arc has been derated;
/// and what it costs a router to close ten arcs and answer on.
pub(crate) fn preparing(network: &Network) -> Result<Cells> {
    let router = &network.router;
    let derated = || {
        let tenth = (router.graph().arcs()).filter(|arc| arc.input_index() % 10 == 0);
        let halved = tenth.map(|arc| (arc.input_index(), arc.capacity() / 2.0));
        router.clone().with_capacities(halved)
    };
    let prepare = |router: Router| Ok(time(|| router.prepare()).1);
    let from_nothing = || fastest(RUNS, || prepare(unprepared(&derated()?)));
    let (alone, anew) = (on_threads(1, from_nothing)?, from_nothing()?);
    let renewed = fastest(RUNS, || prepare(derated()?))?;

    // A router that shares its network would have to copy it first.
    let own = unprepared(router);
    own.prepare();
    let arc_count = router.graph().arc_count();
    let (closed, closing) = time(|| own.avoiding_arcs((0..10).map(|it| it * arc_count / 11)));
    let (closed, pairs) = (closed?, other_pairs(network, 200));
    let solve = |(from, to): &Pair| closed.solve(from, to).map(drop);
    let (solved, solving) = time(|| pairs.iter().try_for_each(solve));
    solved?;
    Ok(vec![
        network.technique(),
        ("One thread", Seconds(alone)),
        ("All threads", Seconds(anew)),
        ("With new values", Seconds(renewed)),
        ("Of preparing anew", Ratio(renewed / anew)),
        ("Closing ten arcs", Seconds(closing)),
        ("A solve after that", Seconds(solving / pairs.len() as f64)),
    ])
}

/// A router on a copy of the network, with no index yet.
fn unprepared(router: &Router) -> Router {
    Router::new(router.network().clone()).with_supply(router.supply())
}

/// Pairs that are not those of the default seed.
fn other_pairs(network: &Network, count: usize) -> Vec<Pair> {
    queries::pairs(network.router.graph().node_count(), count, 0)
}
