//! Networks as Rust source.

use std::fs;
use std::process::Command;

use gmcp_io::{Format, Graph, Network};

use crate::support::{options, read, written};

const AWKWARD: &str = "from,to,capacity,factor\n\
    \"say \"\"hi\"\"\\\",b\u{202e},inf,0.318309886\n\
    c,b\u{202e},1e30,1e-30\n\
    \"say \"\"hi\"\"\\\",c,3,1\n";

const PRINTER: &str = r#"
mod network;
use network::*;
fn main() {
    print!("{NODES} {OFFSETS:?} {HEADS:?} {INPUT_INDICES:?} {CAPACITIES:?} {FACTORS:?} ");
    print!("{}", NAMES.join("|"));
}"#;

#[test]
fn the_compiler_reads_back_every_value_and_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("main.rs"), PRINTER).unwrap();
    for (format, factor) in [(None, "0.318309886"), (Some(Format::RustF32), "0.31830987")] {
        gmcp_io::write(&read(AWKWARD), path("network.rs"), format).unwrap();
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "-Dwarnings", "main.rs", "-o", "main.exe"]);
        assert!(rustc.current_dir(&folder).status().unwrap().success());
        let printed = Command::new(path("main.exe")).output().unwrap().stdout;
        let expected = format!(
            "3 [0, 2, 2, 3] [1, 2, 1] [0, 2, 1] [inf, 3.0, 1e30] [{factor}, 1.0, 1e-30] \
             say \"hi\"\\|b\u{202e}|c"
        );
        assert_eq!(String::from_utf8(printed).unwrap(), expected);
    }
}

#[test]
fn a_value_beyond_f32_is_refused_and_not_rounded_away() {
    let network = Network::numbered(Graph::from_arcs([(0, 1, 1.0, 1e-60)]).unwrap());
    let error = gmcp_io::write_to(&network, Vec::new(), Format::RustF32).unwrap_err();
    assert!(error.to_string().contains("arc 0"), "{error}");
    let source = String::from_utf8(written(&network, Format::Rust)).unwrap();
    assert!(source.contains("1e-60") && !source.contains("NAMES"));
}

#[test]
fn source_is_not_read() {
    let error = gmcp_io::read_from(AWKWARD.as_bytes(), &options().with_format(Format::Rust));
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("written, but not read")
    );
}
