//! The host's side of the parallel search that both algorithms run.

use std::time::Instant;

use gmcp_cpu::{Graph, GraphView, NodeId, Real, SolveError};
use ocl::core::{self, ArgVal, Mem};

use crate::edits::Edits;
use crate::program::{Kernel, Program, Tuning};
use crate::report::Report;
use crate::runtime::{Contents, Queue, set_arguments};
use crate::{Counters, Device, OpenClError, buffers, word};

/// Where a kernel's own arguments begin: after the buffers and three numbers.
const OWN_ARGUMENTS: u32 = buffers::COUNT as u32 + 3;

/// The most wide steps that are launched before the host looks whether the search is over.
const MAX_STEPS_AHEAD: u32 = 16;

/// Which labels a search computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recurrence {
    /// `p·d`, for Algorithm 1.
    Reliability,
    /// `p·min(u, d)`, for Algorithm 2.
    Delivery,
}

/// A graph on a device, and the state of its searches.
#[derive(Debug)]
pub(crate) struct Search<'g, F> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) edits: Edits,
    pub(crate) report: Report<F>,
    pub(crate) counters: Counters,
    queue: Queue,
    tuning: Tuning,
    kernels: Vec<core::Kernel>,
    buffers: Vec<Mem>,
    /// The encoded edits, their buffer on the device, and how many words that holds.
    edit_words: Vec<u64>,
    edit_buffer: Mem,
    edit_room: usize,
}

impl<'g, F: Real> Search<'g, F> {
    pub(crate) fn new(
        device: &Device,
        graph: GraphView<'g, F>,
        recurrence: Recurrence,
    ) -> Result<Self, OpenClError> {
        if graph.has_gains() {
            let solver = match recurrence {
                Recurrence::Reliability => "Algorithm 1",
                Recurrence::Delivery => "Algorithm 2",
            };
            return Err(OpenClError::Gains { solver });
        }
        if word::is_f64::<F>() && !device.supports_f64 {
            let device = device.name.clone();
            return Err(OpenClError::NoF64 { device });
        }
        let start = Instant::now();
        let program = Program::of::<F>(device, |program| Self::warm_up(device, program))?;
        let built = Instant::now();
        let mut search = Self::upload(device, &program, graph, recurrence)?;
        search.counters = Counters {
            build_time: built - start,
            upload_time: built.elapsed(),
            ..Counters::default()
        };
        Ok(search)
    }

    /// Forgets every seed, puts back every arc, and restarts the counters.
    pub(crate) fn begin_query(&mut self) {
        self.edits.begin_query();
        self.counters.begin_query();
    }

    /// Searches from the seeds until the label of `target` is final, and fills the report.
    pub(crate) fn run(&mut self, target: NodeId) -> Result<(), OpenClError> {
        self.graph.check_node(target)?;
        self.begin(target)?;
        self.launch(Kernel::Advance)?;
        // A launch that finds the search over costs less than a round trip to ask.
        let can_be_wide = self.graph.arc_count() > self.tuning.narrow_arcs as usize;
        let mut steps_ahead = if can_be_wide { 2 } else { 0 };
        let (node_count, mut steps) = (self.graph.node_count(), 0);
        loop {
            for _ in 0..steps_ahead {
                self.launch(Kernel::Relax)?;
                self.launch(Kernel::Advance)?;
            }
            let buffer = &self.buffers[buffers::COUNT - 1];
            if self.report.fetch(&self.queue, buffer, node_count)? {
                break;
            }
            // Each step makes a label final, so only a faulty device takes more than n.
            steps += steps_ahead as usize;
            if steps > node_count {
                return Err(SolveError::BrokenTree.into());
            }
            steps_ahead = (steps_ahead + 1).min(MAX_STEPS_AHEAD);
        }
        self.counters.steps += self.report.steps;
        self.counters.arcs_relaxed += self.report.arcs_relaxed;
        Ok(())
    }

    /// Some drivers compile a kernel only when it is first launched, which belongs to the build.
    fn warm_up(device: &Device, program: &Program) -> Result<(), OpenClError> {
        let graph = Graph::from_factors([(0, 0, F::one())])?;
        let mut search = Search::upload(device, program, graph.view(), Recurrence::Delivery)?;
        search.launch(Kernel::Relax)?;
        search.run(NodeId::new(0))
    }

    fn upload(
        device: &Device,
        program: &Program,
        graph: GraphView<'g, F>,
        recurrence: Recurrence,
    ) -> Result<Self, OpenClError> {
        let block_tails = buffers::block_tails(graph);
        let contents = buffers::contents(graph, &block_tails);
        buffers::check_fit(device, &contents)?;
        let queue = Queue::new(&program.context, device)?;
        let buffers = contents.into_iter().map(|contents| queue.buffer(contents));
        let mut search = Self {
            graph,
            edits: Edits::new(graph.node_count(), graph.arc_count()),
            report: Report::default(),
            counters: Counters::default(),
            tuning: program.tuning,
            kernels: program.kernels()?,
            buffers: buffers.collect::<Result<_, _>>()?,
            edit_words: Vec::new(),
            edit_buffer: queue.buffer(Contents::<F>::Blank(0))?,
            edit_room: 0,
            queue,
        };
        search.set_lasting_arguments(recurrence)?;
        search.launch(Kernel::Prepare)?;
        search.queue.finish()?;
        Ok(search)
    }

    fn set_lasting_arguments(&self, recurrence: Recurrence) -> Result<(), OpenClError> {
        let max_factor = word::from_amount(self.graph.max_factor());
        let node_count = self.graph.node_count() as u32;
        let capacities_limit = u32::from(recurrence == Recurrence::Delivery);
        for kernel in &self.kernels {
            let numbers = [
                ArgVal::scalar(&max_factor),
                ArgVal::scalar(&node_count),
                ArgVal::scalar(&capacities_limit),
            ];
            set_arguments(
                kernel,
                0,
                self.buffers.iter().map(ArgVal::mem).chain(numbers),
            )?;
        }
        for (kernel, number) in [
            (Kernel::Prepare, self.tuning.groups as u32),
            (Kernel::Relax, self.tuning.groups as u32),
            (Kernel::Advance, self.tuning.narrow_arcs),
        ] {
            let kernel = &self.kernels[kernel as usize];
            set_arguments(kernel, OWN_ARGUMENTS, [ArgVal::scalar(&number)])?;
        }
        Ok(())
    }

    /// Sends the edits, and has the device queue the seeds.
    fn begin(&mut self, target: NodeId) -> Result<(), OpenClError> {
        self.edits.encode(&mut self.edit_words);
        if self.edit_words.len() > self.edit_room {
            let room = self.edit_words.len().next_power_of_two();
            self.edit_buffer = self.queue.buffer(Contents::<F>::Blank(8 * room as u64))?;
            self.edit_room = room;
        }
        self.queue.write(&self.edit_buffer, &self.edit_words)?;
        let (nodes, arcs) = self.edits.counts();
        let numbers = [nodes, arcs, self.edits.is_new_query.into(), target.get()];
        let arguments = [ArgVal::mem(&self.edit_buffer)].into_iter();
        let arguments = arguments.chain(numbers.iter().map(ArgVal::scalar));
        set_arguments(
            &self.kernels[Kernel::Begin as usize],
            OWN_ARGUMENTS,
            arguments,
        )?;
        self.launch(Kernel::Begin)?;
        self.edits.mark_sent();
        Ok(())
    }

    fn launch(&mut self, kernel: Kernel) -> Result<(), OpenClError> {
        let groups = match kernel {
            Kernel::Prepare | Kernel::Relax => self.tuning.groups,
            Kernel::Begin | Kernel::Advance => 1,
        };
        self.counters.launches += 1;
        let kernel = &self.kernels[kernel as usize];
        self.queue.launch(kernel, groups, self.tuning.group_size)
    }
}
