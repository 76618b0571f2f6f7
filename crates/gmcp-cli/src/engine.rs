//! The flags that choose a solver.

use anyhow::{Result, bail};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gmcp::Method;
use gmcp_cpu::algorithm1::Replace;
use gmcp_cpu::{Heap, Options, Simd};

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing the solver")]
pub(crate) struct Engine {
    /// The paper's algorithm to use [default: 2]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// Where to run it [default: cpu]
    #[arg(long)]
    device: Option<Device>,
    /// The OpenCL device, as `gmcp devices` numbers them [default: a GPU if there is one]
    #[arg(long, value_name = "N")]
    device_number: Option<usize>,
    /// The priority queue on the CPU [default: 4-ary]
    #[arg(long, value_parser = heap_parser())]
    heap: Option<Heap>,
    /// Use no vector instructions; the answer is the same
    #[arg(long)]
    portable: bool,
    /// Replace one arc per round of Algorithm 1, as the paper does
    #[arg(long)]
    one_arc_per_round: bool,
    /// The numbers that the search uses; the route that it picks is reported in f64
    #[arg(long, default_value = "f64")]
    precision: Precision,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Precision {
    F32,
    F64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Algorithm {
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Device {
    Cpu,
    Opencl,
}

fn heap_parser() -> impl TypedValueParser<Value = Heap> {
    let names = PossibleValuesParser::new(Heap::ALL.iter().map(|heap| heap.name()));
    names.try_map(|name| {
        let heap = Heap::ALL.iter().find(|heap| heap.name() == name);
        heap.copied().ok_or("no such heap")
    })
}

impl Engine {
    /// The method that the flags choose. It refuses flags that make no sense together, so call it
    /// before any file is read.
    pub(crate) fn method(&self) -> Result<Method> {
        self.check()?;
        let mut method = match self.algorithm {
            Some(Algorithm::One) if self.one_arc_per_round => Method::algorithm_1(Replace::OneArc),
            Some(Algorithm::One) => Method::algorithm_1(Replace::AllSaturated),
            None if self.heap.is_none() => Method::default(),
            _ => Method::algorithm_2(),
        };
        let options = Options::new().with_heap(self.heap.unwrap_or_default());
        if self.portable {
            method = method.with_options(options.with_simd(Simd::PORTABLE));
        } else if self.heap.is_some() {
            method = method.with_options(options);
        }
        if self.device == Some(Device::Opencl) {
            method = method.on_device(self.device_number);
        }
        if self.precision == Precision::F32 {
            method = method.in_f32();
        }
        Ok(method)
    }

    /// Whether the search that is asked for can also run backward.
    pub(crate) fn searches_backward(&self) -> bool {
        self.algorithm != Some(Algorithm::One)
            && self.device != Some(Device::Opencl)
            && self.precision == Precision::F64
    }

    fn check(&self) -> Result<()> {
        let is_opencl = self.device == Some(Device::Opencl);
        if is_opencl && self.heap.is_some() {
            bail!("--heap is for the CPU; --device opencl uses no queue");
        }
        if is_opencl && self.portable {
            bail!("--portable is for the CPU, not for --device opencl");
        }
        if !is_opencl && self.device_number.is_some() {
            bail!("--device-number needs --device opencl");
        }
        if self.one_arc_per_round && self.algorithm != Some(Algorithm::One) {
            bail!("--one-arc-per-round needs --algorithm 1");
        }
        Ok(())
    }
}
