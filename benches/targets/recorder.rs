//! What the JDWP recorder costs, on the tests' Java program.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::bench::Bench;

/// Seconds for a whole run, the calls recorded in it, and the first line that it printed.
fn record(bench: &Bench, mode: &str) -> (f64, f64, String) {
    let agent = "-agentlib:jdwp=transport=dt_socket,server=y,suspend=y,address=127.0.0.1:0";
    let mut jvm = Command::new("java")
        .args([agent, "probe.Probe", mode])
        .current_dir(bench.path(""))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut said = BufReader::new(jvm.stdout.take().unwrap()).lines();
    let (announcement, start) = (said.next().unwrap().unwrap(), Instant::now());
    let line =
        format!("record --jdwp {} --app probe.* -o -", announcement.rsplit(' ').next().unwrap());
    let trace = String::from_utf8(bench.command(&line).output().unwrap().stdout).unwrap();
    jvm.wait().unwrap();
    let printed = said.next().transpose().unwrap().unwrap_or_default();
    (start.elapsed().as_secs_f64(), trace.matches("\"method\"").count() as f64, printed)
}

pub fn cost_per_call(bench: &Bench) {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/java/probe/Probe.java");
    if Command::new("javac")
        .args(["-encoding", "UTF-8", "-d", ".", source])
        .current_dir(bench.path(""))
        .status()
        .is_err()
    {
        return println!("  left out, as there is no javac");
    }
    let (few, many) = (record(bench, "corners"), record(bench, "calls"));
    println!("  {:.1} ms for each recorded call", (many.0 - few.0) / (many.1 - few.1) * 1e3);
    let run_alone = |mode: &str| {
        Command::new("java")
            .args(["probe.Probe", mode])
            .current_dir(bench.path(""))
            .output()
            .unwrap()
    };
    println!(
        "  a call inside the app, with nothing to record: {} ns recorded, {} ns alone",
        record(bench, "own").2,
        String::from_utf8(run_alone("own").stdout).unwrap().trim()
    );
    let start = Instant::now();
    run_alone("heavy");
    let alone = start.elapsed().as_secs_f64();
    println!(
        "  millions of calls inside the framework: {:.1} s recorded, {alone:.1} s alone",
        record(bench, "heavy").0
    );
}
