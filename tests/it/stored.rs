//! One stored file of each format. These files never change: users have others like them.

use crate::explorer::explore;
use crate::support::{Scratch, assert_has, project};

fn stored() -> Scratch {
    let scratch = Scratch::new();
    for entry in project("tests/stored").read_dir().unwrap().map(Result::unwrap) {
        scratch.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    scratch
}

fn transcript(scratch: &Scratch, lines: &[&str]) -> String {
    let shown = |line: &&str| {
        let run = scratch.run(line);
        format!("$ lifestate {line}\n{}{}exit {}\n", run.out, run.err, run.code)
    };
    Vec::from_iter(lines.iter().map(shown)).join("\n")
}

#[test]
fn every_stored_file_opens_whole() {
    let scratch = stored();
    let lines = [
        "tree v1.jsonl",
        "slice v1.slices",
        "export v1.rules",
        "check v1.jsonl v1.slices v1.rules --json",
        "run v1.life --explore",
    ];
    insta::assert_snapshot!(transcript(&scratch, &lines));
}

#[test]
fn the_stored_files_with_protocols_open_whole() {
    let scratch = stored();
    let lines = [
        "export protocols.rules",
        "slice protocols.jsonl protocols.slices protocols.rules",
        "check protocols.jsonl protocols.slices protocols.rules --json",
    ];
    insta::assert_snapshot!(transcript(&scratch, &lines));
}

#[test]
fn the_stored_recording_of_the_agent_opens_whole() {
    insta::assert_snapshot!(transcript(&stored(), &["tree agent.jsonl"]));
}

#[test]
fn the_stored_settings_apply() {
    let scratch = stored();
    scratch.write(".config/lifestate/config.toml", scratch.read("v1-config.toml"));
    scratch.write(".config/lifestate/themes/mine.toml", scratch.read("v1-theme.toml"));
    let mut terminal = explore(&scratch, &["v1.jsonl", "v1.rules"]);
    assert!(terminal.shows("[1 Browse]").send("T").shows("[T Triage]").screen().is_ascii());
    assert_has(&String::from_utf8_lossy(&terminal.output), "38;5;208");
}

#[test]
fn a_stored_predicted_run_opens_whole() {
    insta::assert_snapshot!(transcript(&stored(), &["tree predicted.jsonl"]));
}
