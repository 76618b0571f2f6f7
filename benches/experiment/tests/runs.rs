//! The runner as its users call it, on the smallest rows.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

struct Run {
    folder: TempDir,
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn command(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gmcp-experiment"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

impl Run {
    fn new(arguments: &str) -> Self {
        Self::with(arguments, |_| {})
    }

    fn with(arguments: &str, adjust: impl FnOnce(&mut Command)) -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = command(&folder, arguments);
        adjust(&mut command);
        let output = command.output().unwrap();
        Self {
            folder,
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn file(&self, name: &str) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        fs::read_to_string(self.folder.path().join("results").join(name)).unwrap()
    }

    #[track_caller]
    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.file(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.path().join("results")).unwrap();
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
        let mut names: Vec<String> = entries.map(name).map(Result::unwrap).collect();
        names.sort();
        names
    }
}

#[test]
fn table_1_counts_the_arcs_of_the_seeded_networks() {
    let run = Run::new("--table 1 --rows 4,1-2,2 --seed 9 --device none");
    let rows = &run.json("table1.json")["rows"];
    assert_eq!(rows.as_array().unwrap().len(), 3);
    let network = gmcp_gen::Table1Row::new(4).unwrap().network();
    let arcs = network.generate::<f64>(9).unwrap().arc_count();
    assert_eq!(rows[2]["arcs"]["median"], arcs as f64);
    let line = format!("| 4 | 2000 | 1000 | 100 | 0.1 | 1000 | 1 | {arcs} |");
    assert!(run.stdout.contains(&line), "{}", run.stdout);
    assert_eq!(run.files(), ["table1.csv", "table1.json", "table1.md"]);
}

#[test]
fn table_2_has_the_same_medians_in_every_format() {
    let run = Run::new("--table 2 --rows 1 --instances 3 --heap pairing --device none");
    let json = run.json("table2.json");
    assert_eq!(json["setup"]["heap"], "pairing");
    let row = &json["rows"][0];
    assert!(row["arcs"]["min"].as_f64() < row["arcs"]["max"].as_f64());
    let arcs_relaxed = |solver: &str| row["solvers"][solver]["arcs_relaxed"]["median"].as_f64();
    assert!(arcs_relaxed("algorithm2_paper") > arcs_relaxed("algorithm2_cpu"));

    let csv = run.file("table2.csv");
    let lines = csv::Reader::from_reader(csv.as_bytes()).into_records();
    let lines: Vec<_> = lines.map(Result::unwrap).collect();
    let printed = run
        .stdout
        .lines()
        .find(|line| line.starts_with("| 1 | 3 |"))
        .unwrap();
    assert_eq!(lines.len(), 3);
    for (line, printed) in lines.iter().zip(printed.split(" | ").skip(2)) {
        let median: f64 = line[5].parse().unwrap();
        assert_eq!(row["solvers"][&line[4]]["solve_ms"]["median"], median);
        assert!((printed.parse::<f64>().unwrap() / median - 1.0).abs() < 0.01);
    }
    assert!(printed.ends_with("| 165.75 | 187.30 | 18.32 | 0.10 |"));
    assert_eq!(run.file("table2.md"), run.stdout);
}

#[test]
fn the_figure_names_its_series() {
    let svg = Run::new("--figure 1 --rows 1 --instances 1 --device none").file("figure1.svg");
    assert!(svg.contains("Alg. 1 GPU") && svg.contains("Alg. 2 scan") && !svg.contains("OpenCL"));
}

#[test]
fn the_one_arc_form_is_timed_or_marked_as_unfinished() {
    for (budget, unfinished) in [(0, 2), (3600, 0)] {
        let run = Run::new(&format!(
            "--grids 5 --instances 2 --one-arc {budget} --device none"
        ));
        let cell = &run.json("grids.json")["rows"][2]["solvers"]["algorithm1_one_arc"];
        assert_eq!(cell["unfinished"], unfinished);
        assert_eq!(run.stdout.contains('≥'), unfinished > 0);
    }
}

#[test]
fn a_row_too_large_for_memory_is_skipped_with_the_reason() {
    let run = Run::new("--table 2 --rows 1,15 --instances 1 --memory 100 --device none");
    assert!(run.file("table2.csv").contains("100 MB is available"));
    assert!(run.stdout.contains("Row 15 is skipped: it needs") && !run.stdout.contains("Row 1 is"));
}

#[test]
fn finished_rows_survive_an_interrupt() {
    let folder = TempDir::new().unwrap();
    let mut command = command(&folder, "--table 2 --instances 2 --device none");
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    let path = folder.path().join("results/table2.json");
    while !path.exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    let json: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert_eq!(json["rows"][0]["instances"], 2);
}

#[test]
#[cfg(target_os = "linux")]
fn without_opencl_its_columns_are_left_out_with_advice() {
    let no_drivers = TempDir::new().unwrap();
    let run = Run::with("--table 2 --rows 1 --instances 1", |command| {
        command
            .env("OCL_ICD_VENDORS", no_drivers.path())
            .env_remove("OCL_ICD_FILENAMES");
    });
    assert!(!run.file("table2.csv").contains("opencl"));
    assert!(run.stdout.contains("pocl-opencl-icd") && !run.stdout.contains("OpenCL on"));
}

#[test]
#[cfg(feature = "opencl")]
fn device_columns_are_labelled_by_the_real_device() {
    let device = &gmcp_opencl::devices().unwrap()[0];
    let run = Run::new("--table 2 --rows 1 --instances 1 --device 0 --precision f32");
    let json = run.json("table2.json");
    assert_eq!(json["setup"]["device"]["name"], device.name());
    assert!(
        run.stdout
            .contains(&format!("| Alg. 1 OpenCL on {} |", device.kind()))
    );
    let solvers = &json["rows"][0]["solvers"];
    assert!(solvers["algorithm2_opencl"]["launches"]["median"].as_f64() >= Some(2.0));

    let time = |solver: &str| solvers[solver]["solve_ms"]["median"].as_f64().unwrap();
    let printed = run
        .stdout
        .lines()
        .find(|line| line.starts_with("| 1 | 1 |"))
        .unwrap();
    let ratio: f64 = printed.split(" | ").nth(7).unwrap().parse().unwrap();
    assert!((ratio * time("algorithm1_opencl") / time("algorithm2_paper") - 1.0).abs() < 0.01);
}

#[test]
#[cfg(feature = "opencl")]
fn wider_networks_leave_less_of_their_work_to_one_group() {
    let run = Run::new("--sparse 100,100000 --instances 1");
    let rows = &run.json("sparse.json")["rows"];
    let cell = |row: usize| &rows[row]["solvers"]["algorithm2_opencl"];
    let share = |row| cell(row)["share_in_one_group"]["median"].as_f64().unwrap();
    assert!(share(0) == 1.0 && share(1) < 0.5, "{}", run.stdout);
    assert!(cell(1)["copy_ms"]["median"].as_f64() > Some(0.0));
    assert!(run.stdout.contains("% of work in one group") && !run.stdout.contains("scan"));
}

#[test]
fn bad_options_are_explained() {
    for (arguments, message) in [
        ("--rows 16", "Table 1 has rows 1 to 15"),
        ("--rows 6-4", "runs backwards"),
        ("--rows 1,,2", "write 1,4-6"),
        ("--table 3", "1..=2"),
        ("--full --instances 2", "cannot be used with"),
        ("--device abacus", "there is no device \"abacus\""),
    ] {
        let run = Run::new(arguments);
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}
