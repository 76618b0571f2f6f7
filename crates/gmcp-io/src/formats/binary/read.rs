//! Reads a `.gmcp` file, trusting none of it.

use std::io::{ErrorKind, Read};

use gmcp_graph::{Csr, Graph, GraphError};

use super::header::{
    BLOCK_BYTES, HAS_INPUT_INDICES, HAS_NAMES, NO_CAPACITIES, NUMBERED_FROM_ONE, Preamble, corrupt,
};
use crate::network::links;
use crate::network::name_list::NameList;
use crate::network::names::Naming;
use crate::text::Bytes;
use crate::{Network, ReadError, ReadErrorKind, ReadOptions, format_float};

pub(crate) fn read(mut bytes: Bytes<'_>, options: &ReadOptions) -> Result<Network, ReadError> {
    let mut start = Vec::new();
    ((&mut bytes).take(Preamble::BYTES as u64)).read_to_end(&mut start)?;
    let header = Preamble::decode(&start)?;
    let expected = header.file_bytes();
    if let Some(size) = bytes.size().filter(|&size| size != expected) {
        let fault = if size < expected {
            "cut short"
        } else {
            "too long"
        };
        let problem = format!("it is {fault}: {size} bytes where its header says {expected}");
        return Err(corrupt(problem));
    }

    let (nodes, arcs) = (header.nodes as usize, header.arcs as usize);
    let count_if = |flag, count| if header.has(flag) { count } else { 0 };
    let mut body = Body {
        bytes,
        checksum: crc32fast::Hasher::new(),
        block: vec![0; BLOCK_BYTES],
    };
    let capacities = body.array(arcs, f64::from_le_bytes)?;
    let factors = body.array(arcs, f64::from_le_bytes)?;
    let offsets = body.array(nodes + 1, u32::from_le_bytes)?;
    let heads = body.array(arcs, u32::from_le_bytes)?;
    let input_indices = body.array(count_if(HAS_INPUT_INDICES, arcs), u32::from_le_bytes)?;
    let name_ends = body.array(count_if(HAS_NAMES, nodes), u32::from_le_bytes)?;
    let name_text = body.array(header.name_bytes as usize, u8::from_le_bytes)?;
    body.finish()?;

    let mut csr = Csr::new(offsets, heads, capacities, factors).with_gains(options.gains);
    if header.has(HAS_INPUT_INDICES) {
        csr = csr.with_input_indices(input_indices);
    }
    let mut graph = Graph::from_csr(csr).map_err(|error| match error {
        GraphError::UnexpectedGain { value, .. } => {
            let value = format_float(value);
            ReadErrorKind::UnexpectedGain { value }.into()
        }
        error => corrupt(error),
    })?;
    if options.undirected {
        graph = links::undirected(&graph)?;
    }
    let naming = if header.has(HAS_NAMES) {
        Naming::Listed(names(&name_text, &name_ends)?)
    } else {
        Naming::Numbered {
            first: header.has(NUMBERED_FROM_ONE).into(),
            count: nodes,
        }
    };
    let mut network = Network::assemble(graph, naming);
    (network.source, network.target) = (header.source, header.target);
    network.has_capacities = !header.has(NO_CAPACITIES);
    Ok(network)
}

struct Body<'a> {
    bytes: Bytes<'a>,
    checksum: crc32fast::Hasher,
    block: Vec<u8>,
}

impl Body<'_> {
    fn array<T, const N: usize>(
        &mut self,
        count: usize,
        decode: impl Fn([u8; N]) -> T,
    ) -> Result<Vec<T>, ReadError> {
        let mut values = Vec::new();
        // In a stream, nothing confirms the header's counts, so memory follows what arrives.
        if self.bytes.size().is_some() {
            values.try_reserve_exact(count)?;
        }
        while values.len() < count {
            let taken = (count - values.len()).min(BLOCK_BYTES / N);
            let block = &mut self.block[..taken * N];
            (self.bytes.read_exact(block)).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => corrupt("it is cut short"),
                _ => error.into(),
            })?;
            self.checksum.update(block);
            values.try_reserve(taken)?;
            values.extend(block.as_chunks().0.iter().map(|&bytes| decode(bytes)));
        }
        values.shrink_to_fit();
        Ok(values)
    }

    fn finish(mut self) -> Result<(), ReadError> {
        let computed = self.checksum.clone().finalize();
        if self.array(1, u32::from_le_bytes)? != [computed] {
            return Err(corrupt("the checksum does not match"));
        }
        match self.bytes.take(1).read_to_end(&mut Vec::new())? {
            0 => Ok(()),
            _ => Err(corrupt("it is too long")),
        }
    }
}

fn names(text: &[u8], ends: &[u32]) -> Result<NameList, ReadError> {
    let misfit = || corrupt("the node names do not fit their offsets");
    let text = str::from_utf8(text).map_err(|_| corrupt("the node names are not UTF-8"))?;
    let mut names = NameList::default();
    names.reserve(ends.len())?;
    let mut start = 0;
    for end in ends.iter().map(|&end| end as usize) {
        names.push(text.get(start..end).ok_or_else(misfit)?)?;
        start = end;
    }
    if start == text.len() {
        Ok(names)
    } else {
        Err(misfit())
    }
}
