use std::io::Read;
use std::process::Stdio;

use crate::{CANAL, Folder, Run};

#[test]
fn bad_input_is_named() {
    let folder = Folder::new().with(
        "bad.csv",
        "from,to,capacity,factor\na,b,1,0.5\nb,c,lots,0.5\n",
    );
    folder.assert_error(
        "solve bad.csv --from a --to c",
        &["bad.csv", "line 3", "capacity", "lots"],
    );
    folder.assert_error("solve gone.csv --from a --to c", &["gone.csv"]);
    folder.assert_error(
        "solve canal.csv --from dan --to farm",
        &["--from", "`dan`", "`dam`"],
    );
    folder.assert_error("solve canal.csv --from x --to x", &["`x`"]);
    folder.assert_error("solve canal.csv --from dam", &["--to"]);
    folder.assert_error("check - -", &["standard input"]);
    folder.assert_error("generate --row 16 -o n.csv", &["16"]);
    folder.assert_error(
        "generate --nodes 1000000 --probability 0.5 -o n.csv",
        &["arcs"],
    );
    folder.assert_error("generate --row 15 -o n.xyz", &["n.xyz", "--output-format"]);
}

#[test]
fn options_that_make_no_sense_are_refused() {
    for (flags, message) in [
        ("--json --dot", "--dot"),
        ("--widest --most-reliable", "--most-reliable"),
        ("--deliver 0", "more than 0"),
        ("--device opencl --heap scan", "--heap"),
        ("--device-number 0", "--device opencl"),
        ("--one-arc-per-round", "--algorithm 1"),
        ("--supply -1", "0 or more"),
        ("--supply NaN", "0 or more"),
        ("--supply 1e-999", "range"),
        ("--supply 1e300 --precision f32", "range of f32"),
        ("--avoid-node dam", "--avoid-node"),
        ("--avoid-node dan", "`dam`"),
        ("--avoid-arc 8", "no arc 8"),
        (
            "--factor-column factor --loss-column factor",
            "--loss-column",
        ),
    ] {
        Folder::new().assert_error(&format!("solve {CANAL} {flags}"), &[message]);
    }
}

#[test]
#[cfg(not(feature = "opencl"))]
fn a_build_without_opencl_says_how_to_get_it() {
    Folder::new().assert_error("devices", &["--features opencl"]);
    Folder::new().assert_error(
        &format!("solve {CANAL} --device opencl"),
        &["--features opencl"],
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    folder.text("generate --grid 100x100 -o grid.gmcp");
    for arguments in [
        "reach grid.gmcp",
        "convert grid.gmcp -o -",
        "milp grid.gmcp --from 0 --to 9 -o -",
    ] {
        let mut command = folder.command(arguments);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for arguments in [
        &format!("solve {CANAL}"),
        "reach canal.csv",
        "convert canal.csv -o -",
        "completions bash",
    ] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let run = Run::of(Folder::new().command(arguments).stdout(full)).expect(2);
        assert!(run.stderr.contains("No space left"), "{}", run.stderr);
    }
}
