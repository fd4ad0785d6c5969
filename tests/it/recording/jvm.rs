//! Compiles the Java programs, and starts them with a debug port.

use std::io::{BufRead, BufReader, Lines};
use std::process::{ChildStdout, Command, Stdio};
use std::sync::{Once, mpsc};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::Running;
use crate::support::project;

/// The classes as `javac` makes them by default, and with `-g`, which adds tables of variables.
pub const PLAIN: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/jdwp-classes");
pub const WITH_VARIABLES: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/jdwp-classes-g");

/// Compiles the Java programs once.
fn compile() {
    static COMPILED: Once = Once::new();
    COMPILED.call_once(|| {
        for (classes, tables) in [(PLAIN, "-g:source,lines"), (WITH_VARIABLES, "-g")] {
            let sources = [
                "samples/source/demo",
                "tests/java/probe",
                "tests/java/jdwp/app",
                "tests/java/jdwp/library",
            ]
            .into_iter()
            .flat_map(|folder| project(folder).read_dir().unwrap());
            let compiled = Command::new("javac")
                .args(["-encoding", "UTF-8", tables, "-d", classes])
                .args(sources.map(|file| file.unwrap().path()))
                .status();
            assert!(compiled.expect("this test needs a JDK").success());
            for absent in ["Absent", "AlsoAbsent"] {
                std::fs::remove_file(format!("{classes}/jdwp/library/Library${absent}.class"))
                    .unwrap();
            }
        }
    });
}

pub struct Jvm {
    /// While this lives, a JVM that hangs is killed in the end, so that the test fails instead.
    _watchdog: mpsc::Sender<()>,
    pub process: Running,
    said: Lines<BufReader<ChildStdout>>,
    pub address: String,
}

impl Jvm {
    pub fn start(classes: &str, suspend: char, program: &str) -> Self {
        compile();
        let agent = format!(
            "-agentlib:jdwp=transport=dt_socket,server=y,suspend={suspend},address=127.0.0.1:0"
        );
        let mut command = Command::new("java");
        let mut child = command
            .args([&agent, "-cp", classes])
            .args(program.split(' '))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut said = BufReader::new(child.stdout.take().unwrap()).lines();
        let address =
            format!("127.0.0.1:{}", said.next().unwrap().unwrap().rsplit(' ').next().unwrap());
        let (pid, (_watchdog, alive)) = (Pid::from_child(&child), mpsc::channel());
        std::thread::spawn(move || {
            (alive.recv_timeout(Duration::from_secs(120)) == Err(mpsc::RecvTimeoutError::Timeout))
                .then(|| kill_process(pid, Signal::KILL))
        });
        Self { _watchdog, process: Running(child), said, address }
    }

    pub fn says(&mut self, word: &str) {
        assert!(self.said.any(|line| line.unwrap() == word));
    }
}
