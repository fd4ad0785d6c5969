//! Arguments, exit codes, and reports as text and JSON.

mod args;
mod check;
mod console;
mod diagnostic;
mod eval;
mod explore;
mod export;
mod flags;
mod graph;
mod manual;
mod mine;
mod mining;
mod predict;
mod record;
mod run;
mod sarif;
mod seen_types;
mod slice;
mod stats;
mod summary;
mod table;
mod tree;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::args::{Cli, Command};
use self::console::Console;

/// Runs the `lifestate` program on the arguments of this process.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut console = Console::new();
    let result = match &cli.command {
        None => explore::run(&cli.explore, &mut console),
        Some(Command::Tree(args)) => tree::run(args, &mut console),
        Some(Command::Stats(args)) => stats::run(args, &mut console),
        Some(Command::Slice(args)) => slice::run(args, &mut console),
        Some(Command::Check(args)) => check::run(args, &mut console),
        Some(Command::Predict(args)) => predict::run(args, &mut console),
        Some(Command::Mine(args)) => mine::run(args, &mut console),
        Some(Command::Eval(args)) => eval::run(args, &mut console),
        Some(Command::Graph(args)) => graph::run(args, &mut console),
        Some(Command::Run(args)) => run::run(args, &mut console),
        Some(Command::Record(args)) => record::run(args, &mut console),
        Some(Command::Agent) => record::print_agent(&mut console),
        Some(Command::Completions(args)) => manual::completions(args, Cli::command(), &mut console),
        Some(Command::Man) => manual::man(Cli::command(), &mut console),
        Some(Command::Export(args)) => export::run(args, &mut console),
    };
    console.finish(result)
}
