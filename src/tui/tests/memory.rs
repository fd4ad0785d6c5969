//! Coming back to the same files.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::triage::{FILES, RULES};
use super::{Explorer, folder_with};
use crate::tui::{Launch, Settings};
use crate::workspace::Inputs;

fn open(folder: &TempDir, state: &Path) -> (Launch, Explorer) {
    let paths = vec![folder.path().to_owned()];
    let inputs = Inputs::discover(&paths, &Default::default());
    let launch = Launch { paths, state_folder: Some(state.to_owned()), ..Launch::default() };
    let explorer = Explorer(launch.open(inputs, Settings::default()).unwrap());
    (launch, explorer)
}

/// Opens `folder`, presses `keys` and leaves. Gives the last screen.
fn visit(folder: &TempDir, state: &Path, keys: &str) -> String {
    let (launch, mut explorer) = open(folder, state);
    let screen = explorer.keys(keys).screen();
    launch.remember(&explorer.0).unwrap();
    screen
}

fn files() -> (TempDir, TempDir) {
    (folder_with(&[("t.slices", FILES), ("t.rules", RULES)]), folder_with(&[]))
}

#[test]
fn the_view_the_cursor_the_filter_and_the_marks_come_back() {
    let (folder, state) = files();
    let body = |keys| {
        let screen = visit(&folder, state.path(), keys);
        Vec::from_iter(screen.lines().take(22)).join("\n")
    };
    let marked = body("[[Mx");
    for keys in ["2fminer:hmm`Enter`j", "3", "4j", "1g"] {
        assert_eq!(body(keys), body(""), "after `{keys}`");
    }
    assert!(body("2").contains("filter miner:hmm"));
    assert_eq!(body("'x"), marked);
}

#[test]
fn a_changed_trace_opens_on_its_findings_again() {
    let (folder, state) = files();
    visit(&folder, state.path(), "3");
    fs::write(folder.path().join("t.slices"), format!("{FILES}\n ci this.close()")).unwrap();
    assert!(visit(&folder, state.path(), "").contains("[1 Browse]"));
}

#[test]
fn each_prompt_has_a_history_that_outlives_the_run() {
    let (folder, state) = files();
    visit(&folder, state.path(), "/flush`Enter`/close`Enter`fkind:ci`Enter`");
    for (keys, recalled) in
        [("/`Up`", "close"), ("/`Up``Up`", "flush"), ("/`Up``Up``Down`", "close")]
    {
        let screen = visit(&folder, state.path(), keys);
        assert!(screen.lines().nth(22).unwrap().ends_with(recalled), "`{keys}` gives:\n{screen}");
    }
}

#[test]
fn damaged_state_is_not_used() {
    let (folder, state) = files();
    let first = visit(&folder, state.path(), "");
    visit(&folder, state.path(), "3/x`Enter`");
    let files = walkdir::WalkDir::new(state.path()).into_iter().flatten();
    let files = Vec::from_iter(files.filter(|entry| entry.file_type().is_file()));
    assert_eq!(files.len(), 2);
    files.iter().for_each(|file| fs::write(file.path(), "{\"paths\":").unwrap());
    assert_eq!(visit(&folder, state.path(), ""), first);
}

#[test]
fn a_journal_that_was_named_is_used_again() {
    let (folder, state) = files();
    let journal = state.path().join("mine");
    visit(&folder, state.path(), &format!("J`Ctrl-u`{}`Enter`2r", journal.display()));
    for _ in 0..2 {
        let screen = visit(&folder, state.path(), "");
        assert!(screen.contains("1 of 6 triaged") && screen.contains("--triage"), "{screen}");
    }
}

#[test]
fn two_explorers_keep_each_others_marks() {
    let (folder, state) = files();
    let (launch, mut first) = open(&folder, state.path());
    visit(&folder, state.path(), "3My");
    launch.remember(&first.keys("4Mx").0).unwrap();
    assert!(visit(&folder, state.path(), "'y").contains("[3 Types]"));
    assert!(visit(&folder, state.path(), "'x").contains("[4 Graph]"));
}
