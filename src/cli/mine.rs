//! `lifestate mine`.

use std::io::Write;

use clap::ValueEnum;

use super::console::{Console, Outcome};
use super::flags::{Paths, SlicingFlags, TypeFilter};
use super::mining::{MiningFlags, load_groups, map_types, name_some};
use crate::base::text::count;
use crate::mine::{self, Candidate, ENOUGH_SLICES, Method};
use crate::rules::RulesWriter;
use crate::slice::{Block, Group};
use crate::workspace::plain_plan;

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
    /// count: the least weight of a candidate
    #[arg(long, value_name = "SHARE", default_value_t = mine::Settings::DEFAULT.threshold, value_parser = super::mining::share)]
    threshold: f64,
    #[command(flatten)]
    mining: MiningFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    let slicing = options.slicing.slicing();
    let groups = load_groups(&inputs, &options.only, &plain_plan(slicing), console)?;
    let settings = mine::Settings { threshold: options.threshold, ..options.mining.settings() };
    let methods =
        Method::ALL.get(options.method as usize).map_or(&Method::ALL[..], std::slice::from_ref);
    let found = map_types("mining", &groups, |group, progress| {
        mine::mine(group, methods, &settings, progress)
    });
    let mut out = RulesWriter::default();
    for (group, candidates) in groups.iter().zip(&found) {
        out.block(
            &Block::unnamed(&group.name),
            slicing,
            &[],
            candidates
                .iter()
                .map(|candidate| (&candidate.rule, Some(&candidate.weights), String::new())),
        );
    }
    console.out.write_all(out.finish().as_bytes())?;

    let names = |wanted: fn(&Group, &[Candidate]) -> bool| {
        name_some(
            groups
                .iter()
                .zip(&found)
                .filter(|(group, found)| wanted(group, found))
                .map(|(group, _)| group),
        )
    };
    if let Some(names) = names(|group, _| group.slices.len() < ENOUGH_SLICES) {
        console.note(format!("too little data (fewer than {ENOUGH_SLICES} slices), so any candidates are guesses: {names}"));
    }
    if let Some(names) =
        names(|group, found| group.slices.len() >= ENOUGH_SLICES && found.is_empty())
    {
        console.note(format!("no rule stands out from the data of {names}"));
    }
    let with_rules = found.iter().filter(|found| !found.is_empty()).count();
    console.note(format!(
        "{} for {}",
        count(found.iter().map(Vec::len).sum(), "candidate"),
        count(with_rules, "type")
    ));
    Ok(())
}
