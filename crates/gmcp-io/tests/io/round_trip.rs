use gmcp_graph::GraphBuilder;
use gmcp_io::{Format, Gains, Network, NodeNames, Warning};
use quickcheck::{Arbitrary, Gen};

use crate::support::*;

/// What formats give a meaning to.
#[rustfmt::skip]
const PIECES: [&str; 36] = [
    "a", "7", "0", "ü", "😀", " ", "\t", "\n", "\r", "\0", "\x1b", "\u{a0}", "\u{feff}", "\u{ffff}",
    ",", ";", "|", "\"", "'", "#", "%", "```", "=", "-", "@", "<", "&amp;", "\\", "\\u{", "1b}",
    "from", "to", "capacity", "loss", "n0", "c gmcp ",
];

#[derive(Clone, Debug)]
struct Sample(Network);

fn below(bound: usize, random: &mut Gen) -> usize {
    u64::arbitrary(random) as usize % bound
}

fn value(random: &mut Gen) -> f64 {
    let any = f64::from_bits(u64::arbitrary(random) % f64::INFINITY.to_bits());
    let values = [0.0, 1.0, 0.1 + 0.2, 1.125, 5e-324, f64::MAX, any, any];
    values[below(values.len(), random)]
}

impl Arbitrary for Sample {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut name = || {
            let pieces = 0..=below(4, random);
            String::from_iter(pieces.map(|_| PIECES[below(PIECES.len(), random)]))
        };
        let names = std::collections::BTreeSet::from_iter((0..5).map(|_| name()));
        let mut builder = GraphBuilder::new().with_gains(Gains::Allow);
        builder.ensure_nodes(names.len());
        let edges_in_two = below(3, random);
        for _ in 0..below(9, random) {
            let [from, to] = [(); 2].map(|()| below(names.len(), random) as u32);
            let capacity = [value(random), value(random), f64::INFINITY][below(3, random)];
            let add = if below(2, random) < edges_in_two {
                GraphBuilder::add_edge
            } else {
                GraphBuilder::add_arc
            };
            add(&mut builder, from, to, capacity, value(random)).unwrap();
        }
        let graph = builder.build().unwrap();
        Self(match below(5, random) {
            0 => Network::numbered(graph),
            _ => Network::new(graph, NodeNames::new(names).unwrap()).unwrap(),
        })
    }
}

/// Each arc with the bits of its values and, if asked for, its input index.
fn contents(network: &Network, with_indices: bool) -> Vec<impl Ord + std::fmt::Debug + use<>> {
    let mut arcs = Vec::from_iter(network.graph().arcs().map(|arc| {
        let ends = [arc.tail(), arc.head()].map(|node| network.name(node).into_owned());
        let values = [arc.capacity(), arc.factor()].map(f64::to_bits);
        (with_indices.then_some(arc.input_index()), ends, values)
    }));
    arcs.sort();
    arcs
}

#[test]
fn every_format_keeps_a_network_or_says_what_it_loses() {
    fn property(Sample(network): Sample) {
        for format in FORMATS {
            let mut file = Vec::new();
            let losses = gmcp_io::write_to(&network, &mut file, format).unwrap();
            let copy = read_with(&file, &options().with_gains(Gains::Allow));
            let same_indices = !losses
                .iter()
                .any(|w| matches!(w, Warning::SplitEdges { .. }));
            assert_eq!(
                contents(&copy, same_indices),
                contents(&network, same_indices),
                "{format}"
            );
            let dropped = losses.iter().map(|warning| match warning {
                Warning::DroppedNodes { count, .. } => *count,
                _ => 0,
            });
            assert_eq!(
                copy.names().len() + dropped.sum::<usize>(),
                network.names().len()
            );
            if !matches!(format, Format::Csv | Format::Tsv) {
                assert!(copy.names().iter().eq(network.names().iter()), "{format}");
            }
            if format != Format::Gmcp {
                let is_control = |c: char| c.is_control() && !"\t\n".contains(c);
                assert!(
                    !String::from_utf8(file).unwrap().contains(is_control),
                    "{format}"
                );
            }
        }
    }
    check(1500, property as fn(Sample));
}

#[test]
fn the_default_supply_survives_every_format() {
    for table in [
        "from,to,factor\na,b,0.5\n",
        "from,to,capacity\na,b,inf\n",
        "from,to,capacity\n",
    ] {
        let network = read(table);
        for format in FORMATS {
            let copy = read(written(&network, format));
            assert_eq!(
                copy.default_supply(),
                network.default_supply(),
                "{format} {table}"
            );
        }
    }
}

#[test]
fn defaults_that_a_format_cannot_hold_are_reported() {
    let file = "p max 2 1\nc gmcp no-capacities\nn 1 s\nn 2 t\na 1 2 inf\n";
    let network = read(file).map_graph(|graph| graph.with_closed_arcs(|_| true));
    for format in FORMATS {
        let mut file = Vec::new();
        let losses = gmcp_io::write_to(&network, &mut file, format).unwrap();
        let copy = read(file);
        assert_eq!(arcs(&copy), "1>2 0 1");
        assert_eq!(
            losses.contains(&Warning::DroppedSupply),
            copy.default_supply() != 1.0
        );
        assert_eq!(
            losses.contains(&Warning::DroppedEndpoints),
            copy.default_target().is_none()
        );
    }
}
