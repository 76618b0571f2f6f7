//! What the writers of all text formats share: a buffer, names, numbers, progress and warnings.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::base::digits::shortest;
use crate::network::links::{FileLink, FileLinks};
use crate::network::names::Naming;
use crate::{Network, NodeId, Warning};

const BUFFER_BYTES: usize = 1 << 17;

pub(crate) struct Printer<'a> {
    pub(crate) network: &'a Network,
    pub(crate) warnings: Vec<Warning>,
    out: &'a mut dyn Write,
    progress: &'a mut dyn FnMut(u64, u64),
    buffer: String,
    arcs_done: u64,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(
        network: &'a Network,
        out: &'a mut dyn Write,
        progress: &'a mut dyn FnMut(u64, u64),
    ) -> Self {
        Self {
            network,
            warnings: Vec::new(),
            out,
            progress,
            buffer: String::new(),
            arcs_done: 0,
        }
    }

    pub(crate) fn links(&self) -> io::Result<FileLinks<'a>> {
        FileLinks::new(self.network.graph()).map_err(io::Error::other)
    }

    /// Whether to write capacities. Leaving them out is how a file says that supply defaults to 1.
    pub(crate) fn settle_capacities(&mut self) -> bool {
        if self.network.has_capacities {
            return true;
        }
        let capacities = self.network.graph().view().capacities();
        let any_finite = capacities.iter().any(|capacity| capacity.is_finite());
        (self.warnings).extend(any_finite.then_some(Warning::DroppedSupply));
        any_finite
    }

    /// Notes that the format has no default source and target.
    pub(crate) fn drop_endpoints(&mut self) {
        if self.network.source.or(self.network.target).is_some() {
            self.warnings.push(Warning::DroppedEndpoints);
        }
    }

    /// Calls `print` with each arc, but with `as_edges` only once for a link that goes both ways.
    #[inline]
    pub(crate) fn each_link(
        &mut self,
        links: &FileLinks<'_>,
        as_edges: bool,
        mut print: impl FnMut(&mut Self, FileLink),
    ) -> io::Result<()> {
        if !as_edges && let count @ 1.. = links.two_way_count() {
            self.warnings.push(Warning::SplitEdges { count });
        }
        for link in links.iter() {
            for arc in link.arcs().take(if as_edges { 1 } else { 2 }) {
                print(self, arc);
            }
            self.arcs_done += 1 + u64::from(link.back.is_some());
            self.end_item()?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.push_str(text);
        self
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: usize) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    #[inline]
    pub(crate) fn float(&mut self, value: f64) -> &mut Self {
        self.text(shortest(value, &mut zmij::Buffer::new()))
    }

    #[inline]
    pub(crate) fn name(
        &mut self,
        node: NodeId,
        escape: impl Fn(&str) -> Cow<'_, str>,
    ) -> &mut Self {
        let mut digits = itoa::Buffer::new();
        self.text(&escape(match &self.network.names.0 {
            Naming::Numbered { first, .. } => digits.format(node.get() + first),
            Naming::Listed(list) => list.get(node).unwrap_or_default(),
        }))
    }

    /// Passes the buffer on, if it is full.
    #[inline]
    pub(crate) fn end_item(&mut self) -> io::Result<()> {
        if self.buffer.len() < BUFFER_BYTES {
            return Ok(());
        }
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(self.buffer.as_bytes())?;
        self.buffer.clear();
        (self.progress)(self.arcs_done, self.network.graph().arc_count() as u64);
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<Vec<Warning>> {
        self.flush()?;
        Ok(self.warnings)
    }
}
