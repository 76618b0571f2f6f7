//! A finished row: its samples, reduced to medians and spread.

use std::collections::BTreeMap;
use std::time::Duration;

use gmcp_bench::quantile;
use serde::Serialize;

use crate::solvers::{Column, Sample};
use crate::workload::Workload;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Row {
    #[serde(skip)]
    pub(crate) workload: Workload,
    pub(crate) name: String,
    pub(crate) nodes: usize,
    pub(crate) instances: usize,
    pub(crate) arcs: Option<Spread>,
    pub(crate) solvers: BTreeMap<Column, Cell>,
    /// Why the row, or the device's part of it, is missing.
    pub(crate) skipped: Option<String>,
}

impl Row {
    pub(crate) fn empty(workload: Workload) -> Self {
        Self {
            workload,
            name: workload.name(),
            nodes: workload.nodes(),
            instances: 0,
            arcs: None,
            solvers: BTreeMap::new(),
            skipped: None,
        }
    }

    pub(crate) fn without_solvers(&self) -> Self {
        Self {
            solvers: BTreeMap::new(),
            ..self.clone()
        }
    }

    /// How many times as fast `column` is as `baseline`.
    pub(crate) fn speed_up(&self, column: Column, baseline: Column) -> Option<f64> {
        let time = |column| Some(self.solvers.get(&column)?.solve_ms.median);
        Some(time(baseline)? / time(column)?)
    }
}

/// One solver on one row's networks.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Cell {
    pub(crate) solve_ms: Spread,
    /// Networks on which it ran out of time. With any, the other figures are lower bounds.
    pub(crate) unfinished: usize,
    pub(crate) arcs_relaxed: Spread,
    pub(crate) rounds: Option<Spread>,
    pub(crate) launches: Option<Spread>,
    pub(crate) upload_ms: Option<Spread>,
    pub(crate) copy_ms: Option<Spread>,
    pub(crate) share_in_one_group: Option<Spread>,
    /// In all, since a device builds its kernels once.
    pub(crate) build_ms: Option<f64>,
}

impl Cell {
    pub(crate) fn of(samples: &[Sample], unfinished: usize) -> Option<Self> {
        let spread =
            |value: fn(&Sample) -> Option<f64>| Spread::of(samples.iter().filter_map(value));
        let builds = samples.iter().filter_map(|sample| sample.build_time);
        Some(Self {
            solve_ms: spread(|sample| Some(milliseconds(sample.time)))?,
            unfinished,
            arcs_relaxed: spread(|sample| Some(sample.arcs_relaxed as f64))?,
            rounds: spread(|sample| Some(sample.rounds? as f64)),
            launches: spread(|sample| Some(sample.launches? as f64)),
            upload_ms: spread(|sample| sample.upload_time.map(milliseconds)),
            copy_ms: spread(|sample| sample.copy_time.map(milliseconds)),
            share_in_one_group: spread(|sample| sample.share_in_one_group),
            build_ms: builds.reduce(|sum, time| sum + time).map(milliseconds),
        })
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Spread {
    pub(crate) min: f64,
    pub(crate) lower_quartile: f64,
    pub(crate) median: f64,
    pub(crate) upper_quartile: f64,
    pub(crate) max: f64,
}

impl Spread {
    /// Quantiles are interpolated between neighbours. `None` without values.
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values = Vec::from_iter(values);
        (!values.is_empty()).then(|| Self {
            min: quantile(&values, 0.0),
            lower_quartile: quantile(&values, 0.25),
            median: quantile(&values, 0.5),
            upper_quartile: quantile(&values, 0.75),
            max: quantile(&values, 1.0),
        })
    }
}

#[test]
fn statistics_match_worked_examples() {
    let spread = Spread::of([8.0, 1.0, 4.0, 2.0]).unwrap();
    assert_eq!((spread.min, spread.median, spread.max), (1.0, 3.0, 8.0));
    assert_eq!((spread.lower_quartile, spread.upper_quartile), (1.75, 5.0));
    assert_eq!(Spread::of([]), None);
}
