use std::fs::File;

use crate::{CANAL, Folder, Run};

#[test]
fn every_format_gives_the_same_answer() {
    let folder = Folder::new();
    let expected = folder.json(&format!("solve {CANAL}"));
    for file in ["n.tsv", "n.csv.gz", "n.graphml", "n.json", "n.gmcp"] {
        folder.text(&format!("convert canal.csv -o {file}"));
        assert_eq!(
            folder.json(&format!("solve {file} --from dam --to farm")),
            expected
        );
        let mut piped = folder.command("solve - --from dam --to farm --json");
        assert_eq!(
            Run::of(piped.stdin(File::open(folder.path(file)).unwrap())).json(),
            expected
        );
    }
}

#[test]
fn reading_flags_reach_the_reader() {
    let folder = Folder::new().with("n.txt", "x;y;rate;drop\na;b;1,000;0\nb;c;;25%\n");
    let flags = "--from-column x --to-column y --capacity-column rate --loss-column drop \
                 --default-capacity 8 --undirected --delimiter ';' --header yes";
    let answer = |mark| {
        folder.json(&format!(
            "solve n.txt --from c --to a {flags} --decimal {mark}"
        ))
    };
    assert!(answer("point")["delivered"] == 6.0 && answer("comma")["delivered"] == 1.0);
    assert_eq!(answer("point")["arcs"][0]["index"], 1);
}

#[test]
fn a_dimacs_file_names_its_own_ends() {
    let folder = Folder::new().with("n.max", "p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 4 0.5\n");
    assert_eq!(
        folder.json("solve n.max --default-factor 1")["delivered"],
        2.0
    );
    assert_eq!(
        folder.json("solve n.max --default-factor 1 --to 2")["delivered"],
        7.0
    );
}

#[test]
fn a_seed_fixes_the_network() {
    let folder = Folder::new();
    let generate = |seed| {
        folder.text(&format!(
            "generate --nodes 30 --paths 2 --cycles 1 --degree 2 --seed {seed} -o -"
        ))
    };
    assert!(generate(1) == generate(1) && generate(1) != generate(2));
    folder.text("generate --grid 3x2 --capacities 7 --factors 0.5 -o grid.csv");
    let info = folder
        .text("info grid.csv")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    for line in [
        "nodes: 6",
        "arcs: 14",
        "capacity range: 7 to 7",
        "factor range: 0.5 to 0.5",
    ] {
        assert!(info.contains(line), "{info}");
    }
}

#[test]
fn losses_in_other_conventions_are_not_misread() {
    let folder = Folder::new()
        .with("power.csv", "from,to,Loss factor (%)\na,b,2\n")
        .with("radio.csv", "from,to,Loss (dB)\na,b,0.5\n");
    folder.assert_error("info power.csv", &["--loss-column", "--factor-column"]);
    let answer = folder.json("solve power.csv --from a --to b --loss-column 3");
    assert_eq!(answer["delivered"], 0.98);
    folder.assert_error("info radio.csv", &["decibels"]);
    folder.assert_error("info radio.csv --loss-column 3", &["decibels"]);
    let folder = folder.with("bare.csv", "from,to,capacity\na,b,8\n");
    assert_eq!(
        folder.json("solve bare.csv --from a --to b --default-factor 25%")["delivered"],
        2.0
    );
}
