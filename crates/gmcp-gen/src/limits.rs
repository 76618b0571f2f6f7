//! What is too large to attempt.

use gmcp_graph::Real;
use sysinfo::{Process, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::error::{GenerateError, MAX_COUNT};

/// Below this many bytes, asking the system takes longer than generating the network.
const NEGLIGIBLE_BYTES: u64 = 4 << 20;

/// The bytes that this process can still allocate without swapping, or `None` if the system does
/// not say.
///
/// It is the least of the machine's available memory and, on Linux, what the process's control
/// group and its address-space limit (`ulimit -v`) leave.
pub fn available_memory() -> Option<u64> {
    let pid = sysinfo::get_current_pid().ok()?;
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory);
    let process = system.process(pid);

    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    // The group's own "free" figure counts the page cache as used, though it gives way on demand.
    let group = process
        .and_then(Process::cgroup_limits)
        .map(|group| group.total_memory.saturating_sub(group.rss));
    let mapped = process.map_or(0, Process::virtual_memory);
    let address_space = address_space_limit().map(|limit| limit.saturating_sub(mapped));
    [machine, group, address_space].into_iter().flatten().min()
}

#[cfg(target_os = "linux")]
fn address_space_limit() -> Option<u64> {
    let limit = rlimit::Resource::AS.get_soft().ok()?;
    (limit != rlimit::INFINITY).then_some(limit)
}

#[cfg(not(target_os = "linux"))]
fn address_space_limit() -> Option<u64> {
    None
}

pub(crate) fn check_memory(needed: u64, limit: Option<u64>) -> Result<(), GenerateError> {
    match limit.or_else(|| (needed > NEGLIGIBLE_BYTES).then(available_memory)?) {
        Some(available) if needed > available => {
            Err(GenerateError::NotEnoughMemory { needed, available })
        }
        _ => Ok(()),
    }
}

pub(crate) fn check_count(what: &'static str, count: f64) -> Result<(), GenerateError> {
    if count > MAX_COUNT.into() {
        return Err(GenerateError::TooLarge { what, count });
    }
    Ok(())
}

/// The size of a finished graph.
pub(crate) fn graph_bytes<F: Real>(nodes: f64, arcs: f64) -> f64 {
    4.0 * (nodes + 1.0) + arcs * (4 + 2 * size_of::<F>()) as f64
}

/// An empty vector with room for `capacity` items, or an error where `Vec` would abort.
pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>, GenerateError> {
    Ok(gmcp_graph::memory::reserved(capacity)?)
}
