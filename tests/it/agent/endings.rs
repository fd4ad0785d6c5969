//! However the app ends, the file can be read.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::Lab;
use crate::pty::Terminal;
use crate::support::{assert_has, finished};

const WAIT: &str = "record --force --app app.* -o run.jsonl -- JAVA app.Endings wait";

/// Returns once the recording has the call in which the app waits.
fn await_sleep(lab: &Lab) {
    let is_flushed = || {
        std::thread::sleep(Duration::from_millis(50));
        lab.scratch.read("run.jsonl").contains("sleep")
    };
    assert!((0..1200).any(|_| is_flushed()), "the app never came to wait");
}

fn start_waiting(lab: &Lab) -> Child {
    let mut command = lab.command(WAIT);
    let mut child =
        command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    await_sleep(lab);
    child
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_exit_status_is_the_commands_and_shutdown_hooks_are_recorded() {
    let lab = Lab::new();
    for (ending, code, row) in [
        ("return", 0, "ci Host.take(\"last\")"),
        ("exit", 3, "ci Host.take(\"last\")"),
        ("halt", 4, "ci Runtime.halt(4)"),
        ("crash", 1, "evt main  threw IllegalStateException: on purpose"),
    ] {
        assert_eq!(lab.record("", &format!("app.Endings {ending}")).code, code);
        assert_has(&lab.tree(), row);
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_signal_is_passed_on() {
    let lab = Lab::new();
    let mut child = start_waiting(&lab);
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(143));
    assert_has(&lab.tree(), "ci Host.take(\"last\")");

    std::fs::remove_file(lab.scratch.path("run.jsonl")).unwrap();
    let mut terminal = Terminal::start(&lab.command(WAIT), 200, 24);
    terminal.shows("waiting");
    await_sleep(&lab);
    terminal.send("\x03").shows("calls in run.jsonl");
    assert_has(&lab.tree(), "ci Thread.sleep(60000)  never returned");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn what_came_before_a_kill_is_on_disk() {
    let lab = Lab::new();
    let mut child = start_waiting(&lab);
    kill_process_group(Pid::from_child(&child), Signal::KILL).unwrap();
    child.wait().unwrap();
    let tree = lab.run("tree run.jsonl");
    assert_has(&tree.out, "ci Host.take(\"first\")");
    assert_has(&tree.err, "never closed");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_full_disk_leaves_whole_lines_and_lets_the_app_finish() {
    let lab = Lab::new();
    let record = lab.command("record --app app.* -o run.jsonl -- JAVA app.Endings flood");
    let mut limited = Command::new("sh");
    limited
        .args(["-c", "ulimit -f 1000 && exec \"$@\"", "sh"])
        .arg(record.get_program())
        .args(record.get_args());
    limited.current_dir(lab.scratch.path("")).env("XDG_CACHE_HOME", super::BUILT);
    let run = finished(limited.output().unwrap());
    assert_eq!((run.code, &*run.out), (2, "done\n"));
    assert_has(&run.err, "run.jsonl: File too large; the recording stops there");
    assert!(lab.scratch.read("run.jsonl").ends_with("}\n"));
    let tree = lab.run("tree run.jsonl");
    assert_has(&tree.out, "ci Host.take(1000)");
    assert_eq!(tree.err.matches("warning").count(), 1, "{}", tree.err);
}
