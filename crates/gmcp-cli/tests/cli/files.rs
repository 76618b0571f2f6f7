mod read_back;

use std::fs::{self, File};

use crate::{CANAL, Folder, Run, repository};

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
        .with("radio.csv", "from,to,Loss (dB)\na,b,10\n");
    folder.assert_error("info power.csv", &["--loss-column", "--factor-column"]);
    let answer = folder.json("solve power.csv --from a --to b --loss-column 3");
    assert_eq!(answer["delivered"], 0.98);
    assert_eq!(
        folder.json("solve radio.csv --from a --to b")["delivered"],
        0.1
    );
    folder.assert_error("info radio.csv --factor-column 3", &["decibels"]);
    let folder = folder.with("bare.csv", "from,to,capacity\na,b,8\n");
    assert_eq!(
        folder.json("solve bare.csv --from a --to b --default-factor 25%")["delivered"],
        2.0
    );
}

#[test]
fn nodes_ways_and_sheets_can_be_chosen() {
    let json = r#"{"directed": false, "nodes": [{"id": 1, "city": "Oslo"}, {"id": 0, "city": "Moss"}],
        "links": [{"source": 0, "target": 1, "a": 9, "b": 8, "c": 0.25}]}"#;
    let workbook = repository().join("crates/gmcp-io/tests/data/openpyxl.xlsx");
    let folder = (Folder::new().with("n.json", json)).with("n.xlsx", fs::read(workbook).unwrap());
    let question = "solve n.json --from Moss --to Oslo --node-names city --link-ends places \
                    --capacity-column a --reverse-capacity-column b";
    for (flag, delivered) in [("factor", 2.0), ("loss", 6.0)] {
        let answer = folder.json(&format!("{question} --reverse-{flag}-column c"));
        assert_eq!(answer["delivered"], delivered);
    }
    assert_eq!(
        folder.json("solve n.xlsx --from Bern --to 007")["delivered"],
        12500.0
    );
    folder.assert_error("info n.xlsx --sheet Grid", &["`Grid`", "`Lines`"]);
    folder.assert_error("convert n.xlsx -o n.gml", &["not written"]);
}

#[test]
fn what_another_program_would_misread_gives_a_warning() {
    let folder = Folder::new().with("n.csv", "from,to,capacity,factor\ns,a,inf,1\na,t,2e9,0.5\n");
    for (arguments, part) in [
        ("convert n.csv -o n.json", "\"inf\""),
        ("convert n.csv -o n.max", "--from and --to"),
        (
            "convert n.csv -o n.max --from s --to t",
            "extension of DIMACS",
        ),
        ("milp n.csv --from s --to t -o m.lp", "--scale 1e6"),
        (
            "milp n.csv --from s --to t -o m.lp --scale auto",
            "units of 1e6",
        ),
    ] {
        let messages = folder.run(arguments).expect(0).stderr;
        assert!(messages.contains(part), "{arguments}: {messages}");
    }
    assert_eq!(folder.json("solve n.max")["delivered"], 1e9);
    folder.assert_error("convert n.csv -o n.max --from s", &["--to"]);
    folder.assert_error("milp n.csv --from s --to t -o m.lp --scale 0", &["above 0"]);
    folder.text("generate --grid 2x2 --capacities 7 --factors 1 -o grid.max");
    assert_eq!(folder.json("solve grid.max")["target"], "3");
}
