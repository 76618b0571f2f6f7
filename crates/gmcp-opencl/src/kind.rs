use std::fmt;

use ocl::core::DeviceType;

/// What sort of processor a [`Device`](crate::Device) is, in order of preference.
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
    pub(crate) fn of(type_bits: u64) -> Self {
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
