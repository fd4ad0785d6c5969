//! `lifestate export`.

use std::io::Write;
use std::path::PathBuf;

use super::console::{Console, Outcome, Stop};
use super::flags::JournalFlag;
use crate::base::{Place, Problem, text::count};
use crate::workspace::{Inputs, Report, Request, Rulebook};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate export mined.rules > accepted.rules\n  lifestate export > built-in.rules"
)]
pub struct Options {
    /// Rules files, and traces to try the exported rules on [default: the built-in rules]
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
    if book.exported_count() == 0 {
        console.note("there is no plain or accepted rule to export");
    } else if book.undecided_count() > 0 {
        warn_of_undecided(&inputs, &book, console);
    }
    Ok(console.out.write_all(book.export().as_bytes())?)
}

/// An accepted rule may hold only beside candidates that are not accepted yet.
fn warn_of_undecided(inputs: &Inputs, book: &Rulebook, console: &mut Console) {
    let left_out =
        format!("the export leaves out {}", count(book.undecided_count(), "undecided candidate"));
    if inputs.data.is_empty() {
        return console.note(format!("{left_out}; name traces too, to learn what the rest stick"));
    }
    let mut exported = book.clone();
    exported.policy.accepted_only = true;
    match Report::new(inputs, &exported, Request::default()) {
        Ok(report) => {
            console.warn(&report.errors);
            let stuck = report.tally.stuck_text().unwrap_or_else(|| "no slice checked".to_owned());
            let text = format!("{left_out}; the other rules leave {stuck}");
            match report.tally.stuck {
                0 => console.note(text),
                _ => {
                    console
                        .warn([&Problem::general(text)
                            .hint("`lifestate check --accepted` shows where")])
                }
            }
        }
        Err(problems) => console.warn(&problems),
    }
}
