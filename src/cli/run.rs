//! `lifestate run`.

use std::path::PathBuf;

use super::console::{Console, Outcome, Stop};
use super::flags::{RuleFlags, SlicingFlags};
use super::mining::from_one_to;
use crate::base::{Problem, text::count};
use crate::lambda::{self, Bounds, Ending, Exploration, Program, Run, Unwatched};
use crate::trace::writer::write_run;
use crate::workspace::{
    FindingKind, Input, Inputs, Report, Request, Rulebook, SoundnessMonitor, read_program,
};

const EXAMPLES: &str = "\
Examples:
  lifestate run tasks.life --runs 200 --seed 1 > runs.jsonl
  lifestate run feedremover.life --explore
  lifestate run model.life --explore --rules my.rules > counterexample.jsonl

The programs feedremover.life and tasks.life are built in.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// A program, or - for standard input
    #[arg(value_name = "PROGRAM")]
    program: PathBuf,
    /// The same seed gives the same runs
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "explore")]
    seed: u64,
    /// How many random runs to print, as one trace
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = from_one_to(100_000_000), conflicts_with = "explore")]
    runs: usize,
    /// Try every order of events, and print the shortest run to a disallowed call
    #[arg(long)]
    explore: bool,
    /// With --explore: check that these rules are sound, and print a shortest counterexample
    #[arg(long = "rules", value_name = "RULES", requires = "explore")]
    rules_file: Option<PathBuf>,
    /// The most events in one run
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = from_one_to(1_000_000))]
    events: usize,
    /// The most states to explore
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = from_one_to(1_000_000_000))]
    states: usize,
    /// The most reduction steps in one event
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = from_one_to(100_000_000))]
    steps: usize,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let program = read_program(&options.program)?;
    if !options.explore {
        return random_runs(&program, options, console);
    }
    let bounds = Bounds { events: options.events, states: options.states, steps: options.steps };
    let Some(path) = &options.rules_file else {
        return report(&lambda::explore(&program, bounds, Unwatched), None, options, console);
    };
    let book = console.rules_file(path, "--rules", options.rules.policy())?;
    console.warn(&book.stray_verdicts());
    warn_of_typos(&program, &book, options, console)?;
    let monitor = SoundnessMonitor::new(&book, options.slicing.slicing(), &program);
    let found = lambda::explore(&program, bounds, monitor.clone());
    monitor.take_error().map_or(Ok(()), Err)?;
    report(&found, Some((&book, &monitor)), options, console)
}

fn random_runs(program: &Program, options: &Options, console: &mut Console) -> Outcome {
    let (mut random, mut disallowed) = (fastrand::Rng::with_seed(options.seed), 0);
    for _ in 0..options.runs {
        let run = lambda::random_run(program, options.events, options.steps, &mut random);
        write_run(&mut console.out, &run.ops)?;
        match run.ending {
            Ending::Idle => {}
            Ending::Disallowed(_) => disallowed += 1,
            Ending::Failed(problem) => return Err(problem.into()),
        }
    }
    if disallowed > 0 {
        console.note(format!(
            "{disallowed} of {} ended at a disallowed call",
            count(options.runs, "run")
        ));
    }
    Ok(())
}

/// What `check` would say of `runs`.
fn check(name: &str, runs: &[Run], book: &Rulebook, options: &Options) -> Result<Report, Stop> {
    let (mut text, mut inputs) = (Vec::new(), Inputs::default());
    runs.iter().try_for_each(|run| write_run(&mut text, &run.ops))?;
    inputs.add(Input::from_memory(name, &text));
    let request = Request { slicing: options.slicing.slicing(), only_type: None };
    Report::new(&inputs, book, request).map_err(Stop::Input)
}

/// Rules that match nothing are sound for any program. Some random runs show what there is.
fn warn_of_typos(
    program: &Program,
    book: &Rulebook,
    options: &Options,
    console: &mut Console,
) -> Outcome {
    let mut random = fastrand::Rng::with_seed(0);
    let runs: Vec<Run> = (0..20)
        .map(|_| lambda::random_run(program, options.events.min(100), options.steps, &mut random))
        .collect();
    console.warn(&check("random runs", &runs, book, options)?.typos);
    Ok(())
}

fn events_of(run: &Run) -> String {
    let names = run.event_names();
    format!(
        "{}{}{}",
        count(names.len(), "event"),
        if names.is_empty() { "" } else { ": " },
        names.join(", ")
    )
}

/// The run goes to standard output, as a trace, and the words about it to standard error.
fn report(
    found: &Exploration,
    rules: Option<(&Rulebook, &SoundnessMonitor<'_>)>,
    options: &Options,
    console: &mut Console,
) -> Outcome {
    let shown =
        found.counterexample.as_ref().or(found.failure.as_ref()).or(found.disallowed.as_ref());
    shown.iter().try_for_each(|run| write_run(&mut console.out, &run.ops))?;
    console.found_fault = shown.is_some();
    let states = count(found.states, "state");
    let extent = match &found.cut_off {
        Some(bound) => format!(
            "the search was cut off at {bound}, so longer runs are not covered ({states} seen)"
        ),
        None if rules.is_some_and(|(_, monitor)| monitor.has_late_tie()) => format!(
            "a role is tied after steps that it bears on, so the search does not cover every run ({states} seen)"
        ),
        None => format!("the search is complete ({states})"),
    };
    if let Some(run @ Run { ending: Ending::Disallowed(place), .. }) = &found.disallowed {
        console.fault(
            "unsafe",
            &place.clone().hint(format!("a shortest run to it has {}", events_of(run))),
        );
    }
    if let Some(run @ Run { ending: Ending::Failed(problem), .. }) = &found.failure {
        console.note(format!("the search was cut off by an error, after {}", events_of(run)));
        return Err(problem.clone().into());
    }
    match (rules, &found.counterexample) {
        (Some((book, _)), Some(run)) => {
            console.fault(
                "unsound",
                &Problem::general(format!(
                    "the rules get stuck on a run of the program; a shortest has {}",
                    events_of(run)
                )),
            );
            let findings =
                check("counterexample", std::slice::from_ref(run), book, options)?.findings;
            for finding in findings.iter().filter(|finding| finding.kind == FindingKind::Stuck) {
                let name = finding.object.as_ref().map_or("", |object| &object.type_name);
                console.note(format!("{name}: {}", finding.sentence(book)));
            }
        }
        (Some((_, monitor)), None) if !monitor.has_matched() => {
            return Err(Problem::general(
                "nothing was checked: no rule matches a call of any run that was tried",
            )
            .into());
        }
        (Some(_), None) => {
            console.note(format!("the rules are sound for every run that was tried; {extent}"))
        }
        (None, _) if found.disallowed.is_none() => {
            console.note(format!("no disallowed call is reached; {extent}"))
        }
        (None, _) => {}
    }
    Ok(())
}
