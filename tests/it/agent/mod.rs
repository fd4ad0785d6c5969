//! `record -- COMMAND`, on the programs of `tests/java/agent`.

mod crossings;
mod endings;
mod launching;
mod unchanged;

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use regex::Regex;

use crate::support::{BINARY, Run, Scratch, finished, project};

/// Serves as the cache folder, so the agent is built once for all tests.
const BUILT: &str = env!("CARGO_TARGET_TMPDIR");

/// A scratch folder from which the test programs can be run.
struct Lab {
    scratch: Scratch,
    classes: &'static str,
}

#[track_caller]
fn must_succeed(command: &mut Command) -> String {
    let run = finished(command.output().unwrap());
    assert_eq!(run.code, 0, "{command:?}: {run:?}");
    run.out
}

fn agent_jar() -> String {
    must_succeed(Command::new(BINARY).arg("agent").env("XDG_CACHE_HOME", BUILT)).trim().to_owned()
}

/// Builds the agent and the programs, and returns the folder of those.
fn build() -> String {
    agent_jar();
    let classes = format!("{BUILT}/agent-programs");
    let _ = std::fs::remove_dir_all(&classes);
    let entries = walkdir::WalkDir::new(project("tests/java/agent")).into_iter().flatten();
    let sources = entries.map(|entry| entry.into_path()).filter(|path: &PathBuf| path.is_file());
    must_succeed(
        Command::new("javac").args(["-g", "-Xlint:all", "-Werror", "-d", &classes]).args(sources),
    );
    classes
}

impl Lab {
    fn new() -> Self {
        static CLASSES: OnceLock<String> = OnceLock::new();
        Self { scratch: Scratch::new(), classes: CLASSES.get_or_init(build) }
    }

    /// `lifestate` with these words, in which `JAVA` starts a JVM on the programs.
    fn command(&self, line: &str) -> Command {
        let expand =
            |word| if word == "JAVA" { vec!["java", "-cp", self.classes] } else { vec![word] };
        let words: Vec<_> = line.split_whitespace().flat_map(expand).collect();
        let mut command = self.scratch.command(&words);
        command.env("XDG_CACHE_HOME", BUILT);
        command
    }

    fn run(&self, line: &str) -> Run {
        finished(self.command(line).output().unwrap())
    }

    /// Records a program of the package `app` in `run.jsonl`.
    fn record(&self, flags: &str, program: &str) -> Run {
        self.run(&format!("record --force --app app.* {flags} -o run.jsonl -- JAVA {program}"))
    }

    /// The recording must give no warning. Positions, call sites and generated numbers are dropped.
    #[track_caller]
    fn tree(&self) -> String {
        let tree = self.run("tree run.jsonl");
        assert_eq!((tree.code, &*tree.err), (0, ""));
        let noise = Regex::new(r"(?m)^ *\d+  |  at \S+$|(Lambda|Proxy)\$?\d+").unwrap();
        noise.replace_all(&tree.out, "$1").into_owned()
    }

    #[track_caller]
    fn tree_of(&self, flags: &str, program: &str) -> String {
        let run = self.record(flags, program);
        assert_eq!(run.code, 0, "{run:?}");
        self.tree()
    }
}
