//! The explorer in a pseudo-terminal of 160 by 45: from a key to the last byte of its frame.

use std::io::{Read, Write};
use std::process::Child;
use std::time::{Duration, Instant};

use nix::time::clock_getcpuclockid;
use nix::unistd::Pid;
use pty_process::blocking::Pty;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tempfile::TempDir;

use crate::bench::{BINARY, Bench, size};
use crate::generate;

const FRAME_END: &[u8] = b"\x1b[?2026l";

struct Explorer {
    terminal: Pty,
    child: Child,
    started: Instant,
    /// Its own, so that it does not open where an earlier one was left.
    _state_folder: TempDir,
}

/// What one key took, in milliseconds.
struct Cost {
    processor: f64,
    wall: f64,
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}

fn percentiles(times: impl Iterator<Item = f64>) -> String {
    let mut times = Vec::from_iter(times);
    times.sort_by(f64::total_cmp);
    let (median, high) = (times[times.len() / 2], times[times.len() * 99 / 100]);
    format!("median {median:.2} ms, 99th percentile {high:.2} ms")
}

impl Explorer {
    fn start(bench: &Bench, args: &[&str]) -> Self {
        let (terminal, slave) = pty_process::blocking::open().unwrap();
        terminal.resize(pty_process::Size::new(45, 160)).unwrap();
        let state_folder = tempfile::tempdir().unwrap();
        let command = pty_process::blocking::Command::new(BINARY)
            .args(args)
            .current_dir(bench.path(""))
            .env("XDG_STATE_HOME", state_folder.path())
            .envs([("TERM", "xterm-256color"), ("LC_ALL", "C.UTF-8")]);
        Self {
            started: Instant::now(),
            child: command.spawn(slave).unwrap(),
            terminal,
            _state_folder: state_folder,
        }
    }

    fn has_output(&self, wait: Duration) -> bool {
        poll(
            &mut [PollFd::new(&self.terminal, PollFlags::IN)],
            Some(&Timespec::try_from(wait).unwrap()),
        ) == Ok(1)
    }

    fn frame(&mut self) -> String {
        let (mut frame, mut buffer) = (Vec::new(), [0; 1 << 16]);
        while !frame.ends_with(FRAME_END) {
            assert!(self.has_output(Duration::from_secs(20)), "no frame comes");
            let length = self.terminal.read(&mut buffer).unwrap();
            frame.extend(&buffer[..length]);
        }
        String::from_utf8_lossy(&frame).into_owned()
    }

    /// Milliseconds from the start to the first frame that can be browsed.
    fn opened(&mut self) -> f64 {
        while !self.frame().contains("Browse") {}
        milliseconds(self.started)
    }

    /// The processor time of all its threads so far, those that have ended too.
    ///
    /// Linux books a running thread's time only at each tick, which is milliseconds late. So the
    /// clock is read once the main thread sleeps, which it does right after a frame.
    fn processor_time(&self) -> Duration {
        let pid = self.child.id();
        loop {
            std::thread::sleep(Duration::from_micros(50));
            if std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap().contains(") S ") {
                let clock = clock_getcpuclockid(Pid::from_raw(pid as i32)).unwrap();
                return clock.now().unwrap().into();
            }
        }
    }

    /// From the key to its frame; the key must change the screen. Background work counts only as
    /// far as it runs meanwhile. What it does after the frame, and the frames that it brings, do not.
    fn press(&mut self, key: char) -> Cost {
        let (before, start) = (self.processor_time(), Instant::now());
        write!(self.terminal, "{key}").unwrap();
        self.frame();
        let wall = milliseconds(start);
        Cost { processor: (self.processor_time() - before).as_secs_f64() * 1e3, wall }
    }

    /// Presses `cycle` over and over, and prints the percentiles. `pause` lets later frames pass.
    fn time(&mut self, what: &str, cycle: &str, presses: usize, pause: Duration) {
        let measure = |key| {
            let cost = self.press(key);
            while self.has_output(pause) {
                self.frame();
            }
            cost
        };
        let costs: Vec<Cost> = cycle.chars().cycle().take(presses).map(measure).collect();
        println!(
            "  {what}: processor time {}; wall time {}",
            percentiles(costs.iter().map(|cost| cost.processor)),
            percentiles(costs.iter().map(|cost| cost.wall))
        );
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

pub fn first_screen(bench: &Bench) {
    let largest = bench.traces.iter().max_by_key(|trace| size(trace)).unwrap();
    for (what, args) in [
        ("the samples".to_owned(), vec![]),
        (
            format!("a trace of {:.1} MB", size(largest) as f64 / 1e6),
            vec![largest.to_str().unwrap()],
        ),
    ] {
        let mut times: Vec<f64> = (0..11).map(|_| Explorer::start(bench, &args).opened()).collect();
        times.sort_by(f64::total_cmp);
        println!("  {what}: median {:.0} ms", times[5]);
    }
}

pub fn huge_trace(bench: &Bench) {
    generate::tracerunner(&bench.path("huge.trace"), 3_900_000, 0);
    let mut explorer = Explorer::start(bench, &["huge.trace"]);
    explorer.frame();
    let (progress, pressed) = (milliseconds(explorer.started), Instant::now());
    write!(explorer.terminal, "q").unwrap();
    explorer.child.wait().unwrap();
    let (quit, opened) = (milliseconds(pressed), Explorer::start(bench, &["huge.trace"]).opened());
    let gigabytes = size(&bench.path("huge.trace")) as f64 / 1e9;
    println!(
        "  {gigabytes:.2} GB: progress after {progress:.0} ms, q takes {quit:.0} ms, browsable after {:.1} s",
        opened / 1e3
    );
    std::fs::remove_file(bench.path("huge.trace")).unwrap();
}

pub fn keys(bench: &Bench) {
    generate::tracerunner(&bench.path("calls.trace"), 5_000_000, 0);
    generate::slices(&bench.path("steps.slices"), 1, 1_000_000);
    generate::rules(&bench.path("steps.rules"), 500, 0);
    for (what, args) in [
        ("5 million calls", &["calls.trace"][..]),
        ("a slice of 1 million steps", &["steps.slices", "steps.rules"]),
    ] {
        println!("  {what}");
        let mut explorer = Explorer::start(bench, args);
        explorer.opened();
        explorer.press('3');
        explorer.press('1');
        explorer.press('G');
        explorer.time("  move", "k", 500, Duration::ZERO);
        explorer.time("  jump to the start and the end", "gG", 200, Duration::ZERO);
        explorer.time("  step back and on", "[[]]", 400, Duration::ZERO);
        explorer.press('g');
        explorer.time("  fold and unfold", " ", 200, Duration::ZERO);
    }
    std::fs::remove_file(bench.path("calls.trace")).unwrap();
}

pub fn verdicts(bench: &Bench) {
    generate::slices(&bench.path("many.slices"), 100_000, 20);
    generate::rules(&bench.path("many.rules"), 4000, 1);
    let mut explorer = Explorer::start(bench, &["many.slices", "many.rules"]);
    explorer.opened();
    explorer.press('2');
    explorer.time(
        "100,000 slices of 20 steps and 4,000 candidates",
        "arr",
        100,
        Duration::from_millis(400),
    );
}
