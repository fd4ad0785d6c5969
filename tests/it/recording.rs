//! `lifestate record`, against real JVMs and sockets on loopback.

mod jdwp;
mod jvm;
mod listen;

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};

use crate::support::Scratch;

/// Killed when dropped, so that a failed test leaves nothing running.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn spawn(scratch: &Scratch, line: &str) -> (Running, Lines<BufReader<ChildStderr>>) {
    let mut child = scratch
        .command(&line.split(' ').collect::<Vec<_>>())
        .env("TMPDIR", scratch.path(""))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines();
    (Running(child), said)
}
