use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use ocl::core::{self, DeviceId, DeviceInfo, DeviceType, PlatformId, PlatformInfo};

use crate::error::failed_to;
use crate::program::{Programs, Tuning};
use crate::{OpenClError, runtime};

/// Every device that can build and run the kernels, in the drivers' order. Without a driver the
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
    pub(crate) tuning: Tuning,
    pub(crate) programs: Arc<Programs>,
}

impl Device {
    /// The GPU with the most memory; without one, an accelerator, then a CPU.
    pub fn preferred() -> Result<Self, OpenClError> {
        Self::best_of(devices()?)
    }

    pub(crate) fn best_of(devices: Vec<Self>) -> Result<Self, OpenClError> {
        let rank = |device: &Self| (device.kind as u8, u64::MAX - device.memory_bytes);
        let best = devices.into_iter().min_by_key(rank);
        best.ok_or(OpenClError::NoDevice)
    }

    fn describe(platform_id: PlatformId, id: DeviceId) -> Result<Self, OpenClError> {
        let platform = core::get_platform_info(platform_id, PlatformInfo::Name);
        let kind = DeviceKind::of(number(id, DeviceInfo::Type)?);
        let compute_units = number(id, DeviceInfo::MaxComputeUnits)?.max(1) as usize;
        let max_group_size = number(id, DeviceInfo::MaxWorkGroupSize)? as usize;
        Ok(Self {
            id,
            platform_id,
            name: text(id, DeviceInfo::Name)?,
            platform: platform.map_err(failed_to("name a platform"))?.to_string(),
            kind,
            compute_units,
            memory_bytes: number(id, DeviceInfo::GlobalMemSize)?,
            max_buffer_bytes: number(id, DeviceInfo::MaxMemAllocSize)?,
            supports_f64: text(id, DeviceInfo::Extensions)?.contains("cl_khr_fp64"),
            tuning: Tuning::new(kind, compute_units, max_group_size),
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

    /// Whether it solves `f64` graphs. Every device solves `f32` graphs.
    pub fn supports_f64(&self) -> bool {
        self.supports_f64
    }
}

/// What sort of processor a [`Device`] is, in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A graphics processor.
    Gpu,
    /// Any other dedicated processor.
    Accelerator,
    /// The host's own processor.
    Cpu,
}

impl DeviceKind {
    fn of(type_bits: u64) -> Self {
        let types = DeviceType::from_bits_truncate(type_bits);
        if types.contains(DeviceType::GPU) {
            Self::Gpu
        } else if types.contains(DeviceType::CPU) {
            Self::Cpu
        } else {
            Self::Accelerator
        }
    }
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gpu => "GPU",
            Self::Accelerator => "accelerator",
            Self::Cpu => "CPU",
        })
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
