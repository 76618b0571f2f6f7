use std::io::Write;

use anyhow::Result;

#[cfg(feature = "opencl")]
pub(crate) fn run(out: &mut dyn Write) -> Result<()> {
    use crate::render::text::{Align, mark_if, table};

    let preferred = gmcp_opencl::Device::preferred()?;
    let devices = gmcp_opencl::devices()?;
    let default = devices.iter().position(|device| {
        (device.name(), device.platform()) == (preferred.name(), preferred.platform())
    });
    let columns = [
        ("number", Align::Right),
        ("device", Align::Left),
        ("kind", Align::Left),
        ("platform", Align::Left),
        ("memory", Align::Right),
        ("precision", Align::Left),
        ("", Align::Left),
    ];
    let rows = devices.into_iter().enumerate().map(|(number, device)| {
        let precision = if device.supports_f64() {
            "f32, f64"
        } else {
            "f32"
        };
        [
            number.to_string(),
            device.name().into(),
            device.kind().to_string(),
            device.platform().into(),
            indicatif::HumanBytes(device.memory_bytes()).to_string(),
            precision.into(),
            mark_if(Some(number) == default, "default"),
        ]
    });
    Ok(table(out, columns, rows)?)
}

#[cfg(not(feature = "opencl"))]
pub(crate) fn run(_: &mut dyn Write) -> Result<()> {
    anyhow::bail!("this gmcp was built without OpenCL; build it with `--features opencl`")
}
