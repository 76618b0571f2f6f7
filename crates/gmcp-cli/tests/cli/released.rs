//! What a script could rely on in a release: the command's flags, and its answers in JSON.
//!
//! The released command printed the files in `released/`. Add to them, and change nothing.

use serde_json::Value;

use crate::{Folder, Run, repository};

#[test]
fn every_released_flag_is_still_there() {
    let folder = Folder::new();
    for line in include_str!("released/flags.txt").lines() {
        let (command, spellings) = line.split_once(": ").unwrap();
        let help = folder.text(&format!("{command} --help"));
        let words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
        let words = Vec::from_iter(words);
        for spelling in spellings.split(' ') {
            assert!(words.contains(&spelling), "{command} has lost {spelling}");
        }
    }
}

#[test]
fn every_released_answer_is_still_given() {
    for (arguments, released) in answers() {
        let mut command = Folder::new().command(&arguments);
        let run = Run::of(command.current_dir(repository().join("examples")));
        assert_within(&released, &run.json(), &arguments);
    }
}

#[test]
fn stored_flows_still_pass_the_check() {
    let flows = answers().filter(|(arguments, _)| arguments.starts_with("flow"));
    let flows = Vec::from_iter(flows);
    assert_eq!(flows.len(), 5);
    for (arguments, released) in flows {
        let folder = Folder::new().with("flow.json", released.to_string());
        let verdict = folder.text("check canal.csv flow.json");
        assert!(verdict.contains("optimal"), "{arguments}: {verdict}");
    }
}

fn answers() -> impl Iterator<Item = (String, Value)> {
    let answers = serde_json::from_str(include_str!("released/answers.json"));
    serde_json::Map::into_iter(answers.unwrap())
}

/// An object may have gained members. An integer is as it was, and a float is up to rounding.
fn assert_within(released: &Value, today: &Value, place: &str) {
    match (released, today) {
        (Value::Object(old), Value::Object(new)) => {
            for (name, value) in old {
                let place = format!("{place} .{name}");
                assert!(new.contains_key(name), "{place} is gone");
                assert_within(value, &new[name], &place);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_within(old, new, &format!("{place} [{index}]"));
            }
        }
        (Value::Number(old), Value::Number(new)) if old.is_f64() && new.is_f64() => {
            let [old, new] = [old, new].map(|number| number.as_f64().unwrap());
            assert!((old - new).abs() <= 1e-12 * old, "{place}: {old}, {new}");
        }
        _ => assert_eq!(released, today, "{place}"),
    }
}
