use anyhow::Result;
use gmcp_flow::{Graph, Problem};
use gmcp_milp_check::flow::Model;

/// Sources with their supplies, and targets with their demands.
pub(crate) struct Question {
    pub(crate) sources: Vec<(u32, f64)>,
    pub(crate) targets: Vec<(u32, f64)>,
}

impl Question {
    pub(crate) fn between(source: u32, target: u32, supply: f64) -> Self {
        Self {
            sources: vec![(source, supply)],
            targets: vec![(target, f64::INFINITY)],
        }
    }

    pub(crate) fn problem(&self) -> Problem {
        let sources = self.sources.iter();
        let problem = sources.fold(Problem::new(), |it, &(node, supply)| {
            it.with_source(node, supply)
        });
        (self.targets.iter()).fold(problem, |it, &(node, demand)| it.with_target(node, demand))
    }

    pub(crate) fn model<'g>(&self, graph: &'g Graph) -> Result<Model<'g>> {
        Ok(Model::new(
            graph,
            self.sources.clone(),
            self.targets.clone(),
        )?)
    }

    /// The source and the target, if this asks for an ordinary maximum flow.
    pub(crate) fn ordinary_ends(&self, graph: &Graph) -> Option<[u32; 2]> {
        let is_lossless = graph.arcs().all(|arc| arc.factor() == 1.0);
        match (&self.sources[..], &self.targets[..]) {
            (&[(source, f64::INFINITY)], &[(target, f64::INFINITY)]) if is_lossless => {
                Some([source, target])
            }
            _ => None,
        }
    }
}
