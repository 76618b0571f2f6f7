//! The host's side of the parallel search that both algorithms run.

use std::time::Instant;

use gmcp_cpu::{Graph, GraphView, NodeId, Real};
use ocl::core::{self, ArgVal, Mem};

use crate::edits::Edits;
use crate::program::{Kernel, Program, Tuning};
use crate::report::Report;
use crate::runtime::{Contents, Held, Queue, set_arguments};
use crate::{Counters, Device, OpenClError, buffers, word};

/// The place of the kernels' last argument: after the buffers and six numbers.
const REQUEST_ARGUMENT: u32 = buffers::COUNT as u32 + 6;

/// The most wide phases that are launched before the host looks whether the search is over.
const MAX_PHASES_AHEAD: u32 = 32;

/// Which labels a search computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recurrence {
    /// `p·d`, for Algorithm 1.
    Reliability,
    /// `p·min(u, d)`, for Algorithm 2.
    Delivery,
}

/// A graph on a device, and the state of its searches.
///
/// The device may read the graph where it lies, so no method returns while a launch is under way.
#[derive(Debug)]
pub(crate) struct Search<'g, F> {
    pub(crate) graph: GraphView<'g, F>,
    pub(crate) edits: Edits,
    pub(crate) report: Report<F>,
    pub(crate) counters: Counters,
    queue: Queue,
    tuning: Tuning,
    kernels: Vec<Held<core::Kernel>>,
    buffers: Vec<Held<Mem>>,
    /// How many searches have been asked for. The device starts one when this changes.
    requests: u64,
    /// The last request, its buffer on the device, and how many words that holds.
    request: Vec<u64>,
    request_buffer: Option<(Held<Mem>, usize)>,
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
        device.check::<F>()?;
        let start = Instant::now();
        let program = device.program::<F>(|program| Self::warm_up(device, program))?;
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
        self.request(target)?;
        self.complete()?;
        self.edits.mark_sent();
        self.report.add_counts_to(&mut self.counters);
        Ok(())
    }

    /// Sends the target and the edits, for the next launch to find.
    pub(crate) fn request(&mut self, target: NodeId) -> Result<(), OpenClError> {
        self.request.clear();
        self.request.extend([self.requests, target.get().into()]);
        self.requests += 1;
        self.edits.encode(&mut self.request)?;
        let (buffer, _) = match &mut self.request_buffer {
            Some(sized) if sized.1 >= self.request.len() => sized,
            too_small => {
                let room = self.request.len().next_power_of_two();
                let buffer = self.queue.buffer(Contents::<F>::Blank(8 * room as u64))?;
                for kernel in &self.kernels {
                    set_arguments(kernel, REQUEST_ARGUMENT, [ArgVal::mem(&buffer)])?;
                }
                too_small.insert((buffer, room))
            }
        };
        self.queue.write(buffer, &self.request)
    }

    pub(crate) fn launch(&mut self, kernel: Kernel) -> Result<(), OpenClError> {
        let groups = match kernel {
            Kernel::Advance => 1,
            Kernel::Relax => self.tuning.groups,
        };
        self.counters.launches += 1;
        let kernel = &self.kernels[kernel as usize];
        self.queue.launch(kernel, groups, self.tuning.group_size)
    }

    /// Runs the device's phases until the report is ready, or waits for them if that fails.
    fn complete(&mut self) -> Result<(), OpenClError> {
        let outcome = self.launch_until_ready();
        outcome.or_else(|error| self.queue.finish().and(Err(error)))
    }

    fn launch_until_ready(&mut self) -> Result<(), OpenClError> {
        self.launch(Kernel::Advance)?;
        // A launch that finds the search over costs less than a round trip to ask.
        let can_be_wide = self.graph.arc_count() > self.tuning.narrow_work as usize;
        let mut phases_ahead = if can_be_wide { 2 } else { 0 };
        loop {
            for _ in 0..phases_ahead {
                self.launch(Kernel::Relax)?;
                self.launch(Kernel::Advance)?;
            }
            if self
                .report
                .fetch(&self.queue, &self.buffers[buffers::REPORT])?
            {
                return Ok(());
            }
            phases_ahead = (phases_ahead + 1).min(MAX_PHASES_AHEAD);
        }
    }

    /// Some drivers compile a kernel only when it is first launched, which belongs to the build.
    fn warm_up(device: &Device, program: &Program) -> Result<(), OpenClError> {
        let graph = Graph::from_factors([(0, 0, F::one())])?;
        let mut search = Search::upload(device, program, graph.view(), Recurrence::Delivery)?;
        search.launch(Kernel::Relax)?;
        search.queue.finish()
    }

    pub(crate) fn upload(
        device: &Device,
        program: &Program,
        graph: GraphView<'g, F>,
        recurrence: Recurrence,
    ) -> Result<Self, OpenClError> {
        let contents = buffers::contents(graph, program.tuning.groups);
        buffers::check_fit(device, &contents)?;
        let queue = Queue::new(&program.context, device.id, device.shares_memory)?;
        let buffers = contents.into_iter().map(|contents| queue.buffer(contents));
        let mut search = Self {
            graph,
            edits: Edits::new(graph.node_count(), graph.arc_count())?,
            report: Report::new(graph.node_count())?,
            counters: Counters::default(),
            tuning: program.tuning,
            kernels: program.kernels()?,
            buffers: buffers.collect::<Result<_, _>>()?,
            requests: 0,
            request: Vec::new(),
            request_buffer: None,
            queue,
        };
        search.set_lasting_arguments(recurrence)?;
        let progress = &search.buffers[buffers::PROGRESS];
        search.queue.write(progress, &buffers::NO_PROGRESS)?;
        // Request 0 only prepares the graph.
        search.request(NodeId::new(0))?;
        search.complete()?;
        Ok(search)
    }

    fn set_lasting_arguments(&self, recurrence: Recurrence) -> Result<(), OpenClError> {
        let max_factor = word::from_amount(self.graph.max_factor());
        let numbers = [
            self.graph.node_count() as u32,
            u32::from(recurrence == Recurrence::Delivery),
            self.tuning.groups as u32,
            self.tuning.narrow_work,
            self.tuning.launch_work,
        ];
        self.kernels.iter().try_for_each(|kernel| {
            let buffers = self.buffers.iter().map(|buffer| ArgVal::mem(buffer));
            let arguments = buffers.chain([ArgVal::scalar(&max_factor)]);
            set_arguments(
                kernel,
                0,
                arguments.chain(numbers.iter().map(ArgVal::scalar)),
            )
        })
    }
}
