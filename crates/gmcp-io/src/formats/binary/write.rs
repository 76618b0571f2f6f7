//! Writes a `.gmcp` file.

use std::io::{self, Write};

use super::header::{
    BLOCK_BYTES, HAS_INPUT_INDICES, HAS_NAMES, NO_CAPACITIES, NUMBERED_FROM_ONE, Preamble,
};
use crate::Network;
use crate::network::names::Naming;

pub(crate) fn write(
    network: &Network,
    out: &mut dyn Write,
    progress: &mut dyn FnMut(u64, u64),
) -> io::Result<()> {
    let graph = network.graph().view();
    let (naming_flag, name_ends, name_text) = match &network.names.0 {
        Naming::Listed(names) => (HAS_NAMES, names.ends(), names.text()),
        Naming::Numbered { first: 0, .. } => (0, &[][..], ""),
        Naming::Numbered { .. } => (NUMBERED_FROM_ONE, &[][..], ""),
    };
    let flag_if = |condition, flag| if condition { flag } else { 0 };
    let header = Preamble {
        flags: naming_flag
            | flag_if(graph.input_indices().is_some(), HAS_INPUT_INDICES)
            | flag_if(!network.has_capacities, NO_CAPACITIES),
        nodes: graph.node_count() as u32,
        arcs: graph.arc_count() as u32,
        name_bytes: name_text.len() as u32,
        source: network.source,
        target: network.target,
    };
    out.write_all(&header.encode())?;

    // The arrays come one after another, so the share of bytes written is scaled to arcs.
    let (arcs, file_bytes) = (u64::from(header.arcs), header.file_bytes());
    let mut body = Body {
        out,
        checksum: crc32fast::Hasher::new(),
        done: Preamble::BYTES as u64,
        report: &mut |done| progress((done as f64 / file_bytes as f64 * arcs as f64) as u64, arcs),
    };
    body.array(graph.capacities(), f64::to_le_bytes)?;
    body.array(graph.factors(), f64::to_le_bytes)?;
    body.array(graph.offsets(), u32::to_le_bytes)?;
    body.array(graph.heads(), u32::to_le_bytes)?;
    body.array(graph.input_indices().unwrap_or_default(), u32::to_le_bytes)?;
    body.array(name_ends, u32::to_le_bytes)?;
    body.array(name_text.as_bytes(), u8::to_le_bytes)?;
    body.array(&[body.checksum.clone().finalize()], u32::to_le_bytes)
}

struct Body<'a> {
    out: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
    done: u64,
    report: &'a mut dyn FnMut(u64),
}

impl Body<'_> {
    fn array<T: Copy, const N: usize>(
        &mut self,
        values: &[T],
        encode: impl Fn(T) -> [u8; N],
    ) -> io::Result<()> {
        let mut block = Vec::new();
        for values in values.chunks(BLOCK_BYTES / N) {
            block.clear();
            block.extend(values.iter().map(|&value| encode(value)));
            let bytes = block.as_flattened();
            self.checksum.update(bytes);
            self.out.write_all(bytes)?;
            self.done += bytes.len() as u64;
            (self.report)(self.done);
        }
        Ok(())
    }
}
