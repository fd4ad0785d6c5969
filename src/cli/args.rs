//! The commands. Help, completions and the manual page derive from this.

use clap::{Parser, Subcommand};

use super::{
    check, eval, explore, export, graph, manual, mine, predict, record, run, slice, stats, tree,
};

const EXAMPLES: &str = "\
Examples:
  lifestate                                   explore the built-in samples
  lifestate record -o run.jsonl -- mvn test   record the tests of the project in this folder
  lifestate app.trace my.rules                explore a trace under your rules
  lifestate check traces/                     check a folder against the built-in rules
  lifestate predict run.jsonl                 find the crashes that other timings would cause
  lifestate mine traces/ > my.rules           mine candidates to triage
  lifestate export my.rules                   print the plain and the accepted rules

Exit status: 0 fine; 1 something is stuck, violated or predicted; 2 bad input or usage, or nothing checked.";

/// Explore the protocols of event-driven frameworks: browse traces, step through lifestate
/// rules, and accept or reject them. Without a command, the explorer opens.
#[derive(Parser)]
#[command(name = "lifestate", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub explore: explore::Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the call tree as text
    Tree(tree::Options),
    /// Count the calls of each trace, and the slices and signatures of each type
    Stats(stats::Options),
    /// Slice traces by object, and print a .slices file
    Slice(slice::Options),
    /// Step each slice through the rules, and explain each violation, stuck step and crash
    Check(check::Options),
    /// Find other orders of the recorded events in which the app would crash
    Predict(predict::Options),
    /// Mine candidate rules, and print them as a .rules file, best first
    Mine(mine::Options),
    /// Compare the miners, in the paper's tables
    Eval(eval::Options),
    /// Print a .rules file of the plain and the accepted rules
    Export(export::Options),
    /// Draw rules as a lifecycle diagram, or write their automaton as DOT or Mermaid
    Graph(graph::Options),
    /// Run a λ-life program: at random, or through every order of events
    Run(run::Options),
    /// Record a JVM program or its tests, attach to a running JVM, or receive a TraceRunner stream
    Record(record::Options),
    /// Print the path of the Java agent, which records a JVM without `record`
    #[command(after_help = record::AGENT_EXAMPLE)]
    Agent,
    /// Print a script that completes these commands in a shell
    Completions(manual::Completions),
    /// Print the manual page
    #[command(after_help = "Example:\n  lifestate man > ~/.local/share/man/man1/lifestate.1")]
    Man,
}
