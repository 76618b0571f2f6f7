//! What a device cannot do is a clear error.

use gmcp_cpu::algorithm1::ShortestPaths;
use gmcp_cpu::{ArcId, Gains, GraphBuilder, GraphError, NodeId, SolveError};
use gmcp_oracle::Rng;

use super::*;

fn one_arc<F: Real>() -> Graph<F> {
    Graph::from_capacities([(0, 1, F::one())]).unwrap()
}

/// The error that both kinds of solver give.
fn refusal<F: Real>(device: &Device, graph: &Graph<F>) -> OpenClError {
    let error = DeviceSolver::new(device, graph).unwrap_err();
    let other = DevicePaths::new(device, graph).unwrap_err();
    assert_eq!(
        std::mem::discriminant(&error),
        std::mem::discriminant(&other)
    );
    error
}

#[test]
fn gains_are_refused_by_name() {
    let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
    builder.add_arc(0, 1, 1.0, 1.5).unwrap();
    let graph = builder.build().unwrap();
    assert!(
        refusal(&NATIVE, &graph)
            .to_string()
            .starts_with("Algorithm 2 on OpenCL")
    );
    let solver = "Algorithm 1";
    assert_eq!(
        DevicePaths::new(&NATIVE, &graph).unwrap_err(),
        OpenClError::Gains { solver }
    );
}

#[test]
fn a_device_without_f64_says_to_use_f32_which_works() {
    let device = Device {
        supports_f64: false,
        ..NATIVE.clone()
    };
    let error = refusal(&device, &one_arc::<f64>());
    assert!(matches!(error, OpenClError::NoF64 { .. }) && error.to_string().ends_with("use f32"));
    Solvers::new(&device, &one_arc::<f32>(), BOTH_FORMS).answers(Query::new(0, 1));
}

#[test]
fn a_buffer_over_the_allocation_limit_is_refused() {
    let graph = Rng::new(1).graph::<f64>(10, 1_000, 0);
    let limited = |max_buffer_bytes| Device {
        max_buffer_bytes,
        ..retuned(NATIVE.tuning)
    };
    assert!(matches!(
        refusal(&limited(7_999), &graph),
        OpenClError::BufferTooLarge {
            needed: 8_000,
            limit: 7_999,
            ..
        }
    ));
    Solvers::new(&limited(8_000), &graph, DEFAULT_FORM).answers(Query::new(0, 1));
}

#[test]
fn a_graph_over_the_memory_is_refused() {
    let device = Device {
        memory_bytes: 24_000,
        ..NATIVE.clone()
    };
    assert!(matches!(
        refusal(&device, &Rng::new(1).graph::<f64>(10, 1_000, 0)),
        OpenClError::NotEnoughMemory {
            needed: 24_001..27_000,
            available: 24_000,
            ..
        }
    ));
}

#[test]
fn a_failed_build_shows_the_compilers_log() {
    let device = retuned(Tuning {
        options: "-D offer_over=+",
        ..NATIVE.tuning
    });
    let error = refusal(&device, &one_arc::<f32>());
    assert!(matches!(error, OpenClError::Build { .. }), "{error}");
    assert!(error.to_string().contains("search.cl:"), "{error}");
}

#[test]
fn an_invalid_question_is_an_error_and_leaves_no_certificate() {
    let graph = one_arc::<f64>();
    let mut solver = DeviceSolver::new(&NATIVE, &graph).unwrap();
    assert_eq!(solver.certificate(), None);
    let valid = Query::new(0, 1);
    for invalid in [
        Query::new(2, 1),
        Query::new(0, 2),
        valid.with_supply(f64::NAN),
    ] {
        assert!(solver.solve(valid).unwrap().is_some());
        let expected: GraphError = invalid.check(&graph).unwrap_err();
        let error = solver.solve(invalid).unwrap_err();
        assert!(matches!(error, OpenClError::Solve(SolveError::Graph(_))));
        assert_eq!(error.to_string(), expected.to_string());
        assert_eq!(solver.certificate(), None);
    }
}

#[test]
fn ids_outside_the_graph_never_reach_the_device() {
    let graph = one_arc::<f64>();
    let mut paths = DevicePaths::new(&NATIVE, &graph).unwrap();
    paths.raise_seed(NodeId::new(2), 1.0);
    paths.remove_arc(ArcId::new(u32::MAX - 1));
    let mut solver = Algorithm1::with_back_end(paths);
    assert_eq!(
        solver.solve(Query::new(0, 1)).unwrap().unwrap().delivered(),
        1.0
    );
}

#[test]
fn the_best_device_that_has_the_precision_is_preferred() {
    let device = |name: &str, kind, shares_memory, supports_f64, memory_bytes| Device {
        name: name.into(),
        kind,
        shares_memory,
        supports_f64,
        memory_bytes,
        ..NATIVE.clone()
    };
    let mut devices = vec![
        Device {
            lacks: Some("infinities"),
            ..device("embedded", DeviceKind::Gpu, false, true, 99)
        },
        Device {
            old_version: Some("1.1".into()),
            ..device("old", DeviceKind::Gpu, false, true, 100)
        },
        device("host", DeviceKind::Cpu, true, true, 64),
        device("accelerator", DeviceKind::Accelerator, false, false, 32),
        device("integrated", DeviceKind::Gpu, true, false, 16),
        device("small", DeviceKind::Gpu, false, true, 2),
        device("large", DeviceKind::Gpu, false, false, 8),
    ];
    for expected in [
        ["large", "small"],
        ["small", "small"],
        ["integrated", "host"],
        ["accelerator", "host"],
        ["host", "host"],
        ["old", "old"],
        ["embedded", "embedded"],
    ] {
        let best = [Device::best_of::<f32>, Device::best_of::<f64>];
        assert_eq!(best.map(|of| of(devices.clone()).unwrap().name), expected);
        devices.pop();
    }
}

#[test]
fn the_embedded_profile_is_refused_unless_it_computes_as_the_cpu_does() {
    use ocl::core::DeviceFpConfig as Floats;
    let (exact, longs) = (Floats::ROUND_TO_NEAREST | Floats::INF_NAN, "cles_khr_int64");
    let embedded = |floats, extensions| device::lacking("EMBEDDED_PROFILE", floats, extensions);
    assert_eq!(device::lacking("FULL_PROFILE", exact, ""), None);
    assert_eq!(embedded(exact, longs), None);
    assert_eq!(embedded(exact, ""), Some("64-bit integers"));
    assert_eq!(
        embedded(Floats::ROUND_TO_NEAREST, longs),
        Some("infinities")
    );
    let truncating = Device {
        lacks: embedded(Floats::ROUND_TO_ZERO | Floats::INF_NAN, longs),
        ..NATIVE.clone()
    };
    let message = refusal(&truncating, &one_arc::<f32>()).to_string();
    assert!(message.contains("embedded profile without rounding to nearest"));
}

#[test]
fn work_groups_are_a_power_of_two_within_the_limit() {
    let group_size = |limit| Tuning::new(DeviceKind::Gpu, 1, limit).group_size;
    assert_eq!([0, 1, 3, 192, 1024].map(group_size), [1, 1, 2, 128, 256]);
}
