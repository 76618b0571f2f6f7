//! The C++ peers, in a child process that times itself.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use gmcp::NodeId;
use gmcp::cpu::GraphView;
use gmcp_bench::Timed;

use crate::queries::{Pair, TOLERANCE};

/// As a target, asks for every node's delivery.
pub(crate) const ALL_TARGETS: NodeId = NodeId::new(u32::MAX);

/// Numbered as in driver.cpp.
#[derive(Clone, Copy)]
pub(crate) enum Peer {
    Boost,
    BoostNoColorMap,
    Igraph,
}

pub(crate) struct Driver {
    child: Child,
    requests: ChildStdin,
    replies: ChildStdout,
    node_count: usize,
}

impl Driver {
    pub(crate) fn start(program: &Path, graph: GraphView<'_>) -> Result<Self> {
        let mut child = Command::new(program)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}", program.display()))?;
        let mut driver = Self {
            requests: child.stdin.take().context("no pipe to the driver")?,
            replies: child.stdout.take().context("no pipe from the driver")?,
            child,
            node_count: graph.node_count(),
        };
        driver.send(&[graph.node_count() as u32, graph.arc_count() as u32])?;
        driver.send(graph.offsets())?;
        driver.send(graph.heads())?;
        driver.send(graph.capacities())?;
        driver.send(graph.factors())?;
        // An empty request returns once the graph is built, so that nothing is timed beside that.
        driver.run(Peer::Boost, &[], 1.0)?;
        Ok(driver)
    }

    pub(crate) fn run(&mut self, peer: Peer, pairs: &[Pair], supply: f64) -> Result<Timed> {
        self.send(&[peer as u32])?;
        self.send(&[supply])?;
        self.send(&[pairs.len() as u32])?;
        let ends = pairs.iter().map(|(from, to)| [from.get(), to.get()]);
        self.send(&Vec::from_iter(ends))?;
        let answers = |pair: &Pair| match pair.1 {
            ALL_TARGETS => self.node_count,
            _ => 1,
        };
        let mut reply = vec![0.0; 1 + pairs.iter().map(answers).sum::<usize>()];
        self.replies
            .read_exact(cast_slice_mut(&mut reply))
            .context("the driver stopped")?;
        Ok(Timed {
            seconds: reply.remove(0) / pairs.len() as f64,
            answers: reply,
        })
    }

    /// Boost has two Dijkstras; the peer is whichever is faster here.
    pub(crate) fn boost(&mut self, pairs: &[Pair], supply: f64) -> Result<Timed> {
        let usual = self.run(Peer::Boost, pairs, supply)?;
        let lean = self.run(Peer::BoostNoColorMap, pairs, supply)?;
        let is_lean_faster = lean.speedup_over(&usual, TOLERANCE)? > 1.0;
        Ok(if is_lean_faster { lean } else { usual })
    }

    fn send<T: Pod>(&mut self, values: &[T]) -> Result<()> {
        self.requests
            .write_all(cast_slice(values))
            .context("the driver stopped")
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // It may have ended already, which is as good.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
