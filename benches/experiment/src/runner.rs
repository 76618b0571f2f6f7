//! Measures one row.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use gmcp_cpu::{Graph, Heap, Pruning, Query, Real, Simd};
use gmcp_gen::GenerateError::{NotEnoughMemory, TooLarge};
use indicatif::ProgressBar;

use crate::judge::Judge;
use crate::opencl::Device;
use crate::options::Options;
use crate::setup::{DeviceSetup, Setup};
use crate::solvers::{self, Column, Outcome, Sample};
use crate::summary::{Cell, Row, Spread};
use crate::workload::Workload;

pub(crate) struct Runner<'a> {
    pub(crate) options: &'a Options,
    pub(crate) setup: &'a Setup,
    pub(crate) device: Option<&'a Device>,
    /// It counts expected arcs, which is roughly time.
    pub(crate) progress: &'a ProgressBar,
}

impl Runner<'_> {
    /// Generates the row's networks, and times `columns` on each.
    pub(crate) fn measure<F: Real>(&self, workload: Workload, columns: &[Column]) -> Result<Row> {
        let mut row = Row::empty(workload);
        let instances = workload.instances(self.options);
        row.skipped = self.lack_of_memory::<F>(workload, columns);
        if row.skipped.is_some() {
            self.progress
                .inc((instances as f64 * workload.expected_arcs()) as u64);
            return Ok(row);
        }
        let mut arcs = Vec::new();
        let mut samples: BTreeMap<Column, (Vec<Sample>, usize)> = BTreeMap::new();
        for instance in 0..instances {
            let seed = self.options.seed.wrapping_add(instance as u64);
            let place = format!("row {}, network {} of {instances}", row.name, instance + 1);
            self.progress.set_message(format!("{place}: generating"));
            let graph = match workload.generate::<F>(seed) {
                Err(error @ (NotEnoughMemory { .. } | TooLarge { .. })) => {
                    row.skipped = Some(error.to_string());
                    break;
                }
                graph => graph?,
            };
            arcs.push(graph.arc_count() as f64);
            let query = Query::new(0, graph.node_count() as u32 - 1);
            let mut judge = Judge::new(&graph, query);
            for &column in columns {
                let title = self.setup.title(column);
                self.progress.set_message(format!("{place}: {title}"));
                let culprit = || format!("{title} fails on row {} with seed {seed}", row.name);
                let (taken, unfinished) = samples.entry(column).or_default();
                match self.run(column, &graph, query).with_context(culprit)? {
                    Outcome::Solved(sample, answer) => {
                        judge.accept(&answer).with_context(culprit)?;
                        taken.push(sample);
                    }
                    Outcome::GaveUp(sample) => {
                        taken.push(sample);
                        *unfinished += 1;
                    }
                    Outcome::Refused(reason) => row.skipped = Some(reason),
                }
            }
            self.progress.inc(workload.expected_arcs() as u64);
        }
        row.instances = arcs.len();
        row.arcs = Spread::of(arcs);
        // Columns are comparable only over the same networks.
        samples.retain(|_, (taken, _)| taken.len() == row.instances);
        for (column, (taken, unfinished)) in samples {
            row.solvers
                .extend(Cell::of(&taken, unfinished).map(|cell| (column, cell)));
        }
        Ok(row)
    }

    fn run<F: Real>(
        &self,
        column: Column,
        graph: &Graph<F>,
        query: Query<F>,
    ) -> Result<Outcome<F>> {
        let tuned = gmcp_cpu::Options::new().with_heap(self.options.heap);
        // Algorithm 2 as the paper describes it: an O(n) scan for each node, and no shortcuts.
        let scan = gmcp_cpu::Options::new().with_heap(Heap::Scan);
        let as_printed = scan.with_simd(Simd::PORTABLE).with_pruning(Pruning::Off);
        let budget = self.options.one_arc.unwrap_or_default();
        let device = || self.device.context("there is no device");
        match column {
            Column::Algorithm1Cpu => solvers::algorithm_1(graph, query, tuned),
            Column::Algorithm1Opencl => device()?.algorithm_1(graph, query),
            Column::Algorithm2Paper => solvers::algorithm_2(graph, query, as_printed),
            Column::Algorithm2Cpu => solvers::algorithm_2(graph, query, tuned),
            Column::Algorithm2Opencl => device()?.algorithm_2(graph, query),
            Column::Algorithm1OneArc => solvers::one_arc(graph, query, tuned, budget),
        }
    }

    fn lack_of_memory<F: Real>(&self, workload: Workload, columns: &[Column]) -> Option<String> {
        const MEGABYTE: u64 = 1_000_000;
        let allowed = self.options.memory.map(|it| it.saturating_mul(MEGABYTE));
        let limits = [allowed, gmcp_gen::available_memory()];
        let available = limits.into_iter().flatten().min()?;
        let network = workload.memory_estimate::<F>();
        // A driver that copies the graph needs up to 1.4 times its size, with grades and index.
        let device = self.setup.device.as_ref();
        let is_copied = !columns.is_empty() && device.is_some_and(DeviceSetup::is_cpu);
        let needed = network + if is_copied { network / 5 * 7 } else { 0 };
        (needed > available).then(|| {
            let (needed, available) = (needed.div_ceil(MEGABYTE), available / MEGABYTE);
            format!("it needs {needed} MB of memory, and {available} MB is available")
        })
    }
}
