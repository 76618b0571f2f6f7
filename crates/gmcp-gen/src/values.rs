use std::thread::{self, Builder};

use gmcp_graph::{Csr, Gains, Graph, Real};

use crate::limits::reserved;
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::topology::Topology;
use crate::{Distribution, GenerateError};

/// Most of a large network's time goes on first touching its memory, which two threads can share.
const ARCS_WORTH_A_THREAD: usize = 1 << 20;

/// How the arcs of any generated network get their capacities and factors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Values {
    pub(crate) capacities: Distribution,
    pub(crate) factors: Distribution,
    pub(crate) gains: Gains,
}

impl Values {
    pub(crate) const DEFAULT: Self = Self {
        capacities: Distribution::DEFAULT_CAPACITIES,
        factors: Distribution::DEFAULT_FACTORS,
        gains: Gains::Refuse,
    };

    pub(crate) fn check<F: Real>(&self) -> Result<(), GenerateError> {
        let factor_flaw = match self.factors.bounds().1 {
            f64::INFINITY => Some("a factor is finite"),
            high if high > 1.0 && self.gains != Gains::Allow => {
                Some("a factor above 1 needs gains to be allowed")
            }
            _ => None,
        };
        check::<F>("capacities", self.capacities, None)?;
        check::<F>("factors", self.factors, factor_flaw)
    }

    pub(crate) fn attach<F: Real>(
        &self,
        Topology { offsets, heads }: Topology,
        seed: u64,
        progress: &mut Progress<'_>,
    ) -> Result<Graph<F>, GenerateError> {
        let arcs = heads.len();
        let (mut capacities, mut factors) = (reserved(arcs)?, reserved(arcs)?);
        let mut draw_capacities = || {
            let mut random = Random::new(seed, Stream::Capacities);
            draw(&mut capacities, arcs, self.capacities, &mut random);
        };
        let mut is_delegated = false;
        thread::scope(|scope| {
            is_delegated = arcs >= ARCS_WORTH_A_THREAD
                && gmcp_graph::memory::threads_that_fit(1) == 1
                && Builder::new()
                    .spawn_scoped(scope, &mut draw_capacities)
                    .is_ok();
            let mut random = Random::new(seed, Stream::Factors);
            for block in heads.chunks(Progress::STEP) {
                draw(&mut factors, block.len(), self.factors, &mut random);
                progress.advance(block.len());
            }
        });
        if !is_delegated {
            draw_capacities();
        }
        let csr = Csr::new(offsets, heads, capacities, factors).with_gains(self.gains);
        Ok(Graph::from_csr(csr)?)
    }
}

fn draw<F: Real>(values: &mut Vec<F>, count: usize, from: Distribution, random: &mut Random) {
    values.extend((0..count).map(|_| F::nearest(from.sample(random))));
}

fn check<F: Real>(
    quantity: &'static str,
    distribution: Distribution,
    other_flaw: Option<&'static str>,
) -> Result<(), GenerateError> {
    let is_lost = |bound: f64| {
        let nearest = F::nearest(bound).widen();
        nearest != bound && (nearest == 0.0 || nearest.is_infinite())
    };
    let (low, high) = distribution.bounds();
    let range_flaw = (is_lost(low) || is_lost(high)).then_some("that is beyond the range of f32");
    match distribution.flaw().or(other_flaw).or(range_flaw) {
        Some(reason) => Err(GenerateError::InvalidDistribution {
            quantity,
            distribution,
            reason,
        }),
        None => Ok(()),
    }
}
