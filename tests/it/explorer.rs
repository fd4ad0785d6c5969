//! The explorer from start to end, in a pseudo-terminal.

use rustix::process::Signal;

use crate::corpus::Corpus;
use crate::pty::Terminal;
use crate::support::{Scratch, assert_has};

pub fn explore(scratch: &Scratch, args: &[&str]) -> Terminal {
    Terminal::start(&scratch.command(args), 80, 24)
}

#[test]
fn the_samples_open_and_quitting_restores_the_terminal() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    assert!(!terminal.shows("FeedRemover.execute threw").is_restored());
    assert!(terminal.send("q").exit().success());
    assert!(terminal.is_restored());
}

#[test]
fn an_error_restores_the_terminal() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &["missing.trace"]);
    assert_eq!(terminal.exit().code(), Some(2));
    assert!(terminal.shows("missing.trace: No such file").is_restored());
}

#[test]
fn verdicts_outlive_a_kill() {
    let scratch = Scratch::new();
    explore(&scratch, &["."]).send("2adr").shows("3 of 5 triaged").signal(Signal::KILL).exit();
    explore(&scratch, &["."]).shows("3 of 5 triaged");
    assert_eq!(scratch.read("feedremover.triage").lines().count(), 3);
}

#[test]
fn without_a_terminal_it_names_the_command_to_use() {
    let run = Scratch::new().run("good-run.jsonl");
    assert_eq!(run.code, 2);
    assert_has(&run.err, "lifestate check");
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn real_bugs_are_found_explained_and_moved() {
    let corpus = Corpus::find();
    let (scratch, rules) = (Scratch::new(), corpus.path("android.rules"));
    let open = |trace: &str| {
        explore(&scratch, &[&corpus.path(&format!("traces/{trace}")), &rules, "--triage", "j"])
    };
    let mut terminal = open("contraction-startactivity.trace");
    terminal
        .shows("›! 4731")
        .shows("since step 24")
        .shows("onDetach() disallows startActivity(..)");
    terminal.send("w").shows("›◆ 4222").send("r").shows("›✗ 4731").shows("threw, and no rule");
    terminal.send("u").shows("›! 4731");
    open("button-task-bug.json").shows("›✗ 21").shows("execute(Object[]) is disallowed");
}

#[test]
fn the_default_export_lands_outside_the_open_folder() {
    let scratch = Scratch::new();
    for name in ["double-click.jsonl", "feedremover.rules"] {
        scratch.write(&format!("open/{name}"), scratch.read(name));
    }
    let mut command = scratch.command(&["."]);
    command.current_dir(scratch.path("open"));
    Terminal::start(&command, 80, 24).shows("Browse").send("E\r").shows("Exported to ../");
    assert_has(&scratch.read("accepted.rules"), "disallows");
}

#[test]
fn it_comes_back_where_it_was_left() {
    let scratch = Scratch::new();
    assert!(explore(&scratch, &["."]).send("3").shows("[3 Types]").send("q").exit().success());
    explore(&scratch, &["."]).shows("[3 Types]").shows("Back where you left off");
}
