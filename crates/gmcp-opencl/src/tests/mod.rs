//! These tests are inside the crate so that they can make the installed device pose as others.

mod answers;
mod drivers;
mod effort;
mod extremes;
mod refusals;
mod sharing;

use std::sync::{Arc, LazyLock};

use gmcp_cpu::algorithm1::Replace;
use gmcp_milp_check::{Verdict, verify};

use crate::program::Tuning;
use crate::*;

/// The installed device, as users get it.
static NATIVE: LazyLock<Device> = LazyLock::new(|| Device::preferred().unwrap());

/// The same with the work-groups of a small GPU, and all but the tiniest steps on the whole device.
static GPU_SHAPED: LazyLock<Device> = LazyLock::new(|| {
    retuned(Tuning {
        narrow_work: 2,
        ..Tuning::new(DeviceKind::Gpu, 1, 8)
    })
});

/// The same again, with launches so short that most phases take several.
static SLICED: LazyLock<Device> = LazyLock::new(|| {
    retuned(Tuning {
        launch_work: 500,
        ..GPU_SHAPED.tuning
    })
});

/// Node 1 is a hub, with an arc to each of `leaves` nodes that lead to node 2. Twice as many nodes
/// after those have no arcs, and the last node leads back to the hub.
fn hub<F: Real>(leaves: u32) -> Graph<F> {
    let mut rng = gmcp_oracle::Rng::new(leaves.into());
    let mut arc = |tail, head| {
        let mut draw = |most| F::nearest(most * f64::from(1 + rng.below(999)) / 1000.0);
        (tail, head, draw(10.0), draw(1.0))
    };
    let mut arcs = vec![arc(0, 1), arc(3 * leaves + 3, 1)];
    arcs.extend((3..leaves + 3).flat_map(|leaf| [arc(1, leaf), arc(leaf, 2)]));
    Graph::from_arcs(arcs).unwrap()
}

fn retuned(tuning: Tuning) -> Device {
    Device {
        tuning,
        programs: Arc::default(),
        ..NATIVE.clone()
    }
}

/// Every solver on one device, kept from query to query.
struct Solvers<'g, F: Real> {
    graph: &'g Graph<F>,
    algorithm_1: Vec<Algorithm1<F, DevicePaths<'g, F>>>,
    algorithm_2: DeviceSolver<'g, F>,
}

impl<'g, F: Real> Solvers<'g, F> {
    fn new(device: &Device, graph: &'g Graph<F>, forms: &[Replace]) -> Self {
        let paths = || DevicePaths::new(device, graph).unwrap();
        let in_form = |&form| Algorithm1::with_back_end(paths()).with_replacement(form);
        Self {
            graph,
            algorithm_1: forms.iter().map(in_form).collect(),
            algorithm_2: DeviceSolver::new(device, graph).unwrap(),
        }
    }

    /// Each solver's answer, once it is certified and delivers the bits that the CPU's does.
    #[track_caller]
    fn answers(&mut self, query: Query<F>) -> Vec<Option<Route<F>>> {
        let solver = &mut self.algorithm_2;
        let mut proofs = vec![(solver.solve(query).unwrap(), solver.certificate())];
        for solver in &mut self.algorithm_1 {
            proofs.push((solver.solve(query).unwrap(), solver.certificate()));
        }
        let delivered = |route: &Option<Route<F>>| route.as_ref().map(Route::delivered);
        let expected = delivered(&gmcp_cpu::solve(self.graph, query).unwrap());
        for (route, labels) in &proofs {
            assert_eq!(delivered(route), expected, "{query:?}");
            let verdict = verify(self.graph, query, route.as_ref(), labels.as_ref().unwrap());
            assert_eq!(verdict, Ok(Verdict::Optimal), "{query:?}");
        }
        proofs.into_iter().map(|(route, _)| route).collect()
    }
}

const BOTH_FORMS: &[Replace] = &[Replace::AllSaturated, Replace::OneArc];
const DEFAULT_FORM: &[Replace] = &[Replace::AllSaturated];
