//! `lifestate mine`.

use std::io::Write;

use clap::ValueEnum;

use super::console::{Console, Outcome, Stop};
use super::flags::{Paths, SlicingFlags, TypeFilter};
use super::mining::{MiningFlags, chosen_type, load_sources, name_some, with_progress};
use crate::base::text::count;
use crate::mine::{ENOUGH_SLICES, Method, Settings};
use crate::workspace::{Policy, material, plain_plan, tally_under};

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    /// Search the rule sets themselves
    Fit,
    /// The paper's #SAT miner
    Count,
    /// A hidden Markov model
    Hmm,
    /// A probabilistic automaton
    Pfsa,
    /// All four, merged
    All,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate mine traces/ --type CountDownTimer > timer.rules\n  lifestate traces/ timer.rules"
)]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    /// The miner
    #[arg(long, value_enum, default_value = "fit", ignore_case = true)]
    method: Choice,
    /// Also print what is held back: likely habits, the init rules for --closed, and all past 1,000 a type from hmm and pfsa
    #[arg(long)]
    all: bool,
    /// count: the least weight of a candidate
    #[arg(long, value_name = "SHARE", default_value_t = Settings::DEFAULT.threshold, value_parser = super::mining::share)]
    threshold: f64,
    #[command(flatten)]
    mining: MiningFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    let slicing = options.slicing.slicing();
    let sources = load_sources(&inputs, console);
    // Rules files only tell of subtypes here, so one with a mistake is no reason to stop.
    let book = match inputs.rules.is_empty() {
        true => None,
        false => inputs.rulebook(Policy::default(), &mut Vec::new()).ok(),
    };
    let plan = book.as_ref().map_or_else(|| plain_plan(slicing), |book| book.plain_plan(slicing));
    let material = material(&sources, &plan);
    let methods =
        Method::ALL.get(options.method as usize).map_or(&Method::ALL[..], std::slice::from_ref);
    let covered = material.observed.slice_counts();
    let supertypes = covered.keys().copied().filter(|_| methods.contains(&Method::Fit));
    let only = chosen_type(&options.only, &material, &Vec::from_iter(supertypes))?;
    let settings =
        Settings { threshold: options.threshold, all: options.all, ..options.mining.settings() };
    let harvest =
        with_progress("mining", |progress| material.mine(only, methods, &settings, progress));
    let text = harvest.text(slicing, book.iter().flat_map(|book| book.set().subtypes.keys()));
    console.out.write_all(text.as_bytes())?;

    let types = material.groups_named(only).into_iter().map(|group| &*group.name);
    let is_scarce = |name: &&str| covered.get(name).is_some_and(|&slices| slices < ENOUGH_SLICES);
    if let Some(names) = name_some(types.filter(is_scarce)) {
        console.note(format!("too little data (fewer than {ENOUGH_SLICES} slices), so any candidates are guesses: {names}"));
    }
    if let Some(names) = name_some(harvest.randomly_tested.iter().map(|name| &**name)) {
        console.note(format!("the slices of {names} were taken for random tests, so a habit of theirs would pass for a law"));
    }
    let found = match harvest.candidates().count() {
        0 => "no rule stands out from the data".to_owned(),
        found => {
            format!("{} for {}", count(found, "candidate"), count(harvest.type_count(), "type"))
        }
    };
    console.note(match harvest.held_back {
        0 => found,
        more => {
            format!("{found}; {} held back, which --all prints", count(more, "less likely one"))
        }
    });
    if !text.is_empty() {
        let tally = tally_under(&sources, &text).map_err(Stop::Input)?;
        if let Some(stuck) = tally.stuck_text() {
            console.note(format!("on the data that they were mined from, they leave {stuck}"));
        }
    }
    Ok(())
}
