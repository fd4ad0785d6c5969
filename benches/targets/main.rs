//! Measures the release build against the targets in `docs/performance.md`.
//!
//!     cargo bench --bench targets                        everything, on made-up traces
//!     cargo bench --bench targets -- check keys          only these
//!     cargo bench --bench targets -- --traces FOLDER     with real traces wherever they fit

mod agent;
mod bench;
mod commands;
mod explorer;
mod generate;
mod jvm;
mod recorder;
mod timers;

use self::bench::Bench;

fn main() {
    let mut args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let folder = args
        .iter()
        .position(|arg| arg == "--traces")
        .and_then(|flag| args.drain(flag..flag + 2).nth(1));
    let bench = Bench::new(folder);
    let all = [
        ("check", commands::check as fn(&Bench)),
        ("jsonl", commands::json_lines),
        ("roles", commands::roles),
        ("predict", commands::predict),
        ("scaling", commands::scaling),
        ("first-screen", explorer::first_screen),
        ("huge", explorer::huge_trace),
        ("keys", explorer::keys),
        ("verdicts", explorer::verdicts),
        ("agent", agent::costs),
        ("recorder", recorder::cost_per_call),
    ];
    for (name, measure) in
        all.iter().filter(|(name, _)| args.is_empty() || args.iter().any(|arg| arg == name))
    {
        println!("\n{name}");
        measure(&bench);
    }
}
