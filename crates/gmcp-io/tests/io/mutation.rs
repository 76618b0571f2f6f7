use quickcheck::{Arbitrary, Gen};

use crate::support::*;

const ODD_BYTES: &[u8] = b"\"',;\t \r\n#%<>/&{}[]:\\-.e09\0\xc3\xff";

fn mutate(file: &mut Vec<u8>, random: &mut Gen) {
    let [one, other] = [(); 2].map(|()| usize::arbitrary(random) % file.len());
    let part = one.min(other)..one.max(other);
    let byte = *random.choose(ODD_BYTES).unwrap();
    match u8::arbitrary(random) % 6 {
        0 => file[one] = u8::arbitrary(random),
        1 => file[one] = byte,
        2 => file.insert(one, byte),
        3 => file.truncate(one + 1),
        4 => _ = file.drain(part),
        _ => _ = file.splice(one..one, file[part].to_vec()),
    }
}

/// No damage causes a panic or a hang, no message can steer a terminal, and whatever is accepted
/// is a network that can be written and read again.
#[test]
fn damaged_files_are_refused_or_read_as_valid_networks() {
    let untidy = "Title\n# note\nfrom;to;capacity;factor\n\"Zü;rich\";7;1.200,5;95%\n7;8;3;0,5\n";
    let mut files = Vec::from(FORMATS.map(|format| written(&read(untidy), format)));
    files.extend([
        untidy.into(),
        gzipped(untidy),
        b"1 2 5 0.5\n2 3 5 1\n".into(),
    ]);
    files.push(include_bytes!("../data/igraph.graphml").into());

    let mut random = Gen::from_size_and_seed(100, 1);
    let mut accepted = 0;
    for (round, original) in files.iter().cycle().take(20_000).enumerate() {
        let mut file = original.clone();
        for _ in 0..=round % 3 {
            mutate(&mut file, &mut random);
        }
        match gmcp_io::read_from(&file[..], &options()) {
            Ok(network) => {
                let copy = read(written(&network, gmcp_io::Format::Gmcp));
                assert_eq!(arcs(&copy), arcs(&network));
                accepted += 1;
            }
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
    assert!((1000..19_000).contains(&accepted), "{accepted}");
}
