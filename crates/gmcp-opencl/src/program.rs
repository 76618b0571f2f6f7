//! Builds the kernels to suit a device.

use std::ffi::CString;
use std::sync::Arc;

use gmcp_cpu::Real;
use ocl::core::{
    self, Context, ContextProperties, DeviceId, KernelWorkGroupInfo, KernelWorkGroupInfoResult,
    PlatformId, ProgramBuildInfo, ProgramBuildInfoResult, ProgramBuildStatus,
};

use crate::error::failed_to;
use crate::runtime::Held;
use crate::{DeviceKind, OpenClError};

/// Arcs per entry of the index of tails. Two neighbouring entries bracket the tail of any arc, for
/// a small part of what a tail per arc would take.
pub(crate) const ARCS_PER_BLOCK: usize = 16;

/// How the kernels are built and launched. No choice changes an answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Work-items per work-group, a power of two.
    pub(crate) group_size: usize,
    /// Neighbouring arcs that a work-item tests at once.
    pub(crate) span: usize,
    /// Work-groups in a launch on the whole device.
    pub(crate) groups: usize,
    /// The most arcs, or as much other work, that one work-group takes on to save two launches.
    pub(crate) narrow_work: u32,
    /// The most in one launch on the whole device.
    pub(crate) launch_work: u32,
    /// Further options for the compiler.
    pub(crate) options: &'static str,
}

impl Tuning {
    pub(crate) fn new(kind: DeviceKind, compute_units: usize, max_group_size: usize) -> Self {
        // A CPU runs a group's items one after another, so its width is in vector instructions.
        let (group_size, span, groups_per_unit) = match kind {
            DeviceKind::Cpu => (1, 32, 16),
            _ => (1 << max_group_size.clamp(1, 256).ilog2(), 1, 8),
        };
        Self {
            group_size,
            span,
            groups: groups_per_unit * compute_units,
            narrow_work: 1 << 14,
            launch_work: 1 << 23,
            options: "",
        }
    }
}

/// The kernels, built for one device and number type.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) context: Arc<Held<Context>>,
    pub(crate) tuning: Tuning,
    built: Arc<Held<core::Program>>,
}

/// A kernel of the program.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    Advance,
    Relax,
}

impl Program {
    /// Builds the kernels for `F`. The device's `name` is for errors.
    pub(crate) fn new<F: Real>(
        platform: PlatformId,
        device: DeviceId,
        name: &str,
        mut tuning: Tuning,
    ) -> Result<Self, OpenClError> {
        let properties = ContextProperties::new().platform(platform);
        let context = core::create_context(Some(&properties), &[device], None, None)
            .map_err(failed_to("open the device"))?;
        let context = Arc::new(Held::from(context));
        // A kernel that needs many registers may allow smaller groups than its device does.
        loop {
            let program = Self::build::<F>(device, name, &context, tuning)?;
            if tuning.group_size == 1 || program.fits(device)? {
                return Ok(program);
            }
            tuning.group_size /= 2;
        }
    }

    /// A new instance of each [`Kernel`], with no arguments set.
    pub(crate) fn kernels(&self) -> Result<Vec<Held<core::Kernel>>, OpenClError> {
        let create = |name| core::create_kernel(&self.built, name).map(Held::from);
        let kernels: Result<_, _> = ["advance", "relax"].into_iter().map(create).collect();
        kernels.map_err(failed_to("create a kernel"))
    }

    fn build<F: Real>(
        device: DeviceId,
        name: &str,
        context: &Arc<Held<Context>>,
        tuning: Tuning,
    ) -> Result<Self, OpenClError> {
        let options = format!(
            "-cl-std=CL1.2 -D AMOUNT_BITS={} -D GROUP_SIZE={} -D SPAN={} \
             -D ARCS_PER_BLOCK={ARCS_PER_BLOCK} {}",
            8 * size_of::<F>(),
            tuning.group_size,
            tuning.span,
            tuning.options,
        );
        let load = || {
            let source = CString::new(gmcp_kernels::SOURCE)?;
            let program = core::create_program_with_source(&***context, &[source])?;
            Ok((Held::from(program), CString::new(options)?))
        };
        let (built, options) = load().map_err(failed_to("load the kernels"))?;
        let outcome = core::build_program(&built, Some(&[device]), &options, None, None);
        let about = |topic| core::get_program_build_info(&built, device, topic);
        // `ocl` takes a failure that has an empty log for success.
        let has_failed = matches!(
            about(ProgramBuildInfo::BuildStatus),
            Ok(ProgramBuildInfoResult::BuildStatus(status)) if status != ProgramBuildStatus::Success
        );
        if outcome.is_err() || has_failed {
            let log =
                about(ProgramBuildInfo::BuildLog).map(|log| log.to_string().trim().to_owned());
            let log = log.ok().filter(|log| !log.is_empty());
            let log = log.or(outcome.err().map(|error| error.to_string()));
            return Err(OpenClError::Build {
                device: name.into(),
                log: log.unwrap_or("the compiler gives no reason".into()),
            });
        }
        Ok(Self {
            context: context.clone(),
            tuning,
            built: Arc::new(built),
        })
    }

    fn fits(&self, device: DeviceId) -> Result<bool, OpenClError> {
        Ok(self.kernels()?.iter().all(|kernel| {
            let property = KernelWorkGroupInfo::WorkGroupSize;
            match core::get_kernel_work_group_info(kernel, device, property) {
                Ok(KernelWorkGroupInfoResult::WorkGroupSize(most)) => {
                    self.tuning.group_size <= most
                }
                _ => true,
            }
        }))
    }
}
