use quickcheck::{Arbitrary, Gen};

use crate::support::*;

const ODD_BYTES: &[u8] = b"\"',;\t \r\n#%<>/&{}[]:\\-.e09\0\xc3\xff";

fn mutate(file: &mut Vec<u8>, random: &mut Gen) {
    if file.is_empty() {
        return;
    }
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
    files.extend([
        &include_bytes!("../data/igraph.graphml")[..],
        include_bytes!("../data/networkx.gml"),
        include_bytes!("../data/networkx.edgelist"),
        include_bytes!("../data/small.tntp"),
        include_bytes!("../data/small.m"),
        b"% sym\nfrom,to,cap,reverse_cap,loss_db,oneway\n1,2,5,-1,3,no\n2,1.0,5,4,0,-1\n",
        br#"{"elements": [{"data": {"id": 1}}, {"data": {"source": 0, "target": 0, "cap": 2}}]}"#,
        b"<graphml><graph><edge source='a' target='b'><data key='cap'>1</data></edge></graph>\
          <key id='cap'/></graphml>",
    ].map(Vec::from));

    let mut random = Gen::from_size_and_seed(100, 1);
    let rounds = files.iter().cycle().take(32_000).enumerate();
    let accepted = rounds.filter(|&(round, original)| {
        let mut file = original.clone();
        for _ in 0..=round % 3 {
            mutate(&mut file, &mut random);
        }
        is_accepted(&file)
    });
    let accepted = accepted.count();
    assert!((1600..30_000).contains(&accepted), "{accepted}");
}

/// A checksum would catch any damage to the archive, so most rounds damage a part inside it.
#[cfg(feature = "excel")]
#[test]
fn damaged_workbooks_are_refused_or_read_as_valid_networks() {
    use crate::workbooks::{parts, zipped};
    let mut original = parts();
    original.retain(|(name, _)| !name.contains("theme") && !name.starts_with("docProps"));
    let mut random = Gen::from_size_and_seed(100, 1);
    let accepted = (0..1500).filter(|round| {
        let mut parts = original.clone();
        let damaged = round % (parts.len() + 1);
        if let Some((_, part)) = parts.get_mut(damaged) {
            mutate(part, &mut random);
        }
        let mut file = zipped(&parts);
        if damaged == parts.len() {
            mutate(&mut file, &mut random);
        }
        is_accepted(&file)
    });
    let accepted = accepted.count();
    assert!((100..1400).contains(&accepted), "{accepted}");
}

fn is_accepted(file: &[u8]) -> bool {
    let result = gmcp_io::read_from(file, &options());
    let message = match &result {
        Ok(network) => {
            let copy = read(written(network, gmcp_io::Format::Gmcp));
            assert_eq!(arcs(&copy), arcs(network));
            String::from_iter(network.warnings().iter().map(ToString::to_string))
        }
        Err(error) => error.to_string(),
    };
    assert!(!message.contains(char::is_control), "{message:?}");
    result.is_ok()
}
