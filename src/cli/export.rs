//! `lifestate export`.

use std::io::Write;
use std::path::PathBuf;

use super::console::{Console, Outcome, Stop};
use super::flags::JournalFlag;
use crate::base::{Place, Problem};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate export mined.rules > accepted.rules\n  lifestate export > built-in.rules"
)]
pub struct Options {
    /// Rules files [default: the built-in rules]
    #[arg(value_name = "RULES")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    journal: JournalFlag,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover(&options.paths);
    if inputs.rules.is_empty() && !options.paths.is_empty() {
        let not_rules = inputs
            .data
            .first()
            .map(|input| Problem::new(&input.name, Place::File, "is no rules file"));
        return Err(Stop::Input(not_rules.into_iter().collect()));
    }
    let book = console.rulebook(&inputs, options.journal.policy())?;
    console.warn(&book.stray_verdicts());
    let (text, rules) = book.export();
    if rules == 0 {
        console.note("there is no plain or accepted rule to export");
    }
    Ok(console.out.write_all(text.as_bytes())?)
}
