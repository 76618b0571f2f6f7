use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};

use gmcp_cpu::Real;
use ocl::core::{self, DeviceFpConfig, DeviceId, DeviceInfo, DeviceType, PlatformId, PlatformInfo};

use crate::error::failed_to;
use crate::program::{Program, Tuning};
use crate::{DeviceKind, OpenClError, runtime, word};

/// Local memory that is ample for one work-item's part of a work-group's state.
const LOCAL_BYTES_PER_ITEM: u64 = 96;

/// Every device that is available and has a compiler, in the drivers' order. Without a driver the
/// list is empty.
///
/// ```
/// for device in gmcp_opencl::devices()? {
///     println!("{} ({}, {})", device.name(), device.kind(), device.platform());
/// }
/// # Ok::<(), gmcp_opencl::OpenClError>(())
/// ```
pub fn devices() -> Result<Vec<Device>, OpenClError> {
    // Drivers start up on the first call, and some report nothing to a second thread meanwhile.
    static LISTING: Mutex<()> = Mutex::new(());
    let _alone = LISTING.lock().unwrap_or_else(PoisonError::into_inner);

    let mut devices = Vec::new();
    for platform in runtime::platforms()? {
        // A driver whose hardware is absent fails here, and must not hide the others.
        let ids = core::get_device_ids(platform, Some(DeviceType::ALL), None).unwrap_or_default();
        for id in ids {
            let has = |property| number(id, property).map(|value| value != 0);
            if has(DeviceInfo::Available)? && has(DeviceInfo::CompilerAvailable)? {
                devices.push(Device::describe(platform, id)?);
            }
        }
    }
    Ok(devices)
}

/// An OpenCL device. It keeps the kernels that it has built, and its clones share them.
#[derive(Clone, Debug)]
pub struct Device {
    pub(crate) id: DeviceId,
    pub(crate) platform_id: PlatformId,
    pub(crate) name: String,
    pub(crate) platform: String,
    pub(crate) kind: DeviceKind,
    pub(crate) compute_units: usize,
    pub(crate) memory_bytes: u64,
    pub(crate) max_buffer_bytes: u64,
    pub(crate) supports_f64: bool,
    /// Whether it reads the host's memory, as CPUs and integrated GPUs do.
    pub(crate) shares_memory: bool,
    /// What it omits of the arithmetic that the kernels need.
    pub(crate) lacks: Option<&'static str>,
    /// Its version, if that is older than the kernels need.
    pub(crate) old_version: Option<String>,
    pub(crate) tuning: Tuning,
    /// For `f32` and `f64`, each built when it is first needed.
    pub(crate) programs: Arc<[Mutex<Option<Program>>; 2]>,
}

impl Device {
    /// [`preferred_for`](Self::preferred_for) `f64`, the default number type.
    pub fn preferred() -> Result<Self, OpenClError> {
        Self::preferred_for::<f64>()
    }

    /// Of the devices that compute in `F`, a discrete GPU, else an integrated one, an accelerator
    /// or a CPU; of several, that with most memory. If none computes in `F`, it is the best of the
    /// rest, and a solver will say what that lacks.
    pub fn preferred_for<F: Real>() -> Result<Self, OpenClError> {
        Self::best_of::<F>(devices()?)
    }

    pub(crate) fn best_of<F: Real>(devices: Vec<Self>) -> Result<Self, OpenClError> {
        let rank = |device: &Self| {
            let is_useless = device.lacks.is_some() || device.old_version.is_some();
            let unfit = (is_useless, device.check::<F>().is_err());
            let memory = Reverse(device.memory_bytes);
            (unfit, device.kind as u8, device.shares_memory, memory)
        };
        let best = devices.into_iter().min_by_key(rank);
        best.ok_or(OpenClError::NoDevice)
    }

    /// Its program for `F`. If that is new, `warm_up` runs it once.
    pub(crate) fn program<F: Real>(
        &self,
        warm_up: impl FnOnce(&Program) -> Result<(), OpenClError>,
    ) -> Result<Program, OpenClError> {
        let slot = &self.programs[usize::from(word::is_f64::<F>())];
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = &*slot {
            return Ok(program.clone());
        }
        let program = Program::new::<F>(self.platform_id, self.id, &self.name, self.tuning)?;
        warm_up(&program)?;
        Ok(slot.insert(program).clone())
    }

    /// Fails unless it computes in `F` to the same bits as the CPU.
    pub(crate) fn check<F: Real>(&self) -> Result<(), OpenClError> {
        let device = self.name.clone();
        if let Some(version) = self.old_version.clone() {
            return Err(OpenClError::OldVersion { device, version });
        }
        match self.lacks {
            Some(lacks) => Err(OpenClError::EmbeddedProfile { device, lacks }),
            None if word::is_f64::<F>() && !self.supports_f64 => Err(OpenClError::NoF64 { device }),
            None => Ok(()),
        }
    }

    fn describe(platform_id: PlatformId, id: DeviceId) -> Result<Self, OpenClError> {
        let platform = core::get_platform_info(platform_id, PlatformInfo::Name);
        let kind = DeviceKind::of(number(id, DeviceInfo::Type)?);
        let compute_units = number(id, DeviceInfo::MaxComputeUnits)?.max(1) as usize;
        let max_group_size = number(id, DeviceInfo::MaxWorkGroupSize)?
            .min(number(id, DeviceInfo::LocalMemSize)? / LOCAL_BYTES_PER_ITEM);
        let extensions = text(id, DeviceInfo::Extensions)?;
        let floats = DeviceFpConfig::from_bits_truncate(number(id, DeviceInfo::SingleFpConfig)?);
        Ok(Self {
            id,
            platform_id,
            name: text(id, DeviceInfo::Name)?,
            platform: platform.map_err(failed_to("name a platform"))?.to_string(),
            kind,
            compute_units,
            memory_bytes: number(id, DeviceInfo::GlobalMemSize)?,
            max_buffer_bytes: number(id, DeviceInfo::MaxMemAllocSize)?,
            supports_f64: extensions.contains("cl_khr_fp64"),
            // OpenCL 2.0 deprecates the question, so a driver may decline it.
            shares_memory: number(id, DeviceInfo::HostUnifiedMemory).is_ok_and(|is| is != 0),
            lacks: lacking(&text(id, DeviceInfo::Profile)?, floats, &extensions),
            old_version: too_old(&text(id, DeviceInfo::Version)?),
            tuning: Tuning::new(kind, compute_units, max_group_size as usize),
            programs: Arc::default(),
        })
    }

    /// The name that the driver gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its driver's platform.
    pub fn platform(&self) -> &str {
        &self.platform
    }

    /// Whether it is a GPU, a CPU or something else.
    pub fn kind(&self) -> DeviceKind {
        self.kind
    }

    /// Its cores or multiprocessors.
    pub fn compute_units(&self) -> usize {
        self.compute_units
    }

    /// Its global memory.
    pub fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    /// The most that it allocates at once, which must hold one number per arc.
    pub fn max_buffer_bytes(&self) -> u64 {
        self.max_buffer_bytes
    }

    /// Whether it solves `f64` graphs. Every full-profile device of OpenCL 1.2 solves `f32` graphs.
    pub fn supports_f64(&self) -> bool {
        self.supports_f64
    }
}

/// The number in a version such as `OpenCL 1.1 Mesa 22.3.6`, if it is below 1.2.
fn too_old(version: &str) -> Option<String> {
    let number = version.split(' ').nth(1)?;
    ["1.0", "1.1"].contains(&number).then(|| number.into())
}

/// The full profile has all that the kernels need, and the embedded profile may not.
pub(crate) fn lacking(
    profile: &str,
    floats: DeviceFpConfig,
    extensions: &str,
) -> Option<&'static str> {
    if profile == "FULL_PROFILE" {
        None
    } else if !floats.contains(DeviceFpConfig::ROUND_TO_NEAREST) {
        Some("rounding to nearest")
    } else if !floats.contains(DeviceFpConfig::INF_NAN) {
        Some("infinities")
    } else if !extensions.contains("cles_khr_int64") {
        Some("64-bit integers")
    } else {
        None
    }
}

fn bytes(id: DeviceId, property: DeviceInfo) -> Result<Vec<u8>, OpenClError> {
    core::get_device_info_raw(id, property as u32).map_err(failed_to("describe a device"))
}

fn text(id: DeviceId, property: DeviceInfo) -> Result<String, OpenClError> {
    let bytes = bytes(id, property)?;
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.trim_matches(['\0', ' ']).to_owned())
}

/// A property of 32 or 64 bits.
fn number(id: DeviceId, property: DeviceInfo) -> Result<u64, OpenClError> {
    let bytes = bytes(id, property)?;
    let wide = bytes.first_chunk().map(|&bytes| u64::from_ne_bytes(bytes));
    let narrow = bytes.first_chunk().map(|&bytes| u32::from_ne_bytes(bytes));
    Ok(wide.or(narrow.map(u64::from)).unwrap_or(0))
}
