//! What has broken other terminal programs.

use std::process::Command;
use std::time::Duration;

use rustix::process::Signal;

use crate::explorer::explore;
use crate::pty::Terminal;
use crate::support::{BINARY, Scratch};

const FRAME_START: &[u8] = b"\x1b[?2026h";

fn occurrences(output: &[u8], wanted: &[u8]) -> usize {
    output.windows(wanted.len()).filter(|window| *window == wanted).count()
}

/// Runs `script` in a shell, in which `$0` is the binary.
fn shell(scratch: &Scratch, script: &str) -> Terminal {
    let mut command = Command::new("sh");
    command
        .args(["-c", script, BINARY])
        .current_dir(scratch.path(""))
        .env("XDG_CONFIG_HOME", scratch.path(".config"))
        .env("XDG_STATE_HOME", scratch.path(".state"));
    Terminal::start(&command, 80, 24)
}

fn with_variables(scratch: &Scratch, args: &[&str], variables: &[(&str, &str)]) -> Terminal {
    Terminal::start(scratch.command(args).envs(variables.iter().copied()), 80, 24)
}

#[test]
fn a_dropped_link_ends_it_even_if_no_signal_comes() {
    let scratch = Scratch::new();
    // The shell leads the session and ignores the hang-up, so the explorer gets no SIGHUP.
    shell(&scratch, "trap '' HUP; \"$0\"; echo $? > status").shows("Browse").hang_up().exit();
    assert_eq!(scratch.read("status"), "129\n");
}

#[test]
fn a_termination_restores_the_terminal() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    assert_eq!(terminal.shows("Browse").signal(Signal::TERM).exit().code(), Some(143));
    assert!(terminal.is_restored());
}

#[test]
fn it_is_suspended_and_resumed() {
    let scratch = Scratch::new();
    let mut terminal = shell(&scratch, "set -m; \"$0\"; echo suspended; read line; fg");
    assert!(terminal.shows("Browse").send("\x1a").shows("suspended").is_restored());
    terminal.send("\n").shows("[0 Findings]").send("2").shows("[2 Triage]");
    assert!(terminal.send("q").exit().success());
}

#[test]
fn it_survives_any_resizing() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    terminal.shows("Browse");
    for (columns, rows) in [(1, 1), (200, 2), (3, 60), (0, 0), (80, 24)] {
        terminal.resize(columns, rows);
        terminal.send("k").read(Duration::from_millis(30));
    }
    assert!(terminal.send("2").shows("[2 Triage]").send("q").exit().success());
}

#[test]
fn keys_that_wait_behind_a_resize_are_read() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    // Half an arrow key keeps a reader inside `read` while the resize comes. More keys follow than
    // one read of a kilobyte takes, so the resize and the last keys are then due together.
    terminal.shows("Browse").send("\x1b[").read(Duration::from_millis(200));
    terminal.resize(79, 24);
    terminal.read(Duration::from_millis(200));
    terminal.send(&format!("A{}2", "k".repeat(1500))).shows("[2 Triage]");
}

#[test]
fn a_long_burst_is_read_to_its_end() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    terminal.shows("Browse").send(&format!("{}2", "k".repeat(3500))).shows("[2 Triage]");
    terminal.send(&format!("\x1b[200~{}\x1b[201~3", "q".repeat(20_000))).shows("[3 Types]");
}

#[test]
fn no_part_of_an_escape_sequence_is_a_command() {
    let scratch = Scratch::new();
    let option_up = ["\x1b\x1b[A"];
    for bursts in [&option_up[..], &["\x1b\x1bOA"], &["\x1b", "[A"], &["\x1b\x1b[", "1;5A"]] {
        let mut terminal = explore(&scratch, &[]);
        terminal.shows("Browse").send("2").shows("[2 Triage]");
        for burst in bursts {
            terminal.send(burst);
            while terminal.read(Duration::from_millis(100)) {}
            assert!(!terminal.screen().contains("all listed"), "{bursts:?}");
        }
        // The question of "Accept all" would take this key for its answer.
        terminal.send("3").shows("[3 Types]").shows("0 of 5 triaged");
    }
}

#[test]
fn escape_works_alone_and_before_a_bracket() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &[]);
    terminal.send("1").shows("step 4/4").send("/zebra").shows("zebra").send("\x1b");
    terminal.wait_until("the prompt to close", |terminal| !terminal.screen().contains("zebra"));
    terminal.send("[").shows("step 3/4");
}

#[test]
#[cfg(target_os = "linux")]
fn idle_it_neither_writes_nor_wakes() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &["."]);
    let wakings = |terminal: &Terminal| -> String {
        let threads =
            std::fs::read_dir(format!("/proc/{}/task", terminal.pid())).unwrap().flatten();
        let statuses =
            threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("status")));
        statuses
            .flat_map(|status| {
                status
                    .lines()
                    .filter(|line| line.contains("ctxt") || line.starts_with("State"))
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
            .collect()
    };
    terminal.shows("Browse").wait_until("a quiet second", |terminal| {
        let before = wakings(terminal);
        !terminal.read(Duration::from_secs(1))
            && wakings(terminal) == before
            && !before.contains("running")
    });
}

#[test]
fn moves_send_little_and_held_keys_share_frames() {
    let scratch = Scratch::new();
    let steps = (0..300).map(|n| format!(" ci this.method{n}(int)\n"));
    scratch.write("long", format!("type T\nslice s\n{}", steps.collect::<String>()));
    let mut terminal = Terminal::start(&scratch.command(&["long"]), 120, 40);
    terminal.shows("step 1/300");
    let cost = |step| {
        terminal.output.clear();
        terminal.send("j").shows(&format!("step {step}/300")).output.len()
    };
    assert!((2..102).map(cost).filter(|&bytes| bytes >= 2000).count() <= 5);
    terminal.output.clear();
    terminal.send(&"j".repeat(150)).shows("step 251/300");
    assert!(occurrences(&terminal.output, FRAME_START) < 75);
}

#[test]
fn colours_and_characters_suit_the_terminal() {
    let scratch = Scratch::new();
    let output = |args: &[&str], variables: &[(&str, &str)]| {
        with_variables(&scratch, args, variables).shows("? help").output.clone()
    };
    assert!(occurrences(&output(&["--theme", "dark"], &[]), b";38;5;") > 0);
    let sixteen = output(&["--theme", "dark"], &[("TERM", "xterm")]);
    assert!(occurrences(&sixteen, b"8;5;") == 0 && occurrences(&sixteen, b";40m") > 0);

    let mut plain = with_variables(&scratch, &[], &[("NO_COLOR", "1")]);
    let screen = plain.shows("? help").emulator.screen();
    let cells =
        || (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
    assert!(
        cells().all(|cell| cell.fgcolor() == vt100::Color::Default)
            && cells().any(|cell| cell.inverse())
    );

    assert!(
        output(&["--ascii"], &[]).is_ascii()
            && output(&[], &[("LC_ALL", "C")]).is_ascii()
            && !output(&[], &[]).is_ascii()
    );
}

#[test]
fn a_piped_trace_leaves_the_keys_working() {
    let scratch = Scratch::new();
    let mut terminal = shell(&scratch, "cat double-click.jsonl | \"$0\" - feedremover.rules");
    assert!(terminal.shows("<stdin>").send("w").shows("step 2/4").send("q").exit().success());
}

#[test]
fn without_a_path_it_reads_a_pipe_or_a_redirected_file() {
    let scratch = Scratch::new();
    for script in ["cat double-click.jsonl | \"$0\"", "\"$0\" < double-click.jsonl"] {
        let mut terminal = shell(&scratch, script);
        assert!(terminal.shows("<stdin>").send("2").shows("[2 Triage]").send("q").exit().success());
    }
}

#[test]
fn without_a_path_or_any_input_it_opens_the_samples() {
    let scratch = Scratch::new();
    for script in ["\"$0\" < /dev/null", "\"$0\" <&-"] {
        assert!(shell(&scratch, script).shows("double-click.jsonl").send("q").exit().success());
    }
}

#[test]
fn an_empty_pipe_is_an_error() {
    let scratch = Scratch::new();
    let mut terminal = shell(&scratch, "true | \"$0\"");
    assert_eq!(terminal.exit().code(), Some(2));
    assert!(terminal.shows("<stdin>: is empty").is_restored());
}

#[test]
fn quitting_works_while_the_input_is_still_coming() {
    let scratch = Scratch::new();
    let mut terminal = shell(&scratch, "mkfifo pipe; exec \"$0\" pipe");
    assert!(terminal.shows("Reading").send("q").exit().success());
}

#[test]
fn copying_goes_through_the_terminal() {
    explore(&Scratch::new(), &[]).send("1gy").wait_until("OSC 52", |terminal| {
        occurrences(&terminal.output, b"\x1b]52;c;ZXZ0IENyZWF0Z") == 1
    });
}

#[test]
fn the_users_theme_and_keys_apply_and_mistakes_are_reported() {
    let scratch = Scratch::new();
    scratch.write(".config/lifestate/themes/mine.toml", "cursor = \"on 99\"");
    scratch.write(".config/lifestate/config.toml", "theme = \"mine\"\n[keys]\nwhy = [\"Y\"]");
    let mut terminal = explore(&scratch, &[]);
    assert!(
        occurrences(
            &terminal.send("1").shows("Y why").send("Y").shows("step 2/4").output,
            b";48;5;99"
        ) > 0
    );
    scratch.write(".config/lifestate/config.toml", "\n[keys]\nwhyy = [\"Y\"]");
    explore(&scratch, &[]).shows("there is no action").send("1").shows("w why");
}

#[test]
fn changes_to_files_and_other_explorers_verdicts_show_by_themselves() {
    let scratch = Scratch::new();
    let mut terminal = explore(&scratch, &["double-click.jsonl", "feedremover.rules"]);
    terminal.shows("0 of 5 triaged");
    explore(&scratch, &["feedremover.rules"]).send("aa").shows("2 of 5 triaged");
    terminal.shows("2 of 5 triaged");
    scratch
        .write("feedremover.rules", "type android.os.AsyncTask\n init allows ci this.execute(..)");
    terminal.shows("1 stuck");
}
