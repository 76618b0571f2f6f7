//! The commands in the README, the docs and `--help` are run as they are printed.

use std::fs;

use crate::{Folder, repository};

fn folder_for_examples() -> Folder {
    let folder = Folder::new()
        .with("queries.csv", "from,to\ndam,farm\npipe,farm\n")
        .with("sources.csv", "node\npipe\nlock\n")
        .with("targets.csv", "node\nfarm\ndam\n");
    let answer = folder.text("solve canal.csv --from dam --to farm --json");
    fs::create_dir(folder.path("examples")).unwrap();
    fs::copy(folder.path("canal.csv"), folder.path("examples/canal.csv")).unwrap();
    folder.with("answer.json", answer)
}

/// In a `console` block, the lines after `$ gmcp …` are what it prints.
#[test]
fn transcripts_are_true() {
    for page in ["README.md", "docs/command-line.md"] {
        let text = fs::read_to_string(repository().join(page)).unwrap();
        let blocks = text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap());
        let runs: Vec<&str> = blocks
            .flat_map(|block| block.split("\n$ ").skip(1))
            .collect();
        assert!(!runs.is_empty(), "{page}");
        for run in runs {
            let (command, printed) = run.split_once('\n').unwrap_or((run, ""));
            let arguments = command
                .strip_prefix("gmcp ")
                .or(command.strip_prefix("cargo run --release -p gmcp-cli -- "));
            let run = folder_for_examples().run(arguments.unwrap());
            assert_eq!(
                (run.stdout + run.stderr.as_str()).trim(),
                printed.trim(),
                "{command}"
            );
        }
    }
}

#[test]
fn the_examples_in_the_help_work() {
    let folder = folder_for_examples();
    let commands = "solve batch outages reach matrix routes curve check milp generate convert info completions";
    for command in commands.split(' ').chain([""]) {
        let help = folder.text(&format!("{command} --help"));
        let examples: Vec<&str> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  gmcp "))
            .collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            folder.run(example).expect(0);
        }
    }
    assert_eq!(
        folder.text("--version"),
        concat!("gmcp ", env!("CARGO_PKG_VERSION"), "\n")
    );
}
