//! The time and memory of the commands.

use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::bench::{Bench, size};
use crate::{generate, jvm, timers};

/// The best time in seconds and the highest peak memory in MB, of `runs` runs.
fn measure(command: &mut Command, runs: usize) -> (f64, f64) {
    let once = |_| {
        let start = Instant::now();
        let usage = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .and_then(|child| child.wait4())
            .unwrap();
        assert!(matches!(usage.status.code(), Some(0 | 1)), "{command:?} failed");
        (start.elapsed().as_secs_f64(), usage.rusage.maxrss as f64 / 1e6)
    };
    (0..runs).map(once).fold((f64::MAX, 0.0), |best, run| (best.0.min(run.0), best.1.max(run.1)))
}

pub fn check(bench: &Bench) {
    let many = bench.folder_of("many", 100);
    std::fs::create_dir(bench.path("one")).unwrap();
    generate::tracerunner(&bench.path("one/all.trace"), 400_000, 0);
    check_against_md5sum(bench, "many", many, "many files");
    check_against_md5sum(bench, "one", size(&bench.path("one/all.trace")), "one made-up file");
}

pub fn json_lines(bench: &Bench) {
    std::fs::create_dir(bench.path("jvm")).unwrap();
    let path = bench.path("jvm/all.jsonl");
    jvm::recording(&path, 19_000);
    check_against_md5sum(bench, "jvm", size(&path), "one made-up recording of a JVM");
}

fn check_against_md5sum(bench: &Bench, folder: &str, bytes: u64, what: &str) {
    let files = bench.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let ((reference, _), (time, memory)) = (
        measure(Command::new("md5sum").args(files), 5),
        measure(&mut bench.command(&format!("check {folder}")), 5),
    );
    let megabytes = bytes as f64 / 1e6;
    println!(
        "  {megabytes:.0} MB, {what}: {time:.3} s, {:.2} times md5sum; {memory:.0} MB, {:.2} of the input",
        time / reference,
        memory / megabytes
    );
}

pub fn roles(bench: &Bench) {
    for (transactions, cycles) in [(100_000, 1), (1, 2_000), (100_000, 2_000)] {
        generate::transactions(&bench.path("roles.jsonl"), transactions, cycles);
        let (time, memory) = measure(&mut bench.command("check roles.jsonl"), 3);
        println!(
            "  {transactions:6} transactions, {:5} lifecycle steps: {time:.3} s, {memory:.0} MB",
            5 * cycles
        );
    }
}

pub fn predict(bench: &Bench) {
    bench.folder_of("folder", 100);
    jvm::recording(&bench.path("jvm.jsonl"), 19_000);
    for (path, what) in
        [("folder", "100 MB of files"), ("jvm.jsonl", "one made-up recording of a JVM")]
    {
        let [check, predict] = ["check", "predict"]
            .map(|name| measure(&mut bench.command(&format!("{name} {path}")), 5));
        println!(
            "  {what}: {:.3} s, {:.2} times check; {:.0} MB",
            predict.0,
            predict.0 / check.0,
            predict.1
        );
    }
    for shape in timers::Shape::ALL {
        let [small, large] = [2_000, 20_000].map(|size| {
            timers::recording(&bench.path("timers.jsonl"), shape, size);
            measure(&mut bench.command("predict timers.jsonl"), 5)
        });
        println!(
            "  ten times the events, {shape:?}: {:.2} s, time x{:.1}; {:.0} MB, memory x{:.1}",
            large.0,
            large.0 / small.0,
            large.1,
            large.1 / small.1
        );
    }
}

pub fn scaling(bench: &Bench) {
    for (name, factor) in [("small", 1), ("large", 10)] {
        bench.folder_of(&format!("{name}.d"), 30 * factor as u64);
        generate::tracerunner(&bench.path(&format!("{name}.trace")), 100_000 * factor as u64, 0);
        generate::slices(&bench.path(&format!("{name}.slices")), 100 * factor, 30);
        generate::rules(&bench.path(&format!("{name}.rules")), 4000 * factor, 1);
        generate::types(&bench.path(&format!("{name}.types")), 200 * factor);
    }
    generate::rules(&bench.path("some.rules"), 2000, 1);
    std::fs::write(bench.path("endless.life"), generate::ENDLESS_PROGRAM).unwrap();
    let lines = [
        "tree SIZE.trace",
        "stats SIZE.trace",
        "slice SIZE.trace",
        "check SIZE.trace",
        "slice SIZE.d",
        "check SIZE.d",
        "check SIZE.slices some.rules",
        "check SIZE.types",
        "mine SIZE.trace",
        "mine SIZE.slices",
        "mine SIZE.slices --method count",
        "mine SIZE.slices --method hmm --iterations 20",
        "mine SIZE.slices --method pfsa --iterations 20",
        "eval SIZE.trace --type Fragment --iterations 20",
        "export SIZE.rules",
        "graph SIZE.trace --type Fragment",
        "run tasks.life --runs RUNS",
        "run endless.life --events RUNS0",
    ];
    for line in lines {
        let run = |size, runs| {
            measure(&mut bench.command(&line.replace("SIZE", size).replace("RUNS", runs)), 3)
        };
        let (small, large) = (run("small", "500"), run("large", "5000"));
        println!(
            "  {line:48} {:6.2} s, time x{:4.1}; {:4.0} MB, memory x{:4.1}",
            large.0,
            large.0 / small.0,
            large.1,
            large.1 / small.1
        );
    }
}
