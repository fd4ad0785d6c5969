//! What the Java agent costs, on `benches/java/Work.java`.

use std::process::Command;
use std::time::Instant;

use crate::bench::{Bench, size};

const ROUNDS: usize = 5;
/// As `Work.java` has it.
const CALLS: f64 = 4e6;

/// The median seconds of each command, from its start to its end. They take turns.
fn medians(mut commands: [Command; 2]) -> [f64; 2] {
    let mut seconds = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (command, seconds) in commands.iter_mut().zip(&mut seconds) {
            let start = Instant::now();
            let output = command.output().unwrap();
            assert!(output.status.success(), "{output:?}");
            seconds.push(start.elapsed().as_secs_f64());
        }
    }
    seconds.map(|mut seconds| {
        seconds.sort_by(f64::total_cmp);
        seconds[ROUNDS / 2]
    })
}

pub fn costs(bench: &Bench) {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/java/Work.java");
    let compiled = Command::new("javac").arg("-d").arg(bench.path("work")).arg(source).status();
    if !compiled.is_ok_and(|status| status.success())
        || !bench.command("agent").output().unwrap().status.success()
    {
        return println!("  left out, as there is no JDK or no Maven");
    }
    let measure = |work: &str| {
        let mut alone = Command::new("java");
        alone.arg("-cp").arg(bench.path("work")).args(["Work", work]);
        let line = format!("record --force --app Work -o work.jsonl -- java -cp work Work {work}");
        medians([alone, bench.command(&line)])
    };
    let [empty_alone, empty_recorded] = measure("nothing");
    println!("  a JVM that does nothing: {empty_alone:.2} s alone, {empty_recorded:.2} s recorded");
    for work in ["objects", "lambdas", "recursion"] {
        let [alone, recorded] = measure(work);
        let past_start = (recorded - empty_recorded) / (alone - empty_alone);
        println!(
            "  {work}: {alone:.2} s alone, {recorded:.2} s recorded; {:.2} times, and {past_start:.2} past the start",
            recorded / alone
        );
    }
    let [alone, recorded] = measure("callins");
    let bytes = size(&bench.path("work.jsonl")) as f64;
    println!(
        "  a recorded call: {:.2} µs and {:.0} bytes",
        (recorded - alone) * 1e6 / CALLS,
        bytes / CALLS
    );
}
