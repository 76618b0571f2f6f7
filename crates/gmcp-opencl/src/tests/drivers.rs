//! Tests that need another driver, or none. Each runs itself again in a process that has it.

use std::env;
use std::process::Command;
use std::thread;

use gmcp_oracle::{Case, Rng, STYLES};

use super::*;

const IS_CHILD: &str = "GMCP_OPENCL_TEST_CHILD";

/// Runs `body` in a new process, which `command` starts when it is given this program's path, and
/// returns what that wrote to stderr. In the new process it returns nothing.
fn in_new_process(command: &mut Command, body: impl FnOnce()) -> String {
    if env::var_os(IS_CHILD).is_some() {
        body();
        return String::new();
    }
    let test = thread::current().name().unwrap().to_owned();
    let arguments = [&test, "--exact", "--include-ignored"];
    let output = command.args(arguments).env(IS_CHILD, "1").output();
    let output = output.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        output.status.success() && stdout.contains(" 1 passed"),
        "{stdout}{stderr}"
    );
    stderr.into_owned()
}

fn this_program() -> Command {
    Command::new(env::current_exe().unwrap())
}

/// Runs `body` on oclgrind's simulated GPU, and fails on any report.
fn under_oclgrind(options: &[&str], body: impl FnOnce()) {
    let mut command = Command::new("oclgrind");
    command.args([
        "--data-races",
        "--uniform-writes",
        "--check-api",
        "--max-errors",
        "5",
    ]);
    command.args(options).arg(env::current_exe().unwrap());
    let reports = in_new_process(&mut command, || {
        assert!(NATIVE.name().contains("Oclgrind"), "{:?}", *NATIVE);
        body();
    });
    assert!(reports.is_empty(), "{reports}");
}

/// Small networks of every style, with short rows and long, on solvers that are reused.
fn exercise<F: Real>(device: &Device) {
    for case in (0..8).map(Case::seeded) {
        let graph = case.graph::<F>();
        for route in Solvers::new(device, &graph, BOTH_FORMS).answers(case.query()) {
            case.assert_best(route.as_ref());
        }
    }
    let mut rng = Rng::new(8);
    for style in 0..STYLES {
        for (nodes, arcs) in [(40, 160), (24, 800)] {
            let graph = rng.graph::<F>(nodes, arcs, style);
            let mut solvers = Solvers::new(device, &graph, DEFAULT_FORM);
            solvers.answers(Query::new(0, 1));
            solvers.answers(Query::new(2, 0).with_supply(F::nearest(3.0)));
        }
    }
    Solvers::new(device, &hub::<F>(600), DEFAULT_FORM).answers(Query::new(0, 2));
}

#[test]
#[ignore = "needs oclgrind; cargo xtask test runs it"]
fn steps_on_the_whole_device_have_no_races_or_bad_accesses() {
    under_oclgrind(&[], || {
        exercise::<f64>(&retuned(Tuning {
            groups: 2,
            ..SLICED.tuning
        }));
    });
}

#[test]
#[ignore = "needs oclgrind; cargo xtask test runs it"]
fn full_sized_work_groups_have_no_races_or_bad_accesses() {
    under_oclgrind(&[], || {
        let device = retuned(Tuning {
            groups: 3,
            narrow_work: 1_000,
            ..Tuning::new(DeviceKind::Gpu, 1, 256)
        });
        for graph in [hub::<f64>(2_000), Rng::new(8).graph(60, 4_000, 0)] {
            Solvers::new(&device, &graph, DEFAULT_FORM).answers(Query::new(0, 2));
        }
    });
}

#[test]
#[ignore = "needs oclgrind; cargo xtask test runs it"]
fn steps_in_one_small_work_group_have_no_races_or_bad_accesses() {
    under_oclgrind(&["--max-wgsize", "7"], || {
        assert_eq!(NATIVE.tuning.group_size, 4);
        exercise::<f32>(&NATIVE);
    });
}

#[test]
#[ignore = "needs oclgrind; cargo xtask test runs it"]
fn steps_shaped_for_a_cpu_have_no_races_or_bad_accesses() {
    under_oclgrind(&[], || {
        exercise::<f64>(&retuned(Tuning {
            groups: 2,
            narrow_work: 40,
            ..Tuning::new(DeviceKind::Cpu, 1, 1)
        }));
    });
}

/// `ocl` alone would wait ten seconds, and then give another error.
#[test]
#[cfg(target_os = "linux")]
fn without_a_driver_there_is_no_device() {
    let no_drivers = tempfile::tempdir().unwrap();
    let mut command = this_program();
    command
        .env("OCL_ICD_VENDORS", no_drivers.path())
        .env_remove("OCL_ICD_FILENAMES");
    in_new_process(&mut command, || {
        assert!(devices().unwrap().is_empty());
        assert_eq!(Device::preferred().unwrap_err(), OpenClError::NoDevice);
    });
}

#[test]
fn threads_that_start_the_driver_together_all_find_it() {
    in_new_process(&mut this_program(), || {
        let start = std::sync::Barrier::new(8);
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    start.wait();
                    let device = Device::preferred().unwrap();
                    assert!(device.memory_bytes() > 0 && !device.name().is_empty());
                });
            }
        });
    });
}

#[test]
fn solvers_move_to_threads_and_share_a_device() {
    let graph = &Rng::new(9).graph::<f64>(300, 30_000, 1);
    thread::scope(|scope| {
        for source in 0..4 {
            let mut solvers = Solvers::new(&NATIVE, graph, DEFAULT_FORM);
            scope.spawn(move || {
                for target in 0..20 {
                    solvers.answers(Query::new(source, target));
                }
            });
        }
    });
}

/// Runs `body` with a driver that has the `fault`. See `faulty_driver.cpp`.
#[cfg(target_os = "linux")]
fn with_fault(fault: &str, body: impl FnOnce(Result<DeviceSolver<'_>, OpenClError>)) {
    let library = env::current_exe()
        .unwrap()
        .with_extension(format!("{fault}.so"));
    if env::var_os(IS_CHILD).is_none() {
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/src/tests/faulty_driver.cpp");
        let mut compiler = Command::new("c++");
        compiler
            .args(["-shared", "-fPIC", source, "-o"])
            .arg(&library);
        assert!(compiler.status().unwrap().success());
    }
    in_new_process(
        this_program()
            .env("LD_PRELOAD", library)
            .env("FAULT", fault),
        || {
            let graph = Graph::from_capacities([(0, 1, 3.0)]).unwrap();
            body(DeviceSolver::new(&Device::preferred().unwrap(), &graph));
        },
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs a C++ compiler"]
fn a_failed_build_with_an_empty_log_is_an_error() {
    with_fault("build", |solver| {
        let error = solver.unwrap_err();
        assert!(error.to_string().ends_with("gives no reason"), "{error}");
    });
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs a C++ compiler"]
fn a_release_that_fails_does_no_harm() {
    with_fault("release", |solver| {
        let route = solver.unwrap().solve(Query::new(0, 1)).unwrap();
        assert_eq!(route.unwrap().delivered(), 3.0);
    });
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs a C++ compiler"]
fn a_device_of_an_older_version_is_refused() {
    with_fault("version", |solver| {
        let error = solver.unwrap_err();
        assert!(error.to_string().contains("has OpenCL 1.1"), "{error}");
    });
}

/// `cargo xtask targets rusticl` runs this on a device that has nothing wider.
#[test]
fn the_preferred_device_for_f32_is_exact() {
    let device = Device::preferred_for::<f32>().unwrap();
    println!("{} is a {}", device.platform(), device.kind());
    exercise::<f32>(&device);
    let wide = Rng::new(9).graph::<f32>(2_000, 100_000, 0);
    for graph in [wide, hub(3_000)] {
        Solvers::new(&device, &graph, DEFAULT_FORM).answers(Query::new(0, 2));
    }
}
