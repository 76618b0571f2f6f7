use std::time::Duration;

/// What a device solver's last query cost, and what creating the solver did.
///
/// The counts depend on the graph and the query alone, so they are the same on every device. The
/// exception is the few launches in which Algorithm 1 undoes the changes of the query before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub(crate) launches: u64,
    pub(crate) steps: u64,
    pub(crate) arcs_relaxed: u64,
    pub(crate) work: u64,
    pub(crate) work_in_one_group: u64,
    pub(crate) upload_time: Duration,
    pub(crate) build_time: Duration,
}

impl Counters {
    /// How many kernels were launched.
    pub fn launches(&self) -> u64 {
        self.launches
    }

    /// How many frontiers were expanded. One launch can expand many.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many arcs leave those frontiers. Most arcs of a long row cost one quick test.
    pub fn arcs_relaxed(&self) -> u64 {
        self.arcs_relaxed
    }

    /// The arcs relaxed, the labels raised, and the entries read from the queue and other lists.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The part of [`work`](Self::work) that came in portions too small for the whole device.
    pub fn work_in_one_group(&self) -> u64 {
        self.work_in_one_group
    }

    /// The time to prepare the graph on the device, and to copy it there unless memory is shared.
    pub fn upload_time(&self) -> Duration {
        self.upload_time
    }

    /// The time to build the kernels. A [`Device`](crate::Device) and its clones build them once
    /// per number type, so this is near zero for all but their first solver.
    pub fn build_time(&self) -> Duration {
        self.build_time
    }

    pub(crate) fn begin_query(&mut self) {
        *self = Self {
            upload_time: self.upload_time,
            build_time: self.build_time,
            ..Self::default()
        };
    }
}
