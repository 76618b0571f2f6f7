//! Every call into the driver that Rust cannot check.

use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr;
use std::sync::Arc;

use gmcp_cpu::Real;
use ocl::core::{self, ArgVal, CommandQueue, Context, DeviceId, Event, Mem, MemFlags, PlatformId};

use crate::error::{OpenClError, failed_to};

const NO_WAIT: Option<&Event> = None;
const NO_EVENT: Option<&mut Event> = None;

/// The installed drivers. With none, `ocl` would wait ten seconds for one, so ask first.
pub(crate) fn platforms() -> Result<Vec<PlatformId>, OpenClError> {
    let mut count = 0;
    #[allow(unsafe_code)]
    // SAFETY: with no room for entries the list may be null, and only `count` is written.
    let status = unsafe { ocl::ffi::clGetPlatformIDs(0, ptr::null_mut(), &mut count) };
    if status == ocl::ffi::CL_PLATFORM_NOT_FOUND_KHR || (status == 0 && count == 0) {
        return Ok(Vec::new());
    }
    core::get_platform_ids().map_err(failed_to("list the platforms"))
}

/// What a new buffer holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Contents<'a, F> {
    Ids(&'a [u32]),
    Amounts(&'a [F]),
    /// This many bytes, which are written before they are read.
    Blank(u64),
}

impl<F> Contents<'_, F> {
    pub(crate) fn bytes(&self) -> u64 {
        match *self {
            Self::Ids(ids) => size_of_val(ids) as u64,
            Self::Amounts(amounts) => size_of_val(amounts) as u64,
            Self::Blank(bytes) => bytes,
        }
    }
}

/// Commands for a device, which run in order.
#[derive(Debug)]
pub(crate) struct Queue {
    context: Arc<Held<Context>>,
    commands: Held<CommandQueue>,
    shares_memory: bool,
}

impl Queue {
    pub(crate) fn new(
        context: &Arc<Held<Context>>,
        device: DeviceId,
        shares_memory: bool,
    ) -> Result<Self, OpenClError> {
        let commands = core::create_command_queue(&***context, device, None);
        Ok(Self {
            context: context.clone(),
            commands: commands.map_err(failed_to("create a queue"))?.into(),
            shares_memory,
        })
    }

    /// Where memory is shared the buffer is the slice itself, so the caller must wait for every
    /// launch that uses it while the slice is still borrowed.
    pub(crate) fn buffer<F: Real>(
        &self,
        contents: Contents<'_, F>,
    ) -> Result<Held<Mem>, OpenClError> {
        let bytes = usize::try_from(contents.bytes()).unwrap_or(usize::MAX);
        let start: Option<*const u8> = match contents {
            Contents::Ids(ids) if bytes > 0 => Some(ids.as_ptr().cast()),
            Contents::Amounts(amounts) if bytes > 0 => Some(amounts.as_ptr().cast()),
            _ => None,
        };
        #[allow(unsafe_code)]
        // SAFETY: `start` is a borrowed slice of `bytes` bytes of `u32`, `f32` or `f64`, which have
        // no padding. Nothing writes to its buffer, and the driver either copies it before it
        // returns, or reads it in launches that `Search` waits for. OpenCL has no empty buffers.
        let create = |flags| unsafe {
            let data = start.map(|start| std::slice::from_raw_parts(start, bytes));
            core::create_buffer(&**self.context, flags, bytes.max(1), data)
        };
        let constant = MemFlags::READ_ONLY | MemFlags::HOST_NO_ACCESS;
        let copy = || create(constant | MemFlags::COPY_HOST_PTR);
        let buffer = match start {
            None => create(MemFlags::READ_WRITE),
            // A driver may be unable to pin some memory, such as that of a mapped file.
            Some(_) if self.shares_memory => {
                create(constant | MemFlags::USE_HOST_PTR).or_else(|_| copy())
            }
            Some(_) => copy(),
        };
        buffer
            .map(Held::from)
            .map_err(failed_to("allocate a buffer"))
    }

    /// Copies `words` to the start of `buffer`.
    pub(crate) fn write(&self, buffer: &Mem, words: &[u64]) -> Result<(), OpenClError> {
        #[allow(unsafe_code)]
        // SAFETY: the call blocks until `words` has been read, and the driver checks the range.
        let result = unsafe {
            core::enqueue_write_buffer(&self.commands, buffer, true, 0, words, NO_WAIT, NO_EVENT)
        };
        result.map_err(failed_to("send changes"))
    }

    /// Waits for every command, and fills `words` from word `start` of `buffer`.
    pub(crate) fn read(
        &self,
        buffer: &Mem,
        start: usize,
        words: &mut [u64],
    ) -> Result<(), OpenClError> {
        #[allow(unsafe_code)]
        // SAFETY: the call blocks until `words` has been written, and the driver checks the range.
        let result = unsafe {
            core::enqueue_read_buffer(
                &self.commands,
                buffer,
                true,
                start,
                words,
                NO_WAIT,
                NO_EVENT,
            )
        };
        result.map_err(failed_to("finish a search"))
    }

    /// Starts `kernel` in `groups` work-groups, and does not wait for it.
    pub(crate) fn launch(
        &self,
        kernel: &core::Kernel,
        groups: usize,
        group_size: usize,
    ) -> Result<(), OpenClError> {
        let (all, group) = ([groups * group_size, 1, 1], Some([group_size, 1, 1]));
        #[allow(unsafe_code)]
        // SAFETY: the kernels are this crate's. They touch only their buffers, which
        // `buffers` sizes for a validated graph, at node and arc ids that have been checked.
        let result = unsafe {
            core::enqueue_kernel(
                &self.commands,
                kernel,
                1,
                None,
                &all,
                group,
                NO_WAIT,
                NO_EVENT,
            )
        };
        result.map_err(failed_to("launch a kernel"))
    }

    pub(crate) fn finish(&self) -> Result<(), OpenClError> {
        core::finish(&self.commands).map_err(failed_to("run a kernel"))
    }
}

/// Sets the arguments of `kernel` from number `first` on.
pub(crate) fn set_arguments<'a>(
    kernel: &core::Kernel,
    first: u32,
    arguments: impl IntoIterator<Item = ArgVal<'a>>,
) -> Result<(), OpenClError> {
    (first..)
        .zip(arguments)
        .try_for_each(|(place, argument)| core::set_kernel_arg(kernel, place, argument))
        .map_err(failed_to("set a kernel's argument"))
}

/// One of the driver's objects. `ocl` panics if it cannot release one, as happens once a driver has
/// failed, and a second such panic aborts. This lets the object go.
#[derive(Debug)]
pub(crate) struct Held<T: Release>(ManuallyDrop<T>);

impl<T: Release> From<T> for Held<T> {
    fn from(object: T) -> Self {
        Self(ManuallyDrop::new(object))
    }
}

impl<T: Release> Deref for Held<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Release> Drop for Held<T> {
    fn drop(&mut self) {
        #[allow(unsafe_code)]
        // SAFETY: this gives up the one reference that the object holds, whose own `drop` never runs.
        let _ = unsafe { T::RELEASE(&self.0) };
    }
}

pub(crate) trait Release {
    const RELEASE: unsafe fn(&Self) -> core::Result<()>;
}

macro_rules! released_by {
    ($($object:ident: $function:ident),+) => {
        $(impl Release for core::$object {
            const RELEASE: unsafe fn(&Self) -> core::Result<()> = core::$function;
        })+
    };
}

released_by!(
    CommandQueue: release_command_queue,
    Kernel: release_kernel,
    Mem: release_mem_object,
    Program: release_program
);

impl Release for Context {
    #[allow(unsafe_code)]
    // SAFETY: the caller's promise is the one that `release_context` asks for.
    const RELEASE: unsafe fn(&Self) -> core::Result<()> = |it| unsafe { core::release_context(it) };
}
