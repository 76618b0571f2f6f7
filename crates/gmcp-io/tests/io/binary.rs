use gmcp_io::{Direction, Format, Gains};

use crate::support::*;

/// Written by the first release. It must stay readable, so it is never regenerated.
const VERSION_1: &[u8] = include_bytes!("../data/version-1.gmcp");

/// The fixture with a word changed, and checksums that match again.
fn forged(at: usize, word: u32) -> Vec<u8> {
    let mut file = VERSION_1.to_vec();
    file[at..at + 4].copy_from_slice(&word.to_le_bytes());
    for part in [0..36, 40..file.len() - 4] {
        let checksum = crc32fast::hash(&file[part.clone()]).to_le_bytes();
        file[part.end..part.end + 4].copy_from_slice(&checksum);
    }
    file
}

#[test]
fn version_1_is_read_and_written() {
    let network = read(VERSION_1);
    assert_eq!(arcs(&network), "007>Bern inf 0.5; Zürich>007 1200.5 0.95");
    let ends = [network.default_source(), network.default_target()];
    assert_eq!(
        ends.map(|end| network.name(end.unwrap())),
        ["Zürich", "Bern"]
    );
    assert_eq!(written(&network, Format::Gmcp), VERSION_1);
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let binary = options().with_format(Format::Gmcp);
    for at in 0..VERSION_1.len() {
        refused_with(&VERSION_1[..at], &binary, &["damaged"]);
        for bit in 0..8 {
            let mut file = VERSION_1.to_vec();
            file[at] ^= 1 << bit;
            refused_with(file, &binary, &[".gmcp file"]);
        }
    }
    refused([VERSION_1, &[0]].concat(), &["too long"]);
}

#[test]
fn contents_are_checked_even_when_the_checksums_match() {
    for (at, word, part) in [
        (8, 2, "version 2"),
        (12, 16, "contradict"),
        (16, 3_000_000_000, "limit"),
        (20, 3_000_000_000, "cut short"),
        (28, 3, "contradict"),
        (44, 0xfff8_0000, "capacity NaN"),
        (76, 9, "offset"),
        (88, 3, "no node 3"),
        (104, 2, "names"),
    ] {
        refused(forged(at, word), &[part]);
    }
}

#[test]
fn a_header_that_claims_more_than_the_file_holds_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("network.gmcp");
    std::fs::write(&path, forged(20, 3_000_000_000)).unwrap();
    let message = gmcp_io::read(&path, &options()).unwrap_err().to_string();
    assert!(message.contains("network.gmcp: the .gmcp file is damaged: it is cut short"));
}

#[test]
fn gains_and_direction_apply_as_in_any_format() {
    let gains = options().with_gains(Gains::Allow);
    let file = written(&read_with("a,b,5,2\n", &gains), Format::Gmcp);
    refused(&file, &["--allow-gains"]);
    let both_ways = gains.with_direction(Direction::Undirected);
    let network = read_with(&file, &both_ways);
    assert_eq!(arcs(&network), "a>b 5 2; b>a 5 2");
    let again = read_with(written(&network, Format::Gmcp), &both_ways);
    assert_eq!(arcs(&again), arcs(&network));
}
