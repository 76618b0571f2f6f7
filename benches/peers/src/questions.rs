//! Batches on all cores, and the questions that no peer answers.

use anyhow::{Result, ensure};
use gmcp::{NodeId, Router};
use gmcp_cpu::engine::Engines;
use gmcp_cpu::{Query, Route, SolveError, Solver};
use rayon::ThreadPoolBuilder;

use crate::indexed::Indexed;
use crate::networks::Network;
use crate::report::Figure::{Count, Ratio, Seconds};
use crate::report::Figures;
use crate::timing::{Timed, time, time_queries};

/// A batch is timed this often, in turns on one thread and on all, and the medians are compared.
const RUNS: usize = 3;

/// The plain search checks as many answers as this many arcs allow.
const CHECKED_ARCS: usize = 50_000_000;

/// As many queries as one thread answers in about a second.
pub(crate) fn batch_size(network: &Network, indexed: &Indexed<'_>) -> Result<usize> {
    let mut solver = indexed.engines();
    let sample = time_queries(&network.pairs(50, 0), network.supply, |query| {
        solver.solve(query)
    })?;
    Ok(((1.0 / sample.seconds) as usize).next_multiple_of(100))
}

/// A whole batch, preparing included, on one thread and on all.
pub(crate) fn batch(network: &Network, pairs: &[[u32; 2]]) -> Result<Figures> {
    let queries: Vec<(NodeId, NodeId)> = pairs
        .iter()
        .map(|&[from, to]| (from.into(), to.into()))
        .collect();
    let on_threads = |threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        let router =
            Router::new(gmcp::Network::numbered(network.graph.clone())).with_supply(network.supply);
        let (answers, seconds) = time(|| pool.install(|| router.batch(&queries)));
        anyhow::Ok((answers?, seconds))
    };
    let threads = rayon::current_num_threads();
    let (mut serial, mut parallel) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let ((expected, one), (answers, all)) = (on_threads(1)?, on_threads(threads)?);
        ensure!(
            answers == expected,
            "the answers depend on the number of threads"
        );
        serial.push(one);
        parallel.push(all);
    }
    let [one, all] = [serial, parallel].map(|mut seconds| {
        seconds.sort_by(f64::total_cmp);
        seconds[RUNS / 2]
    });
    Ok(vec![
        ("Queries", Count(pairs.len() as f64)),
        ("One thread", Seconds(one)),
        ("Threads", Count(threads as f64)),
        ("Speed-up", Ratio(one / all)),
    ])
}

/// The time of each further question on the index, as a multiple of that of one pair. The amount to
/// deliver is half of the most. Some answers are compared with the plain search's.
pub(crate) fn further(
    network: &Network,
    indexed: &Indexed<'_>,
    pairs: &[[u32; 2]],
) -> Result<Figures> {
    type Question = fn(&mut Engines<'_>, Query, f64) -> Result<Vec<Route>, SolveError>;
    let questions: [(&str, usize, Question); 4] = [
        ("With the rule for ties", 1, |engines, query, _| {
            Ok(Vec::from_iter(engines.solve_cheapest(query)?))
        }),
        ("Least to send", 1, |engines, query, half| {
            Ok(Vec::from_iter(engines.deliver(query, half)?))
        }),
        ("Curve", 16, |engines, query, _| {
            Ok(engines
                .curve(query)?
                .iter()
                .map(|part| part.route().clone())
                .collect())
        }),
        ("10 routes", 16, |engines, query, _| {
            engines.routes(query, 10)
        }),
    ];
    let mut engines = indexed.engines();
    let mut plain = Engines::new(indexed.graph).with(Solver::new(indexed.graph));
    let most = time_queries(pairs, network.supply, |query| engines.solve(query))?;
    let mut figures = vec![("One pair", Seconds(most.seconds))];
    for (name, stride, ask) in questions {
        let queries =
            pairs
                .iter()
                .zip(&most.delivered)
                .step_by(stride)
                .map(|(&[from, to], most)| {
                    (
                        Query::new(from, to).with_supply(network.supply),
                        (most / 2.0).max(f64::MIN_POSITIVE),
                    )
                });
        // Other pairs push these out of the cache, as they were for one pair.
        time_queries(&network.pairs(pairs.len(), 0), network.supply, |query| {
            engines.solve_cheapest(query)
        })?;
        let summary = |routes: Vec<Route>| {
            Vec::from_iter(
                routes
                    .iter()
                    .flat_map(|route| [route.delivered(), route.sent(), route.hops().len() as f64]),
            )
        };
        let answers = queries
            .clone()
            .map(|(query, half)| ask(&mut engines, query, half).map(summary));
        let (answers, seconds) = time(|| answers.collect::<Result<Vec<_>, _>>());
        let answers = answers?;
        figures.push((name, Ratio(seconds / answers.len() as f64 / most.seconds)));
        for ((query, half), delivered) in queries
            .zip(answers)
            .take(CHECKED_ARCS / stride / indexed.graph.arc_count())
        {
            let expected = Timed {
                seconds,
                delivered: summary(ask(&mut plain, query, half)?),
            };
            Timed { seconds, delivered }.agree_with(&expected)?;
        }
    }
    Ok(figures)
}

/// What preparing costs on one thread and on all, and again after every tenth arc has been derated;
/// and what it costs a router to close ten arcs and answer on.
pub(crate) fn preparing(network: &Network, indexed: &Indexed<'_>) -> Result<Figures> {
    let derate = |arc: gmcp_cpu::ArcRef| match arc.input_index() % 10 {
        0 => (arc.capacity() / 2.0, arc.factor()),
        _ => (arc.capacity(), arc.factor()),
    };
    let derated = network
        .graph
        .clone()
        .with_values(gmcp_cpu::Gains::Refuse, derate)?;
    let fastest =
        |prepare: &dyn Fn() -> f64| (0..RUNS).map(|_| prepare()).fold(f64::INFINITY, f64::min);
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
    let alone = fastest(&|| one_thread.install(|| Indexed::new(derated.view()).preparing));
    let anew = fastest(&|| Indexed::new(derated.view()).preparing);
    let renewed =
        fastest(&|| Indexed::finishing(indexed.index.for_new_values(), derated.view()).preparing);
    let router =
        Router::new(gmcp::Network::numbered(network.graph.clone())).with_supply(network.supply);
    router.prepare();
    let arc_count = network.graph.arc_count();
    let (closed, closing) =
        time(|| router.avoiding_arcs((0..10).map(|tenth| tenth * arc_count / 11)));
    let (closed, pairs) = (closed?, network.pairs(200, 0));
    let solve = |&[from, to]: &[u32; 2]| closed.solve(NodeId::new(from), NodeId::new(to)).map(drop);
    let (solved, solving) = time(|| pairs.iter().try_for_each(solve));
    solved?;
    Ok(vec![
        ("One thread", Seconds(alone)),
        ("All threads", Seconds(anew)),
        ("With new values", Seconds(renewed)),
        ("Of preparing anew", Ratio(renewed / anew)),
        ("Closing ten arcs", Seconds(closing)),
        ("A solve after that", Seconds(solving / pairs.len() as f64)),
    ])
}
